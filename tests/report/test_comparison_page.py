import numpy as np

from eegbands.report.comparison_page import render_comparison
from tests.report.material import Page, comparison_of, words


def page_of(effect):
    return Page(render_comparison(comparison_of(effect, ["O1", "O2"]), index_link=None))


def test_the_answer_gives_direction_place_and_size_in_words(comparison):
    answer = words(comparison.part("answer"))
    assert "Alpha power is lower in “task” at 2 of 19 channels These are O1 and P3." in answer
    assert "largest at O1: −3.0 dB, or 50% less power" in answer
    assert "Beta power is higher in “task” at F4 +4.0 dB, or 2.5 times the power" in answer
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
