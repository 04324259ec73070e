import itertools

import numpy as np
import pytest

from accompanist.audio import alignment
from accompanist.audio.alignment import Freedom, Gap
from accompanist.audio.detector import PITCHES, detect
from accompanist.audio.filterbank import FRAME_SECONDS, FilterBank
from accompanist.audio.notation import read_melody
from accompanist.audio.search import search
from accompanist.audio.transcription import best_paths
from tests.support.audio import LENGTHS, TYPED, chords, played, tune

STARTS = (0.5, 3.0, 9.5)


@pytest.fixture(scope="module")
def rehearsal():
    """At double the tempo, at half, and with rubato; in some noise."""
    rubato = np.array(LENGTHS) * (1.2, 1.1, 0.9, 0.85, 0.9, 1.0, 1.3, 1)
    notes = [*tune(0.5, 0.25), *tune(3.0, 1.0), *tune(9.5, 0.5, lengths=rubato), *chords(0.2, 13)]
    samples = played(notes, 13.5)
    samples += np.random.default_rng(0).normal(0, 0.003, len(samples))
    return detect(FilterBank(44100).analyse([samples]), PITCHES)


def starts(finding):
    return sorted(match.seconds for match in finding.matches)


def test_every_playing_is_found_once_with_its_tempo_and_end(rehearsal):
    fast, slow, free = sorted(
        search(read_melody(TYPED).at_tempo(120), rehearsal).matches, key=lambda m: m.seconds
    )
    assert [fast.seconds, slow.seconds, free.seconds] == pytest.approx(STARTS, abs=0.05)
    assert [fast.quarters_a_minute, slow.quarters_a_minute] == pytest.approx([240, 60], rel=0.03)
    assert slow.end_seconds == pytest.approx(9.0, abs=0.1)


@pytest.mark.parametrize("text", ["E4 G4 C5 B4 A4 A4 D5 E5", "e g c b a a d e"])
def test_names_alone_are_enough(rehearsal, text):
    assert starts(search(read_melody(text), rehearsal)) == pytest.approx(STARTS, abs=0.05)


@pytest.mark.parametrize("semitones", [-12, -1, 2, 7, 12])
def test_the_melody_at_another_pitch_is_absent(rehearsal, semitones):
    assert not search(read_melody(TYPED).transposed(semitones), rehearsal).matches


def test_the_same_notes_backwards_are_absent(rehearsal):
    assert not search(read_melody("E5:1 D5:.5 A4 A4:1 B4:.5 C5 G4:1 E4"), rehearsal).matches


def test_a_wrong_note_lowers_the_score_and_keeps_the_place(rehearsal):
    right, wrong = (search(read_melody(text), rehearsal, 0.2) for text in (TYPED, TYPED.replace("B4", "Bb4")))
    assert starts(wrong) == pytest.approx(STARTS, abs=0.05)
    assert wrong.matches[0].score < right.matches[-1].score


def test_a_chord_is_found_each_time(rehearsal):
    assert starts(search(read_melody("G2+B3"), rehearsal)) == pytest.approx(np.arange(1.6, 13, 2.1), abs=0.06)


def test_noise_matches_nothing():
    noise = np.random.default_rng(0).normal(0, 0.1, 8000 * 8).astype(np.float32)
    melody = read_melody("C4 E4 G4")
    assert not search(melody, detect(FilterBank(8000).analyse([noise]), melody.pitches)).matches


def test_scan_and_trace_agree_on_a_planted_path():
    planted = [30, 50, 61, 104]
    table = np.full((4, 200), -6, np.float32)
    table[range(4), planted] = 0
    gaps = [Gap(frames * FRAME_SECONDS) for frames in (20, 10, 40)]
    assert alignment.scan(lambda note, frames: table[note, frames], gaps, Freedom()).argmax() == 30
    assert (
        alignment.trace(lambda note, frames: table[note, frames], gaps, Freedom(), range(30, 31)) == planted
    )
    assert alignment.trace(lambda note, frames: table[note, frames], gaps, Freedom(), range(195, 196)) == []


def test_the_best_paths_are_those_of_an_exhaustive_search():
    random = np.random.default_rng(0)
    scores, leaps = random.normal(size=(4, 5)), list(random.normal(size=(3, 5, 5)))

    def total(path):
        return scores[range(4), path].sum() + sum(leaps[n][path[n], path[n + 1]] for n in range(3))

    expected = sorted(map(list, itertools.product(range(5), repeat=4)), key=total, reverse=True)[:7]
    assert [path for _, path in best_paths(scores, leaps, 7)] == expected
