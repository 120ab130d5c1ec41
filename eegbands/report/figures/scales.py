"""Ranges, ticks and colour scales. Logarithms are drawn on plain axes, so that ticks read as ordinary numbers."""

import math
from dataclasses import dataclass
from functools import cache

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from eegbands.arrays import Floats

Ticks = tuple[list[float], list[str]]

# A narrower scale would paint chance differences in full colour.
_LEAST_FACTOR = 3.0
_LEAST_CHANGE = 30.0  # percent


def log10(values: Floats) -> Floats:
    """NaN, without a warning, for what is not above 0."""
    return np.log10(np.where(values > 0, values, np.nan))


def tick_text(value: float) -> str:
    """`0.05`, `2,000`, `−3`."""
    return f"{value + 0.0:,.7g}".replace("-", "−")


def linear_ticks(low: float, high: float, most: int = 5) -> Ticks:
    """Round values within the range."""
    slack = 1e-9 * (high - low)
    found = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    places = [float(value) for value in found if low - slack <= value <= high + slack]
    return places, [tick_text(value) for value in places]


def log_ticks(low: float, high: float, most: int = 6) -> Ticks:
    """Round values for a range of base-10 logarithms."""
    decades = range(math.floor(low), math.ceil(high) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        values = [step * 10.0**decade for decade in decades for step in steps]
        values = [value for value in values if low - 1e-9 <= math.log10(value) <= high + 1e-9]
        if len(values) <= most:
            break
    values = values[:: -(-len(values) // most) or 1]
    return [math.log10(value) for value in values], [tick_text(value) for value in values]


def extent(values: Floats, least: float, margin: float = 0.0) -> tuple[float, float]:
    """The range of the known values, widened evenly to at least `least`, and then by a share of itself."""
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    half = max(high - low, least) * (0.5 + margin)
    return (low + high) / 2 - half, (low + high) / 2 + half


def round_up(value: float, steps: tuple[float, ...] = (1, 1.5, 2, 3, 4, 5, 6, 8)) -> float:
    """The next round number."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (*steps, 10) if step * decade >= value * (1 - 1e-9))


@dataclass(frozen=True)
class Scale:
    """Values to colours, in steps that can be matched against the colour bar by eye."""

    low: float  # as logarithms, if `is_log`
    high: float
    colormap: str
    is_log: bool = False
    steps: int = 20

    def position(self, values: Floats) -> Floats:
        """0 at the low end and 1 at the high end."""
        return ((log10(values) if self.is_log else values) - self.low) / (self.high - self.low)

    def colours(self, positions: Floats) -> NDArray[np.uint8]:
        """RGBA along a new last axis."""
        step = np.clip(np.nan_to_num(positions) * self.steps, 0, self.steps - 1).astype(int)
        return _colour_table(self.colormap, self.steps).take(step, axis=0)

    def ticks(self, most: int = 5) -> Ticks:
        """As positions."""
        places, texts = (log_ticks if self.is_log else linear_ticks)(self.low, self.high, most)
        return [(place - self.low) / (self.high - self.low) for place in places], texts


@cache
def _colour_table(colormap: str, steps: int) -> NDArray[np.uint8]:
    return np.asarray(matplotlib.colormaps[colormap](np.linspace(0.04, 0.96, steps), bytes=True), np.uint8)


def power_scale(values: Floats) -> Scale:
    """Logarithmic, over the values."""
    return Scale(*extent(log10(values), math.log10(_LEAST_FACTOR)), "viridis", is_log=True)


def share_scale(values: Floats) -> Scale:
    """From zero."""
    return Scale(0, round_up(float(np.nanmax(values, initial=0.01))), "magma")


def change_scale(percent: Floats) -> Scale:
    """Blue for a fall and red for a rise. Nothing falls by over 100%, so any larger rise gets the last colour."""
    return difference_scale(np.append(np.clip(percent, -100, 100), _LEAST_CHANGE))


def difference_scale(decibels: Floats) -> Scale:
    """Blue to red, with zero in the middle of a neutral step."""
    reach = round_up(np.nanmax(np.abs(decibels), initial=1.0))
    return Scale(-reach, reach, "RdBu_r", steps=21)
