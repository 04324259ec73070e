"""Place every note of a take when neither the beats nor any position is known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from accompanist.arrays import Floats, Ints, local_mean, steady_choice
from accompanist.rhythm import bars
from accompanist.rhythm.deviations import Placement
from accompanist.rhythm.hints import NO_HINTS, Hints
from accompanist.rhythm.progress import Progress, unwatched
from accompanist.rhythm.quantizers import search
from accompanist.rhythm.quantizers.accents import strongest_line
from accompanist.rhythm.quantizers.barring import OPENING_NOTES, Barring, barrings
from accompanist.rhythm.quantizers.choice import Reading, choose, hints_for
from accompanist.rhythm.quantizers.cues import cues_of, table_of
from accompanist.rhythm.quantizers.evidence import Evidence
from accompanist.rhythm.quantizers.fitted import Fitted
from accompanist.rhythm.quantizers.meter_cues import MeterCues, meter_cues_of
from accompanist.rhythm.quantizers.meters import USUAL, bar_places, bar_ticks, beat_ticks, usual
from accompanist.rhythm.quantizers.search import Start
from accompanist.rhythm.quantizers.tracker import Search, track
from accompanist.rhythm.quantizers.values import count_values
from accompanist.score.model import Meter
from accompanist.score.performance import PlayedNote

PASSES = 2
_HINTED_STARTS = 3
_ODD_BAR_COST = 2.5  # in bars
_SETTLED_STRAY = 6.0  # once the take's own tempo is known


def place_freely(
    notes: Sequence[PlayedNote],
    fitted: Fitted,
    hints: Hints = NO_HINTS,
    progress: Progress = unwatched,
    voices: int = 2,
) -> Placement:
    """Quarter 0 is the beat of the first note.

    With `voices=1` the hands are not separated, which is the baseline for polyrhythms.
    """
    played = table_of(notes)
    heard = meter_cues_of(played, fitted.meter)
    evidence = Evidence.of(played, cues_of(played, fitted.cues), heard)
    evidence = replace(evidence, hands=evidence.hands * (voices - 1))
    is_unusual = hints.meter is not None and usual(hints.meter)[0] not in USUAL
    opening = evidence.within(slice(OPENING_NOTES)), heard.opening(OPENING_NOTES)
    chosen, rival = _best_readings(*opening, fitted, Hints(tempo=hints.tempo) if is_unusual else hints)
    barring = chosen.barring
    if len(notes) > OPENING_NOTES:
        barring = _carried_on(barring, evidence, heard, fitted, progress)
    else:
        progress(len(notes))
    second = _second_search(barring, evidence, fitted)
    if hints.meter and is_unusual:
        blind = replace(second.weights, bar=0.0, bar_phase=0.0)
        ticks = track([replace(second, weights=blind, expected=None)], progress)[0][0]
        quarters = ticks / len(second.places) * chosen.meter.bar_quarters
        return _in_unusual_meter(notes, quarters, heard, hints.meter, hints)

    whole, beat = bar_ticks(barring.meter), beat_ticks(barring.meter)
    tick_quarters = chosen.meter.bar_quarters / whole
    if hints.pickup is None:
        ticks = track([second], progress)[0][0]
        lines = _lines(ticks, barring)
    else:
        first = np.array([-round(hints.pickup / tick_quarters) % whole])
        expected = np.rint((barring.shares - barring.shares[0]) * whole + first).astype(np.int64) % whole
        ticks = track([replace(second, starts=first, expected=expected)], progress)[0][0]
        lines = np.array([0, whole])
    origin = ticks[0] // beat * beat
    found = bars.through(((lines - origin) * tick_quarters).tolist(), chosen.meter)
    return Placement(notes, (ticks - origin) * tick_quarters, found, rival=hints_for(rival, chosen))


def _best_readings(
    evidence: Evidence, heard: MeterCues, fitted: Fitted, hints: Hints
) -> tuple[Reading, Reading | None]:
    """The first search takes no hints, so that a hint which agrees with it changes nothing."""
    every = search.starts(heard, len(evidence))
    tried = every[: search.STARTS]
    found = search.rhythms(tried, evidence, heard, fitted)
    options = search.readings(tried, found, heard, fitted)
    best, rival = choose([Reading(each, each.meter, each.merit(fitted.signs)) for each in options])

    def cost(barring: Barring) -> tuple[float, Meter]:
        return hints.spelling(barring.meter, barring.bar_seconds, barring.shares[0])

    def written(barring: Barring) -> Reading:
        return Reading(barring, cost(barring)[1], barring.merit(fitted.signs) - cost(barring)[0])

    if cost(best.barring)[0] < 0.1:
        other = rival.barring if rival and cost(rival.barring)[0] < 0.1 else None
        return written(best.barring), written(other) if other else None
    tried = _hinted(every, hints)
    found = search.rhythms(tried, evidence, heard, fitted)
    return choose([written(each) for each in (*options, *search.readings(tried, found, heard, fitted))])


def _hinted(every: Sequence[Start], hints: Hints) -> list[Start]:
    """The likeliest that agree with the hints. One of them is at the very tempo given."""

    def spelling(start: Start) -> tuple[float, Meter]:
        return hints.spelling(start.meter, start.bar_seconds)

    tried = sorted(every, key=lambda start: spelling(start)[0] - 2 * start.merit)[:_HINTED_STARTS]
    if hints.tempo:
        wanted = 60 * spelling(tried[0])[1].bar_quarters / hints.tempo
        tried.append(replace(tried[0], paces=tried[0].paces + np.log(wanted / tried[0].bar_seconds)))
    return tried


def _carried_on(
    opening: Barring, evidence: Evidence, heard: MeterCues, fitted: Fitted, progress: Progress
) -> Barring:
    """The whole take, in the meter and at the level of tempo that were found for its opening."""
    start = next(start for start in search.starts(heard, len(evidence)) if start.meter == opening.meter)
    off = np.median(opening.rhythm.paces - np.log(opening.scale) - start.paces[:OPENING_NOTES])
    (rhythm,) = search.rhythms([replace(start, paces=start.paces + off)], evidence, heard, fitted, progress)
    found = barrings([(rhythm, bar_ticks(opening.meter))], heard, fitted)
    return next(barring for barring in found if barring.meter == opening.meter)


def _second_search(barring: Barring, evidence: Evidence, fitted: Fitted) -> Search:
    """It knows the take's own rhythms, tempo and exactness, and where the bar lines should fall."""
    places, ticks = bar_places(barring.meter), barring.rhythm.ticks * barring.scale
    expected = np.rint(barring.shares * len(places)).astype(np.int64) % len(places)
    in_bars = np.rint((ticks - expected) / len(places) + (ticks[0] - expected[0]) / -len(places))
    own = count_values(in_bars.astype(np.int64) * len(places) + expected, evidence.hands, places)
    weights = replace(fitted.free, stray=_SETTLED_STRAY).fitted_to(evidence, np.rint(ticks).astype(np.int64))
    paces = local_mean(barring.rhythm.paces, 80) - np.log(barring.scale)
    starts = np.union1d(np.arange(0, len(places), 12), expected[:1])
    return Search(evidence, places, fitted.values.adapted(own), weights, paces, starts, expected)


