import numpy as np
import pytest
from scipy import signal

import eegbands
from eegbands import SettingsError
from tests.signals import tone

SCIPY_NAMES = {"rectangular": "boxcar"}


def gain(kernel, freqs):
    return np.abs(signal.freqz(kernel.taps, worN=np.asarray(freqs, float), fs=kernel.sfreq)[1])


@pytest.mark.parametrize("window", ["blackman", "hamming", "hann", "bartlett", "rectangular"])
def test_lowpass_equals_scipy_firwin(window):
    kernel = eegbands.lowpass(14, 100, transition=4, window=window)
    assert len(kernel) == 101
    expected = signal.firwin(101, 14, fs=100, window=SCIPY_NAMES.get(window, window))
    np.testing.assert_allclose(kernel.taps, expected, rtol=0, atol=1e-12)


def test_twin_kernels_separate_alpha_from_beta_and_add_back():
    alpha, beta = tone(10, 1, 50, 100), tone(18, 1, 50, 100)
    low, high = (
        f(14, 100, transition=4, window="hamming").apply(alpha + beta) for f in (eegbands.lowpass, eegbands.highpass)
    )
    hamming_error = 2 * 10 ** (-53 / 20)  # ripple on one tone and leakage of the other
    np.testing.assert_allclose(low[50:-50], alpha[50:-50], atol=hamming_error)
    np.testing.assert_allclose(high[50:-50], beta[50:-50], atol=hamming_error)
    np.testing.assert_allclose(low + high, alpha + beta, atol=1e-12)


def test_narrow_bandpass_has_half_gain_at_both_cutoffs_and_none_at_zero():
    kernel = eegbands.bandpass(1960, 2040, 10_000, transition=50)
    assert len(kernel) == 801
    np.testing.assert_allclose(gain(kernel, [1960, 2040]), 0.5, atol=1e-3)
    np.testing.assert_allclose(kernel.response.cutoffs, [1960, 2040], atol=0.02)
    assert abs(kernel.taps.sum()) < 1e-14


def test_bandstop_is_the_complement_of_bandpass():
    total = eegbands.bandstop(45, 55, 500).taps + eegbands.bandpass(45, 55, 500).taps
    np.testing.assert_allclose(total, signal.unit_impulse(len(total), "mid"), atol=1e-15)


@pytest.mark.parametrize(
    ("sfreq", "transition", "taps"), [(100, 4, 101), (160, 1, 641), (100, 3, 135), (256.03, 1, 1027)]
)
def test_length_is_four_over_the_transition_rounded_up_to_even(sfreq, transition, taps):
    assert len(eegbands.lowpass(14, sfreq, transition=transition)) == taps


def test_two_passes_recover_a_millivolt_from_under_mains():
    once, twice = (eegbands.lowpass(140, 1000, taps=101, passes=passes) for passes in (1, 2))
    np.testing.assert_allclose(twice.taps, np.convolve(once.taps, once.taps), atol=1e-15)
    assert len(twice) == 201
    assert twice.response.attenuation >= 148
    assert gain(twice, np.linspace(170, 500, 5000)).max() < 10 ** (-148 / 20)
    wanted = tone(5, 1e-3, 10, 200)
    recovered = eegbands.lowpass(28, 200, taps=101, passes=2).apply(wanted + tone(60, 120 * 2**0.5, 10, 200))
    np.testing.assert_allclose(recovered[100:-100], wanted[100:-100], atol=1e-5)


def test_a_long_kernel_separates_1000_from_1001_hz():
    size = 5_000_000  # a bin every millihertz
    curve = np.abs(np.fft.rfft(eegbands.lowpass(1000.5, 5000, taps=32_001).taps, size))
    assert np.abs(curve[:1_000_001] - 1).max() < 2e-4
    assert curve[1_001_000:].max() < 2e-4


@pytest.mark.parametrize("attenuation", [25, 40, 60, 90, 120, 200])
@pytest.mark.parametrize("cutoffs", [(100,), (100, 150)])
def test_kaiser_reaches_the_attenuation_asked_for(attenuation, cutoffs):
    design = eegbands.lowpass if len(cutoffs) == 1 else eegbands.bandpass
    kernel = design(*cutoffs, 1000, transition=10, attenuation=attenuation)
    assert gain(kernel, np.linspace(cutoffs[-1] + 5.5, 500, 8000)).max() <= 10 ** (-attenuation / 20)
    assert len(kernel) <= 1.25 * signal.kaiserord(attenuation, 10 / 500)[0]


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: eegbands.bandpass(13, 8, 100), "lower one first"),
        (lambda: eegbands.lowpass(60, 100), "under 50 Hz"),
        (lambda: eegbands.lowpass(14, 100, taps=100), "99 or 101"),
        (lambda: eegbands.lowpass(14, 100, window="hanning"), "Did you mean 'hann'"),
        (lambda: eegbands.lowpass(14, 100, transition=1e-9), "limit of 1,000,001"),
        (lambda: eegbands.lowpass(14, 100, transition=5e-324), "limit of 1,000,001"),
        (lambda: eegbands.lowpass(14, 100, taps=10**12 + 1), "limit of 1,000,001"),
        (lambda: eegbands.lowpass(14, 100, taps=101, transition=4), "one of them"),
        (lambda: eegbands.lowpass(14, 100, attenuation=60, window="hann"), "one of them"),
        (lambda: eegbands.lowpass(14, 100, attenuation=120, taps=5), "more taps"),
        (lambda: eegbands.lowpass(float("nan"), 100), "above 0"),
        (lambda: eegbands.lowpass(14, 100, passes=0), "from 1 to 8"),
        (lambda: eegbands.lowpass(14, 100).apply([1, np.nan]), "each unbroken segment"),
    ],
)
def test_bad_designs_say_what_would_work(call, remedy):
    with pytest.raises(SettingsError, match=remedy):
        call()
