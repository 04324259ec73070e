from accompanist.engine.events import Moved, Placed, State, Status
from accompanist.live.updates import Progress
from accompanist.score.model import Bar, Duet, Meter, Note, Part
from accompanist.stand.cursor import Cursor

SOLO = Part("Solo", tuple(Note(quarter, 60, 1) for quarter in (0, 1, 6, 7)))
DUET = Duet("", SOLO, (), (Bar(0, 16, Meter(16, 4), "1", 0),))


def path(*steps):
    """Each step is the accompanist's position, then any events."""
    cursor, places = Cursor(DUET, 0.0), []
    for quarter, *events in steps:
        cursor.follow(Progress(tuple(events), Status(State.PLAYING, quarter, 120.0, None)))
        places.append(cursor.quarter)
    return places


def note(quarter):
    return Placed(0.0, 60, 80, quarter)


def test_it_crosses_a_rest_with_the_accompanist_but_waits_for_the_soloists_note():
    assert path((1, note(1)), (3,), (5,), (6,), (6.5,), (6.5, note(6))) == [1, 3, 5, 5, 5, 6.5]


def test_it_goes_with_a_soloist_who_is_ahead_and_ignores_a_stray_note():
    assert path((0, note(1)), (0.5, note(None))) == [1, 1]


def test_it_goes_with_an_accompanist_who_plays_on_alone():
    assert path((0, note(0)), (2,), (4,)) == [0, 0, 4]


def test_it_follows_a_jump():
    assert path((7, note(7)), (0, Moved(0.0, 8, 0)), (0.5,)) == [7, 0, 0]
