"""accompanist transcribe: a melody's pitches, from its rhythm and its ups and downs."""

import argparse
import json
import sys
from pathlib import Path

from accompanist.audio import notation
from accompanist.audio.detector import PITCHES
from accompanist.audio.export import melody_midi
from accompanist.audio.lead import Voice
from accompanist.audio.recording import open_recording
from accompanist.audio.transcription import Guess, Sketch, Transcription, transcribe
from accompanist.cli.listening import add_listening_flags, cents_from, check_output, tempo_from
from accompanist.errors import UserError
from accompanist.files import write_whole
from accompanist.text import choice, integer, printable

_MOST_GUESSES = 50
_DOUBTFUL_SCORE = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", help="a WAV, FLAC, MP3 or Ogg file")
    add(
        "--at",
        metavar="TIME",
        required=True,
        help="where the first note is, to half a second: 83.5 or 1:23.5",
    )
    add("--rhythm", required=True, help="each note's length in quarters, such as '1 1/2 1/2 r:1 2'")
    add("--contour", help="up, down, same or ? for each note after the first, such as 'u u d s'")
    add("--voice", default="top", metavar="top|bottom|any", help="where the line lies (default: top)")
    add("--range", metavar="LOW-HIGH", help="the notes that it may use, such as G3-E6")
    add_listening_flags(parser, "about how fast it goes; else anything from 30 to 480 is tried")
    add("--best", metavar="N", default="3", help="how many pitch sequences to list (default: 3)")
    add("--out", metavar="FILE.mid", type=Path, help="write the best as a MIDI file")
    add("--pick", metavar="N", default="1", help="write the Nth best instead")


def run(arguments: argparse.Namespace) -> int:
    sketch = _sketch(arguments)
    pick = integer(arguments.pick, "--pick", 1, _MOST_GUESSES)
    count = max(pick, integer(arguments.best, "--best", 1, _MOST_GUESSES))
    recording = open_recording(arguments.audio)
    check_output(arguments.out, "--out", (".mid", ".midi"), recording.path)
    found = transcribe(recording, sketch, count, cents_from(arguments))
    if pick > len(found.guesses):
        raise UserError(f"only {len(found.guesses)} sequences fit this contour and range; lower --pick")
    print(
        json.dumps([_fields(g, found) for g in found.guesses], indent=2) if arguments.json else _table(found)
    )
    if found.guesses[0].score < _DOUBTFUL_SCORE:
        print("None fits well. Check the place, the rhythm and the contour.", file=sys.stderr)
    if arguments.out:
        pitches = found.guesses[pick - 1].pitches
        write_whole(arguments.out, melody_midi(pitches, sketch.rhythm, found.quarters_a_minute))
        print(printable(f"Wrote {arguments.out}"), file=sys.stderr)
    return 0


def _sketch(arguments: argparse.Namespace) -> Sketch:
    rhythm = notation.read_rhythm(arguments.rhythm)
    contour = "?" * (len(rhythm) - 1) if arguments.contour is None else arguments.contour
    return Sketch(
        notation.read_seconds(arguments.at, "--at"),
        rhythm,
        notation.read_contour(contour, len(rhythm)),
        tempo_from(arguments),
        choice(arguments.voice, "--voice", Voice),
        PITCHES if arguments.range is None else notation.read_range(arguments.range),
    )


def _fields(guess: Guess, found: Transcription) -> dict[str, object]:
    return {
        "names": [notation.pitch_name(pitch) for pitch in guess.pitches],
        "pitches": guess.pitches,
        "times": [round(seconds, 3) for seconds in found.onsets_seconds],
        "tempo": round(found.quarters_a_minute, 1),
        "score": round(guess.score, 3),
    }


def _table(found: Transcription) -> str:
    first, last = (notation.clock(found.onsets_seconds[index]) for index in (0, -1))
    lines = [
        f"From {first} to {last}, at {found.quarters_a_minute:.0f} quarters a minute.",
        "  #  score  notes",
    ]
    for rank, guess in enumerate(found.guesses, 1):
        names = " ".join(f"{notation.pitch_name(pitch):3}" for pitch in guess.pitches)
        lines.append(f"{rank:3}  {guess.score:5.2f}  {names}  (MIDI {' '.join(map(str, guess.pitches))})")
    return "\n".join(lines)
