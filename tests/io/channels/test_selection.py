import pytest

from eegbands.errors import RecordingError
from tests.io.builders import opened, signal, used, warnings_of, with_labels, write_edf

CLINICAL = ["EEG FP1-REF", "EEG T3-REF", "EEG O1-REF", "EEG A1-REF", "EEG EKG1-REF", "POL X1", "E1-M2"]


def test_every_signal_is_listed_and_each_left_out_has_a_reason():
    recording = with_labels(CLINICAL)
    assert used(recording) == ["Fp1", "T3", "O1", "A1"]
    assert [channel.label for channel in recording.channels] == CLINICAL
    assert all(channel.reason for channel in recording.channels[4:])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["A1", "B7", "EXG1"], ["A1", "B7"]),
        (["EXG1", "EXG2"], ["EXG1", "EXG2"]),
        (["E1", "E2", "E3"], ["E1", "E2", "E3"]),
    ],
)
def test_spare_inputs_count_only_where_there_is_no_other_eeg(labels, expected):
    assert used(with_labels(labels)) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"channels": ("t7", "EEG O1-REF")}, ["T3", "O1"]),
        ({"channels": ("*ekg*",)}, ["EEG EKG1"]),
        ({"exclude": ("F*", "a1")}, ["T3", "O1"]),
        ({"channels": ("?1",), "exclude": ("O1",)}, ["A1"]),
    ],
)
def test_patterns_match_names_labels_and_old_names(options, expected):
    assert used(with_labels(CLINICAL, **options)) == expected


def test_a_pattern_that_matches_nothing_is_on_record():
    recording = with_labels(CLINICAL, channels=("O1", "Pz"), exclude=("Cz",))
    assert [note.warning for note in recording.notes if "matches no channel" in note.text] == [True, False]
    with pytest.raises(RecordingError, match=r"'Pz' matches no channel.*Fp1, T3"):
        with_labels(CLINICAL, channels=("Pz",))


def test_a_reference_is_read_though_not_chosen():
    group = with_labels(CLINICAL, channels=("O1",), references=("A1",)).groups[0]
    assert [(channel.name, channel.status) for channel in group.channels] == [("O1", "used"), ("A1", "reference")]


def test_a_file_without_eeg_says_what_it_holds():
    with pytest.raises(RecordingError, match=r"no channel is left.*ECG.*--channels"):
        with_labels(["ECG", "Pleth"])


def test_what_is_no_voltage_is_never_measured_as_one(tmp_path):
    path = write_edf(tmp_path / "a.edf", [signal("O1"), signal("Belt", unit="mmHg"), signal("Q", unit="")])
    assert used(opened(path)) == used(opened(path, unit="uV")) == ["O1"]
    assert used(opened(path, channels=("*",))) == ["O1", "Q"]


def test_eeg_in_converter_counts_needs_a_unit(tmp_path):
    path = write_edf(tmp_path / "a.edf", [signal("O1", unit="counts")])
    with pytest.raises(RecordingError, match="--unit"):
        opened(path)
    assert used(opened(path, unit="uV")) == ["O1"]


def test_the_files_own_rate_outranks_the_given_one(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    recording = opened(path, sfreq=250)
    assert recording.groups[0].sfreq == 128
    assert "--sfreq 250 was not used" in warnings_of(recording)
    assert not opened(path, sfreq=128).notes
