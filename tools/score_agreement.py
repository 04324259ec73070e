"""Compare the notes that we read in MusicXML files with another reader's.

    python -m tools.score_agreement FOLDER... [--reader music21|verovio]

A note is its bar, its place in the bar and its sounding pitch, as written: repeats are not unfolded, and
grace notes are left out.
"""

import argparse
import multiprocessing
import warnings
from bisect import bisect_right
from pathlib import Path
from xml.etree import ElementTree

from accompanist.errors import UserError
from accompanist.score.musicxml.reader import read_page
from accompanist.score.remarks import Remarks
from accompanist.score.written import musicxml_tree

Notes = set[tuple[int, float, int]]
_PATIENCE_SECONDS = 120
_NEAR_QUARTERS = 0.02  # files round the lengths of tuplets


def our_notes(path: Path) -> Notes:
    page = read_page(musicxml_tree(path.read_bytes(), Remarks()), Remarks())
    return {
        (bar, note.offset, note.pitch)
        for part in page.parts
        for bar, measure in enumerate(part.measures)
        for note in measure.notes
        if not note.grace_rank
    }


def music21_notes(path: Path) -> Notes:
    import music21

    warnings.simplefilter("ignore")
    score = music21.converter.parse(path, forceSource=True, storePickle=False).toSoundingPitch()
    return {
        (bar, float(note.getOffsetInHierarchy(measure)), pitch.midi)
        for part in score.parts
        for bar, measure in enumerate(part.getElementsByClass("Measure"))
        for note in measure.recurse().notes
        if not (note.duration.isGrace or isinstance(note, music21.harmony.Harmony))
        for pitch in note.pitches
    }


def verovio_notes(path: Path) -> Notes:
    """Grace notes and ornaments are removed first, since Verovio moves the notes around them."""
    import verovio

    root = musicxml_tree(path.read_bytes(), Remarks())
    for parent in [*root.iter("measure"), *root.iter("notations")]:
        moving = ("ornaments", "arpeggiate")
        parent[:] = [child for child in parent if child.find("grace") is None and child.tag not in moving]
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions({"breaks": "none", "expandNever": True})
    toolkit.loadData(ElementTree.tostring(root, encoding="unicode"))
    timemap = toolkit.renderToTimemap({"includeMeasures": True})
    starts = [entry["qstamp"] for entry in timemap if "measureOn" in entry]
    return {
        (bar := bisect_right(starts, entry["qstamp"]) - 1, entry["qstamp"] - starts[bar], values["pitch"])
        for entry in timemap
        for note in entry.get("on", ())
        if (values := toolkit.getMIDIValuesForElement(note))
    }


def unmatched(notes: Notes, others: Notes) -> list[tuple[int, float, int]]:
    places: dict[tuple[int, int], list[float]] = {}
    for bar, offset, pitch in others:
        places.setdefault((bar, pitch), []).append(offset)
    return sorted(
        (bar, round(offset, 3), pitch)
        for bar, offset, pitch in notes
        if not any(abs(offset - place) < _NEAR_QUARTERS for place in places.get((bar, pitch), ()))
    )


def compare(path: Path, reader: str) -> tuple[int, int, str]:
    """Our notes, how many of them the other reader has, and a line about any difference."""
    try:
        ours = our_notes(path)
    except UserError as error:
        return 0, 0, f"refused: it {error}"
    with multiprocessing.Pool(1) as pool:  # the other reader may hang or crash
        try:
            theirs = pool.apply_async(READERS[reader], (path,)).get(_PATIENCE_SECONDS)
        except Exception as error:
            return 0, 0, f"{reader} failed with {type(error).__name__}"
    only_ours, only_theirs = unmatched(ours, theirs), unmatched(theirs, ours)
    line = f"{len(only_ours)} only ours {only_ours[:3]}, {len(only_theirs)} only theirs {only_theirs[:3]}"
    return len(ours), len(ours) - len(only_ours), line if only_ours or only_theirs else ""


READERS = {"music21": music21_notes, "verovio": verovio_notes}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--reader", choices=READERS, default="music21")
    options = parser.parse_args()
    __import__(options.reader)  # once, where workers are forked
    suffixes = (".musicxml", ".xml", ".mxl")
    paths = sorted(
        path for folder in options.folders for path in folder.rglob("*") if path.suffix in suffixes
    )
    total = shared = alike = 0
    for path in paths:
        notes, agreed, line = compare(path, options.reader)
        total, shared, alike = total + notes, shared + agreed, alike + (not line)
        if line:
            print(f"{path.name}: {line}", flush=True)
    print(f"{alike} of {len(paths)} files agree; {options.reader} has {shared:,} of our {total:,} notes")


if __name__ == "__main__":
    main()
