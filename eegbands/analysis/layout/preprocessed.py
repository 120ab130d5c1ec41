"""A group's channels as they are measured. `analysis.preprocessing` decides the steps, and this applies them."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import compress
from typing import Protocol

import numpy as np

from eegbands.analysis.layout.montage import Montage
from eegbands.arrays import Floats, Reader
from eegbands.filters.convolution import read_mirrored
from eegbands.io.recording import Annotation, Segment, SignalGroup


class Correction(Protocol):
    """A step that changes the recorded rows, before the montage, in a way that no fixed matrix can."""

    @property
    def margin(self) -> int:
        """How many samples it must see on each side of those that it corrects."""

    def apply(self, recorded: Floats, segment: Segment, start: int) -> None:
        """Correct rows × samples in µV in place. They begin at the segment's sample `start`."""


@dataclass(frozen=True)
class Preprocessed:
    """A signal group seen through any corrections, and then a montage.

    The measurement, the report's traces and `eegbands filter` all read through this, so they see the same samples.
    Sample numbers count from a segment's start. Past its ends the signal is mirrored.
    """

    group: SignalGroup
    montage: Montage
    corrections: tuple[Correction, ...] = ()

    @property
    def margin(self) -> int:
        """The samples that `derive` needs, and drops, on each side."""
        return sum(correction.margin for correction in self.corrections)

    def read(self, segment: Segment, start: int, stop: int) -> Floats:
        """The montage's channels × samples, in µV."""
        first = start - self.margin
        return self.derive(read_segment(self.group.read, segment, first, stop + self.margin), segment, first)

    def derive(self, recorded: Floats, segment: Segment, start: int) -> Floats:
        """Turn recorded rows × samples from `start` on into channels × samples, less `margin` at both ends.

        May overwrite `recorded`.
        """
        for correction in self.corrections:
            correction.apply(recorded, segment, start)
        return self.montage.derive(recorded[:, self.margin : recorded.shape[1] - self.margin])

    def as_group(self) -> SignalGroup:
        """The montage's channels as a plain group, which must be read within one segment at a time."""
        starts = [segment.start for segment in self.group.segments]

        def read(start: int, stop: int) -> Floats:
            segment = self.group.segments[bisect_right(starts, start) - 1]
            return self.read(segment, start - segment.start, stop - segment.start)

        channels = []
        for name, source in zip(
            self.montage.names, (self.group.channels[row] for row in self.montage.rows), strict=True
        ):
            own = replace(source, name=name, label=name) if name != source.name else source
            channels.append(replace(own, position=None) if self.montage.minus else own)
        return replace(self.group, channels=tuple(channels), read=read)

    def on_own_channels(self, annotation: Annotation) -> Annotation | None:
        """An annotation with the montage's channels in place of any recorded ones; None if that leaves it none."""
        if not annotation.channels:
            return annotation
        recorded = np.array([[own.name in annotation.channels] for own in self.group.channels], np.uint8)
        names = tuple(compress(self.montage.names, self.montage.inherit(recorded)[:, 0]))
        return replace(annotation, channels=names) if names else None


def read_segment(read: Reader, segment: Segment, start: int, stop: int) -> Floats:
    """Rows × samples of one segment, counted from its start and mirrored where they pass its ends."""
    length = segment.stop - segment.start
    return read_mirrored(lambda first, last: read(segment.start + first, segment.start + last), length, start, stop)
