import numpy as np
import pytest

from eegbands.analysis.artefacts.baseline import quiet_sd
from eegbands.analysis.engine.channel_groups import measure_groups
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import open_source
from tests.signals import as_raw, blink, direct_convolution, eeg, pink, tone

ALPHA = 2  # among the standard bands


def surveyed(microvolts, annotations=()):
    settings = resolve_settings({})
    recording = open_source(as_raw(microvolts, annotations=annotations), settings)
    return measure_groups(recording, settings, {}, np.array([0, recording.duration]), 1).groups[0]


def test_the_usual_power_of_steady_tones_is_half_their_squared_amplitude():
    baseline = surveyed(tone(10, 20) + tone(36, 4) + tone(60, 8) + 500).baseline
    assert baseline.band_power[0, ALPHA] == pytest.approx(20**2 / 2, rel=0.01)
    assert baseline.fast_power[0] == pytest.approx(4**2 / 2, rel=0.01)
    assert baseline.broad_power[0] == pytest.approx((20**2 + 4**2) / 2, rel=0.01)
    assert (baseline.mains_hz, baseline.mains_uv[0]) == (60, pytest.approx(8 / np.sqrt(2), rel=0.01))


def test_the_usual_power_is_a_median_that_a_loud_third_does_not_lift():
    signal = tone(10, 20)
    signal[:5000] *= 10
    assert surveyed(signal).baseline.band_power[0, ALPHA] == pytest.approx(200, rel=0.01)


@pytest.mark.parametrize(("factor", "annotations"), [(0, ()), (10, [(0, 40, "BAD")])], ids=["flat", "marked"])
def test_flat_and_marked_time_is_left_out_even_if_it_is_most_of_the_recording(factor, annotations):
    signal = tone(10, 20)
    signal[:10_000] *= factor
    assert surveyed(signal, annotations).baseline.band_power[0, ALPHA] == pytest.approx(200, rel=0.01)


def test_a_long_recording_is_surveyed_throughout():
    amplitude = np.linspace(10, 30, 600 * 250)
    baseline = surveyed(amplitude * tone(10, 1, 600)).baseline
    assert np.sqrt(2 * baseline.band_power[0, ALPHA]) == pytest.approx(20, abs=20 / 16)  # one of its 16 steps


def test_the_slow_sd_is_a_little_over_that_of_the_background_and_blinks_do_not_lift_it():
    background = pink(1, 1, 120)[0]
    still, blinking = surveyed(background), surveyed(background + sum(blink(at, 150, 120) for at in range(1, 119, 3)))
    true_sd = direct_convolution(background, still.plan.slow_kernel.taps).std()
    assert true_sd < still.baseline.slow_sd[0] < 1.25 * true_sd
    assert true_sd < blinking.baseline.slow_sd[0] < 1.25 * true_sd


def test_waves_that_stand_out_and_unusable_bins_do_not_move_the_quiet_sd():
    peaks = np.tile(np.random.default_rng(0).uniform(1, 2, 4000), (3, 1))
    peaks[1, ::10] = 50
    peaks[2, :3000] = 0
    usable = peaks > 0
    # Three tenths of the way from 1 to 2, over the same quantile of the peaks of Gaussian noise.
    np.testing.assert_allclose(quiet_sd(peaks, usable), 1.3 / 0.93, rtol=0.03)


def test_the_slow_limit_is_a_multiple_of_the_sd_between_a_floor_and_a_ceiling():
    group = surveyed(eeg(2) * np.array([[0.1], [1.5], [10]]))
    limits, baseline = group.plan.settings.quality, group.baseline
    expected = [limits.slow_min_uv, limits.slow_ratio * baseline.slow_sd[1], limits.slow_max_uv]
    np.testing.assert_allclose(baseline.slow_limit(limits), expected)
