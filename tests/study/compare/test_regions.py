"""Regions whose channels differ between the two sides of a difference."""

import shutil

import mne
import numpy as np
import pytest

from eegbands.study.compare.api import compare
from eegbands.study.compare.measures import MeasureReader
from tests.programs import cli
from tests.study.compare.folders import recording, write_run

CHANNELS = ("O1", "O2", "Oz")
DECIBELS = np.array([[20.0, 0], [10, 0], [0, 0]])  # alpha is 100, 10 and 1 µV², and beta is 1
PAIRED = {"by": "time", "levels": "pre,post", "pair": "subject", "sites": "regions"}


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr("eegbands.report.comparison.page.render_comparison", lambda *_, **__: {})


def without(channel, decibels=DECIBELS):
    return np.where((np.array(CHANNELS) == channel)[:, None], np.nan, decibels)


def study(folder, lost, subjects=6, **options):
    """O2's alpha doubles. `lost` gives the channel that a subject lacks at a time."""
    doubled = DECIBELS + np.outer([0, 10 * np.log10(2), 0], [1, 0])
    files = [
        recording(f"{own}-{time}", without(lost(own, time), values + own), CHANNELS, subject=f"s{own}", time=time)
        for own in range(subjects)
        for time, values in (("pre", DECIBELS), ("post", doubled))
    ]
    return write_run(folder, files, **options)


def notes_on_channels(result):
    return [note for note in result.notes if "channel" in note and "bad channels" not in note]


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("power_db", np.full(6, 10 * np.log10(21 / 11))),
        ("power_uv2", 5 * 10 ** (np.arange(6) / 10)),
        ("power_alpha", 5 * 10 ** (np.arange(6) / 10)),
        ("relative_power", np.full(6, 21 / 23 - 11 / 13)),
        ("alpha_beta_ratio", np.full(6, 5)),
    ],
)
def test_a_subject_is_compared_over_the_channels_that_it_has_both_times(tmp_path, measure, expected):
    result = compare(study(tmp_path, lambda _, time: "O1" * (time == "post")), measure=measure, **PAIRED)
    assert result.table.effect[0] == pytest.approx(expected.mean())
    (note,) = notes_on_channels(result)
    assert "between “pre” and “post”: O1 in mine. Each subject’s regions use only" in note


def test_one_bad_channel_is_allowed_for_without_a_note(tmp_path):
    result = compare(study(tmp_path, lambda own, time: "O1" * (own == 0 and time == "pre")), **PAIRED)
    assert result.table.effect[0] == pytest.approx(10 * (np.log10(21 / 11) + 5 * np.log10(121 / 111)) / 6)
    assert notes_on_channels(result) == []
    assert "only the channels that had values every time" in result.methods


@pytest.mark.parametrize("options", [{"measure": "peak_alpha"}, {"pair": None}])
def test_where_channels_cannot_be_shared_a_note_names_them(tmp_path, options):
    (note,) = notes_on_channels(compare(study(tmp_path, lambda _, time: "O1" * (time == "post")), **PAIRED | options))
    assert "O1 in mine. That alone can make an effect." in note


def test_a_regions_change_is_over_the_channels_that_have_both_values(tmp_path):
    halved = without("O1", DECIBELS - 10 * np.log10(2))
    files = [
        recording("a", {"rest": DECIBELS, "task": halved}, CHANNELS),
        recording("b", {"Rest": halved, "Task": DECIBELS}, CHANNELS),
    ]
    found = MeasureReader(write_run(tmp_path, files, baseline="rest")).read("change_percent", "regions")
    assert found.conditions == ("rest", "task")
    np.testing.assert_allclose(found.values[:, :, 0, 0], [[0, -50], [0, 100]], atol=1e-9)

    (tmp_path / "settings.toml").write_text('baseline = "rest"\n[regions]\nmine = ["O2"]')
    found = MeasureReader(tmp_path).read("change_percent", "regions")
    assert np.isnan(found.values[:, 1]).all()
    assert "Some values of mine are left out" in found.notes[0]


@pytest.mark.parametrize("has_cache", [True, False])
def test_the_channels_of_a_real_runs_regions_are_found(tmp_path, has_cache):
    """O2's amplitude halves, and O1, which is larger, goes flat."""
    times = np.arange(40 * 128) / 128
    names, late = ["O1", "O2", "P3", "P4", "C3", "C4"], times >= 20
    signals = np.outer([20, 10, 10, 10, 10, 10], np.sin(2 * np.pi * 10 * times))
    signals[:2, late] *= [[0], [0.5]]
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(names, 128, "eeg"), verbose=False)
    raw.save(tmp_path / "a_raw.fif", verbose=False)
    flags = "--condition rest=2:17 --condition task=23:38 --baseline rest --region mine=O1,O2 --no-report"
    cli("run", tmp_path / "a_raw.fif", "-o", tmp_path / "out", *flags.split())
    if not has_cache:
        shutil.rmtree(tmp_path / "out/.eegbands")
    found = MeasureReader(tmp_path / "out").read("change_percent", "regions")
    alpha = dict(zip(found.site_names, found.at(("a_raw.fif", "task"), ["alpha"])[:, 0], strict=True))
    assert [alpha["occipital"], alpha["mine"], alpha["central"]] == pytest.approx([-75, -75, 0], abs=0.5)
