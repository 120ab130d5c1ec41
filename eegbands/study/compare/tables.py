"""Reading the tables of a finished run, and finding in them the names that a user types."""

import tomllib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from eegbands.errors import SettingsError
from eegbands.study.storage.serialise import text_cell
from eegbands.text import folded, listed

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 200_000


def read_table(
    path: Path,
    texts: Sequence[str],
    numbers: Sequence[str] = (),
    only: Mapping[str, Collection[str] | None] | None = None,
) -> "pd.DataFrame":
    """Read some columns of a result table.

    Parameters
    ----------
    texts : sequence of str
        Columns that must be there, and that stay text.
    numbers : sequence of str
        Columns that are read as numbers. An empty cell is NaN, and so is all of a column that the table lacks.
    only : mapping, optional
        For some of the text columns, the values whose rows are kept. None keeps all.
    """
    import pandas as pd

    parts = []
    with (
        _explaining_failure(path),
        pd.read_csv(
            path,
            usecols=lambda name: name in texts or name in numbers,
            dtype={**dict.fromkeys(texts, str), **dict.fromkeys(numbers, float)},
            keep_default_na=False,
            index_col=False,
            na_values={name: [""] for name in numbers},
            encoding="utf-8-sig",
            chunksize=_ROWS_AT_ONCE,
        ) as chunks,
    ):
        for chunk in chunks:
            if absent := [name for name in texts if name not in chunk]:
                raise _not_a_run(path, f"has no column {listed(absent)} in its first line, read with commas")
            for column, values in (only or {}).items():
                chunk = chunk if values is None else chunk[chunk[column].isin(values)]
            parts.append(chunk)
    table = pd.concat(parts, ignore_index=True).reindex(columns=[*texts, *numbers])
    return table.fillna(dict.fromkeys(texts, ""))  # a row may end early


def column_names(path: Path) -> list[str]:
    """Return the header of a result table."""
    import pandas as pd

    with _explaining_failure(path):
        return list(pd.read_csv(path, nrows=0, encoding="utf-8-sig").columns)


def stored_setting(folder: Path, name: str) -> object:
    """Return one of the run's settings as settings.toml has it, or None."""
    try:
        return tomllib.loads((folder / "settings.toml").read_text("utf-8-sig")).get(name)
    except (OSError, ValueError):
        return None


def spelling(typed: str, known: Iterable[str]) -> str | None:
    """Return the name as the tables spell it. Letter case and spacing count only where they tell two names apart."""
    names, cell = list(known), text_cell(typed)
    return cell if cell in names else next((name for name in names if folded(name) == folded(cell)), None)


@contextmanager
def _explaining_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except SettingsError:
        raise
    except OSError as error:
        raise _not_a_run(path, f"cannot be read ({error.strerror})") from None
    except ValueError:
        raise _not_a_run(path, "is not as eegbands wrote it: UTF-8, with commas and dot decimals") from None


def _not_a_run(path: Path, problem: str) -> SettingsError:
    return SettingsError(
        f"{path.parent} does not hold a finished run: {path.name} {problem}. "
        "Give the folder that `eegbands run` wrote, or run it again."
    )
