"""The kernels for a set of bands at one sampling rate."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from eegbands.errors import SettingsError
from eegbands.filters.design import design
from eegbands.filters.edges import half_power_kernel
from eegbands.filters.kernel import Kernel
from eegbands.filters.sinc import Kind
from eegbands.settings.bands import Edges
from eegbands.settings.model import Settings


@dataclass(frozen=True)
class BandFilter:
    """A band and its kernel, or the reason why it has none at this rate."""

    name: str
    edges: Edges
    kernel: Kernel | None
    obstacle: str = ""
    is_total: bool = False  # a band may be named "total" too


@dataclass(frozen=True)
class FilterBank:
    """The bands, and the total range that relative power divides by."""

    sfreq: float
    bands: tuple[BandFilter, ...]
    total: BandFilter

    @property
    def filters(self) -> tuple[BandFilter, ...]:
        """The bands, then the total. Arrays with a band axis follow this order."""
        return (*self.bands, self.total)

    @property
    def longest(self) -> int:
        """The taps of the longest kernel."""
        return max(len(band.kernel) for band in self.filters if band.kernel)


def design_bank(settings: Settings, sfreq: float) -> FilterBank:
    """The total's kernel ignores the kernel settings, so that it is the same under every preset."""
    bands = tuple(
        _band_filter(name, edges, sfreq, settings.transition, settings.window, settings.passes, settings.edges)
        for name, edges in settings.bands.items()
    )
    total = _band_filter("total", settings.total, sfreq, min(1.0, settings.total.low), "blackman", 1, "half-power")
    return FilterBank(sfreq, bands, replace(total, is_total=True))


@lru_cache(maxsize=256)
def _band_filter(
    name: str, edges: Edges, sfreq: float, transition: float, window: str, passes: int, edge_rule: str
) -> BandFilter:
    cutoffs = tuple(edge for edge in edges if 0 < edge < math.inf)
    if cutoffs[-1] + transition / 2 > sfreq / 2:
        place = "past" if cutoffs[-1] > sfreq / 2 else "too near"
        return BandFilter(name, edges, None, f"it reaches {place} the Nyquist frequency of {sfreq / 2:g} Hz")
    kind: Kind = "bandpass" if len(cutoffs) == 2 else "highpass" if edges.low else "lowpass"
    build = half_power_kernel if edge_rule == "half-power" else design
    try:
        return BandFilter(name, edges, build(kind, cutoffs, sfreq, transition=transition, window=window, passes=passes))
    except SettingsError as error:
        return BandFilter(name, edges, None, str(error)[0].lower() + str(error)[1:-1])
