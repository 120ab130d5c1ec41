"""Dividing a group's time into segments: missing samples become breaks, and what is too short to filter is dropped."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.io.recording import Segment, SignalGroup

SHORTEST_SECONDS = 1.0


def split_by_gaps(group: SignalGroup, tolerance: float) -> list[SignalGroup]:
    """Groups whose segments hold no missing sample and last at least a second.

    Channels are judged and compared best on a common timeline, so they share their breaks while that costs the most
    complete one no more than `tolerance` of its time. The others get groups of their own.
    """
    no_gaps = np.empty((0, 2), int)
    by_pattern: dict[bytes, list[int]] = {}
    for row in range(len(group.channels)):
        by_pattern.setdefault(group.missing.get(row, no_gaps).tobytes(), []).append(row)
    patterns = [
        (rows, _cut(group.segments, group.missing.get(rows[0], no_gaps), group)) for rows in by_pattern.values()
    ]
    patterns.sort(key=lambda pattern: -sample_count(pattern[1]))
    groups = []
    while patterns:
        (rows, segments), *others = patterns
        least, patterns = (1 - tolerance) * sample_count(segments), []
        for other_rows, other_segments in others:
            shared = _cut(segments, group.missing.get(other_rows[0], no_gaps), group)
            if sample_count(shared) >= least:
                rows, segments = rows + other_rows, shared
            else:
                patterns.append((other_rows, other_segments))
        groups.append(replace(select_rows(group, sorted(rows)), segments=segments))
    return groups


def select_rows(group: SignalGroup, rows: Sequence[int]) -> SignalGroup:
    """The same group with only some of its channels."""
    if len(rows) == len(group.channels):
        return replace(group, missing={})

    def read(start: int, stop: int) -> Floats:
        return group.read(start, stop)[list(rows)]

    return replace(group, channels=tuple(group.channels[row] for row in rows), read=read, missing={})


def sample_count(segments: Sequence[Segment]) -> int:
    """How many samples the segments hold."""
    return sum(segment.stop - segment.start for segment in segments)


def _cut(segments: Sequence[Segment], gaps: Ints, group: SignalGroup) -> tuple[Segment, ...]:
    parts = []
    for segment in segments:
        first = np.searchsorted(gaps[:, 1], segment.start, side="right")
        last = np.searchsorted(gaps[:, 0], segment.stop)
        bounds = np.concatenate([[segment.start], gaps[first:last].ravel(), [segment.stop]]).reshape(-1, 2)
        long_enough = np.diff(bounds)[:, 0] >= max(round(SHORTEST_SECONDS * group.sfreq), 2)
        for start, stop in bounds[long_enough].tolist():
            parts.append(Segment(start, stop, segment.time_of(start, group.sfreq)))
    return tuple(parts)


def join_times(group: SignalGroup) -> list[float]:
    """The seconds at which one segment follows another at once, so that the time that passed between is not known."""
    return [
        after.onset
        for before, after in pairwise(group.segments)
        if after.onset - before.time_of(before.stop, group.sfreq) < 0.5 / group.sfreq
    ]
