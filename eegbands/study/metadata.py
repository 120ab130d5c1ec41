"""What is known about each recording besides its signal: BIDS entities, participants.tsv and --metadata."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from eegbands.errors import RecordingError, SettingsError
from eegbands.io.bids.sidecars import ENTITY_COLUMNS
from eegbands.io.folders import Folder
from eegbands.io.formats.registry import split_name
from eegbands.io.formats.text.records import Records, read_records
from eegbands.study.discovery import Found, Source
from eegbands.text import counted, listed, printable

_RECORDING_KEYS = ("recording", "filename", "file_name", "file")
_SUBJECT_KEYS = ("subject", "participant_id", "subject_id", "participant")
_IDENTIFYING = re.compile(
    r"(^|_)((first|last|given|family|middle|full|sur|patient|subject|participant)_?name|initials|dob|birth\w*|address"
    r"|e_?mail|(tele)?phone|mrn|ssn|zip(code)?|post_?code|(patient|hospital|his|insurance)_(id|number))(_|$)|^names?$"
)


@dataclass
class Metadata:
    columns: list[str] = field(default_factory=list)
    values: dict[str, dict[str, str]] = field(default_factory=dict)  # by recording, a value for every column
    notes: list[str] = field(default_factory=list)


def read_metadata(path: Path | None, found: Found) -> Metadata:
    """BIDS entities, then participants.tsv, then the user's table, whose values win where a column is in both."""
    metadata = Metadata(
        [column for column in ENTITY_COLUMNS if any(column in source.entities for source in found.recordings)],
        {source.name: dict(source.entities) for source in found.recordings},
    )
    for root in found.bids_roots:
        table = Folder(root).find("participants.tsv")
        if table and not (path and path.exists() and table.exists() and table.samefile(path)):
            try:
                _join(metadata, table, [source for source in found.recordings if source.bids_root == root], asked=False)
            except SettingsError as error:  # the user did not ask for this table, so it must not stop the run
                metadata.notes.append(f"{error} It was not used.")
    if path is not None:
        _join(metadata, path, found.recordings, asked=True)
    for name, values in metadata.values.items():
        metadata.values[name] = {column: values.get(column, "") for column in metadata.columns}
    metadata.notes = [printable(note) for note in metadata.notes]
    return metadata


def _read(path: Path) -> Records:
    try:
        wanted = "a `recording` or `subject` column"
        return read_records(path, lambda keys: any(key in _RECORDING_KEYS + _SUBJECT_KEYS for key in keys), wanted)
    except RecordingError as error:
        raise SettingsError(printable(f"{path.name}: {error}")) from None
    except OSError as error:
        raise SettingsError(printable(f"{path.name} cannot be read ({error.strerror}). Check the path.")) from None


def _join(metadata: Metadata, path: Path, sources: list[Source], *, asked: bool) -> None:
    records = _read(path)
    is_participants = not asked or path.name == "participants.tsv"
    # In BIDS only participant_id names the participant; a `subject` column beside it is the lab's own numbering.
    keys = ("participant_id",) * is_participants + _RECORDING_KEYS + _SUBJECT_KEYS
    key = next(records.keys.index(key) for key in keys if key in records.keys)
    by_subject = records.keys[key] in _SUBJECT_KEYS
    columns = _columns(records, key, path, metadata.notes, private=is_participants)
    find = _subject_finder(sources) if by_subject else _recording_finder(sources, path, metadata.notes)
    # A table by subject may have a row for each session, task or run.
    narrowing = {i: name for i, name in columns.items() if by_subject and name in ENTITY_COLUMNS[1:]}
    if is_participants and len({cells[key] for _, cells in records.rows}) == len(records.rows):
        narrowing = {}

    joined: dict[str, tuple[int, dict[str, str]]] = {}
    unmatched = []
    for line, cells in records.rows:
        values = {name: "" if cells[i].lower() == "n/a" else printable(cells[i]) for i, name in columns.items()}
        matches = [s for s in find(cells[key]) if all(_fits(s, name, values[name]) for name in narrowing.values())]
        if not matches:
            unmatched.append(cells[key] or f"line {line}")
        for source in matches:
            earlier, others = joined.setdefault(source.name, (line, values))
            if differing := [name for name in values if values[name] != others[name] and name != "subject"]:
                text = f"lines {earlier} and {line} both describe {source.name}, and differ in {listed(differing)}"
                raise SettingsError(printable(f"{path.name}: {text}. Keep one of them."))

    metadata.columns += [name for name in columns.values() if name not in metadata.columns]
    for source in sources:
        values = joined.get(source.name, (0, {}))[1]
        kept = source.entities if by_subject else {}  # `sub-01` in the table is the entity's `01`
        metadata.values[source.name] |= {name: value for name, value in values.items() if value and name not in kept}
    if records.guessed_encoding:
        metadata.notes.append(f"{path.name} is not in UTF-8, and was read as {records.guessed_encoding}.")
    if unmatched and asked:
        metadata.notes.append(
            f"{path.name}: no recording matches {counted(len(unmatched), 'row')}: {listed(unmatched)}."
        )
    if without := [source.name for source in sources if source.name not in joined]:
        metadata.notes.append(f"{path.name} has no row for {counted(len(without), 'recording')}: {listed(without)}.")


