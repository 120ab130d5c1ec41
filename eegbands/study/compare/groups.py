"""The two sides of a comparison, read from a finished run's tables."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from eegbands.analysis.output.tables import BAND_POWER_COLUMNS, RECORDING_COLUMNS
from eegbands.arrays import Floats, ratio
from eegbands.errors import SettingsError
from eegbands.io.channels.labels import electrodes
from eegbands.settings.conditions import EVERYTHING
from eegbands.study.storage.publish import METADATA_PREFIX
from eegbands.study.storage.serialise import read_rows, text_cell
from eegbands.text import counted, folded, listed, suggestion

CONDITION = "condition"

Table = list[dict[str, str]]


@dataclass
class Groups:
    """For each level, each subject's dB power as channels × bands: the mean of their recordings."""

    values: tuple[dict[str, Floats], dict[str, Floats]]
    channels: list[str]
    bands: list[str]
    unit: str  # the column that tells subjects apart
    within_recordings: bool  # the levels are conditions, not values of a column
    notes: list[str] = field(default_factory=list)


def read_sides(folder: Path, by: str, levels: tuple[str, str], pair: str | None, condition: str) -> Groups:
    """Raises SettingsError, with what would work, for a column, level or condition that the run does not have."""
    try:
        return _read_sides(folder, by, levels, pair, condition)
    except SettingsError:
        raise
    except OSError as error:
        problem = f"{Path(error.filename or '').name} cannot be read ({error.strerror})"
    except (KeyError, ValueError, csv.Error):
        problem = f"its tables are not as eegbands wrote them, with columns such as {listed(BAND_POWER_COLUMNS[:3])}"
    raise SettingsError(f"{folder} does not hold a finished run: {problem}. Give the folder that `eegbands run` wrote.")


def _read_sides(folder: Path, by: str, levels: tuple[str, str], pair: str | None, condition: str) -> Groups:
    everything = list(read_rows(folder / "recordings.csv"))
    recordings = [row for row in everything if row["status"] != "failed"]
    if not recordings:
        raise SettingsError(f"No recording in {folder} was measured. See recordings.csv for the causes.")
    columns = list(recordings[0])
    within = by.casefold() == CONDITION and not _is_column_with_levels(recordings, levels)
    unit = (
        _column(pair, columns)
        if pair
        else next((name for name in ("subject", "participant_id") if name in columns), "recording")
    )
    notes = []
    if failed := len(everything) - len(recordings):
        notes.append(f"{counted(failed, 'recording')} that failed {'is' if failed == 1 else 'are'} left out.")

    wanted: dict[tuple[str, str], tuple[int, str]] = {}  # recording and condition: side and subject
    conditions = dict.fromkeys(row[CONDITION] for row in read_rows(folder / "bandpower.csv"))
    if within and condition != EVERYTHING:
        raise SettingsError(
            "--by condition compares two conditions, so --condition has nothing to choose. Leave it out."
        )
    if within:
        chosen = [_level(level, conditions, "condition") for level in levels]
        members = [(side, row, name) for side, name in enumerate(chosen) for row in recordings]
    else:
        column, name = _column(by, columns), _level(condition, conditions, "condition")
        present = {folded(row[column]): row[column] for row in reversed(recordings)}
        chosen = [_level(level, sorted(present.values()), column) for level in levels]
        members = [
            (side, row, name)
            for side, value in enumerate(chosen)
            for row in recordings
            if folded(row[column]) == folded(value)
        ]
    if (chosen[0] == chosen[1]) if within else (folded(chosen[0]) == folded(chosen[1])):
        raise SettingsError(f"Both levels are '{chosen[0]}'. Give two different ones.")
    for side, row, name in members:
        if row[unit]:
            wanted[row["recording"], name] = (side, row[unit])
    if nameless := {row["recording"] for _, row, _ in members if not row[unit]}:
        notes.append(f"Left out for lack of a value in '{unit}': {listed(sorted(nameless))}.")
    references = sorted({row["reference"] for _, row, _ in members if row["reference"].startswith("as recorded")})
    if len(references) > 1:
        notes.append(
            f"The recordings do not share a reference: {listed(references)}. That alone changes power. "
            "Run them with --reference average."
        )
    values, channels, bands = _collect(read_rows(folder / "bandpower.csv"), wanted)
    return Groups(values, channels, bands, unit, within, notes)


def _collect(
    rows: Iterable[Mapping[str, str]], wanted: Mapping[tuple[str, str], tuple[int, str]]
) -> tuple[tuple[dict[str, Floats], dict[str, Floats]], list[str], list[str]]:
    found: dict[tuple[int, str], list[tuple[int, int, float]]] = defaultdict(list)
    places: dict[object, int] = {}
    channels: dict[str, int] = {}
    bands: dict[str, int] = {}
    for row in rows:
        owner = wanted.get((row["recording"], row[CONDITION]))
        if owner and row["power_db"]:
            name = row["channel"]
            if name not in channels:  # T3 in one file and T7 in another are one place
                channels[name] = places.setdefault(electrodes(name) or name, len(places))
            found[owner].append((channels[name], bands.setdefault(row["band"], len(bands)), float(row["power_db"])))
    values: tuple[dict[str, Floats], dict[str, Floats]] = ({}, {})
    for (side, subject), cells in sorted(found.items()):
        sums, counts = np.zeros((2, len(places), len(bands)))
        channel, band, decibels = map(np.array, zip(*cells, strict=True))
        np.add.at(sums, (channel, band), decibels)
        np.add.at(counts, (channel, band), 1)
        values[side][subject] = ratio(sums, counts)
    first_names = {place: name for name, place in reversed(channels.items())}
    return values, [first_names[place] for place in range(len(places))], list(bands)


def _is_column_with_levels(recordings: Table, levels: tuple[str, str]) -> bool:
    """Metadata may have a `condition` column of its own."""
    present = {value.casefold() for row in recordings for name, value in row.items() if name.casefold() == CONDITION}
    return {text_cell(level).casefold() for level in levels} <= present


def _column(typed: str, columns: list[str]) -> str:
    for candidate in (METADATA_PREFIX + typed, text_cell(typed)):
        if match := _spelling(candidate, columns):
            return match
    own = [name for name in columns if name not in RECORDING_COLUMNS]
    choices = (
        f"Its metadata columns are {listed(own, 20)}." if own else "It has no metadata: run it with --metadata FILE."
    )
    raise SettingsError(
        f"The run has no column '{typed}'.{suggestion(typed, [*own, CONDITION])} {choices} "
        "`--by condition` compares two conditions."
    )


def _level(typed: str, present: Iterable[str], column: str) -> str:
    known = [value for value in present if value]
    if match := _spelling(text_cell(typed), known):
        return match
    raise SettingsError(
        f"No measured recording has the {column} '{typed}'.{suggestion(typed, known)} "
        f"The values are {listed(known, 20) or 'all empty'}."
    )


def _spelling(typed: str, known: list[str]) -> str | None:
    return typed if typed in known else next((name for name in known if name.casefold() == typed.casefold()), None)