def _lines(ticks: Ints, barring: Barring) -> Ints:
    """In ticks. Where the tracker has long been out of step with the barring, an odd bar makes up for it."""
    whole, beat = bar_ticks(barring.meter), beat_ticks(barring.meter)
    shifts = np.arange(0, whole, beat)
    agree = (ticks - np.rint(barring.shares * whole))[:, None] % whole == shifts
    merits = np.zeros((ticks[-1] // whole + 1, len(shifts)))
    np.add.at(merits, ticks // whole, agree / np.bincount(ticks // whole)[ticks // whole, None])
    merits[:, 0] += 0.1
    return np.arange(len(merits)) * whole + shifts[steady_choice(merits, _ODD_BAR_COST)[0]]


def _in_unusual_meter(
    notes: Sequence[PlayedNote], quarters: Floats, heard: MeterCues, meter: Meter, hints: Hints
) -> Placement:
    """The networks know no bars of five or seven. The accents choose the scale of values, and the lines."""
    played, ways = table_of(notes), []
    for scale in (1.0,) if hints.tempo else (1.0, 0.5, 2.0):
        scaled = quarters * scale - quarters[0] * scale // meter.beat_quarters * meter.beat_quarters
        line, strength = strongest_line(played, scaled, heard, meter)
        ways.append((strength + 0.5 * (scale == 1), line, scaled))
    _, line, quarters = max(ways, key=lambda way: way[0])
    return Placement(
        notes, quarters, bars.even(meter, line if hints.pickup is None else quarters[0] + hints.pickup)
    )
