"""Everything that is fixed before a group's samples are read."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from eegbands.analysis.layout.blocks import Grid
from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.layout.regions import homologous_pairs
from eegbands.analysis.layout.review import Decision, channels_decided
from eegbands.analysis.layout.spans import merged_spans
from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.arrays import Bools, Floats
from eegbands.filters.design import design
from eegbands.filters.kernel import Kernel
from eegbands.io.recording import Annotation, SignalGroup
from eegbands.settings.model import Settings

# The checks watch a slow and a fast range through kernels one second long, so that an artefact stays where it
# happened. Offset, drift, alpha and mains hum pass neither. The broad range only has to tell tiny from huge.
SLOW_HZ, FAST_HZ, BROAD_HZ = (1.0, 5.0), (30.0, 44.0), (1.0, 45.0)
_DRIFT_HZ = 0.01  # far under the transition width, which gives the narrowest notch at 0 Hz that the kernel can have
_WATCH_TRANSITION = 4.0
_SPECTRUM_TOP_HZ = (45.0, 200.0)  # at least, at most


class Plan:
    """How one preprocessed group is filtered and divided: its kernels, its grid, and the spans that cut its time."""

    def __init__(
        self,
        source: Preprocessed,
        bank: FilterBank,
        settings: Settings,
        conditions: Mapping[str, Floats],
        annotations: Sequence[Annotation],
        decisions: Sequence[Decision] = (),
    ) -> None:
        group, montage = source.group, source.montage
        self.source, self.group, self.montage, self.bank, self.settings = source, group, montage, bank, settings
        self.conditions = conditions  # by name, n × 2 starts and ends in seconds
        self.eog = [signal for signal in group.auxiliary if signal.kind == "eog" and settings.reject]
        self.pairs = homologous_pairs(montage.names, [group.channels[row] for row in montage.rows])
        self.marks = _marked_spans(group, montage, annotations)
        self.decisions = [(own, channels_decided(own, group.channels, montage)) for own in decisions]
        timed = [own.span for own in decisions if own.onset is not None]
        self.cutting_spans = [*conditions.values(), *(spans for _, spans in self.marks), *timed]

        nyquist = group.sfreq / 2
        fast_from = FAST_HZ[0] if nyquist >= 35 else max(0.8 * nyquist, 20.0)
        self.slow_kernel = _helper_kernel(*SLOW_HZ, group.sfreq, _WATCH_TRANSITION)
        self.fast_kernel = _helper_kernel(fast_from, FAST_HZ[1], group.sfreq, _WATCH_TRANSITION)
        self.total_rows = bank.total_rows
        total_serves = bank.total_parts and settings.total == BROAD_HZ
        self.broad_kernel = None if total_serves else _helper_kernel(*BROAD_HZ, group.sfreq, 1.0)
        highest = max(edge for band in bank.filters for edge in band.edges if edge < math.inf)
        top = float(np.clip(max(highest, settings.fit_range.high), *_SPECTRUM_TOP_HZ)) + 1
        # Flat from 0.75 Hz to `top`. Offset and drift stay out of the spectrum, and so does the hum above 46 Hz.
        self.wide_kernel = _helper_kernel(_DRIFT_HZ, top + 1.5, group.sfreq, 1.0)
        self.grid = Grid(group.sfreq, settings.epoch, max(bank.longest, len(self.wide_kernel)), len(group.channels))
        resolution = 1 / (self.grid.window_bins * self.grid.bin_seconds)
        highest_freq = min(top + 1e-6, nyquist - 1e-6)
        self.freqs = np.arange(int(highest_freq / resolution) + 1) * resolution  # of the spectrum, in Hz


def _marked_spans(
    group: SignalGroup, montage: Montage, annotations: Sequence[Annotation]
) -> list[tuple[Bools, Floats]]:
    """BAD spans, each set with the montage's channels that it applies to."""
    by_channels: dict[tuple[str, ...], list[tuple[float, float]]] = {}
    for event in annotations:
        if event.is_bad:
            end = event.onset + max(event.duration, 1 / group.sfreq)
            by_channels.setdefault(event.channels, []).append((event.onset, end))
    marks = []
    for names, spans in by_channels.items():
        recorded = np.array([not names or channel.name in names for channel in group.channels])
        marks.append((montage.reached_by(recorded), merged_spans(spans)))
    return marks


@lru_cache(maxsize=64)
def _helper_kernel(low: float, high: float, sfreq: float, transition: float) -> Kernel:
    """A band cut back to what the sampling rate holds, which may be nothing."""
    if low >= sfreq / 2:
        return Kernel(taps=np.zeros(1), sfreq=sfreq, kind="highpass", window="rectangular", cutoffs=(), passes=1)
    if high + 0.75 * transition < sfreq / 2:
        return design("bandpass", (low, high), sfreq, transition=transition)
    return design("highpass", (low,), sfreq, transition=transition)
