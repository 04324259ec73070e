"""Turn MIDI messages into a WAV file, block by block."""

import wave
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from accompanist import midi
from accompanist.errors import UserError
from accompanist.files import replacing
from accompanist.score.performance import TimedMessage
from accompanist.sound.choice import open_instrument
from accompanist.sound.instrument import RATE, SILENCE, Instrument, Limiter, Samples, is_playable

LONGEST_HOURS = 6  # a WAV file holds 4 GB
_BLOCK = 2048
_TAIL_SECONDS = 3.0
_NOTES_OFF = 123


def render_wav(
    messages: Sequence[TimedMessage], path: str | Path, soundfont: str | Path | None = None
) -> None:
    """Write 16-bit stereo on the messages' own time axis. The file appears whole or not at all."""
    playable = sorted((timed for timed in messages if is_playable(timed.message)), key=lambda t: t.seconds)
    if not all(timed.seconds <= LONGEST_HOURS * 3600 for timed in playable):
        raise UserError(f"a WAV file holds at most {LONGEST_HOURS} hours; render a shorter stretch")
    limiter = Limiter()
    with (
        closing(open_instrument(soundfont)) as instrument,
        replacing(Path(path)) as scratch,
        scratch.open("wb") as file,
        wave.open(file, "wb") as output,
    ):
        output.setparams((2, 2, RATE, 0, "NONE", ""))
        for block in _blocks(playable, instrument):
            output.writeframesraw((limiter.apply(block) * 32767).round().astype(np.int16).tobytes())


def _blocks(messages: Sequence[TimedMessage], instrument: Instrument) -> Iterator[Samples]:
    """Blocks of equal length, since the limiter moves its gain over one block."""
    block = np.zeros((_BLOCK, 2), np.float32)
    frame = 0
    for timed in messages:
        while (wanted := round(max(0.0, timed.seconds) * RATE) - frame) > 0:
            filled = frame % _BLOCK
            count = min(wanted, _BLOCK - filled)
            block[filled : filled + count] = instrument.render(count)
            frame += count
            if frame % _BLOCK == 0:
                yield block
        instrument.send(timed.message)
    yield block[: frame % _BLOCK]
    yield from _tail(instrument)


def _tail(instrument: Instrument) -> Iterator[Samples]:
    """Let go of everything, and let it ring out."""
    for channel in range(16):
        for controller in (*midi.PEDALS, _NOTES_OFF):
            instrument.send(midi.control_change(channel, controller, 0))
    for _ in range(round(_TAIL_SECONDS * RATE / _BLOCK)):
        block = instrument.render(_BLOCK)
        yield block
        if np.abs(block).max() < SILENCE:
            return
    yield instrument.render(_BLOCK) * np.linspace(1, 0, _BLOCK, dtype=np.float32)[:, None]
