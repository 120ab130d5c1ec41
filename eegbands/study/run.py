"""A whole study: find, measure what has changed, publish."""

from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from eegbands.errors import RecordingError, SettingsError
from eegbands.io.events.files import read_events
from eegbands.settings.model import Settings
from eegbands.study.discovery import Found, find_recordings
from eegbands.study.execution.dask import connected
from eegbands.study.execution.local import run_locally
from eegbands.study.execution.task import Task
from eegbands.study.metadata import read_metadata
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.storage.cache import Entry, cache_key_of
from eegbands.study.storage.folder import lock_output
from eegbands.study.storage.provenance import versions
from eegbands.study.storage.publish import INDEX, publish, top_level_names
from eegbands.study.storage.store import PAGE, Store, page_folders
from eegbands.text import counted
from eegbands.threads import map_in_order, usable_cores


def find_inputs(settings: Settings, output: Path) -> Found:
    """The recordings that the settings select."""
    if not settings.inputs:
        raise SettingsError("No input was given. Name files or folders, or a --config file that has `inputs`.")
    ignore = [path for path in (settings.metadata, settings.events) if path]
    return find_recordings(
        settings.inputs, subjects=settings.subjects, tasks=settings.tasks, output=output, ignore=ignore
    )


def run(settings: Settings, output: Path, observer: Observer) -> StudyResult:
    """Everything that can be found wrong with the call is checked before the first recording is opened."""
    found = find_inputs(settings, output)
    metadata = read_metadata(settings.metadata, found)
    notes = [*metadata.notes, *_check_events(settings, len(found.recordings))]
    folders = page_folders([source.name for source in found.recordings])
    jobs = settings.jobs or usable_cores()
    with ExitStack() as stack:
        runner = (
            stack.enter_context(connected(settings.scheduler))
            if settings.scheduler
            else partial(run_locally, jobs=jobs)
        )
        folder = stack.enter_context(lock_output(output))
        pages = [f"{place}/{PAGE}" for place in folders.values() if settings.report]
        folder.require_free([*top_level_names(settings, found), *pages])
        store = Store(folder)
        own = settings.model_copy(update={"inputs": (), "events": settings.events and settings.events.absolute()})
        shared = partial(Task, settings=own, cache_key=cache_key_of(settings, versions()), staging=folder.staging)
        tasks = [
            shared(name=source.name, path=source.path, page_folder=folders[source.name]) for source in found.recordings
        ]
        observer.started(len(tasks), found.skipped, notes)
        entries: dict[str, Entry] = {}

        def record(entry: Entry, *, reused: bool) -> None:
            summary = entry.summary
            entries[summary.name] = entry
            observer.finished(summary.name, summary.status, summary.row["message"], reused=reused)

        for stored in map_in_order(store.reusable, [] if settings.force else tasks, jobs):
            if stored:
                record(stored, reused=True)
        with closing(runner([task for task in tasks if task.name not in entries])) as outcomes:
            for task, outcome in outcomes:
                record(store.accept(task, outcome), reused=False)
        ordered = [entries[task.name] for task in tasks]
        publish(folder, store, settings, found, ordered, metadata, notes)
    return StudyResult(
        folder=folder.path,
        page=folder.path / INDEX if settings.report else None,
        failed={e.summary.name: e.summary.row["message"] for e in ordered if e.summary.status == "failed"},
        notes=tuple(notes),
    )


def _check_events(settings: Settings, recordings: int) -> list[str]:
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
