"""Each recording's cache entry and report pages, within a result folder."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eegbands.analysis.output.summary import failed_summary
from eegbands.study.execution.task import ENTRY_FILE, Outcome, Task
from eegbands.study.storage.cache import Entry, fingerprints, input_files, read_entry, sha256_of, write_entry
from eegbands.study.storage.folder import OutputFolder
from eegbands.study.storage.paths import digest, distinct_paths

PAGES = "recordings"
PAGE = "report.html"


def page_folders(names: Sequence[str]) -> dict[str, str]:
    """`sub-01/rest.edf` gets `recordings/sub-01/rest_edf`, which no search for EDF files will trip over."""
    return distinct_paths((name, f"{PAGES}/{name.replace('.', '_')}") for name in names)


class Store:
    """Pages go into place before their entry does, so an entry vouches for them."""

    def __init__(self, folder: OutputFolder) -> None:
        self._folder = folder
        self._cache = folder.private / "cache"
        self._cache.mkdir(exist_ok=True)

    def entry_path(self, name: str) -> Path:
        """Whether or not it exists."""
        return self._cache / f"{digest(name)[:32]}.zip"

    def reusable(self, task: Task) -> Entry | None:
        """The stored entry, if nothing that it depends on has changed. Contents are compared, never dates."""
        entry = read_entry(self.entry_path(task.name))
        if entry is None or entry.cache_key != task.cache_key:
            return None
        if task.settings.report:
            if f"{task.page_folder}/{PAGE}" not in entry.pages or not self._folder.owned.issuperset(entry.pages):
                return None
            if any(sha256_of(self._folder.path / name) != checksum for name, checksum in entry.pages.items()):
                return None
        try:
            unchanged = entry.files == fingerprints(input_files(task.path, task.settings))
        except OSError:
            return None
        return (entry if task.settings.report else replace(entry, pages={})) if unchanged else None

    def accept(self, task: Task, outcome: Outcome) -> Entry:
        """Move a finished task's results into place."""
        if isinstance(outcome, OSError):
            raise outcome
        if isinstance(outcome, str):
            entry = Entry(summary=failed_summary(task.name, outcome))
            write_entry(self.entry_path(task.name), entry, {})
            return entry
        found = read_entry(outcome / ENTRY_FILE)
        if found is None:
            return self.accept(task, f"{task.name}: its results did not arrive from the worker. Run again to retry it.")
        if taken := self._folder.foreign(found.pages):
            return self.accept(task, f"{task.name}: {self._folder.in_the_way(taken)}")
        # No need to wait for the disk: after a power cut, the checksums in the entry would show a damaged page.
        self._folder.install({name: outcome / name.rpartition("/")[2] for name in found.pages}, durable=False)
        (outcome / ENTRY_FILE).replace(self.entry_path(task.name))
        shutil.rmtree(outcome, ignore_errors=True)
        return found

    def keep_only(self, entries: Sequence[Entry]) -> None:
        """Drop the entries and pages of recordings that are no longer in the study."""
        pages = {name for entry in entries for name in entry.pages}
        self._folder.remove([name for name in self._folder.owned - pages if name.startswith(f"{PAGES}/")])
        for path in set(self._cache.glob("*.zip")) - {self.entry_path(entry.summary.name) for entry in entries}:
            path.unlink()
