"""What is known about each recording besides its signal: BIDS entities, participants.tsv, its name and --metadata."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from eegbands.errors import RecordingError, SettingsError
from eegbands.io.bids.sidecars import ENTITY_COLUMNS
from eegbands.io.folders import Folder
from eegbands.io.formats.registry import split_name
from eegbands.io.formats.text.records import Records, read_records
from eegbands.settings.name_pattern import match_name, pattern_fields
from eegbands.study.discovery import Found, Source
from eegbands.study.matching import Named, fits_entity, recording_finder, subject_finder
from eegbands.text import counted, listed, printable

_RECORDING_KEYS = ("recording", "filename", "file_name", "file")
_SUBJECT_KEYS = ("subject", "participant_id", "subject_id", "participant")
_IDENTIFYING = re.compile(
    r"(^|_)((first|last|given|family|middle|full|sur|patient|subject|participant)_?name|initials|dob|birth\w*|address"
    r"|e_?mail|(tele)?phone|mrn|ssn|zip(code)?|post_?code|(patient|hospital|his|insurance)_(id|number))(_|$)|^names?$"
)
_PLAUSIBLE_ALPHA_HZ = (4, 16)
NO_VALUE = ("", "na", "n/a", "#n/a", "nan", "none", "null", "-", ".")  # as R, pandas, Excel and SPSS write it


@dataclass
class Metadata:
    """The study's own columns, as text, and what the user should know about how they were joined."""

    columns: list[str] = field(default_factory=list)
    values: dict[str, dict[str, str]] = field(default_factory=dict)  # by recording, a value for every column
    notes: list[str] = field(default_factory=list)
    named: Named = field(default_factory=dict)

    def alpha_peak(self, recording: str) -> float | None:
        """The recording's individual alpha frequency in Hz, from a column `iaf`; None if it has no value there."""
        cells = [cell for column, cell in self.values.get(recording, {}).items() if column.lower() == "iaf"]
        cell = next((cell for cell in reversed(cells) if cell.lower() not in NO_VALUE), None)
        if cell is None:
            return None
        number = re.fullmatch(r"(\d+(?:\.\d*)?(?:e[+-]?\d+)?)\s*(?:hz)?", cell.lower().replace(",", "."))
        low, high = _PLAUSIBLE_ALPHA_HZ
        if not number or not low <= float(number[1]) <= high:
            raise SettingsError(
                f"The metadata gives {recording} an iaf of {cell!r}. Write its alpha peak as a number from {low} to "
                f"{high} Hz, or leave the cell empty to have the peak measured."
            )
        return float(number[1])


def read_metadata(path: Path | None, found: Found, name_pattern: str | None = None) -> Metadata:
    """Join BIDS entities, participants.tsv, the fields of `name_pattern` and the table at `path`, in that order.

    Where two of them have the same column, the later one wins.
    """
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
    sources = _add_name_fields(metadata, name_pattern, found.recordings) if name_pattern else found.recordings
    if path is not None:
        _join(metadata, path, sources, asked=True, name_fields=pattern_fields(name_pattern or ""))
    for name, values in metadata.values.items():
        metadata.values[name] = {column: values.get(column, "") for column in metadata.columns}
    metadata.notes = [printable(note) for note in metadata.notes]
    return metadata


