import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from tests.io.builders import SFREQ, opened, samples, tone, two_tones, used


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
