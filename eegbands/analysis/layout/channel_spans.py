"""Spans of time on single channels, such as everything that was rejected in a recording."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from eegbands.arrays import Bools, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class ChannelSpans:
    """One entry per span, in order of channel and then time. A channel's spans never overlap."""

    channel: Ints  # the index of its channel
    start: Floats  # in the recording's seconds
    end: Floats
    value: Floats  # what holds there: a Reason's number, or a size

    @classmethod
    def of_runs(cls, values: Floats | Ints, bounds: Floats) -> "ChannelSpans":
        """The runs of one value other than 0 in channels × parts, whose parts lie between `bounds` in seconds."""
        changes = np.diff(values, axis=1, prepend=0, append=0) != 0
        channel, place = np.nonzero(changes)
        opens = np.flatnonzero(np.pad(values, ((0, 0), (0, 1)))[channel, place])
        return cls(
            channel=channel[opens].astype(np.int16),
            start=bounds[place[opens]],
            end=bounds[place[opens + 1]],
            value=values[channel[opens], place[opens]].astype(np.float32),
        )

    @classmethod
    def joined(cls, parts: Sequence["ChannelSpans"], *, whatever_value: bool = False) -> "ChannelSpans":
        """All of the spans in order, with those that touch and have one value made one.

        With `whatever_value`, any that touch are made one, which has the largest of their values.
        """
        if not any(map(len, parts)):
            return cls.of_runs(np.zeros((0, 1)), np.zeros(2))
        every = cls(**{own.name: np.concatenate([getattr(part, own.name) for part in parts]) for own in fields(cls)})
        every = every.select(np.lexsort([every.start, every.channel]))
        continues = (np.diff(every.channel) == 0) & (every.start[1:] - every.end[:-1] < 1e-6)
        continues &= whatever_value or np.diff(every.value) == 0
        firsts = np.flatnonzero(np.append(True, ~continues))
        return cls(
            channel=every.channel[firsts],
            start=every.start[firsts],
            end=np.maximum.reduceat(every.end, firsts),
            value=np.maximum.reduceat(every.value, firsts),
        )

    def __len__(self) -> int:
        return len(self.channel)

    def select(self, chosen: Bools | Ints) -> "ChannelSpans":
        """Some of the spans, by a mask or by their indices."""
        return ChannelSpans(**{own.name: getattr(self, own.name)[chosen] for own in fields(self)})

    def overlapping(self, start: float, end: float) -> "ChannelSpans":
        """The spans that reach into a range of seconds."""
        return self.select((self.end > start + 1e-9) & (self.start < end - 1e-9))
