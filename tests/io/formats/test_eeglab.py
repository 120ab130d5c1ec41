import eeglabio.epochs
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    marks,
    opened,
    samples,
    segments,
    two_tones,
    warnings_of,
    write_set,
)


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
    assert "old.fdt" in warnings_of(recording)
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
