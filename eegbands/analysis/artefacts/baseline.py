"""Each channel's baseline statistics: what is usual for it. The relative limits of the checks are multiples of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.analysis.artefacts.bad_channels import NOISY, POOR_CONTACT, SLOW_AND_LARGE, ChannelFault, find_outliers
from eegbands.analysis.artefacts.electrodes import find_poor_contact, sampled_epochs, shared_with_neighbours
from eegbands.analysis.artefacts.eye_fields import EyeFields, fit_eye_fields, project, rest_power
from eegbands.analysis.artefacts.marked import marked_bins
from eegbands.analysis.artefacts.suppression import suppressed_bins
from eegbands.analysis.artefacts.wave_shapes import step_sizes
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.scalp import Scalp, scalp_of
from eegbands.analysis.spectral.block_signals import MAINS_HZ, BlockSignals, bin_peaks
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, any_along, robust_sd, running_max, running_mean
from eegbands.filters.subband import energy
from eegbands.settings.model import Quality

# Slow activity is rated by its quieter time bins, which a channel has even if it blinks in every epoch.
_QUIET_SHARE = 0.3
_QUIET_PEAK_IN_SD = 0.93  # about that quantile of a bin's peak; Gaussian 1/f noise then reads an eighth over its SD
_WAVE_IN_SD = 3.0
_WAVE_BINS = 2  # on each side: as far as the slow kernel spreads a blink


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """What is usual for each channel of a montage, from a survey of the recording."""

    bin_seconds: float  # of the time bins that all this was taken over
    slow_sd: Floats  # channels, µV: of the slow signal between the waves that stand out
    broad_power: Floats  # channels, µV²: of the median time bin
    fast_power: Floats  # channels, µV²: of the median time bin
    band_power: Floats  # channels × filters, µV²: of the median time bin
    outliers: dict[int, ChannelFault]  # the channels that differ throughout from the others, and how
    mains_hz: float | None
    mains_uv: Floats  # channels, RMS
    scalp: Scalp  # without the channels whose slow signal cannot be trusted
    eyes: EyeFields
    eye_sd: Floats  # µV, like `slow_sd`, of each source in `eyes.seen`
    rest_power: float  # of the fields that are not the eyes', in a quiet time bin
    step_sd: float  # µV: of the steps that chance makes in the source of eye movements
    eog_sd: Floats  # µV, like `slow_sd`, of each EOG channel
    suppressed_share: float  # of the surveyed time, if the EEG alternates between bursts and suppression; else 0

    def slow_limit(self, limits: Quality) -> Floats:
        """By channel, the peak in µV above which a slow wave stands out."""
        return np.clip(limits.slow_ratio * self.slow_sd, limits.slow_min_uv, limits.slow_max_uv)


def find_baseline(plan: Plan, survey: Sequence[BlockSignals]) -> Baseline:
    """Take the statistics from the surveyed blocks. Flat and marked time says nothing of the EEG, and is left out."""
    limits = plan.settings.quality
    bodies = [signals.block.bins_touching(*signals.block.body) for signals in survey]

    def over_bodies(by_block: Sequence[NDArray[Any]], axis: int = -1) -> NDArray[Any]:
        return np.concatenate([own.compress(body, axis) for own, body in zip(by_block, bodies, strict=True)], axis)

    usable = over_bodies([_usable_bins(plan, signals) for signals in survey])
    suppressed = suppressed_bins(over_bodies([_median_power(signals.wide) for signals in survey]), any_along(usable, 0))
    usable &= ~suppressed  # or each burst would stand out as an artefact
    watched = over_bodies([np.stack([signals.broad_power, signals.fast_power], axis=1) for signals in survey])
    broad_power, fast_power = _quantile(watched, usable, 0.5).T
    # Blocks of different sizes may differ by a sample per time bin. Zeros change no peak and no covariance.
    most = max(signals.slow.shape[2] for signals in survey)
    slow = over_bodies([np.pad(own.slow, ((0, 0), (0, 0), (0, most - own.slow.shape[2]))) for own in survey], axis=1)
    slow_sd = quiet_sd(over_bodies([signals.slow_peaks for signals in survey]), usable)

    whole_scalp = scalp_of(plan.group.channels, plan.montage)
    outliers = {
        row: fault
        for row, fault in find_outliers(np.sqrt(broad_power), np.sqrt(fast_power), slow_sd, limits).items()
        if fault != SLOW_AND_LARGE or not shared_with_neighbours(slow, row, whole_scalp)
    }
    dead = np.flatnonzero(broad_power < limits.flat_uv**2).tolist()
    if plan.settings.reject:
        live_scalp = scalp_of(plan.group.channels, plan.montage, [*dead, *outliers])
        outliers |= dict.fromkeys(
            find_poor_contact(sampled_epochs(survey), live_scalp, [*dead, *outliers]), POOR_CONTACT
        )
    untrusted = [row for row, fault in outliers.items() if fault != NOISY or slow_sd[row] > 3 * np.median(slow_sd)]
    scalp = scalp_of(plan.group.channels, plan.montage, [*dead, *untrusted])

    mostly_usable = usable.mean(axis=0) > 0.5
    eyes, eye_sd, rest = _eye_statistics(scalp, slow[scalp.rows], mostly_usable | ~mostly_usable.any())
    eog_peaks = over_bodies([bin_peaks(signals.eog) for signals in survey])
    mains = np.sqrt(np.median([signals.mains for signals in survey], axis=0))
    line = int(np.nan_to_num(np.median(mains, axis=0), nan=-1).argmax())
    return Baseline(
        bin_seconds=plan.grid.bin_seconds,
        slow_sd=slow_sd,
        broad_power=broad_power,
        fast_power=fast_power,
        band_power=_quantile(over_bodies([signals.band_power for signals in survey]), usable, 0.5),
        outliers=outliers if plan.settings.reject else {},
        mains_hz=None if np.isnan(mains[0, line]) else MAINS_HZ[line],
        mains_uv=mains[:, line],
        scalp=scalp,
        eyes=eyes,
        eye_sd=eye_sd,
        rest_power=rest,
        step_sd=_step_sd(survey, scalp, eyes),
        eog_sd=quiet_sd(eog_peaks, np.tile(mostly_usable, (len(eog_peaks), 1))),
        suppressed_share=float(suppressed.mean()),
    )


def _eye_statistics(scalp: Scalp, slow: Floats, usable: Bools) -> tuple[EyeFields, Floats, float]:
    """A Baseline's `eyes`, `eye_sd` and `rest_power`, from the slow signal of the placed rows and its usable bins."""
    unrest = running_max(energy(slow).sum(axis=0), _WAVE_BINS)
    quiet = usable & (unrest <= np.quantile(unrest[usable], _QUIET_SHARE + 0.1))
    eyes = fit_eye_fields(scalp, slow[:, quiet].reshape(len(slow), quiet.sum() * slow.shape[2]))
    if not eyes.seen:
        return eyes, np.zeros(0), 0.0
    peaks = bin_peaks(project(np.array([eye.filters[0] for eye in eyes.seen.values()]), slow))
    rest = running_mean(rest_power(slow, eyes.rest), 1)
    return eyes, quiet_sd(peaks, np.tile(usable, (len(peaks), 1))), float(np.quantile(rest[usable], _QUIET_SHARE))


