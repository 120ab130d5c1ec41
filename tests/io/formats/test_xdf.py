import numpy as np
from numpy.testing import assert_allclose

from tests.io.builders import (
    marks,
    opened,
    samples,
    segments,
    tone,
    two_tones,
    used,
    warnings_of,
    write_xdf,
)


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
