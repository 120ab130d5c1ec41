import mne
import numpy as np
import pytest

import eegbands
from tests.io.builders import SFREQ, marks, opened, signal, tone, write_edf, write_table


def pulses(rest=0, high=0):
    codes = np.full(4 * SFREQ, rest)
    codes[64:68], codes[256:258] = 11, 12
    return codes + high


@pytest.mark.parametrize("codes", [pulses(), pulses(high=0x10FF00), pulses(rest=255)])
def test_biosemis_codes_become_markers(tmp_path, codes):
    status = signal("Status", codes, unit="Boolean", limit=2**23 - 1, limits=(-262144, 262143))
    recording = opened(write_edf(tmp_path / "a.bdf", [signal("O1"), status], bdf=True))
    assert marks(recording.annotations) == [(0.5, 0, "11"), (2, 0, "12")]
    assert recording.needs_reference


def test_a_code_that_is_held_lasts(tmp_path):
    path = write_table(tmp_path / "a.csv", {"O1": tone(), "Marker": np.repeat([3, 0, 5, 5], SFREQ)})
    assert marks(opened(path, sfreq=SFREQ).annotations) == [(0, 1, "3"), (2, 2, "5")]


def test_codes_are_not_added_to_other_markers_and_a_signal_holds_none():
    info = mne.create_info(["O1", "STI 014"], SFREQ, ["eeg", "stim"])
    raw = mne.io.RawArray([tone() * 1e-6, pulses()], info)
    assert len(opened(raw).annotations) == 2
    assert marks(opened(raw.set_annotations(mne.Annotations([1], [0], ["go"]))).annotations) == [(1, 0, "go")]
    assert not opened(mne.io.RawArray([tone() * 1e-6, np.round(tone())], info)).annotations


def test_a_code_that_a_condition_names_is_read_in_spite_of_other_markers():
    raw = mne.io.RawArray([tone() * 1e-6, pulses()], mne.create_info(["O1", "STI 014"], SFREQ, ["eeg", "stim"]))
    raw.set_annotations(mne.Annotations([0], [0], ["Recording starts"]))
    power = eegbands.analyze(raw, conditions=["second=12"], reject=False).band_power
    assert set(power[power.condition == "second"].seconds_used) == {2}
    assert len(opened(raw, named_events=("99",)).annotations) == 1


@pytest.mark.parametrize(("reference", "is_advised"), [("as-recorded", True), ("O2", False)])
def test_a_status_channel_brings_the_advice_to_re_reference(tmp_path, reference, is_advised):
    signals = [signal("O1"), signal("O2", tone(hz=6)), signal("Status", pulses(), unit="Boolean", limit=2**23 - 1)]
    result = eegbands.analyze(write_edf(tmp_path / "a.bdf", signals, bdf=True), reference=reference)
    assert any("raw BioSemi" in warning for warning in result.warnings) == is_advised
