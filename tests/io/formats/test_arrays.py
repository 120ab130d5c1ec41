import numpy as np
import pytest

from eegbands.errors import RecordingError
from tests.io.builders import (
    opened,
    two_tones,
)


def test_runs_without_values_are_listed_across_blocks():
    values = np.tile(two_tones(), 1100)
    values[1, 524_280:524_300], values[1, 7], values[0, -1] = np.nan, np.inf, 1e13
    missing = opened(values, sfreq=128).groups[0].missing
    assert missing[0].tolist() == [[563_199, 563_200]]
    assert missing[1].tolist() == [[7, 8], [524_280, 524_300]]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (two_tones().T, {"sfreq": 128}, "Transpose"),
        (two_tones(), {}, "sfreq"),
        (["a", "b"], {"sfreq": 128}, "not a signal"),
        ([[1, 2], [3]], {"sfreq": 128}, "differ in length"),
        (two_tones() + 1j, {"sfreq": 128}, "not a signal"),
        (two_tones(0.9), {"sfreq": 128}, "too short"),
        (two_tones(), {"sfreq": 128, "ch_names": ["O1"]}, "1 ch_names"),
        (np.full(512, np.nan), {"sfreq": 128}, "no sample has a value"),
    ],
)
def test_a_wrong_array_says_what_is_wrong(source, options, cause):
    with pytest.raises(RecordingError, match=cause):
        opened(source, **options)
