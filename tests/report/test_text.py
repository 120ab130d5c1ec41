"""Wording and numbers, and text from files staying text."""

import re

import pytest

from eegbands.report.figures.lettering import fitted, fitted_names, stand_in_key, text_width
from eegbands.report.numbers import amount, clock, percent, probability, signed
from tests.report.material import FORMULA, MARKUP


@pytest.mark.parametrize("kind", ["recording", "study", "comparison"])
def test_labels_stay_text_and_name_no_file(kind, request):
    page = request.getfixturevalue(f"awkward_{kind}")
    for label in (MARKUP, FORMULA):
        assert label not in page.html
        assert label in page.text
    assert "<script>alert" not in page.html
    assert all(re.fullmatch(r"(figures/)?[a-z0-9-]+\.(png|html)", name) for name in page.files)


@pytest.mark.parametrize("kind", ["recording", "study", "comparison"])
def test_a_page_reports_and_does_not_diagnose(kind, request):
    text = request.getfixturevalue(kind).text
    assert text.count("not a diagnostic device") == 1
    assert not re.search(r"\b((ab)?normal|nan|None|inf)\b", text)


@pytest.mark.parametrize(
    ("style", "value", "expected"),
    [
        (amount, 1234.5678, "1,235"),
        (amount, 0.012345, "0.0123"),
        (amount, 3e-9, "3.0e-09"),
        (amount, float("nan"), "–"),
        (lambda value: amount(value, 0), 0.04, "0.040"),
        (percent, 0.999, ">99%"),
        (percent, 0.001, "<1%"),
        (percent, 1.0, "100%"),
        (signed, -0.01, "0.0"),
        (signed, -2.56, "−2.6"),
        (probability, 0.0502, "0.0502"),
        (probability, 0.0001, "0.00010"),
        (clock, 3725, "1:02:05"),
    ],
)
def test_rounding_never_changes_what_a_number_means(style, value, expected):
    assert style(value) == expected


def test_a_long_label_keeps_both_ends_within_its_room():
    shown = fitted("start " + "W" * 500 + " end", 1.5, "#1")
    assert re.fullmatch(r"start.*….*end", shown)
    assert text_width(shown) <= 1.5


def test_labels_that_cannot_be_drawn_or_told_apart_are_numbered_and_explained():
    names = ["O1", "脑电", *(f"{'x' * 50}{middle}{'x' * 50}" for middle in "ab")]
    shown = fitted_names(names, 1, "#")
    assert shown == ["O1", "#2", "#3", "#4"]
    assert "#2 is “脑电”" in stand_in_key(names, shown)
