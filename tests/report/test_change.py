"""Curves around events and maps of change, for a rhythm at C3 that halves in amplitude after each cue."""

import numpy as np
import pytest
from PIL import ImageColor

from eegbands.analysis.output.summary import summarise
from eegbands.report.figures.canvas import DPI, Canvas, house_style
from eegbands.report.figures.curves import Curves, changing_most
from eegbands.report.figures.panels import Scalp
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.recording.change import change_pictures, course_pictures
from eegbands.report.figures.scales import change_scale
from eegbands.report.selection import Focus
from eegbands.report.study_page import render_study
from tests.report.material import SFREQ, TEN_TWENTY, Page, analysed, pixels_of, signals, study_of, where, words

CUES = [6, 16, 26, 36]
SETTINGS = {
    "conditions": ["move=cue@1:3", "rest=cue@-4:-2"],
    "baseline": "rest",
    "time_course": "-2:5",
    "bands": ["alpha=8:13"],
}


def cued(gain, **changes):
    amplitudes = np.full((len(TEN_TWENTY), 44 * SFREQ), 20.0)
    for cue in CUES:
        amplitudes[TEN_TWENTY.index("C3"), cue * SFREQ : (cue + 4) * SFREQ] *= gain
    events = [(cue, 0, "cue") for cue in CUES]
    return analysed(signals(amplitudes, 44), TEN_TWENTY, events, name=f"{gain}.fif", **{**SETTINGS, **changes})


@pytest.fixture(scope="module")
def halved():
    return cued(0.5)


def test_the_curves_are_those_of_the_channel_that_changes_most(halved):
    (picture,) = course_pictures(Focus(halved))
    assert picture.caption == "The mean after the event at C3 is −75% for “move” from 1 to 3 s."


def test_the_tables_value_is_quoted_too_where_a_trial_is_clean_only_in_its_window():
    """C3 halves after three of four cues. The other trial is marked bad before its cue, so only the table counts it."""
    amplitudes = np.full((2, 44 * SFREQ), 20.0)
    for cue in CUES[1:]:
        amplitudes[0, cue * SFREQ : (cue + 4) * SFREQ] /= 2
    events = [*((cue, 0, "cue") for cue in CUES), (CUES[0] - 1.5, 0.5, "BAD")]
    (picture,) = course_pictures(Focus(analysed(signals(amplitudes, 44), ["C3", "C4"], events, **SETTINGS)))
    assert "at C3 is −75%" in picture.caption
    assert picture.caption.endswith(f"bandpower.csv has −{75 * 3 / 4:.0f}%.")


def test_without_a_baseline_the_curves_show_power_and_there_is_no_map():
    focus = Focus(cued(0.5, baseline=None, conditions=["move=cue@1:3"]))
    caption = course_pictures(focus)[0].caption.removeprefix("The mean after the event at C3 is ")
    assert float(caption.partition(" µV²")[0]) == pytest.approx(10**2 / 2, rel=0.04)
    assert change_pictures(focus, Scalp(focus.power.channels, {}, focus.good)) == []


def test_the_map_is_blue_over_the_left_motor_cortex(halved):
    focus = Focus(halved)
    (picture,) = change_pictures(focus, Scalp(focus.power.channels, {}, focus.good))
    scale = change_scale(np.array([-75.0]))
    fall = scale.colours(scale.position(np.array(-62.0)))
    head = pixels_of(picture.png)[picture.strip :][: picture.size[0]]
    rows, columns = where(head, fall)
    assert fall[2] > fall[0]
    assert (columns.mean() / len(head), rows.mean() / len(head)) == pytest.approx((0.5 - 0.25 / 1.28, 0.5), abs=0.03)
    assert picture.caption.startswith("From −75% at C3")


def test_the_study_page_draws_the_mean_of_the_recordings(halved):
    summaries = [summarise(halved), summarise(cued(1))]
    page = Page(render_study(study_of(summaries, settings=halved.settings)))
    # The fall of 75% is in one of two recordings, and lasts through the condition's window.
    said = words(page.part("change")).partition("The mean after the event at C3 is −")[2]
    assert float(said.partition("%")[0]) == pytest.approx(75 / 2, abs=1)
    assert "figures/events-alpha.png" in page.files


def test_a_halving_outranks_a_rise_by_more_percent_and_few_trials_rank_nowhere():
    mean = np.repeat([[[60.0], [-50.0], [-90.0], [5.0]]], 3, axis=2)
    curves = Curves(
        title="",
        times=np.arange(3.0),
        conditions=["move"],
        sites=list("abcd"),
        mean=mean,
        error=mean * 0,
        counts=np.array([[20, 20, 2, 20]]),
        counted="trials",
        is_change=True,
        baseline="rest",
        resolution=0.2,
    )
    assert changing_most(curves) == [1, 0, 3]


def test_a_plot_draws_values_where_its_ranges_put_them_and_nothing_outside_its_frame():
    with house_style():
        canvas = Canvas("", 3)
        plot = Plot(canvas, 1, 0.5, 3, 2, (-2, 4), (-100, 100))
        plot.between(np.array([1.0, 9.0]), np.array([-50.0, -50.0]), np.zeros(2), colour="#ff0000")
        picture = canvas.picture("plot", "")
    rows, columns = where(pixels_of(picture.png)[picture.strip :], ImageColor.getrgb("#ff0000"))
    inches = np.array([columns.min(), columns.max(), rows.min(), rows.max()]) / DPI
    assert inches == pytest.approx([2.5, 4, 1.5, 2], abs=0.015)
