import mne
import pytest

from eegbands.io.channels.labels import electrodes, has_standard_names, site, standard_name
from eegbands.io.channels.types import other_kind
from eegbands.io.channels.units import parse_unit


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("EEG FP1-REF", "Fp1"),
        ("O1..", "O1"),
        ("Fcz.", "FCz"),
        ("EEG Fpz-Cz", "Fpz-Cz"),
        ("EEG T3-LE", "T3"),
        ("c3-AVG", "C3"),
        ("C3:M2", "C3-M2"),
        ("FP1-F7", "Fp1-F7"),
        ("EEG.AF3", "AF3"),
        ("POL T1", "T1"),
        ("EEG 001", "EEG 001"),
        ("E12", "E12"),
    ],
)
def test_labels_get_their_standard_name(label, name):
    assert standard_name(label) == name


def test_every_10_05_electrode_is_known_in_any_case():
    montages = [name for name in mne.channels.get_builtin_montages() if name.endswith("_1005")]
    for name in mne.channels.make_standard_montage(montages[0]).ch_names:
        assert standard_name(name.upper()) == name
        assert site(name) == {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}.get(name, name)


def test_a_pair_has_two_electrodes_and_no_site():
    assert electrodes("T3-M2") == ("T7", "M2")
    assert site("T3-M2") is None
    assert electrodes("C3-X") == electrodes("E12") == ()


def test_bundle_numbers_are_not_sites():
    assert not has_standard_names(f"{bundle}{n}" for bundle in "ABCD" for n in range(1, 33))
    assert not has_standard_names(["EEG 001", "EEG 002"])
    assert has_standard_names(["C3", "C4", "A1", "A2"])
    assert has_standard_names(["Fp1", "Cz", "O1", "G1", "G2", "G3"])


@pytest.mark.parametrize(
    "label",
    [
        *("EEG EKG1-REF", "ECG ECG", "EEG LOC-REF", "HEOGL", "Chin1-Chin2", "SpO2", "SaO2 X9", "PHOTIC-REF", "Status"),
        *("STI 014", "Resp oro-nasal", "Right AUX", "GyroX", "POL DC01", "POL $A2", "-", "--0", "CQ_AF3", "Alpha_TP9"),
    ],
)
def test_other_signals_are_known_by_label(label):
    assert other_kind(label)


@pytest.mark.parametrize(
    "label", ["E12", "EEG 001", "D32", "P", "CB1", "EEG Fpz-Cz", "EXG Channel 0", "Ch 3", "RAW_TP9"]
)
def test_unknown_labels_may_be_eeg(label):
    assert not other_kind(label)


@pytest.mark.parametrize(
    ("factor", "spellings"),
    [
        (1, ["uV", "UV", "uv", "µV", "μV", "ÂµV", "microvolts", "micro Volt", "\x83\xcaV", "[uV]", "мкВ"]),
        (1e3, ["mV", "MV", "millivolt"]),
        (1e6, ["V", "Volts"]),
        (1e-3, ["nV"]),
        (None, ["", "%", "uV^2", "µS", "DegC", "V/m", "mmHg"]),
    ],
)
def test_every_spelling_of_a_voltage_is_understood(factor, spellings):
    assert [parse_unit(text) for text in spellings] == [factor] * len(spellings)
