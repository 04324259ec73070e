import pytest

from accompanist import midi
from accompanist.engine.events import State, Status
from accompanist.live.terminal import Terminal, status_line
from accompanist.live.updates import Notice
from accompanist.score.model import Bar, Meter

BARS = (Bar(0, 4, Meter(), "16", 0), Bar(4, 4, Meter(), "17", 1))


@pytest.mark.parametrize(
    ("asynchrony_seconds", "ending"),
    [
        (0.012, "+12 ms (you are behind)"),
        (-0.1, "-100 ms (you are ahead)"),
        (-0.0001, "+0 ms"),
        (None, "playing"),
    ],
)
def test_the_status_line_has_bar_tempo_and_asynchrony(asynchrony_seconds, ending):
    line = status_line(Status(State.PLAYING, 5, 96.4, asynchrony_seconds), BARS)
    assert line.startswith("bar  17  tempo  96  playing") and line.rstrip().endswith(ending)


def test_a_name_cannot_steer_the_terminal(capsys):
    with Terminal() as terminal:
        terminal.show(Notice("Piano\x1b[2J was unplugged"))
    assert capsys.readouterr().err == "Piano [2J was unplugged\n"


@pytest.mark.parametrize("one_key", [False, True])
def test_a_key_taps_only_in_one_key_mode(one_key):
    terminal = Terminal(one_key=one_key)
    terminal.press(".")
    assert sum(map(midi.is_strike, terminal.orders())) == one_key
