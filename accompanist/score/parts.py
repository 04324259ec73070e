"""Divide a score between the soloist and the accompanist."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from accompanist import midi
from accompanist.errors import UserError
from accompanist.score import hands
from accompanist.score.model import Control, Duet, Note, Part, Score, in_order
from accompanist.score.names import folded

_Staves = set[tuple[int, int]]  # index of the part, staff

_NUMBER = re.compile(r"(?:part |part|track |track)?([0-9]{1,6})")
_CHANNEL = re.compile(r"(?:channel|chan|ch)[ =]?([0-9]{1,6})")
_STAFF = re.compile(r"(?:(.+) )?(?:staff|stave)[ =]?([0-9]{1,6})")
_HAND = re.compile(r"(?:(.+?) )??(?:hand[ =])?(?:(right|r ?h|upper)|left|l ?h|lower)(?: ?hand| staff)?")


def divide(score: Score, choices: Sequence[str] = ()) -> Duet:
    """The soloist takes everything that the choices name; the accompaniment may be left empty."""
    parts = list(score.parts)
    chosen = (
        _default(parts, score.is_notated)
        if not choices
        else set().union(*(_chosen(parts, each) for each in choices))
    )
    solo, others = [], []
    for index, part in enumerate(parts):
        if notes := [note for note in part.notes if (index, note.staff) in chosen]:
            solo.append(_share(part, notes))
        if notes := [note for note in part.notes if (index, note.staff) not in chosen]:
            others.append(_share(part, notes))
    accompaniment = _with_shared_controls(others or ([score.chords] if score.chords else []), solo)
    return Duet(score.title, merged(solo), accompaniment, score.bars, score.tempos, score.cues)


def merged(parts: Sequence[Part]) -> Part:
    controls = sorted((each for part in parts for each in part.controls), key=lambda each: each.quarter)
    name = " + ".join(dict.fromkeys(part.name for part in parts))
    return Part(name, in_order(note for part in parts for note in part.notes), tuple(controls))


def staves(part: Part) -> list[int]:
    return sorted({note.staff for note in part.notes})


def channels(part: Part) -> list[int]:
    """Counted from 1, as instruments show them."""
    return sorted({note.channel + 1 for note in part.notes})


def _default(parts: list[Part], is_notated: bool) -> _Staves:
    if len(parts) == 1 and (
        len(staves(parts[0])) > 1 or (not is_notated and hands.needs_two_hands(parts[0]))
    ):
        return _hand(parts, [0], is_right=True)
    names = [folded(part.name) for part in parts]
    named = [index for index, name in enumerate(names) if name == "solo"]
    in_name = [index for index, name in enumerate(names) if "solo" in name.split()]
    pitched = [index for index, part in enumerate(parts) if channels(part) != [midi.DRUM_CHANNEL + 1]]
    return _whole(parts, named or in_name[:1] or pitched[:1] or [0])


def _chosen(parts: list[Part], choice: str) -> _Staves:
    """Commas separate choices, except in a name as `inspect` shows it, such as "Piano, left hand"."""
    hand_names = [f"{p.name}, {side} hand" for p in parts if len(staves(p)) > 1 for side in ("right", "left")]
    if "," in choice and folded(choice) not in map(folded, [*hand_names, *(part.name for part in parts)]):
        return set().union(*(_chosen(parts, each) for each in choice.split(",")))
    if found := _matching(parts, folded(choice)):
        return found
    raise UserError(f"there is no part '{choice.strip()}'; choose from {_menu(parts)}")


def _matching(parts: list[Part], words: str) -> _Staves:
    if words in (folded(part.name) for part in parts) or _NUMBER.fullmatch(words):
        return _whole(parts, _named(parts, words))
    if match := _CHANNEL.fullmatch(words):
        return _whole(parts, [index for index, part in enumerate(parts) if int(match[1]) in channels(part)])
    if match := _STAFF.fullmatch(words):
        among = _named(parts, match[1]) if match[1] else range(len(parts))
        return set(sorted(_whole(parts, among))[int(match[2]) - 1 : int(match[2])])
    if match := _HAND.fullmatch(words):
        among = _named(parts, match[1]) if match[1] else range(len(parts))
        return _hand(parts, among, is_right=bool(match[2])) if among else set()
    return _whole(parts, _named(parts, words))


def _named(parts: list[Part], words: str) -> list[int]:
    """Parts by their whole name, their number, or a piece of the name that only one name has."""
    names = [folded(part.name) for part in parts]
    if words in names:
        return [index for index, name in enumerate(names) if name == words]
    if match := _NUMBER.fullmatch(words):
        return [int(match[1]) - 1] if 1 <= int(match[1]) <= len(parts) else []
    found = [index for index, name in enumerate(names) if words and words in name]
    if len({names[index] for index in found}) > 1:
        raise UserError(f"'{words}' fits several parts; choose from {_menu(parts)}")
    return found


def _whole(parts: list[Part], indexes: Sequence[int]) -> _Staves:
    return {(index, staff) for index in indexes for staff in staves(parts[index])}


def _hand(parts: list[Part], among: Sequence[int], is_right: bool) -> _Staves:
    """A part named for the hand, else a staff, else one of two tracks. Failing those, a part is split."""
    for index in among if len(among) > 1 else ():
        if (match := _HAND.fullmatch(folded(parts[index].name))) and bool(match[2]) == is_right:
            return _whole(parts, [index])
    keyboards = [index for index in among if len(staves(parts[index])) > 1]
    pianos = [index for index in among if "piano" in folded(parts[index].name)]
    candidates = pianos if len(pianos) > 1 or len(among) > 2 else list(among)
    if not keyboards and len(candidates) > 1:
        low, high = sorted(candidates[:2], key=lambda index: fmean(n.pitch for n in parts[index].notes))
        return _whole(parts, [high if is_right else low])
    index = (keyboards or candidates or among)[0]
    if not keyboards:
        parts[index] = hands.with_hands(parts[index])
    return {(index, staves(parts[index])[0] if is_right else staves(parts[index])[:2][-1])}


def _share(part: Part, notes: list[Note]) -> Part:
    if len(notes) == len(part.notes):
        return part
    share = replace(part, notes=tuple(notes))
    if len(staves(part)) == 2:
        label = "right hand" if staves(share) == staves(part)[:1] else "left hand"
    else:
        label = "staff " + " and ".join(map(str, staves(share)))
    return replace(share, name=f"{part.name}, {label}")


def _with_shared_controls(accompaniment: list[Part], solo: list[Part]) -> tuple[Part, ...]:
    """A solo track often carries SysEx, or the program and pedal of a channel that both players use."""
    own = {control for part in accompaniment for control in part.controls}
    first_on_channel = {
        c - 1: i for i, part in reversed(list(enumerate(accompaniment))) for c in channels(part)
    }
    inherited: dict[int | None, list[Control]] = {}
    for control in (control for part in solo for control in part.controls if control not in own):
        heir = 0 if control.message[0] >= 0xF0 else first_on_channel.get(midi.channel(control.message))
        inherited.setdefault(heir, []).append(control)
    return tuple(
        replace(
            part, controls=tuple(sorted([*inherited.get(index, ()), *part.controls], key=lambda c: c.quarter))
        )
        for index, part in enumerate(accompaniment)
    )


def _menu(parts: list[Part]) -> str:
    listed = ", ".join(f"{number} '{part.name}'" for number, part in enumerate(parts, 1))
    staff_count = len(_whole(parts, range(len(parts))))
    used = ", ".join(map(str, sorted({channel for part in parts for channel in channels(part)})))
    return f"{listed}; or 'right', 'left', 'staff N' (1 to {staff_count}) or 'channel N' ({used})"
