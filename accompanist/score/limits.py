"""How large a score may be. Each limit is several times what a long symphony needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from accompanist.errors import UserError

MEGABYTE = 1_000_000
FILE_BYTES = 200 * MEGABYTE  # on disk, and unpacked
MIDI_BYTES = 10 * MEGABYTE
ABC_BYTES = 2 * MEGABYTE
PACKING_RATIO = 600
ANY_PACKING_BYTES = 20 * MEGABYTE  # up to here, the ratio does not matter
XML_TAGS = 12_000_000
PARTS = 500
TRACKS = 2_000
NOTES = 500_000  # as written, and unfolded
BARS = 50_000  # as written, and unfolded
ABC_BARS = 200_000  # of all voices together
QUARTERS = 400_000
PASSES = 1_000  # of one repeat
ENDINGS = 100  # of one repeat
JUMP_SIGNS = 500
SLOWEST_TEMPO = 4.0  # quarters a minute
FASTEST_TEMPO = 1_200.0
CURE = "save one movement at a time"


class ScoreError(UserError):
    """A fault in a file's content. The message starts with a verb: the file's name goes before it."""


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except ScoreError as error:
        raise UserError(f"{path} {error}") from None


def check(count: float, limit: int, what: str) -> None:
    if not count <= limit:
        raise ScoreError(f"has more than {limit:,} {what}; {CURE}")


def check_size(size: int, limit: int = FILE_BYTES) -> None:
    if size > limit:
        raise ScoreError(f"holds more than {limit // MEGABYTE} MB; {CURE}")


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise ScoreError("is a folder or a device; name a file")
        check_size(path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise ScoreError(f"cannot be read ({error.strerror}); check the path") from None
    if not data:
        raise ScoreError("is empty; save or download it again")
    return data
