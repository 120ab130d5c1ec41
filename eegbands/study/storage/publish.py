"""The files at the top of a result folder."""

import filecmp
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from eegbands.analysis.output.methods_text import methods_text
from eegbands.analysis.output.tables import PER_RECORDING, RECORDING_COLUMNS
from eegbands.settings.file import settings_toml
from eegbands.settings.model import Settings
from eegbands.study.discovery import Found
from eegbands.study.metadata import Metadata
from eegbands.study.storage.cache import Entry, copy_rows
from eegbands.study.storage.folder import OutputFolder
from eegbands.study.storage.provenance import dataset_description, provenance
from eegbands.study.storage.serialise import csv_bytes, json_bytes, markdown_text
from eegbands.study.storage.store import PAGE, Store

INDEX = "index.html"
METADATA_PREFIX = "metadata_"
_BIDS_DESCRIPTION = "dataset_description.json"
# provenance.json is the first to go and the last to arrive, so where it is present the rest belongs to it.
_RECORDS = ("recordings.csv", "settings.toml", "methods.md", "provenance.json")


def top_level_names(settings: Settings, found: Found) -> list[str]:
    """What a run will write, figures aside."""
    tables = [name for name in PER_RECORDING if name != "epochs.csv" or settings.per_epoch]
    return [*tables, *[_BIDS_DESCRIPTION] * bool(found.bids_roots), *[INDEX] * settings.report, *_RECORDS]


def is_comparison_file(name: str) -> bool:
    """Those that `compare` writes."""
    return name.startswith(("comparison.", "figures/comparison"))


def publish(
    folder: OutputFolder,
    store: Store,
    settings: Settings,
    found: Found,
    entries: Sequence[Entry],
    metadata: Metadata,
    notes: Sequence[str],
) -> None:
    """Everything is staged before anything is replaced, so that a full disk leaves the last results as they were."""
    names = top_level_names(settings, found)
    methods = methods_text(settings, [entry.summary for entry in entries])
    small = {
        "recordings.csv": csv_bytes(_recording_rows(entries, metadata)),
        "settings.toml": settings_toml(settings).encode(),
        "methods.md": f"# Methods\n\n{markdown_text(methods)}\n".encode(),
        "provenance.json": json_bytes(provenance(settings, found, entries, notes)),
    }
    if _BIDS_DESCRIPTION in names:
        small = {_BIDS_DESCRIPTION: json_bytes(dataset_description()), **small}
    staged = {name: _joined_table(name, folder, store, entries) for name in names if name in PER_RECORDING}
    staged |= folder.stage(small)

    same = {name for name, path in staged.items() if name in folder.owned and _same(path, folder.path / name)}
    pages = [name for name in folder.owned if name == INDEX or name.startswith("figures/") or is_comparison_file(name)]
    whole = all((folder.path / name).is_file() for name in pages) and (INDEX in pages or not settings.report)
    if same != set(staged) or not whole or settings.force:
        # A comparison stays for as long as the numbers that it was made from.
        kept = set(filter(is_comparison_file, pages)) if same >= {"bandpower.csv", "recordings.csv"} else set()
        if settings.report:
            view = (settings, found, entries, metadata, notes, methods)
            staged = folder.stage(_study_page(*view, compared="comparison.html" in kept)) | staged
        outdated = {*PER_RECORDING, _BIDS_DESCRIPTION, *pages} - kept
        folder.remove([*reversed(_RECORDS), *outdated])
        folder.install(staged)
    store.keep_only(entries)


def _joined_table(name: str, folder: OutputFolder, store: Store, entries: Sequence[Entry]) -> Path:
    path = folder.scratch() / name
    with path.open("wb") as file:
        file.write(csv_bytes([PER_RECORDING[name][0]]))
        for entry in entries:
            copy_rows(store.entry_path(entry.summary.name), name, file)
    return path


def _recording_rows(entries: Sequence[Entry], metadata: Metadata) -> Iterable[Iterable[Any]]:
    yield [*RECORDING_COLUMNS, *(METADATA_PREFIX * (name in RECORDING_COLUMNS) + name for name in metadata.columns)]
    for entry in entries:
        own = metadata.values.get(entry.summary.name, {})
        yield [*map(entry.summary.row.get, RECORDING_COLUMNS), *map(own.get, metadata.columns)]


def _same(staged: Path, present: Path) -> bool:
    return present.is_file() and filecmp.cmp(staged, present, shallow=False)


def _study_page(
    settings: Settings,
    found: Found,
    entries: Sequence[Entry],
    metadata: Metadata,
    notes: Sequence[str],
    methods: str,
    *,
    compared: bool,
) -> dict[str, bytes]:
    from eegbands.report.study_page import StudyView, link_comparison, render_study  # Matplotlib is slow to import

    links = {entry.summary.name: quote(name) for entry in entries for name in entry.pages if name.endswith(PAGE)}
    files = render_study(
        StudyView(
            summaries=[entry.summary for entry in entries],
            links=links,
            settings=settings,
            metadata_columns=metadata.columns,
            metadata=metadata.values,
            skipped=found.skipped,
            notes=notes,
            methods=methods,
        )
    )
    if compared:
        files[INDEX] = link_comparison(files[INDEX].decode()).encode()
    return files
