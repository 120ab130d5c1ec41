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
from eegbands.study.storage.ledger import OUTPUT_MARK, Written, written_by_us
from eegbands.text import listed, printable

_BESIDE_THE_DATA = ("derivatives", "sourcedata", "__macosx")
_BESIDE_BIDS_DATA = ("code", "stimuli", "phenotype")
_OURS = "output of eegbands"
# Signals that eegbands wrote, by command, in the order in which they stand in for the user's own recordings.
_STAND_INS = (("fetch", "demo"), ("filter", ""))


@dataclass(frozen=True)
class Source:
    """A recording, and its name in the tables."""

    name: str
    path: Path
    entities: dict[str, str] = field(default_factory=dict, hash=False)
    bids_root: Path | None = None


@dataclass(frozen=True)
class Found:
    """What a search gave."""

    recordings: list[Source]
    skipped: list[tuple[str, str]] = field(default_factory=list)  # name and reason
    bids_roots: list[Path] = field(default_factory=list)


def find_recordings(
    inputs: Sequence[Path],
    *,
    subjects: Sequence[str] = (),
    tasks: Sequence[str] = (),
    ignore: Sequence[Path] = (),
) -> Found:
    """Every recording in or below `inputs`, once, under a name of its own; and what was passed over, with why."""
    search = _Search(ignore)
    for given in inputs:
        path = Path(os.path.abspath(given))  # noqa: PTH100 (resolving would follow an annex link to its hashed name)
        if not os.path.lexists(path):
            # In `--channels C3 C4`, the shell makes C4 an input.
            is_stray_word = len(inputs) > 1 and str(given).isalnum()
            hint = " If it belongs to a flag's list, join the list with commas, as in C3,C4." * is_stray_word
            raise SettingsError(printable(f"{given} does not exist. Check the path.{hint}"))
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
    for path, name in unique_names(search.depths).items():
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
    """The recordings and the skipped files found so far."""

    def __init__(self, ignore: Sequence[Path]) -> None:
        self.depths: dict[Path, int] = {}  # each recording, and how many parts of its path name it
        self.skipped: list[tuple[str, str]] = []
        self._ours: dict[Path, Written] = {}  # the files in the lists of all output folders met so far
        self._ignored = set(map(_identity, ignore))
        self._seen: dict[str, Path] = {}

    def add_folder(self, folder: Path) -> None:
        """Search in depth. Signals that eegbands wrote are measured only where the folder holds no other recording."""
        for above in folder.parents:
            self._ours |= written_by_us(above)
        before, held_back = len(self.depths), {}
        for path, depth in self._walk(folder, 1):
            if path in self._ours:
                held_back[path] = depth
            else:
                self.add_file(path, depth)
        for commands in _STAND_INS:
            if len(self.depths) == before:
                for path in [
                    p for p in held_back if p.suffix in (".edf", ".fif") and self._ours[p].command in commands
                ]:
                    self.add_file(path, held_back.pop(path))
        self._skip_ours(held_back)

    def _skip_ours(self, files: dict[Path, int]) -> None:
        """A folder that holds no recording is named in place of all our files in it."""
        with_recordings = {above for path in self.depths for above in path.parents} if files else set()
        for path, depth in files.items():
            below_input = enumerate(path.parents[: depth - 1], start=1)
            steps_up = max((steps for steps, above in below_input if above not in with_recordings), default=0)
            self._skip(path.parents[steps_up - 1] if steps_up else path, depth - steps_up, _OURS, "/" * bool(steps_up))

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
        if any(entry.name == OUTPUT_MARK for entry in entries):
            self._ours |= written_by_us(folder)
        is_bids = any(entry.name == "dataset_description.json" for entry in entries)
        for entry in entries:
            path = folder / entry.name
            is_folder = os.path.isdir(entry) and path.suffix.lower() not in FOLDER_SUFFIXES  # noqa: PTH112
            if entry.name == OUTPUT_MARK:
                continue
            if entry.name.startswith((".", "~$")) and path not in self._ours:
                self._skip(path, depth, "hidden", "/" if is_folder else "")
            elif not is_folder:
                yield path, depth
            elif entry.name.lower() in _BESIDE_THE_DATA + (_BESIDE_BIDS_DATA if is_bids else ()):
                self._skip(path, depth, "not the raw data; give this folder itself to measure it", "/")
            else:
                yield from self._walk(path, depth + 1)


def unique_names(depths: dict[Path, int]) -> dict[Path, str]:
    """A name for each path, from as many of its last parts as `depths` says.

    Names that clash, even if only on a file system that ignores case, get parent folders added.
    """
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
