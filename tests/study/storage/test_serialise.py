"""Numbers and gaps in the tables."""

import math

from eegbands.study.storage.serialise import csv_bytes


def test_a_column_of_numbers_has_seven_digits_and_gaps_for_what_is_not_finite():
    values = [1 / 3, math.nan, -math.inf, math.inf, -1e-9, 12345678.0]
    lines = csv_bytes([["row", value] for value in values]).decode().splitlines()
    assert lines == ["row,0.3333333", "row,", "row,", "row,", "row,-1e-09", "row,1.234568e+07"]


def test_a_row_of_one_empty_cell_is_not_a_blank_line():
    assert csv_bytes([[math.nan], [1.0]]) == b'""\n1\n'
