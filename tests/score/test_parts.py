import pytest

from accompanist.errors import UserError
from accompanist.score.edit import transposed
from accompanist.score.load import open_duet, read_score
from accompanist.score.performance import PlayedNote, messages_of
from accompanist.score.places import find_place, find_spans
from accompanist.score.recording import write_recording
from tests.support.scores import abc, backup, line, midi_file, musicxml, named, note, pitches, saved, track

PIANO = note("E4", 4) + backup(4) + note("C3", 4, staff=2, voice=5)
TRIO = musicxml(PIANO, Flûte=[note("C6", 4)], Cello=[note("G2", 4)])


@pytest.mark.parametrize(
    ("choices", "solo"),
    [
        ([], [84]),
        (["CELLO"], [43]),
        (["flute"], [84]),
        (["pia"], [48, 64]),
        (["2"], [43]),
        (["staff 4"], [48]),
        (["piano:staff1"], [64]),
        (["channel 2"], [43]),
        (["ch3"], [48, 64]),
        (["left"], [48]),
        (["RH"], [64]),
        (["Piano, left hand"], [48]),
        (["3:right"], [64]),
        (["flute", "right-hand"], [64, 84]),
        (["1,2"], [43, 84]),
    ],
)
def test_choosing_the_solo(tmp_path, choices, solo):
    duet = open_duet(saved(tmp_path, TRIO), choices)
    assert pitches(duet.solo) == solo
    assert sorted(solo + [pitch for part in duet.accompaniment for pitch in pitches(part)]) == [
        43,
        48,
        64,
        84,
    ]


@pytest.mark.parametrize("choice", ["oboe", "0", "4", "staff 0", "staff 5", "channel 9", "", "oboe left"])
def test_a_wrong_choice_lists_what_there_is(tmp_path, choice):
    with pytest.raises(UserError, match="1 'Flûte', 2 'Cello', 3 'Piano'"):
        open_duet(saved(tmp_path, TRIO), [choice])


@pytest.mark.parametrize(
    ("content", "solo"),
    [
        (musicxml(PIANO), [64]),
        (musicxml(PIANO).replace(">Piano<", ">Piano, left<"), [64]),
        (musicxml(Bass=[note("C3", 4)], SOLO=[note("C5", 4)]), [72]),
        (midi_file(track(line(36, channel=9)), track(line(60))), [60]),
    ],
)
def test_the_default_solo(tmp_path, content, solo):
    assert pitches(open_duet(saved(tmp_path, content)).solo) == solo


def test_hands_on_two_tracks(tmp_path):
    path = saved(tmp_path, midi_file(track(named("Piano"), line(48)), track(named("Piano"), line(72))))
    assert pitches(open_duet(path, ["right"]).solo) == [72]


def test_hands_on_one_track_are_told_apart(tmp_path):
    minuet = open_duet("minuet-in-g")
    notes = [note for note in read_score("minuet-in-g").parts[0].notes if not note.ornament]
    path = tmp_path / "one-track.mid"
    write_recording(
        path,
        {
            "Piano": messages_of(
                PlayedNote(n.quarter / 2, n.pitch, 64, (n.quarter + n.length) / 2) for n in notes
            )
        },
    )
    right = {(note.quarter, note.pitch) for note in minuet.solo.notes if not note.ornament}
    found = {(note.quarter, note.pitch) for note in open_duet(path).solo.notes}
    assert len(found ^ right) < 0.04 * len(notes)


def test_a_lone_staff_is_all_solo_and_leaves_nothing_to_accompany(tmp_path):
    with pytest.raises(UserError, match="nothing for the accompanist"):
        open_duet(saved(tmp_path, abc("[C,e]4")))


def test_two_files(tmp_path):
    backing = saved(tmp_path, midi_file(track("00 ff5103 0f4240", line(*range(40, 46)))), "band.mid")
    duet = open_duet(saved(tmp_path, abc("c4 |")), accompaniment=backing)
    assert (pitches(duet.solo), pitches(duet.accompaniment[0])) == ([72], [*range(40, 46)])
    assert ([bar.number for bar in duet.bars], duet.tempos[0].quarters_a_minute) == (["1", "2"], 60)


def test_two_files_must_repeat_alike(tmp_path):
    with pytest.raises(UserError, match="differ at bar 1"):
        open_duet(saved(tmp_path, abc("c4 :| d4")), accompaniment=saved(tmp_path, abc("C4 | D4"), "other"))


def test_transposing_spares_the_drums_and_stays_in_range(tmp_path):
    duet = transposed(
        open_duet(saved(tmp_path, midi_file(track(line(60, 126)), track(line(36, channel=9))))), 3
    )
    assert (pitches(duet.solo), pitches(duet.accompaniment[0])) == ([63, 117], [36])


def test_places(tmp_path):
    bars = read_score(saved(tmp_path, abc("|: G | [P:3] c4 | d3 :| e | [P:Coda] c4 |]"))).bars
    assert [find_place(bars, place).quarter for place in ("1", "bar 3", "mark 3", "coda")] == [1, 17, 1, 17]
    assert find_spans(bars, "1:2,5") == [(2.5, 3.5), (10.5, 11.5)]
    assert find_spans(bars, "0 beat 4") == [(0, 1), (8, 9)]
    assert find_spans(bars, "2:4") == [(16, 17)]
    with pytest.raises(UserError, match="a bar from 0 to 3, or a mark: 3, Coda"):
        find_place(bars, "9")
    with pytest.raises(UserError, match="no beat 5"):
        find_spans(bars, "1:5")
