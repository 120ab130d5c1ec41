"""BIDS: the entities in a name, the sidecars that a recording inherits, and what they say about it.

mne-bids parses the names. Its reader is not used: it puts lock files into the data set, and it would open the
recording without the checks that the other readers make.
"""

import json
import math
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import standard_name
from eegbands.io.channels.types import INTRACRANIAL, other_kind
from eegbands.io.channels.units import parse_unit, states_no_unit
from eegbands.io.contents import Contents, Signal
from eegbands.io.damage import ignored_file, require_data
from eegbands.io.folders import Folder
from eegbands.io.formats.registry import split_name
from eegbands.io.formats.text.decoding import decode, guessed_encoding_note
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import read_records
from eegbands.io.recording import Annotation, Note
from eegbands.text import listed

_NAME = re.compile(r"(sub-[^_]+(?:_[a-z]+-[^_]+){0,8})_(eeg|ieeg|meg)", re.IGNORECASE)
_SECONDS = re.compile(r"[(\[]?(s|secs?|seconds?)\b", re.IGNORECASE)
ENTITY_COLUMNS = ("subject", "session", "task", "run")


def is_bids_name(path: Path) -> bool:
    """Whether a file is named as a BIDS recording is."""
    return bool(_NAME.fullmatch(split_name(path)[0]))


def entities(path: Path) -> dict[str, str]:
    """Subject, session, task and run, as far as the name has them."""
    from mne_bids import get_entities_from_fname

    found = get_entities_from_fname(path.name, on_error="ignore")
    return {column: found[column] for column in ENTITY_COLUMNS if found.get(column)}


def bids_root(path: Path) -> Path | None:
    """The data set of a file at `root/sub-*/[ses-*/][eeg/]`."""
    for folder in path.absolute().parents[:3]:
        if folder.name.startswith("sub-") and Folder(folder.parent).find("dataset_description.json"):
            return folder.parent
    return None


def sidecars(path: Path, ending: str) -> list[Path]:
    """The files such as `channels.tsv` that apply to a recording by the inheritance principle, nearest first."""
    if not (name := _NAME.fullmatch(split_name(path)[0])):
        return []
    parts = name[1].split("_")
    names = ["_".join([*kept, ending]) for size in range(len(parts), -1, -1) for kept in combinations(parts, size)]
    root = bids_root(path)
    if root is None:  # a loose copy: only a file that names the same subject can be its own
        found = Folder(path.parent).find(*(name for name in names if name.startswith("sub-")))
        return [found] if found else []
    parents = path.absolute().parents
    return [found for folder in parents[: parents.index(root) + 1] if (found := Folder(folder).find(*names))]


def description_files(path: Path) -> list[Path]:
    """The JSON sidecars that describe a recording, nearest first."""
    return sidecars(path, f"{split_name(path)[0].rpartition('_')[2]}.json")


def apply_sidecars(path: Path, contents: Contents) -> None:
    """Add what channels.tsv and the JSON sidecar say to `contents`."""
    for table in sidecars(path, "channels.tsv")[:1]:
        _apply_channels(table, contents)
    if is_bids_name(path) and split_name(path)[0].lower().endswith("_ieeg"):
        contents.signals = [
            signal if signal.stated_type or other_kind(signal.label) else replace(signal, stated_type="ieeg")
            for signal in contents.signals
        ]
    _apply_description(_merged(description_files(path), contents.notes), contents)
    columns = _merged(sidecars(path, "events.json"), contents.notes)
    for name in ("onset", "duration"):
        unit = column.get("Units") if isinstance(column := columns.get(name), dict) else None
        if isinstance(unit, str) and not states_no_unit(unit) and not _SECONDS.match(unit.strip()):
            text = f"events.json gives {name} in '{unit[:20]}', but BIDS prescribes seconds, and it was read so."
            contents.notes.append(Note(f"{text} Check the events.", warning=True))


def _merged(files: list[Path], notes: list[Note]) -> dict[str, object]:
    """The keys of JSON files that come nearest first."""
    description: dict[str, object] = {}
    for file in reversed(files):
        try:
            require_data(file)
            text, guessed = decode(file.read_bytes())
            description |= json.loads(text)
            notes += [Note(guessed_encoding_note(file.name, guessed))] if guessed else []
        except (RecordingError, OSError) as error:
            notes.append(ignored_file(file, error))
        except (ValueError, TypeError, RecursionError):
            notes.append(Note(f"{file.name} is not a JSON object, and was ignored.", warning=True))
    return description


