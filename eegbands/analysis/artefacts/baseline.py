"""Each channel's baseline statistics: what is usual for it. The relative limits of the checks are multiples of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.analysis.artefacts.bad_channels import ChannelFault, find_outliers
from eegbands.analysis.artefacts.marked import marked_bins
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import MAINS_HZ, BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats

# Slow activity is rated by its quieter time bins, which a channel has even if it blinks in every epoch.
_QUIET_SHARE = 0.3
_QUIET_PEAK_IN_SD = 0.93  # that quantile of a bin's peak, for Gaussian 1/f noise through the slow kernel
_WAVE_IN_SD = 3.0
_WAVE_BINS = 2  # on each side: as far as the slow kernel spreads a blink


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """What is usual for each channel of a montage, from a survey of the recording."""

    slow_sd: Floats  # channels, µV: of the slow signal between the waves that stand out
    broad_power: Floats  # channels, µV²: of the median time bin
    fast_power: Floats  # channels, µV²: of the median time bin
    band_power: Floats  # channels × filters, µV²: of the median time bin
    outliers: dict[int, ChannelFault]  # the channels that differ throughout from the others, and how
    mains_hz: float | None
    mains_uv: Floats  # channels, RMS


def find_baseline(plan: Plan, survey: Sequence[BlockSignals]) -> Baseline:
    """Take the statistics from the surveyed blocks. Flat and marked time says nothing of the EEG, and is left out."""
    bodies = [signals.block.bins_touching(*signals.block.body) for signals in survey]

    def over_bodies(by_block: Sequence[Floats | Bools]) -> Floats:
        return np.concatenate([values[..., body] for values, body in zip(by_block, bodies, strict=True)], axis=-1)

    usable = over_bodies([_usable_bins(plan, signals) for signals in survey]).astype(bool)
    watched = over_bodies([np.stack([signals.broad_power, signals.fast_power], axis=1) for signals in survey])
    broad_power, fast_power = _quantile(watched, usable, 0.5).T
    slow_sd = quiet_sd(over_bodies([np.abs(signals.slow).max(axis=2) for signals in survey]), usable)
    mains = np.sqrt(np.median([signals.mains for signals in survey], axis=0))
    line = int(np.nan_to_num(np.median(mains, axis=0), nan=-1).argmax())
    outliers = find_outliers(np.sqrt(broad_power), np.sqrt(fast_power), slow_sd, plan.settings.quality)
    return Baseline(
        slow_sd=slow_sd,
        broad_power=broad_power,
        fast_power=fast_power,
        band_power=_quantile(over_bodies([signals.band_power for signals in survey]), usable, 0.5),
        outliers=outliers if plan.settings.reject else {},
        mains_hz=None if np.isnan(mains[0, line]) else MAINS_HZ[line],
        mains_uv=mains[:, line],
    )


def quiet_sd(peaks: Floats, usable: Bools) -> Floats:
    """By row, the SD of a slow signal between the waves that stand out, from rows × bins of its peaks.

    The estimate is lowered in steps, as the waves that stand out from it are set aside.
    """
    level = _quantile(peaks[:, None], usable, _QUIET_SHARE) / _QUIET_PEAK_IN_SD
    for _ in range(2):
        waves = np.pad(peaks > _WAVE_IN_SD * level, ((0, 0), (_WAVE_BINS, _WAVE_BINS)))
        between = usable & ~sliding_window_view(waves, 2 * _WAVE_BINS + 1, axis=1).any(axis=2)
        enough = between.sum(axis=1, keepdims=True) > 0.05 * usable.sum(axis=1, keepdims=True)
        level = np.where(enough, _quantile(peaks[:, None], between, _QUIET_SHARE) / _QUIET_PEAK_IN_SD, level)
    return level[:, 0]


def _usable_bins(plan: Plan, signals: BlockSignals) -> Bools:
    flat = np.repeat(signals.faults == Reason.FLAT, plan.grid.bins_per_epoch, axis=1)
    return ~(flat | marked_bins(plan, signals.block))


def _quantile(values: Floats, usable: Bools, share: float) -> Floats:
    """Channels × kinds: a quantile over the usable bins of channels × kinds × bins, or over all where none is."""
    usable = usable | ~usable.any(axis=1, keepdims=True)
    ordered = np.sort(np.where(usable[:, None], values, np.inf), axis=2)
    ranks = (share * usable.sum(axis=1)).astype(int)
    return ordered[np.arange(len(ranks)), :, ranks].astype(np.float64)
