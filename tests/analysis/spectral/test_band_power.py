import mne
import numpy as np
import pandas as pd
import pytest

import eegbands
from eegbands.analysis.layout import blocks
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.settings.resolve import resolve_settings
from tests.signals import analyze, as_raw, blink, cell, direct_convolution, eeg, pink, times, tone


def assert_equals_direct(signal, sfreq, **settings):
    result = analyze(signal, sfreq=sfreq, reject=False, **settings)
    for band in design_bank(resolve_settings(settings), sfreq).bands:
        expected = np.mean(direct_convolution(signal - signal.mean(), band.kernel.taps) ** 2)
        assert cell(result, band=band.name) == pytest.approx(expected, rel=1e-3), band.name


@pytest.mark.parametrize(
    ("sfreq", "seconds"),
    [(100, 60), (160, 61), (173.61, 60), (250, 60.37), (256.03, 31), (500, 60), (250, 7.3), (128, 1.2), (100, 700)],
)
def test_band_power_equals_direct_convolution(sfreq, seconds):
    assert_equals_direct(eeg(1, 1, seconds, sfreq)[0], sfreq)


@pytest.mark.parametrize(
    "settings",
    [
        {"preset": "sleep"},
        {"preset": "ipeg"},
        {"preset": "split"},
        {"window": "rectangular"},
        {"window": "hann", "passes": 2},
        {"edges": "half-amplitude", "epoch": 0.7},
        {"bands": ["slow=:14", "fast=14:", "high=70:110"], "epoch": 30},
    ],
    ids=str,
)
def test_band_power_equals_direct_convolution_under_any_settings(settings):
    assert_equals_direct(eeg(2)[0] + 300, 250, **settings)


@pytest.mark.parametrize("window", ["blackman", "hamming"])
@pytest.mark.parametrize(
    "intruder",
    [tone(50, 1e4, 60, 500), tone(100, 1e6, 60, 500), 2e5 + 50 * times(60, 500)],
    ids=["hum", "harmonic", "offset"],
)
def test_a_weak_band_stays_exact_beside_something_huge(window, intruder):
    assert_equals_direct(0.1 * eeg(3, 1, 60, 500)[0] + intruder, 500, window=window)


@pytest.mark.parametrize("frequency", [1, 3.9, 4, 7.9, 8, 12, 13, 16, 30, 44])
def test_a_long_recording_stays_exact_with_a_tone_at_any_frequency(frequency):
    assert_equals_direct(eeg(4, 1, 601.3, 100)[0] + tone(frequency, 30, 601.3, 100), 100)


def test_a_short_condition_in_a_long_recording_equals_direct_convolution():
    (signal,) = eeg(5, 1, 700, 100)
    result = analyze(signal, sfreq=100, annotations=[(300.13, 60, "task")], reject=False)
    for band in design_bank(resolve_settings({}), 100).bands:
        expected = np.mean(direct_convolution(signal, band.kernel.taps)[30013:36013] ** 2)
        assert cell(result, band=band.name, condition="task") == pytest.approx(expected, rel=1e-3), band.name


def test_a_sine_reads_half_its_amplitude_squared():
    result = analyze(tone(10, 20) + tone(20, 6))
    assert cell(result) == pytest.approx(200, rel=5e-3)
    assert cell(result, band="beta") == pytest.approx(18, rel=1e-2)
    assert cell(result, column="power_db") == pytest.approx(10 * np.log10(200), abs=0.02)
    assert cell(result, column="relative_power") == pytest.approx(200 / 218, rel=5e-3)
    assert cell(result, column="seconds_used") == 60
    assert result.status == "ok"


def test_a_tone_on_an_edge_gives_half_to_each_side():
    result = analyze(tone(8, 20))
    assert [cell(result, band=band) for band in ("theta", "alpha")] == pytest.approx([100, 100], rel=0.01)


def test_relative_power_does_not_move_with_the_choice_of_bands():
    choices = [{}, {"preset": "alpha-beta"}, {"bands": {"alpha": (8, 13), "high": (60, 90)}}]
    shares = [cell(analyze(eeg(4), reject=False, **choice), column="relative_power") for choice in choices]
    assert shares == pytest.approx([shares[0]] * 3, rel=1e-6)


def test_the_standard_bands_share_out_the_whole_total():
    assert analyze(eeg(4)).band_power.relative_power.sum() == pytest.approx(1)


def test_a_lowpass_band_holds_neither_the_offset_nor_a_spikes_shift_of_it():
    signal = tone(10, 20) + 4000
    signal[7000] += 3e6
    assert cell(analyze(signal, preset="split")) == pytest.approx(200, rel=0.01)


