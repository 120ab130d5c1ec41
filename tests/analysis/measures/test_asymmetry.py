import numpy as np
import pytest

from eegbands.analysis.measures.asymmetry import asymmetry_rows
from eegbands.analysis.measures.sites import Sites
from tests.signals import analyze, blink, measure, times, tone


def test_asymmetry_uses_only_time_that_is_clean_on_both_sides():
    left = tone(10, 1) * np.where(times() < 20, 30, 10)
    result = analyze([left + sum(blink(at, 400) for at in range(1, 20, 2)), 2 * left], ["F3", "F4"])
    assert measure(result, "asymmetry_alpha", "F3/F4") == pytest.approx(100 * (4 - 1) / (4 + 1), abs=0.5)
    assert measure(result, "frontal_alpha_asymmetry", "F3/F4") == pytest.approx(np.log(4), abs=0.02)


def test_pairs_against_opposite_mastoids_are_homologous():
    result = analyze([tone(10, 20), tone(10, 10)], ["C3-M2", "C4-M1"])
    assert measure(result, "asymmetry_alpha", "C3-M2/C4-M1") == pytest.approx(-60, abs=0.1)


def test_an_interpolated_channel_enters_no_asymmetry():
    sites = Sites(["F3", "F4", "F7", "F8"], {"frontal": [0, 1, 2, 3]})
    power = np.array([[[1.0], [9.0]], [[1.0], [3.0]]])
    rows = asymmetry_rows("all", sites, [(0, 1), (2, 3)], power, {"alpha": ""}, interpolated={"F4"})
    found = {(row.measure, row.site): row for row in rows}
    assert found["asymmetry_alpha", "F7/F8"].value == found["asymmetry_alpha", "frontal"].value == 50
    for name in ("asymmetry_alpha", "frontal_alpha_asymmetry"):
        assert np.isnan(found[name, "F3/F4"].value)
        assert "interpolated" in found[name, "F3/F4"].reason
