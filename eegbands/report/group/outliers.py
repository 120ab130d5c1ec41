"""How a study's recordings spread on their headline values, and which lie far from the rest."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR
from eegbands.analysis.output.summary import Summary
from eegbands.arrays import Bools, Floats
from eegbands.report.numbers import amount, fixed
from eegbands.report.selection import lead_bands
from eegbands.settings.model import Settings

LEAST_FOR_OUTLIERS = 5
FENCE = 1.5  # Tukey's, in interquartile ranges


@dataclass(frozen=True, kw_only=True)
class Metric:
    """A headline value."""

    key: str
    title: str
    unit: str
    of: Callable[[Summary], float | None]
    style: Callable[[float | None], str]
    least_distance: float  # from the median, to count as far; in a tight study the fences alone would flag trifles
    is_log: bool = False
    by_site: bool = True
    limits: tuple[float, float] = (-math.inf, math.inf)  # of what it can be

    def words(self, value: float) -> str:
        """With the unit."""
        return f"{self.style(value)}{' ' * (self.unit != '%')}{self.unit}"


@dataclass(frozen=True)
class Distribution:
    """A metric over the recordings that have it."""

    metric: Metric
    names: list[str]
    values: Floats

    @property
    def scaled(self) -> Floats:
        """As they are drawn and judged."""
        return np.log10(self.values) if self.metric.is_log else self.values

    @cached_property
    def median(self) -> float:
        """In the metric's unit."""
        return float(np.median(self.values))

    @property
    def range_words(self) -> str:
        """`7.6 to 11.0 Hz`."""
        return f"{self.metric.style(self.values.min())} to {self.metric.words(self.values.max())}"

    @cached_property
    def remoteness(self) -> Floats:
        """Above 1 for those that lie beyond the fences and at least the metric's least distance from the median."""
        first, middle, third = np.percentile(self.scaled, [25, 50, 75])
        fence = np.where(self.scaled < middle, middle - first, third - middle) + FENCE * (third - first)
        return np.abs(self.scaled - middle) / np.maximum(fence, self.metric.least_distance)

    @property
    def apart(self) -> Bools:
        """Which lie far from the rest."""
        return (self.remoteness > 1) & (len(self.values) >= LEAST_FOR_OUTLIERS)


def metrics(settings: Settings) -> list[Metric]:
    """Those that these bands can give."""
    whole = partial(fixed, decimals=0)
    powers = [
        Metric(
            key=lead.name,
            title=f"{lead.name.capitalize()} power",
            unit="µV²",
            of=partial(_headline, lead.name),
            style=amount,
            least_distance=math.log10(2),
            is_log=True,
        )
        for lead in lead_bands(settings.bands)
        if lead.name in ("alpha", "beta")
    ]
    peak, fall = partial(_headline, "peak_alpha"), partial(_headline, "alpha_reactivity")
    return [
        Metric(
            key="kept",
            title="Time kept",
            unit="%",
            of=_percent_kept,
            style=whole,
            least_distance=20,
            by_site=False,
            limits=(0, 100),
        ),
        Metric(key="peak", title="Alpha peak", unit="Hz", of=peak, style=fixed, least_distance=1),
        *powers,
        Metric(
            key="reactivity",
            title="Alpha reactivity",
            unit="%",
            of=fall,
            style=whole,
            least_distance=20,
            limits=(-math.inf, 100),
        ),
    ]


def common_site(summaries: Sequence[Summary]) -> str:
    """Posterior values and whole-head values are not alike, so a study is described by the kind that most have."""
    counts = Counter(summary.headline.site for summary in summaries)
    return POSTERIOR if counts[POSTERIOR] >= counts[GLOBAL] else GLOBAL


def spreads(measured: Sequence[Summary], settings: Settings, unlike_peaks: Collection[str] = ()) -> list[Distribution]:
    """For each metric that some recording has. The recordings named in `unlike_peaks` do not count for the peak."""
    site, found = common_site(measured), []
    for metric in metrics(settings):
        values = {s.name: metric.of(s) for s in measured if s.headline.site == site or not metric.by_site}
        if metric.key == "peak":
            values = {name: value for name, value in values.items() if name not in unlike_peaks}
        if known := {name: value for name, value in values.items() if value is not None}:
            found.append(Distribution(metric, list(known), np.array(list(known.values()))))
    return found


def _headline(field: str, summary: Summary) -> float | None:
    return getattr(summary.headline, field)


def _percent_kept(summary: Summary) -> float | None:
    share = summary.row.get("kept_share")
    return None if share is None else 100 * share
