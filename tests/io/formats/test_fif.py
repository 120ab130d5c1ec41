import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    make_raw,
    opened,
    samples,
    two_tones,
    warnings_of,
)


def test_a_split_fif_is_read_whole_and_its_parts_are_companions(tmp_path):
    values = np.tile(two_tones(), 400)
    make_raw(values).save(tmp_path / "a_raw.fif", split_size="2MB", buffer_size_sec=20)
    assert_allclose(samples(opened(tmp_path / "a_raw.fif")), values, atol=1e-4)
    assert companion_files(tmp_path / "a_raw.fif") == [tmp_path / "a_raw-1.fif"]
    (tmp_path / "a_raw-1.fif").unlink()
    with pytest.raises(RecordingError, match=r"a_raw-1\.fif"):
        opened(tmp_path / "a_raw.fif")


def test_a_fif_cut_short_is_read_as_far_as_it_goes(tmp_path):
    make_raw().save(path := tmp_path / "a_raw.fif", buffer_size_sec=1)
    path.write_bytes(path.read_bytes()[:-1500])
    recording = opened(path)
    assert_allclose(samples(recording), two_tones(2), atol=1e-4)
    assert recording.notes[0].warning
    assert str(tmp_path) not in warnings_of(recording)
