"""Offering a recording's EOG and ECG channels on the sample grid of its EEG."""

import math
import threading
from collections.abc import Callable

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.contents import Decoder, Track
from eegbands.io.events.breaks import LARGEST_VALUE_UV

_CHUNK = 1 << 14  # samples interpolated at a time, to bound the table of weights
_LEVEL_WINDOWS, _LEVEL_SAMPLES = 9, 256


class AuxiliaryReader:
    """Reads one signal on another track's sample grid. Nothing is decoded before the first read.

    Parameters
    ----------
    open_decoder
        Gives the decoder of that one signal.
    factor
        From the signal's unit to µV.
    own, grid
        The signal's track, and the track whose samples are asked for.
    """

    def __init__(self, open_decoder: Callable[[], Decoder], factor: float, *, own: Track, grid: Track) -> None:
        self._open_decoder, self._factor, self._own, self._grid = open_decoder, factor, own, grid
        self._lock = threading.Lock()
        self._decoder: Decoder | None = None
        self._level: float | None = None

    def read(self, start: int, stop: int) -> Floats:
        """The samples `start` to `stop` of the grid, as 1 × samples in µV."""
        if (self._own.sfreq, self._own.segments) == (self._grid.sfreq, self._grid.segments):
            return self._filled(start, stop)[None]
        chunks = [self._interpolated(first, min(first + _CHUNK, stop)) for first in range(start, stop, _CHUNK)]
        return np.concatenate(chunks)[None]

    def _stored(self, start: int, stop: int) -> Floats:
        """The signal's own samples in µV, NaN where they have no value."""
        with self._lock:
            decoder = self._decoder = self._decoder or self._open_decoder()
        with np.errstate(invalid="ignore", over="ignore"):
            values = decoder.read(start, stop)[0].astype(np.float64) * (self._factor * decoder.gain)
            return np.where(np.abs(values) <= LARGEST_VALUE_UV, values, np.nan)

    def _filled(self, start: int, stop: int) -> Floats:
        values = self._stored(start, stop)
        if (lacking := np.isnan(values)).any():
            values[lacking] = self._usual_level()
        return values

    def _usual_level(self) -> float:
        """What stands in for a missing sample. Zero would be a huge step in a signal with an offset."""
        if self._level is None:
            length = self._own.n_samples
            starts = np.linspace(0, max(length - _LEVEL_SAMPLES, 0), _LEVEL_WINDOWS).astype(int).tolist()
            values = np.concatenate([self._stored(start, min(start + _LEVEL_SAMPLES, length)) for start in starts])
            present = values[~np.isnan(values)]
            self._level = float(np.median(present)) if len(present) else 0.0
        return self._level

    def _interpolated(self, start: int, stop: int) -> Floats:
        """Cubic convolution, widened for a faster signal so that it also smooths what would alias."""
        times = _times_of(self._grid, np.arange(start, stop))
        starts, stops, onsets = _segment_table(self._own)
        # Half a sample of slack: two tracks reach the same segment's onset with different rounding.
        segment = np.maximum(np.searchsorted(onsets, times + 0.5 / self._grid.sfreq, side="right") - 1, 0)
        first, last = starts[segment], stops[segment] - 1
        places = np.clip(first + (times - onsets[segment]) * self._own.sfreq, first, last)

        width = max(self._own.sfreq / self._grid.sfreq, 1.0)
        reach = math.ceil(2 * width)
        neighbours = np.floor(places)[:, None] + np.arange(1 - reach, reach + 1)
        weights = _cubic(np.abs(neighbours - places[:, None]) / width)
        samples = np.clip(neighbours, first[:, None], last[:, None]).astype(np.int64)
        lowest = int(samples.min())
        values = self._filled(lowest, int(samples.max()) + 1)[samples - lowest]
        return np.asarray((weights * values).sum(axis=1) / weights.sum(axis=1))


def _segment_table(track: Track) -> tuple[Floats, Floats, Floats]:
    """Each segment's start and stop in samples, and its onset in seconds."""
    starts, stops, onsets = np.array([(s.start, s.stop, s.onset) for s in track.segments], dtype=np.float64).T
    return starts, stops, onsets


def _times_of(track: Track, samples: np.ndarray) -> Floats:
    starts, _, onsets = _segment_table(track)
    segment = np.searchsorted(starts, samples, side="right") - 1
    return np.asarray(onsets[segment] + (samples - starts[segment]) / track.sfreq)


def _cubic(distance: Floats) -> Floats:
    """The Catmull-Rom kernel, at distances in samples."""
    near = (1.5 * distance - 2.5) * distance**2 + 1
    far = ((2.5 - 0.5 * distance) * distance - 4) * distance + 2
    return np.where(distance <= 1, near, np.where(distance < 2, far, 0.0))
