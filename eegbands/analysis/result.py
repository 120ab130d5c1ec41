"""Everything that is known about one measured recording. A value that could not be measured is NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.review import Applied
from eegbands.analysis.preprocessing.step import EyePattern
from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.arrays import Floats, Ints
from eegbands.io.recording import Annotation, Note
from eegbands.settings.model import Settings


@dataclass(frozen=True, kw_only=True)
class ChannelRecord:
    """A signal in the file, or a channel derived from two of them."""

    name: str
    label: str
    status: str  # used, interpolated, bad, reference or excluded
    reason: str
    sfreq: float | None
    unit: str
    position: tuple[float, float, float] | None  # the `place` of its Channel
    advice: str = ""  # a sentence to follow a warning about it
    seconds: Floats | None = None  # by Reason, for the channels that were measured
    mains_uv: float = np.nan
    is_finding: bool = True  # False where the user made it bad, which needs no warning

    @property
    def has_values(self) -> bool:
        """Whether the channel was measured and not found bad."""
        return self.seconds is not None and self.status in ("used", "interpolated")


class Measure(NamedTuple):
    """A row of measures.csv. docs/measures.md has each formula."""

    condition: str
    measure: str
    site: str
    value: float
    unit: str
    reason: str = ""  # why the value is missing, or that its channel is interpolated


@dataclass(frozen=True, kw_only=True)
class Power:
    """A recording's band power and spectra. The first two axes of each array are conditions and channels."""

    conditions: tuple[str, ...]  # `all` first
    channels: tuple[str, ...]  # every channel that was filtered; one found bad is all NaN
    bands: tuple[str, ...]
    absolute: Floats  # × bands, µV²
    unrejected: Floats  # × bands, µV² over all the time, rejected or not; a bad channel has it too
    slow_wave_share: Floats  # of the clean time, from 0 to 1
    total: Floats  # µV² over the total range
    seconds: Floats  # of clean time
    freqs: Floats  # of the spectra, in Hz; this has no other axis
    density: Floats  # × freqs, µV²/Hz
    windows: Floats  # how many windows each spectrum is the mean of
    baseline: str | None = None  # the condition that change is measured from, if the recording has it

    @cached_property
    def relative(self) -> Floats:
        """Each band as a share of the total range."""
        return self.absolute / self.total[:, :, None]

    @cached_property
    def baseline_power(self) -> Floats:
        """Channels × bands in µV²; all NaN without a baseline."""
        if self.baseline is None:
            return np.full(self.absolute.shape[1:], np.nan)
        return self.absolute[self.conditions.index(self.baseline)]

    @cached_property
    def change_percent(self) -> Floats:
        """Each band's change from the baseline. Desynchronisation is negative."""
        return 100 * (self.absolute - self.baseline_power) / self.baseline_power


@dataclass(frozen=True, kw_only=True)
class SiteSpectra:
    """The spectrum of each channel and region, with its aperiodic fit. The first two axes are conditions and sites."""

    sites: tuple[str, ...]  # the channels, then the regions
    density: Floats  # × `Power.freqs`, µV²/Hz
    aperiodic: Floats  # the same for the fitted line; NaN outside the range that was fitted
    exponent: Floats
    offset: Floats  # log10 of the line's density at 1 Hz


@dataclass(frozen=True, kw_only=True)
class TimeCourse:
    """Band power around events, averaged over clean trials. Channels and bands are those of `Power`."""

    conditions: tuple[str, ...]  # those that have events
    windows: Mapping[str, tuple[float, float]]  # the seconds around each event, for the conditions given so
    times: Floats  # seconds from the event
    power: Floats  # conditions × channels × bands × times, µV²
    standard_error: Floats  # of `power`, over trials
    baseline_power: Floats  # channels × bands, µV²; all NaN without a baseline
    trials: Ints  # conditions × channels: how many were clean
    events: Ints  # conditions: how many there were
    resolution: Floats  # bands: the seconds by which the kernel shows a change early or late

    @cached_property
    def change_percent(self) -> Floats:
        """The change of `power` from the baseline."""
        return 100 * (self.power / self.baseline_power[:, :, None] - 1)

    @cached_property
    def change_error(self) -> Floats:
        """The standard error of `change_percent`, taking the baseline as exact."""
        return 100 * self.standard_error / self.baseline_power[:, :, None]


