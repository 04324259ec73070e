from dataclasses import replace

import numpy as np
import pytest

from accompanist.recurrent import bundled_network, outputs
from accompanist.rhythm.bars import covering, even
from accompanist.rhythm.quantizers.fitted import default_fitted
from accompanist.rhythm.quantizers.tracker import track
from accompanist.score.model import Meter
from tools.rhythm import bars, hands, meter, search
from tools.rhythm.anthology import Anthology
from tools.rhythm.cases import PITCH, SECONDS, has_right_bars, written_case
from tools.rhythm.composer import made_up_song
from tools.rhythm.material import Material, simple_music
from tools.rhythm.rewriting import in_another_meter, thinned


def test_the_examples_suit_the_shipped_networks(monkeypatch):
    songs = [made_up_song(np.random.default_rng(seed)) for seed in range(3)]
    material = Material(simple_music(songs), songs, Anthology([], [], []), seed=0)
    for module, name in ((bars, "bars"), (hands, "hands"), (meter, "meter")):
        monkeypatch.setattr(module, "NOTES", {"made_up": 200})
        examples, network = module.stream(material), bundled_network(name)
        assert examples.inputs.shape[1] == len(network["first"])
        assert sum(size for size, _ in module.HEADS) == len(network["last_bias"])
        assert (examples.labels < [size for size, _ in module.HEADS]).all()


def test_searches_side_by_side_give_what_each_gives_alone():
    fitted, songs = default_fitted(), [made_up_song(np.random.default_rng(seed)) for seed in range(2)]
    cases = [simple_music([song])[0].subset(slice(24)) for song in songs]
    searches = [search.guided_problem(case, fitted)[0] for case in cases]
    searches[1] = replace(searches[1], weights=replace(fitted.guided, tail=0.5))
    assert track(searches)[0].tolist() == [track([each])[0][0].tolist() for each in searches]


def test_the_sign_that_tells_right_from_wrong_gets_the_weight():
    rng = np.random.default_rng(0)
    marks = np.array([1.0, 0.3, 0.3])
    marked = [
        ([{"telling": mark + rng.normal(0, 0.2), "noise": rng.normal()} for mark in marks], marks)
        for _ in range(200)
    ]
    weights = search.sign_weights(marked)
    assert weights["telling"] > 2 > 0.3 > abs(weights["noise"])


def test_bars_are_right_at_half_the_values_but_not_at_half_the_length():
    def laid(count, line=0):
        return covering(even(Meter(count, 4), line), 0, 16)

    case = written_case("", "", [(k, 1, 60, 0) for k in range(16)], laid(4), 0.5)
    assert has_right_bars(case, case.quarters, laid(4))
    assert has_right_bars(case, case.quarters / 2, laid(2))
    assert not has_right_bars(case, case.quarters, laid(2))
    assert not has_right_bars(case, case.quarters, laid(4, line=1))


def test_a_short_sequence_is_read_alike_beside_a_long_one():
    network = bundled_network("bars")
    rows = np.random.default_rng(0).normal(size=(150, len(network["first"]))).astype(np.float32)
    assert outputs(network, [rows[:40], rows])[0] == pytest.approx(outputs(network, [rows[:40]])[0], abs=1e-3)


def scale_in_fours():
    bars = covering(even(Meter(4, 4), 0), 0, 32)
    rows = [(k, 1, 60 + k % 4, 0) for k in range(32)] + [(k / 2, 0.5, 40, 1) for k in range(64)]
    return written_case("", "", rows, bars, 0.5)


@pytest.mark.parametrize("seed", range(3))
def test_a_piece_in_another_meter_keeps_its_first_beats_and_its_tempo(seed):
    case = in_another_meter(scale_in_fours(), np.random.default_rng(seed))
    assert (case.meter, len(case)) == (Meter(3, 4), 72)
    assert case.quarters[case.played[:, PITCH] == 60].tolist() == list(range(0, 24, 3))
    assert case.played[:, SECONDS] == pytest.approx(case.quarters / 2)


def test_thinning_keeps_the_beats():
    found = [thinned(scale_in_fours(), np.random.default_rng(seed)) for seed in range(12)]
    assert {len(case) for case in found} == {64, 96}
    assert all(np.count_nonzero(case.quarters % 1 == 0) == 64 for case in found)
