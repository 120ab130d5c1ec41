import numpy as np
import pytest
from scipy import signal

from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.settings.bands import PRESETS
from eegbands.settings.resolve import resolve_settings


def power_gain(kernel, freqs):
    return np.abs(signal.freqz(kernel.taps, worN=np.asarray(freqs, float), fs=kernel.sfreq)[1]) ** 2


@pytest.mark.parametrize("sfreq", [100, 128, 160, 173.61, 250, 256.03, 500, 1017.25, 2048, 5000])
def test_adjacent_standard_bands_sum_to_one_in_power(sfreq):
    freqs = np.arange(1.8, 44.2, 0.02)
    total = sum(power_gain(band.kernel, freqs) for band in design_bank(resolve_settings({}), sfreq).bands)
    assert np.abs(total - 1).max() < 0.002


@pytest.mark.parametrize("passes", [1, 2, 3])
@pytest.mark.parametrize("window", ["blackman", "hamming", "hann", "bartlett", "rectangular"])
def test_edges_are_half_power_points_for_every_window_and_pass_count(window, passes):
    bands = ["wide=8:13", "narrow=9:10", "lowest=0.5:4", "slow=:14", "fast=14:"]
    for band in design_bank(resolve_settings({"bands": bands, "window": window, "passes": passes}), 200).bands:
        edges = [edge for edge in band.edges if 0 < edge < np.inf]
        np.testing.assert_allclose(power_gain(band.kernel, edges), 0.5, atol=1e-8)


def test_one_blackman_pass_moves_each_cutoff_out_by_0_129_transitions():
    alpha = design_bank(resolve_settings({}), 250).bands[2]
    assert alpha.kernel.cutoffs == pytest.approx((8 - 0.129, 13 + 0.129), abs=1e-3)


def test_half_amplitude_edges_are_the_plain_cutoffs():
    alpha, beta = design_bank(resolve_settings({"preset": "split"}), 100).bands
    np.testing.assert_allclose(alpha.kernel.taps, signal.firwin(101, 14, fs=100), atol=1e-12)
    np.testing.assert_allclose(alpha.kernel.taps + beta.kernel.taps, signal.unit_impulse(101, "mid"), atol=1e-12)


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_has_all_its_kernels_at_100_hz(preset):
    assert all(band.kernel for band in design_bank(resolve_settings({"preset": preset}), 100).filters)
