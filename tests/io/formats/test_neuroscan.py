import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from tests.io.builders import SFREQ, notes_of, opened, samples, two_tones


def write_cnt(path, width, *, stated):
    """Steps of 0.1 µV, and an empty event table."""
    stored = np.round(two_tones().T * 10).astype(f"<i{width}").tobytes()
    header = bytearray(900 + 2 * 75)
    header[:11], header[121:126], header[225:243] = b"Version 3.0", b"Zzyzx", b"01/02/20\0\x0010:00:00"
    struct.pack_into("<H4xH", header, 370, 2, SFREQ)
    struct.pack_into("<i18xi", header, 864, 512 * stated, len(header) + len(stored))
    for row, label in enumerate((b"O1", b"O2")):
        struct.pack_into("<10s9xff32xf8xf", header, 900 + 75 * row, label, row + 1, 2 * row + 1, 20.48, 1)
    path.write_bytes(header + stored + b"\2" + bytes(8))
    return path


@pytest.mark.parametrize("width", [2, 4])
@pytest.mark.parametrize("stated", [False, True])
def test_the_width_of_a_sample_is_found(tmp_path, width, stated):
    recording = opened(write_cnt(tmp_path / "a.cnt", width, stated=stated))
    assert_allclose(samples(recording), two_tones(), atol=0.051)
    assert (f"show {8 * width} bits" in notes_of(recording)) != stated


def test_a_file_cut_short_is_refused_in_plain_words(tmp_path):
    path = write_cnt(tmp_path / "a.cnt", 2, stated=False)
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(RecordingError, match="cut short"):
        opened(path)
