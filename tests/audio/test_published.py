import numpy as np
import pytest

from accompanist.audio.filterbank import BANDS, FRAME_SECONDS, band_of
from accompanist.audio.melody import Melody, Step
from accompanist.audio.published import alpha, bands, beta


def test_alpha_and_its_special_cases():
    assert alpha(np.array([0, 3, 2, 0.0]), np.array([0, 0, 2, 5.0])).tolist() == [0, 1, 0.5, 0]


def test_the_bands_are_those_of_the_papers_table():
    signal, noise = bands((60,))
    fractions = "1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 5/6 6/5 5/4 4/3 3/2 5/3 5/2"
    assert signal == [band_of(60, k) for k in range(1, 7)]
    assert noise == [band_of(60, int(each[0]) / int(each[2])) for each in fractions.split()]


def test_a_chords_own_notes_are_not_its_noise():
    assert band_of(67) in bands((60,))[1]
    assert band_of(67) not in bands((60, 67))[1]


def test_beta_is_the_product_of_the_alphas_laid_end_to_end():
    power = np.zeros((BANDS, 40), np.float32)
    power[band_of(60), 10:15] = power[band_of(48), 10:15] = 1
    power[band_of(61), 15:20], power[band_of(49), 15:20] = 3**0.5, 1
    length = 5 * FRAME_SECONDS
    curve = beta(
        Melody((Step(0, length, (60,)), Step(length, length, (61,)))), [power[:, :12], power[:, 12:]]
    )
    assert curve[10] == pytest.approx(1 / 2 * 2 / 3)
    assert not curve[20:].any()
