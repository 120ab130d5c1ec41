from dataclasses import replace

import numpy as np
from PIL import ImageColor
from scipy import ndimage

from eegbands.report.comparison.page import render_comparison
from eegbands.report.comparison.points import COLOURS
from eegbands.report.comparison.record import Comparison, Design, Factor, Sample
from eegbands.stats.correlation import spearman_test
from eegbands.stats.differences import group_test
from tests.report.material import Page, comparison_of, pixels_of, words


def page_of(effect):
    return Page(render_comparison(comparison_of(effect, ["O1", "O2"]), index_link=None))


def test_the_answer_gives_direction_place_and_size_in_words(comparison):
    answer = words(comparison.part("answer"))
    assert "Alpha power is lower in “task” at 2 of 19 channels These are O1 and P3." in answer
    assert "largest at O1: −3.0 dB, or 50% less power" in answer
    assert "Beta power is higher in “task” at F4 The difference is +4.0 dB, or 2.5 times the power" in answer
    assert "No difference is clear in delta, theta and gamma" in answer


def test_the_table_has_every_test_with_the_clearest_first(comparison):
    rows = comparison.rows("comparison-table")
    assert len(rows) == 19 * 5
    assert [row[:3] for row in rows[:3]] == [
        ["F4", "beta", "+4.00"],
        ["O1", "alpha", "−3.00"],
        ["P3", "alpha", "−2.00"],
    ]


def test_no_clear_difference_is_not_called_no_difference():
    page = page_of(np.zeros((2, 5)))
    assert "No difference is clear after correction That does not show that the two are alike." in page.text
    assert "These are bars, not maps" in page.text


def test_without_any_value_the_page_says_so():
    page = page_of(np.full((2, 5), np.nan))
    assert "Nothing could be compared" in page.text
    assert list(page.files) == ["comparison.html"]


def other_design(design, samples, contrast):
    """Alpha peak frequency in one region."""
    about = {"measure": "peak_alpha", "unit": "Hz", "by_region": True, "sites": ("occipital",), "bands": ("",)}
    comparison = Comparison(design=design, samples=samples, contrast=contrast, name="x", **about)
    return Page(render_comparison(comparison, index_link=None))


def dots(page, colour):
    """The (row, column) of each dot of this colour in the figure of subjects."""
    pixels = pixels_of(page.files["figures/comparison-x/comparison-points-1.png"])
    mask = ndimage.binary_erosion(np.abs(pixels - ImageColor.getrgb(colour)).max(axis=2) < 8, iterations=2)
    labels, count = ndimage.label(mask)
    return np.array(ndimage.center_of_mass(mask, labels, range(1, count + 1)))


def test_a_change_is_worded_as_one_and_every_subject_has_a_point_and_a_row():
    changes = np.array([[0.1, -0.2, 0.4, -0.3, 0.3], [-1, -1.4, -0.9, -1.5, -1.7]])[:, :, None, None]
    samples = tuple(
        Sample(subjects=tuple(names), values=own) for names, own in zip(("abcde", "fghij"), changes, strict=True)
    )
    design = Design(by=Factor("group", ("control", "patient")), change=Factor("time", ("pre", "post")))
    page = other_design(design, samples, group_test(*changes))
    assert "The change in alpha peak frequency is more negative in “patient” in the occipital region" in page.text
    assert "The mean change is −1.3 Hz in “patient” and +0.1 Hz in “control”." in page.text
    assert page.rows("subject-table")[6] == ["g", "patient", "−1.400"]
    controls, patients = (dots(page, colour) for colour in COLOURS)
    assert (len(controls), len(patients)) == (5, 5)
    assert (patients.min(axis=0) > controls.max(axis=0)).all()  # lower, and to the right


def test_a_correlation_is_drawn_as_a_scatter_plot():
    ages, peaks = np.arange(20.0, 90, 10), np.linspace(11, 9, 7)[:, None, None]
    sample = Sample(subjects=tuple("abcdefg"), values=peaks, covariate=ages)
    page = other_design(Design(by=Factor("age", ())), (sample,), spearman_test(ages, peaks))
    assert "Alpha peak frequency falls with “age” in the occipital region The correlation is ρ = −1.00" in page.text
    found = dots(page, COLOURS[1])
    assert len(found) == 7
    assert np.corrcoef(found.T)[0, 1] > 0.999


def test_the_table_keeps_two_digits_of_the_smallest_effect():
    comparison = replace(
        comparison_of(np.array([[200, 200, 200, 200, 1.26]]), ["O1"]), measure="power_uv2", unit="uV^2"
    )
    assert Page(render_comparison(comparison, index_link=None)).rows("comparison-table")[-1][2] == "+1.3"
