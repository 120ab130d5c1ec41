"""Values by channel, as maps and bars both take them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.arrays import Bools, Floats
from eegbands.report.figures.positions import are_bipolar, scalp_positions
from eegbands.report.figures.scales import Scale
from eegbands.report.figures.surface import LEAST_ELECTRODES, Surface, can_map

_HEAD_RADIUS = (1.14, 1.25)  # the ring of the nasion and inion is at the larger
_NOSE = 0.14


@dataclass(frozen=True, kw_only=True)
class Panel:
    """One quantity on one scale."""

    title: str
    unit: str
    values: Floats  # series × channels
    scale: Scale
    colour: str  # of its bars
    series: Sequence[str] = ("",)
    marked: Bools | None = None  # by channel
    interval: Floats | None = None  # (low, high) × channels
    interpolated: Bools | None = None  # by channel, or series × channels


class Scalp:
    """The channels of a page, and whether they can be mapped."""

    def __init__(
        self,
        names: Sequence[str],
        from_file: Mapping[str, Sequence[float]],
        measured: Bools,
        off_scalp: Collection[str] = (),
    ) -> None:
        self.names = names
        self.points = scalp_positions(names, from_file)
        self.points[[name in off_scalp for name in names]] = np.nan
        self.placed: Bools = np.isfinite(self.points[:, 0])
        farthest = float(np.nanmax(np.linalg.norm(self.points, axis=1), initial=0))
        self.head_radius = float(np.clip(farthest + 0.1, *_HEAD_RADIUS))
        self.overhangs = farthest > self.head_radius + 0.1
        self.radius = max(farthest, self.head_radius) + _NOSE
        self.mappable = can_map(self.points[self.placed & measured]) and self.placed.mean() >= 0.5
        self._surfaces: dict[tuple[bytes, int], Surface | None] = {}

    def surface(self, known: Bools, pixels: int) -> Surface | None:
        """For the placed channels that have a value, if they suffice."""
        key, points = (known.tobytes(), pixels), self.points[known]
        if key not in self._surfaces:
            self._surfaces[key] = Surface(points, self.radius, pixels) if can_map(points) else None
        return self._surfaces[key]

    def shown(self, values: Floats) -> Floats:
        """Along the last axis, without the channels that a map leaves out, so that they cannot stretch its scale."""
        return values[..., self.placed] if self.mappable else values

    @property
    def unplaced(self) -> list[str]:
        """The channels that a map leaves out."""
        return [name for name, placed in zip(self.names, self.placed, strict=True) if not placed]

    @property
    def bipolar(self) -> bool:
        """Whether most channels lie between two scalp electrodes."""
        return are_bipolar(self.names)

    @property
    def why_bars(self) -> str:
        """A sentence for the reader."""
        if self.bipolar:
            return "These are bars, not maps: a bipolar channel lies between two electrodes and has no one place."
        if self.placed.mean() < 0.5:
            return "These are bars, not maps: neither the channel names nor the file say where the electrodes were."
        return (
            f"These are bars, not maps: a map needs at least {LEAST_ELECTRODES} good electrodes spread over the scalp."
        )
