"""Everything that is fixed before a group's samples are read."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from eegbands.analysis.conditions import merged_spans
from eegbands.analysis.filterbank import FilterBank
from eegbands.analysis.grid import Grid
from eegbands.analysis.montage import Montage
from eegbands.analysis.regions import homologous_pairs
from eegbands.arrays import Bools, Floats
from eegbands.filters.design import design
from eegbands.filters.kernel import Kernel
from eegbands.reading.recording import Annotation, SignalGroup
from eegbands.settings.model import Settings

# The checks watch three ranges through kernels one second long, so that an artefact stays where it happened.
# Offset, drift and mains hum pass none of them, and alpha only the middle one.
SLOW_HZ, MIDDLE_HZ, FAST_HZ = (1.0, 5.0), (5.0, 30.0), (30.0, 44.0)
_WATCH_TRANSITION = 4.0
_SPECTRUM_TOP_HZ = (45.0, 200.0)  # at least, at most


class Plan:
    """One group of channels under one montage."""

    def __init__(
        self,
        group: SignalGroup,
        montage: Montage,
        bank: FilterBank,
        settings: Settings,
        conditions: Mapping[str, Floats],
        annotations: Sequence[Annotation],
    ) -> None:
        self.group, self.montage, self.bank, self.settings = group, montage, bank, settings
        self.conditions = conditions
        self.grid = Grid(group.sfreq, settings.epoch, bank.longest, len(group.channels))
        self.pairs = homologous_pairs(montage.names)
        self.marks = _marked_spans(group, montage, annotations)
        self.cutting_spans = [*conditions.values(), *(spans for _, spans in self.marks)]

        nyquist = group.sfreq / 2
        fast_from = FAST_HZ[0] if nyquist >= 35 else max(0.8 * nyquist, 20.0)
        ranges = (SLOW_HZ, (MIDDLE_HZ[0], fast_from), (fast_from, FAST_HZ[1]))
        self.watch_kernels = [_helper_kernel(low, high, group.sfreq, _WATCH_TRANSITION) for low, high in ranges]
        highest = max(edge for band in bank.filters for edge in band.edges if edge < math.inf)
        top = float(np.clip(highest, *_SPECTRUM_TOP_HZ)) + 1
        # Flat up to `top` and shut 3 Hz above it, which keeps mains hum out of a spectrum that ends at 46 Hz.
        self.wide_kernel = _helper_kernel(0, top + 1.5, group.sfreq, 2.0)
        resolution = 1 / (self.grid.window_slots * self.grid.slot_seconds)
        self.freqs = np.arange(int(min(top + 1e-6, nyquist - 1e-6) / resolution) + 1) * resolution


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
        recorded = np.array([[not names or channel.name in names] for channel in group.channels], np.uint8)
        marks.append((montage.inherit(recorded)[:, 0] > 0, merged_spans(spans)))
    return marks


@lru_cache(maxsize=64)
def _helper_kernel(low: float, high: float, sfreq: float, transition: float) -> Kernel:
    """A band cut back to what the sampling rate holds, which may be all of it or nothing."""
    bounded = high + 0.75 * transition < sfreq / 2
    if low >= sfreq / 2 or not (low or bounded):
        taps = np.array([float(low == 0)])
        return Kernel(taps=taps, sfreq=sfreq, kind="lowpass", window="rectangular", cutoffs=(), passes=1)
    if low and bounded:
        return design("bandpass", (low, high), sfreq, transition=transition)
    return design("highpass" if low else "lowpass", (low or high,), sfreq, transition=transition)
