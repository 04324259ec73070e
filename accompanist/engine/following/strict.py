"""For beginners: the soloist has not reached a chord until they have struck every note of it."""

from collections.abc import Iterable
from dataclasses import replace

from accompanist.engine.following.placement import Placement
from accompanist.engine.following.transitions import MOST_SKIPPED, Transition, Transitions
from accompanist.score.model import Bar

_MOST_CHORDS_APART = 4  # that may fit an earlier place, and not the awaited chord
_SURE_CHORDS = 4  # right in a row, after which only a wrong key can show a move
_GRACE_BARS = 4  # that a soloist may play beyond their furthest place before the follower finds them there
_Place = tuple[int, float]  # on the page: a written bar, and quarters into it


class StrictFollower:
    """It takes from the ordinary follower only the key, the other hand, and moves to music already played."""

    def __init__(self, transitions: Transitions, bars: tuple[Bar, ...]) -> None:
        self._transitions, self._bars = transitions, bars
        self.expect(1)

    def expect(self, chord: int) -> None:
        self._chord = self._free_chord = chord - 1
        self._struck = self._chords_apart = self._chords_right = 0
        self._furthest = -1, 0.0
        self._leapt = self._has_begun = self._free_has_moved = False

    def follow(self, placement: Placement) -> None:
        """Keep up while it is not in use, so that it can be switched on at any time."""
        self._chord = self._free_chord = placement.chord.solo
        self._struck = 0
        self._has_begun |= placement.is_new

    def hear(self, seconds: float, pitch: int, free: Placement, keys_down: Iterable[int]) -> Placement:
        chords, shift = self._transitions.chords, free.transposition
        key, note = _mask([pitch], shift), None
        if not (free.other_hand or any(way.pitches & key for way in self._ways())):
            self._chords_right = 0
        if self._should_join(free):
            self._chord, self._leapt = free.chord.solo - 1, True
            self._struck = _mask(keys_down, shift)  # it may have taken several keys of the chord to tell
        self._struck |= key
        for way in self._ways():
            if not way.pitches & key:
                continue
            chord = chords[way.chord]
            note = note or chord.notes[pitch - shift]
            if not way.pitches & ~self._struck:
                leapt, self._leapt, self._has_begun = self._leapt, False, True
                self._chord, self._struck, self._chords_apart = way.chord, 0, 0
                self._chords_right += 1
                self._furthest = max(self._furthest, self._place(way.chord))
                note, both_hands = chord.notes[pitch - shift], free.both_hands
                return Placement(
                    note, chord, seconds, True, leapt, way.turns, both_hands=both_hands, transposition=shift
                )
        is_other_hand = note is None and free.other_hand
        note = free.note if is_other_hand else note
        return replace(free, note=note, is_new=False, astray=False, other_hand=is_other_hand)

    def _ways(self) -> list[Transition]:
        """At a repeat sign, another way is open only if its chord is not just a part of the written one."""
        ways = [way for way in self._transitions.onward(self._chord) if not way.skipped]
        return ways[:1] + [way for way in ways[1:] if way.pitches & ~ways[0].pitches]

    def _should_join(self, free: Placement) -> bool:
        landing, onward = free.chord.solo, self._transitions.onward(self._chord)
        has_turned = free.turned or abs(landing - self._free_chord) > MOST_SKIPPED + 1
        owes_notes = any(way.chord == landing and way.skipped & ~self._struck for way in onward)
        self._free_chord = landing
        self._free_has_moved |= free.leapt or (has_turned and not owes_notes)
        awaited = onward[0].chord if onward else self._chord
        is_with_it = landing in (self._chord, awaited)
        if free.note is None or free.other_hand or (self._chords_right >= _SURE_CHORDS and not is_with_it):
            return False
        has_moved, self._free_has_moved = self._free_has_moved, False
        self._chords_apart += free.is_new
        if not self._has_begun and (has_moved or (free.is_new and free.transposition)):
            return True
        if is_with_it:
            return False
        if self._place(landing) < self._place(awaited):
            return has_moved or (self._chords_apart > _MOST_CHORDS_APART and not owes_notes)
        return has_moved and self._skips_nothing_new(awaited, landing)

    def _skips_nothing_new(self, awaited: int, landing: int) -> bool:
        """As in coming back from a drill, or leaving out a repeat."""
        chords, here, there = self._transitions.chords, self._place(awaited), self._place(landing)
        passes_a_repeat = chords[landing].bar - chords[awaited].bar != there[0] - here[0]
        return (here <= self._furthest or passes_a_repeat) and there[0] <= self._furthest[0] + _GRACE_BARS

    def _place(self, index: int) -> _Place:
        chord = self._transitions.chords[index]
        bar = self._bars[chord.bar]
        return bar.written, round(chord.quarter - bar.quarter, 6)


def _mask(keys: Iterable[int], shift: int) -> int:
    return sum(1 << key - shift for key in keys if key >= shift)
