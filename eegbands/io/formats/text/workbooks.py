"""The cells of an .xlsx workbook, as the text that a CSV file would hold."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings

Row = tuple[int, list[str]]  # its number from 1, and its cells
_MOST_UNPACKED_BYTES = 256 << 20


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx workbook, whatever its name."""
    if not path.is_file() or not zipfile.is_zipfile(path):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except zipfile.BadZipFile:
        return False


def read_sheets(path: Path) -> dict[str, list[Row]]:
    """By title, the rows of each visible sheet that has any. A formula gives its last calculated value."""
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise RecordingError("the workbook is too large. Save the sheet by itself, as CSV.")
    try:
        with path.open("rb") as file, capture_warnings("openpyxl"):
            workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {
                sheet.title: list(_rows(sheet)) for sheet in workbook.worksheets if sheet.sheet_state == "visible"
            }
    except Exception:  # any part of the archive may be damaged, each with its own error
        raise RecordingError("the workbook is damaged. Save it again, or as CSV.") from None
    return {title: rows for title, rows in sheets.items() if rows}


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a size that is too small
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # A format such as 000 shows the number 7 as the code 007.
        is_padded = re.fullmatch("00+", cell.number_format or "") and value == int(value)
        return f"{int(value):0{len(cell.number_format)}d}" if is_padded else f"{value:.15g}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{int(minutes // 60)}:{int(minutes % 60):02d}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
        return str(value.date())
    return "" if value is None else str(value)
