"""Results that are plausible, but may not be what was wanted, never come without a warning."""

import numpy as np
import pytest

from eegbands import SettingsError
from tests.signals import TEN_TWENTY, analyze, cell, eeg, measure, pink, times, tone


def told(result, words):
    return any(words in text for text in result.warnings)


def test_sleep_under_waking_limits_is_warned_of():
    signal = pink(2, 1, 240, 100)[0] + tone(1.5, 70, 240, 100) * (times(240, 100) > 180)
    stages = [(0, 180, "Sleep stage 2"), (180, 60, "Sleep stage 3")]
    waking = analyze(signal, ["Fpz-Cz"], 100, stages)
    assert told(waking, "--preset sleep")
    assert told(waking, "left in Sleep stage 3 (0 of 60 s)")
    assert analyze(signal, ["Fpz-Cz"], 100, stages, preset="sleep").warnings == []


@pytest.mark.parametrize("start", [0, 10])
def test_long_epochs_out_of_step_with_the_scoring_are_warned_of(start):
    stages = [(start + 30 * number, 30, "AB"[number % 2]) for number in range(4)]
    result = analyze(eeg(3, 1, 130), annotations=stages, epoch=30, per_epoch=True)
    assert told(result, "do not start on the 30 s epochs") == bool(start)


@pytest.mark.parametrize("slope", [0, 2])
def test_drift_in_a_lowpass_band_is_warned_of(slope):
    assert told(analyze(eeg(4) + slope * times(), preset="split"), "is drift") == bool(slope)


def test_many_breaks_just_over_a_kernel_apart_are_warned_of():
    signal = tone(10.3, 40)
    signal[1100::1100] = np.nan
    assert told(analyze(signal), "neighbouring bands blur")


def test_an_almost_silent_electrode_gives_no_asymmetry():
    signals = eeg(5, 19)
    signals[TEN_TWENTY.index("F4")] *= 0.04
    result = analyze(signals, TEN_TWENTY)
    assert told(result, "F4 is left out: almost no signal")
    assert np.isnan([cell(result, "F4"), measure(result, "frontal_alpha_asymmetry", "F3/F4")]).all()


def test_the_harmonic_of_a_very_slow_rhythm_is_no_alpha_peak():
    assert np.isnan(measure(analyze(pink(6) + tone(4.5, 40) + tone(9, 8), reject=False), "peak_alpha"))
    found = measure(analyze(pink(6) + tone(3, 40) + tone(9, 8), reject=False), "peak_alpha")
    assert found == pytest.approx(9, abs=0.1)


def test_a_stray_annotation_that_ends_a_marker_is_warned_of():
    markers = [(0, 0, "closed"), (30, 0, "open"), (40, 0, "cough")]
    assert told(analyze(eeg(7), annotations=markers, conditions=["closed", "open"]), "also end at cough")


def test_a_gap_that_a_reference_spreads_names_its_channel():
    signals = eeg(8, 4)
    signals[2, 10_000:] = np.nan
    assert told(analyze(signals, reference="average"), "missing at P3")


def test_a_mistyped_exclusion_is_warned_of_but_an_absent_electrode_is_not():
    assert told(analyze(eeg(9, 2), ["Fp1", "O1"], exclude="Fp11"), "Did you mean 'Fp1'")
    assert analyze(eeg(9, 2), ["Fp1", "O1"], exclude="Fp2").warnings == []


def test_overlapping_parts_of_a_band_are_refused():
    with pytest.raises(SettingsError, match="summed as alpha"):
        analyze(eeg(10), bands=["alpha1=8:11", "alpha2=9:13"])
