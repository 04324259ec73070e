"""Spare keys, pedals and buttons that control the accompanist."""

import re
from dataclasses import dataclass

from accompanist import midi, text
from accompanist.engine.events import Action
from accompanist.errors import UserError

ACTIONS = (Action.START, Action.PAUSE, Action.BACK, Action.RESTART, Action.PANIC, Action.STOP)
_PEDALS = {"sustain": 64, "right": 64, "sostenuto": 66, "middle": 66, "soft": 67, "left": 67}
_KINDS = {
    "cc": midi.CONTROL_CHANGE,
    "control": midi.CONTROL_CHANGE,
    "controller": midi.CONTROL_CHANGE,
    "note": midi.NOTE_ON,
    "key": midi.NOTE_ON,
    "program": midi.PROGRAM_CHANGE,
}
_STEPS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}


@dataclass(frozen=True, slots=True)
class Trigger:
    action: Action
    kind: int  # midi.NOTE_ON, CONTROL_CHANGE or PROGRAM_CHANGE
    number: int
    channel: int | None = None  # from 0; None for any


def read_trigger(action: Action, value: object, where: str) -> Trigger:
    """`soft pedal`, `cc 67`, `note A0`, `note 21` or `program 5`, perhaps followed by `channel 2`."""
    spelled = " ".join(text.words(value, where).lower().split())
    channel = None
    if found := re.fullmatch(r"(.*?),? (?:on )?channel (\S+)", spelled):
        spelled, channel = found[1], text.integer(found[2], f"{where}: channel", 1, 16) - 1
    if (pedal := spelled.replace("pedal", "").strip()) in _PEDALS:
        return Trigger(action, midi.CONTROL_CHANGE, _PEDALS[pedal], channel)
    if found := re.fullmatch(r"(?:(?:note|key) )?([a-g])([#b]?)(-?[0-9])", spelled):
        pitch = 12 * (int(found[3]) + 1) + _STEPS[found[1]] + {"#": 1, "b": -1, "": 0}[found[2]]
        return Trigger(action, midi.NOTE_ON, text.integer(pitch, where, 0, 127), channel)
    if (found := re.fullmatch(r"([a-z]+) ?([0-9]+)", spelled)) and found[1] in _KINDS:
        return Trigger(action, _KINDS[found[1]], text.integer(found[2], where, 0, 127), channel)
    raise UserError(f"{where}: '{value}' names no control; write such as 'soft pedal', 'cc 67' or 'note A0'")
