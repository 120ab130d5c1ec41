import mne
import numpy as np
import pytest

from tests.io.builders import SFREQ, opened, tone, used, warnings_of, with_labels

TEN_TWENTY = ["Fp1", "Fp2", "C3", "C4", "O1", "O2"]


def series(stems, count):
    return [f"{stem}{number}" for stem in stems.split() for number in range(1, count + 1)]


@pytest.mark.parametrize(
    "labels",
    [
        series("Z L R LL RR", 3),
        ["2LL", "2RR", "3LL", "3RR", "1Z"],
        series("LAT ACC HIP AMY X", 6),
        [*TEN_TWENTY, "CB1", "SP2", "C3A2", "EEG 7", "F11"],
    ],
)
def test_labels_that_are_built_like_their_fellows_are_electrodes(labels):
    recording = with_labels(labels)
    assert len(used(recording)) == len(labels)
    assert not warnings_of(recording)


def test_a_sensor_among_standard_names_is_left_out_with_a_warning_that_exclude_ends():
    labels = [*TEN_TWENTY, "NAF1", "MK", "RR", "LAT1", "RAT1"]
    recording = with_labels(labels)
    assert used(recording) == TEN_TWENTY
    assert "Left out NAF1 and MK" in warnings_of(recording)
    assert not warnings_of(with_labels(labels, exclude=("NAF1", "MK")))
    assert used(with_labels(labels, channels=("NAF1",))) == ["NAF1"]


def test_a_label_in_doubt_is_a_warning_whichever_way_it_is_decided():
    assert "Measured NAF1" in warnings_of(with_labels(["C3", "C4", "NAF1"]))
    assert "Left out ACC1 and ACC2" in warnings_of(with_labels([*series("HIP AMY", 6), "ACC1", "ACC2"]))


def typed(labels, kinds):
    return opened(mne.io.RawArray(np.tile(tone(), (len(labels), 1)) * 1e-6, mne.create_info(labels, SFREQ, kinds)))


def test_a_type_that_was_chosen_outranks_the_label_and_mnes_default_does_not():
    assert used(typed(["LAT1", "HR1"], "seeg")) == ["LAT1", "HR1"]
    chosen = typed(["Cz", "Chin", "ECG", "eye"], ["eeg", "eeg", "eeg", "eog"])
    assert used(chosen) == ["Cz", "Chin"]
    assert "Measured Chin" in warnings_of(chosen)
    assert used(typed(["Cz", "Chin"], "eeg")) == ["Cz"]


@pytest.mark.parametrize(
    ("labels", "on_scalp"),
    [
        (series("F O", 8), False),
        (series("B B' C", 10), False),
        ([f"{stem}{n}-{stem}{n + 1}" for stem in "FO" for n in range(1, 8)], False),
        (series("A B C", 32), True),
        ([*series("F P", 8), *series("C", 6), "Fz"], True),
        (series("F P", 8), True),
    ],
)
def test_depth_shafts_are_not_on_the_scalp(labels, on_scalp):
    assert {channel.on_scalp for channel in with_labels(labels).channels} == {on_scalp}


def test_an_intracranial_type_is_not_on_the_scalp_whatever_the_name():
    assert not any(channel.on_scalp for channel in typed(["F3", "F4"], "ecog").channels)


def test_leaving_out_depth_contacts_or_more_spare_inputs_than_eeg_is_a_warning():
    assert "Left out H1" in warnings_of(typed(["Cz", "Pz", "H1"], ["eeg", "eeg", "seeg"]))
    assert "Left out POL G1" in warnings_of(with_labels(["Cz", "POL G1", "POL G2"]))
    assert not warnings_of(with_labels(["Cz", "Pz", "EXG1"]))


def test_shafts_are_told_from_the_scalp_electrodes_beside_them():
    channels = with_labels([*series("O LAT RAT LH", 8), "Fz", "Cz", "C3"]).channels
    assert {channel.status for channel in channels} == {"used"}
    assert [channel.name for channel in channels if channel.on_scalp] == ["Fz", "Cz", "C3"]
    assert all(channel.on_scalp for channel in with_labels([*series("C FC", 8), *series("O", 4), "Cz", "FCz"]).channels)
