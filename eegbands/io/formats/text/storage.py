"""A table's numbers, kept in blocks of rows so that memory does not follow its length."""

import threading
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from tempfile import SpooledTemporaryFile, gettempdir

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError

_MOST_BYTES_IN_MEMORY = 16 << 20
_CELL_BYTES = 8


class StoredTable:
    """Columns × rows of float64. A large table goes to a temporary file that the system removes even after a kill."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115 (it lives as long as the table)
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._offsets = [0]  # in bytes, of each block and of the end
        self._starts = [0]  # the first row of each block, and the number of rows

    def __len__(self) -> int:
        return self._starts[-1]

    def append(self, block: Floats) -> None:
        """Add a block of columns × rows."""
        self._write(self._offsets[-1], block)
        self._offsets.append(self._offsets[-1] + block.nbytes)
        self._starts.append(self._starts[-1] + block.shape[1])

    def blocks(self) -> Iterator[tuple[int, Floats]]:
        """Each block's first row, and a copy of it."""
        for start, stop in zip(self._starts, self._starts[1:], strict=False):
            yield start, self.read(range(self._width), start, stop)

    def revise(self, change: Callable[[int, Floats], Floats]) -> None:
        """Replace each block by what `change` makes of its first row and it. That may have fewer rows, but not more."""
        lengths = []
        for offset, (start, block) in zip(self._offsets, self.blocks(), strict=False):
            revised = change(start, block)
            self._write(offset, revised)
            lengths.append(revised.shape[1])
        self._starts = list(accumulate(lengths, initial=0))

    def read(self, columns: Sequence[int], start: int, stop: int) -> Floats:
        """A fresh array of these columns × the rows `start` to `stop`. Safe to call from several threads."""
        values = np.empty((len(columns), stop - start))
        row = start
        while row < stop:
            number = bisect_right(self._starts, row) - 1
            first, end = self._starts[number : number + 2]
            count = min(stop, end) - row
            with self._lock:
                for column, target in zip(columns, values[:, row - start : row - start + count], strict=True):
                    self._file.seek(self._offsets[number] + _CELL_BYTES * (column * (end - first) + row - first))
                    target[:] = np.frombuffer(self._file.read(_CELL_BYTES * count))
            row += count
        return values

    def _write(self, offset: int, block: Floats) -> None:
        try:
            self._file.seek(offset)
            self._file.write(block.tobytes())
            self._file.flush()
        except OSError as error:
            raise RecordingError(
                f"its numbers do not fit in the temporary folder {gettempdir()} ({error.strerror}). Free some space "
                "there, set TMPDIR to another folder, or save the recording as EDF."
            ) from None
