"""The score follower: a beam search over hypotheses, one note at a time."""

from dataclasses import replace
from math import inf
from operator import attrgetter

from accompanist.engine.chart import Chart
from accompanist.engine.chords import Chord
from accompanist.engine.following import changes, likelihood
from accompanist.engine.following.hypothesis import Hypothesis, Leap
from accompanist.engine.following.key_search import KeySearch
from accompanist.engine.following.leap_search import LeapSearch
from accompanist.engine.following.placement import Placement
from accompanist.engine.following.stroke import Stroke, Strokes
from accompanist.engine.following.successors import DEPTH, Successors
from accompanist.engine.following.transitions import Transitions
from accompanist.engine.following.twins import TwinCheck

BEAM_SIZE = 10
# By how much a change must beat going on as before, to be acted on.
LEAP_MARGIN, LEAP_MARGIN_AFTER_PAUSE, RETRY_MARGIN = 3.0, 1.0, 1.5
OCTAVE_MARGIN, KEY_MARGIN = 1.0, 4.0
RETRY_QUARTERS = 4.0
IN_TIME_SHARE = 0.25  # of the time to a later chord
SURE_SHARES = 0.7, 1.6  # of the time to the next chord, between which its notes can be nothing else
SURPRISE = -1.0  # a note that scores less than this may show a change of hands or key
DOUBT = -2.5  # and one that scores less than this starts the leap search
DOUBT_NOTES = 4  # for this many notes
LOST = 2.0  # unplaced notes among the last few, at which the key is searched for too
_RANK = attrgetter("rank")


