"""How a recording's time is divided into epochs, time bins and blocks. docs/architecture.md has a drawing.

Epochs tile each segment from its start, and are what the checks keep or reject. Each has a whole number of time bins of
about a quarter second, the step in which ringing is trimmed. A block is a run of epochs filtered in one transform,
with margins on both sides. Results do not depend on how long blocks are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eegbands.analysis.layout.preprocessed import read_segment
from eegbands.arrays import Bools, Floats, Ints, Reader
from eegbands.filters.convolution import fast_size
from eegbands.io.recording import Segment

BIN_SECONDS = 0.25
WINDOW_SECONDS = 2.0  # of the spectrum's windows, which overlap by half
SHORT_SEGMENT_SECONDS = 10.0  # up to this length, a segment's ends are judged like the rest of it
BLOCK_VALUES = 4_000_000  # channels × samples: just under the 32 MiB above which the allocator stops reusing memory
BLOCK_SAMPLES = 1 << 17
# These have few factors of 2, which at rates such as 256 Hz would thrash the processor's cache.
_BLOCK_EPOCHS = (15, 25, 30, 45, 60, 75, 135, 225, 375)
_SURVEY_SECONDS = 300.0  # a recording up to this long is surveyed whole
_SURVEY_SPOTS, _SPOT_SECONDS = 16, 10.0


class Grid:
    """The sizes of epochs, time bins and blocks, for one sampling rate, epoch length and kernel length."""

    def __init__(self, sfreq: float, epoch_seconds: float, longest_kernel: int, n_channels: int) -> None:
        self.sfreq = sfreq
        self.epoch = max(round(epoch_seconds * sfreq), 4)  # samples
        self.epoch_seconds = self.epoch / sfreq
        self.bins_per_epoch = max(round(epoch_seconds / BIN_SECONDS), 2)
        self.bin_samples = self.epoch / self.bins_per_epoch  # not always a whole number
        self.bin_seconds = self.bin_samples / sfreq
        self.window_bins = 2 * max(round(WINDOW_SECONDS / 2 / self.bin_seconds), 1)
        # The rest are in epochs. `reach` at each end of a block are spoilt by the FFT's wrapping. As many again must
        # be sound, to see what rings inward. On the right there is also room to finish the spectrum's last window.
        self.reach = math.ceil(longest_kernel // 2 / self.epoch)
        self.left = 2 * self.reach
        self.margins = 2 * self.left + math.ceil(self.window_bins / self.bins_per_epoch)
        budget = min(BLOCK_VALUES // n_channels, BLOCK_SAMPLES) // self.epoch
        size = max([fast_size(3 * self.margins), *(epochs for epochs in _BLOCK_EPOCHS if epochs <= budget)])
        self.body = size - self.margins

    def blocks(self, segments: Sequence[Segment]) -> list["Block"]:
        """Blocks that cover every epoch once, in order."""
        return [
            Block(self, segment, first, min(self.body, self.epochs_in(segment) - first))
            for segment in segments
            for first in range(0, self.epochs_in(segment), self.body)
        ]

    def survey_blocks(self, segments: Sequence[Segment]) -> list["Block"]:
        """Every block of a short recording, or short blocks spread evenly through a long one."""
        if self.is_surveyed_whole(segments):
            return self.blocks(segments)
        counts = np.array([self.epochs_in(segment) for segment in segments])
        length = min(math.ceil(_SPOT_SECONDS / self.epoch_seconds), int(np.median(counts)))
        spots = max(_SURVEY_SPOTS, round(_SURVEY_SPOTS * _SPOT_SECONDS / (length * self.epoch_seconds)))
        ends = counts.cumsum()
        blocks = []
        for middle in sorted({int((spot + 0.5) / spots * ends[-1]) for spot in range(spots)}):
            index = int(np.searchsorted(ends, middle, side="right"))
            count = int(counts[index])
            middle_in_segment = middle - (int(ends[index]) - count)
            first = max(min(middle_in_segment - length // 2, count - length), 0)
            blocks.append(Block(self, segments[index], first, min(length, count)))
        return blocks

    def is_surveyed_whole(self, segments: Sequence[Segment]) -> bool:
        """Whether the segments are so few seconds in all that the survey reads every block."""
        return sum(map(self.epochs_in, segments)) * self.epoch_seconds <= _SURVEY_SECONDS

    def epochs_in(self, segment: Segment) -> int:
        """How many epochs a segment has. The last one may be short."""
        return math.ceil((segment.stop - segment.start) / self.epoch)


@dataclass(frozen=True)
class Block:
    """A run of epochs that are filtered together: its body, `count` epochs from the segment's epoch `first`.

    A position is a number of samples from the start of the block's left margin.
    """

    grid: Grid
    segment: Segment
    first: int
    count: int

    @cached_property
    def epochs(self) -> int:
        """How many epochs the block has, margins included."""
        return fast_size(self.count + self.grid.margins)

    @property
    def bins(self) -> int:
        """How many time bins the block has, margins included."""
        return self.epochs * self.grid.bins_per_epoch

    @property
    def samples(self) -> int:
        """How many samples the block has, margins included."""
        return self.epochs * self.grid.epoch

    @property
    def origin(self) -> int:
        """The segment's sample at position 0; negative in its first block."""
        return (self.first - self.grid.left) * self.grid.epoch

    @property
    def length(self) -> int:
        """How many samples the whole segment has."""
        return self.segment.stop - self.segment.start

    @property
    def body(self) -> tuple[int, int]:
        """The positions where the body starts and stops."""
        start = self.grid.left * self.grid.epoch
        return start, min(start + self.count * self.grid.epoch, self.length - self.origin)

    @property
    def body_bounds(self) -> Floats:
        """The positions where the time to be counted starts and stops, in turn."""
        return np.array(self.body, float)

    def read(self, read: Reader, margin: int = 0) -> Floats:
        """Rows × the block's samples, and `margin` more on each side. The segment is mirrored at its ends."""
        return read_segment(read, self.segment, self.origin - margin, self.origin + self.samples + margin)

    def windows(self) -> tuple[Ints, Ints]:
        """The first time bin and the number of bins of each window of the spectrum that starts in the body.

        Windows overlap by half and end within the segment. A segment shorter than one gets one of its own length.
        """
        grid = self.grid
        # These count time bins from the segment's start, where the first window begins.
        whole_bins = int(self.length / grid.bin_samples + 1e-6)
        length, hop = min(grid.window_bins, whole_bins), grid.window_bins // 2
        body_start, body_stop = self.first * grid.bins_per_epoch, (self.first + self.count) * grid.bins_per_epoch
        starts = np.arange(math.ceil(body_start / hop) * hop, min(body_stop, whole_bins - length + 1), hop)
        block_start = body_start - grid.left * grid.bins_per_epoch
        return starts - block_start, np.full(len(starts), length)

    def bins_touching(self, start: float, stop: float) -> Bools:
        """Which time bins overlap a range of positions."""
        starts = np.arange(self.bins) * self.grid.bin_samples
        return (starts + self.grid.bin_samples > start + 1e-6) & (starts < stop - 1e-6)

    @cached_property
    def sound_bins(self) -> Bools:
        """Which time bins are inside the segment and clear of the FFT's wrapping."""
        spoilt = self.grid.reach * self.grid.epoch
        needed = (self.count + self.grid.margins) * self.grid.epoch
        return self.bins_touching(max(spoilt, -self.origin), min(needed - spoilt, self.length - self.origin))

    def inner_bins(self, distance: float) -> Bools:
        """Which time bins are at least `distance` samples inside both ends of the segment."""
        start, stop = distance - self.origin, self.length - self.origin - distance
        return ~(self.bins_touching(-np.inf, start) | self.bins_touching(stop, np.inf))

    def seconds(self, positions: Floats) -> Floats:
        """The recording's time at each position."""
        return self.segment.onset + (self.origin + positions) / self.grid.sfreq

    def bounds(self, spans: Floats) -> Floats:
        """The whole positions where those spans that touch the block start and stop, in turn.

        `spans` is sorted, n × 2, in seconds.
        """
        start, stop = self.seconds(np.array([0.0, self.samples]))
        near = spans[np.searchsorted(spans[:, 1], start) : np.searchsorted(spans[:, 0], stop)]
        return np.round((near.ravel() - self.segment.onset) * self.grid.sfreq) - self.origin
