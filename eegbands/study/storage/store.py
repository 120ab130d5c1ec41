"""Each recording's cache entry and report pages, within a result folder.

The pages in `recordings/` always belong to the published run. All others lie on a shelf, `.eegbands/pages`: those of a
run that has not finished yet, and those of recordings that a later run left out.
"""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eegbands.study.execution.task import ENTRY_FILE, Outcome, Task, failed_entry, input_files
from eegbands.study.storage.cache import Entry, cache_folder, name_prefix, read_entry, write_entry
from eegbands.study.storage.checksums import fingerprints, sha256_of
from eegbands.study.storage.folder import OutputFolder
from eegbands.study.storage.ledger import OUTPUT_MARK
from eegbands.study.storage.paths import digest, distinct_paths
from eegbands.study.storage.published import published_entries

PAGES = "recordings"
PAGE = "report.html"
_SHELF = "pages"


def page_folders(names: Sequence[str]) -> dict[str, str]:
    """By recording, the folder of its report.

    `sub-01/rest.edf` gets `recordings/sub-01/rest_edf`, which no search for EDF files will trip over.
    """
    return distinct_paths((name, f"{PAGES}/{name.replace('.', '_')}") for name in names)


def is_page_file(name: str, *folders: str) -> bool:
    """Whether this is a page or figure in one of these folders. `filter` may have put signals there too."""
    return name.partition("/")[0] in folders and name.endswith((".html", ".png"))


def shelf_path(result_folder: Path, name: str, checksum: str) -> Path:
    """Where a page with this name and content lies while it is not published."""
    return result_folder / OUTPUT_MARK / _SHELF / digest(f"{name} {checksum}")[:32]


class Store:
    """The cache of a locked folder. Pages are saved before their entry is, so an entry vouches for them."""

    def __init__(self, folder: OutputFolder) -> None:
        self._folder = folder
        self._cache = cache_folder(folder.path)
        self._shelf = folder.private / _SHELF
        self._cache.mkdir(exist_ok=True)
        self._shelf.mkdir(exist_ok=True)
        self._earlier: dict[str, list[Path]] = {}  # the entries that were here at the start, by `name_prefix`
        for path in sorted(self._cache.glob("*.zip")):
            self._earlier.setdefault(path.stem.partition("-")[0], []).append(path)
        if folder.lacks_checksums:
            for entry in published_entries(folder.path):
                folder.vouch_for(entry.pages)

    def entry_path(self, entry: Entry) -> Path:
        """Where the entry is, or will be."""
        return self._cache / entry.file_name

    def reusable(self, task: Task) -> Entry | None:
        """A stored entry, if nothing that it depends on has changed. Contents are compared, never dates."""
        stored = {path: read_entry(path) for path in self._earlier.get(name_prefix(task.name), ())}
        alike = [e for path, e in stored.items() if e and e.cache_key == task.cache_key and self.entry_path(e) == path]
        try:
            files = fingerprints(input_files(task.path, task.settings)) if alike else []
        except OSError:
            return None
        entry = next((entry for entry in alike if entry.files == files), None)
        if entry is None or not task.settings.report:
            return entry and replace(entry, pages={})
        has_pages = all(self._has_page(name, checksum) for name, checksum in entry.pages.items())
        return entry if has_pages and f"{task.page_folder}/{PAGE}" in entry.pages else None

    def accept(self, task: Task, outcome: Outcome) -> Entry:
        """Take a finished task's results into the cache."""
        if isinstance(outcome, OSError):
            raise outcome
        if isinstance(outcome, str):
            entry, draft = failed_entry(task, outcome), self._folder.scratch() / ENTRY_FILE
            write_entry(draft, entry, {})
            self.add(entry, draft, {})
            return entry
        found = read_entry(outcome / ENTRY_FILE)
        if found is None:
            return self.accept(task, f"{task.name}: its results did not arrive from the worker. Run again to retry it.")
        if taken := self._folder.foreign(found.pages):
            return self.accept(task, f"{task.name}: {self._folder.in_the_way(taken)}")
        self.add(found, outcome / ENTRY_FILE, {name: outcome / name.rpartition("/")[2] for name in found.pages})
        shutil.rmtree(outcome, ignore_errors=True)
        return found

    def add(self, entry: Entry, entry_file: Path, pages: dict[str, Path]) -> None:
        """Move an entry's file, and those of its pages by name, out of scratch space."""
        # No need to wait for the disk: after a power cut, the checksums in the entry would show a damaged page.
        for name, file in pages.items():
            file.replace(self._shelved(name, entry.pages[name]))
        entry_file.replace(self.entry_path(entry))

    def show_pages(self, entries: Sequence[Entry]) -> None:
        """Put these recordings' pages in place, if they are on the shelf."""
        if waiting := self._waiting(entries):
            self._folder.install(waiting, durable=False)

    def show_only(self, entries: Sequence[Entry]) -> None:
        """Put these recordings' pages in place, and move all others to the shelf."""
        in_place = {name for entry in entries for name in entry.pages} - self._waiting(entries).keys()
        displaced = [name for name in self._folder.owned - in_place if is_page_file(name, PAGES)]
        self._folder.remove(sorted(displaced), shelf=self._shelved)
        self.show_pages(entries)

    def prune(self, entries: Sequence[Entry]) -> None:
        """Delete the entries that these supersede, and the shelved pages that no entry needs any more.

        A recording that is no longer in the study keeps its entry, even where another file now has its name.
        """
        for entry in entries:
            for path in set(self._earlier.get(name_prefix(entry.summary.name), ())) - {self.entry_path(entry)}:
                other = read_entry(path, check_rows=False)
                if other is None or not other.cache_key or other.files[:1] == entry.files[:1]:
                    path.unlink()
        if unneeded := set(self._shelf.iterdir()):
            for kept in filter(None, (read_entry(path, check_rows=False) for path in self._cache.glob("*.zip"))):
                unneeded -= {self._shelved(name, checksum) for name, checksum in kept.pages.items()}
        for path in unneeded:
            path.unlink()

    def _shelved(self, name: str, checksum: str) -> Path:
        return shelf_path(self._folder.path, name, checksum)

    def _waiting(self, entries: Sequence[Entry]) -> dict[str, Path]:
        """Those of these recordings' pages that lie on the shelf, by name."""
        places = {name: self._shelved(name, checksum) for entry in entries for name, checksum in entry.pages.items()}
        return {name: path for name, path in places.items() if path.exists()}

    def _has_page(self, name: str, checksum: str) -> bool:
        if (shelved := self._shelved(name, checksum)).exists():
            return sha256_of(shelved) == checksum and not self._folder.foreign([name])
        return name in self._folder.owned and sha256_of(self._folder.path / name) == checksum
