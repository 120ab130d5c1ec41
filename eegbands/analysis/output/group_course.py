"""What a study keeps of each recording's time course, for the mean over the group."""

import base64
import math
from dataclasses import dataclass, field

import numpy as np

from eegbands.analysis.layout.regions import scalp_sites
from eegbands.analysis.measures.sites import Sites
from eegbands.analysis.result import Analysis
from eegbands.arrays import Floats

# A study holds every recording's curves in memory, so they are cut down to what a page can show.
MOST_CHANNELS, _MOST_TIMES = 32, 160
_TEN_TWENTY = {"Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8"}
_TEN_TWENTY |= {"O1", "Oz", "O2"}


@dataclass(frozen=True, kw_only=True)
class StoredCourse:
    """One recording's curves as plain data: its change if the settings name a baseline, and else its power."""

    times: list[float] = field(default_factory=list)  # seconds from the event
    conditions: list[str] = field(default_factory=list)
    regions: list[str] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    bands: list[str] = field(default_factory=list)
    unit: str = ""  # `%` or `µV²`
    baseline: str | None = None
    resolution: list[float | None] = field(default_factory=list)  # by band, in seconds
    windows: dict[str, tuple[float, float]] = field(default_factory=dict)  # seconds from the event, by condition
    packed: str = ""  # `values` as little-endian float32, in Base64

    @property
    def values(self) -> Floats:
        """Conditions × (the regions, then the channels) × bands × times."""
        shape = (len(self.conditions), len(self.regions) + len(self.channels), len(self.bands), len(self.times))
        return np.frombuffer(base64.b64decode(self.packed), "<f4").reshape(shape)


def stored_course(analysis: Analysis) -> StoredCourse | None:
    """The curves of the regions and of the main channels; None if the recording has no time course."""
    course, power = analysis.time_course, analysis.power
    if course is None:
        return None
    sites = Sites(power.channels, analysis.regions)
    values = sites.means(course.power)
    as_change = analysis.settings.baseline is not None
    if as_change:
        # A region's curve and its baseline are means over the same channels.
        baseline = np.broadcast_to(power.baseline_power[:, :, None], course.power.shape)
        missing = np.isnan(course.power + baseline)
        during, before = (sites.means(np.where(missing, np.nan, own)) for own in (course.power, baseline))
        values = 100 * (during / before - 1)
    channels = _main_channels(power.channels)
    values = values[:, [*range(len(power.channels), len(sites.names)), *channels]]

    firsts = np.arange(0, len(course.times), math.ceil(len(course.times) / _MOST_TIMES))
    steps = np.diff(firsts, append=len(course.times))
    return StoredCourse(
        times=np.round(np.add.reduceat(course.times, firsts) / steps, 6).tolist(),
        conditions=list(course.conditions),
        regions=list(sites.regions),
        channels=[power.channels[index] for index in channels],
        bands=list(power.bands),
        unit="%" if as_change else "µV²",
        baseline=power.baseline,
        resolution=[None if math.isnan(seconds) else seconds for seconds in course.resolution.tolist()],
        windows={name: (start, end) for name, (start, end) in course.windows.items()},
        packed=base64.b64encode((np.add.reduceat(values, firsts, axis=3) / steps).astype("<f4").tobytes()).decode(),
    )


def _main_channels(names: tuple[str, ...]) -> list[int]:
    """The indices of all channels of a small cap; of a dense one, its 10-20 sites or else an even spread."""
    if len(names) <= MOST_CHANNELS:
        return list(range(len(names)))
    classic = [index for index, sites in enumerate(scalp_sites(names)) if sites and sites[0] in _TEN_TWENTY]
    spread = list(range(0, len(names), math.ceil(len(names) / MOST_CHANNELS)))
    return classic[:MOST_CHANNELS] if len(classic) > len(_TEN_TWENTY) / 2 else spread
