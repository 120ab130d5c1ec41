"""Many short segments in one block, so that thousands of epochs or breaks do not each pay a block's fixed cost.

Each segment gets a slot: its own epochs, with half a kernel of its own mirror image on each side. So no filter reaches
from one segment into the next, and the results are those of a block for each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eegbands.analysis.layout.blocks import SHORT_SEGMENT_SECONDS, Block
from eegbands.arrays import Bools, Floats, Ints, Reader
from eegbands.filters.convolution import fast_size, mirrored_indices

_PROBES = 7  # samples whose median is taken as a segment's offset


def packed(blocks: Sequence[Block]) -> Iterator[Block]:
    """The same time in the same order, with each run of short segments in as few blocks as will hold it."""
    waiting: list[Block] = []
    used = 0  # epochs
    for block in blocks:
        grid = block.grid
        is_short = block.length <= SHORT_SEGMENT_SECONDS * grid.sfreq and block.count == grid.epochs_in(block.segment)
        slot, room = block.count + 2 * grid.reach, grid.body + grid.margins
        # A pack is read in one go, with any missing samples between its segments.
        is_far = waiting and block.segment.stop - waiting[0].segment.start > room * grid.epoch
        if waiting and (not is_short or is_far or used + slot > room):
            yield Pack.of(waiting)
            waiting, used = [], 0
        if is_short:
            waiting.append(block)
            used += slot
        else:
            yield block
    if waiting:
        yield Pack.of(waiting)


@dataclass(frozen=True)
class Pack(Block):
    """A block of several whole segments, each in its slot. `segment` is the first, and `count` all their epochs.

    It has no one origin: `read`, `seconds` and `bounds` translate between its positions and the recording.
    """

    members: tuple[Block, ...]  # the block that each segment would have by itself

    @classmethod
    def of(cls, members: Sequence[Block]) -> Block:
        """One block for all the members."""
        first = members[0]
        if len(members) == 1:
            return first
        return cls(first.grid, first.segment, 0, sum(member.count for member in members), tuple(members))

    @cached_property
    def _slots(self) -> Ints:
        """Members + 1 positions, between which the slots lie."""
        return np.cumsum([0, *(member.count + 2 * self.grid.reach for member in self.members)]) * self.grid.epoch

    @cached_property
    def _starts(self) -> Ints:
        """The position of each segment's first sample."""
        return self._slots[:-1] + self.grid.reach * self.grid.epoch

    @cached_property
    def _lengths(self) -> Ints:
        return np.array([member.length for member in self.members])

    @cached_property
    def epochs(self) -> int:
        """How many epochs the slots have, with the few of zeros after them that make a quick FFT."""
        return fast_size(int(self._slots[-1]) // self.grid.epoch)

    @property
    def length(self) -> int:
        """How many samples the longest segment has."""
        return int(self._lengths.max())

    @property
    def body(self) -> tuple[int, int]:
        """The positions where the first segment starts and the last one stops."""
        return int(self.body_bounds[0]), int(self.body_bounds[-1])

    @property
    def body_bounds(self) -> Floats:
        """The positions where each segment starts and stops, in turn."""
        return np.column_stack([self._starts, self._starts + self._lengths]).ravel().astype(float)

    def read(self, read: Reader, margin: int = 0) -> Floats:
        """Rows × the pack's samples. Each segment is without its offset, so that no large step lies between slots."""
        assert not margin, "a correction needs the real neighbours of its samples"
        first = self.segment.start
        recorded = read(first, self.members[-1].segment.stop)
        samples = np.zeros((len(recorded), self.samples), recorded.dtype)
        for member, start, stop in zip(self.members, self._slots[:-1], self._slots[1:], strict=True):
            own = recorded[:, member.segment.start - first : member.segment.stop - first]
            probes = np.sort(own[:, :: max(member.length // _PROBES, 1)])
            before = self.grid.reach * self.grid.epoch
            mirrored = mirrored_indices(member.length, -before, int(stop - start) - before)
            samples[:, start:stop] = (own - probes[:, probes.shape[1] // 2, None]).take(mirrored, axis=1)
        return samples

    def windows(self) -> tuple[Ints, Ints]:
        """The windows of every member, in turn."""
        grid = self.grid
        shifts = (self._starts // grid.epoch - grid.left) * grid.bins_per_epoch
        starts, lengths = zip(*(member.windows() for member in self.members), strict=True)
        return np.concatenate([own + shift for own, shift in zip(starts, shifts, strict=True)]), np.concatenate(lengths)

    @cached_property
    def sound_bins(self) -> Bools:
        """Which time bins overlap a segment."""
        into, left = self._bins_from_ends()
        return (into > -1e-6) & (left > 1e-6)

    def inner_bins(self, distance: float) -> Bools:
        """Which time bins are at least `distance` samples inside both ends of a segment."""
        into, left = self._bins_from_ends()
        return (into >= distance - 1e-6) & (left - self.grid.bin_samples >= distance - 1e-6)

    def seconds(self, positions: Floats) -> Floats:
        """The recording's time at each position."""
        slot = self._slot_at(positions)
        onsets = np.array([member.segment.onset for member in self.members])
        return onsets[slot] + (positions - self._starts[slot]) / self.grid.sfreq

    def bounds(self, spans: Floats) -> Floats:
        """The whole positions where the spans start and stop, in turn. A span shows in each slot that it touches."""
        places = zip(self.members, self._starts, self._slots[:-1], self._slots[1:], strict=True)
        return np.concatenate(
            [(member.bounds(spans) + member.origin + start).clip(low, high) for member, start, low, high in places]
        )

    def _slot_at(self, positions: Floats) -> Ints:
        return np.searchsorted(self._slots[1:-1], positions, side="right")

    def _bins_from_ends(self) -> tuple[Floats, Floats]:
        """How many samples each time bin starts after the start of its slot's segment, and before the end of that."""
        positions = np.arange(self.bins, dtype=float) * self.grid.bin_samples
        slot = self._slot_at(positions)
        starts, stops = self.body_bounds.reshape(-1, 2)[slot].T
        return positions - starts, stops - positions
