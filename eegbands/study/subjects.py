"""Which recordings are of one subject, however its name is written."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from eegbands.study.matching import entity_label, unpadded
from eegbands.study.metadata import NO_VALUE
from eegbands.text import listed


class Subjects(NamedTuple):
    """Each recording's subject, and what the user should know about that."""

    names: dict[str, str]  # by recording; empty where it has none
    notes: list[str]


def identify_subjects(cells: Mapping[str, str]) -> Subjects:
    """Read each recording's cell. `P1`, `p1` and `sub-P1` are one, as in the metadata's join. The first names it."""
    named = {recording: cell for recording, cell in cells.items() if not _is_missing(cell, recording)}
    spellings: dict[str, dict[str, None]] = {}
    for cell in named.values():
        spellings.setdefault(entity_label(cell), {})[cell] = None
    first = {label: next(iter(own)) for label, own in spellings.items()}
    numbers: dict[str, list[str]] = {}
    for label, name in first.items():
        numbers.setdefault(unpadded(label), []).append(name)

    notes = []
    if joined := _several(spellings.values()):
        notes.append(f"Spellings of one name count as one subject: {joined}.")
    if apart := _several(numbers.values()):
        notes.append(
            f"Names that differ only in zeros count as different subjects: {apart}. If they are one, write them alike."
        )
    return Subjects({own: first[entity_label(named[own])] if own in named else "" for own in cells}, notes)


def _is_missing(cell: str, recording: str) -> bool:
    """`NA` stands for no value, unless the file bears it too, as it may someone's initials."""
    return cell.lower() in NO_VALUE and not (cell and cell.lower() in re.split(r"[\W_]+", recording.lower()))


def _several(groups: Iterable[Iterable[str]]) -> str:
    return listed(("/".join(names) for names in map(list, groups) if len(names) > 1), 4)
