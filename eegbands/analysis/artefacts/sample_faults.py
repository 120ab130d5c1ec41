"""Faults that only the raw samples show: constant runs, clipping, and sudden steps."""

import numpy as np

from eegbands.analysis.layout.blocks import Grid
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools, Floats, Ints
from eegbands.settings.model import Quality

_PROBES_PER_SECOND = 100  # constant runs and plateaus last long enough to be found in a sample of the samples
_MEAN_TO_SD = np.sqrt(np.pi / 2)  # of Gaussian steps, from their mean size
_LEAST_CLIPPED_RANGE_UV = 10.0


def find_faults(samples: Floats, grid: Grid, limits: Quality) -> Ints:
    """Find each epoch's fault: rows × epochs of Reason, from rows × samples of whole epochs in µV."""
    shape = (len(samples), -1, grid.epoch)
    steps = np.empty(samples.shape, np.float32)
    np.subtract(samples[:, 1:], samples[:, :-1], out=steps[:, 1:], casting="same_kind")
    steps[:, 0] = steps[:, 1]
    steps = np.abs(steps, out=steps).reshape(shape)
    epochs = samples.reshape(shape)
    faults = np.zeros(epochs.shape[:2], np.uint8)
    # Judged against the epoch's own steps, so that a large rhythm is never taken for a jump.
    usual_step = np.einsum("res->re", steps) * (_MEAN_TO_SD / grid.epoch)
    faults[steps.max(axis=2) > np.maximum(limits.jump_ratio * usual_step, limits.jump_min_uv)] = Reason.SPIKE

    # Both other faults make the signal stand still, which most epochs of a finely resolved one never do.
    stride = max(int(grid.sfreq / _PROBES_PER_SECOND), 1)
    still = np.bitwise_count(np.packbits(steps == 0, axis=2)).sum(axis=2)
    suspects = np.nonzero(still >= max(0.4 * limits.clipped_share * grid.epoch, 1))
    least = max(0.6 * limits.clipped_share * grid.epoch / stride, 2)
    probes = epochs[:, :, ::stride][suspects]
    for extreme in (np.max, np.min):
        repeated = np.count_nonzero(probes == extreme(probes, axis=1, keepdims=True), axis=1) >= least
        if repeated.any():
            rows, places = suspects[0][repeated], suspects[1][repeated]
            values = epochs[rows, places]
            clipped = _is_clipped(values, values == extreme(values, axis=1, keepdims=True), steps[rows, places], limits)
            faults[rows[clipped], places[clipped]] = Reason.CLIPPED
    run = max(round(limits.flat_seconds * grid.sfreq / stride), 3)
    if len(rows := np.flatnonzero(still.max(axis=1) >= min(run // 2 * stride, grid.epoch - 1))):
        flat = _has_constant_run(epochs[rows, :, ::stride], steps[rows, :, ::stride], run)
        faults[rows] = np.where(flat, Reason.FLAT, faults[rows])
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