def quiet_sd(peaks: Floats, usable: Bools) -> Floats:
    """By row, the SD of a slow signal between the waves that stand out, from rows × bins of its peaks.

    The estimate is lowered in steps, as the waves that stand out from it are set aside.
    """
    level = _quantile(peaks[:, None], usable, _QUIET_SHARE) / _QUIET_PEAK_IN_SD
    for _ in range(2):
        between = usable & ~running_max(peaks > _WAVE_IN_SD * level, _WAVE_BINS)
        enough = between.sum(axis=1, keepdims=True) > 0.05 * usable.sum(axis=1, keepdims=True)
        level = np.where(enough, _quantile(peaks[:, None], between, _QUIET_SHARE) / _QUIET_PEAK_IN_SD, level)
    return level[:, 0]


def _step_sd(survey: Sequence[BlockSignals], scalp: Scalp, eyes: EyeFields) -> float:
    if Reason.EYE_MOVEMENT not in eyes.seen:
        return 0.0
    steps = []
    for signals in survey:
        source = project(eyes.seen[Reason.EYE_MOVEMENT].filters[:1], signals.wide[scalp.rows])
        per_bin, block = source.shape[2], signals.block
        places = np.flatnonzero(block.bins_touching(*block.body)) * per_bin
        steps.append(step_sizes(source.reshape(1, -1), places, per_bin / block.grid.bin_seconds)[0])
    return robust_sd(np.concatenate(steps))


def _median_power(wide: Floats) -> Floats:
    """By time bin, the power of the median channel."""
    return np.sort(energy(wide), axis=0)[len(wide) // 2] / wide.shape[2]


def _usable_bins(plan: Plan, signals: BlockSignals) -> Bools:
    flat = np.repeat(signals.faults == Reason.FLAT, plan.grid.bins_per_epoch, axis=1)
    return ~(flat | marked_bins(plan, signals.block))


def _quantile(values: Floats, usable: Bools, share: float) -> Floats:
    """Channels × kinds: a quantile over the usable bins of channels × kinds × bins, or over all where none is."""
    usable = usable | ~usable.any(axis=1, keepdims=True)
    ordered = np.sort(np.where(usable[:, None], values, np.inf), axis=2)
    ranks = (share * usable.sum(axis=1)).astype(int)
    return ordered[np.arange(len(ranks)), :, ranks].astype(np.float64)
