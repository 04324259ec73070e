from xml.etree import ElementTree

import pytest

from accompanist.score import summary
from accompanist.score.engraving import engraving
from accompanist.score.load import bundled_pieces, open_duet, read_score
from accompanist.score.model import CueKind
from accompanist.stand.engraving.engraver import draw
from tests.support.scores import line, midi_file, musicxml, note, pitches, saved, track
from tools.score_agreement import music21_notes, our_notes, unmatched

PATTERNS = ("rests", "long-notes", "eighths", "syncopation")


def engraved_bars(document):
    return "".join(draw(document, {"breaks": "none"})).count('class="measure"')


@pytest.mark.parametrize("name", bundled_pieces())
def test_every_piece_is_a_clean_duet_that_can_be_engraved(name):
    score = read_score(name)
    assert score.ignored == ()
    assert open_duet(name).accompaniment
    assert engraved_bars(engraving(name)) == max(bar.written for bar in score.bars) + 1


@pytest.mark.parametrize("name", ["minuet-in-g", "amazing-grace", "greensleeves"])
def test_music21_reads_the_same_notes(tmp_path, name):
    path = saved(tmp_path, engraving(name), "piece.musicxml")
    ours, theirs = our_notes(path), music21_notes(path)
    assert len(ours) > 100
    assert unmatched(ours, theirs) == unmatched(theirs, ours) == []


def test_hanon_is_in_tenths_with_a_solo_note_on_every_beat():
    duet = open_duet("Hanon 5")
    upper = duet.accompaniment[0]
    assert pitches(upper)[:10] == [60, 69, 67, 69, 65, 67, 64, 65, 62, 71]
    assert {high - low for high, low in zip(pitches(upper), pitches(duet.solo), strict=True)} == {15, 16}
    assert [each.quarter for each in duet.solo.notes] == list(range(225))


def test_the_hanon_patterns_vary_only_the_solo():
    duets = [open_duet(f"hanon-5-{pattern}") for pattern in PATTERNS]
    assert {duet.accompaniment for duet in duets} == {open_duet("hanon-5").accompaniment}
    assert [[each.quarter for each in duet.solo.notes if each.quarter < 4] for duet in duets] == [
        [0, 2, 3], [0, 2, 3], [0, 1, 1.5, 2, 3, 3.5], [0, 0.5, 1.5, 2.5],
    ]  # fmt: skip


def test_the_pieces_have_the_forms_that_the_manual_promises():
    hymn = open_duet("amazing-grace")
    assert (hymn.solo.notes[0].quarter, [cue.kind for cue in hymn.cues]) == (11, [CueKind.FERMATA])
    assert read_score("greensleeves").bars[0].length == 0.5
    assert summary.order_of_play(read_score("jingle-bells").bars)[:3] == ["1-8", "1-5", "9-11"]


def test_an_engraving_has_the_scores_parts_and_every_written_bar(tmp_path):
    long_rest = "<attributes><measure-style><multiple-rest>2</multiple-rest></measure-style></attributes>"
    rest = note("rest", 4)
    document = engraving(
        saved(tmp_path, musicxml(long_rest + rest, rest, note("C4", 4), Tacet=[rest], Short=[note("C5", 4)]))
    )
    root = ElementTree.fromstring(document)
    assert [name.text for name in root.iter("part-name")] == ["Short", "Piano"]
    assert [len(part) for part in root.findall("part")] == [3, 3]
    assert engraved_bars(document) == 3


def test_a_midi_file_has_no_engraving(tmp_path):
    assert engraving(saved(tmp_path, midi_file(track(line(60))))) is None
