"""Examples for the network of accompanist.rhythm.quantizers.bar_cues."""

from collections.abc import Iterator

import numpy as np

from accompanist.rhythm.quantizers import bar_cues
from accompanist.rhythm.quantizers.bar_cues import DOUBLE, HALF, RIGHT, WRONG
from accompanist.rhythm.quantizers.bar_features import SLOTS, Onsets
from accompanist.rhythm.quantizers.meters import TICKS, USUAL, bar_ticks, beat_ticks, usual
from tools.rhythm.cases import Case
from tools.rhythm.learning import NO_LABEL, Stream
from tools.rhythm.material import Material

NOTES = {"pianist": 1_300_000, "rewritten": 1_700_000, "song": 1_000_000, "quartet": 350_000}
NOTES |= {"tune": 330_000, "air": 330_000, "chorale": 170_000, "made_up": 110_000}
HEADS, HIDDEN = tuple(zip(bar_cues.HEADS.values(), (1.0, 2.0, 0.4), strict=True)), 64
# What a bar of two or of three is mistaken for: lengths at another level, and in another meter.
_MISTAKES = {False: ((1 / 2, 2), (3 / 4, 3 / 2)), True: ((2, 2, 2, 1 / 3), (2 / 3, 4 / 3, 1 / 2))}
_SECONDS = 0.4, 12.0  # of a bar that is worth asking about


def _examples(whole: Case, rng: np.random.Generator) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
    """The passage in bars of its own length, and of two others. Tick 0 is on any beat."""
    case = max(whole.stretches(), key=len, default=None)
    if case is None or (meter := usual(case.meter)[0]) not in USUAL or np.ptp(case.bar_of) < 4:
        return
    bar, beat = bar_ticks(meter), beat_ticks(meter)
    ticks = np.rint(case.from_a_bar_line() * usual(case.meter)[1] * TICKS).astype(int)
    shift = ticks.min() // beat * beat
    onsets = Onsets(case.played, ticks - shift)
    for ratio in (1, *map(rng.choice, _MISTAKES[meter.count in (3, 9)])):
        if _SECONDS[0] < ratio * case.meter.bar_quarters * case.quarter_seconds < _SECONDS[1]:
            tried = round(bar * ratio)
            inputs = onsets.in_bars(tried)[: SLOTS * 16 if ratio < 1 else None]
            length = {1: RIGHT, 2: DOUBLE, 0.5: WRONG if meter.count in (3, 9) else HALF}.get(ratio, WRONG)
            labels = np.full((len(inputs), 3), NO_LABEL, np.int8)
            labels[:, 1] = length
            if length in (RIGHT, HALF):
                labels[:, 0] = (np.arange(len(inputs)) + shift * SLOTS // tried) % SLOTS
            if length == RIGHT:
                labels[:, 2] = USUAL.index(meter)
            yield inputs.astype(np.float16), labels, case.fold


def stream(material: Material) -> Stream:
    rng = np.random.default_rng(0)
    examples = [example for case in material.mixture(NOTES) for example in _examples(case, rng)]
    return Stream.of([examples[index] for index in rng.permutation(len(examples))])
