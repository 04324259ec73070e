"""The players' answers as tables: a row for each condition, and a column for each player and round."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from accompanist.experiment.estimates import Estimate, pooled
from accompanist.experiment.plan import TrialSet
from accompanist.experiment.protocol import Compare
from accompanist.experiment.questions import NO_DIFFERENCE, Kind, Question
from accompanist.experiment.results import condition_label
from accompanist.experiment.session import Session
from accompanist.experiment.tables import preferred, rating
from accompanist.report.html import Html, element, joined, table

_TITLES = {Kind.PREFERENCE: "Preferences", Kind.RATING: "Ratings", Kind.CHOICE: "Choices"}


@dataclass(frozen=True, slots=True)
class _Given:
    participant: str
    trial_set: TrialSet
    question: Question
    answer: str

    @property
    def round(self) -> tuple[str, int]:
        return self.trial_set.part, self.trial_set.repeat

    @property
    def shown(self) -> str:
        is_preference = self.question.kind is Kind.PREFERENCE
        return preferred(self.trial_set, self.answer) if is_preference else self.answer


def answer_sections(sessions: Sequence[Session]) -> Iterator[Html]:
    """A question that several parts ask, as in an experiment and its repeat, gets one table."""
    by_question: dict[Question, list[_Given]] = defaultdict(list)
    for session in sessions:
        for trial_set in session.sets:
            for question in trial_set.questions:
                if answer := session.answer(trial_set, question.name):
                    by_question[question].append(_Given(session.participant, trial_set, question, answer))
    for question, answers in sorted(by_question.items(), key=lambda item: item[0].kind is Kind.COMMENT):
        yield element("h3", _TITLES.get(question.kind, "Comments"))
        yield element("p", element("q", question.ask), " ", _key(question), class_="note")
        yield _comments(answers) if question.kind is Kind.COMMENT else _grid(question, answers)


def _key(question: Question) -> str:
    if question.kind is Kind.RATING:
        return f"From 1, {question.choices[0]}, to {len(question.choices)}, {question.choices[-1]}."
    return (
        f"Each cell names the one preferred; = is {NO_DIFFERENCE}."
        if question.kind is Kind.PREFERENCE
        else ""
    )


def _grid(question: Question, answers: list[_Given]) -> Html:
    names = {(each.trial_set.condition.name, each.trial_set.trials[-1].score) for each in answers}
    needs_model = len({each.trial_set.trials[0].model for each in answers}) > 1
    rows: dict[str, list[_Given]] = defaultdict(list)
    for each in sorted(answers, key=lambda each: max(trial.rank for trial in each.trial_set.trials)):
        last = each.trial_set.trials[-1]
        label = condition_label(each.trial_set.condition.name, last.score, names)
        rows[
            label
            + (f", {last.model}" if needs_model and each.trial_set.compare is not Compare.MODELS else "")
        ].append(each)
    rounds = list(
        dict.fromkeys(each.round for each in sorted(answers, key=lambda each: each.trial_set.number))
    )
    people = list(dict.fromkeys(each.participant for each in answers))
    tags = {each: f" (round {index})" if len(rounds) > 1 else "" for index, each in enumerate(rounds, 1)}
    overall = "Mean" if question.kind is Kind.RATING else "In all"
    header = ["Condition", *(overall + tags[each] for each in rounds)]
    header += [person + tags[each] for each in rounds for person in people]
    body = []
    for label, given in rows.items():
        shown = {(each.round, each.participant): each.shown for each in given}
        totals = (_overall(question, [each for each in given if each.round == one]) for one in rounds)
        cells = (shown.get((each, person), "") for each in rounds for person in people)
        body.append([label, *totals, *("=" if cell == NO_DIFFERENCE else cell for cell in cells)])
    legend = "; ".join(
        f"round {index}: {part}, repeat {repeat}" for index, (part, repeat) in enumerate(rounds, 1)
    )
    return joined([table(header, body), element("p", legend, class_="note") if len(rounds) > 1 else ""])


def _overall(question: Question, answers: list[_Given]) -> Html:
    if question.kind is Kind.RATING:
        mean = pooled([Estimate(rating(question, each.answer) or 0)] for each in answers)
        return element("b", estimate_cell(mean, 1))
    counts = sorted(Counter(each.shown for each in answers).items())
    return element("b", ", ".join(f"{answer}: {count}" for answer, count in counts))


def _comments(answers: list[_Given]) -> Html:
    rows = (
        (
            each.participant,
            each.trial_set.part,
            each.trial_set.condition.name,
            ", then ".join(f"{trial.model} on {trial.score}" for trial in each.trial_set.trials),
            each.answer,
        )
        for each in answers
    )
    return table(("Participant", "Part", "Condition", "Played", "Comment"), rows)


def estimate_cell(estimate: Estimate, digits: int, is_signed: bool = False) -> Html:
    value, margin = estimate.spelled(digits, is_signed)
    return element("span", value, element("small", f" ±{margin}") if margin else "")
