"""recordings.csv: the measured recordings, and the columns and values that a user can choose among."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from eegbands.analysis.output.tables import RECORDING_COLUMNS
from eegbands.errors import SettingsError
from eegbands.study.compare.tables import column_names, read_table, spelling
from eegbands.study.metadata import NO_VALUE
from eegbands.study.storage.publish import METADATA_PREFIX
from eegbands.text import counted, folded, listed, suggestion

CONDITION = "condition"
Row = dict[str, str]

_NOT_MEASURED = {"failed": "that failed", "excluded": "that a review excluded"}
_NO_NUMBER = (*NO_VALUE, "–", "?")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Recordings:
    """The rows of the recordings that have results, and `notes` on those that have none."""

    def __init__(self, folder: Path) -> None:
        path = folder / "recordings.csv"
        self.columns = list(dict.fromkeys(["recording", "status", *column_names(path)]))
        cells = read_table(path, self.columns).itertuples(index=False, name=None)
        everything = [dict(zip(self.columns, row, strict=True)) for row in cells if row[0]]
        self.rows: list[Row] = [row for row in everything if row["status"] not in _NOT_MEASURED]
        if not self.rows:
            raise SettingsError(f"No recording in {folder} was measured. See recordings.csv for the causes.")
        self.metadata_columns = [name for name in self.columns if name not in RECORDING_COLUMNS]
        self.notes = [
            f"{counted(count, 'recording')} {words} {'is' if count == 1 else 'are'} left out."
            for status, words in _NOT_MEASURED.items()
            if (count := sum(row["status"] == status for row in everything))
        ]

    def column(self, typed: str) -> str:
        """Find a column. The user's own wins over one of ours with the same name."""
        if found := spelling(METADATA_PREFIX + typed, self.columns) or spelling(typed, self.columns):
            return found
        own = self.metadata_columns
        choices = (
            f"Its metadata columns are {listed(own, 20)}."
            if own
            else "It has no metadata: run it with --metadata FILE or --name-pattern."
        )
        raise SettingsError(
            f"The run has no column '{typed}'.{suggestion(typed, [*own, CONDITION])} {choices} "
            "`--by condition` compares two conditions."
        )

    def values(self, column: str) -> list[str]:
        """List a column's values, taking spellings that differ only in letter case as one."""
        return sorted({folded(row[column]): row[column] for row in reversed(self.rows) if row[column]}.values())

    def means_conditions(self, typed: str, values: Iterable[str]) -> bool:
        """Tell whether a typed column stands for the run's conditions. Metadata may have a `condition` of its own."""
        if folded(typed) != CONDITION:
            return False
        column = spelling(CONDITION, self.columns)
        return not (column and all(spelling(value, self.values(column)) for value in values))


def value_key(cell: str) -> str | Decimal:
    """Return the form in which values are compared. Spreadsheets and pandas write 1 as `01` or `1.0`."""
    text = folded(cell)
    return Decimal(text) if _PLAIN_NUMBER.fullmatch(text) else text


def find_value(typed: str, known: Sequence[str], column: str) -> str:
    """Return a value or a condition as the tables spell it, or raise SettingsError with the choices."""
    if found := spelling(typed, known) or next((own for own in known if value_key(own) == value_key(typed)), None):
        return found
    raise SettingsError(
        f"No measured recording has the {column} '{typed}'.{suggestion(typed, known)} "
        f"The values are {listed(known, 20) or 'all empty'}."
    )


def numbers_in(column: str, rows: Sequence[Row]) -> dict[str, float]:
    """Read a column as numbers, by recording. Empty cells and the likes of `NA` are left out."""
    cells = {row["recording"]: unicodedata.normalize("NFKC", folded(row[column])).replace("−", "-") for row in rows}
    cells = {name: cell for name, cell in cells.items() if cell not in _NO_NUMBER}
    if text := [row for row in rows if not _NUMBER.fullmatch(cells.get(row["recording"], "0"))]:
        values = sorted({row[column] for row in rows if row[column]})
        raise SettingsError(
            f"Without --levels, '{column}' must hold numbers to correlate with, but {text[0]['recording']} has "
            f"'{text[0][column]}'. Correct that, or compare two of its values, as in --levels {','.join(values[:2])}."
        )
    with_comma = [cell for cell in cells.values() if "," in cell]
    has_dots = any("." in cell for cell in cells.values())
    if with_comma and (has_dots or all(map(_MAYBE_THOUSANDS.fullmatch, with_comma))):
        raise SettingsError(
            f"In '{column}', the comma of '{with_comma[0]}' could mark decimals or thousands. "
            "Write the numbers with a decimal point and no separator, and run the study again."
        )
    return {name: float(cell.replace(",", ".")) for name, cell in cells.items()}
