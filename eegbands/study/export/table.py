"""A finished run as one wide table, with a row for each recording, as statistics programs want it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from eegbands.analysis.output.tables import RECORDING_COLUMNS
from eegbands.arrays import Floats
from eegbands.errors import SettingsError
from eegbands.settings.conditions import EVERYTHING
from eegbands.study.compare.measures import DEFAULT_MEASURE, MeasureReader
from eegbands.study.compare.tables import column_names, read_table
from eegbands.study.compare.values import CHANNELS, REGIONS, MeasureValues
from eegbands.study.export.variable_names import variable_name, variable_names
from eegbands.study.storage.wide_tables import TIME_KEPT
from eegbands.study.subjects import identify_subjects
from eegbands.text import listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class WideTable:
    """The columns of the table, in order: first those of text, then those of numbers."""

    texts: dict[str, list[str]]  # `recording`, the metadata and `status`
    numbers: dict[str, Floats]  # the time kept, then the measures; NaN where there is no value
    notes: tuple[str, ...]

    @property
    def header(self) -> list[str]:
        """The names of all the columns."""
        return [*self.texts, *self.numbers]

    def frame(self) -> "pd.DataFrame":
        """The table as a DataFrame."""
        import pandas as pd

        return pd.DataFrame({**self.texts, **self.numbers})


def wide_table(folder: Path, measures: Sequence[str] = (), sites: str | None = None) -> WideTable:
    """Arrange measures of the run in `folder` side by side.

    Parameters
    ----------
    measures : sequence of str
        Names, or lists of them with commas. By default `power_db`.
    sites : "regions" or "channels", optional
        By default regions, or channels for a measure that the folder has only by channel.
    """
    path = folder / "recordings.csv"
    metadata = [name for name in column_names(path) if name not in RECORDING_COLUMNS]
    recordings = read_table(path, texts=["recording", *metadata, "status"], numbers=TIME_KEPT)
    names = recordings["recording"].tolist()

    reader, notes = MeasureReader(folder), []
    if "subject" in metadata:  # a statistics program would take `P1` and `p1` for two people
        subjects = identify_subjects(dict(zip(names, recordings["subject"], strict=True)))
        recordings["subject"] = [subjects.names[name] for name in names]
        notes += subjects.notes
    values: dict[tuple[str, str, str], Floats] = {}
    for name in _split(measures, reader):
        measure = _read(reader, name, sites and sites.strip().lower())
        if sites is None and measure.sites == CHANNELS:
            notes.append(f"{measure.name} is given by channel, since {folder} does not have it by region.")
        notes += measure.notes
        values.update(_columns(measure, names))

    # The fixed columns come first here, so that they keep their names whatever the metadata is called.
    fixed = ["recording", "status", *TIME_KEPT]
    typed = [*fixed, *("_".join(filter(None, parts)) for parts in values), *metadata]
    valid = variable_names(typed)
    if clashes := [
        f"'{text}' is {name}" for text, name in zip(typed, valid, strict=True) if name != variable_name(text)
    ]:
        notes.append(f"Some column names were too long or too much alike, and were changed: {listed(clashes, 20)}.")
    first_metadata = len(fixed) + len(values)
    value_names, metadata_names = valid[len(fixed) : first_metadata], valid[first_metadata:]
    texts = {"recording": "recording", **dict(zip(metadata_names, metadata, strict=True)), "status": "status"}
    return WideTable(
        texts={name: recordings[column].tolist() for name, column in texts.items()},
        numbers={name: recordings[name].to_numpy(float) for name in TIME_KEPT}
        | dict(zip(value_names, values.values(), strict=True)),
        notes=tuple(dict.fromkeys(notes)),
    )


def _split(measures: Sequence[str], reader: MeasureReader) -> list[str]:
    """The names that were asked for. A name that itself holds a comma, through its band's name, stays whole."""
    lists = ([text] if "," in text and text in reader.names() else text.split(",") for text in measures)
    return [name.strip() for names in lists for name in names if name.strip()] or [DEFAULT_MEASURE]


def _read(reader: MeasureReader, name: str, sites: str | None) -> MeasureValues:
    try:
        return reader.read(name, sites or REGIONS)
    except SettingsError:
        if sites:
            raise
    return reader.read(name)  # an unknown name raises the same error again


def _columns(measure: MeasureValues, recordings: Sequence[str]) -> Iterator[tuple[tuple[str, str, str], Floats]]:
    """For each column, its measure with the band, its site and its condition; and a value for each recording."""
    row_of = {name: row for row, name in enumerate(measure.recordings)}
    # A failed or excluded recording has no row in the measure, and gets this empty one.
    padded = np.concatenate([measure.values, np.full((1, *measure.values.shape[1:]), math.nan)])
    ordered = padded[[row_of.get(name, -1) for name in recordings]]  # recordings × conditions × sites × bands
    axes = map(enumerate, (measure.conditions, measure.bands, measure.site_names))
    for (c, condition), (b, band), (s, site) in product(*axes):
        name = f"{measure.name}_{band}" if band else measure.name
        yield (name, site, "" if condition == EVERYTHING else condition), ordered[:, c, s, b]
