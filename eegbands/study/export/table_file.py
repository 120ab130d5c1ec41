"""Writing the wide table as CSV or as an Excel workbook, over nothing but an earlier table."""

import io
import math
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from eegbands.analysis.output.tables import PER_RECORDING
from eegbands.errors import OutputError, SettingsError
from eegbands.io.bids.sidecars import ENTITY_COLUMNS
from eegbands.settings.file import read_settings_file
from eegbands.study.export.table import WideTable
from eegbands.study.storage.ledger import OUTPUT_MARK, written_by_us
from eegbands.study.storage.serialise import csv_bytes, without_guard
from eegbands.study.storage.wide_tables import is_wide_table

_MOST_EXCEL_COLUMNS = 16_384
_IDENTIFIERS = ("recording", *ENTITY_COLUMNS)  # text in a workbook even where they look like numbers
# 007, 1E5 and a 16-digit code are text.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d+)?")
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


def check_target(folder: Path, target: Path) -> None:
    """Raise SettingsError unless the table of the run in `folder` may be written to `target`."""
    if target.suffix.lower() not in (".csv", ".xlsx") or os.path.isdir(target):  # noqa: PTH112 (never raises)
        raise SettingsError(f"{target} is not a .csv or .xlsx file. Give -o a name such as table.csv or table.xlsx.")
    if _belongs_to_a_run(target):
        fault = "is a name that eegbands uses for its own results"
    elif any(_same_file(target, path) for path in _named_inputs(folder)):
        fault = "is an input of this study"
    elif os.path.lexists(target) and not _is_replaceable(target):
        fault = "exists and is not an earlier table"
    else:
        return
    raise SettingsError(f"{target} {fault}, so it will not be written. Choose another name with -o.")


def write_table(table: WideTable, target: Path) -> None:
    """Write the file whole or not at all. Call `check_target` first."""
    content = _workbook(table) if _is_workbook(target) else _csv(table)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise OutputError(
            f"{target} cannot be written ({error.strerror}). Close it if it is open, or choose another name with -o."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _belongs_to_a_run(target: Path) -> bool:
    """Whether some command has written this file, or would want its name in a result folder."""
    path = Path(os.path.realpath(target))
    if any(_same_file(path, own) for parent in path.parents for own in written_by_us(parent) if own.suffix == ".csv"):
        return True
    name = path.name.lower()
    is_reserved = name in (*PER_RECORDING, "recordings.csv") or re.fullmatch(r"comparison(-.*)?\.csv", name)
    return OUTPUT_MARK in path.parts or (bool(is_reserved) and os.path.lexists(path.parent / OUTPUT_MARK))


def _named_inputs(folder: Path) -> Iterator[Path]:
    """The paths in the run's settings. An earlier table, with columns added, may well be its metadata."""
    with suppress(SettingsError):
        for value in read_settings_file(folder / "settings.toml").values():
            yield from (item for item in (value if isinstance(value, list) else [value]) if isinstance(item, Path))


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _is_replaceable(target: Path) -> bool:
    """Whether the file is empty, or is an earlier table."""
    try:
        return not target.stat().st_size or is_wide_table(target)
    except OSError:
        return False


def _is_workbook(target: Path) -> bool:
    return target.suffix.lower() == ".xlsx"


def _csv(table: WideTable) -> bytes:
    columns: list[list[Any]] = [*table.texts.values(), *(values.tolist() for values in table.numbers.values())]
    return csv_bytes([table.header, *zip(*columns, strict=True)])


def _workbook(table: WideTable) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(table.header) > _MOST_EXCEL_COLUMNS:
        raise SettingsError(
            f"The table has {len(table.header):,} columns, and a workbook holds {_MOST_EXCEL_COLUMNS:,}. "
            "Write a .csv file, or choose fewer measures or --sites regions."
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet("eegbands")
    sheet.freeze_panes = "B2"
    for number, name in enumerate(table.header, start=1):
        longest = max(map(len, [name, *table.texts.get(name, ())]))
        sheet.column_dimensions[get_column_letter(number)].width = min(longest, 64) + 2

    def as_cell(value: str | float) -> object:
        if not isinstance(value, str):
            return float(f"{value:.7g}") if math.isfinite(value) else None  # the digits that the CSV file has
        if not value:
            return None
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", without_guard(value)))
        cell.data_type, cell.number_format = "s", "@"  # or openpyxl would store `=1+1` as a formula
        return cell

    columns: list[list[object]] = [
        [float(text) if text else None for text in texts] if _holds_numbers(name, texts) else list(map(as_cell, texts))
        for name, texts in table.texts.items()
    ]
    columns += [list(map(as_cell, values.tolist())) for values in table.numbers.values()]
    sheet.append(list(map(as_cell, table.header)))
    for row in zip(*columns, strict=True):
        sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _holds_numbers(name: str, texts: list[str]) -> bool:
    """Whether a metadata column is a quantity, such as age."""
    return name not in _IDENTIFIERS and all(_PLAIN_NUMBER.fullmatch(text) for text in texts if text)
