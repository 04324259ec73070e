"""Least squares with backward stepwise selection, and the stability of the result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from accompanist.engine.options import Model
from accompanist.errors import UserError

LEAST_T = 2.0  # a term stays if it is this many standard errors from zero: the 5% level
STEPS_A_TERM = 5  # the fewest that are worth fitting
MOST_POLE = 0.995  # nearer to 1 than this, a disturbance outlasts any piece


@dataclass(frozen=True, slots=True)
class Step:
    """One decision of the accompanist, in seconds. The histories are newest first."""

    change: float
    asynchronies: tuple[float, ...]
    changes: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Fit:
    model: Model
    correlation: float
    error_seconds: float
    steps: int


def fit(passages: Sequence[Sequence[Step]], name: str, steps_a_beat: int) -> Fit:
    steps = [step for passage in passages for step in passage]
    if not steps or len(steps) < STEPS_A_TERM * (len(steps[0].asynchronies) + len(steps[0].changes)):
        raise UserError(f"only {len(steps)} beats were played together in time; give more or longer takes")
    # Each pair has its own idea of together, often with the melody ahead, so each is taken about its mean.
    tables = [np.array([(s.change, *s.asynchronies, *s.changes) for s in rows]) for rows in passages if rows]
    table = np.concatenate([rows - rows.mean(axis=0) for rows in tables])
    changes, terms = table[:, 0], table[:, 1:]
    weights = _stepwise(terms, changes)
    lags = len(steps[0].asynchronies)
    if not weights[:lags].any():
        raise UserError(
            "the accompanist's beats do not depend on the asynchrony, so the model would not follow;"
            " give duets, or takes with changes of tempo played with --follow off"
        )
    model = Model(name, tuple(weights[:lags].tolist()), tuple(weights[lags:].tolist()), steps_a_beat)
    predicted = terms @ weights
    error = np.sqrt(np.mean((changes - predicted) ** 2))
    return Fit(model, float(np.corrcoef(predicted, changes)[0, 1]), float(error), len(steps))


def own_weights(model: Model) -> NDArray[np.float64]:
    """B in t[n] = sum(gamma[i] T[n-1-i]) + sum(B[j] t[n-1-j])."""
    weights = np.zeros(max(len(model.gamma), len(model.omega) + 2))
    weights[: len(model.omega) + 2] = -np.convolve((1, -2, 1), (1, *(-np.array(model.omega))))[1:]
    weights[: len(model.gamma)] -= model.gamma
    return weights


def largest_pole(model: Model) -> float:
    """The share of a disturbance that is left after each step, in the long run."""
    return float(np.abs(np.roots((1, *-own_weights(model)))).max())


def _stepwise(terms: NDArray[np.float64], changes: NDArray[np.float64]) -> NDArray[np.float64]:
    kept, weights = list(range(terms.shape[1])), np.zeros(terms.shape[1])
    while kept:
        inverse = np.linalg.pinv(terms[:, kept].T @ terms[:, kept])
        estimates = inverse @ terms[:, kept].T @ changes
        variance = np.sum((changes - terms[:, kept] @ estimates) ** 2) / (len(changes) - len(kept))
        # Times are known to about a millisecond, so no fit is surer than that.
        strengths = np.abs(estimates) / np.sqrt(max(variance, 1e-7) * np.maximum(np.diag(inverse), 1e-12))
        if strengths.min() >= LEAST_T:
            weights[kept] = estimates
            break
        del kept[int(strengths.argmin())]
    return weights
