"""Finding the recordings among the files and folders that the user gave."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from eegbands.errors import SettingsError
from eegbands.io.bids.sidecars import bids_root, entities
from eegbands.io.formats.companions import header_of
from eegbands.io.formats.registry import FOLDER_SUFFIXES
from eegbands.io.screening import parts_of_others, why_not_recording
from eegbands.study.storage.folder import OUTPUT_MARK, written_by_us
from eegbands.text import listed, printable

_BESIDE_THE_DATA = ("derivatives", "sourcedata", "__macosx")
_BESIDE_BIDS_DATA = ("code", "stimuli", "phenotype")


@dataclass(frozen=True)
class Source:
    name: str
    path: Path
    entities: dict[str, str] = field(default_factory=dict, hash=False)
    bids_root: Path | None = None


@dataclass(frozen=True)
class Found:
    recordings: list[Source]
    skipped: list[tuple[str, str]] = field(default_factory=list)  # name and reason
    bids_roots: list[Path] = field(default_factory=list)


def find_recordings(
    inputs: Sequence[Path],
    *,
    subjects: Sequence[str] = (),
    tasks: Sequence[str] = (),
    output: Path | None = None,
    ignore: Sequence[Path] = (),
) -> Found:
    """Every recording in or below `inputs`, once, under a name of its own; and what was passed over, with why."""
    search = _Search(output, ignore)
    for given in inputs:
        path = Path(os.path.abspath(given))  # noqa: PTH100 (resolving would follow an annex link to its hashed name)
        if not os.path.lexists(path):
            raise SettingsError(printable(f"{given} does not exist. Check the path."))
        if os.path.isdir(path) and path.suffix.lower() not in FOLDER_SUFFIXES:  # noqa: PTH112 (never raises)
            search.add_folder(path)
        else:
            search.add_file(header_of(path) or path, 1, insist=len(inputs) == 1)
    search.drop_parts()
    skipped = sorted(set(search.skipped))
    if not search.depths:
        passed = f" Skipped: {listed((f'{name} ({reason})' for name, reason in skipped), 4)}." if skipped else ""
        raise SettingsError(
            printable(
                f"No recording was found in {listed(map(str, inputs), 3) or 'the inputs'}.{passed} Give EDF, BDF, "
                "BrainVision, EEGLAB, FIF, XDF or CSV files, or a folder that holds some."
            )
        )
    sources = []
    for path, name in _unique_names(search.depths).items():
        root = bids_root(path)
        sources.append(Source(name, path, entities(path) if root else {}, root))
    sources = _selected(_selected(sources, "subject", subjects), "task", tasks)
    roots = sorted({source.bids_root for source in sources if source.bids_root})
    return Found(sorted(sources, key=lambda source: source.name), skipped, roots)


def _identity(path: Path) -> str:
    """The same for two ways to one file. Annexed files with equal content share a target, yet are two recordings."""
    target = os.path.realpath(path)
    return os.path.normcase(Path(os.path.realpath(path.parent), path.name) if "annex" in Path(target).parts else target)


def _name(path: Path, depth: int) -> str:
    return printable("/".join(path.parts[max(len(path.parts) - depth, 1) :]))


class _Search:
    def __init__(self, output: Path | None, ignore: Sequence[Path]) -> None:
        self.depths: dict[Path, int] = {}  # each recording, and how many parts of its path name it
        self.skipped: list[tuple[str, str]] = []
        self._output = _identity(output) if output else None
        self._ignored = set(map(_identity, ignore))
        self._seen: dict[str, Path] = {}

    def add_folder(self, folder: Path) -> None:
        """Our own signals, filtered or fetched, are measured only where the folder holds no other recording."""
        ours, before, held_back = written_by_us(folder), len(self.depths), []
        for path, depth in self._walk(folder, 1):
            if path in ours:
                held_back.append((path, depth))
            else:
                self.add_file(path, depth)
        nothing_else = len(self.depths) == before
        for path, depth in held_back:
            if nothing_else and path.suffix in (".edf", ".fif"):
                self.add_file(path, depth)
            else:
                self._skip(path, depth, "output of eegbands")

    def add_file(self, path: Path, depth: int, *, insist: bool = False) -> None:
        identity = _identity(path)
        if identity in self._seen:
            if self._seen[identity] != path and self._seen[identity] in self.depths:
                self._skip(path, depth, f"the same file as {_name(self._seen[identity], depth)}")
            return
        reason = "" if insist else "given as settings" if identity in self._ignored else why_not_recording(path)
        if reason:
            self._skip(path, depth, reason)
        else:
            self._seen[identity] = path
            self.depths[path] = depth

    def drop_parts(self) -> None:
        for part, whole in parts_of_others(list(self.depths)).items():
            self._skip(part, self.depths.pop(part), f"part of {whole.name}")

    def _skip(self, path: Path, depth: int, reason: str, ending: str = "") -> None:
        self.skipped.append((_name(path, depth) + ending, printable(reason)))

    def _walk(self, folder: Path, depth: int) -> Iterator[tuple[Path, int]]:
        if _identity(folder) in self._seen:  # a loop of links, or a folder given twice
            return
        self._seen[_identity(folder)] = folder
        try:
            with os.scandir(folder) as listing:
                # Links come last, so that a file is named by where it really is.
                entries = sorted(listing, key=lambda entry: (entry.is_symlink(), entry.name))
        except OSError as error:
            self._skip(folder, max(depth - 1, 1), f"the folder cannot be read ({error.strerror})", "/")
            return
        is_bids = any(entry.name == "dataset_description.json" for entry in entries)
        for entry in entries:
            path = folder / entry.name
            is_folder = os.path.isdir(entry) and path.suffix.lower() not in FOLDER_SUFFIXES  # noqa: PTH112
            if entry.name.startswith((".", "~$")):
                self._skip(path, depth, "hidden", "/" if is_folder else "")
            elif not is_folder:
                yield path, depth
            elif _identity(path) == self._output or os.path.lexists(path / OUTPUT_MARK):
                self._skip(path, depth, "output of eegbands", "/")
            elif entry.name.lower() in _BESIDE_THE_DATA + (_BESIDE_BIDS_DATA if is_bids else ()):
                self._skip(path, depth, "not the raw data; give this folder itself to measure it", "/")
            else:
                yield from self._walk(path, depth + 1)


def _unique_names(depths: dict[Path, int]) -> dict[Path, str]:
    """Names that clash, even if only on a file system that ignores case, get parent folders added."""
    depths = dict(depths)
    while True:
        names = {path: _name(path, depth) for path, depth in depths.items()}
        clashes: dict[str, list[Path]] = {}
        for path, name in names.items():
            clashes.setdefault(name.lower(), []).append(path)
        helped = [
            path
            for paths in clashes.values()
            if len({_name(path, len(path.parts)).lower() for path in paths}) > 1
            for path in paths
            if depths[path] < len(path.parts)
        ]
        if not helped:
            break
        for path in helped:
            depths[path] += 1
    taken = Counter[str]()
    for path in sorted(names):  # what no folder tells apart is numbered
        name = names[path]
        while taken[names[path]]:
            taken[name] += 1
            names[path] = f"{name} ({taken[name]})"
        taken[names[path]] += 1
    return names


def _selected(sources: list[Source], entity: str, wanted: Sequence[str]) -> list[Source]:
    if not wanted:
        return sources
    present = sorted({source.entities[entity] for source in sources if entity in source.entities})
    if not present:
        raise SettingsError(
            f"--{entity} selects within a BIDS data set, and no recording here has a {entity}. Leave it out, or give "
            "the folder that holds dataset_description.json."
        )
    chosen = set()
    for label in wanted:
        pattern = re.sub(r"^(sub|task)-", "", label.strip().lower())
        matches = [value for value in present if fnmatchcase(value.lower(), pattern)]
        matches = matches or [
            value for value in present if value.isdigit() and value.lstrip("0") == pattern.lstrip("0")
        ]
        if not matches:
            raise SettingsError(printable(f"--{entity} '{label}' matches nothing. There are: {listed(present, 20)}."))
        chosen.update(matches)
    return [source for source in sources if source.entities.get(entity) in chosen]
