import numpy as np
import pytest

from accompanist import midi
from accompanist.sound.instrument import RATE, Limiter
from accompanist.sound.piano import MOST_MODES, Piano


def play(*script):
    """Messages, and numbers of seconds to listen for. Gives what was heard in the last of them."""
    piano = Piano()
    for item in script:
        if isinstance(item, bytes):
            piano.send(item)
        else:
            sound = piano.render(round(item * RATE))
    return sound


def level(sound):
    return float(np.sqrt(np.mean(sound**2)))


def strongest_hertz(sound):
    return np.abs(np.fft.rfft(sound[:, 0], 4 * RATE)).argmax() / 4


def control(number, value):
    return midi.control_change(0, number, value)


DOWN, UP = midi.note_on(0, 60, 90), midi.note_off(0, 60)


@pytest.mark.parametrize(("pitch", "hertz"), [(45, 110), (69, 440), (105, 3520)])
def test_notes_are_in_tune(pitch, hertz):
    assert strongest_hertz(play(midi.note_on(0, pitch, 80), 0.5)) == pytest.approx(hertz, rel=0.003)


def test_every_key_and_drum_sounds():
    for channel in (0, midi.DRUM_CHANNEL):
        for key in range(21, 128):
            assert 0.005 < np.abs(play(midi.note_on(channel, key, 100), 0.05)).max() < 0.8


def test_velocity_volume_and_pan_are_obeyed():
    plain = level(play(DOWN, 0.2))
    assert level(play(midi.note_on(0, 60, 40), 0.2)) < plain / 3
    assert level(play(control(7, 50), DOWN, 0.2)) == pytest.approx(plain / 4, rel=0.01)
    assert not play(control(10, 0), DOWN, 0.2)[:, 1].any()


@pytest.mark.parametrize(
    ("script", "rings"),
    [
        ((DOWN,), True),
        ((DOWN, UP), False),
        ((DOWN, midi.note_on(0, 60, 0)), False),
        ((control(64, 127), DOWN, UP), True),
        ((control(64, 127), DOWN, UP, control(64, 0)), False),
        ((control(64, 127), DOWN, UP, control(121, 0)), False),
        ((DOWN, control(66, 127), UP), True),
        ((control(66, 127), DOWN, UP), False),
        ((DOWN, control(123, 0)), False),
        ((control(64, 127), DOWN, control(120, 0)), False),
        ((DOWN, midi.note_off(1, 60)), True),
    ],
)
def test_what_holds_a_note_and_what_ends_it(script, rings):
    assert (level(play(*script, 0.6, 0.1)) > 0.001) == rings


@pytest.mark.parametrize("change", [UP, DOWN, control(7, 0), control(120, 0)])
def test_no_change_clicks(change):
    piano = Piano()
    piano.send(DOWN)
    before = piano.render(3001)
    piano.send(change)
    steps = np.abs(np.diff(np.concatenate((before, piano.render(1000)))[:, 0]))
    assert steps[2995:3010].max() <= steps[:2995].max()


def test_the_block_size_does_not_change_the_sound():
    piano = Piano()
    piano.send(DOWN)
    pieces = np.concatenate([piano.render(frames) for frames in (1, 440, 0, 1500, 264)])
    assert np.allclose(pieces, play(DOWN, 0.05), atol=2e-4)


def test_a_pile_of_notes_is_bounded_and_does_not_clip():
    piano, limiter = Piano(), Limiter()
    for channel in range(3):
        for key in range(21, 109):
            piano.send(midi.note_on(channel, key, 127))
    sound = np.concatenate([limiter.apply(piano.render(441)) for _ in range(10)])
    assert piano.sounding_modes <= MOST_MODES
    assert 0.5 < np.abs(sound).max() < 1
