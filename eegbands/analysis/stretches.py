"""Missing samples become breaks, and stretches too short to filter are dropped."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.reading.recording import SignalGroup, Stretch

SHORTEST_SECONDS = 1.0


def split_by_gaps(group: SignalGroup, tolerance: float) -> list[SignalGroup]:
    """Groups whose stretches hold no missing sample and last at least a second.

    Channels are judged and compared best on a common timeline, so they share their breaks while that costs the most
    complete one no more than `tolerance` of its time. The others get groups of their own.
    """
    no_gaps = np.empty((0, 2), int)
    by_pattern: dict[bytes, list[int]] = {}
    for row in range(len(group.channels)):
        by_pattern.setdefault(group.missing.get(row, no_gaps).tobytes(), []).append(row)
    patterns = [
        (rows, _cut(group.stretches, group.missing.get(rows[0], no_gaps), group)) for rows in by_pattern.values()
    ]
    patterns.sort(key=lambda pattern: -sample_count(pattern[1]))
    groups = []
    while patterns:
        (rows, stretches), *others = patterns
        least, patterns = (1 - tolerance) * sample_count(stretches), []
        for other_rows, other_stretches in others:
            shared = _cut(stretches, group.missing.get(other_rows[0], no_gaps), group)
            if sample_count(shared) >= least:
                rows, stretches = rows + other_rows, shared
            else:
                patterns.append((other_rows, other_stretches))
        groups.append(replace(select_rows(group, sorted(rows)), stretches=stretches))
    return groups


def select_rows(group: SignalGroup, rows: Sequence[int]) -> SignalGroup:
    """The same group with only some of its channels."""
    if len(rows) == len(group.channels):
        return replace(group, missing={})

    def read(start: int, stop: int) -> Floats:
        return group.read(start, stop)[list(rows)]

    return replace(group, channels=tuple(group.channels[row] for row in rows), read=read, missing={})


def sample_count(stretches: Sequence[Stretch]) -> int:
    """How many samples the stretches hold."""
    return sum(stretch.stop - stretch.start for stretch in stretches)


def _cut(stretches: Sequence[Stretch], gaps: Ints, group: SignalGroup) -> tuple[Stretch, ...]:
    parts = []
    for stretch in stretches:
        first = np.searchsorted(gaps[:, 1], stretch.start, side="right")
        last = np.searchsorted(gaps[:, 0], stretch.stop)
        bounds = np.concatenate([[stretch.start], gaps[first:last].ravel(), [stretch.stop]]).reshape(-1, 2)
        long_enough = np.diff(bounds)[:, 0] >= max(round(SHORTEST_SECONDS * group.sfreq), 2)
        for start, stop in bounds[long_enough].tolist():
            parts.append(Stretch(start, stop, stretch.time_of(start, group.sfreq)))
    return tuple(parts)
