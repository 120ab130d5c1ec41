"""Recognising what `eegbands table` wrote. No list names those files, since they may be written anywhere."""

from pathlib import Path

from eegbands.study.storage.ledger import OUTPUT_MARK

TIME_KEPT = ("seconds_used", "kept_share")
_LONGEST_HEADER_BYTES = 1 << 16  # the columns that tell come before those of the measures


def is_wide_table(path: Path) -> bool:
    """Whether the file has the run of columns that only that table has."""
    try:
        if not path.is_file():  # opening a pipe would block
            return False
        header = _workbook_header(path) if path.suffix.lower() == ".xlsx" else _csv_header(path)
    except Exception:  # whatever the reason that it cannot be read, it is not ours
        return False
    return header.startswith("recording,") and f",status,{','.join(TIME_KEPT)}," in f"{header},"


def wide_tables_in(folder: Path) -> list[str]:
    """The names of those that lie in the folder or one level below it, except within another result folder."""
    return sorted(
        path.relative_to(folder).as_posix()
        for path in (*folder.glob("*"), *folder.glob("*/*"))
        if path.suffix.lower() in (".csv", ".xlsx")
        and is_wide_table(path)
        and (path.parent == folder or not (path.parent / OUTPUT_MARK).exists())
    )


def _csv_header(path: Path) -> str:
    with path.open("rb") as file:
        return file.readline(_LONGEST_HEADER_BYTES).decode("utf-8-sig", errors="replace").rstrip().replace('"', "")


def _workbook_header(path: Path) -> str:
    import pandas as pd

    return ",".join(map(str, pd.read_excel(path, nrows=0).columns))
