"""Measure the quantizers on the pieces and songs that were left out of the fit.

python -m tools.rhythm_accuracy CORPORA... --songs FOLDER --cache FOLDER [--only pianists]
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from accompanist.errors import UserError
from accompanist.recurrent import Network
from accompanist.rhythm.hints import Hints
from accompanist.rhythm.quantizers import known
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.free import place_freely
from accompanist.rhythm.quantizers.guided import place_by_guide
from accompanist.rhythm.quantizers.online import OnlineQuantizer
from accompanist.score.hand_network import lower_hand
from tools.rhythm.cases import (
    PITCH,
    Case,
    downbeat_measure,
    has_right_bars,
    on_first_beats,
    share_of_steps,
    share_placed,
)
from tools.rhythm.corpora import MEASURING
from tools.rhythm.fitting import Fitting, add_material
from tools.rhythm.hands import held_quarters
from tools.rhythm.material import simple_music, traditional_music

TAKES = 1  # of each piece

Figures = dict[str, float]


def with_beats(case: Case, fitted: Fitted) -> Figures:
    marks = case.marks()
    found = {f"beats, {m}": known.positions(case.notes, marks, fitted, m) for m in known.METHODS[::-1]}
    found["beats, full, online"] = known.quantize_online(OnlineQuantizer(fitted.beats), case.notes, marks)
    return {name: share_placed(case, quarters) for name, quarters in found.items()}


def with_a_guide(case: Case, fitted: Fitted) -> Figures:
    def placed(bars: int) -> float:
        try:
            return share_placed(case, place_by_guide(case.notes, case.guide(bars), fitted).quarters)
        except UserError:
            return 0.0

    return {f"a guide note every {bars} bars": placed(bars) for bars in (1, 2)}


def with_nothing(case: Case, fitted: Fitted, hands: Network) -> Figures:
    free = place_freely(case.notes, fitted)
    is_lower = lower_hand(case.quarters, held_quarters(case), case.played[:, PITCH], hands)
    return {
        "nothing known: steps": share_of_steps(case, free.quarters),
        "nothing known: downbeats": downbeat_measure(case, on_first_beats(free.quarters, free.bars)),
        "hands": 100 * np.mean(is_lower == case.hands),
    }


def simple_figures(case: Case, fitted: Fitted) -> Figures:
    """Whether the meter and every bar line are right: with nothing known, and then with help."""

    def is_right(hints: Hints) -> bool:
        found = place_freely(case.notes, fitted, hints)
        return has_right_bars(case, found.quarters, found.bars)

    free = place_freely(case.notes, fitted)
    right = has_right_bars(case, free.quarters, free.bars)
    return {
        "steps": share_of_steps(case, free.quarters),
        "right bars": 100 * right,
        "names another reading": 100 * bool(free.rival),
        "right, or the other is": 100 * (right or (bool(free.rival) and is_right(free.rival))),
        "right with --meter": 100 * is_right(Hints(case.meter)),
        "and --tempo": 100 * is_right(Hints(case.meter, 60 / case.quarter_seconds)),
    }


def report(rows: Iterable[tuple[Case, Figures]]) -> None:
    """In each column, every piece weighs the same."""
    results = defaultdict(lambda: defaultdict(list))
    for case, figures in rows:
        print(f"{case.corpus:6} {case.name[:40]:40}", *(f"{v:5.1f}" for v in figures.values()), flush=True)
        for column in (case.corpus, "all"):
            results[column][case.corpus, case.piece].append(list(figures.values()))
    columns = sorted(results, key=lambda column: (column == "all", column))
    means = [np.mean([np.mean(takes, axis=0) for takes in results[c].values()], axis=0) for c in columns]
    print(f"\n{'':28}", *(f"{column:>7}" for column in columns))
    print(f"{'pieces':28}", *(f"{len(results[column]):7}" for column in columns))
    for name, row in zip(figures, np.transpose(means), strict=True):
        print(f"{name:28}", *(f"{value:7.1f}" for value in row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_material(parser)
    parser.add_argument("--only", choices=("pianists", "simple", "traditional"))
    arguments = parser.parse_args()
    fitting = Fitting(arguments.corpora, arguments.songs, arguments.cache)
    fitted, hands = fitting.fitted("measuring"), fitting.network("hands", "measuring")
    if arguments.only in (None, "pianists"):
        pieces = defaultdict(list)
        for case in fitting.performances:
            pieces[case.piece] += [case.opening()] if case.fold == MEASURING else []
        report(
            (case, with_beats(case, fitted) | with_a_guide(case, fitted) | with_nothing(case, fitted, hands))
            for takes in pieces.values()
            for case in takes[:TAKES]
        )
    if arguments.only in (None, "simple"):
        cases = simple_music([song for song in fitting.songs if song.tune.fold == MEASURING])
        report((case, simple_figures(case, fitted)) for case in cases)
    if arguments.only in (None, "traditional"):
        report((case, simple_figures(case, fitted)) for case in traditional_music(fitting.anthology))


if __name__ == "__main__":
    main()
