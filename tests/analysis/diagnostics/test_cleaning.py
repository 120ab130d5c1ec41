"""What rejection cannot take out is warned of, with its channels and bands."""

import numpy as np
import pytest

from tests.head import Head
from tests.signals import TEN_TWENTY, analyze, pink


def only_warning(result, start):
    (warning,) = [text for text in result.warnings if text.startswith(start)]
    return warning


def test_steady_muscle_is_named():
    head = Head(1)
    trial = head.trial("T8", artefact=head.muscle("T8", share=1), band="beta")
    assert trial.error > 0.5
    warning = only_warning(trial.result, "Steady muscle")
    assert ("T8" in warning, "beta" in warning, "T7" in warning, "delta" in warning) == (True, True, False, False)


@pytest.mark.parametrize("seconds", [12, 20, 60])
def test_chance_does_not_make_a_flat_spectrum_into_muscle(seconds):
    names = [f"ch{number}" for number in range(128)]
    assert not [text for text in analyze(pink(2, 128, seconds), names).warnings if "muscle" in text]


def test_bursts_of_muscle_are_left_out_and_bursts_of_beta_are_not():
    head = Head(2)
    muscle = head.trial("T7", artefact=head.muscle("T7", 25), band="beta")
    beta = head.trial("F3", brain=head.drug_beta(60), band="beta")
    assert muscle.unrejected_error > 0.5
    assert abs(muscle.error) < 0.1
    assert abs(beta.error) < 0.1
    assert beta.result.warnings == []


def test_heartbeat_is_named_where_there_is_an_ecg():
    head = Head(3)
    heart = head.heart()
    leak = 30 * head.under("P7", "O1") * heart
    assert head.trial("P7", artefact=leak, band="beta").error > 0.2
    warning = only_warning(head.analyze(head.rest + leak, {"ECG": 800 * heart}), "Heartbeat")
    assert ("P7" in warning, "beta" in warning, "F8" in warning) == (True, True, False)


def test_an_ecg_that_stays_out_of_the_eeg_is_not_warned_of():
    head = Head(4)
    assert head.analyze(head.rest, {"ECG": 800 * head.heart()}).warnings == []


def test_an_ecg_lead_that_shows_only_eeg_is_no_evidence():
    head = Head(5)
    assert head.analyze(head.rest, {"ECG": head.rest[head.row("T7")]}).warnings == []


def test_saccades_too_many_and_small_to_leave_out_are_named():
    head = Head(6)
    trial = head.trial("F7", artefact=head.saccades(30, every=0.6))
    assert trial.error > 0.3
    warning = only_warning(trial.result, "Eye movements")
    assert ("F7" in warning, "F8" in warning, "delta" in warning) == (True, True, True)


def test_burst_suppression_is_measured_whole_and_named():
    head = Head(7)
    trial = head.trial("Cz", brain=head.burst_suppression() - head.rest)
    assert abs(trial.error) < 0.1
    share = only_warning(trial.result, "The EEG alternates").partition("about ")[2].partition("%")[0]
    assert int(share) == pytest.approx(70, abs=15)


def test_a_low_voltage_eeg_is_not_suppressed():
    assert analyze(0.2 * np.asarray(pink(8, 19, exponent=1.5)), TEN_TWENTY).warnings == []


@pytest.mark.parametrize(("site", "side"), [("Fp1", "left"), ("Fp2", "right")])
def test_slowing_at_a_frontal_pole_that_passes_for_blinks_is_named(site, side):
    head = Head(9, "biosemi64")
    trial = head.trial(site, brain=head.focal_slowing(site))
    assert abs(trial.error) < 0.15 or f"over the {side} eye" in only_warning(trial.result, "Many of the slow waves")


def test_ordinary_blinks_and_a_frontal_focus_get_no_warning_about_the_eyes():
    head = Head(10, "biosemi32")
    assert head.analyze(head.rest + head.blinks(every=10) + head.focal_slowing("F4")).warnings == []
