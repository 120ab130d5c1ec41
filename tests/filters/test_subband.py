import numpy as np
import pytest

import eegbands
from eegbands.filters.subband import FREQUENCIES_PER_GROUP, Subband, energy, grouped_energy

SFREQ, SIZE, BINS = 250, 7500, 120  # 30 s in quarter seconds of 62.5 samples
TIMES = np.arange(SIZE) / SFREQ
NOISE = np.random.default_rng(0).standard_normal((2, SIZE))


def spectrum_of(signal, precision=np.complex64):
    return np.fft.rfft(np.atleast_2d(signal), norm="forward").astype(precision)


def around_the_circle(signal, taps):
    """Convolution by its definition, with the signal's end joined to its start as an FFT has it."""
    return np.array([np.convolve(np.pad(row, len(taps) // 2, mode="wrap"), taps, "valid") for row in signal])


def band(low, high, headroom=7, **options):
    taps = eegbands.bandpass(low, high, SFREQ, **options).taps
    return taps, Subband(taps, SIZE, BINS, headroom)


def test_a_slow_band_is_the_signal_itself_at_the_middle_of_each_run_of_samples():
    coarse = band(1, 5)[1].signal(spectrum_of(7 * np.sin(2 * np.pi * 3 * TIMES + 0.4))).ravel()
    run = SIZE / len(coarse)
    middles = (np.arange(len(coarse)) * run + (run - 1) / 2) / SFREQ
    assert run > 4
    np.testing.assert_allclose(coarse, 7 * np.sin(2 * np.pi * 3 * middles + 0.4), atol=0.005)


def test_a_fast_band_is_the_envelope_of_its_rms():
    amplitude = 10 + 5 * np.cos(2 * np.pi * 0.2 * TIMES)
    coarse = band(30, 45)[1].signal(spectrum_of(amplitude * np.sin(2 * np.pi * 37 * TIMES))).ravel()
    run = SIZE / len(coarse)
    middles = (np.arange(len(coarse)) * run + (run - 1) / 2) / SFREQ
    np.testing.assert_allclose(np.abs(coarse), (10 + 5 * np.cos(2 * np.pi * 0.2 * middles)) / np.sqrt(2), rtol=1e-3)


@pytest.mark.parametrize("headroom", [0, 2, 7])
@pytest.mark.parametrize("edges", [(1, 4), (8, 13), (30, 45), (100, 124)])
def test_the_coarse_signal_has_the_power_of_the_convolution(edges, headroom):
    taps, subband = band(*edges, headroom)
    power = np.mean(np.abs(subband.signal(spectrum_of(NOISE))) ** 2, axis=(1, 2))
    np.testing.assert_allclose(power, np.mean(around_the_circle(NOISE, taps) ** 2, axis=1), rtol=1e-5)


def test_the_full_rate_signal_is_the_convolution():
    taps, subband = band(8, 13)
    filtered = subband.full_rate(spectrum_of(NOISE, np.complex128))
    np.testing.assert_allclose(filtered, around_the_circle(NOISE, taps), atol=1e-12)


def test_rounding_in_single_precision_stays_under_its_bound():
    taps, subband = band(8, 13)
    signal = NOISE + 1e4 * np.sin(2 * np.pi * 50 * TIMES)
    spectrum = np.fft.rfft(signal.astype(np.float32), norm="forward")
    error = np.mean((subband.full_rate(spectrum) - around_the_circle(signal, taps)) ** 2, axis=1)
    assert (error > 0).all()
    assert (error < subband.rounding_power(grouped_energy(spectrum))).all()


def test_what_leaks_through_far_from_the_band_is_missed_but_bounded():
    taps, subband = band(8, 13, window="hamming")
    signal = NOISE + 3e4 * np.sin(2 * np.pi * 60.1 * TIMES)
    spectrum = spectrum_of(signal)
    coarse = np.mean(np.abs(subband.signal(spectrum)) ** 2, axis=(1, 2))
    lost = np.mean(around_the_circle(signal, taps) ** 2, axis=1) - coarse
    assert (lost > 0.01 * coarse).all()
    assert (lost <= subband.missed_power(grouped_energy(spectrum))).all()


def test_energy_sums_squared_magnitudes():
    assert energy(np.array([[3 + 4j, 1j], [2, 0]])).tolist() == [26, 4]


@pytest.mark.parametrize("spare", [0, 5])
def test_grouped_energy_counts_every_frequency_once(spare):
    spectrum = np.full((1, 2 * FREQUENCIES_PER_GROUP + spare), 1j)
    assert grouped_energy(spectrum).tolist() == [[FREQUENCIES_PER_GROUP, FREQUENCIES_PER_GROUP, spare]]
