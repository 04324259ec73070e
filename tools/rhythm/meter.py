"""Examples for the network of accompanist.rhythm.quantizers.meter_cues."""

import numpy as np

from accompanist.rhythm.quantizers import meter_cues
from accompanist.rhythm.quantizers.meter_cues import ratio_class, seconds_class
from accompanist.rhythm.quantizers.meters import BAR_PHASES, BEAT_PHASES, USUAL, phase_class, usual
from accompanist.rhythm.quantizers.onset_features import first_notes, onset_features
from tools.rhythm.cases import SECONDS, Case
from tools.rhythm.learning import NO_LABEL, Stream
from tools.rhythm.material import Material

NOTES = {"pianist": 1_800_000, "rewritten": 2_200_000, "song": 1_200_000, "quartet": 500_000}
NOTES |= {"tune": 330_000, "air": 450_000, "chorale": 200_000, "made_up": 200_000, "exercise": 80_000}
_WEIGHTS = {"bar_phase": 1.5, "meter": 0.4, "beat_seconds": 0.2, "bar_seconds": 0.3}
HEADS, HIDDEN = tuple((size, _WEIGHTS.get(name, 1.0)) for name, size in meter_cues.HEADS.items()), 64
_REACH = 12  # onsets on each side, over which the tempo is taken


def labels(case: Case, first: np.ndarray) -> np.ndarray:
    used, bar_of = np.unique(case.bar_of[first], return_inverse=True)
    rows = []
    for index, bar in ((index, case.bars[index]) for index in used):
        (plain, scale), whole = usual(bar.meter), bar.meter.bar_quarters
        is_known = plain in USUAL and (not index or abs(bar.length - whole) < 1e-4)
        rows.append(
            (bar.end, whole, plain.beat_quarters / scale, USUAL.index(plain) if is_known else NO_LABEL)
        )
    end, whole, beat, meter = np.array(rows)[bar_of].T
    quarters, seconds = case.quarters[first], case.played[first, SECONDS]
    steps = quarters - np.maximum.accumulate(np.append(-np.inf, case.quarters))[first]
    moves, ratio = np.flatnonzero(steps > 1e-6)[1:], np.full(len(first), NO_LABEL)
    ratio[moves[1:]] = ratio_class(np.diff(np.log(steps[moves])))
    low, high = (np.clip(np.arange(len(first)) + reach, 0, len(first) - 1) for reach in (-_REACH, _REACH))
    pace = (seconds[high] - seconds[low] + 1e-3) / np.maximum(quarters[high] - quarters[low], 0.01)
    found = np.column_stack(
        [
            steps < 1e-6,
            ratio,
            phase_class((quarters - end) / beat, BEAT_PHASES),
            phase_class((quarters - end) / whole, BAR_PHASES),
            meter,
            *(seconds_class(np.log(pace * span)) for span in (beat, whole)),
        ]
    )
    found[meter == NO_LABEL, 2:] = NO_LABEL
    if case.corpus == "simulated":
        found[:, [3, 4, 6]] = NO_LABEL
    return found.astype(np.int8)


def stream(material: Material) -> Stream:
    excerpts = []
    for case in material.mixture(NOTES):
        first = first_notes(case.played)
        excerpts.append(
            (onset_features(case.played, first).astype(np.float16), labels(case, first), case.fold)
        )
    return Stream.of(excerpts)
