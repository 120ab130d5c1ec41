"""Public recordings, against independent values and what is known of them."""

import numpy as np
import pandas as pd
import pytest

import eegbands
from tests.programs import cli, rows
from tests.signals import cell, kept, measure


def test_without_rejection_power_agrees_with_welch(recordings):
    paths = [*recordings.glob("eegmmidb/*.edf"), *recordings.glob("eegmat/*.edf")]
    ours = pd.concat(eegbands.analyze(path, reject=False).band_power for path in paths).query("condition == 'all'")
    reference = pd.read_csv(recordings / "welch-reference.csv")
    both = reference.merge(ours, on=["recording", "channel", "band"], suffixes=("_welch", ""))
    difference = (both.power_uv2 / both.power_uv2_welch - 1).abs()
    assert len(both) == len(reference)
    assert difference.median() < 0.02
    assert difference.quantile(0.95) < 0.05


@pytest.mark.parametrize(("subject", "peak"), [("S001", 10.0), ("S002", 11.25)])
def test_closing_the_eyes_brings_out_alpha_and_blinks_are_rejected(recordings, subject, peak):
    opened, closed = (eegbands.analyze(recordings / f"eegmmidb/{subject}R0{run}.edf") for run in (1, 2))
    assert kept(closed) >= 0.8 * 61
    assert cell(closed) > 5 * cell(opened)
    assert measure(closed, "peak_alpha", "posterior") == pytest.approx(peak, abs=0.5)
    unchecked = eegbands.analyze(recordings / f"eegmmidb/{subject}R01.edf", reject=False)
    assert cell(opened, "Fp1", "delta") < cell(unchecked, "Fp1", "delta") / 3


def test_a_few_huge_spikes_do_not_lift_alpha(recordings):
    assert 4 < cell(eegbands.analyze(recordings / "eye-state/eeg-eye-state.csv", sfreq=128)) < 14


def test_conditions_come_from_annotations_and_from_the_hypnogram_beside_a_file(recordings):
    assert set(eegbands.analyze(recordings / "eegmmidb/S001R03.edf").band_power.condition) == {"all", "T0", "T1", "T2"}
    night = eegbands.analyze(recordings / "sleep-edf/SC4001E0-PSG.edf", preset="sleep").band_power
    assert set(night.condition) == {"all", "Sleep stage W"}
    assert set(night.channel) == {"Fpz-Cz", "Pz-Oz"}


def test_mental_arithmetic_lowers_parietal_alpha(recordings, tmp_path):
    cli("run", recordings / "eegmat", "--metadata", recordings / "eegmat-metadata.csv", "-o", tmp_path, "--no-report")
    cli("compare", tmp_path, "--by", "state", "--levels", "rest,arithmetic", "--pair", "subject")
    (row,) = (row for row in rows(tmp_path / "comparison.csv") if (row["channel"], row["band"]) == ("Pz", "alpha"))
    assert (row["n"], float(row["effect_db"])) == ("6", pytest.approx(-2.6, abs=0.6))


def test_every_recording_is_measured_or_refused_with_its_true_cause(recordings, tmp_path):
    result = eegbands.run_study(recordings, tmp_path, report=False)
    causes = {"damaged/S001R03_mangled.edf": "damaged", "eye-state/eeg-eye-state.csv": "--sfreq"}
    assert set(result.failed) == set(causes)
    assert all(cause in result.failed[name] for name, cause in causes.items())
    alpha = result.band_power.query("band == 'alpha' and condition == 'all'").groupby("recording").power_uv2.median()
    assert len(alpha) == len(result.recordings) - 2
    assert np.all((alpha > 0.5) & (alpha < 5000))
