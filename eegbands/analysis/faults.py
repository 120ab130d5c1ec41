"""Faults that only the raw samples show: constant runs, clipping, and sudden steps."""

import numpy as np

from eegbands.analysis.causes import Cause
from eegbands.analysis.grid import Grid
from eegbands.arrays import Bools, Floats, Ints
from eegbands.settings.model import Quality

_PROBES_PER_SECOND = 100  # constant runs and plateaus last long enough to be found in a sample of the samples
_MEAN_TO_SD = np.sqrt(np.pi / 2)  # of Gaussian steps, from their mean size
_LEAST_CLIPPED_RANGE_UV = 10.0


def find_faults(samples: Floats, grid: Grid, limits: Quality) -> Ints:
    """Rows × epochs of Cause, from rows × samples of whole epochs."""
    shape = (len(samples), -1, grid.epoch)
    steps = np.empty(samples.shape, np.float32)
    np.subtract(samples[:, 1:], samples[:, :-1], out=steps[:, 1:], casting="same_kind")
    steps[:, 0] = steps[:, 1]
    steps = np.abs(steps, out=steps).reshape(shape)
    epochs = samples.reshape(shape)
    stride = max(int(grid.sfreq / _PROBES_PER_SECOND), 1)
    probes = np.ascontiguousarray(epochs[:, :, ::stride])

    faults = np.zeros(epochs.shape[:2], np.uint8)
    # Judged against the epoch's own steps, so that a large rhythm is never taken for a jump.
    usual_step = np.einsum("res->re", steps) * (_MEAN_TO_SD / grid.epoch)
    faults[steps.max(axis=2) > np.maximum(limits.jump_ratio * usual_step, limits.jump_min_uv)] = Cause.SPIKE
    for extreme in (np.max, np.min):
        repeats = np.count_nonzero(probes == extreme(probes, axis=2, keepdims=True), axis=2)
        suspects = np.nonzero(repeats >= max(2, 0.7 * limits.clipped_share * probes.shape[2]))
        if len(suspects[0]):
            values = epochs[suspects]
            clipped = _is_clipped(values, values == extreme(values, axis=1, keepdims=True), steps[suspects], limits)
            faults[suspects[0][clipped], suspects[1][clipped]] = Cause.CLIPPED
    run = max(round(limits.flat_seconds * grid.sfreq / stride), 3)
    faults[_has_constant_run(probes, steps[:, :, ::stride], run)] = Cause.FLAT
    return faults


def _is_clipped(values: Floats, at_extreme: Bools, steps: Floats, limits: Quality) -> Bools:
    """A plateau that is entered abruptly. A smooth peak, coarsely quantised, has plateaus too, but eases into them."""
    plateau = (at_extreme[:, :-2] & at_extreme[:, 1:-1] & at_extreme[:, 2:]).any(axis=1)
    entries = np.diff(at_extreme, axis=1)
    steps = steps[:, 1:]
    entry = (steps * entries).sum(axis=1) / np.maximum(entries.sum(axis=1), 1)
    finest = np.where(steps > 0, steps, np.inf).min(axis=1)
    return (
        plateau
        & (at_extreme.mean(axis=1) >= limits.clipped_share)
        & (entry > np.maximum(1.5 * finest, 0.25 * steps.mean(axis=1)))
        & (np.ptp(values, axis=1) > _LEAST_CLIPPED_RANGE_UV)
    )


def _has_constant_run(probes: Floats, probe_steps: Floats, run: int) -> Bools:
    """The epochs touched by `run` equal probes in a row."""
    rows, epochs, per_epoch = probes.shape
    line = probes.reshape(rows, -1)
    constant = line[:, 1:] == line[:, :-1]
    covered = 1
    while covered < run and constant.any():
        shift = min(covered, run - covered)
        constant = constant[:, shift:] & constant[:, :-shift]
        covered += shift
    touched = np.zeros((rows, epochs), bool)
    if constant.any():
        # A tone whose period is the stride also gives equal probes, but it moves between them.
        row, start = np.nonzero(constant)
        still = probe_steps[row, (start + 1) // per_epoch, (start + 1) % per_epoch] == 0
        for offset in (*range(0, run, per_epoch), run):
            touched[row[still], (start[still] + offset) // per_epoch] = True
    return touched
