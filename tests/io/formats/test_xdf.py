import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.io.builders import marks, opened, samples, segments, tone, two_tones, used, warnings_of, write_xdf


def test_xdf_gives_its_eeg_with_pauses_and_markers(tmp_path):
    stamps = 500 + np.arange(512) / 128 + 10 * (np.arange(512) >= 256)
    streams = [
        ("imu", "ACC", 50, ["X"], 500 + np.arange(900) / 50, np.ones((900, 1))),
        ("spare", "EEG", 128, ["Cz"], [], []),
        ("amp", "EEG", 128, ["O1", "O2"], stamps, two_tones().T),
        ("cues", "Markers", 0, ["cue"], [513.0], ["eyes closed"]),
    ]
    recording = opened(write_xdf(tmp_path / "a.xdf", streams))
    assert used(recording) == ["O1", "O2"]
    assert_allclose(samples(recording), two_tones())
    assert segments(recording) == [(0, 256, 0), (256, 512, 12)]
    assert marks(recording.annotations) == [(13, 0, "eyes closed")]


def test_two_eeg_streams_are_never_mixed_unasked(tmp_path):
    stamps = np.arange(512) / 128
    streams = [
        ("a", "EEG", 128, ["O1"], stamps, tone()[:, None]),
        ("b", "EEG", 128, ["O1", "O2"], stamps, two_tones().T),
    ]
    recording = opened(write_xdf(tmp_path / "a.xdf", streams))
    assert used(recording) == ["O1", "O2"]
    assert "several EEG streams" in warnings_of(recording)


def test_a_scaling_factor_is_applied(tmp_path):
    streams = [("amp", "EEG", 128, ["O1"], np.arange(512) / 128, 10 * tone()[:, None])]
    path = write_xdf(tmp_path / "a.xdf", streams, "<scaling_factor>0.1</scaling_factor>")
    assert_allclose(samples(opened(path)), [tone()])


@pytest.mark.parametrize("given", [None, 128])
def test_streams_without_a_rate_are_told_apart(tmp_path, given):
    streams = [
        ("amp", "EEG", 0, ["O1"], np.arange(512) / 128, tone()[:, None]),
        ("belt", "HR", 0, ["beat"], [0.5, 1.4], np.full((2, 1), 900.0)),
        ("box", "Markers", 0, ["code"], [2.0], np.full((1, 1), 7.0)),
    ]
    recording = opened(write_xdf(tmp_path / "a.xdf", streams), sfreq=given)
    assert (recording.groups[0].sfreq, marks(recording.annotations)) == (128, [(2, 0, "7")])