def _apply_channels(table: Path, contents: Contents) -> None:
    try:
        records = read_records(table, lambda names: "name" in names, "a column `name`")
    except (RecordingError, OSError) as error:
        contents.notes.append(ignored_file(table, error))
        return
    contents.notes += map(Note, records.notes)
    rows = [dict(zip(records.keys, cells, strict=True)) for _, cells in records.rows]
    by_name = {standard_name(row["name"]).lower(): row for row in rows} | {row["name"]: row for row in rows}
    unlisted, disputed, matched = [], [], []
    for index, signal in enumerate(contents.signals):
        row = by_name.get(signal.label) or by_name.get(standard_name(signal.label).lower())
        if row is None:
            unlisted.append(signal.label)
            continue
        matched.append(row)
        contents.signals[index] = _described(signal, row)
        listed_unit, own = parse_unit(row.get("units", "")), parse_unit(signal.unit)
        if listed_unit and own and listed_unit != own:
            disputed.append(signal.label)
    contents.notes.append(Note(f"Channel types and bad marks come from {table.name}."))
    if unlisted:
        unmatched = [row["name"] for row in rows if row not in matched]
        text = f"{table.name} does not list {listed(unlisted, 4)}"
        text += f", and lists {listed(unmatched, 4)}, which the recording lacks." if unmatched else "."
        contents.notes.append(Note(text, warning=bool(unmatched)))
    if disputed:
        text = f"{table.name} gives {listed(disputed, 4)} another unit than the recording does; the recording's holds."
        contents.notes.append(Note(text))


def _described(signal: Signal, row: dict[str, str]) -> Signal:
    kind = row.get("type", "").upper()
    if kind not in ("", "N/A"):
        not_eeg = "" if kind.lower() in ("eeg", *INTRACRANIAL) else f"channels.tsv gives its type as {kind}"
        signal = replace(signal, stated_type=kind.lower(), not_eeg=not_eeg)
    if row.get("status", "").lower() == "bad":
        signal = replace(signal, marked_bad="channels.tsv marks it as bad")
    if states_no_unit(signal.unit):
        signal = replace(signal, unit=row.get("units", ""))
    low, high = (parse_number(row.get(key, "")) for key in ("low_cutoff", "high_cutoff"))
    if low > high:  # data sets differ on which is which
        low, high = high, low
    return replace(
        signal,
        highpass=signal.highpass or (low if low > 0 else None),
        lowpass=signal.lowpass or (high if 0 < high < 0.499 * signal.track.sfreq else None),
    )


def _apply_description(description: dict[str, object], contents: Contents) -> None:
    tracks = {signal.track for signal in contents.signals if signal.track.sfreq}
    rate = parse_number(str(description.get("SamplingFrequency")))
    if rate > 0 and all(abs(track.sfreq / rate - 1) > 0.001 for track in tracks):
        text = f"The JSON sidecar gives a sampling rate of {rate:g} Hz, which is not the recording's; its own holds."
        contents.notes.append(Note(text, warning=True))
    if re.search(r"\b(average|car)\b", stated := str(description.get("EEGReference")), re.IGNORECASE):
        # The average of the mastoids or the ears is another matter.
        of_few = re.search(r"mastoid|ear|\b[AM][12]\b|TP(9|10)", stated, re.IGNORECASE)
        contents.prior_reference = contents.prior_reference or ("" if of_few else "the average")
    length = parse_number(str(description.get("EpochLength")))
    kind = str(description.get("RecordingType")).lower()
    contents.interrupted = kind == "discontinuous" or (kind == "epoched" and not length > 0)
    if kind == "epoched" and length > 0 and len(tracks) == 1:
        (track,) = tracks
        samples = round(min(length * track.sfreq, track.n_samples))
        # mne-bids and others count an epoch's length from its first sample to its last.
        step = next((n for n in (samples, samples + 1) if n > 1 and track.n_samples % n == 0), math.nan)
        if len(track.segments) > 1:
            return
        if math.isnan(step):
            text = f"The JSON sidecar says epochs of {length:g} s, which do not fit the recording; joins may be missed."
            contents.notes.append(Note(text, warning=True))
        else:
            joins = range(0, track.n_samples, int(step))
            contents.annotations += [Annotation(join / track.sfreq, 0.0, "boundary") for join in joins]
