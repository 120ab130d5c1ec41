"""The work on one recording, the same in this process, in a worker process or on a cluster.

A task writes only into a scratch folder of its own. The main process alone moves results into place.
"""

import hashlib
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from eegbands.analysis.layout.review import Applied, Decision
from eegbands.analysis.output import tables
from eegbands.analysis.output.summary import Summary, failed_summary, summarise
from eegbands.analysis.result import Analysis
from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from eegbands.io.recording import Note
from eegbands.settings.model import Settings
from eegbands.study.execution.single import analyze_reviewed, events_file, open_source
from eegbands.study.review import exclusion, is_exclusion
from eegbands.study.storage.cache import Entry, asked_tables, write_entry
from eegbands.study.storage.checksums import fingerprints
from eegbands.study.storage.decisions import applied_record, decision_record
from eegbands.study.storage.paths import new_folder
from eegbands.study.storage.provenance import versions
from eegbands.text import printable

ENTRY_FILE = "entry.zip"
_HASHED_AT_ONCE_BYTES = 4 << 20
_MUST_MATCH = ("eegbands", "numpy", "mne")  # or provenance.json would not say what made the numbers


@dataclass(frozen=True, kw_only=True)
class Task:
    """One recording to measure, with all that a worker needs. Paths are absolute."""

    name: str
    path: Path
    settings: Settings
    cache_key: str
    page_folder: str  # within the result folder
    staging: Path
    decisions: tuple[Decision, ...] = ()  # a reader's, about this recording
    iaf: float | None = None  # its alpha peak in Hz, if the metadata gives it and a band needs it
    threads: int = 1
    versions: Mapping[str, str] = field(default_factory=versions)  # the main process's


# The scratch folder with the entry and the pages; or why the recording failed; or why nothing could be written.
Outcome = Path | str | OSError
Runner = Callable[[Sequence[Task]], Generator[tuple[Task, Outcome], None, None]]  # yields each as it finishes


def run_task(task: Task) -> Outcome:
    """Measure a recording and draw its report. This never raises, so that one recording cannot end a study."""
    for name in _MUST_MATCH:
        if versions()[name] != task.versions[name]:
            found = f"a worker has {name} {versions()[name]}, not {task.versions[name]}"
            return f"{task.name}: {found}. Install the same versions everywhere."
    if not task.staging.is_dir():
        return f"{task.name}: a worker cannot see the output folder. Put it on a file system that all workers share."
    entry, analysis = _measure(task)
    pages: dict[str, bytes] = {}
    if analysis and task.settings.report:
        try:
            pages = _render(analysis, task)
        except Exception as error:  # the numbers are still good
            note = Note(f"Its report could not be drawn ({describe_error(error)}). Please report this as a bug.", True)
            entry = replace(
                entry, summary=_summary(task, replace(analysis, notes=(*analysis.notes, note))), cache_key=""
            )
    checksums = {f"{task.page_folder}/{name}": hashlib.sha256(content).hexdigest() for name, content in pages.items()}
    rows = {}
    if analysis and not exclusion(task.decisions):
        rows = {name: tables.PER_RECORDING[name][1](analysis) for name in asked_tables(task.settings)}
    try:
        scratch = new_folder(task.staging)
        for name, content in pages.items():
            (scratch / name).write_bytes(content)
        write_entry(scratch / ENTRY_FILE, replace(entry, pages=checksums), rows)
    except OSError as error:
        return error
    return scratch


def input_files(path: Path, settings: Settings) -> list[Path]:
    """Every file that belongs to a recording and that its numbers depend on."""
    events = events_file(path, settings)
    return [file for file in dict.fromkeys([path, *companion_files(path), *filter(None, [events])]) if file.is_file()]


def failed_entry(task: Task, message: str) -> Entry:
    """The entry of a recording that gave no Analysis. That is no failure if a reader left it out anyway."""
    summary = _excluded_summary(task) or failed_summary(task.name, message)
    return Entry(summary=summary, decisions=_decision_records(task, None))


def index_link(page_folder: str) -> str:
    """The study page's URL, as seen from a recording's report."""
    return "../" * len(page_folder.split("/")) + "index.html"


def explain_failure(name: str, error: Exception) -> str:
    """A message for whatever went wrong with one recording."""
    if isinstance(error, RecordingError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"{name}: memory ran out. Use fewer --jobs, or fewer channels with --channels."
    return f"{name}: an unexpected error stopped it ({describe_error(error)}). Please report this as a bug."


def _measure(task: Task) -> tuple[Entry, Analysis | None]:
    """The entry, without pages, and the Analysis if there is one. A recording left out is measured for its report."""
    with ThreadPoolExecutor(1) as background:
        hashed: Callable[[], list[dict[str, Any]]] = list
        try:
            files = input_files(task.path, task.settings)
            before = _stamps(files)
            # For a small file, starting a thread takes longer than the hashing.
            is_large = sum(size for size, _ in before) > _HASHED_AT_ONCE_BYTES
            hashed = background.submit(fingerprints, files).result if is_large else fingerprints(files).copy
            recording = open_source(task.path, task.settings)
            analysis = analyze_reviewed(
                recording, task.settings, task.decisions, threads=task.threads, name=task.name, iaf=task.iaf
            )
            summary = _summary(task, analysis)
            entry = Entry(
                summary=summary,
                cache_key="" if summary.status == "failed" else task.cache_key,
                files=hashed(),
                decisions=_decision_records(task, analysis),
            )
            if _stamps(files) != before:
                raise RecordingError(f"{task.name}: it changed while it was being read. Run again once it is complete.")
        except Exception as error:
            return replace(failed_entry(task, explain_failure(task.name, error)), files=hashed()), None
    return entry, analysis


def _summary(task: Task, analysis: Analysis) -> Summary:
    return _excluded_summary(task) or summarise(analysis)


def _excluded_summary(task: Task) -> Summary | None:
    """If a reader left the recording out, a summary with their note and no number."""
    if (left_out := exclusion(task.decisions)) is None:
        return None
    return Summary(row={"recording": task.name, "status": "excluded", "message": left_out.note})


def _decision_records(task: Task, analysis: Analysis | None) -> list[dict[str, Any]]:
    """What each decision did. Those that would leave the recording out come first."""
    outcome = "excluded" if exclusion(task.decisions) else "overruled"
    records = [decision_record(decision, outcome) for decision in task.decisions if is_exclusion(decision)]
    if analysis:
        return records + [applied_record(applied) for applied in analysis.decisions]
    return records + [decision_record(own, "not_measured") for own in task.decisions if not is_exclusion(own)]


def _render(analysis: Analysis, task: Task) -> dict[str, bytes]:
    from eegbands.report.recording_page import render_recording  # Matplotlib is slow to import

    left_out = exclusion(task.decisions)
    if left_out:  # the viewer saves the decisions that it is given again, and must not lose this one
        applied = Applied(decision=left_out, matched=True, channels=(), seconds=0.0)
        analysis = replace(analysis, decisions=(*analysis.decisions, applied))
    note = left_out.note if left_out else None
    return render_recording(analysis, index_link=index_link(task.page_folder), excluded=note)


def _stamps(files: list[Path]) -> list[tuple[int, int]]:
    return [(status.st_size, status.st_mtime_ns) for status in map(os.stat, files)]


def describe_error(error: Exception) -> str:
    """An error's type and the start of its text, on one line."""
    return printable(f"{type(error).__name__}: {error}")[:200]
