"""A small duet as a file, and a way to run commands on it."""

import csv

import mido

from accompanist.cli.main import main
from accompanist.score.performance import PlayedNote, messages_of
from accompanist.score.recording import write_recording

TUNE = (60, 62, 64, 65, 67, 69, 71, 72, 74, 71, 67, 64, 66, 68, 70)


def pitch_at(quarter):
    return TUNE[quarter % len(TUNE)]


def write_score(path, bars=4, marks=None):
    """A quarter note a beat in 4/4 at 120, with the accompaniment two octaves below. `marks` is by bar."""
    file = mido.MidiFile(ticks_per_beat=480)
    for channel, name in enumerate(("Solo", "Bass")):
        track = file.add_track(name)
        for quarter in range(4 * bars):
            if channel == 0 and quarter % 4 == 0 and (mark := (marks or {}).get(quarter // 4 + 1)):
                track.append(mido.MetaMessage("marker", text=mark))
            pitch = pitch_at(quarter) - 24 * channel
            track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=70))
            track.append(mido.Message("note_off", channel=channel, note=pitch, time=480))
    file.save(path)
    return path


def solo_messages(quarters=range(16), first_seconds=1.0, beat_seconds=0.5):
    times = (first_seconds + index * beat_seconds for index in range(len(quarters)))
    pairs = zip(times, quarters, strict=True)
    return messages_of(
        PlayedNote(at, pitch_at(quarter), 80, at + 0.8 * beat_seconds) for at, quarter in pairs
    )


def write_solo(path, messages=None):
    write_recording(path, {"Keyboard": solo_messages() if messages is None else messages})
    return path


def run(*words):
    return main([str(word) for word in words])


def refusal(capsys, *words):
    """The one line with which a command is refused."""
    capsys.readouterr()
    assert run(*words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
