"""Which recordings a cell of a user's table means, by their name or their subject."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from eegbands.io.formats.registry import split_name
from eegbands.settings.name_pattern import plain_path
from eegbands.study.discovery import Source
from eegbands.text import listed

Named = dict[Path, dict[str, list[str]]]  # by table and then by cell, the recordings that the cell could mean


def _index(sources: list[Source], keys: Callable[[Source], Iterable[str]]) -> dict[str, list[Source]]:
    index: dict[str, list[Source]] = {}
    for source in sources:
        for key in set(keys(source)):
            index.setdefault(key, []).append(source)
    return index


def recording_finder(
    sources: list[Source], table: Path, notes: list[str], named: Named | None = None
) -> Callable[[str], list[Source]]:
    """A function from a cell of `table` to the recording that it names, in full or by the end of its path.

    Each cell that fits any recording is added to `named`.
    """

    def endings(source: Source) -> Iterable[str]:
        whole = plain_path(source.path.as_posix()).lower()
        for path in (whole, whole.removesuffix(split_name(source.path)[1])):
            parts = path.split("/")
            yield from ("/".join(parts[start:]) for start in range(len(parts)))

    by_name, by_ending = _index(sources, lambda source: [plain_path(source.name)]), _index(sources, endings)

    def find(cell: str) -> list[Source]:
        matches = by_name.get(plain_path(cell)) or by_ending.get(plain_path(cell).lower(), [])
        if matches and named is not None:
            named.setdefault(table, {})[cell] = [source.name for source in matches]
        if len(matches) > 1:
            names = listed((source.name for source in matches), 3)
            notes.append(f"{table.name}: '{cell}' could be any of {names}. Write the name in full.")
            return []
        return matches

    return find


def entity_label(text: str) -> str:
    """The form in which the names of subjects, sessions, tasks and runs are compared."""
    return re.sub(r"^(sub|ses|task|run)-", "", plain_path(text).lower())


def unpadded(label: str) -> str:
    """A number without its padding: a spreadsheet turns 007 into 7, and pandas may make that 7.0."""
    number = re.fullmatch(r"0*(\d+)(?:\.0)?", label)
    return number[1] if number else label


def fits_entity(source: Source, entity: str, value: str) -> bool:
    """Whether a cell agrees with the recording's session, task or other entity. An empty one agrees with any."""
    own = source.entities.get(entity)
    return own is None or not value or unpadded(entity_label(value)) == unpadded(entity_label(own))


def subject_finder(sources: list[Source]) -> Callable[[str], list[Source]]:
    """A function from a cell that names a subject to the recordings of that subject."""

    def labels(source: Source) -> list[str]:
        if "subject" in source.entities:
            return [entity_label(source.entities["subject"])]
        named = re.findall(r"(?<![^\W_])sub-([^\W_]+)", plain_path(source.path.as_posix()).lower())
        # Without `sub-`, a folder or the file may bear the subject's name.
        return named[-1:] or [
            *plain_path(source.name).lower().split("/")[:-1],
            plain_path(split_name(source.path)[0]).lower(),
        ]

    exact = _index(sources, labels)
    padded: dict[str, list[str]] = {}
    for label in exact:
        padded.setdefault(unpadded(label), []).append(label)

    def find(cell: str) -> list[Source]:
        alike = padded.get(unpadded(entity_label(cell)), [])
        return exact.get(entity_label(cell)) or (exact[alike[0]] if len(alike) == 1 else [])

    return find
