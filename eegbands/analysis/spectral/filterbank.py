"""The kernels for a set of bands at one sampling rate."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from eegbands.errors import SettingsError
from eegbands.filters.design import design
from eegbands.filters.edges import half_power_kernel
from eegbands.filters.kernel import Kernel
from eegbands.filters.sinc import Kind
from eegbands.settings.bands import Edges
from eegbands.settings.model import Settings

_TOTAL_DIVIDED_AT_HZ = (4.0, 8.0, 13.0, 30.0)


@dataclass(frozen=True)
class BandFilter:
    """A band and its kernel, or the reason why it has none at this rate."""

    name: str
    edges: Edges
    kernel: Kernel | None
    obstacle: str = ""


@dataclass(frozen=True)
class FilterBank:
    """The bands, and the parts of the total range that relative power divides by.

    The total is the sum of its parts, which are the standard bands under every preset. So it does not move with the
    choice of bands, costs nothing more under the standard ones, and makes their shares add up to 1.
    """

    sfreq: float
    bands: tuple[BandFilter, ...]
    total_parts: tuple[BandFilter, ...]  # empty if the rate cannot hold them all
    total_obstacle: str

    @property
    def filters(self) -> tuple[BandFilter, ...]:
        """The bands, then the parts of the total that are not among them."""
        own = [band.kernel for band in self.bands]
        return (*self.bands, *(part for part in self.total_parts if part.kernel not in own))

    @property
    def total_rows(self) -> list[int]:
        """Where in `filters` the total's parts are."""
        kernels = [band.kernel for band in self.filters]
        return [kernels.index(part.kernel) for part in self.total_parts]

    @property
    def measurable(self) -> list[bool]:
        """Whether there is a kernel: for each band, and then for the total."""
        return [*(band.kernel is not None for band in self.bands), bool(self.total_parts)]

    @property
    def longest(self) -> int:
        """How many taps the longest kernel has."""
        return max((len(band.kernel) for band in self.filters if band.kernel), default=1)


def design_bank(settings: Settings, sfreq: float) -> FilterBank:
    """Design every band's kernel for one sampling rate. The total's kernels ignore the kernel settings."""
    shape = (settings.transition, settings.window, settings.passes, settings.edges)
    bands = tuple(
        BandFilter(name, edges, *((None, edges.obstacle) if edges.obstacle else _kernel(edges, sfreq, *shape)))
        for name, edges in settings.bands.items()
    )
    low, high = settings.total
    bounds = [low, *(edge for edge in _TOTAL_DIVIDED_AT_HZ if low + 1 <= edge <= high - 1), high]
    parts = tuple(
        BandFilter(f"total {edges}", edges, *_kernel(edges, sfreq, min(1.0, low), "blackman", 1, "half-power"))
        for edges in map(Edges._make, pairwise(bounds))
    )
    obstacle = next((part.obstacle for part in reversed(parts) if part.obstacle), "")
    return FilterBank(sfreq, bands, () if obstacle else parts, obstacle)


@lru_cache(maxsize=256)
def _kernel(
    edges: Edges, sfreq: float, transition: float, window: str, passes: int, edge_rule: str
) -> tuple[Kernel | None, str]:
    cutoffs = tuple(edge for edge in edges if 0 < edge < math.inf)
    if cutoffs[-1] + transition / 2 > sfreq / 2:
        place = "past" if cutoffs[-1] > sfreq / 2 else "too near"
        return None, f"it reaches {place} the Nyquist frequency of {sfreq / 2:g} Hz"
    kind: Kind = "bandpass" if len(cutoffs) == 2 else "highpass" if edges.low else "lowpass"
    build = half_power_kernel if edge_rule == "half-power" else design
    try:
        return build(kind, cutoffs, sfreq, transition=transition, window=window, passes=passes), ""
    except SettingsError as error:
        return None, str(error)[0].lower() + str(error)[1:-1]
