"""Which moments a page shows beside the cleanest one: what was typically rejected, and the largest slow waves kept."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.result import Analysis, GroupSignals

# These follow from another cause or show nothing by themselves, so they stand for what was lost only if alone.
_SECONDARY = (Reason.RINGING, Reason.REFERENCE)


class Moment(NamedTuple):
    """A span of one channel."""

    signals: GroupSignals
    channel: str
    start: float  # seconds
    end: float
    value: float  # the number of its Reason, or a slow wave's peak in µV


def largest_slow_wave(analysis: Analysis, among: Collection[str] | None = None) -> Moment | None:
    """The run of kept slow waves with the largest peak, `among` these channels or in any that has values."""
    found = []
    for signals in analysis.signals:
        spans = on_good_channels(signals, signals.slow_waves)
        if among is not None:
            spans = spans.select(np.isin(signals.source.montage.names, list(among))[spans.channel])
        if len(spans):
            found.append(_moment(signals, spans, int(spans.value.argmax())))
    return max(found, key=lambda moment: moment.value, default=None)


def typical_rejection(analysis: Analysis) -> Moment | None:
    """The span of median length among those of the costliest cause, in the channel that lost most to it."""
    for signals in analysis.signals:
        spans = on_good_channels(signals, signals.rejected)
        lengths, causes = spans.end - spans.start, spans.value.astype(int)
        lost = np.bincount(causes, weights=lengths, minlength=len(Reason))
        if not lost.any():
            continue
        cause = max(Reason, key=lambda own: (lost[own] > 0 and own not in _SECONDARY, lost[own]))
        channel = np.bincount(spans.channel, weights=lengths * (causes == cause)).argmax()
        chosen = np.flatnonzero((causes == cause) & (spans.channel == channel))
        return _moment(signals, spans, chosen[np.argsort(lengths[chosen], kind="stable")[len(chosen) // 2]])
    return None


def on_good_channels(signals: GroupSignals, spans: ChannelSpans) -> ChannelSpans:
    """The spans but for those of bad channels, which are left out whole."""
    return spans.select(~np.isin(spans.channel, list(signals.bad)))


def _moment(signals: GroupSignals, spans: ChannelSpans, index: int) -> Moment:
    channel = signals.source.montage.names[spans.channel[index]]
    return Moment(signals, channel, float(spans.start[index]), float(spans.end[index]), float(spans.value[index]))
