import numpy as np
import pytest
import soundfile

from accompanist import midi
from accompanist.errors import UserError
from accompanist.score.performance import TimedMessage
from accompanist.sound import choice, fluid
from accompanist.sound.instrument import RATE
from accompanist.sound.piano import Piano
from accompanist.sound.render import render_wav

A = [TimedMessage(0.5, midi.note_on(0, 69, 100)), TimedMessage(0.9, midi.note_off(0, 69))]


@pytest.fixture(params=["builtin", "fluidsynth"])
def soundfont(request, monkeypatch):
    if request.param == "builtin":
        return "builtin"
    monkeypatch.delenv(choice.SOUNDFONT_VARIABLE, raising=False)
    return choice.choose_soundfont() or pytest.skip("needs FluidSynth and a SoundFont")


def test_a_note_sounds_at_its_time_and_pitch(tmp_path, soundfont):
    noise = [
        TimedMessage(0.1, message)
        for message in (b"\xf8", b"\xf0\x01\xf7", b"", b"\x90\x40", b"\x90\xff\x01")
    ]
    render_wav([*reversed(A), *noise], tmp_path / "a.wav", soundfont)
    sound, rate = soundfile.read(tmp_path / "a.wav")
    assert np.flatnonzero(np.abs(sound[:, 0]) > 0.002)[0] / rate == pytest.approx(0.5, abs=0.01)
    assert np.abs(np.fft.rfft(sound[:, 0], rate)).argmax() == pytest.approx(440, abs=3)
    assert np.abs(sound[-20:]).max() < 0.001


def test_a_note_left_hanging_under_the_pedal_still_ends(tmp_path):
    render_wav([TimedMessage(0, midi.control_change(0, 64, 127)), A[0]], tmp_path / "a.wav", "builtin")
    assert 0.6 < soundfile.info(tmp_path / "a.wav").frames / RATE < 1.5


@pytest.mark.parametrize("seconds", [1e6, float("inf"), float("nan")])
def test_an_impossible_length_is_refused_and_nothing_is_lost(tmp_path, seconds):
    (tmp_path / "a.wav").write_text("earlier")
    with pytest.raises(UserError, match="at most 6 hours"):
        render_wav([TimedMessage(seconds, A[0].message)], tmp_path / "a.wav", "builtin")
    assert (tmp_path / "a.wav").read_text() == "earlier"


@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "does not exist"), (b"text", "is not a SoundFont"), (b"RIFF\x04\0\0\0sfbk", "FluidSynth")],
)
def test_a_bad_soundfont_gets_one_line(tmp_path, capfd, content, words):
    if content:
        (tmp_path / "x.sf2").write_bytes(content)
    with pytest.raises(UserError, match=words):
        render_wav(A, tmp_path / "a.wav", tmp_path / "x.sf2")
    assert not (tmp_path / "a.wav").exists()
    assert not capfd.readouterr().err


def test_without_fluidsynth_the_built_in_piano_plays(monkeypatch):
    monkeypatch.delenv(choice.SOUNDFONT_VARIABLE, raising=False)
    monkeypatch.setattr(fluid, "find_library", lambda: None)
    assert isinstance(choice.open_instrument(), Piano)