def _columns(records: Records, key: int, path: Path, notes: list[str], *, private: bool) -> dict[int, str]:
    """The columns to report, by their place in the table."""
    names = [name for name in (records.keys[key], *_SUBJECT_KEYS) if name in _SUBJECT_KEYS and name in records.keys]
    subject = records.keys.index(names[0]) if names else None
    columns: dict[int, str] = {}
    withheld = []
    for index, (name, lookup) in enumerate(zip(records.names, records.keys, strict=True)):
        if index == subject and (index == key or lookup == "subject"):
            name = "subject"
        elif index == key or not name:
            continue
        elif private and _IDENTIFYING.search(lookup):
            withheld.append(name)
            continue
        if lookup == "subject" and records.keys[key] == "participant_id":
            name = "subject_in_table"
        else:
            name = lookup if lookup in ENTITY_COLUMNS else printable(name)
        if name in columns.values():
            raise SettingsError(printable(f"{path.name}: two columns are named '{name}'. Rename one."))
        columns[index] = name
    if withheld:
        notes.append(f"{path.name}: left out {listed(withheld)}, which could identify a person.")
    return columns


def _plain(text: str) -> str:
    """macOS stores accents in file names apart from their letters, and Windows writes backslashes."""
    return unicodedata.normalize("NFC", text).replace("\\", "/").removeprefix("./")


def _index(sources: list[Source], keys: Callable[[Source], Iterable[str]]) -> dict[str, list[Source]]:
    index: dict[str, list[Source]] = {}
    for source in sources:
        for key in set(keys(source)):
            index.setdefault(key, []).append(source)
    return index


def _recording_finder(sources: list[Source], table: Path, notes: list[str]) -> Callable[[str], list[Source]]:
    def endings(source: Source) -> Iterable[str]:
        whole = _plain(source.path.as_posix()).lower()
        for path in (whole, whole.removesuffix(split_name(source.path)[1])):
            parts = path.split("/")
            yield from ("/".join(parts[start:]) for start in range(len(parts)))

    by_name, by_ending = _index(sources, lambda source: [_plain(source.name)]), _index(sources, endings)

    def find(cell: str) -> list[Source]:
        matches = by_name.get(_plain(cell)) or by_ending.get(_plain(cell).lower(), [])
        if len(matches) > 1:
            names = listed((source.name for source in matches), 3)
            notes.append(f"{table.name}: '{cell}' could be any of {names}. Write the name in full.")
            return []
        return matches

    return find


def _label(text: str) -> str:
    return re.sub(r"^(sub|ses|task|run)-", "", _plain(text).lower())


def _unpadded(label: str) -> str:
    """A spreadsheet turns 007 into 7, and pandas may make that 7.0."""
    number = re.fullmatch(r"0*(\d+)(?:\.0)?", label)
    return number[1] if number else label


def _fits(source: Source, entity: str, value: str) -> bool:
    own = source.entities.get(entity)
    return own is None or not value or _unpadded(_label(value)) == _unpadded(own.lower())


def _subject_finder(sources: list[Source]) -> Callable[[str], list[Source]]:
    def labels(source: Source) -> list[str]:
        if "subject" in source.entities:
            return [source.entities["subject"].lower()]
        named = re.findall(r"(?<![^\W_])sub-([^\W_]+)", _plain(source.path.as_posix()).lower())
        # Without `sub-`, a folder or the file may bear the subject's name.
        return named[-1:] or [*_plain(source.name).lower().split("/")[:-1], _plain(split_name(source.path)[0]).lower()]

    exact = _index(sources, labels)
    padded: dict[str, list[str]] = {}
    for label in exact:
        padded.setdefault(_unpadded(label), []).append(label)

    def find(cell: str) -> list[Source]:
        alike = padded.get(_unpadded(_label(cell)), [])
        return exact.get(_label(cell)) or (exact[alike[0]] if len(alike) == 1 else [])

    return find
