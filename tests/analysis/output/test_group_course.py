import numpy as np
import pytest

from eegbands.analysis.output.group_course import group_time_course
from eegbands.analysis.output.summary import failed_summary, summarise
from tests.signals import analyze, times, tone


def summary(gains, **settings):
    """Alpha of 20 µV, times each channel's gain for 4 s after each cue."""
    during = (times() - 5) % 10 < 4
    signals = [tone(10, 20) * np.where(during, gain, 1) for gain in gains.values()]
    conditions = ["move=cue@0:4", "rest=cue@-3:-1"]
    markers = [(at, 0, "cue") for at in range(5, 55, 10)]
    return summarise(analyze(signals, gains, annotations=markers, conditions=conditions, **settings)._analysis)


@pytest.mark.parametrize("extent", ["-2:5", "-4:9"])
def test_the_group_has_the_mean_of_each_recordings_change(extent):
    settings = {"baseline": "rest", "time_course": extent}
    members = [summary({"C3": 0.5, "C4": 1}, **settings), summary({"C3": 1}, **settings), failed_summary("x", "")]
    group = group_time_course(members)
    at = {site: (0, group.sites.index(site), group.bands.index("alpha")) for site in ("C3", "C4", "central")}
    middle = np.abs(group.times - 2).argmin()
    assert [group.mean[own][middle] for own in at.values()] == pytest.approx([-37.5, 0, -18.75], abs=1)
    assert group.standard_error[at["C3"]][middle] == pytest.approx(37.5, abs=1)
    assert [group.recordings[own] for own in at.values()] == [2, 1, 2]


def test_without_a_baseline_it_is_power_and_without_curves_nothing():
    group = group_time_course([summary({"C3": 0.5}, time_course="1:3")])
    assert group.unit == "µV²"
    np.testing.assert_allclose(group.mean[0, :, group.bands.index("alpha")], 50, rtol=0.03)
    assert group_time_course([summary({"C3": 1})]) is None