class IndividualAlpha(NamedTuple):
    """The alpha peak that a recording's individual bands were placed around."""

    hz: float | None  # None if there is no clear one
    source: str  # in words: `the metadata`, `the posterior channels with eyes closed`


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Power and lost time through the recording, in a few hundred columns. A column with no clean time is NaN."""

    edges: Floats  # columns + 1, in seconds
    power: Floats  # channels × bands × columns, µV²
    seconds: Floats  # channels × Reason × columns; they sum to less than the column where the recording pauses
    density: Floats  # freqs × columns: the mean over the clean channels, µV²/Hz
    conditions: Mapping[str, Floats]  # (n, 2) starts and ends in seconds, without `all`


@dataclass(frozen=True, kw_only=True)
class Excerpt:
    """Up to ten seconds of EEG in µV, to be shown in a report."""

    onset: float
    sfreq: float
    channels: tuple[str, ...]
    condition: str | None
    clean_share: float  # of its channel-seconds
    passband: tuple[float, float | None]  # of `eeg`, in Hz
    eeg: Floats  # channels × samples
    bands: Mapping[str, Floats]  # the same through the alpha and beta kernels, or else the first two bands'


@dataclass(frozen=True)
class EpochSums:
    """The energy and time of each epoch of one block."""

    onsets: Floats  # epochs, in seconds
    energy: Floats  # channels × (the bands, then the total) × epochs, of clean time, in µV²·s
    seconds: Floats  # channels × Reason × epochs


class EpochPower(NamedTuple):
    """A block's epochs, with the channels and kernels that they belong to."""

    channels: tuple[str, ...]
    bank: FilterBank
    sums: EpochSums


@dataclass(frozen=True, kw_only=True)
class GroupSignals:
    """One group's samples as they were measured, to be read again, and the verdict on each moment of them.

    Channel indices follow `source.montage.names`. The spans are kept only for a report or a time course.
    """

    source: Preprocessed
    bank: FilterBank
    bad: frozenset[int]  # the channels that got no values, whatever `rejected` says of them
    rejected: ChannelSpans  # each value is a Reason
    slow_waves: ChannelSpans  # in kept time; each value is the largest peak in µV
    judged_by_field: bool  # whether the montage let slow waves be sorted by their field
    eog: tuple[str, ...]  # the EOG channels that helped to find eye activity

    @property
    def uncorrected(self) -> Preprocessed:
        """The same channels before any eye activity was subtracted."""
        return replace(self.source, corrections=())


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """One measured recording. Tables, reports and the Python API are all made from this."""

    name: str
    format: str
    settings: Settings  # individual bands have this recording's own edges
    duration: float  # pauses included
    reference: str  # in words
    prior_reference: str  # what the file says that it was re-referenced to, if anything
    watched: Mapping[str, tuple[tuple[float, float], ...]]  # the checks' `slow` and `fast` ranges in Hz, at each rate
    banks: tuple[FilterBank, ...]  # one per sampling rate, the one with the most channels first
    channels: tuple[ChannelRecord, ...]
    regions: Mapping[str, list[int]]  # indices into `power.channels`: the standard regions, then the user's
    pairs: tuple[tuple[int, int], ...]  # the left and right indices of homologous channels
    windows: Mapping[str, tuple[float, float]]  # the seconds around each event, for the conditions given so
    power: Power
    spectra: SiteSpectra
    time_course: TimeCourse | None
    iaf: IndividualAlpha | None  # only with individual bands
    measures: tuple[Measure, ...]
    notes: tuple[Note, ...]
    failure: str | None  # why there is no value at all
    mains_hz: float | None
    mains_uv: float  # RMS, the median channel's
    agreement: float  # the median |filter power / spectrum power − 1|
    timeline: Timeline
    excerpt: Excerpt | None  # only for a report
    epochs: tuple[EpochPower, ...]  # only for a per-epoch table
    signals: tuple[GroupSignals, ...]  # the group with the most channels first
    annotations: tuple[Annotation, ...]
    eye_patterns: tuple[EyePattern, ...]  # empty unless eye activity was subtracted
    decisions: tuple[Applied, ...]  # a reader's, in their order

    @property
    def warnings(self) -> list[str]:
        """The notes that could change how far the numbers are trusted."""
        return [note.text for note in self.notes if note.warning]

    @property
    def status(self) -> str:
        """`ok`, `warning` or `failed`."""
        return "failed" if self.failure else "warning" if self.warnings else "ok"

    @cached_property
    def seconds(self) -> Floats:
        """The seconds by Reason: the mean over the channels that got values, or over all if none did."""
        measured = [(record.has_values, record.seconds) for record in self.channels if record.seconds is not None]
        return np.mean([by for good, by in measured if good] or [by for _, by in measured], axis=0)

    @property
    def kept_share(self) -> float:
        """The share of the recorded time that the average good channel kept."""
        return float(self.seconds[Reason.CLEAN] / self.seconds.sum())

    def measure(self, name: str, site: str, condition: str = "all") -> float:
        """One value of `measures`; NaN if it is empty or absent."""
        return self._measure_values.get((condition, name, site), np.nan)

    @cached_property
    def _measure_values(self) -> dict[tuple[str, str, str], float]:
        return {(row.condition, row.measure, row.site): row.value for row in self.measures}
