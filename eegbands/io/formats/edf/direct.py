"""The samples of an EDF or BDF file, taken straight from its records.

The formats store plain integers of 16 or 24 bits. For a long file, importing MNE and its several passes over the
samples would be a third of the whole run. A test holds the two routes to the same values.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from eegbands.arrays import Floats
from eegbands.io.contents import Decoder, calibration
from eegbands.io.formats.edf.header import Header

LONG_BYTES = 32 << 20
_SHORT_READ_SAMPLES = 4096
_NEAR_ZERO = 1 << 16  # stored steps; up to this offset, float32 rounds by under 1% of a step


def direct_decoder(path: Path, header: Header, rows: Sequence[int], *, single_precision: bool) -> Decoder:
    """A decoder for signals of one rate. With `single_precision` it gives float32 where that is fine enough."""
    samples = header.signals[rows[0]].samples
    places = list(accumulate((signal.samples * header.width for signal in header.signals), initial=0))  # in bytes
    record_bytes = places[-1]
    gain, offsets = calibration([header.signals[row].limits for row in rows])
    offsets = offsets.astype(np.float32 if single_precision and np.abs(offsets).max() <= _NEAR_ZERO else np.float64)
    # A short read decodes the signals that follow each other in one step. A long one is quicker signal by signal.
    singles = list(pairwise(range(len(rows) + 1)))
    neighbours = list(pairwise([0, *(np.flatnonzero(np.diff(rows) != 1) + 1).tolist(), len(rows)]))

    def read(start: int, stop: int) -> Floats:
        first, last = start // samples, -(-stop // samples)
        stored = np.fromfile(path, np.uint8, (last - first) * record_bytes, offset=header.size + first * record_bytes)
        whole = len(stored) // record_bytes  # fewer than were asked for, if the file has shrunk
        records = stored[: whole * record_bytes].reshape(whole, record_bytes)
        values = np.empty((len(rows), whole, samples), offsets.dtype)
        for low, high in neighbours if stop - start <= _SHORT_READ_SAMPLES else singles:
            integers = _integers(records[:, places[rows[low]] : places[rows[high - 1] + 1]], header.width)
            by_signal = integers.reshape(whole, high - low, samples).transpose(1, 0, 2)
            np.add(by_signal, offsets[low:high, None, None], out=values[low:high])
        return values.reshape(len(rows), -1)[:, start - first * samples : stop - first * samples]

    return Decoder(read, gain)


def _integers(stored: NDArray[np.uint8], width: int) -> NDArray[np.signedinteger]:
    """Records × samples, from records × bytes of little-endian integers that are `width` bytes wide."""
    if width == 2:
        return stored.view("<i2")
    low, middle, high = stored[:, 0::3], stored[:, 1::3], stored[:, 2::3].view(np.int8)
    return high.astype(np.int32) << 16 | middle.astype(np.int32) << 8 | low
