import pickle

import numpy as np
import pytest

from eegbands.analysis.individual_bands import place_bands
from eegbands.errors import SettingsError
from eegbands.settings.resolve import resolve_settings
from tests.signals import analyze, cell, measure, pink, times, tone

ALPHA = "alpha=iaf-2:iaf+2"


def edges(result, band="alpha"):
    return [cell(result, band=band, column=column) for column in ("low_hz", "high_hz")]


@pytest.mark.parametrize("peak", [7.5, 12.8])
def test_bands_follow_the_posterior_peak(peak):
    signals = pink(1, 2, at_1hz=1) + np.array([tone(peak, 20), tone(10, 40)])
    result = analyze(signals, ["O1", "Fz"], bands=[ALPHA, "beta=iaf+2:30"])
    assert edges(result) + edges(result, "beta") == pytest.approx([peak - 2, peak + 2, peak + 2, 30], abs=0.05)
    assert cell(result) == pytest.approx(200, rel=0.02)
    assert "alpha (IAF−2 to IAF+2 Hz)" in result.methods


@pytest.mark.parametrize(("duration", "conditions"), [(20, None), (0, None), (20, "task=30:60")])
def test_the_peak_is_taken_with_eyes_closed_where_that_is_marked(duration, conditions):
    signal = pink(2) + np.where(times() < 20, tone(9, 20), tone(12, 30))
    marks = [(0, duration, "Eyes closed"), (20, 2 * duration, "Eyes open")]
    result = analyze(signal, annotations=marks, bands=ALPHA, conditions=conditions)
    assert edges(result) == pytest.approx([7, 11], abs=0.05)


@pytest.mark.parametrize("others", [[], ["beta=13:30"]])
def test_without_a_peak_the_band_is_empty_with_the_reason(others):
    result = analyze(pink(3, 2), bands=[ALPHA, *others], per_epoch=True)
    assert np.isnan([*edges(result), cell(result), cell(result, column="unrejected_uv2")]).all()
    assert result.epochs.query("band == 'alpha'").power_uv2.isna().all()
    assert result.status == "warning"
    assert "no clear alpha peak" in result.warnings[0]
    assert all("no clear alpha peak" in reason for reason in result.measures.query("measure == 'power_alpha'").reason)
    assert np.isfinite(measure(result, "aperiodic_exponent"))


def test_a_given_peak_needs_no_recording_and_an_impossible_band_is_left_empty():
    bands = [ALPHA, "theta=iaf-6:iaf-4", "low=7:iaf", "beta1=iaf+2:iaf+6", "beta2=16:30"]
    settings = resolve_settings({"bands": bands})
    slow, fast = (place_bands(None, settings, iaf=hz)[0].bands for hz in (6, 12))
    assert (slow["alpha"], fast["theta"]) == ((4, 8), (6, 8))
    assert [name for name, own in slow.items() if own.obstacle] == ["theta", "low"]
    assert [name for name, own in fast.items() if own.obstacle] == ["beta1"]


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("IAF − 2 : IAF + 2,5 Hz", "iaf-2:iaf+2.5"),
        (("iaf+2", 30), "iaf+2:30"),
        (":iaf", ":iaf"),
        (["iaf", None], "iaf:"),
    ],
)
def test_individual_bands_survive_storing_and_pickling(typed, stored):
    settings = pickle.loads(pickle.dumps(resolve_settings({"bands": {"a": typed}})))
    assert settings.uses_iaf
    assert settings.bands["a"].obstacle
    assert settings.stored()["bands"] == resolve_settings(dict(settings.stored())).stored()["bands"] == {"a": stored}


@pytest.mark.parametrize(
    "typed", ["iaf+2:iaf-2", "iaf-2-iaf+2", "iaf*2:30", "iaf-12:iaf", "iaf", "iaf:iaf+0.2", "nan:iaf"]
)
def test_a_band_that_cannot_be_meant_is_refused(typed):
    with pytest.raises(SettingsError, match="'a'"):
        resolve_settings({"bands": f"a={typed}"})
