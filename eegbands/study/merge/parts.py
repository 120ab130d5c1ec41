"""The result folders to be joined: reading each, and checking that they belong together. None is ever changed."""

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from eegbands.analysis.output.tables import PER_RECORDING, RECORDING_COLUMNS
from eegbands.errors import SettingsError
from eegbands.settings.model import Settings
from eegbands.settings.resolve import resolve_settings
from eegbands.study.metadata import Metadata
from eegbands.study.storage.cache import BESIDE_THE_NUMBERS, Entry, copy_rows, read_entry
from eegbands.study.storage.checksums import sha256_of
from eegbands.study.storage.ledger import OUTPUT_MARK, written_by_us
from eegbands.study.storage.publish import METADATA_PREFIX, RECORDINGS, SETTINGS
from eegbands.study.storage.published import PROVENANCE, UNFINISHED, entry_file, read_provenance
from eegbands.study.storage.serialise import read_rows, text_cell, without_guard
from eegbands.text import listed, printable

_POWER = "bandpower.csv"
_RUN_AGAIN = "Give its `eegbands run` command again, which measures only what is missing."


@dataclass(frozen=True, kw_only=True)
class Part:
    """One result folder."""

    path: Path
    settings: Settings
    provenance: Mapping[str, Any]
    entries: Mapping[Path, Entry]  # by cache file, in the tables' order
    columns: Mapping[str, Sequence[str]]  # by table, as its release wrote them; those of metadata are left out
    metadata: Metadata
    edited: Sequence[str]  # those of its tables and its settings file that are no longer as they were written


def read_part(path: Path) -> Part:
    """Read a finished result folder, or say what is wrong with it."""
    if not path.is_dir():
        raise SettingsError(printable(f"{path} is not a folder. Give the folders that `eegbands run` wrote."))
    provenance = read_provenance(path)
    if provenance is None or not isinstance(provenance.get("versions"), dict):
        raise SettingsError(
            printable(f"{path} holds no finished run: its {PROVENANCE} is missing or damaged. {_RUN_AGAIN}")
        )
    if (path / UNFINISHED).exists():
        raise SettingsError(
            printable(
                f"{path} still holds the results of an earlier run, since its last one was stopped or has not ended. "
                f"{_RUN_AGAIN} To join the earlier results instead, delete {path / UNFINISHED}."
            )
        )
    entries = {}
    for recording in provenance["recordings"]:
        file = entry_file(path, recording)
        entry = read_entry(file)
        if entry is None or (entry.summary.name, entry.files) != (recording["recording"], recording["files"]):
            raise SettingsError(
                printable(
                    f"{path} has lost its stored results for {recording['recording']}. If the folder was copied, copy "
                    f"its hidden {OUTPUT_MARK} folder too. Or else: {_RUN_AGAIN}"
                )
            )
        entries[file] = entry
    ours = written_by_us(path)
    tables = [name for name in PER_RECORDING if path / name in ours] + [RECORDINGS]
    headers = {name: _header(path / name) for name in tables}
    own_columns = list(takewhile(RECORDING_COLUMNS.__contains__, headers[RECORDINGS]))
    checksums = {name: ours[path / name].checksums for name in (*tables, SETTINGS) if path / name in ours}
    if not checksums.get(_POWER):
        _require_in_step(path, list(entries))
    return Part(
        path=path,
        settings=resolve_settings({}, path / SETTINGS),
        provenance=provenance,
        entries=entries,
        columns=headers | {RECORDINGS: own_columns},
        metadata=_metadata(path, headers[RECORDINGS], own_columns, [entry.summary.name for entry in entries.values()]),
        edited=[name for name, known in checksums.items() if known and sha256_of(path / name) not in known],
    )


