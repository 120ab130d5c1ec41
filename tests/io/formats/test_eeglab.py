import tempfile

import eeglabio.epochs
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from tests.io.builders import marks, opened, samples, segments, two_tones, warnings_of, write_set


@pytest.mark.parametrize("named", [None, "a.fdt"])
def test_an_eeglab_boundary_is_a_break(tmp_path, named):
    events = [("boundary", 256.5, 900), ("rest", 129, 64), ("tap", 385, 1)]
    recording = opened(write_set(tmp_path / "a.set", two_tones(), named=named, events=events))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert segments(recording) == [(0, 256, 0), (256, 512, 2)]
    assert marks(recording.annotations) == [(1, 0.5, "rest"), (3, 0, "tap")]
    assert not warnings_of(recording)


@pytest.mark.parametrize("trials", [1, 2])
@pytest.mark.parametrize("old_remains", [False, True])
def test_a_renamed_eeglab_set_reads_its_own_samples(tmp_path, trials, old_remains):
    if old_remains:
        write_set(tmp_path / "old.set", two_tones() * 3, named="old.fdt", trials=trials)
    recording = opened(write_set(tmp_path / "a.set", two_tones(), named="old.fdt", trials=trials))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert "renamed" in warnings_of(recording)
    assert "old.fdt" not in str(recording.notes)
    assert companion_files(tmp_path / "a.set") == [tmp_path / "a.fdt"]


def test_an_eeglab_data_file_must_fit_its_set(tmp_path):
    path = write_set(tmp_path / "a.set", two_tones(), named="a.fdt")
    content = (data := path.with_suffix(".fdt")).read_bytes()
    data.write_bytes(content[:-803])
    assert_allclose(samples(opened(path)), two_tones()[:, :411], atol=1e-4)
    assert "cut short" in warnings_of(opened(path))
    data.write_bytes(content * 2)
    with pytest.raises(RecordingError, match="not the size"):
        opened(path)
    data.unlink()
    with pytest.raises(RecordingError, match=r"a\.fdt is missing"):
        opened(path)


def test_eeglab_epochs_are_segments(tmp_path):
    values = np.stack(np.split(two_tones(), 2, axis=1)) * 1e-6
    events = np.array([[0, 0, 1], [256, 0, 2]])
    eeglabio.epochs.export_set(
        str(tmp_path / "a.set"), values, 128, events, 0, 255 / 128, ["O1", "O2"], {"a": 1, "b": 2}
    )
    recording = opened(tmp_path / "a.set")
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert marks(recording.annotations) == [(0, 2, "a"), (2, 2, "b")]


def test_eeglabs_numeric_boundary_is_a_break(tmp_path):
    fields = {"data": two_tones(), "nbchan": 2, "pnts": 512, "trials": 1, "srate": 128, "xmin": 0, "xmax": 511 / 128}
    fields["chanlocs"] = np.array([("O1",), ("O2",)], [("labels", "O")])
    fields["event"] = np.array([(1.0, 10.0), (-99.0, 200.5)], [("type", "O"), ("latency", "O")])
    savemat(tmp_path / "a.set", fields)
    assert [start for start, _, _ in segments(opened(tmp_path / "a.set"))] == [0, 200]


def test_an_epoched_sets_data_file_must_fit_it(tmp_path):
    path = write_set(tmp_path / "a.set", two_tones(), named="a.fdt", trials=2)
    path.with_suffix(".fdt").write_bytes(bytes(800))
    with pytest.raises(RecordingError, match="not the size"):
        opened(path)


def test_marked_epochs_are_bad_and_nothing_is_copied(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "no such folder"))
    reject = {"rejmanual": [0, 1, 0, 0], "icarejkurt": [0, 0, 0, 1], "rejthresh": [], "gcompreject": [1, 1, 1, 1]}
    recording = opened(write_set(tmp_path / "a.set", two_tones(), named="a.fdt", trials=4, reject=reject, ref="averef"))
    assert [(mark.onset, mark.duration) for mark in recording.annotations if mark.is_bad] == [(1, 1), (3, 1)]
    assert recording.prior_reference == "the average"


def test_epochs_that_overlapped_in_the_original_count_once(tmp_path):
    values = np.hstack([two_tones()[:, :384], two_tones()[:, 128:]])
    event = np.array([(1, 11, 1), (2, 395, 2)], [("epoch", float), ("latency", float), ("urevent", float)])
    urevent = np.array([(11,), (139,)], [("latency", float)])
    path = write_set(tmp_path / "a.set", values, named="a.fdt", trials=2, event=event, urevent=urevent)
    assert_allclose(samples(opened(path)), two_tones(), atol=1e-4)


def test_an_epoched_set_is_read_as_mne_reads_it(tmp_path):
    values, events = np.stack(np.split(two_tones(), 2, axis=1)) * 1e-6, np.array([[0, 0, 1], [256, 0, 2]])
    places = np.array([[-0.08, 0.03, 0.01], [-0.08, -0.03, 0.01]])
    eeglabio.epochs.export_set(str(tmp_path / "a.set"), values, 128, events, 0, 255 / 128, ["O1", "O2"], ch_locs=places)
    theirs, ours = opened(mne.read_epochs_eeglab(tmp_path / "a.set")), opened(tmp_path / "a.set")
    assert marks(ours.annotations) == marks(theirs.annotations)
    assert_allclose([c.position for c in ours.channels], [c.position for c in theirs.channels], atol=1e-6)
