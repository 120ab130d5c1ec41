"""The sites that measures are given for, which are the channels and then the regions, and their rows."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from eegbands.analysis.result import Measure
from eegbands.arrays import Floats, known_mean
from eegbands.settings.bands import band_parts

NO_POWER = "no clean time, or a band that this sampling rate cannot hold"


class Sites:
    """A recording's channels, and then its regions."""

    def __init__(self, channels: Sequence[str], regions: Mapping[str, list[int]]) -> None:
        self.channels = tuple(channels)
        # A channel may itself be called "frontal". Its own rows then stand for that name.
        self.regions = {name: members for name, members in regions.items() if name not in channels}
        self.names = (*self.channels, *self.regions)

    def means(self, values: Floats) -> Floats:
        """Turn conditions × channels × ... into conditions × sites × ...; a region has the mean of its known values."""
        by_channel = values.swapaxes(0, 1)
        by_region = (known_mean(by_channel[members])[:, None] for members in self.regions.values())
        return np.concatenate([values, *by_region], axis=1)

    def lowest(self, values: Floats) -> Floats:
        """Turn a value by channel into one by site; a region has the lowest of its channels'."""
        return np.append(values, [values[members].min() for members in self.regions.values()])


def measure_rows(
    condition: str, measure: str, sites: Sequence[str], values: Floats, unit: str, reasons: str | Sequence[str]
) -> Iterator[Measure]:
    """A row for each site. `reasons` says why a value would be missing, for all sites or for each."""
    for index, (site, value) in enumerate(zip(sites, values.tolist(), strict=True)):
        reason = "" if value == value else reasons if isinstance(reasons, str) else reasons[index]
        yield Measure(condition, measure, site, value, unit, reason)


def summed_power(power: Floats, bands: Sequence[str], wanted: Sequence[str]) -> Floats:
    """The sum of some bands, or of their numbered parts, along the last axis."""
    return power[..., [part for name in wanted for part in band_parts(bands, name)]].sum(axis=-1)


def why_no_power(obstacles: Mapping[str, str], wanted: Sequence[str], otherwise: str = NO_POWER) -> str:
    """Why a value from these bands is missing. `obstacles` has, for every band, why it has no edges, if so."""
    bands = list(obstacles)
    used = [part for name in wanted for part in ([bands.index(name)] if name in bands else band_parts(bands, name))]
    return next((obstacles[bands[part]] for part in used if obstacles[bands[part]]), otherwise)
