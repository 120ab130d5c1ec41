"""Which trials each channel can use."""

from typing import NamedTuple

import numpy as np

from eegbands.analysis.result import GroupSignals
from eegbands.arrays import Bools, Floats, Ints


class Trials(NamedTuple):
    """The trials of one condition in one group of channels."""

    onsets: Floats  # of the events, in the recording's seconds
    segment: Ints  # the index of the segment that each begins in
    clean: Bools  # channels × trials


def find_trials(signals: GroupSignals, onsets: Floats, reaches: Floats, start: float, end: float) -> Trials:
    """The trials from `start` to `end` seconds around each onset.

    A trial is clean for a channel if it lies within one unbroken segment and touches none of that channel's rejected
    time. `reaches`, trials × 2, are the joins on each side of each event, past which the signal is another trial's.
    """
    group = signals.source.group
    slack = 0.5 / group.sfreq
    starts, ends = onsets + start + slack, onsets + end - slack
    segment_starts = np.array([segment.onset for segment in group.segments])
    segment_ends = np.array([segment.time_of(segment.stop, group.sfreq) for segment in group.segments])
    segment = np.searchsorted(segment_starts, starts, side="right") - 1
    unbroken = (segment >= 0) & (ends <= segment_ends[segment]) & (starts >= reaches[:, 0]) & (ends <= reaches[:, 1])

    rejected = signals.rejected
    clean = np.zeros((len(signals.source.montage.names), len(onsets)), bool)
    for channel in set(range(len(clean))) - signals.bad:
        own = slice(*np.searchsorted(rejected.channel, [channel, channel + 1]))
        over_before = np.searchsorted(rejected.end[own], starts, side="right")
        begun_by_the_end = np.searchsorted(rejected.start[own], ends)
        clean[channel] = unbroken & (over_before == begun_by_the_end)
    return Trials(onsets, segment, clean)
