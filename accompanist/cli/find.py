"""accompanist find: every place in a recording where a melody is played."""

import argparse
import json
import math
import sys
from dataclasses import replace
from pathlib import Path

from accompanist.audio import search
from accompanist.audio.filterbank import FRAME_SECONDS
from accompanist.audio.melody import Melody
from accompanist.audio.notation import clock
from accompanist.audio.passage import open_melody
from accompanist.audio.plot import score_plot
from accompanist.audio.recording import Recording, open_recording
from accompanist.audio.search import Finding, Match
from accompanist.cli.listening import add_listening_flags, cents_from, check_output, tempo_from
from accompanist.errors import UserError
from accompanist.files import write_whole
from accompanist.text import integer, number, printable

_LONG_SECONDS = 120
_CLIP_MARGIN_SECONDS = 0.5
_PUBLISHED_PEAKS = 5


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("melody", help="a score, a bundled piece, or note names such as 'E4:1.5 D4:0.5 C4+E4:2'")
    add("audio", help="a WAV, FLAC, MP3 or Ogg file")
    add("--bars", metavar="FIRST-LAST", help="only these bars of the score, such as 17-20")
    which = parser.add_mutually_exclusive_group().add_argument
    which("--solo", metavar="PART", action="append", default=[], help="the part to look for, as in 'play'")
    which("--all-parts", action="store_true", help="look for all the score's parts together")
    add("--transpose", metavar="SEMITONES", default="0", help="it was played this much higher than written")
    add_listening_flags(parser, "the tempo around which to look, from half to double; else the score's")
    add("--threshold", metavar="SCORE", help="the least score to list, from 0 to 1; else set by the length")
    add("--best", metavar="N", help="list at most this many matches")
    add("--plot", metavar="FILE.svg", type=Path, help="draw the score over time")
    add("--clips", metavar="DIR", type=Path, help="cut out each match as a WAV file")
    add("--published", action="store_true", help="list the peaks of the paper's beta, at the exact tempo")


def run(arguments: argparse.Namespace) -> int:
    threshold = None if arguments.threshold is None else number(arguments.threshold, "--threshold", 0, 1)
    best = None if arguments.best is None else integer(arguments.best, "--best", 1)
    melody, recording = _melody(arguments), open_recording(arguments.audio)
    check_output(arguments.plot, "--plot", (".svg",), recording.path)
    if arguments.clips:
        arguments.clips.mkdir(parents=True, exist_ok=True)
    if arguments.published and best is None:
        best = _PUBLISHED_PEAKS
    find = search.find_published if arguments.published else search.find
    with _Progress(recording.seconds) as progress:
        finding = find(melody, recording, threshold, cents_from(arguments), progress.show)
    finding = replace(finding, matches=finding.matches[:best])
    print(json.dumps([_fields(m) for m in finding.matches], indent=2) if arguments.json else _table(finding))
    if arguments.plot:
        title = f"{arguments.melody[-60:]} in {recording.path.name}"
        write_whole(arguments.plot, score_plot(finding, title))
        _tell(f"Wrote {arguments.plot}")
    if arguments.clips and finding.matches:
        _cut_clips(finding, recording, arguments.clips)
    return 0


def _melody(arguments: argparse.Namespace) -> Melody:
    melody = open_melody(arguments.melody, arguments.bars, arguments.solo, arguments.all_parts)
    melody = melody.transposed(integer(arguments.transpose, "--transpose", -48, 48))
    if not melody.is_in_range:
        raise UserError("--transpose takes the melody outside A0 to C8; use a smaller step")
    tempo = tempo_from(arguments)
    return melody.at_tempo(tempo) if tempo else melody


def _fields(match: Match) -> dict[str, float | None]:
    return {
        "time": round(match.seconds, 3),
        "end": round(match.end_seconds, 3),
        "tempo": match.quarters_a_minute and round(match.quarters_a_minute, 1),
        "score": float(f"{match.score:.3g}"),
    }


def _table(finding: Finding) -> str:
    if not finding.matches:
        nearest = int(finding.scores.argmax())
        where, score = clock(nearest * FRAME_SECONDS), finding.scores[nearest]
        return (
            f"No match. The nearest, at {where}, scores {score:.2f} and needs {finding.threshold:.2f}.\n"
            "Check the octave and the key, or try --tempo or a lower --threshold."
        )
    lines = [f"{'#':>3}  {'time':>9}  {'end':>9}  {'tempo':>5}  score"]
    for rank, match in enumerate(finding.matches, 1):
        tempo = f"{match.quarters_a_minute:.0f}" if match.quarters_a_minute else "-"
        times = f"{clock(match.seconds):>9}  {clock(match.end_seconds):>9}"
        lines.append(f"{rank:3}  {times}  {tempo:>5}  {match.score:#.2g}")
    if abs(finding.cents) >= 10:
        lines.append(f"The recording is tuned to about A = {440 * 2 ** (finding.cents / 1200):.0f} Hz.")
    return "\n".join(lines)


def _cut_clips(finding: Finding, recording: Recording, folder: Path) -> None:
    """Named by where they are, so that a second search adds to the folder and spoils nothing."""
    for match in finding.matches:
        times = "-".join(clock(time).replace(":", ".") for time in (match.seconds, match.end_seconds))
        path = folder / f"{recording.path.stem[:60]}-{times}.wav"
        recording.write_clip(
            path, match.seconds - _CLIP_MARGIN_SECONDS, match.end_seconds + _CLIP_MARGIN_SECONDS
        )
    _tell(f"Wrote {len(finding.matches)} clip{'s' * (len(finding.matches) > 1)} to {folder}")


def _tell(line: str) -> None:
    print(printable(line), file=sys.stderr)


class _Progress:
    """One line that counts up on a terminal; elsewhere, a line at every tenth."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._in_place = sys.stderr.isatty()
        self._shown = 0

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._in_place and self._shown:
            print(f"\r{'':40}\r", end="", file=sys.stderr, flush=True)

    def show(self, seconds: float) -> None:
        step = 1 if self._in_place else 10
        percent = math.floor(100 * seconds / self._seconds / step + 1e-6) * step
        if self._seconds >= _LONG_SECONDS and percent != self._shown:
            self._shown = percent
            line = f"Listening: {percent:3}% of {clock(self._seconds)[:-2]}"
            print(line, end="\r" if self._in_place else "\n", file=sys.stderr, flush=True)
