"""What is usual for each channel, from a survey of the recording. Relative limits are multiples of these baseline."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.analysis.artefacts.marked import marked_bins
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import MAINS_HZ, BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats
from eegbands.settings.model import Quality

BROAD, FAST = range(2)
# Slow activity is rated by its quieter bins, which a channel has even if it blinks in every epoch.
_QUIET_SHARE = 0.3
_QUIET_PEAK_IN_SD = 0.93  # that quantile of a time_bin's peak, for Gaussian 1/f noise through the slow kernel
_WAVE_IN_SD = 3.0
_WAVE_BINS = 2  # on each side: as far as the slow kernel spreads a blink
_PEERS_NEEDED = 4
_LARGE_SLOW_UV, _LARGE_FAST_UV, _SMALL_BROAD_UV = 40.0, 8.0, 1.5  # short of these, standing out is no fault
SLOW_AND_LARGE = "far larger slow waves throughout than at the other channels"


@dataclass(frozen=True)
class Baseline:
    """By channel."""

    slow_sd: Floats  # µV
    watch_power: Floats  # × (broad, fast): the median time_bin, µV²
    band_power: Floats  # × filters: the median time_bin, µV²
    unlike_peers: dict[int, str]  # the channels that differ throughout from the others, and how
    mains_hz: float | None
    mains_uv: Floats  # RMS


def find_baseline(plan: Plan, survey: Sequence[BlockSignals]) -> Baseline:
    """Flat and marked time is left out, since it says nothing about a channel's EEG."""
    usable, peaks, watch, bands = [], [], [], []
    for signals in survey:
        body = signals.block.bins_touching(*signals.block.body)
        flat = np.repeat(signals.faults == Reason.FLAT, plan.grid.bins_per_epoch, axis=1)
        usable.append(~(flat | marked_bins(plan, signals.block))[:, body])
        peaks.append(np.abs(signals.slow[:, body]).max(axis=2))
        watch.append(signals.watch_power[:, :, body])
        bands.append(signals.band_power[:, :, body])
    mask = np.concatenate(usable, axis=1)
    watch_power = _quantile(np.concatenate(watch, axis=2), mask, 0.5)
    slow_sd = _slow_sd(np.concatenate(peaks, axis=1), mask)
    rms = np.column_stack([np.sqrt(watch_power), slow_sd])
    mains = np.sqrt(np.median([signals.mains for signals in survey], axis=0))
    line = int(np.nan_to_num(np.median(mains, axis=0), nan=-1).argmax())
    return Baseline(
        slow_sd=slow_sd,
        watch_power=watch_power,
        band_power=_quantile(np.concatenate(bands, axis=2), mask, 0.5),
        unlike_peers=_unlike_peers(rms, plan.settings.quality) if plan.settings.reject else {},
        mains_hz=None if np.isnan(mains[0, line]) else MAINS_HZ[line],
        mains_uv=mains[:, line],
    )


def _slow_sd(peaks: Floats, usable: Bools) -> Floats:
    """From each time_bin's peak. The level is lowered in steps, as the waves that stand out from it are set aside."""
    level = _quantile(peaks[:, None], usable, _QUIET_SHARE) / _QUIET_PEAK_IN_SD
    for _ in range(2):
        waves = np.pad(peaks > _WAVE_IN_SD * level, ((0, 0), (_WAVE_BINS, _WAVE_BINS)))
        between = usable & ~sliding_window_view(waves, 2 * _WAVE_BINS + 1, axis=1).any(axis=2)
        enough = between.sum(axis=1, keepdims=True) > 0.05 * usable.sum(axis=1, keepdims=True)
        level = np.where(enough, _quantile(peaks[:, None], between, _QUIET_SHARE) / _QUIET_PEAK_IN_SD, level)
    return level[:, 0]


def _quantile(values: Floats, usable: Bools, share: float) -> Floats:
    """Over the usable bins of channels × kinds × bins; over all bins for a channel with none."""
    usable = usable | ~usable.any(axis=1, keepdims=True)
    ordered = np.sort(np.where(usable[:, None], values, np.inf), axis=2)
    ranks = (share * usable.sum(axis=1)).astype(int)
    return ordered[np.arange(len(ranks)), :, ranks].astype(np.float64)


def _unlike_peers(rms: Floats, limits: Quality) -> dict[int, str]:
    """By broad, fast and slow RMS. A large broad level is no fault: alpha can be many times larger at the back."""
    live = rms[:, BROAD] > limits.flat_uv
    if live.sum() < _PEERS_NEEDED:
        return {}
    (broad, fast, slow), (usual_broad, usual_fast, usual_slow) = rms.T, np.median(rms[live], axis=0)
    faults = {
        SLOW_AND_LARGE: slow > max(limits.noisy_ratio * usual_slow, _LARGE_SLOW_UV),
        "far noisier than the other channels": fast > max(limits.noisy_ratio * usual_fast, _LARGE_FAST_UV),
        "almost no signal compared with the other channels": live
        & (broad < min(usual_broad / (2 * limits.noisy_ratio), _SMALL_BROAD_UV)),
    }
    return {row: reason for reason, found in faults.items() for row in np.flatnonzero(found).tolist()}
