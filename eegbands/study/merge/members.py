"""The recordings of a joined study: each one once, under the name that a single run would give it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from eegbands.errors import SettingsError
from eegbands.study.discovery import unique_names
from eegbands.study.merge.parts import Part
from eegbands.study.storage.cache import Entry
from eegbands.text import counted, listed, printable


@dataclass(frozen=True)
class Member:
    """A recording as one of the folders holds it."""

    part: Part
    entry_file: Path

    @property
    def entry(self) -> Entry:
        """Its outcome."""
        return self.part.entries[self.entry_file]

    @property
    def name(self) -> str:
        """What it is called in its own folder."""
        return self.entry.summary.name

    @property
    def checksum(self) -> str | None:
        """The SHA-256 of its file, unless that could not be read."""
        return self.entry.files[0]["sha256"] if self.entry.files else None

    @cached_property
    def place(self) -> Path:
        """Where its file lay."""
        return _measured_path(self)

    @property
    def metadata(self) -> dict[str, str]:
        """Its value in each metadata column of its folder."""
        return self.part.metadata.values[self.name]


def choose_members(parts: Sequence[Part]) -> tuple[dict[str, Member], list[str]]:
    """The recordings by their new names, in the tables' order; and notes on those that were repeated or renamed."""
    by_path: dict[Path, list[Member]] = {}
    for member in (Member(part, file) for part in parts for file in part.entries):
        by_path.setdefault(member.place, []).append(member)

    chosen: dict[Path, Member] = {}
    repeated = []
    for path, alike in by_path.items():
        if len({member.checksum for member in alike} - {None}) > 1 and not os.path.lexists(path):
            # Different files that lay at one path in their turn, as in a node's scratch space or at two sites.
            chosen |= {_within_part(member): member for member in alike}
        else:
            chosen[path] = _one_of(alike)
            repeated += [alike[0].name] * (len(alike) > 1)

    names = unique_names({path: member.name.count("/") + 1 for path, member in chosen.items()})
    members = dict(sorted(((names[path], member) for path, member in chosen.items()), key=lambda item: item[0]))
    return members, _notes(members, repeated)


def _measured_path(member: Member) -> Path:
    """Where the recording's file lay, worked out from its name and its run's inputs. The file may be gone."""
    pieces = tuple(member.name.split("/"))
    inputs = member.part.settings.inputs
    candidates = [
        given for given in inputs if given.parts[-len(pieces) :] == pieces
    ]  # files that were given themselves
    if not candidates:
        # A name that clashed within its own run begins with the last parts of its input folder.
        overlaps = [
            (given, count)
            for given in inputs
            for count in range(len(pieces))
            if count == 0 or given.parts[-count:] == pieces[:count]
        ]
        candidates = [given.joinpath(*pieces[count:]) for given, count in overlaps]
    if len(candidates) > 1:
        candidates = [path for path in candidates if os.path.lexists(path)]
    path = candidates[0] if candidates else _within_part(member)
    # A linked folder may have several names, but those parts of the path that make up the name must stay as they are.
    return Path(os.path.realpath(path.parents[len(pieces) - 1]), *pieces)


def _within_part(member: Member) -> Path:
    """A stand-in for an unknown path, so that a clash of names is settled by the result folder's name."""
    return member.part.path.resolve() / member.name


def _one_of(alike: Sequence[Member]) -> Member:
    """The outcome to keep for a file that several folders hold. A retry that worked wins over a failure."""
    measured = [member for member in alike if member.entry.summary.status != "failed"]
    first, *others = measured or alike
    for other in others:
        for column in first.metadata | other.metadata:
            one, another = first.metadata.get(column, ""), other.metadata.get(column, "")
            if one != another:
                raise SettingsError(
                    printable(
                        f"{first.part.path} and {other.part.path} both hold {first.name}, but its {column} is '{one}' "
                        f"in the first and '{another}' in the second. Leave one of the two folders out, or run it "
                        "again with the other's metadata."
                    )
                )
        if measured and _basis(other) != _basis(first):
            raise SettingsError(
                printable(
                    f"{first.part.path} and {other.part.path} both hold {first.name}, measured from different content, "
                    "events, decisions or metadata. Leave one of the two folders out, or run it again."
                )
            )
    return first


def _basis(member: Member) -> tuple[object, ...]:
    """What a recording's results were made from, besides the settings that all folders share."""
    cutoffs = [kernel["design_cutoffs_hz"] for kernel in member.entry.summary.kernels]  # these follow its `iaf`
    return member.entry.files, member.entry.decisions, cutoffs


def _notes(members: dict[str, Member], repeated: Sequence[str]) -> list[str]:
    notes = []
    if repeated:
        notes.append(f"More than one folder held {listed(repeated)}. Each is listed once.")
    if renamed := [name for name, member in members.items() if name != member.name]:
        notes.append(
            f"Different files had the same name, so folder names were added for {counted(len(renamed), 'recording')}: "
            f"{listed(renamed, 4)}. Their reports still show the shorter name."
        )
    by_content: dict[str | None, list[str]] = {}
    for name, member in members.items():
        by_content.setdefault(str(member.entry.files) if member.checksum else None, []).append(name)
    if copies := [" = ".join(names) for files, names in by_content.items() if files and len(names) > 1]:
        notes.append(f"These are copies of one file, and each counts as a recording: {listed(copies, 4)}.")
    return notes
