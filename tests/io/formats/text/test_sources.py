from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.text import sources
from tests.io.builders import SFREQ, opened, samples, segments, tone, two_tones, used, write_table


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize("top", [None, "time", "channel", "words"])
def test_rows_that_their_first_cells_name_are_channels(tmp_path, delimiter, top):
    first = {"time": np.arange(512) / SFREQ, "channel": range(512), "words": [f"V{n}" for n in range(512)]}
    rows = [[top, *first[top]]] if top else []
    rows += [["O1", *two_tones()[0]], ["O2", *two_tones()[1]]]
    (tmp_path / "a.txt").write_text("".join(delimiter.join(map(str, row)) + "\n" for row in rows))
    recording = opened(tmp_path / "a.txt", sfreq=None if top == "time" else SFREQ)
    assert (used(recording), recording.groups[0].sfreq) == (["O1", "O2"], SFREQ)
    assert_allclose(samples(recording), two_tones())


def test_many_unnamed_rows_that_may_be_channels_are_refused(tmp_path):
    np.savetxt(tmp_path / "a.csv", np.tile(tone(), (129, 1)), delimiter=",")
    with pytest.raises(RecordingError, match="rows may be channels"):
        opened(tmp_path / "a.csv", sfreq=SFREQ)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r"), ("utf-8", "\r\r\n")]
)
def test_a_table_is_the_same_when_it_is_read_in_parts(tmp_path, monkeypatch, encoding, newline):
    monkeypatch.setattr(sources, "_PART_BYTES", 4001)
    clock = [f"{datetime(2020, 1, 1, 23, 59, 58) + timedelta(seconds=n / SFREQ):%H:%M:%S.%f}" for n in range(512)]
    columns = {"time": clock, "O1 (µV)": two_tones()[0], "O2 (µV)": two_tones()[1]}
    path = write_table(tmp_path / "a.csv", columns, above="Título\n", encoding=encoding, newline=newline)
    assert len(list(sources.TableText(path).parts())) > 5
    recording = opened(path)
    assert (recording.groups[0].sfreq, segments(recording)) == (SFREQ, [(0, 512, 0)])
    assert_allclose(samples(recording), two_tones())
