"""A group's channels as they are measured. `analysis.preprocessing` decides the steps, and this applies them."""

from dataclasses import dataclass
from typing import Protocol

from eegbands.analysis.layout.montage import Montage
from eegbands.arrays import Floats, Reader
from eegbands.filters.convolution import read_mirrored
from eegbands.io.recording import Segment, SignalGroup


class Correction(Protocol):
    """A step that changes the montage's channels in a way that no fixed matrix can."""

    @property
    def margin(self) -> int:
        """How many samples it must see on each side of those that it corrects."""

    def apply(self, channels: Floats, group: SignalGroup, segment: Segment, start: int) -> Floats:
        """Correct channels × samples in µV, which begin at the segment's sample `start`. May overwrite them."""


@dataclass(frozen=True)
class Preprocessed:
    """A signal group seen through a montage and any corrections.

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
        channels = self.montage.derive(recorded)
        for correction in self.corrections:
            channels = correction.apply(channels, self.group, segment, start)
        return channels[:, self.margin : channels.shape[1] - self.margin]


def read_segment(read: Reader, segment: Segment, start: int, stop: int) -> Floats:
    """Rows × samples of one segment, counted from its start and mirrored where they pass its ends."""
    length = segment.stop - segment.start
    return read_mirrored(lambda first, last: read(segment.start + first, segment.start + last), length, start, stop)
