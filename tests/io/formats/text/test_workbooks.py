import zipfile
from datetime import datetime, time

import openpyxl
import pytest

from eegbands.errors import RecordingError
from eegbands.io.events.files import find_events, read_events
from eegbands.io.formats.text.records import read_records
from tests.io.builders import (
    marks,
    opened,
    write_edf,
)


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"part {number}")
        for row in rows:
            sheet.append(row)
    book.worksheets[-1]["B3"].number_format = "000"
    book.save(path)
    return path


def test_cells_are_the_text_that_the_sheet_shows(tmp_path):
    rows = [
        ["Title"],
        ["subject", "code", "age", "seen"],
        ["s1", 7, 31.5, datetime(2020, 2, 1, 9), "remark"],
        [],
        ["s2"],
    ]
    records = read_records(workbook(tmp_path / "m.xlsx", [["notes"]], rows), lambda keys: "subject" in keys, "")
    assert records.rows == [(3, ["s1", "007", "31.5", "2020-02-01 09:00:00"]), (5, ["s2", "", "", ""])]
    assert "'part 1' was read" in records.notes[0]


def test_events_are_found_and_read_in_a_workbook(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    workbook(tmp_path / "a_events.xlsx", [["onset", "duration", "label"], [time(10, 0, 1), 1.5, "rest"]])
    assert marks(opened(path, find_events(path)).annotations) == [(1, 1.5, "rest")]


def test_a_damaged_workbook_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "e.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    with pytest.raises(RecordingError, match=r"e\.xlsx: the workbook is damaged"):
        read_events(tmp_path / "e.xlsx")
