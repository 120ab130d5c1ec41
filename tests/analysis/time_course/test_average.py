import os
import tracemalloc
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.signal import hilbert

import eegbands
from eegbands.analysis.output.tables import TIME_COURSE_COLUMNS, time_course_rows
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.analysis.time_course.average import measure_time_course
from eegbands.settings.resolve import resolve_settings
from tests.signals import analyze, cell, direct_convolution, eeg, pink, times, tone

CUES = 6 + 10.137 * np.arange(11)
MARKERS = [(at, 0, "cue") for at in CUES]
SETTINGS = {"conditions": ["move=cue@0.5:3.5", "rest=cue@-3:-1"], "baseline": "rest", "time_course": "-2:5"}


def curve(result, channel="O1", band="alpha", condition="move"):
    table = pd.DataFrame(time_course_rows(result._analysis), columns=list(TIME_COURSE_COLUMNS))
    return table[(table.channel == channel) & (table.band == band) & (table.condition == condition)].set_index("time_s")


@pytest.mark.parametrize("sfreq", [128, 250])
def test_a_rhythm_that_halves_after_each_cue_loses_three_quarters_of_its_power(sfreq):
    since_cue = times(120, sfreq)[:, None] - CUES
    halved = np.where(((since_cue >= 0) & (since_cue < 4)).any(axis=1), 0.5, 1)
    signal = halved * tone(10, 20, 120, sfreq) + pink(1, 1, 120, sfreq, at_1hz=0.1)
    result = analyze(signal, sfreq=sfreq, annotations=MARKERS, **SETTINGS)
    assert cell(result, condition="move", column="change_percent") == pytest.approx(-75, abs=2)
    alpha = curve(result)
    assert alpha.index.tolist() == pytest.approx(np.linspace(-2, 5, 141))
    np.testing.assert_allclose(alpha.change_percent.loc[1:3], -75, atol=2)
    np.testing.assert_allclose(alpha.power_uv2.loc[-2:-1], 200, rtol=0.03)
    # Half way down in amplitude at the cue itself: the filter adds no delay.
    assert alpha.power_uv2[0.0] == pytest.approx(15**2 / 2, rel=0.03)
    assert set(alpha.trials) == {11}
    assert result.warnings == []


def by_definition(signal, taps, onsets, sfreq, moments, envelope=True):
    """Trials × moments of instantaneous power, each the mean over 50 ms."""
    filtered = direct_convolution(signal, taps)
    power = np.abs(hilbert(filtered)) ** 2 / 2 if envelope else filtered**2
    fine = onsets[:, None, None] + moments[:, None] + np.linspace(-0.024, 0.024, 25)
    return np.interp(fine, np.arange(len(signal)) / sfreq, power).mean(axis=2)


@pytest.mark.parametrize("preset", ["standard", "split"])
def test_every_band_follows_the_definition(preset):
    signal = eeg(2, 1, 120)[0] + 300
    result = analyze(signal, annotations=MARKERS, reject=False, preset=preset, **SETTINGS)
    course = result._analysis.time_course
    for index, band in enumerate(design_bank(resolve_settings({"preset": preset}), 250).bands):
        trials = by_definition(signal - signal.mean(), band.kernel.taps, CUES, 250, course.times, band.edges.low > 0)
        np.testing.assert_allclose(course.power[0, 0, index], trials.mean(axis=0), rtol=0.03)
        error = trials.std(axis=0, ddof=1) / np.sqrt(len(CUES))
        np.testing.assert_allclose(course.standard_error[0, 0, index], error, rtol=0.08)


def test_trials_that_touch_rejected_time_an_end_or_a_break_are_counted_out_by_channel():
    signals = np.array([tone(10, 20, 120)] * 2)
    signals[1, round((CUES[2] + 1) * 250)] += 3000
    signals[:, round((CUES[5] + 4) * 250) : round((CUES[5] + 4.5) * 250)] = np.nan
    result = analyze(signals, annotations=[(1, 0, "cue"), *MARKERS, (117, 0, "cue")], **SETTINGS)
    assert [set(curve(result, channel).trials) for channel in ("O1", "O2")] == [{10}, {9}]
    np.testing.assert_allclose(curve(result, "O2").power_uv2.loc[-1:3], 200, rtol=0.02)


def test_without_a_baseline_there_is_power_and_no_change():
    alpha = curve(analyze(tone(10, 20, 120), annotations=MARKERS, conditions="move=cue", time_course="0:1"))
    np.testing.assert_allclose(alpha.power_uv2, 200, rtol=0.01)
    assert alpha.change_percent.isna().all()


def test_memory_does_not_grow_with_the_recording():
    def peak_bytes(seconds):
        found = []

        def measured(*arguments):
            tracemalloc.start()
            course = measure_time_course(*arguments)
            found.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
            return course

        markers = [(at, 0, "cue") for at in range(5, seconds - 6, 10)]
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("eegbands.analysis.pipeline.measure_time_course", measured)
            analyze(eeg(3, 4, seconds), annotations=markers, jobs=1, **SETTINGS)
        return found[0]

    assert peak_bytes(900) < 1.2 * peak_bytes(90)


def test_real_movement_agrees_with_mne():
    path = Path(os.environ.get("EEGBANDS_TEST_DATA", "")) / "eegmmidb/S001R03.edf"
    if not path.is_file():
        pytest.skip("set EEGBANDS_TEST_DATA to the folder of real recordings")
    conditions = ["move=T1,T2@0.5:3.5", "rest=T0@0.5:3.5"]
    result = eegbands.analyze(
        path, channels="C3,C4", conditions=conditions, baseline="rest", time_course="-2:4", reject=False
    )
    raw = mne.io.read_raw_edf(path, include=["C3..", "C4.."], preload=True, verbose="error")
    raw.filter(13.4, 29.6, l_trans_bandwidth=1, h_trans_bandwidth=1, verbose="error").apply_hilbert(envelope=True)
    power, marks = (1e6 * raw.get_data()) ** 2 / 2, raw.annotations
    rest = np.concatenate(
        [np.arange(*raw.time_as_index([at + 0.5, at + 3.5])) for at in marks.onset[marks.description == "T0"]]
    )
    cues = raw.time_as_index(marks.onset[marks.description != "T0"], use_rounding=True)
    for channel, own in zip(("C3", "C4"), power, strict=True):
        change = 100 * (own[cues[:, None] + np.arange(-324, 644)].mean(axis=0) / own[rest].mean() - 1)
        in_table = cell(result, channel, "beta", "move", "change_percent")
        assert in_table == pytest.approx(change[324 + 80 : 324 + 560].mean(), abs=1)
        differences = curve(result, channel, "beta").change_percent - change.reshape(-1, 8).mean(axis=1)
        assert np.sqrt(np.mean(differences**2)) < 4
