"""The sites that measures are given for, which are the channels and then the regions, and their rows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat

import numpy as np

from eegbands.analysis.result import Measure
from eegbands.arrays import Floats, member_means
from eegbands.settings.bands import band_parts

NO_POWER = "no clean time, or a band that this sampling rate cannot hold"


class Sites:
    """A recording's channels, and then its regions."""

    def __init__(self, channels: Sequence[str], regions: Mapping[str, list[int]]) -> None:
        self.channels = tuple(channels)
        # A channel may itself be called "frontal". Its own rows then stand for that name.
        self.regions = {name: members for name, members in regions.items() if name not in channels}
        self.names = (*self.channels, *self.regions)
        self._membership = np.zeros((len(self.regions), len(channels)))  # 1 where a region holds a channel
        for row, members in zip(self._membership, self.regions.values(), strict=True):
            row[members] = 1

    def means(self, values: Floats) -> Floats:
        """Turn conditions × channels × ... into conditions × sites × ...; a region has the mean of its known values."""
        by_region = member_means(self._membership, values.reshape(*values.shape[:2], -1))
        return np.concatenate([values, by_region.reshape(len(values), len(self.regions), *values.shape[2:])], axis=1)

    def lowest(self, values: Floats) -> Floats:
        """Turn a value by channel into one by site; a region has the lowest of its channels'."""
        return np.append(values, np.where(self._membership, values, np.inf).min(axis=1))


def measure_rows(
    condition: str, measure: str, sites: Sequence[str], values: Floats, unit: str, reasons: str | Sequence[str]
) -> Iterator[Measure]:
    """A row for each site. `reasons` says why a value would be missing, for all sites or for each."""
    told = [""] * len(sites)
    for index in np.isnan(values).nonzero()[0].tolist():
        told[index] = reasons if isinstance(reasons, str) else reasons[index]
    return map(Measure._make, zip(repeat(condition), repeat(measure), sites, values.tolist(), repeat(unit), told))


def summed_power(power: Floats, bands: Sequence[str], wanted: Sequence[str]) -> Floats:
    """The sum of some bands, or of their numbered parts, along the last axis."""
    return power[..., [part for name in wanted for part in band_parts(bands, name)]].sum(axis=-1)


def why_no_power(obstacles: Mapping[str, str], wanted: Sequence[str], otherwise: str = NO_POWER) -> str:
    """Why a value from these bands is missing. `obstacles` has, for every band, why it has no edges, if so."""
    bands = list(obstacles)
    used = [part for name in wanted for part in ([bands.index(name)] if name in bands else band_parts(bands, name))]
    return next((obstacles[bands[part]] for part in used if obstacles[bands[part]]), otherwise)
