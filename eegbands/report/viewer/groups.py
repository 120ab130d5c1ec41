"""The channels that the viewer shows: those that were measured, and the bad ones that a new reference dropped."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.result import Analysis, GroupSignals
from eegbands.arrays import Bools, Floats


def shown_groups(analysis: Analysis) -> list[GroupSignals]:
    """The measured groups, then the dropped channels, so that a reader can see why they were called bad."""
    return [*analysis.signals, *_dropped(analysis)]


def _dropped(analysis: Analysis) -> Iterator[GroupSignals]:
    bad = {record.name for record in analysis.channels if record.status == "bad"}
    for signals in analysis.signals:
        group, montage = signals.source.group, signals.source.montage
        measured = {*montage.rows, *montage.minus}
        rows = tuple(row for row, own in enumerate(group.channels) if own.name in bad and row not in measured)
        if rows:
            names = tuple(group.channels[row].name for row in rows)
            source = Preprocessed(group, Montage(names, rows, common=montage.common))
            nothing = ChannelSpans.joined([])
            yield replace(signals, source=source, bad=frozenset(range(len(rows))), rejected=nothing, slow_waves=nothing)


def recorded_spans(signals: GroupSignals) -> Floats:
    """Segments × (start, end) in seconds."""
    group = signals.source.group
    return np.array([(own.onset, own.time_of(own.stop, group.sfreq)) for own in group.segments])


def overlaps(spans: Floats, start: Floats, end: Floats) -> Bools:
    """Which of the ranges from `start` to `end` touch any of the sorted, separate (n, 2) `spans`."""
    return np.searchsorted(spans[:, 1], start, side="left") < np.searchsorted(spans[:, 0], end, side="right")
