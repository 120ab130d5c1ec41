"""Putting a finished study into its result folder, in place of the one before."""

import filecmp
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from eegbands.analysis.output.tables import PER_RECORDING, RECORDING_COLUMNS
from eegbands.report.comparison.links import link_comparisons
from eegbands.settings.model import Settings
from eegbands.study.metadata import Metadata
from eegbands.study.result import StudyResult
from eegbands.study.storage.cache import Entry, asked_tables, copy_rows
from eegbands.study.storage.decisions import REVIEW_COLUMNS, REVIEW_TABLE, UNMATCHED, review_rows
from eegbands.study.storage.derivative import DESCRIPTION, IGNORE_LIST, derivative_files
from eegbands.study.storage.folder import OutputFolder
from eegbands.study.storage.paths import distinct_paths
from eegbands.study.storage.provenance import provenance
from eegbands.study.storage.published import PROVENANCE, UNFINISHED, read_provenance
from eegbands.study.storage.serialise import csv_bytes, json_bytes
from eegbands.study.storage.store import PAGE, Store, is_page_file
from eegbands.study.storage.wide_tables import wide_tables_in
from eegbands.study.subjects import identify_subjects
from eegbands.text import counted, listed, printable

INDEX = "index.html"
RECORDINGS, SETTINGS, METHODS = "recordings.csv", "settings.toml", "methods.md"
METADATA_PREFIX = "metadata_"
# provenance.json is the first to go and the last to arrive, so where it is present the rest belongs to it.
_RECORDS = (RECORDINGS, SETTINGS, METHODS, PROVENANCE)
_BEHIND_COMPARISONS = ("bandpower.csv", "measures.csv", RECORDINGS)
_SUBJECTS = "subjects"


@dataclass(frozen=True, kw_only=True)
class Study:
    """Everything that a result folder is made from, whether by one run or by joining several."""

    settings: Settings
    entries: Sequence[Entry]  # by recording name
    columns: Mapping[str, Sequence[str]]  # by file name, of each table to write; those of metadata are left out
    metadata: Metadata
    skipped: Sequence[tuple[str, str]]  # file and reason
    notes: Sequence[str]
    methods: str  # plain text
    texts: Mapping[str, str]  # the contents of settings.toml and methods.md
    origin: Mapping[str, Any]  # see `provenance`
    is_derivative: bool  # of a BIDS data set


def table_columns(settings: Settings) -> dict[str, Sequence[str]]:
    """By file name, the columns of each table that these settings ask for."""
    joined = {name: PER_RECORDING[name][0] for name in asked_tables(settings)}
    reviewed = {REVIEW_TABLE: REVIEW_COLUMNS} if settings.review else {}
    return {**joined, **reviewed, RECORDINGS: RECORDING_COLUMNS}


def top_level_names(settings: Settings, *, is_derivative: bool) -> list[str]:
    """What a run must be free to write, figures and other pages aside."""
    return [
        *dict.fromkeys(
            [*table_columns(settings), *[DESCRIPTION] * is_derivative, *[INDEX] * settings.report, *_RECORDS]
        )
    ]


def is_comparison_file(name: str) -> bool:
    """Whether `compare` writes a file of this name. `filter` may too, from a recording called `comparison-1`."""
    is_ours = name.endswith((".csv", ".html", ".md", ".png"))
    return is_ours and name.startswith(("comparison.", "comparison-", "figures/comparison"))


def has_results(folder: OutputFolder) -> bool:
    """Whether there are tables or an index that a new report could be taken to belong to."""
    return any(name in folder.owned for name in (INDEX, *_RECORDS))


def publish(folder: OutputFolder, store: Store, study: Study) -> list[str]:
    """Write the study's files, and return what the user should know about the results that they replace.

    Everything is staged before anything is replaced, so that a full disk leaves the last results as they were.
    """
    notes = _dropped(folder.path, study.entries)
    staged = _stage_tables_and_records(folder, store, study)
    same = {name for name, path in staged.items() if name in folder.owned and _same(path, folder.path / name)}
    if not same.issuperset(_BEHIND_COMPARISONS) and (stale := wide_tables_in(folder.path)):
        notes.append(
            printable(
                f"The results have changed, but what `eegbands table` wrote earlier has not: {listed(stale)} in "
                f"{folder.path}. Give that command again to bring it up to date."
            )
        )
    pages = [name for name in folder.owned if _is_study_page(name)]
    pages_are_whole = all(map(folder.is_intact, pages)) and (INDEX in pages) == study.settings.report
    if same == set(staged) and pages_are_whole and not study.settings.force:
        store.show_only(study.entries)
    else:
        comparisons = set(filter(is_comparison_file, folder.owned))
        still_true = comparisons if same.issuperset(_BEHIND_COMPARISONS) else set()
        if study.settings.report:
            staged = _stage_pages(folder, study, still_true) | staged
        folder.require_still_free(staged)
        # A file that stays the same is not removed first, so it needs no checksum from an earlier release.
        outdated = [PROVENANCE, INDEX, *_RECORDS, *PER_RECORDING, REVIEW_TABLE, DESCRIPTION, IGNORE_LIST, *pages]
        folder.set_aside(comparisons - still_true, "Comparisons that were made from the earlier tables")
        folder.remove(name for name in outdated if name not in same or name == PROVENANCE)
        store.show_only(study.entries)
        folder.install(staged)
    (folder.path / UNFINISHED).unlink(missing_ok=True)
    store.prune(study.entries)
    return notes


