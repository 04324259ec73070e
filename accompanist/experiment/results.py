"""The trials that count, gathered by condition and model."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from accompanist.experiment.estimates import Estimate, pooled
from accompanist.experiment.measures import Analysis, Measure, Response
from accompanist.experiment.study import Record


@dataclass(frozen=True, slots=True)
class Cell:
    """One model in one condition, on one score."""

    condition: str  # with the score's name, where there are several
    model: str
    participants: tuple[tuple[Analysis, ...], ...]  # each one's trials

    @property
    def trials(self) -> list[Analysis]:
        return [analysis for trials in self.participants for analysis in trials]

    @property
    def changes(self) -> list[Response]:
        return [response for analysis in self.trials for response in analysis.judged]

    def estimate(self, measure: Measure) -> Estimate:
        return pooled([analysis.estimates[measure] for analysis in trials] for trials in self.participants)


def cells_of(records: Iterable[Record]) -> list[Cell]:
    """In the protocol's own order."""
    counted = sorted((each for each in records if each.counts), key=lambda each: each.trial.rank)
    names = {(each.trial_set.condition.name, each.trial.score) for each in counted}
    groups: dict[tuple[str, str], dict[int, list[Analysis]]] = defaultdict(lambda: defaultdict(list))
    for record in counted:
        label = condition_label(record.trial_set.condition.name, record.trial.score, names)
        if record.measured:
            groups[label, record.trial.model][id(record.session)].append(record.measured.analysis)
    return [Cell(*key, tuple(map(tuple, people.values()))) for key, people in groups.items()]


def condition_label(condition: str, score: str, names: set[tuple[str, str]]) -> str:
    """Only what varies among `names`, which holds every condition and score."""
    if len({each for _, each in names}) == 1:
        return condition
    return score if len({each for each, _ in names}) == 1 else f"{condition}, {score}"
