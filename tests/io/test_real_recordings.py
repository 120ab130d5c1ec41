import mne
import mne_bids
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.events.files import find_events
from eegbands.study.discovery import find_recordings
from eegbands.study.metadata import read_metadata
from tests.io.builders import marks, opened, samples, segments, used, warnings_of


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("formats/nihon-kohden/MB0400FU.EEG", "formats/nihon-kohden/MB0400FU.EDF"),
        ("formats/eeglab/test_raw.set", "formats/eeglab/test_raw_h5.set"),
        ("formats/ant/test_CA_208.cnt", "formats/ant/test_CA_208.vhdr"),
        (
            "openbci/OpenBCI-sampleData-1-blinks-jawClench-alpha.txt",
            "openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt",
        ),
    ],
)
def test_a_recording_saved_two_ways_is_read_alike(recordings, first, second):
    one, other = opened(recordings / first), opened(recordings / second)
    assert used(one) == used(other)
    assert segments(one) == segments(other)
    assert_allclose(samples(one), samples(other), atol=0.01)


@pytest.mark.parametrize(
    ("name", "channels", "sfreq"),
    [
        ("eegmat/Subject00_2.edf", 20, 500),
        ("muse/data_2017-09-13-15.55.05.csv", 4, 256),
        ("xdf/sub-P002_ses-S001_task-Default_run-001_eeg.xdf", 4, 256),
        ("formats/bdf/multiple_annotation_chans.bdf", 12, 125),
        ("formats/edf/chtypes_edf.edf", 29, 200),
    ],
)
def test_the_eeg_is_found_and_is_one_segment(recordings, name, channels, sfreq):
    recording = opened(recordings / name)
    (group,) = recording.groups
    assert (len(group.channels), len(group.segments)) == (channels, 1)
    assert group.sfreq == pytest.approx(sfreq, rel=2e-4)
    assert not warnings_of(recording)


def test_refusals_give_the_true_cause(recordings):
    with pytest.raises(RecordingError, match="damaged"):
        opened(recordings / "damaged/S001R03_mangled.edf")
    with pytest.raises(RecordingError, match="--sfreq"):
        opened(recordings / "eye-state/eeg-eye-state.csv")
    assert len(used(opened(recordings / "eye-state/eeg-eye-state.csv", sfreq=128))) == 14


def test_sleep_edf_takes_its_stage_from_the_hypnogram(recordings):
    path = recordings / "sleep-edf/SC4001E0-PSG.edf"
    recording = opened(path, find_events(path))
    assert used(recording) == ["Fpz-Cz", "Pz-Oz"]
    assert marks(recording.annotations) == [(0, 30630, "Sleep stage W")]


@pytest.mark.parametrize("form", ["auto", "BrainVision"])
def test_a_data_set_written_by_mne_bids_is_read_as_the_plain_file(recordings, tmp_path, form):
    plain = recordings / "eegmmidb/S001R03.edf"
    target = mne_bids.BIDSPath(subject="001", session="a", task="move", run=3, datatype="eeg", root=tmp_path)
    with mne.use_log_level("error"):
        mne_bids.write_raw_bids(mne.io.read_raw_edf(plain), target, format=form)
    found = find_recordings([tmp_path], subjects=["1"], tasks=["move"])
    (source,) = found.recordings
    expected, recording = opened(plain), opened(source.path, find_events(source.path))
    assert used(recording) == used(expected)
    assert_allclose(samples(recording), samples(expected), atol=1e-4)
    assert [mark for mark in marks(recording.annotations) if mark[1]] == marks(expected.annotations)
    assert not warnings_of(recording)
    assert read_metadata(None, found).columns[:4] == ["subject", "session", "task", "run"]
