"""What an artefact rule is, and what it is given to look at."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints, running_max

_KINK_SECONDS, _LONG_SEGMENT_SECONDS = 0.5, 10.0


class Evidence:
    """One block's signals and the channels' baseline, with the views of them that several rules share."""

    def __init__(self, plan: Plan, signals: BlockSignals, baseline: Baseline) -> None:
        self.plan, self.signals, self.baseline = plan, signals, baseline
        self.limits = plan.settings.quality
        # Channels × epochs: what the rules of higher priority have found.
        self.reasons: Ints = np.zeros(signals.faults.shape, np.uint8)

    def by_epoch(self, values: NDArray[Any]) -> NDArray[Any]:
        """Reshape … × bins to … × epochs × the bins of an epoch."""
        return values.reshape(*values.shape[:-1], self.signals.block.epochs, self.plan.grid.bins_per_epoch)

    @cached_property
    def inner_bins(self) -> Bools:
        """The time bins that can cost their whole epoch.

        Mirroring a segment's end puts a kink into strong hum or alpha. That is no fault of the epoch, so the bins
        there only cost themselves. In a short segment they are too much of it to be judged so leniently.
        """
        block, sfreq = self.signals.block, self.plan.grid.sfreq
        lenient = block.length > _LONG_SEGMENT_SECONDS * sfreq
        return block.inner_bins(_KINK_SECONDS * sfreq) if lenient else block.sound_bins

    @cached_property
    def broad_power(self) -> Floats:
        """Channels × epochs of power over BROAD_HZ, in µV²."""
        return self.by_epoch(self.signals.broad_power).mean(axis=2)

    @cached_property
    def slow_limit(self) -> Floats:
        """Channels × 1: the peak in µV above which a slow wave stands out."""
        limits = self.limits
        return np.clip(limits.slow_ratio * self.baseline.slow_sd, limits.slow_min_uv, limits.slow_max_uv)[:, None]

    @cached_property
    def slow_peaks(self) -> Floats:
        """Channels × bins: the slow signal's largest size in µV, or 0 where mirroring may have bent it."""
        return np.abs(self.signals.slow).max(axis=2) * self.inner_bins

    @cached_property
    def slow_waves(self) -> Floats:
        """Channels × bins: the peak in µV of any slow wave that stands out there or in the next bin, and else 0.

        A channel whose waves never stop does not stand out from itself, so the median channel's limit caps its own.
        """
        limit = np.minimum(self.slow_limit, np.median(self.slow_limit))
        return running_max(np.where(self.slow_peaks > limit, self.slow_peaks, 0), 1)

    @cached_property
    def fast_bursts(self) -> Bools:
        """Channels × bins that are part of half a second of fast activity over the limit.

        One bin alone has too few cycles to tell a burst from chance.
        """
        power, limits = self.signals.fast_power, self.limits
        usual = np.sqrt(self.baseline.fast_power[:, None])
        limit = np.clip(limits.muscle_ratio * usual, limits.muscle_min_uv, limits.muscle_max_uv) ** 2
        loud_pairs = power[:, 1:] + power[:, :-1] > 2 * limit
        in_pair = np.zeros(power.shape, bool)
        in_pair[:, 1:] = loud_pairs
        in_pair[:, :-1] |= loud_pairs
        return in_pair & (power > limit)

    @cached_property
    def fast_epochs(self) -> Bools:
        """Channels × epochs with a fast burst away from the segment's ends."""
        return np.asarray(self.by_epoch(self.fast_bursts & self.inner_bins).any(axis=2))


@dataclass(frozen=True)
class Rule:
    """One kind of artefact. An epoch that several rules reject is put down to the one of highest priority."""

    reason: Reason
    priority: int
    find: Callable[[Evidence], Bools]  # gives channels × epochs


def rule(reason: Reason, *, priority: int) -> Callable[[Callable[[Evidence], Bools]], Rule]:
    """Make a Rule of a function that says which channels × epochs to reject."""
    return lambda find: Rule(reason, priority, find)
