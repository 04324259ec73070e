"""The ways in which a hypothesis can explain one more key stroke, each of which is a new hypothesis."""

from bisect import bisect_left
from math import inf

from accompanist.engine.following import likelihood
from accompanist.engine.following.hypothesis import Hypothesis, Leap
from accompanist.engine.following.placement import nearest_shift
from accompanist.engine.following.stroke import Stroke
from accompanist.engine.following.transitions import MOST_SKIPPED, Transition

DEPTH = 10.0  # hypotheses this much less likely than the best, in natural logs, are given up
SPREAD_CHORD_SECONDS = 0.06  # a wrong key later than this is not an attempt at the same chord
GRACE_SECONDS = 0.6
ORNAMENT_OVERRUN_SECONDS = 0.2
ALONG_SECONDS, ALONG_SHARE = 0.07, 0.05  # how near in time a note is to the accompanist's that it doubles
SECOND_TRY_SECONDS = 0.25  # the soonest that a player hears a slip and strikes again


class Successors:
    """Collects the hypotheses after one stroke, without building those that are already hopeless."""

    def __init__(self, stroke: Stroke, other_hand: list[list[float]]) -> None:
        """`other_hand` has, for each pitch, the positions at which the accompanist plays it."""
        self._stroke, self._other_hand = stroke, other_hand
        self._floor = -1e9
        self._shift, self._key, self._neighbours = 0, stroke.key, stroke.neighbours
        self.hypotheses: list[Hypothesis] = []

    @property
    def best_rank(self) -> float:
        return self._floor + DEPTH

    def extend(self, hypothesis: Hypothesis) -> None:
        """The first that is given always has a successor, since nothing is hopeless yet."""
        if not self._consider(hypothesis):
            return
        transitions = hypothesis.line.onward(hypothesis.chord)
        since = self._stroke.seconds - hypothesis.onset
        if is_due := hypothesis.unheard & self._key:
            self._same_chord(hypothesis, since)
        self._later_chord(hypothesis, transitions, since, allows_wrong_key=True)
        if hypothesis.astray:
            self._keep(hypothesis.staying(hypothesis.score + likelihood.doodle(self._stroke.silence)))
        elif not is_due:
            leap = hypothesis.leap
            if hypothesis.line.chords[hypothesis.chord].quarter == leap.from_quarter > leap.to_quarter:
                self._drilled(hypothesis, transitions, since)
            self._out_of_place(hypothesis, transitions, since)
            if since > SECOND_TRY_SECONDS and hypothesis.line.chords[hypothesis.chord].pitches & self._key:
                self._struck_again(hypothesis, transitions)

    def extend_if_right(self, hypothesis: Hypothesis) -> None:
        """For a hypothesis that is only worth having if the stroke is one of its written notes."""
        if self._consider(hypothesis):
            since = self._stroke.seconds - hypothesis.onset
            if hypothesis.unheard & self._key:
                self._same_chord(hypothesis, since)
            self._later_chord(hypothesis, hypothesis.line.onward(hypothesis.chord), since, False)

    def _consider(self, hypothesis: Hypothesis) -> bool:
        """Whether it stands a chance; if so, read the stroke in its key."""
        if hypothesis.score + likelihood.MOST_FOR_A_NOTE < self._floor:
            return False
        if (shift := hypothesis.shift) != self._shift:
            self._shift = shift
            self._key, self._neighbours = self._stroke.as_written(shift)
        return True

    def _keep(self, hypothesis: Hypothesis) -> None:
        if hypothesis.rank > self._floor:
            self.hypotheses.append(hypothesis)
            if hypothesis.rank - DEPTH > self._floor:
                self._floor = hypothesis.rank - DEPTH

    def _same_chord(self, hypothesis: Hypothesis, since: float) -> None:
        timing, silence = likelihood.within_chord(since), self._stroke.silence
        if not hypothesis.placed and silence < likelihood.QUICK_SECONDS and since < GRACE_SECONDS:
            timing = max(timing, likelihood.AFTER_GRACE_NOTE)
        is_corrected = hypothesis.excused and silence > SECOND_TRY_SECONDS
        if is_corrected:
            timing = max(timing, likelihood.CORRECTED)
        after = hypothesis.staying(hypothesis.score + timing, 0.0, hypothesis.chord)
        after.unheard ^= self._key
        if is_corrected:  # the music goes on from the right note
            after.onset, after.excused, after.untimed = self._stroke.seconds, 0, False
        self._keep(after)

    def _struck_again(self, hypothesis: Hypothesis, transitions: tuple[Transition, ...]) -> None:
        due = transitions[0].gap * hypothesis.stretch if transitions else 0.0
        if hypothesis.again and hypothesis.placed:
            chance = likelihood.STAMMER_GOES_ON
        elif likelihood.is_hesitation(self._stroke.silence, due):
            chance = likelihood.STAMMER_AFTER_HESITATION
        else:
            chance = likelihood.STAMMER
        if not (hypothesis.untimed or hypothesis.again) and likelihood.is_pause(self._stroke.silence, due):
            chance += likelihood.PAUSE
        if transitions and transitions[0].pitches & self._key:
            chance += likelihood.STAMMER_ON_REPEATED_NOTE
        after = hypothesis.staying(hypothesis.score + chance + likelihood.ENTRY, 0.0, hypothesis.chord)
        after.onset, after.again, after.untimed, after.turned = self._stroke.seconds, True, False, False
        after.unheard = hypothesis.line.chords[hypothesis.chord].pitches ^ self._key
        after.excused = after.owed = 0
        self._keep(after)

    def _drilled(self, hypothesis: Hypothesis, transitions: tuple[Transition, ...], since: float) -> None:
        """The same leap back as last time, from the same place."""
        leap, line = hypothesis.leap, hypothesis.line
        chord = min(line.chord_from(leap.to_quarter), hypothesis.chord)
        if (pitches := line.chords[chord].pitches) & self._key and chord >= line.first:
            due = transitions[0].gap * hypothesis.stretch if transitions and not hypothesis.untimed else None
            chance = likelihood.DRILL + likelihood.retry(since, due, hypothesis.spread)
            after = hypothesis.staying(hypothesis.score + hypothesis.dropped() + chance, 0.0, chord)
            after.chord, after.onset, after.unheard = chord, self._stroke.seconds, pitches ^ self._key
            after.leap = Leap(leap.from_quarter, leap.to_quarter, is_expected=True)
            after.again = after.untimed = after.turned = False
            after.excused = after.owed = 0
            self._keep(after)

    def _later_chord(
        self,
        hypothesis: Hypothesis,
        transitions: tuple[Transition, ...],
        since: float,
        allows_wrong_key: bool,
    ) -> None:
        stroke, key = self._stroke, self._key
        leaving = hypothesis.score + hypothesis.dropped()
        if hypothesis.astray:
            leaving += likelihood.rejoining(stroke.silence)
        for transition in transitions:
            if transition.pitches & key:
                if leaving + transition.log_chance + likelihood.MOST_FOR_A_NOTE < self._floor:
                    break  # the rest are less likely still
                # A player who is ready to go on seldom skips, so a skip after a pause counts for more.
                score = leaving + transition.log_chance * (
                    1.5 if hypothesis.untimed and transition.skipped else 1.0
                )
                if stroke.is_repetition and transition.skipped and not transition.skipped & key:
                    score += likelihood.REPETITION
            elif transition is transitions[0] and allows_wrong_key and transition.pitches & self._neighbours:
                score = leaving + likelihood.WRONG_KEY
            else:
                continue
            if score + likelihood.MOST_FOR_A_NOTE < self._floor:
                continue
            if hypothesis.untimed:
                score += likelihood.ENTRY
            else:
                is_free = hypothesis.line.chords[transition.chord].free
                spread = likelihood.FREE_SPREAD if is_free else hypothesis.spread
                timing = likelihood.interval(since, transition.gap * hypothesis.stretch, spread)
                score += max(timing, likelihood.ENTRY - 1) if hypothesis.again else timing
            if score > self._floor:
                self._keep(hypothesis.moving(score, transition, stroke.seconds, key))

    def _out_of_place(
        self, hypothesis: Hypothesis, transitions: tuple[Transition, ...], since: float
    ) -> None:
        """A straggler from a chord before, a wrong key in this one, or a note that is not written."""
        score, key = hypothesis.score, self._key
        if hypothesis.owed & key:
            score += likelihood.OUT_OF_ORDER - likelihood.DROPPED + likelihood.within_chord(since / 2)
            chords, last = hypothesis.line.chords, hypothesis.chord - 1
            before = range(last, max(0, last - MOST_SKIPPED - 1), -1)
            placed = next((index for index in before if chords[index].pitches & key), 0)
            after = hypothesis.staying(score, _debt(hypothesis, transitions, since), placed)
            after.owed ^= key
            self._keep(after)
        elif (
            since < SPREAD_CHORD_SECONDS
            and hypothesis.unheard & self._neighbours
            and hypothesis.unheard.bit_count() > hypothesis.excused
        ):
            after = hypothesis.staying(score + likelihood.WRONG_KEY + likelihood.within_chord(since))
            after.excused += 1
            self._keep(after)
        elif (score := score + self._unwritten(hypothesis, transitions, since)) > self._floor:
            self._keep(hypothesis.staying(score, _debt(hypothesis, transitions, since)))

    def _unwritten(self, hypothesis: Hypothesis, transitions: tuple[Transition, ...], since: float) -> float:
        chord, stroke, key = hypothesis.line.chords[hypothesis.chord], self._stroke, self._key
        if chord.ornaments & key:
            if stroke.silence < likelihood.QUICK_SECONDS:
                return likelihood.ORNAMENT
            due = transitions[0].gap * hypothesis.stretch if transitions and not hypothesis.untimed else inf
            if since < due + ORNAMENT_OVERRUN_SECONDS:
                return likelihood.ORNAMENT_START
        if not (hypothesis.line.is_both_hands or hypothesis.untimed) and self._is_accompanists(
            hypothesis, since
        ):
            is_apart = hypothesis.shift != nearest_shift(hypothesis.shift)
            along = likelihood.HANDS_APART if is_apart else likelihood.PLAYING_ALONG
            return max(along, likelihood.TRILL if stroke.is_trill else -inf)
        written = chord.pitches | (transitions[0].pitches if transitions else 0)
        is_near = written & (self._neighbours | key)
        if stroke.is_doubling and written & (key << 12 | key >> 12):
            return likelihood.DOUBLING
        if stroke.is_trill:
            return likelihood.TRILL if is_near else likelihood.FLOURISH
        if not hypothesis.placed and stroke.silence < likelihood.QUICK_SECONDS:
            is_joined = (stroke.is_step and is_near) or stroke.silence < likelihood.AT_ONCE_SECONDS
            return likelihood.FLOURISH if is_joined else likelihood.FLURRY
        rate = likelihood.NEIGHBOUR if is_near else likelihood.STRAY
        return rate + (likelihood.WITH_A_CHORD if stroke.silence < SPREAD_CHORD_SECONDS else 0.0)

    def _is_accompanists(self, hypothesis: Hypothesis, since: float) -> bool:
        """At the accompanist's own pitch: a left hand may stay in its place when the right has moved."""
        pitch = self._stroke.pitch - nearest_shift(hypothesis.shift)
        if not (positions := self._other_hand[pitch] if 0 <= pitch < 128 else None):
            return False
        now = hypothesis.line.chords[hypothesis.chord].position + since / hypothesis.stretch
        slack = (ALONG_SECONDS + ALONG_SHARE * since) / hypothesis.stretch
        index = bisect_left(positions, now - slack)
        return index < len(positions) and positions[index] < now + slack


def _debt(hypothesis: Hypothesis, transitions: tuple[Transition, ...], since: float) -> float:
    """What a hypothesis that stays must pay later, for notes that are overdue by now."""
    debt = hypothesis.dropped() * min(1.0, since / 0.3) if hypothesis.unheard else 0.0
    if transitions and not hypothesis.untimed:
        debt += likelihood.still_to_come(since, transitions[0].gap * hypothesis.stretch, hypothesis.spread)
    return debt
