"""How far an artefact rings into the clean time beside it.

The distance follows from the artefact's size and the kernel's envelope: a blink costs a fraction of a second, a huge
spike up to half the kernel on each side. The clean time's own power plays no part, so trimming does not bias it.
"""

from functools import lru_cache

import numpy as np

from eegbands.analysis.plan import Plan
from eegbands.arrays import Bools, Floats
from eegbands.filters.kernel import Kernel

_NATURAL_RANGE = 4.0  # times the median slot: a band's own waxing and waning stays mostly under this


def ringing_slots(plan: Plan, power: Floats, usual: Floats, sources: Bools) -> Bools:
    """Channels × slots where the `sources` slots add more than the tolerated share to some band's usual power."""
    rings = np.zeros(sources.shape, bool)
    rows = np.flatnonzero(sources.any(axis=1))
    if not len(rows):
        return rings
    limits = plan.settings.quality
    slots = sources.shape[1]
    for index, band in enumerate(plan.bank.filters):
        if band.kernel is None:
            continue
        level = np.maximum(usual[rows, index, None], limits.flat_uv**2)
        excess = np.maximum(power[rows, index] - _NATURAL_RANGE * level, 0) * sources[rows]
        envelope = _envelope(band.kernel, plan.grid.slot)
        reach = len(envelope) // 2
        # Rows laid end to end with gaps between, for one convolution in place of many.
        line = np.pad(excess, ((0, 0), (reach, reach))).ravel()
        spill = np.convolve(line, envelope, mode="same").reshape(len(rows), -1)[:, reach : reach + slots]
        rings[rows] |= spill > limits.spill_share * level
    return rings


@lru_cache(maxsize=128)
def _envelope(kernel: Kernel, slot: float) -> Floats:
    """The share of the kernel's energy at each distance in slots."""
    lags = np.round((np.arange(len(kernel)) - len(kernel) // 2) / slot).astype(int)
    shares = np.bincount(lags - lags[0], weights=kernel.taps**2)
    return shares / shares.sum()
