import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats import clock
from eegbands.io.formats.text import sources, storage, timing
from tests.io.builders import SFREQ, opened, samples, segments, two_tones, warnings_of, write_table


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that seconds of signal take the path that hours do."""
    monkeypatch.setattr(sources, "_PART_BYTES", 30_000)
    monkeypatch.setattr(storage, "_MOST_BYTES_IN_MEMORY", 1000)
    monkeypatch.setattr(timing, "_BLOCK_ROWS", 1000)
    monkeypatch.setattr(clock, "_BLOCK_STAMPS", 1000)
    monkeypatch.setattr(clock, "_MARGIN_STAMPS", 200)
    monkeypatch.setattr("eegbands.io.events.breaks._SCAN_VALUES", 2000)


def table(path, seconds):
    rows = np.arange(seconds * SFREQ)
    rows[2000:] += 64  # half a second is lost, at the edge of a block
    values = two_tones(seconds)
    return write_table(path, {"time": rows / SFREQ, "index": rows, "O1": values[0], "O2": values[1]})


def test_filler_rows_words_and_pauses_are_found_in_every_block(tmp_path):
    header, *lines = table(tmp_path / "a.csv", 40).read_text().splitlines()
    lines[4000] = lines[4000].rpartition(",")[0] + ",error"
    for place in (4500, 3000, 700):
        lines[place:place] = [header, ",,,"]
    (tmp_path / "a.csv").write_text("\n".join([header, *lines, ",,3.5,4.5", ""]))
    recording, expected = opened(tmp_path / "a.csv"), two_tones(40)
    expected[1, 4000] = np.nan
    assert_allclose(samples(recording), expected, atol=1e-9)
    assert segments(recording) == [(0, 2000, 0), (2000, 5120, 2064 / SFREQ)]
    assert "1 cell of O2 held no number" in warnings_of(recording)


def test_memory_does_not_follow_the_length_of_a_table(tmp_path):
    peaks = []
    for seconds in (40, 40, 320):  # the first is for the imports
        path = table(tmp_path / f"{seconds}.csv", seconds)
        tracemalloc.start()
        opened(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 8 * 280 * SFREQ / 2  # half of what one more column would take


def test_a_full_temporary_folder_is_named_as_the_cause(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(storage.SpooledTemporaryFile, "write", full)
    with pytest.raises(RecordingError, match=r"temporary folder.*No space.*TMPDIR"):
        opened(table(tmp_path / "a.csv", 20))
