"""Which bands, conditions and channels a page puts forward."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import GLOBAL
from eegbands.analysis.output.summary import Headline, headline
from eegbands.analysis.result import Analysis
from eegbands.arrays import Floats, known_mean
from eegbands.report.peak_strength import is_weak_peak
from eegbands.settings.bands import Edges, band_parts
from eegbands.text import listed

MOST_BANDS = 8
MOST_CONDITIONS = 3  # beside the whole recording
WHOLE = "whole recording"
_WHOLE_SHARE = 0.98
_FLAG = re.compile(r"(?<![\w-])--[a-z]")


@dataclass(frozen=True)
class LeadBand:
    """A band that a page puts forward, which may be the sum of numbered parts such as alpha1 and alpha2."""

    name: str
    parts: list[int]
    span: str  # in words


def band_title(name: str) -> str:
    """`Alpha`. A name with capitals or symbols of its own, such as `SMR` or `µ`, stays as it is."""
    return name.capitalize() if name.isascii() and name.islower() else name


def lead_bands(bands: Mapping[str, Edges]) -> list[LeadBand]:
    """Alpha and beta, or else the first two bands."""
    return _named_bands(bands, ("alpha", "beta")) or _summed(bands, {name: [at] for at, name in enumerate(bands)})[:2]


def slow_bands(bands: Mapping[str, Edges]) -> list[LeadBand]:
    """Delta and theta, as far as they were asked for."""
    return _named_bands(bands, ("delta", "theta"))


def main_bands(bands: Mapping[str, Edges]) -> list[LeadBand]:
    """The slow bands and then the lead bands, each once."""
    return list({band.name: band for band in slow_bands(bands) + lead_bands(bands)}.values())


def _named_bands(bands: Mapping[str, Edges], wanted: Sequence[str]) -> list[LeadBand]:
    return _summed(bands, {name: parts for name in wanted if (parts := band_parts(list(bands), name))})


def _summed(bands: Mapping[str, Edges], parts_of: Mapping[str, list[int]]) -> list[LeadBand]:
    edges = list(bands.values())
    leads = []
    for name, parts in parts_of.items():
        spans = sorted(edges[part] for part in parts)
        adjoin = all(before.high == after.low for before, after in pairwise(spans))
        if len(spans) > 1 and adjoin and not any(span.obstacle for span in spans):
            spans = [Edges(spans[0].low, spans[-1].high)]
        leads.append(LeadBand(name, parts, " + ".join(span.describe() for span in spans)))
    return leads


def band_order(bands: Sequence[str]) -> list[int]:
    """Alpha and beta, then the others as they were given."""
    return list(dict.fromkeys([*band_parts(bands, "alpha"), *band_parts(bands, "beta"), *range(len(bands))]))


def site_words(site: str) -> str:
    """`the posterior channels`, `all channels`."""
    return "all channels" if site == GLOBAL else f"the {site} channels"


def starred(name: str, interpolated: bool) -> str:
    """A channel's name, with the mark that pages give to an interpolated one."""
    return f"{name}*" if interpolated else name


def without_name(message: str, recording: str) -> str:
    """A failure as a sentence, for a place that already says which recording it is."""
    for name in (recording, recording.rpartition("/")[2]):
        if message.startswith(f"{name}: "):
            rest = message.removeprefix(f"{name}: ")
            return rest[:1].upper() + rest[1:] if rest.partition(" ")[0].isalpha() else rest
    return message


def without_flags(message: str) -> str:
    """A message for a reader who has no terminal. The methods section of its page gives it whole."""
    parts = re.split(r"(?<=[.;]) (?=\S)", message)
    kept = " ".join(part for part in parts if not _FLAG.search(part))
    if kept == message:
        return message
    return f"{kept.removesuffix(';').removesuffix('.')}." if kept else "See “What to do” under Methods."


