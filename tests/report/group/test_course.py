from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from eegbands.analysis.output.summary import failed_summary, summarise
from eegbands.report.figures.group_maps import mean_course_pictures
from eegbands.report.group.course import group_time_course
from eegbands.settings.resolve import resolve_settings
from tests.signals import analyze, times, tone

NUMBERS = count()


def summary(gains, conditions=("move=cue@0:4", "rest=cue@-3:-1"), **settings):
    """Alpha of 20 µV, times each channel's gain for 4 s after each cue."""
    during = (times() - 5) % 10 < 4
    signals = [tone(10, 20) * np.where(during, gain, 1) for gain in gains.values()]
    markers = [(at, 0, "cue") for at in range(5, 55, 10)]
    own = summarise(analyze(signals, gains, annotations=markers, conditions=list(conditions), **settings)._analysis)
    return replace(own, row=own.row | {"recording": f"{next(NUMBERS)}.edf"})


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


def test_old_and_new_names_and_spellings_of_a_condition_make_one_curve():
    settings = {"baseline": "rest", "time_course": "1:3"}
    capitals = ("Move=cue@0:4", "Rest=cue@-3:-1")
    group = group_time_course([summary({"T7": 0.5}, **settings), summary({"T3": 1}, capitals, **settings)])
    assert (group.conditions, group.sites[len(group.regions) :]) == (("move", "rest"), ("T7",))
    np.testing.assert_allclose(group.mean[0, -1, group.bands.index("alpha")], -75 / 2, atol=1)


def test_channels_are_picked_by_their_change_within_the_conditions_window():
    """C3 falls by 75% in the window. Its rebound cancels that over the whole plot, where C4 falls by 19%."""
    own = summary({"C3": 1, "C4": 1}, ("move=cue@0.5:2.5", "rest=cue@-3:-1"), baseline="rest", time_course="0:6")
    group = group_time_course([own])
    mean = np.zeros_like(group.mean)
    mean[0, group.sites.index("C3")] = np.where(group.times < 3, -75, 75)
    mean[0, group.sites.index("C4")] = -19
    picture = mean_course_pictures(replace(group, mean=mean), resolve_settings({}).bands)[0]
    assert "at C3 is −75% for “move” from 0.5 to 2.5 s" in picture.caption