def _add_name_fields(metadata: Metadata, pattern: str, sources: list[Source]) -> list[Source]:
    """Add what each path says. The sources come back with those fields as entities, for a table to join on."""
    named, unfit, ambiguous = [], [], []
    for source in sources:
        whole = source.path.as_posix()
        # The pattern may leave the extension out, and a last field must not swallow it.
        paths = (whole[: len(whole) - len(split_name(source.path)[1])], whole)
        path = next((path for path in paths if match_name(pattern, path)), whole)
        fields = match_name(pattern, path) or {}
        if not fields:
            unfit.append(source.name)
        elif fields != match_name(pattern, path, longest=True):
            ambiguous.append(f"{source.name} as {', '.join(f'{name}={value}' for name, value in fields.items())}")
        fields = {name: printable(value).strip() for name, value in fields.items()}
        metadata.values[source.name] |= fields
        named.append(replace(source, entities=source.entities | fields))
    if len(unfit) == len(sources):
        raise SettingsError(
            printable(
                f"The name pattern '{pattern}' fits no recording, such as {listed(unfit, 3)}. "
                "It must match the end of each path. Write * for any text that is not a field."
            )
        )
    metadata.columns += [name for name in pattern_fields(pattern) if name not in metadata.columns]
    if unfit:
        metadata.notes.append(
            f"The name pattern '{pattern}' does not fit {counted(len(unfit), 'recording')}: {listed(unfit)}."
        )
    if ambiguous:
        metadata.notes.append(
            f"The name pattern '{pattern}' fits {counted(len(ambiguous), 'recording')} in more than one way. "
            f"It read {listed(ambiguous[:2])}. If that is wrong, put more of the fixed text into the pattern."
        )
    return named


def _read(path: Path) -> Records:
    try:
        wanted = "a `recording` or `subject` column"
        return read_records(path, lambda keys: any(key in _RECORDING_KEYS + _SUBJECT_KEYS for key in keys), wanted)
    except RecordingError as error:
        raise SettingsError(printable(f"{path.name}: {error}")) from None
    except OSError as error:
        raise SettingsError(printable(f"{path.name} cannot be read ({error.strerror}). Check the path.")) from None


def _join(
    metadata: Metadata, path: Path, sources: list[Source], *, asked: bool, name_fields: Sequence[str] = ()
) -> None:
    """Add a table's columns. `asked` tells the user's own table from a participants.tsv that was merely found."""
    records = _read(path)
    is_participants = not asked or path.name == "participants.tsv"
    # In BIDS only participant_id names the participant; a `subject` column beside it is the lab's own numbering.
    keys = ("participant_id",) * is_participants + _RECORDING_KEYS + _SUBJECT_KEYS
    key = next(records.keys.index(key) for key in keys if key in records.keys)
    by_subject = records.keys[key] in _SUBJECT_KEYS
    columns = _columns(records, key, path, metadata.notes, private=is_participants)
    spelling = {name.casefold(): name for name in name_fields}
    columns = {index: spelling.get(name.casefold(), name) for index, name in columns.items()}
    find = subject_finder(sources) if by_subject else recording_finder(sources, path, metadata.notes, metadata.named)
    # A table by subject may have a row for each session, task, run or other field of the name.
    within_subject = {*ENTITY_COLUMNS, *name_fields} - {"subject"}
    narrowing = {i: name for i, name in columns.items() if by_subject and name in within_subject}
    if is_participants and len({cells[key] for _, cells in records.rows}) == len(records.rows):
        narrowing = {}

    joined: dict[str, tuple[int, dict[str, str]]] = {}
    unmatched = []
    for line, cells in records.rows:
        values = {name: "" if cells[i].lower() == "n/a" else printable(cells[i]) for i, name in columns.items()}
        matches = [
            s for s in find(cells[key]) if all(fits_entity(s, name, values[name]) for name in narrowing.values())
        ]
        if not matches:
            unmatched.append(cells[key] or f"line {line}")
        for source in matches:
            earlier, others = joined.setdefault(source.name, (line, values))
            if differing := [name for name in values if values[name] != others[name] and name != "subject"]:
                text = f"lines {earlier} and {line} both describe {source.name}, and differ in {listed(differing)}"
                raise SettingsError(printable(f"{path.name}: {text}. Keep one of them."))

    metadata.columns += [name for name in columns.values() if name not in metadata.columns]
    overruled = []
    for source in sources:
        values = joined.get(source.name, (0, {}))[1]
        kept = source.entities if by_subject else {}  # `sub-01` in the table is the entity's `01`
        metadata.values[source.name] |= {name: value for name, value in values.items() if value and name not in kept}
        overruled += [
            name for name in name_fields if name not in kept and not fits_entity(source, name, values.get(name, ""))
        ]
    if overruled:
        metadata.notes.append(
            f"{path.name} and the file names differ in {listed(dict.fromkeys(overruled))}. The table was followed."
        )
    metadata.notes += records.notes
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
