"""The samples of a long EDF file, taken straight from its records.

EDF stores plain 16-bit integers. For a long file, importing MNE and its several passes over the samples would be a
third of the whole run. A test holds the two routes to the same values.
"""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.contents import Decoder, calibration
from eegbands.io.formats.edf.header import Header

LONG_BYTES = 32 << 20
_NEAR_ZERO = 1 << 16  # stored steps; up to this offset, float32 rounds by under 1% of a step


def direct_decoder(path: Path, header: Header, rows: Sequence[int]) -> Decoder:
    """The rows share a sampling rate."""
    samples = header.signals[rows[0]].samples
    places = list(accumulate((signal.samples for signal in header.signals), initial=0))
    gain, offsets = calibration([header.signals[row].limits for row in rows])
    offsets = offsets.astype(np.float32 if np.abs(offsets).max() <= _NEAR_ZERO else np.float64)

    def read(start: int, stop: int) -> Floats:
        first, last = start // samples, -(-stop // samples)
        stored = np.fromfile(path, "<i2", (last - first) * places[-1], offset=header.size + first * header.record_bytes)
        records = stored[: len(stored) // places[-1] * places[-1]].reshape(-1, places[-1])  # the file may have shrunk
        values = np.empty((len(rows), len(records), samples), offsets.dtype)
        for row, offset, target in zip(rows, offsets, values, strict=True):
            np.add(records[:, places[row] : places[row] + samples], offset, out=target)
        return values.reshape(len(rows), -1)[:, start - first * samples : stop - first * samples]

    return Decoder(read, gain)
