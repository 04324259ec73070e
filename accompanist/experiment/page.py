"""The report on an experiment: one self-contained page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from accompanist import __version__
from accompanist.experiment import measures
from accompanist.experiment.answer_tables import answer_sections, estimate_cell
from accompanist.experiment.changes import SMALLEST_CHANGE
from accompanist.experiment.figures import change_figures, trial_figures
from accompanist.experiment.measures import MEASURES
from accompanist.experiment.results import Cell, cells_of
from accompanist.experiment.session import Result, Session
from accompanist.experiment.study import Record, Takes
from accompanist.report.html import Html, element, page, table
from accompanist.report.plot import COLOURS
from accompanist.take.summary import counted

_STYLE = "table { font-size: .85rem; } th, td { padding-inline: .45rem; }"
_SIMULATED = "Simulated data. No person played these trials, and no questions were answered."
_METHOD = {
    "Asynchrony": "The soloist's time minus the accompanist's, on every beat. Positive means that the "
    "accompanist is ahead, negative that it lags. Where the solo has no note on a beat, its time is "
    f"interpolated. The first {measures.ENTRY_BEATS} beats and the returns are left out.",
    "Changes and returns": f"Steps and ramps of about {SMALLEST_CHANGE:.0%} or more, found in the soloist's "
    f"own timing. Each lasts for its ramp and {measures.RESPONSE_BEATS} beats more. A move against the "
    "condition's direction is a return; with no set direction, a move back to the first tempo is.",
    "Overshoot": "How far the accompanist's tempo, over two beats, passes the soloist's new tempo, as a "
    "share of the change, in the mean of a trial's changes. Catching up needs some, and noise adds some.",
    "Beats to settle": f"From the start of a change until the two stay within {measures.TOGETHER_MS:g} ms "
    f"for {measures.SETTLED_BEATS} beats after the ramp. An unsettled change counts all its beats.",
    "Drift and offset": "On steady beats at the first tempo: the slope of the accompanist's tempo over "
    "time, and its mean minus the tempo that was asked for.",
    "Intervals (± and bands)": "95%, by Student's t, across participants. For one participant they are "
    "across trials, and for one trial across its changes or batches of beats.",
}


def report_page(sessions: dict[Path, Session]) -> str:
    """Protocols are reported apart, and so are real and simulated players."""
    takes = Takes()
    studies: dict[tuple[bool, str], dict[Path, Session]] = defaultdict(dict)
    for folder, session in sessions.items():
        studies[session.simulated, session.protocol][folder] = session
    body: list[Html] = []
    for _, study in sorted(studies.items(), key=lambda item: item[0]):
        records = [record for folder, session in study.items() for record in takes.records(folder, session)]
        body += _study(list(study.values()), records)
    terms = (
        element(tag, words) for pair in _METHOD.items() for tag, words in zip(("dt", "dd"), pair, strict=True)
    )
    footer = element("p", f"Made by accompanist {__version__}.", class_="note")
    title = "Experiment report" + (" (simulated)" if all(simulated for simulated, _ in studies) else "")
    return page(
        title, *body, element("h2", "How it is measured"), element("dl", *terms), footer, style=_STYLE
    )


def _study(sessions: list[Session], records: list[Record]) -> Iterator[Html]:
    first = sessions[0]
    yield element("h2", first.protocol + (" (simulated)" if first.simulated else ""))
    if first.simulated:
        yield element("p", _SIMULATED, class_="notice")
    people = counted(len(sessions), "simulated soloist" if first.simulated else "participant")
    trials = counted(sum(record.counts for record in records), "trial")
    redone = sum(record.attempt.result in (Result.REDONE, Result.INTERRUPTED) for record in records)
    others = f", and {counted(redone, 'attempt')} redone or interrupted" if redone else ""
    yield element("p", f"{people}, {trials}. Left out: practice runs{others}.")
    if unfinished := [session.participant for session in sessions if not session.is_complete]:
        yield element("p", f"Not yet finished: {', '.join(unfinished)}.", class_="notice")
    if lost := [
        str(each.folder) for each in records if each.attempt.result is Result.KEPT and not each.measured
    ]:
        yield element("p", f"Missing or unreadable, and left out: {', '.join(lost)}.", class_="notice")
    yield from answer_sections(sessions)
    parts = list(dict.fromkeys(each.part for session in sessions for each in session.sets))
    models = sorted({record.trial.model for record in records})
    colours = {model: COLOURS[index % len(COLOURS)] for index, model in enumerate(models)}
    for part in parts:
        if cells := cells_of(record for record in records if record.trial_set.part == part):
            yield from _part(f": {part}" if len(parts) > 1 else "", cells, colours)
    yield from _models(records)
    yield from _trials(records, colours)


def _part(name: str, cells: Sequence[Cell], colours: dict[str, str]) -> Iterator[Html]:
    yield element("h3", f"Timing by condition and model{name}")
    yield element(
        "p", "Positive asynchrony means that the accompanist is ahead. ± is a 95% interval.", class_="note"
    )
    header = ("Condition", "Model", "Trials", "Changes (unsettled)", *(measure.label for measure in MEASURES))
    yield table(header, map(_row, cells), numbers_from=2)
    if any(cell.changes for cell in cells):
        yield element("h3", f"Around the changes{name}")
    for condition, models in groupby(cells, key=lambda cell: cell.condition):
        if figures := list(change_figures(list(models), colours)):
            yield element("h4", condition)
            yield from figures


def _row(cell: Cell) -> tuple[object, ...]:
    unsettled = sum(not response.has_settled for response in cell.changes)
    changes = f"{len(cell.changes)}" + (f" ({unsettled})" if unsettled else "")
    figures = (estimate_cell(cell.estimate(each), each.digits, each.is_signed) for each in MEASURES)
    return cell.condition, cell.model, len(cell.trials), changes, *figures


def _models(records: list[Record]) -> Iterator[Html]:
    rows = {
        (
            record.trial.model,
            options.follow,
            "on" if options.inner_clock else "off",
            *(", ".join(f"{value:g}" for value in row) for row in (options.model.gamma, options.model.omega)),
            record.measured.program_version,
        )
        for record in records
        if record.measured and (options := record.measured.options)
    }
    yield element("h3", "The models as played")
    yield table(("Model", "Follow", "Inner clock", "Gamma", "Omega", "Version"), sorted(rows))


def _trials(records: list[Record], colours: dict[str, str]) -> Iterator[Html]:
    yield element("h3", "Every trial")
    yield element("p", "Changes are shaded green, and returns grey.", class_="note")
    counting = (record for record in records if record.counts)
    for participant, own in groupby(counting, key=lambda record: record.session.participant):
        content = []
        for record in sorted(own, key=lambda record: (record.trial.rank, record.trial.number)):
            trial = record.trial
            heading = (
                f"{record.trial_set.condition.name}, {trial.score}, {trial.model} ({record.folder.name})"
            )
            if record.measured:
                content += [
                    element("h4", heading),
                    trial_figures(record.measured.analysis, colours[trial.model]),
                ]
        yield element("details", element("summary", participant), *content)
