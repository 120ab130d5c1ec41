"""One measure for every recording of a study, as an array with named axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eegbands.arrays import Floats
from eegbands.text import listed

CHANNELS, REGIONS = "channels", "regions"
# measures.csv has `<prefix>_<band>` for regions where bandpower.csv has this column for channels.
COLUMN_OF_PREFIX = {"power": "power_uv2", "relative": "relative_power"}

Key = tuple[str, str]  # a recording and a condition


@dataclass(frozen=True, kw_only=True)
class MeasureValues:
    """One measure for every recording of a study."""

    name: str  # as the tables spell it
    unit: str
    sites: str  # CHANNELS, which includes pairs such as O1/O2, or REGIONS
    recordings: tuple[str, ...]
    conditions: tuple[str, ...]
    site_names: tuple[str, ...]
    bands: tuple[str, ...]  # ("",) for a measure that has no band
    values: Floats  # recordings × conditions × sites × bands; NaN where there is no value
    notes: tuple[str, ...] = ()

    def at(self, key: Key, bands: Sequence[str] | None = None) -> Floats:
        """Sites × bands, all NaN if the recording lacks the condition. Without `bands` it is a view of `values`."""
        recording, condition = key
        if recording in self._row_of and condition in self.conditions:
            values = self.values[self._row_of[recording], self.conditions.index(condition)]
        else:
            values = np.full(self.values.shape[2:], np.nan)
        return np.asarray(values if bands is None else values[:, [self.bands.index(band) for band in bands]])

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.recordings)}


def lost_notes(whole: MeasureValues, narrowed: MeasureValues) -> list[str]:
    """Say which regions had a value over all of their channels, and have none over the shared ones."""
    lost = np.isfinite(whole.values) & np.isnan(narrowed.values)
    if not lost.any():
        return []
    rows, _, sites, _ = map(np.unique, lost.nonzero())
    return [
        f"Some values of {listed(whole.site_names[at] for at in sites)} are left out, since no channel there is known "
        f"to have a value every time: {listed(whole.recordings[at] for at in rows)}."
    ]
