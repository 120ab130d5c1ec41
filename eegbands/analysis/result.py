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
from eegbands.arrays import Floats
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
    position: tuple[float, float, float] | None
    advice: str = ""  # a sentence to follow a warning about it
    seconds: Floats | None = None  # by Reason, for the channels that were measured
    mains_uv: float = np.nan
    is_finding: bool = True  # False where the user made it bad, which needs no warning

    @property
    def has_values(self) -> bool:
        """Whether the channel was measured and not found bad."""
        return self.seconds is not None and self.status in ("used", "interpolated")


class Measure(NamedTuple):
    """A row of measures.csv. docs/method.md has each formula."""

    condition: str
    measure: str
    site: str
    value: float
    unit: str
    reason: str = ""  # why the value is missing


@dataclass(frozen=True, kw_only=True)
class Power:
    """The first two axes are conditions and channels."""

    conditions: tuple[str, ...]  # `all` first
    channels: tuple[str, ...]  # every channel that was filtered; one found bad is all NaN
    bands: tuple[str, ...]
    absolute: Floats  # × bands, µV²
    unrejected: Floats  # × bands, µV² over all the time, rejected or not; a bad channel has it too
    slow_wave_share: Floats  # of the clean time, from 0 to 1
    total: Floats  # µV²
    seconds: Floats
    freqs: Floats
    density: Floats  # × freqs, µV²/Hz
    windows: Floats  # how many windows each spectrum is the mean of

    @cached_property
    def relative(self) -> Floats:
        """Each band as a share of the total range."""
        return self.absolute / self.total[:, :, None]


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """The recording in a few hundred columns. A column with no clean time is NaN."""

    edges: Floats  # columns + 1, in seconds
    power: Floats  # channels × bands × columns, µV²
    seconds: Floats  # channels × Reason × columns; they sum to less than the column where the recording pauses
    density: Floats  # freqs × columns: the mean over the clean channels, µV²/Hz
    conditions: Mapping[str, Floats]  # (n, 2) starts and ends in seconds, without `all`


@dataclass(frozen=True, kw_only=True)
class Excerpt:
    """Up to ten seconds in µV, as clean as the recording has them, and from eyes closed where that is known."""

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

    @property
    def uncorrected(self) -> Preprocessed:
        """The same channels before any eye activity was subtracted."""
        return replace(self.source, corrections=())


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What tables, reports and the Python API are all made from."""

    name: str
    format: str
    settings: Settings
    duration: float  # pauses included
    reference: str  # in words
    banks: tuple[FilterBank, ...]  # one per sampling rate, the one with the most channels first
    channels: tuple[ChannelRecord, ...]
    power: Power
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
        """By Reason, the mean over the channels that got values, or over all that were filtered if none did."""
        measured = [(record.has_values, record.seconds) for record in self.channels if record.seconds is not None]
        return np.mean([by for good, by in measured if good] or [by for _, by in measured], axis=0)

    @property
    def kept_share(self) -> float:
        """Of the recorded time, in the average good channel."""
        return float(self.seconds[Reason.CLEAN] / self.seconds.sum())

    def measure(self, name: str, site: str, condition: str = "all") -> float:
        """One value of `measures`; NaN if it is empty or absent."""
        return self._measure_values.get((condition, name, site), np.nan)

    @cached_property
    def _measure_values(self) -> dict[tuple[str, str, str], float]:
        return {(row.condition, row.measure, row.site): row.value for row in self.measures}
