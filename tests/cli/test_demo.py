import wave

from accompanist.take.journal import read_take
from accompanist.take.notes import solo_notes
from tests.support.takes import run


def test_the_demo_soloist_changes_tempo_and_slips_and_is_followed(tmp_path, capsys):
    assert run("demo", "--out", tmp_path, "--no-wav") == 0
    take = read_take(tmp_path)
    notes = solo_notes(take)
    placed = [note for note in notes if note.quarter is not None]
    tempos = [
        60 * (b.quarter - a.quarter) / (b.seconds - a.seconds)
        for a, b in zip(placed, placed[4:], strict=False)
    ]
    gaps = [abs(note.asynchrony_seconds) for note in notes if note.asynchrony_seconds is not None]
    assert take.header.simulated
    assert len(notes) - len(placed) == 2
    assert max(tempos) > 1.1 * tempos[0] and min(tempos) < 0.9 * tempos[0]
    assert sum(gap < 0.05 for gap in gaps) > 0.9 * len(gaps) > 20
    assert str(tmp_path) in capsys.readouterr().out


def test_the_demo_leaves_something_to_hear(tmp_path):
    assert run("demo", "--out", tmp_path, "--to", 2) == 0
    with wave.open(str(tmp_path / "take.wav")) as sound:
        assert sound.getnframes() > 3 * sound.getframerate()
        assert any(sound.readframes(sound.getnframes()))
