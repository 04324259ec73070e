"""Rebuild a take's files from its journal, which is only read."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from accompanist.files import write_whole
from accompanist.take.exports import exports
from accompanist.take.journal import Take, find_journal, read_take
from accompanist.take.quantizing import fully_quantized


@dataclass(frozen=True, slots=True)
class Recovery:
    take: Take
    folder: Path
    written: tuple[str, ...]
    kept: tuple[str, ...]  # the new names of files that differed, perhaps by the user's own edits


def recover(path: Path) -> Recovery:
    journal = find_journal(path)
    take = fully_quantized(read_take(journal))
    written, kept = [], []
    for name, content in exports(take).items():
        file = journal.with_name(name)
        old = file.read_bytes() if file.exists() else None
        if old == content:
            continue
        if old:
            names = (file.with_stem(f"{file.stem}.old{number}") for number in count(1))
            spare = next(each for each in names if not each.exists())
            write_whole(spare, old)
            kept.append(spare.name)
        write_whole(file, content)
        written.append(name)
    return Recovery(take, journal.parent, tuple(written), tuple(kept))
