"""`eegbands merge`: the result folders of several runs as the result folder of one."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from eegbands.errors import SettingsError
from eegbands.settings.file import marked_as_joined
from eegbands.study.merge.members import Member, choose_members
from eegbands.study.merge.parts import Part, read_part, require_alike
from eegbands.study.merge.records import joined_methods, joined_origin, joined_settings, joined_settings_text
from eegbands.study.merge.transfer import transfer
from eegbands.study.metadata import Metadata
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.storage.decisions import REVIEW_COLUMNS, REVIEW_TABLE, UNMATCHED
from eegbands.study.storage.derivative import DESCRIPTION
from eegbands.study.storage.folder import lock_output
from eegbands.study.storage.ledger import written_by_us
from eegbands.study.storage.publish import METHODS, RECORDINGS, SETTINGS, Study, publish, result_of, top_level_names
from eegbands.study.storage.published import PROVENANCE
from eegbands.study.storage.serialise import methods_markdown
from eegbands.study.storage.store import PAGE, Store, page_folders
from eegbands.text import counted, listed, printable


def merge(folders: Sequence[Path], output: Path, observer: Observer) -> StudyResult:
    """Join result folders into `output`. They are only read, and nothing is measured again."""
    parts = _read_parts(folders, output)
    members, member_notes = choose_members(parts)
    settings, differing = joined_settings(parts)
    metadata, origin = _joined_metadata(parts, members), joined_origin(parts, members)
    strays = [row["recording"] for row in origin[UNMATCHED]]
    notes = [*_study_notes(parts, metadata, strays), *_edit_notes(parts), *member_notes]
    if differing:
        notes.append(f"The folders differ in {listed(differing)}, so {SETTINGS} may not repeat all their runs as one.")
    skipped = sorted({(own["file"], own["reason"]) for part in parts for own in part.provenance.get("skipped", ())})
    methods = joined_methods(parts, settings, [member.entry for member in members.values()])
    is_derivative = any(part.path / DESCRIPTION in written_by_us(part.path) for part in parts)
    places = page_folders(list(members))

    # The files are those of a run, and a run may later replace them.
    with lock_output(output, command="run", tell=observer.noted) as folder:
        pages = [f"{place}/{PAGE}" for place in places.values() if settings.report]
        folder.require_free([*top_level_names(settings, is_derivative=is_derivative), *pages])
        store = Store(folder)
        observer.started(len(members), (), notes)
        entries = []
        for name, member in members.items():
            entries.append(transfer(member, name, places[name], store, folder.scratch()))
            observer.finished(name, entries[-1].summary.status, entries[-1].summary.row["message"])
        lost = [e.summary.name for e in entries if settings.report and e.summary.kernels and not e.pages]
        later = [f"These had no report, or an edited one, and have none here: {listed(lost)}."] * bool(lost)
        settings_text = marked_as_joined(joined_settings_text(parts, settings, folder.path), differing)
        study = Study(
            settings=settings,
            entries=entries,
            columns={**parts[0].columns, **({REVIEW_TABLE: REVIEW_COLUMNS} if settings.review else {})},
            metadata=metadata,
            skipped=skipped,
            notes=notes,
            methods=methods,
            texts={SETTINGS: settings_text, METHODS: methods_markdown(methods)},
            origin=origin,
            is_derivative=is_derivative,
        )
        later += publish(folder, store, study)
        for note in later:
            observer.noted(note)
    return result_of(folder.path, study, [*later, *folder.notes()])


def _read_parts(folders: Sequence[Path], output: Path) -> list[Part]:
    """Each folder once, checked against the others."""
    distinct = {os.path.realpath(path): path for path in folders}
    if not distinct:
        raise SettingsError("No folder was given. Name the result folders to join.")
    if os.path.realpath(output) in distinct:
        raise SettingsError(printable(f"{output} is one of the folders to join. Choose another folder with -o."))
    parts = [read_part(path) for path in distinct.values()]
    require_alike(parts)
    return parts


def _joined_metadata(parts: Sequence[Part], members: Mapping[str, Member]) -> Metadata:
    """The columns of all folders. One that only some have goes after the column that it follows there."""
    columns: list[str] = []
    for part in parts:
        place = 0
        for column in part.metadata.columns:
            if column not in columns:
                columns.insert(place, column)
            place = columns.index(column) + 1
    values = {name: {column: member.metadata.get(column, "") for column in columns} for name, member in members.items()}
    return Metadata(columns, values)


def _study_notes(parts: Sequence[Part], metadata: Metadata, strays: Sequence[str]) -> Iterator[str]:
    """The notes that all folders share. One folder's own, such as on rows it had no use for, may be untrue now."""
    each = [part.provenance.get("notes", []) for part in parts]
    shared = [note for note in each[0] if all(note in own for own in each)]
    yield from shared
    if all(own == shared for own in each):
        return
    yield f"Notes that concern only some of the joined folders are in {PROVENANCE}."
    if metadata.columns and (bare := [name for name, values in metadata.values.items() if not any(values.values())]):
        yield f"There is no metadata for {counted(len(bare), 'recording')}: {listed(bare)}."
    if strays:
        yield f"No recording matches {counted(len(strays), 'row')} of the review: {listed(dict.fromkeys(strays))}."


def _edit_notes(parts: Sequence[Part]) -> Iterator[str]:
    if edited := [printable(f"{part.path.resolve().name}/{name}") for part in parts for name in part.edited]:
        yield (
            f"Edited since the run: {listed(edited)}. The joined tables hold the results as they were measured, and "
            f"the metadata as it now stands in each {RECORDINGS}."
        )
