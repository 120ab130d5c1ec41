from concurrent.futures import ThreadPoolExecutor

import mne
import numpy as np
import pytest

from tests.io.builders import SFREQ, opened, signal, timekeeping, tone, write_edf, write_table, write_xdf


def offered(recording):
    return [(channel.name, channel.kind) for channel in recording.groups[0].auxiliary]


def test_eog_and_ecg_are_offered_and_their_derived_values_are_not():
    names = ["Fz", "Cz", "VEOG", "E1-M2", "ROC", "EKG", "ECG HR", "Pupil", "EMG"]
    recording = opened(np.tile(tone(), (len(names), 1)), ch_names=names, sfreq=SFREQ)
    assert offered(recording) == [("VEOG", "eog"), ("E1-M2", "eog"), ("ROC", "eog"), ("EKG", "ecg")]


def test_excluded_bad_and_measured_channels_are_not_offered():
    info = mne.create_info(["Cz", "a", "b", "c", "d"], SFREQ, ["eeg", "eog", "eog", "ecg", "ecg"])
    info["bads"] = ["b"]
    raw = mne.io.RawArray(np.tile(tone(), (5, 1)) * 1e-6, info, verbose=False)
    recording = opened(raw, exclude=("c",), channels=("Cz", "d"))
    assert offered(recording) == [("a", "eog")]
    np.testing.assert_allclose(recording.groups[0].auxiliary[0].read(3, 90), [tone()[3:90]])


@pytest.mark.parametrize("rate", [50, 128, 200, 512])
def test_another_rate_is_put_on_the_grid_of_the_eeg_however_reads_are_cut(tmp_path, rate):
    eye = signal("EOG", tone(sfreq=rate, hz=2, amplitude=0.1), unit="mV", limit=1, sfreq=rate)
    path = write_edf(tmp_path / "a.edf", [signal("O1"), eye], variant="EDF+D", tals=timekeeping([0, 1, 7, 8]))
    (channel,) = opened(path).groups[0].auxiliary
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(channel.read, [0, 1, 255, 300], [1, 255, 300, 512]))
    whole = channel.read(0, 512)
    np.testing.assert_array_equal(np.hstack(parts), whole)
    inside = np.r_[4:250, 260:506]  # a segment's ends lack neighbours
    np.testing.assert_allclose(whole[0, inside], tone(hz=2, amplitude=100)[inside], atol=0.1)


def test_missing_samples_take_the_usual_level_and_the_unit_is_that_of_the_eeg(tmp_path):
    heart = np.full(4 * SFREQ, 0.003)
    heart[100:120] = np.nan
    recording = opened(write_table(tmp_path / "a.csv", {"O1": tone() * 1e-6, "ECG": heart}), sfreq=SFREQ)
    np.testing.assert_allclose(recording.groups[0].auxiliary[0].read(90, 130), np.full((1, 40), 3000))


def test_another_stream_is_lined_up_by_its_clock(tmp_path):
    times, own = np.arange(4 * SFREQ) / SFREQ, np.arange(600) / 100 - 1
    streams = [
        ("amp", "EEG", SFREQ, ["O1"], 10 + times, tone()[:, None]),
        ("belt", "ECG", 100, ["I"], 10 + own, own[:, None]),
    ]
    (channel,) = opened(write_xdf(tmp_path / "a.xdf", streams)).groups[0].auxiliary
    np.testing.assert_allclose(channel.read(0, len(times)), [times], atol=1e-6)
