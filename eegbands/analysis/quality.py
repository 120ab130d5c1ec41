"""Which of a block's time is clean, channel by channel."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.causes import Cause
from eegbands.analysis.levels import BROAD, FAST, Levels
from eegbands.analysis.marks import marked_pieces, marked_slots
from eegbands.analysis.plan import Plan
from eegbands.analysis.ringing import ringing_slots
from eegbands.analysis.signals import BlockSignals
from eegbands.arrays import Bools, Floats, Ints
from eegbands.filters.subband import energy
from eegbands.settings.model import Quality

_KINK_SECONDS, _LONG_STRETCH_SECONDS = 0.5, 10.0
_BRIEF_SHARE = 0.9  # of an epoch's fast energy within two slots: a spike rather than muscle
_SOURCES_PER_EPOCH = 2  # a blink and a pop can share an epoch
# A channel's own slow activity resembles any waveform by about 0.08 of its energy, so ask for more than spill does.
_SHARED_MARGIN = 1.5


@dataclass(frozen=True)
class Verdict:
    """By channel."""

    pieces: Ints  # of Cause
    clean_slots: Bools


def judge(plan: Plan, signals: BlockSignals, levels: Levels) -> Verdict:
    """With the automatic checks off, BAD annotations and what rings out of them still count."""
    block, pieces = signals.block, signals.pieces
    marked = marked_slots(plan, block)
    causes: Ints = np.zeros(marked.shape, np.uint8)
    if plan.settings.reject:
        causes = _judge_slots(plan, signals, levels)
    sources = ((causes > 0) | marked) & block.sound_slots
    causes[(causes == 0) & ringing_slots(plan, signals.band_power, levels.band_power, sources)] = Cause.RINGING
    causes[list(levels.unlike_peers)] = Cause.BAD_CHANNEL
    by_piece = causes[:, pieces.slot]
    by_piece[marked_pieces(plan, block, pieces)] = Cause.MARKED
    return Verdict(by_piece, (causes == 0) & ~marked)


def _judge_slots(plan: Plan, signals: BlockSignals, levels: Levels) -> Ints:
    """Mirroring puts a kink into strong hum or alpha. That is no fault of the epoch, so it costs only its own slots."""
    limits, grid, block = plan.settings.quality, plan.grid, signals.block
    slow_limit = np.clip(limits.slow_ratio * levels.slow_sd, limits.slow_min_uv, limits.slow_max_uv)[:, None]
    muscle = _muscle_slots(signals.watch_power[:, FAST], levels, limits)
    # The ends are too much of a short stretch to be judged leniently.
    lenient = block.length > _LONG_STRETCH_SECONDS * grid.sfreq
    inner = block.inner_slots(_KINK_SECONDS * grid.sfreq) if lenient else block.sound_slots
    slow = signals.slow if inner.all() else signals.slow * inner[:, None]
    by_epoch = (len(slow), block.epochs, -1)
    blink = _slow_epochs(slow.reshape(by_epoch), slow_limit, levels, limits)
    epochs = _judge_epochs(plan, signals, levels, blink, np.asarray((muscle & inner).reshape(by_epoch).any(axis=2)))
    causes = np.repeat(epochs, grid.slots_per_epoch, axis=1)
    kinked = muscle[:, ~inner] | (np.abs(signals.slow[:, ~inner]).max(axis=2) > slow_limit)
    causes[:, ~inner] = np.where(kinked & (causes[:, ~inner] == 0), Cause.RINGING, causes[:, ~inner])
    return causes


def _judge_epochs(plan: Plan, signals: BlockSignals, levels: Levels, blink: Bools, muscle: Bools) -> Ints:
    limits = plan.settings.quality
    channels, epochs = signals.faults.shape
    watch = signals.watch_power.reshape(channels, 2, epochs, -1)
    broad = watch[:, BROAD].mean(axis=2)
    spike = signals.faults == Cause.SPIKE
    fast = np.sort(watch[:, FAST][spike & muscle], axis=1)
    spike[spike & muscle] = fast[:, -2:].sum(axis=1) > _BRIEF_SHARE * fast.sum(axis=1)
    flat = broad < limits.flat_uv**2
    if flat.any():  # the signal may lie wholly in a band beyond the watched ranges
        beyond = [index for index, band in enumerate(plan.bank.filters) if band.edges.low > 40]
        outside = signals.band_power[:, beyond].sum(axis=1).reshape(channels, epochs, -1).mean(axis=2)
        flat &= outside < limits.flat_uv**2

    # An epoch with several faults is put down to the last that applies here.
    causes = np.zeros((channels, epochs), np.uint8)
    causes[broad > limits.large_uv**2] = Cause.LARGE
    causes[muscle] = Cause.MUSCLE
    causes[blink] = Cause.BLINK
    causes[spike] = Cause.SPIKE
    causes[flat] = Cause.FLAT
    lasting = (signals.faults > 0) & (signals.faults != Cause.SPIKE)
    causes[lasting] = signals.faults[lasting]
    if len(members := plan.montage.averaged) > 1:
        # What a member has in excess, every channel has too, divided by the number of the other members.
        power = signals.band_power[members].reshape(len(members), -1, epochs, watch.shape[3]).mean(axis=3)
        excess = np.maximum(power - levels.band_power[members, :, None], 0)
        spread = (excess * (causes[members, None] > 0)).sum(axis=0) / (len(members) - 1) ** 2
        tolerated = limits.spill_share * np.maximum(levels.band_power, limits.flat_uv**2)
        causes[(causes == 0) & (spread > tolerated[:, :, None]).any(axis=1)] = Cause.REFERENCE
    return causes


def _muscle_slots(power: Floats, levels: Levels, limits: Quality) -> Bools:
    """Half a second over the limit. One slot alone has too few cycles to tell a burst from chance."""
    usual = np.sqrt(levels.watch_power[:, FAST, None])
    limit = np.clip(limits.muscle_ratio * usual, limits.muscle_min_uv, limits.muscle_max_uv) ** 2
    pairs = power[:, 1:] + power[:, :-1] > 2 * limit
    in_pair = np.zeros(power.shape, bool)
    in_pair[:, 1:] = pairs
    in_pair[:, :-1] |= pairs
    return in_pair & (power > limit)


def _slow_epochs(slow: Floats, limit: Floats, levels: Levels, limits: Quality) -> Bools:
    """Epochs with a slow wave over the limit, or with a smaller copy of one that is over the limit elsewhere."""
    flagged = np.abs(slow).max(axis=2) > limit
    shared_limit = _SHARED_MARGIN * limits.spill_share * np.maximum(levels.slow_sd, limits.flat_uv)[:, None] ** 2
    epochs = np.flatnonzero(flagged.any(axis=0))
    rest = slow[:, epochs].astype(np.float64)
    for _ in range(_SOURCES_PER_EPOCH):
        peaks = np.abs(rest).max(axis=2)
        peaks[peaks <= limit] = 0
        peaks[list(levels.unlike_peers)] = 0
        active = np.flatnonzero(peaks.any(axis=0))
        epochs, rest = epochs[active], rest[:, active]
        source = rest[peaks[:, active].argmax(axis=0), np.arange(len(active))]
        source /= np.sqrt(energy(source))[:, None]
        share = np.einsum("ces,es->ce", rest, source)
        flagged[:, epochs] |= share**2 / slow.shape[2] > shared_limit
        rest -= share[:, :, None] * source
    return flagged
