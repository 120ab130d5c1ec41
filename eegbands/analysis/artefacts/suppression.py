"""Burst-suppression: an EEG that is nearly flat everywhere for seconds at a time, between bursts."""

import numpy as np

from eegbands.arrays import Bools, Floats, running_max, true_runs

_SUPPRESSED_UV = 3.5  # RMS of a sine of 10 µV from peak to peak
_CONTRAST = 6.0  # the bursts' RMS over that of the suppression
_BURST_QUANTILE = 0.92
_LEAST_BINS, _LEAST_RUNS, _LEAST_SHARE = 3, 4, 0.1


def suppressed_bins(power: Floats, usable: Bools) -> Bools:
    """Which time bins are suppressed, from the median channel's power in each, in µV². None, unless there are bursts.

    A recording of low voltage is not suppressed: it has no bursts on most of its channels at once.
    """
    suppressed = np.zeros(len(power), bool)
    if not usable.any():
        return suppressed
    bursts = float(np.quantile(power[usable], _BURST_QUANTILE))
    runs = true_runs(usable & (power < min(_SUPPRESSED_UV**2, bursts / _CONTRAST**2)))
    runs = runs[np.diff(runs)[:, 0] >= _LEAST_BINS]
    if len(runs) < _LEAST_RUNS or np.diff(runs).sum() < _LEAST_SHARE * usable.sum():
        return suppressed
    for start, stop in runs:
        suppressed[start:stop] = True
    return running_max(suppressed, 1)  # with the bins in which a burst fades