def result_of(folder: Path, study: Study, more_notes: Sequence[str]) -> StudyResult:
    """What a caller gets once the study is published."""
    summaries = [entry.summary for entry in study.entries]
    return StudyResult(
        folder=folder,
        page=folder / INDEX if study.settings.report else None,
        failed={summary.name: summary.row["message"] for summary in summaries if summary.status == "failed"},
        notes=(*study.notes, *more_notes),
    )


def _dropped(folder: Path, entries: Sequence[Entry]) -> list[str]:
    """Notes on the recordings of the folder's present run that the new one lacks."""
    before = {own["recording"]: own["files"][:1] for own in (read_provenance(folder) or {}).get("recordings", ())}
    now = {entry.summary.name: entry.files[:1] for entry in entries}
    notes = []
    if gone := [name for name in before if name not in now]:
        notes.append(
            f"The folder held results for {counted(len(gone), 'recording')} that this run does not have, and its "
            f"tables and reports no longer show them: {listed(gone)}. They stay in the cache, so a run that includes "
            "them again, with their earlier settings, need not measure them."
        )
    if replaced := [name for name, file in before.items() if file and now.get(name) and now[name] != file]:
        notes.append(
            f"The folder's results for {listed(replaced)} came from other content under the same name, and have been "
            "replaced. The earlier ones stay in the cache."
        )
    return notes


def _stage_tables_and_records(folder: OutputFolder, store: Store, study: Study) -> dict[str, Path]:
    """All files but the pages, by name, in the order in which they are to arrive."""
    derivative = derivative_files(study.origin["versions"]["eegbands"]) if study.is_derivative else {}
    for name in folder.foreign([IGNORE_LIST]):  # the user's own list stays
        derivative.pop(name, None)
    decisions = review_rows(study.entries, study.origin.get(UNMATCHED, ()))
    small = {
        **derivative,
        **({REVIEW_TABLE: csv_bytes(decisions)} if REVIEW_TABLE in study.columns else {}),
        RECORDINGS: csv_bytes(_recording_rows(study)),
        **{name: text.encode() for name, text in study.texts.items()},
        PROVENANCE: json_bytes(provenance(study.entries, study.origin, study.skipped, study.notes)),
    }
    joined = {name: _joined_table(name, folder, store, study) for name in study.columns if name in PER_RECORDING}
    return joined | folder.stage(small)


def _joined_table(name: str, folder: OutputFolder, store: Store, study: Study) -> Path:
    path = folder.scratch() / name
    with path.open("wb") as file:
        file.write(csv_bytes([study.columns[name]]))
        for entry in study.entries:
            copy_rows(store.entry_path(entry), name, file)
    return path


def _recording_rows(study: Study) -> Iterable[Iterable[Any]]:
    columns, metadata = study.columns[RECORDINGS], study.metadata
    yield [*columns, *(METADATA_PREFIX * (name in columns) + name for name in metadata.columns)]
    for entry in study.entries:
        own = metadata.values.get(entry.summary.name, {})
        yield [*map(entry.summary.row.get, columns), *map(own.get, metadata.columns)]


def _same(staged: Path, present: Path) -> bool:
    return present.is_file() and filecmp.cmp(staged, present, shallow=False)


def _is_study_page(name: str) -> bool:
    return name == INDEX or (is_page_file(name, "figures", _SUBJECTS) and not is_comparison_file(name))


def _stage_pages(folder: OutputFolder, study: Study, comparisons: Collection[str]) -> dict[str, Path]:
    """The subjects' pages and index.html with its figures. That links to the `comparisons` among these file names."""
    from eegbands.report.study_page import StudyView, render_study  # Matplotlib is slow to import
    from eegbands.report.subject.page import render_subjects

    metadata = _with_identified_subjects(study.metadata.values)
    view = StudyView(
        summaries=[entry.summary for entry in study.entries],
        links={e.summary.name: quote(name) for e in study.entries for name in e.pages if name.endswith(PAGE)},
        settings=study.settings,
        metadata_columns=study.metadata.columns,
        metadata=metadata,
        skipped=study.skipped,
        notes=study.notes,
        methods=study.methods,
        subject_files=_subject_files(metadata),
    )
    staged: dict[str, Path] = {}
    for name, content in render_subjects(view):  # one at a time, so that memory stays flat
        staged |= folder.stage({name: content})
    files = render_study(view)
    index = files.pop(INDEX).decode()
    return staged | folder.stage(files | {INDEX: link_comparisons(index, comparisons).encode()})


def _with_identified_subjects(metadata: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
    names = identify_subjects({own: row["subject"] for own, row in metadata.items() if "subject" in row}).names
    return {own: {**row, "subject": names[own]} if own in names else dict(row) for own, row in metadata.items()}


def _subject_files(metadata: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """By subject, the name that its page would have."""
    subjects = sorted({values.get("subject", "") for values in metadata.values()} - {""})
    stems = distinct_paths((subject, subject.replace("/", "_")) for subject in subjects)
    return {subject: f"{_SUBJECTS}/{stem}.html" for subject, stem in stems.items()}
