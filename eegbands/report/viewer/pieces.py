"""The carried time of one group, read a block at a time and packed for the page."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from eegbands.analysis.result import GroupSignals
from eegbands.arrays import Floats
from eegbands.io.recording import Segment
from eegbands.report.viewer.coverage import shared_time
from eegbands.report.viewer.display import Display
from eegbands.report.viewer.groups import recorded_spans
from eegbands.report.viewer.packing import low_rank, pack, rounding_steps

_CHUNK_SECONDS = 5.0  # what the browser decodes at once, and how long a rounding step holds
_BLOCK_VALUES = 1 << 19  # channels × samples read at once, but never less than two chunks


def chunk_samples(display: Display) -> int:
    """The recorded samples in a chunk, which make a whole number of displayed ones."""
    down = display.ratio.denominator
    return down * max(round(_CHUNK_SECONDS * display.sfreq / down), 1)


def packed_pieces(signals: GroupSignals, display: Display, carried: Floats) -> Iterator[dict[str, Any]]:
    """A piece for each unbroken run of the group's samples within the (n, 2) `carried` seconds."""
    for segment, span in zip(signals.source.group.segments, recorded_spans(signals), strict=True):
        for shared in shared_time(carried, *span):
            start, stop = (round((time - segment.onset) * display.sfreq) for time in shared)
            if stop - start > 1:
                yield {
                    "onset": segment.onset + start / display.sfreq,
                    "count": display.count(stop - start),
                    # Past a segment's own ends the band filters see it mirrored, as they did when it was measured.
                    "mirrored": [start == 0, stop == segment.stop - segment.start],
                    "chunks": list(_chunks(signals, display, segment, start, stop)),
                }


def _chunks(
    signals: GroupSignals, display: Display, segment: Segment, start: int, stop: int
) -> Iterator[dict[str, Any]]:
    recorded, low_bits = chunk_samples(display), display.detail.low_bits
    displayed = int(recorded * display.ratio)
    block = recorded * max(_BLOCK_VALUES // (recorded * len(signals.source.group.channels)), 2)
    for first in range(start, stop, block):
        place = (segment, first, min(first + block, stop))
        traces = display.read(signals.source, *place)
        removed = display.read(signals.uncorrected, *place) - traces if signals.source.corrections else None
        for offset in range(0, traces.shape[1], displayed):
            chunk = traces[:, offset : offset + displayed]
            if removed is None:
                yield {"text": pack(chunk, low_bits)}
                continue
            tolerance = float(np.median(rounding_steps(chunk, low_bits))) / 2
            weights, sources = low_rank(removed[:, offset : offset + displayed], tolerance)
            yield {"text": pack(np.vstack([chunk, sources]), low_bits), "removed": weights.T.round(4).tolist()}
