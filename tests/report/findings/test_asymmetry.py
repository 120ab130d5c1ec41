"""An asymmetry is headlined only where one electrode, the reference or one event cannot explain it."""

import numpy as np
import pytest
from scipy import signal

from eegbands.report.findings.asymmetry import asymmetry, unnamed_asymmetries, which_side
from eegbands.report.findings.asymmetry_rule import supported_asymmetries
from eegbands.report.findings.slowing import slowing
from eegbands.report.selection import Focus
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import analyze_source
from tests.report.material import SFREQ, TEN_TWENTY, analysed, background, focal, signals

RUNS = [(start, start + 3) for start in (4, 16, 28, 40)]


def finding(added, names=TEN_TWENTY, **settings):
    return asymmetry(Focus(analysed(background(names) + added, names, **{"reject": False, **settings})))


@pytest.mark.parametrize(
    ("centre", "hz", "spans", "lead"),
    [
        ("T7", 2.5, [(0, 48)], "in delta at T3/T4, more on the left"),
        ("T7", 2.5, RUNS, "in delta at T3/T4, more on the left"),
        ("F4", 6, RUNS, "in theta at F3/F4, more on the right"),
        ("C4", 20, [(0, 48)], "in beta at C3/C4, more on the right"),
    ],
)
def test_a_focus_is_named_in_any_band_whether_it_is_steady_or_comes_in_runs(centre, hz, spans, lead):
    assert finding(focal(TEN_TWENTY, centre, hz, 40, spans)).lead == lead


def test_the_value_is_that_of_the_two_channels_spectra():
    microvolts = background(TEN_TWENTY) + focal(TEN_TWENTY, "T7", 2.5, 20)
    freqs, density = signal.welch(
        microvolts[[TEN_TWENTY.index("T3"), TEN_TWENTY.index("T4")]], SFREQ, nperseg=8 * SFREQ
    )
    left, right = density[:, (freqs >= 1) & (freqs < 4)].sum(axis=1)
    found = finding(focal(TEN_TWENTY, "T7", 2.5, 20))
    assert float(found.value) == pytest.approx(100 * (left - right) / (left + right), abs=2)
    assert {"F7/F8", "T5/T6"} <= set(found.lines[1].words.replace(",", "").split())


def test_one_eye_is_not_headlined():
    gains = {"Fp2": 1, "F8": 0.7, "F4": 0.3}
    added = focal(["Fp2"], "Fp2", 2.5, 30) * np.array([[gains.get(name, 0)] for name in TEN_TWENTY])
    assert finding(added).lead == "No asymmetry stands out"


def test_a_focus_is_found_in_a_bipolar_montage():
    assert "in delta" in finding(focal(TEN_TWENTY, "T7", 2.5, 60), reference="bipolar").lead


@pytest.mark.parametrize(
    ("added", "why"),
    [
        (focal(TEN_TWENTY, "T7", 2.5, 40, width=5), "too few of the pairs around T3/T4 share it"),
        (focal(TEN_TWENTY, "T7", 2.5, 100, [(14, 20)]), "it does not last through the recording at T3/T4"),
    ],
    ids=["one electrode", "one event"],
)
def test_a_large_value_without_support_is_not_headlined_and_the_page_says_why(added, why):
    analysis = analysed(background(TEN_TWENTY) + added, TEN_TWENTY, reject=False)
    assert analysis.measure("asymmetry_delta", "T3/T4") < -80
    found = asymmetry(Focus(analysis))
    assert found.lead == "No asymmetry stands out"
    assert found.note.endswith(f"Temporal delta reaches that but is not named: {why}.")


@pytest.mark.parametrize("added", [0, focal(TEN_TWENTY, "T7", 2.5, 40)], ids=["even", "named"])
def test_nothing_is_explained_away_where_the_sides_are_even_or_the_focus_is_named(added):
    unnamed = unnamed_asymmetries(Focus(analysed(background(TEN_TWENTY) + added, TEN_TWENTY, reject=False)))
    assert not any(sentence.startswith("Temporal") for sentence in unnamed)


@pytest.mark.parametrize(("kept", "lead"), [(12, "Too little clean time to tell"), (24, "No asymmetry stands out")])
def test_little_clean_time_gives_no_reassurance(kept, lead):
    analysis = analysed(background(TEN_TWENTY), TEN_TWENTY, [(kept, 48 - kept, "BAD")], reject=False)
    found = asymmetry(Focus(analysis))
    assert found.lead == lead
    assert found.note.startswith(f"About {kept} s was clean") == (kept < 20)


def test_weak_channels_beside_the_reference_are_not_headlined():
    gains = {"T4": 0.3, "F8": 0.5, "T6": 0.5, "T3": 0.7}
    microvolts = background(TEN_TWENTY) * np.array([[gains.get(name, 1)] for name in TEN_TWENTY])
    analysis = analysed(microvolts, TEN_TWENTY, reject=False)
    assert analysis.measure("asymmetry_beta", "T3/T4") < -60
    assert "T3/T4" not in asymmetry(Focus(analysis)).lead


def test_a_lone_pair_is_given_but_not_headlined():
    found = asymmetry(Focus(analysed(signals([40, 20]), ["O1", "O2"])))
    assert (found.value, found.lead) == ("", "Too few pairs to tell")
    assert found.lines[0].words == "alpha at O1/O2, left has 4.0 × the power of right"


def test_the_value_without_rejection_is_given_where_it_differs():
    """The right side has all that the left has, but only in the half that is marked bad."""
    added = focal(TEN_TWENTY, "T7", 2.5, 40) + focal(TEN_TWENTY, "T8", 2.5, 40, [(25, 48)])
    analysis = analysed(background(TEN_TWENTY) + added, TEN_TWENTY, [(24, 24, "BAD")], reject=False)
    found = asymmetry(Focus(analysis))
    unrejected = next(line.words for line in found.lines if line.label == "Without rejection")
    assert float(found.value) > 90
    assert float(unrejected.partition("%")[0]) == pytest.approx(100 / 3, abs=4)


@pytest.mark.parametrize(
    ("percent", "words"),
    [(-60, "left has 4.0 × the power of right"), (50, "right has 3.0 × the power of left"), (1, "about equal power")],
)
def test_an_asymmetry_reads_as_a_ratio(percent, words):
    assert which_side(percent) == words


@pytest.mark.parametrize("name", ["eegmmidb/S001R03.edf", "eegmmidb/S002R02.edf", "eegmat/Subject04_2.edf"])
def test_healthy_people_get_no_headline(recordings, name):
    focus = Focus(analyze_source(recordings / name, resolve_settings({})))
    assert supported_asymmetries(focus) == []
    assert not slowing(focus).value
