import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eegbands.study.export.variable_names import variable_names


@pytest.mark.parametrize(
    ("texts", "names"),
    [
        (
            ["eyes closed", "O1/O2", "Größe (cm)", "α ø", "闭"],
            ["eyes_closed", "O1_O2", "Grosse_cm", "alpha_o", "u95ED"],
        ),
        (["2nd", "by", "if", "If", "?"], ["x_2nd", "x_by", "x_if", "If", "x"]),
        (["a b", "a_b", "A_B", "a_b_2"], ["a_b_4", "a_b", "A_B_3", "a_b_2"]),
        (["a" * 70, "a" * 71], ["a" * 64, "a" * 62 + "_2"]),
    ],
)
def test_names_stay_as_near_as_the_rules_allow(texts, names):
    assert variable_names(texts) == names


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text(max_size=30) | st.text("aA_2 ", max_size=3), max_size=8))
def test_any_texts_get_valid_names_that_differ(texts):
    names = variable_names(texts)
    assert len({name.lower() for name in names}) == len(texts)
    assert all(re.fullmatch(r"[A-Za-z]([A-Za-z0-9_]{0,62}[A-Za-z0-9])?", name) for name in names)