def require_alike(parts: Sequence[Part]) -> None:
    """Refuse folders whose numbers were not made in the same way, and name each difference."""
    first = parts[0]
    for other in parts[1:]:
        for what, values_of in (("versions", _versions), ("settings", _deciding_settings)):
            if differences := list(_differences(values_of(first), values_of(other))):
                raise SettingsError(
                    printable(
                        f"{first.path} and {other.path} were made with different {what}: {'; '.join(differences)}. "
                        f"Run one of them again with the other's {what}."
                    )
                )
    for part in parts:
        if SETTINGS in part.edited:
            raise SettingsError(
                printable(f"{part.path / SETTINGS} was edited after the run, so it may not say what ran. {_RUN_AGAIN}")
            )
        if unlike := [
            name for name in {*first.columns, *part.columns} if first.columns.get(name) != part.columns.get(name)
        ]:
            raise SettingsError(
                printable(
                    f"{first.path} and {part.path} have different columns in {listed(sorted(unlike))}. For the folder "
                    f"whose table was edited: {_RUN_AGAIN}"
                )
            )


def _require_in_step(path: Path, entry_files: Sequence[Path]) -> None:
    """Refuse a folder whose cache is newer than its tables, as an interrupted rerun of release 1.0 left it."""
    stored = io.BytesIO()
    for file in entry_files:
        copy_rows(file, _POWER, stored)
    table = (path / _POWER).read_bytes() if (path / _POWER).is_file() else b""
    if table.splitlines()[1:] != stored.getvalue().splitlines():
        cause = "it was edited, or a later run into the folder was interrupted"
        raise SettingsError(printable(f"{path / _POWER} differs from the stored results: {cause}. {_RUN_AGAIN}"))


def _versions(part: Part) -> dict[str, Any]:
    """Python's own version changes no number, and often differs between the nodes of a cluster."""
    return {name: version for name, version in part.provenance["versions"].items() if name != "python"}


def _deciding_settings(part: Part) -> dict[str, Any]:
    """The settings that the numbers depend on, with a key such as `quality.large_uv` for each value of a table."""
    values: dict[str, Any] = {}
    for key, value in part.settings.stored().items():
        if isinstance(value, dict):
            values |= {f"{key}.{name}": inner for name, inner in value.items()}
            values[f"the order of {key}"] = list(value)
        elif key not in (*BESIDE_THE_NUMBERS, "viewer"):
            values[key] = value
    for file in part.provenance.get("montage_files", ()):
        values["montage"] = f"a file with the SHA-256 {file['sha256'][:16]}…"
    return values


def _differences(first: Mapping[str, Any], other: Mapping[str, Any]) -> Iterator[str]:
    def shown(value: Any) -> str:
        return (
            "not set" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        )

    for key in {**first, **other}:
        one, another = first.get(key), other.get(key)
        # Where the names in a table differ, each is reported, and their order adds nothing.
        is_implied = key.startswith("the order of ") and sorted(one or ()) != sorted(another or ())
        if one != another and not is_implied:
            yield f"{key} is {shown(one)} in the first and {shown(another)} in the second"


def _header(table: Path) -> list[str]:
    try:
        with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            header = next(csv.reader(file), [])
    except (OSError, csv.Error):
        header = []
    if header[:1] != ["recording"]:
        raise SettingsError(printable(f"{table} is missing, or is no longer as eegbands wrote it. {_RUN_AGAIN}"))
    return header


def _metadata(path: Path, header: Sequence[str], own_columns: Sequence[str], names: Sequence[str]) -> Metadata:
    """The metadata as recordings.csv has it, since the table that it came from may be on another machine."""
    columns = {}  # each one's name as metadata, by its header
    for column in header[len(own_columns) :]:
        bare = column.removeprefix(METADATA_PREFIX)
        columns[column] = bare if bare in own_columns else without_guard(column)
    try:
        rows = {row["recording"]: row for row in read_rows(path / RECORDINGS)}
        values = {
            name: {key: without_guard(rows[text_cell(name)][column]) for column, key in columns.items()}
            for name in names
        }
    except (KeyError, UnicodeError, csv.Error):
        message = f"{path / RECORDINGS} is no longer as eegbands wrote it. {_RUN_AGAIN}"
        raise SettingsError(printable(message)) from None
    return Metadata(list(columns.values()), values)
