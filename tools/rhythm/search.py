"""Search for the tracker's weights with an evolution strategy, and weigh the signs of a barring."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from itertools import cycle, islice

import numpy as np

from accompanist.rhythm.quantizers import guided, search
from accompanist.rhythm.quantizers.cues import cues_of
from accompanist.rhythm.quantizers.evidence import Evidence, Weights
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.meter_cues import MeterCues, meter_cues_of
from accompanist.rhythm.quantizers.meters import TICKS, USUAL, bar_ticks, usual, written_places
from accompanist.rhythm.quantizers.tracker import Search, track
from tools.rhythm.cases import (
    PITCH,
    VELOCITY,
    Case,
    downbeat_measure,
    is_same_kind,
    share_of_steps,
    share_placed,
)

START = Weights(
    **{"merged": 0.5, "hand": 0.3, "bar": 0.25, "step_bonus": 4.0, "hand_bonus": 1.0},
    **{"chord": 0.7, "on_beat": 0.15, "joined": 0.35, "ratio": 0.45, "beat_phase": 0.3, "bar_phase": 0.15},
    **{"chord_seconds": 0.14, "beat_bonus": 0.0, "slack_seconds": 0.11, "early": 0.107, "late": 0.115},
    **{"tail": 2.0, "contrast": 0.02, "gain": 0.65, "gain_seconds": 0.4, "pause": 0.8},
    **{"return_seconds": 6.0, "memory_seconds": 11.0, "wander": 2.5, "stray": 1.5},
)
NOTES, TUNE_NOTES = 200, 40  # of each problem
GENERATIONS, _PROBLEMS, _PAIRS = 240, 12, 2
_RIDGE = 2.0
_SPREAD, RATES = 0.25, {"free": 0.035, "guided": 0.08}
# These move by sums, of about so much. The others move by ratios.
_ADDED = {"step_bonus": 2.0, "beat_bonus": 1.5, "on_beat": 0.7, "contrast": 0.08}

Problem = tuple[Search, Callable[[np.ndarray], float]]  # and how its ticks are marked


def evidence_of(case: Case, fitted: Fitted) -> tuple[Evidence, MeterCues]:
    heard = meter_cues_of(case.played, fitted.meter)
    return Evidence.of(case.played, cues_of(case.played, fitted.cues), heard), heard


def free_problem(case: Case, fitted: Fitted) -> Problem | None:
    """In the true meter, and at the level of tempo nearest to the true one.

    A simple tune gets any of the likely starts, for its rhythm should not give way to a wrong meter.
    """
    (evidence, heard), meter = evidence_of(case, fitted), usual(case.meter)[0]
    if len(case) == TUNE_NOTES:
        start = search.starts(heard, len(case))[int(case.played[0, VELOCITY]) % 3]
        return search.search_from(start, evidence, fitted), lambda ticks: share_of_steps(case, ticks / TICKS)
    tried = [start for start in search.starts(heard, len(case)) if start.meter == meter]
    errors = np.abs(np.log([s.bar_seconds / case.quarter_seconds / case.meter.bar_quarters for s in tried]))
    if meter not in USUAL or errors.min(initial=1) > 0.3:
        return None

    def mark(ticks: np.ndarray) -> float:
        return share_of_steps(case, ticks / TICKS) + 0.08 * downbeat_measure(
            case, ticks % bar_ticks(meter) == 0
        )

    return search.search_from(tried[errors.argmin()], evidence, fitted), mark


def guided_problem(case: Case, fitted: Fitted) -> Problem:
    """With the first note known, and one in every bar or two."""
    every = 1 + int(case.played[0, PITCH]) % 2
    firsts = np.unique(case.bar_of, return_index=True)[1][::every]
    notes = np.union1d(firsts, [0, len(case) - 1])
    notes = notes[np.diff(np.maximum.accumulate(case.quarters[notes]), prepend=-1) > 0.02]
    places = written_places(case.bars)
    found = guided.anchored(evidence_of(case, fitted)[0], notes, case.quarters[notes], places, fitted)
    return found, lambda ticks: share_placed(case, ticks / TICKS)


def _moved(start: Weights, offsets: np.ndarray) -> Weights:
    pairs = zip(asdict(start).items(), offsets.tolist(), strict=True)
    return Weights(**{n: v + _ADDED[n] * x if n in _ADDED else v * float(np.exp(x)) for (n, v), x in pairs})


def searched(groups: Sequence[Sequence[Problem]], rate: float, start: Weights = START) -> Weights:
    """Each generation tries opposite changes on a few problems, all side by side, and moves to the better.

    The groups take turns. The problems of each have as many notes.
    """
    rng, offsets, path = np.random.default_rng(0), np.zeros(len(asdict(start))), []
    for problems in islice(cycle(groups), GENERATIONS):
        chosen = [problems[index] for index in rng.integers(len(problems), size=_PROBLEMS).repeat(_PAIRS)]
        changes = rng.normal(0, 1, (len(chosen), len(offsets)))
        trials = [
            (replace(found, weights=_moved(start, offsets + sign * _SPREAD * change)), mark)
            for (found, mark), change in zip(chosen, changes, strict=True)
            for sign in (1, -1)
        ]
        ticks = track([found for found, _ in trials])[0]
        marks = np.array([mark(row) for (_, mark), row in zip(trials, ticks, strict=True)])
        gains = np.cbrt(marks[::2] - marks[1::2])  # one lost passage must not outweigh many small gains
        offsets = offsets + rate * gains @ changes / (np.linalg.norm(gains) + 1e-9)
        path.append(offsets)
    return _moved(start, np.mean(path[len(path) // 2 :], axis=0))


def marked_barrings(case: Case, fitted: Fitted) -> tuple[list[dict[str, float]], np.ndarray]:
    """The signs of each barring that the search finds, and how nearly right it is, from 0 to 1."""
    evidence, heard = evidence_of(case, fitted)
    tried = search.starts(heard, len(case))[: search.STARTS]
    options = search.readings(tried, search.rhythms(tried, evidence, heard, fitted), heard, fitted)
    meter, marks = usual(case.meter)[0], []
    for option in options:
        kind = 1.0 if option.meter == meter else 0.9 if is_same_kind(option.meter, meter) else 0.7
        marks.append(kind * downbeat_measure(case, option.shares == 0) / 100)
    return [dict(option.signs) for option in options], np.array(marks)


def sign_weights(marked: Sequence[tuple[list[dict[str, float]], np.ndarray]]) -> dict[str, float]:
    """A softmax regression, which gives the best barrings of each passage the most probability."""
    names = sorted({name for signs, _ in marked for each in signs for name in each})
    usable = [(signs, marks) for signs, marks in marked if marks.max() > 0.85]
    rows = np.array([[each.get(name, 0.0) for name in names] for signs, _ in usable for each in signs])
    liking = np.concatenate([np.exp(20 * (marks - marks.max())) for _, marks in usable])
    sizes = [len(marks) for _, marks in usable]
    firsts, weights = np.cumsum(sizes) - sizes, np.zeros(len(names))

    def shares(odds: np.ndarray) -> np.ndarray:
        return odds / np.repeat(np.add.reduceat(odds, firsts), sizes)

    for _ in range(60):
        merits = rows @ weights
        odds = np.exp(merits - np.repeat(np.maximum.reduceat(merits, firsts), sizes))
        given, wanted = shares(odds), shares(odds**0.5 * liking)
        means = np.add.reduceat(rows * given[:, None], firsts)
        curvature = (rows.T * given) @ rows - means.T @ means + _RIDGE * np.eye(len(names))
        weights += 0.5 * np.linalg.solve(curvature, (wanted - given) @ rows - _RIDGE * weights)
    return dict(zip(names, weights.round(3).tolist(), strict=True))
