import gc
import pickle
import subprocess
import sys
import weakref

import mne
import numpy as np
import pandas as pd
import pytest

import eegbands
from tests.programs import ROOT, save_edf
from tests.signals import as_raw, cell, eeg, tone


def test_a_path_a_raw_and_an_array_give_one_answer(tmp_path):
    path = save_edf(tmp_path / "a.edf", eeg(1, 2, 30, 128))
    raw = mne.io.read_raw_edf(path, verbose="error")
    array = eegbands.band_power(raw.get_data(), sfreq=128, unit="V", ch_names=raw.ch_names)
    written = eegbands.run_study(path, tmp_path / "out", report=False).band_power
    for table in (eegbands.band_power(str(path)), eegbands.band_power(raw), written):
        pd.testing.assert_frame_equal(table.iloc[:, 1:], array.iloc[:, 1:], rtol=1e-5, check_dtype=False)


def test_the_callers_data_is_never_changed():
    array = np.array([tone(10, 20), tone(10, 10), tone(20, 5)]) + 100
    raw = as_raw(array, annotations=[(1, 20, "rest")])
    array_before, raw_before = array.copy(), raw.copy()
    eegbands.analyze(array, sfreq=250, unit="uV", reference="average")
    eegbands.analyze(raw, reference="average", exclude="P3")
    np.testing.assert_array_equal(array, array_before)
    np.testing.assert_array_equal(raw.get_data(), raw_before.get_data())
    assert (raw.ch_names, raw.annotations) == (raw_before.ch_names, raw_before.annotations)


def test_a_result_lets_its_source_go_and_can_be_pickled():
    raw = as_raw([tone(10, 20), tone(10, 10)])
    result, source = eegbands.analyze(raw), weakref.ref(raw)
    del raw
    gc.collect()
    assert source() is None
    assert cell(pickle.loads(pickle.dumps(result)).band_power) == pytest.approx(200, rel=0.01)


def test_a_result_and_a_study_give_the_same_spectra_and_time_course(tmp_path):
    cues = [(onset, 1, "cue") for onset in range(6, 50, 8)]
    path = save_edf(tmp_path / "a.edf", [tone(10, 20), tone(10, 10)], sfreq=250, annotations=cues)
    keywords = {"preset": "alpha-beta", "time_course": (-1, 2)}
    result = eegbands.analyze(path, **keywords)
    study = eegbands.run_study(path, tmp_path / "out", report=False, spectra=True, **keywords)
    for name in ("spectra", "time_course"):
        pd.testing.assert_frame_equal(getattr(result, name), getattr(study, name), rtol=1e-5, check_dtype=False)
    assert result.time_course.query("channel == 'O1' and band == 'alpha'").power_uv2.mean() == pytest.approx(200, 0.02)
    spectrum = result.spectrum.query("condition == 'all' and channel == 'O1'")
    assert np.trapezoid(spectrum.density_uv2_per_hz, spectrum.frequency_hz) == pytest.approx(200, rel=0.02)


def test_band_power_passes_its_warnings_on():
    with pytest.warns(UserWarning, match="O2 is left out: flat") as caught:
        table = eegbands.band_power(as_raw([tone(10, 20), np.zeros(15000)]))
    assert cell(table) == pytest.approx(200, rel=0.01)
    assert caught[0].filename == __file__


def test_settings_from_release_1_say_that_the_checks_have_changed():
    saved = ROOT / "tests/release/format_1"
    call = {"source": saved / "study/a-rest.edf", "config": saved / "results/settings.toml"}
    assert "checks have changed" in eegbands.analyze(**call).notes[0]
    with pytest.warns(UserWarning, match="checks have changed"):
        eegbands.band_power(**call)


@pytest.mark.parametrize(
    ("keywords", "remedy"),
    [({}, "sfreq"), ({"sfreq": 250, "referense": "average"}, "'reference'"), ({"force": True}, "run_study")],
)
def test_a_wrong_call_raises_our_own_error(keywords, remedy):
    with pytest.raises(eegbands.EegbandsError, match=remedy):
        eegbands.band_power(tone(10, 20), **keywords)


def test_importing_and_using_it_changes_no_global_setting(tmp_path):
    script = """
import logging, os, sys, matplotlib, mne
def state():
    loggers = [(logger.level, logger.handlers[:]) for logger in (logging.getLogger(), logging.getLogger("mne"))]
    return loggers, {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key != "backend"}, dict(os.environ)
before = state()
import eegbands
eegbands.run_study(sys.argv[1], sys.argv[2])
print(state() == before, "matplotlib.pyplot" in sys.modules)
"""
    path = save_edf(tmp_path / "a.edf", eeg(1, 2, 12, 128))
    done = subprocess.run(
        [sys.executable, "-c", script, path, tmp_path / "out"], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["True", "False"]