class Focus:
    """An Analysis, and what its page shows of it."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.power = analysis, analysis.power
        self.headline: Headline = headline(analysis)
        self.groups = analysis.regions
        self.leads = lead_bands(analysis.settings.bands)
        self.lead_parts = [part for lead in self.leads for part in lead.parts]
        self.main_parts = [part for band in main_bands(analysis.settings.bands) for part in band.parts]
        self.bands = band_order(self.power.bands)[:MOST_BANDS]
        records = {record.name: record for record in analysis.channels}
        self.records = [records[name] for name in self.power.channels]
        # By channel: whether it has values, whether those were rebuilt from its neighbours', or are its own.
        self.good = np.array([record.has_values for record in self.records])
        self.interpolated = np.array([record.status == "interpolated" for record in self.records])
        self.measured = self.good & ~self.interpolated
        self.names = [starred(record.name, record.status == "interpolated") for record in self.records]

    @cached_property
    def site(self) -> str:
        """The headline's site, unless every channel there is bad."""
        return self.headline.site if self.good[self.groups[self.headline.site]].any() else GLOBAL

    @cached_property
    def condition_seconds(self) -> Floats:
        """The time kept in the average good channel."""
        return self.power.seconds.sum(axis=1) / max(self.good.sum(), 1)

    @cached_property
    def sole_condition(self) -> str | None:
        """A lone condition that covers the recording, and so adds nothing."""
        spans = self.analysis.timeline.conditions
        if len(spans) != 1:
            return None
        ((name, own),) = spans.items()
        return name if np.diff(own).sum() >= _WHOLE_SHARE * self.analysis.duration else None

    @cached_property
    def conditions(self) -> list[int]:
        """`all`, then the headline's condition, eyes closed and open, and the longest of the rest."""
        names = self.power.conditions
        if self.sole_condition:
            return [0]
        eyes = [index for state in ("closed", "open") for index in eyes_conditions(names, state)[:1]]
        longest = np.argsort(-self.condition_seconds, kind="stable").tolist()
        wanted = dict.fromkeys([names.index(self.headline.condition), *eyes, *longest])
        measured = [index for index in wanted if index and np.isfinite(self.power.absolute[index]).any()]
        return [0, *sorted(measured[:MOST_CONDITIONS])]

    @property
    def empty_bands(self) -> list[str]:
        """Those without a single value."""
        known = np.isfinite(self.power.absolute[0]).any(axis=0)
        return [name for name, measured in zip(self.power.bands, known, strict=True) if not measured]

    @property
    def gap_seconds(self) -> float:
        """The part of the recording's length that holds no signal."""
        return self.analysis.duration - float(self.analysis.seconds.sum())

    def beyond_the_total(self, bands: Iterable[int]) -> list[str]:
        """The names of those that reach outside the range that shares are taken of."""
        settings, names = self.analysis.settings, (self.power.bands[band] for band in bands)
        return [name for name in names if not settings.total.holds(settings.bands[name])]

    def share_note(self, bands: Iterable[int], *, of_regions: bool = False) -> str:
        """What a share is, for a place that shows these bands; empty if there are no shares."""
        if not np.isfinite(self.power.total).any():
            return ""
        beyond = self.beyond_the_total(bands)
        caveat = f", which does not hold all of {listed(beyond)}, so it can pass 100% there" * bool(beyond)
        note = f"A share is of the power in {self.analysis.settings.total.describe()}{caveat}."
        if of_regions and self.good.sum() > 1:
            note += (
                " It is the mean of each channel's own share, so it cannot be worked out from the powers in its row."
            )
        return note

    def is_weak(self, hz: float) -> bool:
        """Whether a peak of the headline's spectrum is only a bump."""
        density = self.power.density[self.power.conditions.index(self.headline.condition)]
        return is_weak_peak(hz, self.power.freqs, self.mean_over(self.headline.site, density))

    def band_words(self, band: int) -> str:
        """`Alpha, 8–13 Hz`, with this recording's own edges."""
        name = self.power.bands[band]
        return f"{band_title(name)}, {self.analysis.settings.bands[name].describe()}"

    def condition_words(self, name: str) -> str:
        """`all` is the whole recording."""
        return WHOLE if name == self.power.conditions[0] else name

    def mean_over(self, site: str, values: Floats) -> Floats:
        """The mean along the first axis of those channels of a region that have a value."""
        return known_mean(values[self.groups[site]])
