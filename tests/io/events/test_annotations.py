from datetime import UTC, datetime

import mne
import pytest

from tests.io.builders import SFREQ, marks, opened, timekeeping, two_tones, warnings_of, write_edf


@pytest.fixture
def raw():
    raw = mne.io.RawArray(two_tones(12) * 1e-6, mne.create_info(["O1", "O2"], SFREQ, "eeg"), verbose="error")
    return raw.set_meas_date(datetime(2020, 2, 1, 10, tzinfo=UTC))


@pytest.mark.parametrize("saved", [False, True])
def test_annotations_saved_from_cropped_data_stay_on_their_samples(tmp_path, raw, saved):
    raw.set_annotations(mne.Annotations([5], [2], ["rest"])).crop(3)
    raw.annotations.save(tmp_path / "e.txt", verbose="error")
    raw.set_annotations(None).save(tmp_path / "a_raw.fif", verbose="error")
    recording = opened(tmp_path / "a_raw.fif" if saved else raw, tmp_path / "e.txt")
    assert marks(recording.annotations) == [(2, 2, "rest")]
    assert not warnings_of(recording)


@pytest.mark.parametrize("name", ["e.txt", "e.csv"])
def test_undated_annotations_for_cropped_data_are_a_warning(tmp_path, raw, name):
    mne.Annotations([5], [2], ["rest"]).save(tmp_path / name, verbose="error")
    assert not warnings_of(opened(raw, tmp_path / name))
    assert "3 s into MNE's clock" in warnings_of(opened(raw.crop(3), tmp_path / name))


def test_a_plain_table_counts_from_the_first_sample_of_cropped_data(tmp_path, raw):
    (tmp_path / "e.tsv").write_text("onset\tduration\ttrial_type\n5\t2\trest\n")
    assert marks(opened(raw.crop(3), tmp_path / "e.tsv").annotations) == [(5, 2, "rest")]


def test_a_hypnogram_follows_cropping(tmp_path, raw):
    tals = timekeeping([0], b"+5\x152\x14W", b"+3605\x152\x14N1")
    hypnogram = write_edf(tmp_path / "h.edf", [], variant="EDF+C", tals=tals, seconds=0)
    assert marks(opened(raw.copy().crop(3), hypnogram).annotations) == [(2, 2, "W")]
    raw.set_meas_date(datetime(2020, 2, 1, 11, tzinfo=UTC))
    assert "same zone" in warnings_of(opened(raw, hypnogram))


def test_mnes_copy_of_edf_annotations_is_not_moved_by_a_start_within_the_second(tmp_path):
    tals = timekeeping([0.25, 1.25, 2.25, 3.25], b"+1.25\x152\x14rest")
    path = write_edf(tmp_path / "a.edf", variant="EDF+C", tals=tals)
    mne.io.read_raw_edf(path, verbose="error").annotations.save(tmp_path / "e.txt", verbose="error")
    assert marks(opened(path, tmp_path / "e.txt").annotations) == [(1, 2, "rest")]