def test_a_band_past_nyquist_is_empty_and_says_why():
    result = analyze(tone(10, 20, sfreq=64), sfreq=64)
    assert np.isnan(cell(result, band="gamma"))
    assert np.isnan(cell(result, column="relative_power"))
    assert cell(result) == pytest.approx(200, rel=0.01)
    assert any("gamma" in text and "Nyquist frequency of 32 Hz" in text for text in result.warnings)


def test_no_band_within_nyquist_is_an_error():
    with pytest.raises(eegbands.RecordingError, match="Nyquist"):
        analyze(tone(10, 20), bands="ripple=150:250")


def test_no_filter_runs_across_missing_samples():
    signal = tone(10, 20) + 5000 * (times() > 30)
    signal[7495:7505] = np.nan
    result = analyze(signal, reject=False)
    assert cell(result, band="delta") < 1
    assert cell(result, column="seconds_used") == pytest.approx(60 - 10 / 250)


def test_one_channels_long_gap_costs_the_others_nothing():
    signals = np.array([tone(10, 20), tone(10, 10)])
    signals[0, 2500:7500] = np.nan
    result = analyze(signals)
    assert [cell(result, name, column="seconds_used") for name in ("O1", "O2")] == [40, 60]
    assert [cell(result, name) for name in ("O1", "O2")] == pytest.approx([200, 50], rel=0.01)


def test_segments_under_a_second_are_left_out():
    signal = tone(10, 20)
    signal[[200, 5000]] = np.nan
    assert cell(analyze(signal), column="seconds_used") == pytest.approx((15000 - 202) / 250)


def test_epochs_shorter_than_the_kernel_are_measured_with_a_warning():
    levels = np.random.default_rng(0).normal(0, 500, (30, 1, 1))
    data = (tone(10, 20).reshape(30, 1, 500) + levels) * 1e-6
    result = eegbands.analyze(mne.EpochsArray(data, mne.create_info(["O1"], 250, "eeg"), verbose="error"))
    assert cell(result) == pytest.approx(200, rel=0.1)
    assert cell(result, band="delta") < 3
    assert any("neighbouring bands blur" in text for text in result.warnings)


def test_results_depend_on_neither_threads_nor_block_size(monkeypatch):
    signals = eeg(5, 2, 400) + sum(blink(at, seconds=400) for at in np.arange(3, 400, 7.3))
    raw = as_raw(signals, annotations=[(50.1, 200.2, "rest"), (300.07, 3, "BAD")])
    one, four = (eegbands.analyze(raw, jobs=jobs) for jobs in (1, 4))
    pd.testing.assert_frame_equal(one.band_power, four.band_power, check_exact=True)
    pd.testing.assert_frame_equal(one.measures, four.measures, check_exact=True)
    monkeypatch.setattr(blocks, "BLOCK_SAMPLES", 8000)
    small = eegbands.analyze(raw)
    pd.testing.assert_frame_equal(one.band_power, small.band_power, rtol=2e-4)
    pd.testing.assert_frame_equal(one.spectrum, small.spectrum, rtol=2e-3)


def test_the_spectrum_has_the_density_that_was_simulated():
    spectrum = analyze(pink(6, 1, 280), reject=False).spectrum.query("3 <= frequency_hz <= 45")
    assert (spectrum.density_uv2_per_hz * spectrum.frequency_hz).mean() == pytest.approx(40, rel=0.04)


def test_mains_level_is_reported_and_hum_inside_a_band_is_warned_of():
    signal = eeg(7) + tone(60, 30)
    assert analyze(signal).channels.mains_uv[0] == pytest.approx(30 / 2**0.5, rel=0.02)
    assert any("Mains hum at 60 Hz" in text for text in analyze(signal, bands="gamma=30:80").warnings)


def test_a_band_outside_the_hardware_passband_is_warned_of():
    raw = as_raw(eeg(8)).filter(2, 35, verbose="error")
    warnings = " ".join(eegbands.analyze(raw).warnings)
    assert "delta band" in warnings
    assert "gamma band" in warnings
    assert "alpha band" not in warnings


def test_the_self_check_warns_when_a_leaky_kernel_parts_from_the_spectrum():
    signal = pink(9) + tone(50, 2000, phase=np.pi / 2)
    assert any("self-check" in text for text in analyze(signal, window="rectangular", reject=False).warnings)
    assert analyze(signal).warnings == []


@pytest.mark.parametrize("seconds", [12, 30, 60])
@pytest.mark.parametrize("frequency", [2.5, 6, 8, 10, 20])
def test_the_self_check_does_not_take_mirrored_ends_for_a_fault(frequency, seconds):
    assert analyze(tone(frequency, 40, seconds, phase=0), reject=False).warnings == []
