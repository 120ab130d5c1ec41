"""Writes a FIF recording in pieces, in any order. MNE itself saves only what it holds whole or can read from a file.

A FIF file is a run of tags, each a 16-byte head and its content. MNE writes the tags that describe the recording, and
the tags that hold the samples are laid between them.
"""

import struct
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.recording import Annotation
from eegbands.io.writers.labels import ascii_labels

_TAG = struct.Struct(">iiii")  # kind, type, size of the content, and 0 for "the next tag follows"
_BUFFER_VALUES = 1 << 18
_LARGEST_FILE = 2**31 - 2**20  # positions are 32-bit; the rest is for the closing tags


class FifWriter:
    """Lays out `paths`, several if one would pass 2 GB. Threads may then write different times at once.

    Parameters
    ----------
    passband
        The signal's high-pass and low-pass edges in Hz, or None for an open side.
    positions
        For each label, its position in metres in the head frame, or None.
    """

    def __init__(
        self,
        path: Path,
        *,
        n_samples: int,
        sfreq: float,
        labels: Sequence[str],
        annotations: Sequence[Annotation],
        description: str,
        passband: tuple[float | None, float | None] = (None, None),
        positions: Sequence[tuple[float, float, float] | None] = (),
        largest_file: int = _LARGEST_FILE,
    ) -> None:
        from mne.io.constants import FIFF

        self._channels = len(labels)
        self._per_buffer = max(_BUFFER_VALUES // len(labels), 1)
        self._buffers: list[tuple[Path, int]] = []  # where each one's samples begin
        opening, closing = _tags_around_samples(
            path, _info(sfreq, labels, description, passband, positions), labels, annotations
        )
        sample_bytes = 4 * len(labels)
        per_file = self._per_buffer * max(
            (largest_file - len(opening)) // (_TAG.size + self._per_buffer * sample_bytes), 1
        )
        spans = list(pairwise([*range(0, n_samples, per_file), n_samples]))
        # A part is found by its name, which the part before it holds in Latin-1.
        stem = "".join(char if ord(char) < 256 else f"u{ord(char):x}" for char in path.stem)
        self.paths = [path, *(path.with_stem(f"{stem}-{number}") for number in range(1, len(spans)))]
        for number, (part, (start, stop)) in enumerate(zip(self.paths, spans, strict=True)):
            with part.open("wb") as file:
                file.write(opening)
                if number:
                    file.write(_number_tag(FIFF.FIFF_FIRST_SAMPLE, start))
                    file.write(self._link(FIFF.FIFFV_ROLE_PREV_FILE, number - 1))
                for first in range(start, stop, self._per_buffer):
                    size = min(self._per_buffer, stop - first) * sample_bytes
                    file.write(_TAG.pack(FIFF.FIFF_DATA_BUFFER, FIFF.FIFFT_FLOAT, size, 0))
                    self._buffers.append((part, file.tell()))
                    file.seek(size, 1)
                if stop < n_samples:
                    file.write(self._link(FIFF.FIFFV_ROLE_NEXT_FILE, number + 1))
                file.write(closing)

    def write(self, rows: Sequence[int], start: int, values: Floats) -> None:
        """Write samples in µV: a line for each of the ascending channel numbers in `rows`, from sample `start` on."""
        for path, position, piece in self._pieces(start, values):
            samples = np.empty((piece.shape[1], self._channels), ">f4")
            volts = np.multiply(piece, 1e-6, dtype=np.float32).T
            with path.open("r+b") as file:
                file.seek(position)
                if len(rows) == self._channels:
                    samples[:] = volts
                else:
                    file.readinto(samples.data)
                    file.seek(position)
                    samples[:, rows] = volts
                file.write(samples.data)

    def _pieces(self, start: int, values: Floats) -> Iterator[tuple[Path, int, Floats]]:
        """Cut where one buffer ends and the next begins."""
        done = 0
        while done < values.shape[1]:
            buffer, within = divmod(start + done, self._per_buffer)
            path, position = self._buffers[buffer]
            piece = values[:, done : done + self._per_buffer - within]
            yield path, position + 4 * self._channels * within, piece
            done += piece.shape[1]

    def _link(self, role: int, number: int) -> bytes:
        """The block that leads from one part to its neighbour."""
        from mne.io.constants import FIFF

        name = self.paths[number].name.encode("latin-1", "replace")
        tags = [_number_tag(FIFF.FIFF_BLOCK_START, FIFF.FIFFB_REF), _number_tag(FIFF.FIFF_REF_ROLE, role)]
        tags += [_TAG.pack(FIFF.FIFF_REF_FILE_NAME, FIFF.FIFFT_STRING, len(name), 0), name]
        tags += [_number_tag(FIFF.FIFF_REF_FILE_NUM, number), _number_tag(FIFF.FIFF_BLOCK_END, FIFF.FIFFB_REF)]
        return b"".join(tags)


def _number_tag(kind: int, value: int) -> bytes:
    from mne.io.constants import FIFF

    return _TAG.pack(kind, FIFF.FIFFT_INT, 4, 0) + struct.pack(">i", value)


def _info(
    sfreq: float,
    labels: Sequence[str],
    description: str,
    passband: tuple[float | None, float | None],
    positions: Sequence[tuple[float, float, float] | None],
) -> Any:
    """MNE's description of the recording. FIF holds only ASCII in a channel's name."""
    import mne

    names = ascii_labels(labels)
    stated = {
        key: float(hz) for key, hz in zip(("highpass", "lowpass"), passband, strict=True) if hz and hz < sfreq / 2
    }
    # MNE lets a passband be given only as an Info is made.
    info = mne.Info({**mne.create_info(names, sfreq, "eeg", verbose="error"), **stated})
    info["description"] = description
    if placed := {name: np.array(position) for name, position in zip(names, positions, strict=False) if position}:
        montage = mne.channels.make_dig_montage(placed, coord_frame="head")
        info.set_montage(montage, on_missing="ignore", verbose="error")
    return info


def _tags_around_samples(
    path: Path, info: Any, labels: Sequence[str], annotations: Sequence[Annotation]
) -> tuple[bytes, bytes]:
    """What comes before and after the samples, taken from a recording of one sample that MNE saves at `path`."""
    import mne
    from mne.io.constants import FIFF

    raw = mne.io.RawArray(np.zeros((len(labels), 1)), info, verbose="error")
    names = dict(zip(labels, raw.ch_names, strict=True))
    if annotations:  # set_annotations would crop them to that one sample
        raw.annotations.append(
            [event.onset for event in annotations],
            [event.duration for event in annotations],
            [event.text for event in annotations],
            ch_names=[tuple(names[label] for label in event.channels) for event in annotations],
        )
    raw.save(path, fmt="single", verbose="error")
    saved, start = path.read_bytes(), 0
    while True:
        kind, _, size, _ = _TAG.unpack_from(saved, start)
        if kind == FIFF.FIFF_DATA_BUFFER:
            return saved[:start], saved[start + _TAG.size + size :]
        start += _TAG.size + size
