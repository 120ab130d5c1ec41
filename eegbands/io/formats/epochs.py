"""Laying epochs end to end as one recording. Time that several epochs share counts once."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.contents import Decoder, check_sfreq
from eegbands.io.events.breaks import is_break, paused_track
from eegbands.io.recording import Annotation, Note
from eegbands.text import counted, spoken_duration

_BATCH_VALUES, _KEPT_BATCHES = 1 << 19, 8  # 32 MiB of float64 in all
_LEAST_OVERLAP = 4  # samples; epochs that include both ends share one, which is no reason to join them
_SAME_SIGNAL = 0.9  # the correlation from which two epochs are taken to hold the same samples


@dataclass(frozen=True)
class _Piece:
    """The part of an epoch from its sample `first` on, which stands in the recording from sample `at` on."""

    epoch: int
    first: int
    at: int
    offset: Floats | None = None  # by channel, what undoes a baseline correction that differs from the last epoch's


class StoredEpochs:
    """Epochs × channels × samples that stay in their file. `values[epoch]` reads a batch, and keeps the last few.

    `read(first, stop)` gives those epochs. It is called by one thread at a time.
    """

    def __init__(self, read: Callable[[int, int], Any], shape: tuple[int, int, int]) -> None:
        self.shape = shape
        size = self._batch_size = max(_BATCH_VALUES // max(shape[1] * shape[2], 1), 1)
        self._batch = lru_cache(_KEPT_BATCHES)(lambda number: read(number * size, min((number + 1) * size, shape[0])))
        self._lock = threading.Lock()

    def __getitem__(self, epoch: int) -> Any:
        number, within = divmod(epoch, self._batch_size)
        with self._lock:
            return self._batch(number)[within]


class EpochLayout:
    """Where each epoch lies in the recording. Epochs that overlap are joined into one segment again.

    Parameters
    ----------
    values
        Epochs × channels × samples, as an array or as StoredEpochs.
    starts
        When each epoch began in the original recording, in seconds, or None if that is not known.
    """

    def __init__(self, values: Any, sfreq: float, starts: Floats | None) -> None:
        check_sfreq(sfreq)
        self._values, self._sfreq, self._starts = values, float(sfreq), starts
        self._count, _, self._length = values.shape
        self._seconds = self._length / self._sfreq
        self._pieces, self._places, joins = self._laid_out()
        self._piece_starts = np.array([piece.at for piece in self._pieces])
        self.track = paused_track(sfreq, int(self._places.max()) + self._length, [(join, 0.0) for join in joins])

    def _laid_out(self) -> tuple[list[_Piece], Any, list[int]]:
        """The pieces in order, the sample at which each epoch starts, and the samples at which segments start."""
        order = list(range(self._count)) if self._starts is None else np.argsort(self._starts, kind="stable").tolist()
        steps = [None, *(self._step(before, after) for before, after in pairwise(order))]
        if all(step is None for step in steps):
            order = list(range(self._count))
        pieces: list[_Piece] = []
        places, joins = np.zeros(self._count, np.int64), []
        for epoch, step in zip(order, steps, strict=True):
            if step is None:
                places[epoch] = places[pieces[-1].epoch] + self._length if pieces else 0
                joins.append(int(places[epoch]))
                pieces.append(_Piece(epoch, 0, joins[-1]))
                continue
            last = pieces[-1]
            places[epoch] = places[last.epoch] + step
            middle = (self._length - step) // 2  # of the shared samples: furthest from both epochs' edges
            with np.errstate(invalid="ignore"):
                jump = np.nan_to_num(
                    self._values[last.epoch][:, step + middle] - self._values[epoch][:, middle], posinf=0, neginf=0
                )
            offset = jump.astype(np.float64) + (0 if last.offset is None else last.offset)
            pieces.append(_Piece(epoch, middle, int(places[epoch]) + middle, offset))
        return pieces, places, joins

    def _step(self, before: int, after: int) -> int | None:
        """By how many samples one epoch follows another that it overlaps, or None if it does not overlap it.

        The samples must agree, since the events of epochs made from an array are mere placeholders: 0, 1, 2.
        """
        if self._starts is None:
            return None
        step = round((self._starts[after] - self._starts[before]) * self._sfreq)
        if step < 2 or self._length - step < _LEAST_OVERLAP:
            return None
        with np.errstate(all="ignore"):
            one, other = _detrended(self._values[before][:, step:]), _detrended(self._values[after][:, :-step])
            correlations = (one * other).sum(axis=1) / np.sqrt((one**2).sum(axis=1) * (other**2).sum(axis=1))
        known = correlations[np.isfinite(correlations)]
        return step if len(known) and np.median(known) > _SAME_SIGNAL else None

    def decoder(self, rows: Sequence[int]) -> Decoder:
        """The decoder of these channels."""
        chosen, ends = list(rows), [*self._piece_starts[1:].tolist(), self.track.n_samples]

        def read(start: int, stop: int) -> Floats:
            block = np.empty((len(chosen), stop - start))
            first = int(np.searchsorted(self._piece_starts, start, side="right")) - 1
            for number in range(first, int(np.searchsorted(self._piece_starts, stop))):
                piece = self._pieces[number]
                low, high = max(piece.at, start), min(ends[number], stop)
                shift = piece.first - piece.at
                target = block[:, low - start : high - start]
                target[:] = self._values[piece.epoch][chosen, low + shift : high + shift]
                if piece.offset is not None:
                    target += piece.offset[chosen, None]
            return block

        return Decoder(read)

    def whole(self, epoch: int, text: str, lead: float = 0.0) -> Annotation:
        """An annotation that spans one epoch, whose event comes `lead` seconds after its first sample."""
        return Annotation(float(self._places[epoch] / self._sfreq), self._seconds, text, lead=lead)

    def placed(self, mark: Annotation) -> list[Annotation]:
        """A break or a bad span of the original recording, in each epoch that it touches. Nothing for other marks."""
        if self._starts is None or not (mark.is_bad or is_break(mark)):
            return []
        firsts = np.maximum(mark.onset - self._starts, 0)
        lasts = np.minimum(mark.onset + mark.duration - self._starts, self._seconds)
        onsets = self._places / self._sfreq + firsts
        if is_break(mark):
            return [replace(mark, onset=float(onset), duration=0.0) for onset in onsets[lasts >= firsts]]
        touched = np.flatnonzero(lasts > firsts)
        return [replace(mark, onset=float(onsets[n]), duration=float(lasts[n] - firsts[n])) for n in touched]

    def note(self) -> Note:
        """What to tell the user about the layout."""
        held = f"It holds {counted(self._count, 'epoch')} of {self._seconds:.3g} s"
        if self.track.n_samples == self._count * self._length:
            return Note(f"{held}; times count them end to end.")
        length = spoken_duration(self.track.n_samples / self._sfreq)
        return Note(f"{held}, which overlap. They were joined so that shared time counts once: {length} in all.")


def _detrended(values: Floats) -> Floats:
    """Channels × samples, each row less its straight line."""
    ramp = np.linspace(-1, 1, values.shape[1])
    centred = values - values.mean(axis=1, keepdims=True, dtype=np.float64)
    return centred - np.outer(centred @ ramp / (ramp @ ramp), ramp)
