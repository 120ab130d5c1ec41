"""A whole study: find, measure what has changed, publish."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from eegbands.analysis.output.methods_text import methods_text
from eegbands.errors import RecordingError, SettingsError
from eegbands.io.channels.positions import check_montage
from eegbands.io.events.files import read_events
from eegbands.settings.file import settings_toml
from eegbands.settings.model import Settings
from eegbands.study.discovery import Found, find_recordings
from eegbands.study.execution.dask import connected
from eegbands.study.execution.local import local_workers
from eegbands.study.execution.task import Runner, Task
from eegbands.study.metadata import read_metadata
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.review import Review, read_review
from eegbands.study.storage.cache import Entry, cache_key_of, own_cache_key
from eegbands.study.storage.checksums import fingerprints
from eegbands.study.storage.decisions import UNMATCHED, unmatched_records
from eegbands.study.storage.folder import OutputFolder, lock_output
from eegbands.study.storage.provenance import NAMED, named_records, this_machine, versions
from eegbands.study.storage.publish import (
    METHODS,
    SETTINGS,
    Study,
    has_results,
    publish,
    result_of,
    table_columns,
    top_level_names,
)
from eegbands.study.storage.published import UNFINISHED
from eegbands.study.storage.serialise import methods_markdown
from eegbands.study.storage.store import PAGE, Store, page_folders
from eegbands.text import counted
from eegbands.threads import map_in_order, usable_cores


def find_inputs(settings: Settings, output: Path | None = None) -> Found:
    """The recordings that the settings select. A montage that would fail them all is refused here."""
    if not settings.inputs:
        raise SettingsError("No input was given. Name files or folders, or a --config file that has `inputs`.")
    if settings.montage:
        check_montage(settings.montage)
    return find_recordings(
        settings.inputs, subjects=settings.subjects, tasks=settings.tasks, ignore=_named_files(settings)
    )


def input_paths(settings: Settings, found: Found) -> list[Path]:
    """The files that a command must leave alone: the recordings, and those that the settings name."""
    return [*(source.path for source in found.recordings), *_named_files(settings)]


def run(settings: Settings, output: Path, observer: Observer) -> StudyResult:
    """Measure a study into `output`. Whatever is wrong with the call is found before the first recording is opened."""
    found = find_inputs(settings)
    metadata = read_metadata(settings.metadata, found, settings.name_pattern)
    alpha_peaks = {source.name: metadata.alpha_peak(source.name) for source in found.recordings if settings.uses_iaf}
    review = read_review(settings.review, found.recordings)
    notes = [*settings.notes, *metadata.notes, *review.notes, *_check_events(settings, len(found.recordings))]
    origin = this_machine() | _study_files(settings, found) | {UNMATCHED: unmatched_records(review.unmatched)}
    origin[NAMED] = named_records(metadata.named | review.named)
    is_derivative = bool(found.bids_roots) and not _holds_raw_data(output, found)
    folders = page_folders([source.name for source in found.recordings])
    jobs = settings.jobs or usable_cores()
    workers = connected(settings.scheduler) if settings.scheduler else local_workers(jobs, len(found.recordings))
    inputs = input_paths(settings, found)

    with workers as runner, lock_output(output, command="run", inputs=inputs, tell=observer.noted) as folder:
        pages = [f"{place}/{PAGE}" for place in folders.values() if settings.report]
        folder.require_free([*top_level_names(settings, is_derivative=is_derivative), *pages])
        (folder.path / UNFINISHED).touch()
        store = Store(folder)
        tasks = _tasks(settings, found, review, alpha_peaks, folders, folder.staging)
        observer.started(len(tasks), found.skipped, notes)
        entries = _entries(tasks, folder, store, runner, jobs, observer)

        methods = methods_text(settings, [entry.summary for entry in entries])
        study = Study(
            settings=settings,
            entries=entries,
            columns=table_columns(settings),
            metadata=metadata,
            skipped=found.skipped,
            notes=notes,
            methods=methods,
            texts={SETTINGS: settings_toml(settings, folder.path), METHODS: methods_markdown(methods)},
            origin=origin,
            is_derivative=is_derivative,
        )
        dropped = publish(folder, store, study)
        for note in dropped:
            observer.noted(note)
    return result_of(folder.path, study, [*dropped, *folder.notes()])


def _tasks(
    settings: Settings,
    found: Found,
    review: Review,
    alpha_peaks: Mapping[str, float | None],
    folders: Mapping[str, str],
    staging: Path,
) -> list[Task]:
    """A task for each recording. `alpha_peaks` and `folders`, which are those of the reports, go by its name."""
    study_key = cache_key_of(settings, versions())
    for_workers = settings.model_copy(update={"inputs": (), "events": settings.events and settings.events.absolute()})
    tasks = []
    for source in found.recordings:
        decisions, iaf = tuple(review.decisions.get(source.name, ())), alpha_peaks.get(source.name)
        task = Task(
            name=source.name,
            path=source.path,
            settings=for_workers,
            cache_key=own_cache_key(study_key, decisions, iaf),
            page_folder=folders[source.name],
            staging=staging,
            decisions=decisions,
            iaf=iaf,
        )
        tasks.append(task)
    return tasks


def _entries(
    tasks: Sequence[Task], folder: OutputFolder, store: Store, runner: Runner, jobs: int, observer: Observer
) -> list[Entry]:
    """An entry for each task, from the cache or else newly measured."""
    entries: dict[str, Entry] = {}
    # With no earlier results for them to be confused with, reports can be read while the rest are being measured.
    show_at_once = not has_results(folder)

    def record(entry: Entry, *, reused: bool) -> None:
        summary = entry.summary
        entries[summary.name] = entry
        if show_at_once:
            store.show_pages([entry])
        observer.finished(summary.name, summary.status, summary.row["message"], reused=reused)

    for stored in map_in_order(store.reusable, [task for task in tasks if not task.settings.force], jobs):
        if stored:
            record(stored, reused=True)
    with closing(runner([task for task in tasks if task.name not in entries])) as outcomes:
        for task, outcome in outcomes:
            record(store.accept(task, outcome), reused=False)
    return [entries[task.name] for task in tasks]


def _named_files(settings: Settings) -> list[Path]:
    return [path for path in (settings.metadata, settings.events, settings.montage_file, *settings.review) if path]


def _study_files(settings: Settings, found: Found) -> dict[str, Any]:
    """The fingerprints of the files that serve the whole study, under their keys in provenance.json."""
    participants = [root / "participants.tsv" for root in found.bids_roots]
    return {
        "metadata_files": fingerprints([*participants, *filter(None, [settings.metadata])]),
        "montage_files": fingerprints(filter(None, [settings.montage_file])),
        "review_files": fingerprints(settings.review),
    }


def _holds_raw_data(output: Path, found: Found) -> bool:
    """Whether BIDS recordings lie in the folder. It must not then be declared a derivative."""
    place = Path(os.path.realpath(output))
    return any(source.bids_root and source.path.parent.resolve().is_relative_to(place) for source in found.recordings)


def _check_events(settings: Settings, recordings: int) -> list[str]:
    """Refuse an events file that cannot be read, and give a note if it serves several recordings."""
    if settings.events is None:
        return []
    try:
        read_events(settings.events)
    except RecordingError as error:
        raise SettingsError(str(error)) from None
    if recordings == 1:
        return []
    return [
        f"{settings.events.name} gives the events of all {counted(recordings, 'recording')}. "
        "Without --events, each one's own file is found beside it."
    ]