class Follower:
    def __init__(self, chart: Chart, transitions: Transitions, any_key: bool = True) -> None:
        self._solo, self._both = transitions, Transitions(chart, chart.both_hands())
        self._other_hand: list[list[float]] = [[] for _ in range(128)]
        for chord in self._both.chords:
            for pitch in chord.notes:
                if chord.other_hand >> pitch & 1:
                    self._other_hand[pitch].append(chord.position)
        self._has_other_hand = any(self._other_hand)
        lines = [self._solo, self._both] if self._has_other_hand else [self._solo]
        self._leap_search, self._strokes, self._twins = LeapSearch(chart, lines), Strokes(), TwinCheck()
        self._key_search = KeySearch(lines, self._other_hand) if any_key else None
        self._trusted = Hypothesis(0.0, 0.0, transitions, 0, -inf, 1.0, likelihood.FIRST_SPREAD, Leap())
        self.expect(0.0, 1.0)

    def confine(self, start_quarter: float, end_quarter: float | None, loop: bool) -> None:
        for line in (self._solo, self._both):
            line.confine(start_quarter, end_quarter, loop)

    def expect(self, quarter: float, stretch: float, due: tuple[float, float] | None = None) -> None:
        """Listen from a place on, in the same key. `due` is a position and its time, to keep time by."""
        leap, self._beam = Leap(), []
        for line in (self._solo, self._both)[: 1 + self._has_other_hand]:
            chord = line.chord_from(quarter) - 1
            onset = due[1] - (due[0] - line.chords[chord].position) * stretch if due else -inf
            score = 0.0 if line is self._solo else likelihood.BOTH_HANDS_AT_THE_START
            start = Hypothesis(score, score, line, chord, onset, stretch, likelihood.FIRST_SPREAD, leap)
            start.shift, start.untimed = self._trusted.shift, due is None
            self._beam.append(start)
        self._trusted = self._reported = self._best = self._beam[0]
        self._doubt, self._unplaced, self._is_after_pause = 0, 0.0, False
        self._last_sure = self._trusted.chord, self._trusted.onset
        self._twins.forget()

    def next_chord(self, seconds: float, pitch: int) -> Chord | None:
        """The solo's next chord, if it is due and nothing is in doubt. Far quicker than `hear`."""
        trusted = self._trusted
        if self._doubt or trusted.untimed or trusted.line is self._both or not trusted.placed:
            return None
        here, transitions = self._solo.chords[trusted.chord], self._solo.onward(trusted.chord)
        if not transitions or here.ornaments or (trusted.unheard and pitch - trusted.shift in here.notes):
            return None
        share = (seconds - trusted.onset) / (transitions[0].gap * trusted.stretch + 1e-9)
        is_sure = SURE_SHARES[0] < share < SURE_SHARES[1] and not transitions[0].turns
        return self._solo.chords[transitions[0].chord] if is_sure else None

    def hear(self, seconds: float, pitch: int) -> Placement:
        stroke = self._strokes.add(seconds, pitch)
        if stroke.silence > likelihood.BREAK_SECONDS:
            self._notice_pause(seconds)
        self._leap_search.prior.count_note()
        successors = Successors(stroke, self._other_hand)
        for hypothesis in self._beam:
            successors.extend(hypothesis)
        if successors.best_rank < SURPRISE:
            self._try_changes(successors, stroke)
        if self._trusted.untimed or successors.best_rank < DOUBT:
            self._start_doubting(stroke)
        hypotheses = successors.hypotheses
        if self._key_search:
            self._key_search.hear(stroke)
        if self._doubt:
            self._doubt -= 1
            hypotheses += [self._doodling(stroke), *self._leaping(stroke, hypotheses)]
        self._settle(hypotheses, stroke)
        placement = self._placement(pitch)
        self._trusted.line.onward(self._trusted.chord)  # now, and not when the next note wants its answer
        return placement

    def release(self, seconds: float, pitch: int) -> None:
        self._strokes.release(seconds, pitch)

    def _notice_pause(self, seconds: float) -> None:
        """Free the hypotheses that expected a chord long ago. The others have foreseen the silence."""
        for hypothesis in [hypothesis for hypothesis in self._beam if not hypothesis.untimed]:
            since, transitions = seconds - hypothesis.onset, hypothesis.line.onward(hypothesis.chord)
            expected = [transition.gap * hypothesis.stretch for transition in transitions] or [0.0]
            if not likelihood.is_pause(since, expected[0]):
                continue
            if any(abs(since - due) < IN_TIME_SHARE * due for due in expected):
                # They may only have dropped a few notes, and now be entering in time.
                if hypothesis.line.chords[transitions[0].chord].chords_to_rest:
                    continue
                self._beam.append(replace(hypothesis))
            hypothesis.untimed = True
        if not all(hypothesis.untimed for hypothesis in self._beam):
            for hypothesis in self._beam:
                hypothesis.score += likelihood.PAUSE if hypothesis.untimed and not hypothesis.again else 0.0

    def _try_changes(self, successors: Successors, stroke: Stroke) -> None:
        trusted = self._trusted
        homes = self._beam[:2] if trusted.onset == -inf else [trusted]
        if trusted.line is self._both:
            homes.append(changes.without_other_hand(trusted, self._solo))
            successors.extend_if_right(homes[-1])
        elif self._has_other_hand:
            for changed in changes.with_other_hand(trusted, self._both, stroke):
                successors.extend_if_right(changed)
        if self._key_search and successors.best_rank < SURPRISE:
            for home in homes:
                for changed in changes.in_other_keys(home, stroke):
                    successors.extend_if_right(changed)

    def _start_doubting(self, stroke: Stroke) -> None:
        home = self._trusted
        if not self._doubt:
            self._leap_search.forget()
            self._is_after_pause, self._last_sure = False, (home.chord, home.onset)
        if self._has_paused(stroke):
            self._is_after_pause, self._last_sure = True, (home.chord + 1, stroke.seconds)
        self._doubt = DOUBT_NOTES

    def _doodling(self, stroke: Stroke) -> Hypothesis:
        home = self._trusted
        leaving = likelihood.LEAVE_SCORE_AFTER_PAUSE if self._has_paused(stroke) else likelihood.LEAVE_SCORE
        hypothesis = home.staying(home.score + leaving + likelihood.doodle(stroke.silence))
        hypothesis.astray = hypothesis.untimed = True
        hypothesis.unheard = hypothesis.owed = 0
        return hypothesis

    def _leaping(self, stroke: Stroke, known: list[Hypothesis]) -> list[Hypothesis]:
        """Hypotheses in which the soloist has gone elsewhere, on this note or on one of the last few."""
        found = self._leap_search.hear(stroke, self._strokes, self._trusted)
        if self._key_search and self._unplaced > LOST:
            found += self._key_search.places(self._trusted)
        # Where playing on leads to the same chord, that is the simpler account, unless it is far worse.
        occupied: dict[tuple[Transitions, int, int], float] = {}
        for each in known:
            if each.placed:
                place = each.line, each.chord, each.shift
                occupied[place] = max(each.rank, occupied.get(place, -inf))
        return [
            each for each in found if each.rank > occupied.get((each.line, each.chord, each.shift), -inf) + 3
        ]

    def _has_paused(self, stroke: Stroke) -> bool:
        return self._trusted.untimed and stroke.silence > likelihood.BREAK_SECONDS

    def _margin(self, rival: Hypothesis, loyal: Hypothesis, stroke: Stroke) -> float:
        trusted, leap, margin = self._trusted, rival.leap, 0.0
        if rival.shift != trusted.shift:
            is_octave = (rival.shift - trusted.shift) % 12 == 0
            margin = OCTAVE_MARGIN if is_octave or not rival.shift else KEY_MARGIN
        if leap is trusted.leap or leap.is_expected:
            return margin
        is_first = rival.onset == stroke.seconds and rival.line.chords[rival.chord].quarter == leap.to_quarter
        if stroke.is_repetition or (is_first and (loyal.placed or self._has_paused(stroke))):
            return inf  # one note proves nothing
        if self._is_after_pause:
            return margin + LEAP_MARGIN_AFTER_PAUSE
        return margin + (
            RETRY_MARGIN if 0 < leap.from_quarter - leap.to_quarter < RETRY_QUARTERS else LEAP_MARGIN
        )

    def _settle(self, hypotheses: list[Hypothesis], stroke: Stroke) -> None:
        """Keep the best hypotheses, with the one to act on first."""
        hypotheses.sort(key=_RANK, reverse=True)
        trusted = best = hypotheses[0]
        leap, shift = self._trusted.leap, self._trusted.shift
        if best.leap is not leap or best.shift != shift:
            loyal = next(each for each in hypotheses if each.leap is leap and each.shift == shift)
            trusted = best if best.rank > loyal.rank + self._margin(best, loyal, stroke) else loyal
        kept, floor = {_state(trusted): trusted}, best.rank - DEPTH
        for hypothesis in hypotheses:
            if len(kept) == BEAM_SIZE or hypothesis.rank < floor:
                break
            kept.setdefault(_state(hypothesis), hypothesis)
        # It takes a few notes to tell doodling from a leap that fits by chance.
        if self._doubt and (doodling := next((each for each in hypotheses if each.astray), None)):
            kept.setdefault(_state(doodling), doodling)
        self._trusted, self._beam, base = trusted, list(kept.values()), best.score
        for hypothesis in self._beam:
            hypothesis.score -= base
        if self._doubt:
            self._leap_search.rebase(base)
        if self._key_search:
            self._key_search.rebase(base)
        self._unplaced = 0.8 * self._unplaced + (not trusted.placed)

    def _placement(self, pitch: int) -> Placement:
        trusted, before = self._trusted, self._reported
        chords = trusted.line.chords
        is_same_place = chords[trusted.chord].quarter == before.line.chords[before.chord].quarter
        is_new = not (trusted.astray or (is_same_place and trusted.onset == before.onset))
        leapt = is_new and trusted.leap is not before.leap
        if is_new:
            leapt = self._check_twins(leapt)
            self._reported = trusted
        written, pitch = chords[trusted.placed], pitch - trusted.shift
        return Placement(
            written.notes.get(pitch),
            chords[trusted.chord],
            trusted.onset,
            is_new,
            leapt,
            is_new and trusted.turned,
            trusted.astray,
            trusted.again,
            bool(trusted.placed and written.other_hand >> pitch & 1),
            trusted.line is self._both,
            trusted.shift,
        )

    def _check_twins(self, leapt: bool) -> bool:
        """Go back to where the soloist would be without their last leap, if the music is the same there."""
        trusted = self._trusted
        line = trusted.line
        if leapt:
            self._leap_search.prior.learn(trusted.leap)
            is_retry = 0 <= trusted.leap.from_quarter - trusted.leap.to_quarter < RETRY_QUARTERS
            is_surprising = not (self._is_after_pause or is_retry or trusted.leap.is_expected)
            if (is_surprising or self._last_sure[0] == 1) and line is self._reported.line:
                self._twins.left(line.chords, *self._last_sure)
            else:
                self._twins.forget()
            self._is_after_pause, self._last_sure = False, (trusted.chord, trusted.onset)
        if trusted.placed == trusted.chord:
            twin = self._twins.twin(line.chords, trusted.chord, trusted.onset, trusted.stretch)
            if twin is not None and line.first <= twin < line.end:
                trusted.chord = trusted.placed = twin
                self._beam, self._doubt = [trusted], 0
                return True
        return leapt


def _state(hypothesis: Hypothesis) -> tuple[object, ...]:
    """Of hypotheses that agree in this, only the best is worth keeping."""
    return hypothesis.line, hypothesis.chord, hypothesis.shift, hypothesis.unheard, hypothesis.astray
