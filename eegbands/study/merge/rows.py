"""Checking that the rows of review and metadata files reached the recordings that one run would give them to."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eegbands.errors import SettingsError
from eegbands.study.discovery import Source
from eegbands.study.matching import recording_finder
from eegbands.study.merge.members import Member
from eegbands.study.merge.parts import Part
from eegbands.study.storage.decisions import UNMATCHED
from eegbands.study.storage.provenance import NAMED
from eegbands.text import listed, printable


def joined_names(parts: Sequence[Part], members: Mapping[str, Member]) -> list[dict[str, Any]]:
    """What the names in each table fit in the joined study. One that a folder followed must still fit only one."""
    joined_name = {member.place: name for name, member in members.items()}
    tables: dict[str, dict[str, Any]] = {}  # by content, since each job may have had its own copy
    followed = []
    for part in parts:
        own = {member.name: joined_name.get(member.place) for member in (Member(part, file) for file in part.entries)}
        # A file that lay at another's path has no place of its own, but it is always a member.
        own |= {member.name: name for name, member in members.items() if member.part is part}
        for table in part.provenance.get(NAMED, ()):
            joined = tables.setdefault(table["sha256"], table | {"names": {}})
            for cell, fits in table["names"].items():
                joined["names"][cell] = sorted({*joined["names"].get(cell, ()), *(own.get(fit) or fit for fit in fits)})
                followed += [(part, joined, cell)] * (len(fits) == 1)
    for part, table, cell in followed:
        if len(fits := table["names"][cell]) > 1:
            row = f"the row for '{cell}'" if cell else "a row that names no recording"
            raise SettingsError(
                printable(
                    f"{table['name']}: {row} was applied in {part.path}, but it could mean any of {listed(fits, 4)}, "
                    f"and one run would apply it to none. Write the name in full, such as {fits[0]}, and run the "
                    "folders again."
                )
            )
    return [table | {"names": dict(sorted(table["names"].items()))} for table in tables.values()]


def unmatched_decisions(parts: Sequence[Part], members: Mapping[str, Member]) -> list[dict[str, Any]]:
    """The review rows that fit no joined recording. A recording that was measured without its row is refused."""
    find = recording_finder([Source(name, member.place) for name, member in members.items()], Path(), [])
    unmatched = {part.path: {repr(row): row for row in part.provenance.get(UNMATCHED, ())} for part in parts}
    by_files: dict[str, list[dict[str, Any]]] = {}
    for part in parts:
        by_files.setdefault(str(part.provenance.get("review_files")), []).append(unmatched[part.path])

    strays = []
    distinct = {key: (part, row) for part in parts for key, row in unmatched[part.path].items()}
    for key, (part, row) in distinct.items():
        name = next((source.name for source in find(row["recording"])), None)
        if name is None or key in unmatched[members[name].part.path]:
            # Where only some of the folders with the same review files list it, the others applied it.
            strays += [row] * any(all(key in own for own in alike) for alike in by_files.values())
        elif _decided(row) not in map(_decided, members[name].entry.decisions):
            raise SettingsError(
                printable(
                    f"{members[name].part.path} holds {name}, measured without a decision about it that is in the "
                    f"review of {part.path}. Run both folders with the same --review, and let them finish."
                )
            )
    return strays


def _decided(record: Mapping[str, Any]) -> list[Any]:
    return [record[key] for key in ("action", "channel", "onset", "duration")]
