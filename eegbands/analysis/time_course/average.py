"""The mean of each band's instantaneous power over trials. It holds one block of samples at a time."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.conditions import Conditions
from eegbands.analysis.result import GroupSignals, Power, TimeCourse
from eegbands.analysis.time_course.envelope import PowerMeter
from eegbands.analysis.time_course.resolution import band_resolutions
from eegbands.analysis.time_course.trials import Trials, find_trials
from eegbands.arrays import Floats, ratio
from eegbands.io.recording import Segment
from eegbands.threads import map_in_order

STEP_SECONDS = 0.05
_MOST_VALUES = 1_000_000  # channels × steps that are taken from a block at once


class _Piece(NamedTuple):
    """The steps of one trial that fall in one block."""

    condition: int
    trial: int
    steps: slice


class _Block(NamedTuple):
    """The samples of a segment from `first` on, and the pieces of trials in them."""

    segment: Segment
    first: int
    pieces: list[_Piece]


def measure_time_course(
    groups: Sequence[GroupSignals], conditions: Conditions, power: Power, extent: tuple[float, float], threads: int
) -> TimeCourse | None:
    """Average from `extent[0]` to `extent[1]` seconds around each condition's events; None if none has events."""
    if not conditions.onsets:
        return None
    first, last = math.ceil(extent[0] / STEP_SECONDS - 1e-6), math.floor(extent[1] / STEP_SECONDS + 1e-6)
    times = np.round(np.arange(first, last + 1) * STEP_SECONDS, 6)
    sums, squares = np.zeros((2, len(conditions.onsets), len(power.channels), len(power.bands), len(times)))
    counts = np.zeros(sums.shape[:2], int)
    has_kernel = np.zeros(sums.shape[1:3], bool)
    for signals in groups:
        rows = [power.channels.index(name) for name in signals.source.montage.names]
        trials = [
            find_trials(signals, own, conditions.reaches[name], *extent) for name, own in conditions.onsets.items()
        ]
        counts[:, rows] = [own.clean.sum(axis=1) for own in trials]
        has_kernel[rows] = signals.bank.measurable[:-1]
        for piece, values in _trial_power(signals, trials, times, threads):
            sums[piece.condition][rows, :, piece.steps] += values
            squares[piece.condition][rows, :, piece.steps] += values**2

    number = (counts[:, :, None] * has_kernel)[..., None].astype(float)
    mean = ratio(sums, number)
    variance = ratio(np.maximum(squares - number * mean**2, 0), number - 1)
    return TimeCourse(
        conditions=tuple(conditions.onsets),
        windows={name: own for name, own in conditions.windows.items() if own.end < math.inf},
        times=times,
        power=mean,
        standard_error=np.sqrt(ratio(variance, number)),
        baseline_power=power.baseline_power,
        trials=counts,
        events=np.array([len(onsets) for onsets in conditions.onsets.values()]),
        resolution=band_resolutions([signals.bank for signals in groups]),
    )


def _trial_power(
    signals: GroupSignals, trials: Sequence[Trials], times: Floats, threads: int
) -> Iterator[tuple[_Piece, Floats]]:
    """Each piece of a trial with its channels × bands × steps in µV², which are 0 where the trial is not clean."""
    meter = PowerMeter(signals, STEP_SECONDS)
    blocks = list(_blocks(signals, trials, times, meter.block_samples))
    segments = {block.segment for block in blocks} if meter.passes_offset else set()
    offsets = {segment: _clean_mean(signals, segment, meter.block_samples) for segment in segments}

    def measure(block: _Block) -> list[Floats]:
        middles = [trials[piece.condition].onsets[piece.trial] + times[piece.steps] for piece in block.pieces]
        every = np.concatenate(middles)
        values = np.zeros((len(signals.source.montage.names), len(signals.bank.bands), len(every)))
        starts, ends = every - STEP_SECONDS / 2, every + STEP_SECONDS / 2
        for band, own in meter.mean_power(block.segment, block.first, starts, ends, offsets.get(block.segment)):
            values[:, band] = own
        return np.split(values, np.cumsum([len(own) for own in middles])[:-1], axis=2)

    for block, by_piece in zip(blocks, map_in_order(measure, blocks, threads), strict=True):
        for piece, values in zip(block.pieces, by_piece, strict=True):
            yield piece, values * trials[piece.condition].clean[:, piece.trial, None, None]


def _blocks(signals: GroupSignals, trials: Sequence[Trials], times: Floats, block_samples: int) -> Iterator[_Block]:
    """The blocks that hold part of a usable trial, in order. One with very many pieces comes several times."""
    group = signals.source.group
    pieces: dict[tuple[int, int], list[_Piece]] = {}
    for condition, own in enumerate(trials):
        for trial in np.flatnonzero(own.clean.any(axis=0)).tolist():
            segment = group.segments[own.segment[trial]]
            samples = (own.onsets[trial] + times - segment.onset) * group.sfreq
            block_of_step = np.clip(samples, 0, segment.stop - segment.start - 1).astype(int) // block_samples
            for block, first, count in zip(
                *np.unique(block_of_step, return_index=True, return_counts=True), strict=True
            ):
                piece = _Piece(condition, trial, slice(first, first + count))
                pieces.setdefault((int(own.segment[trial]), int(block)), []).append(piece)
    longest = min(len(times), math.ceil(block_samples / group.sfreq / STEP_SECONDS))
    most = max(_MOST_VALUES // (len(group.channels) * longest), 1)
    for (index, block), inside in sorted(pieces.items()):
        for at in range(0, len(inside), most):
            yield _Block(group.segments[index], block * block_samples, inside[at : at + most])


def _clean_mean(signals: GroupSignals, segment: Segment, block_samples: int) -> Floats:
    """Each channel's offset in µV over a segment's clean time, which a low-pass band has removed in the tables too."""
    sfreq, length = signals.source.group.sfreq, segment.stop - segment.start
    sums, counts = np.zeros((2, len(signals.source.montage.names)))
    for first in range(0, length, block_samples):
        samples = signals.source.read(segment, first, min(first + block_samples, length))
        start = segment.onset + first / sfreq
        rejected = signals.rejected.overlapping(start, start + samples.shape[1] / sfreq)
        bounds = np.maximum(np.round((np.column_stack([rejected.start, rejected.end]) - start) * sfreq), 0).astype(int)
        clean = np.ones(samples.shape, bool)
        for channel, (begin, end) in zip(rejected.channel, bounds, strict=True):
            clean[channel, begin:end] = False
        sums += samples.sum(axis=1, where=clean, dtype=np.float64)
        counts += clean.sum(axis=1)
    return sums / np.maximum(counts, 1)
