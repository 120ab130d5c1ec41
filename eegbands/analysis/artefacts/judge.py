"""Which of a block's time is clean, channel by channel."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.baseline import BROAD, FAST, Baseline
from eegbands.analysis.artefacts.marked import marked_bins, marked_parts
from eegbands.analysis.artefacts.ringing import ringing_bins
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints
from eegbands.filters.subband import energy
from eegbands.settings.model import Quality

_KINK_SECONDS, _LONG_SEGMENT_SECONDS = 0.5, 10.0
_BRIEF_SHARE = 0.9  # of an epoch's fast energy within two bins: a spike rather than muscle
_SOURCES_PER_EPOCH = 2  # a blink and a pop can share an epoch
# A channel's own slow activity resembles any waveform by about 0.08 of its energy, so ask for more than spill does.
_SHARED_MARGIN = 1.5


@dataclass(frozen=True)
class Verdict:
    """By channel."""

    parts: Ints  # of Reason
    clean_bins: Bools


def judge(plan: Plan, signals: BlockSignals, baseline: Baseline) -> Verdict:
    """With the automatic checks off, BAD annotations and what rings out of them still count."""
    block, parts = signals.block, signals.parts
    marked = marked_bins(plan, block)
    reasons: Ints = np.zeros(marked.shape, np.uint8)
    if plan.settings.reject:
        reasons = _judge_bins(plan, signals, baseline)
    sources = ((reasons > 0) | marked) & block.sound_bins
    reasons[(reasons == 0) & ringing_bins(plan, signals.band_power, baseline.band_power, sources)] = Reason.RINGING
    reasons[list(baseline.unlike_peers)] = Reason.BAD_CHANNEL
    by_part = reasons[:, parts.time_bin]
    by_part[marked_parts(plan, block, parts)] = Reason.MARKED
    return Verdict(by_part, (reasons == 0) & ~marked)


def _judge_bins(plan: Plan, signals: BlockSignals, baseline: Baseline) -> Ints:
    """Mirroring puts a kink into strong hum or alpha. That is no fault of the epoch, so it costs only its own bins."""
    limits, grid, block = plan.settings.quality, plan.grid, signals.block
    slow_limit = np.clip(limits.slow_ratio * baseline.slow_sd, limits.slow_min_uv, limits.slow_max_uv)[:, None]
    muscle = _muscle_bins(signals.watch_power[:, FAST], baseline, limits)
    # The ends are too much of a short segment to be judged leniently.
    lenient = block.length > _LONG_SEGMENT_SECONDS * grid.sfreq
    inner = block.inner_bins(_KINK_SECONDS * grid.sfreq) if lenient else block.sound_bins
    slow = signals.slow if inner.all() else signals.slow * inner[:, None]
    by_epoch = (len(slow), block.epochs, -1)
    blink = _slow_epochs(slow.reshape(by_epoch), slow_limit, baseline, limits)
    epochs = _judge_epochs(plan, signals, baseline, blink, np.asarray((muscle & inner).reshape(by_epoch).any(axis=2)))
    reasons = np.repeat(epochs, grid.bins_per_epoch, axis=1)
    kinked = muscle[:, ~inner] | (np.abs(signals.slow[:, ~inner]).max(axis=2) > slow_limit)
    reasons[:, ~inner] = np.where(kinked & (reasons[:, ~inner] == 0), Reason.RINGING, reasons[:, ~inner])
    return reasons


def _judge_epochs(plan: Plan, signals: BlockSignals, baseline: Baseline, blink: Bools, muscle: Bools) -> Ints:
    limits = plan.settings.quality
    channels, epochs = signals.faults.shape
    watch = signals.watch_power.reshape(channels, 2, epochs, -1)
    broad = watch[:, BROAD].mean(axis=2)
    spike = signals.faults == Reason.SPIKE
    fast = np.sort(watch[:, FAST][spike & muscle], axis=1)
    spike[spike & muscle] = fast[:, -2:].sum(axis=1) > _BRIEF_SHARE * fast.sum(axis=1)
    flat = broad < limits.flat_uv**2
    if flat.any():  # the signal may lie wholly in a band beyond the watched ranges
        beyond = [index for index, band in enumerate(plan.bank.filters) if band.edges.low > 40]
        outside = signals.band_power[:, beyond].sum(axis=1).reshape(channels, epochs, -1).mean(axis=2)
        flat &= outside < limits.flat_uv**2

    # An epoch with several faults is put down to the last that applies here.
    reasons = np.zeros((channels, epochs), np.uint8)
    reasons[broad > limits.large_uv**2] = Reason.LARGE
    reasons[muscle] = Reason.MUSCLE
    reasons[blink] = Reason.BLINK
    reasons[spike] = Reason.SPIKE
    reasons[flat] = Reason.FLAT
    lasting = (signals.faults > 0) & (signals.faults != Reason.SPIKE)
    reasons[lasting] = signals.faults[lasting]
    if len(members := plan.montage.averaged) > 1:
        # What a member has in excess, every channel has too, divided by the number of the other members.
        power = signals.band_power[members].reshape(len(members), -1, epochs, watch.shape[3]).mean(axis=3)
        excess = np.maximum(power - baseline.band_power[members, :, None], 0)
        spread = (excess * (reasons[members, None] > 0)).sum(axis=0) / (len(members) - 1) ** 2
        tolerated = limits.spill_share * np.maximum(baseline.band_power, limits.flat_uv**2)
        reasons[(reasons == 0) & (spread > tolerated[:, :, None]).any(axis=1)] = Reason.REFERENCE
    return reasons


def _muscle_bins(power: Floats, baseline: Baseline, limits: Quality) -> Bools:
    """Half a second over the limit. One time_bin alone has too few cycles to tell a burst from chance."""
    usual = np.sqrt(baseline.watch_power[:, FAST, None])
    limit = np.clip(limits.muscle_ratio * usual, limits.muscle_min_uv, limits.muscle_max_uv) ** 2
    pairs = power[:, 1:] + power[:, :-1] > 2 * limit
    in_pair = np.zeros(power.shape, bool)
    in_pair[:, 1:] = pairs
    in_pair[:, :-1] |= pairs
    return in_pair & (power > limit)


def _slow_epochs(slow: Floats, limit: Floats, baseline: Baseline, limits: Quality) -> Bools:
    """Epochs with a slow wave over the limit, or with a smaller copy of one that is over the limit elsewhere."""
    flagged = np.abs(slow).max(axis=2) > limit
    shared_limit = _SHARED_MARGIN * limits.spill_share * np.maximum(baseline.slow_sd, limits.flat_uv)[:, None] ** 2
    epochs = np.flatnonzero(flagged.any(axis=0))
    rest = slow[:, epochs].astype(np.float64)
    for _ in range(_SOURCES_PER_EPOCH):
        peaks = np.abs(rest).max(axis=2)
        peaks[peaks <= limit] = 0
        peaks[list(baseline.unlike_peers)] = 0
        active = np.flatnonzero(peaks.any(axis=0))
        epochs, rest = epochs[active], rest[:, active]
        source = rest[peaks[:, active].argmax(axis=0), np.arange(len(active))]
        source /= np.sqrt(energy(source))[:, None]
        share = np.einsum("ces,es->ce", rest, source)
        flagged[:, epochs] |= share**2 / slow.shape[2] > shared_limit
        rest -= share[:, :, None] * source
    return flagged
