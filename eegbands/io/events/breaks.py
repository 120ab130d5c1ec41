"""Where a recording is not continuous: pauses, break markers and samples with no value."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from eegbands.arrays import Floats, Ints, true_runs
from eegbands.io.contents import Track
from eegbands.io.recording import Annotation, Segment

LARGEST_VALUE_UV = 1e12  # beyond this a number is a placeholder or damage, and its square soon overflows
LONGEST_PAUSE_S = 30 * 86400.0  # a longer one is a clock being set
_SCAN_VALUES = 1 << 20

_BREAK = re.compile(
    r"(bad|edge)[ _]boundary|boundary"  # MNE and EEGLAB
    r"|(new segment|dc correction)(/.*)?"  # BrainVision
    r"|(marker/)?impedance|amplifier (dis|re)connected"  # ANT, between segments
    r"|(segment: )?rec start\b.*",  # Nihon Kohden
    re.IGNORECASE,
)


def is_break(annotation: Annotation) -> bool:
    """Whether an annotation marks a join between two segments."""
    return bool(_BREAK.fullmatch(annotation.text))


def is_skip(annotation: Annotation) -> bool:
    """Whether an annotation is MNE's mark for filler that stands where nothing was recorded."""
    return annotation.text.upper() == "BAD_ACQ_SKIP"


def paused_track(sfreq: float, n_samples: int, pauses: Iterable[tuple[int, float]], onset: float = 0.0) -> Track:
    """A track from the (first sample after, seconds) of each pause, in order. Time never runs backwards."""
    segments, start = [], 0
    for sample, seconds in pauses:
        if start < sample < n_samples:
            segments.append(Segment(start, int(sample), onset))
            onset += float((sample - start) / sfreq + (seconds if 0 < seconds < LONGEST_PAUSE_S else 0))
            start = int(sample)
    return Track(float(sfreq), n_samples, (*segments, Segment(start, n_samples, onset)))


def samples_at(track: Track, times: Iterable[float]) -> list[int]:
    """The first sample at or after each time, allowing for times that were rounded when written."""
    onsets = [segment.onset for segment in track.segments]
    samples = []
    for time in times:
        segment = track.segments[max(bisect_right(onsets, time) - 1, 0)]
        offset = min(max((time - segment.onset) * track.sfreq - 0.25, 0), segment.stop - segment.start)
        samples.append(segment.start + math.ceil(offset))
    return samples


def cut(track: Track, samples: Iterable[int]) -> Track:
    """The track with a break before each of these samples."""
    starts = [segment.start for segment in track.segments]
    edges = sorted({*starts, *(sample for sample in samples if 0 < sample < track.n_samples)})
    pieces = []
    for start, stop in zip(edges, [*edges[1:], track.n_samples], strict=True):
        whole = track.segments[bisect_right(starts, start) - 1]
        pieces.append(Segment(start, stop, whole.time_of(start, track.sfreq)))
    return Track(track.sfreq, track.n_samples, tuple(pieces))


def find_missing(read: Callable[[int, int], Floats], n_rows: int, n_samples: int) -> dict[int, list[Ints]]:
    """By row, the runs of samples that have no value, block by block."""
    runs: dict[int, list[Ints]] = {}
    step = max(_SCAN_VALUES // n_rows, 1)
    for start in range(0, n_samples, step):
        block = read(start, min(start + step, n_samples))
        present = np.abs(block, out=block) <= LARGEST_VALUE_UV
        for row in np.flatnonzero(~present.all(axis=1)):
            runs.setdefault(int(row), []).append(true_runs(~present[row]) + start)
    return runs


def joined(runs: Sequence[Ints]) -> Ints:
    """Runs in order, with those that touch or overlap made one."""
    every = np.concatenate(runs)
    every = every[np.argsort(every[:, 0])]
    reach = np.maximum.accumulate(every[:, 1])
    apart = every[1:, 0] > reach[:-1]
    return np.column_stack([every[np.r_[True, apart], 0], reach[np.r_[apart, True]]])
