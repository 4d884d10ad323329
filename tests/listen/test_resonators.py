import numpy as np
import pytest

from bridge.listen import Resonators
from tests.support.tones import RATE, noise, sine


def test_the_default_bank_has_1024_bands_evenly_spaced_in_pitch():
    bank = Resonators()
    assert bank.hear(np.zeros(RATE)).shape == (100, 1024)
    assert (bank.hz[0], bank.hz[-1]) == pytest.approx((27.5, 7600))
    assert np.ptp(np.diff(np.log(bank.hz))) < 1e-12


@pytest.mark.parametrize("bands, band", [(1024, 80), (1024, 500), (1024, 1000), (3500, 1700)])
def test_a_sine_gives_its_amplitude_squared_in_its_own_band(bands, band):
    bank = Resonators(bands=bands)
    energies = bank.hear(sine(bank.hz[band], 1, amplitude=0.5))[-1]
    assert energies.argmax() == band
    assert energies[band] == pytest.approx(0.25, rel=0.01)


def test_a_tone_between_two_of_few_bands_is_not_lost():
    bank = Resonators(bands=100)
    assert bank.hear(sine(np.sqrt(bank.hz[90] * bank.hz[91]), 1, amplitude=1))[-1].max() > 0.4


def test_a_tone_40_db_down_stands_clear_a_minor_third_from_a_loud_one():
    bank = Resonators()
    band = np.abs(bank.hz - 523.25).argmin()
    energies = bank.hear(sine(440, 1, 0.5) + sine(bank.hz[band], 1, 0.005))[50:].mean(axis=0)
    assert energies[band] == pytest.approx(0.005**2, rel=0.1)


def test_the_energies_are_those_of_a_sample_by_sample_ring():
    bank, sound = Resonators(), noise(RATE // 2)
    energies, age = bank.hear(sound)[-1], np.arange(len(sound))[::-1] / RATE
    for band in (0, 400, 1023):
        decay = 2 / bank.delay_s[band]
        ring = decay / RATE * (decay * age) ** 2 * np.exp(age * (2j * np.pi * bank.hz[band] - decay))
        assert energies[band] == pytest.approx(abs(ring @ sound) ** 2, rel=1e-3)


def test_the_size_of_the_blocks_makes_no_difference():
    sound, bank = noise(2 * RATE), Resonators(bands=200)
    cuts = [0, 1, *sorted(np.random.default_rng(0).integers(1, len(sound), 40))]
    pieces = np.concatenate([bank.hear(block) for block in np.split(sound, cuts)])
    np.testing.assert_allclose(pieces, Resonators(bands=200).hear(sound), rtol=1e-3, atol=1e-8)


def test_damaged_samples_do_not_ring_for_ever():
    bank = Resonators(bands=200)
    bank.hear([np.nan, np.inf, 1e30, 1] * 100)
    assert bank.hear(np.zeros(3 * RATE))[-1].max() < 1e-20


@pytest.mark.parametrize("settings", [{"bands": 1}, {"high_hz": 9000}, {"low_hz": 0}, {"step_s": 0}])
def test_an_impossible_bank_is_refused(settings):
    with pytest.raises(ValueError, match="two bands or more"):
        Resonators(**settings)


def test_a_stereo_block_is_refused():
    with pytest.raises(ValueError, match="mono"):
        Resonators().hear(np.zeros((160, 2)))
