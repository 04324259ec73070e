"""From the API's commands, which count in bars, to the engine's, which count in quarters."""

from collections.abc import Mapping

from accompanist import text
from accompanist.engine.events import Action
from accompanist.errors import UserError
from accompanist.live.updates import Command
from accompanist.score.model import Bar
from accompanist.score.places import find_spans

_ACTIONS = (
    *(Action.START, Action.PAUSE, Action.BACK, Action.RESTART),
    *(Action.GO_TO, Action.LOOP, Action.PANIC, Action.STOP),
)


def read_command(body: Mapping[str, object], bars: tuple[Bar, ...]) -> Command:
    def bar(key: str) -> Bar:
        return bars[text.integer(body.get(key), key, 0, len(bars) - 1)]

    action = text.choice(body.get("action"), "action", _ACTIONS)
    if action is Action.GO_TO and "place" in body:
        return Command(action, (find_spans(bars, text.words(body["place"], "place"))[0][0],))
    if action is Action.GO_TO:
        return Command(action, (bar("bar").quarter,))
    if action is Action.LOOP and ("first" in body or "last" in body):
        first, last = bar("first"), bar("last")
        if last.quarter < first.quarter:
            raise UserError("the loop runs backward; put the earlier bar first")
        return Command(action, (first.quarter, last.end))
    return Command(action)
