import mne
import numpy as np
import pytest

import eegbands
from tests.head import SFREQ, Head, true_power
from tests.programs import cli, save_edf
from tests.signals import cell, kept


@pytest.mark.parametrize(
    ("cap", "montage"), [(None, "as recorded"), (None, "average"), (None, "bipolar"), ("biosemi32", "as recorded")]
)
def test_blinks_are_subtracted_and_their_time_is_kept(cap, montage):
    head = Head(1, cap)
    blinks = head.blinks(every=4)
    assert head.trial("Fp1", artefact=blinks, montage=montage).kept < 0.5
    trial = head.trial("Fp1", artefact=blinks, montage=montage, eyes="correct")
    assert abs(trial.error) < 0.2
    assert trial.kept > 0.9


def test_saccades_are_subtracted_without_the_brains_own_delta():
    head = Head(2, "biosemi32")
    saccades = head.saccades(every=2)
    assert head.trial("F7", artefact=saccades).unrejected_error > 0.8
    trial = head.trial("F7", artefact=saccades, eyes="correct")
    assert abs(trial.error) < 0.15
    assert trial.kept > 0.85


def test_frontal_rhythmic_delta_survives_the_correction():
    head = Head(3)
    rhythm = head.rhythmic_delta("F3", "Fz", "F4")
    assert abs(head.trial("F3", brain=rhythm, artefact=head.blinks(every=4), eyes="correct").error) < 0.15


def test_a_recording_without_blinks_is_left_as_it_is():
    head = Head(4, seconds=60)
    corrected, plain = head.analyze(head.rest, eyes="correct"), head.analyze(head.rest)
    assert corrected.band_power.equals(plain.band_power)
    assert corrected.warnings == []


def test_few_channels_are_told_that_blinks_are_rejected_instead():
    head, names = Head(5, seconds=60), ["Fp1", "Fp2", "O1", "O2"]
    data = (head.rest + head.blinks())[[head.row(name) for name in names]]
    result = eegbands.analyze(data, sfreq=SFREQ, unit="uV", ch_names=names, eyes="correct")
    assert any(text.startswith("Blinks are rejected, not subtracted") for text in result.warnings)
    assert kept(result, "Fp1") < 45


def test_a_vertical_eog_lets_few_channels_be_corrected():
    head, names = Head(6), ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "O1", "O2"]
    lids, rows = head.lids(), [head.row(name) for name in names]
    data = np.vstack([(head.rest + head.blinks(lids=lids))[rows], 400 * lids + head.rest[0]])
    result = eegbands.analyze(data, sfreq=SFREQ, unit="uV", ch_names=[*names, "VEOG"], eyes="correct")
    assert kept(result, "Fp1") > 0.85 * head.seconds
    assert cell(result, "Fp1", "delta") == pytest.approx(true_power(head.rest[rows[0]], "delta"), rel=0.25)


def test_a_long_recording_gives_the_same_numbers_on_any_number_of_threads():
    head = Head(7, seconds=700)
    data = head.rest + head.blinks(every=10)
    one, two = (
        eegbands.band_power(data, sfreq=SFREQ, unit="uV", ch_names=head.names, eyes="correct", jobs=jobs)
        for jobs in (1, 2)
    )
    assert one.equals(two)
    assert cell(one, "Fp1", "delta") == pytest.approx(true_power(head.rest[0], "delta"), rel=0.1)


def test_filter_writes_the_corrected_signal_and_changes_nothing_far_from_a_blink(tmp_path):
    head = Head(8, seconds=80)
    lids = head.lids(every=4) * (head.time < 50)
    path = save_edf(tmp_path / "a.edf", head.rest + head.blinks(lids=lids), head.names, SFREQ)
    signals = {}
    for eyes in ("reject", "correct"):
        cli("filter", path, "-o", tmp_path / eyes, "--band", "delta=1:4", "--eyes", eyes, "--format", "fif")
        (written,) = (tmp_path / eyes).glob("*.fif")
        signals[eyes] = mne.io.read_raw_fif(written, verbose="error").get_data("Fp1")[0] * 1e6
    early, late = head.time < 50, head.time > 60
    assert signals["correct"][early].var() < 0.15 * signals["reject"][early].var()
    assert signals["correct"][late] == pytest.approx(signals["reject"][late], abs=0.01)
