"""What an artefact rule is, and what it is given to look at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.slow_waves import sort_slow_waves
from eegbands.analysis.layout.blocks import SHORT_SEGMENT_SECONDS, Block
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints, any_along

_KINK_SECONDS = 0.5
# Muscle has about as much density in the upper range as in the lower. Beta from drugs has ended before the upper.
_LOWER_HZ, _UPPER_HZ = (22.0, 32.0), (36.0, 44.0)
_LEAST_RATIO = 0.12


class Evidence:
    """One block's signals and the channels' baseline, with the views of them that several rules share.

    Attributes
    ----------
    reasons : channels × epochs of Reason: what the rules of higher priority have found
    inner_bins : the time bins that can cost their whole epoch; see `inner_bins`
    broad_power : channels × epochs, over BROAD_HZ in µV²
    fast_bursts : channels × bins that are part of a burst of fast activity
    muscle_epochs : channels × epochs with such a burst in an inner bin, if it reaches beyond the beta range
    slow_wave_origins : channels × epochs: the Reason to reject a slow wave, or CLEAN for none or the brain's own
    """

    def __init__(self, plan: Plan, signals: BlockSignals, baseline: Baseline) -> None:
        self.plan, self.signals, self.baseline = plan, signals, baseline
        self.limits = plan.settings.quality
        self.reasons: Ints = np.zeros(signals.faults.shape, np.uint8)
        self.inner_bins = inner_bins(signals.block)
        self.broad_power: Floats = self.by_epoch(signals.broad_power).mean(axis=2)
        self.fast_bursts = self._fast_bursts()
        self.muscle_epochs = self._muscle_epochs()
        self.slow_wave_origins = sort_slow_waves(plan, signals, baseline, self.inner_bins)

    def by_epoch(self, values: NDArray[Any]) -> NDArray[Any]:
        """Reshape … × bins to … × epochs × the bins of an epoch."""
        return values.reshape(*values.shape[:-1], self.signals.block.epochs, self.plan.grid.bins_per_epoch)

    def _fast_bursts(self) -> Bools:
        """Half a second over the limit. One bin alone has too few cycles to tell a burst from chance."""
        power, limits = self.signals.fast_power, self.limits
        usual = np.sqrt(self.baseline.fast_power[:, None])
        limit = np.clip(limits.muscle_ratio * usual, limits.muscle_min_uv, limits.muscle_max_uv) ** 2
        loud_pairs = power[:, 1:] + power[:, :-1] > 2 * limit
        in_pair = np.zeros(power.shape, bool)
        in_pair[:, 1:] = loud_pairs
        in_pair[:, :-1] |= loud_pairs
        return in_pair & (power > limit)

    def _muscle_epochs(self) -> Bools:
        loud = any_along(self.by_epoch(self.fast_bursts & self.inner_bins), 2)
        bursts, grid = loud.copy(), self.plan.grid
        top = min(0.45 * grid.sfreq, *(channel.lowpass or np.inf for channel in self.plan.group.channels))
        if not bursts.any() or top < _UPPER_HZ[0] + 2:  # without the upper range, every burst counts
            return bursts
        wide = self.signals.wide
        epochs = wide.reshape(len(wide), self.signals.block.epochs, -1)[bursts]
        # The difference whitens the EEG, so that slow waves do not leak into the two ranges without a taper.
        freqs = np.fft.rfftfreq(epochs.shape[1] - 1, grid.epoch_seconds / epochs.shape[1])[1:]
        gain = np.sin(np.pi * freqs * grid.epoch_seconds / epochs.shape[1]) ** 2
        density = np.abs(np.fft.rfft(np.diff(epochs))[:, 1:]) ** 2 / gain
        lower, upper = (
            density[:, (freqs >= low) & (freqs <= high)].mean(axis=1) for low, high in (_LOWER_HZ, _UPPER_HZ)
        )
        bursts[loud] = upper > _LEAST_RATIO * lower
        return bursts


def inner_bins(block: Block) -> Bools:
    """The time bins that are clear of a segment's ends.

    Mirroring an end puts a kink into strong hum or alpha. That is no fault of the epoch, so the bins there only cost
    themselves. In a short segment they are too much of it to be judged so leniently.
    """
    sfreq = block.grid.sfreq
    return block.inner_bins(_KINK_SECONDS * sfreq) if block.length > SHORT_SEGMENT_SECONDS * sfreq else block.sound_bins


@dataclass(frozen=True)
class Rule:
    """One kind of artefact. An epoch that several rules reject is put down to the one of highest priority."""

    reason: Reason
    priority: int
    find: Callable[[Evidence], Bools]  # gives channels × epochs


def rule(reason: Reason, *, priority: int) -> Callable[[Callable[[Evidence], Bools]], Rule]:
    """Make a Rule of a function that says which channels × epochs to reject."""
    return lambda find: Rule(reason, priority, find)
