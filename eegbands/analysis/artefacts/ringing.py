"""How far an artefact rings into the clean time beside it, and whether an average spreads it to other channels.

The distance follows from the artefact's size and the kernel's envelope: a blink costs a fraction of a second, a huge
spike up to half the kernel on each side. The clean time's own power plays no part, so trimming does not bias it.
"""

from functools import lru_cache

import numpy as np

from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats

_NATURAL_RANGE = 4.0  # times the median time bin: a band's own waxing and waning stays mostly under this


def ringing_bins(plan: Plan, power: Floats, usual: Floats, sources: Bools) -> Bools:
    """Channels × bins where the `sources` bins add more than the tolerated share to some band's usual power.

    `power` is channels × filters × bins and `usual` channels × filters, both in µV².
    """
    limits = plan.settings.quality
    rows, bins = np.nonzero(sources)
    level = np.maximum(usual, limits.flat_uv**2)
    excess = power[rows, :, bins] / level[rows] - _NATURAL_RANGE
    rings = np.zeros(sources.shape, bool)
    for index, envelope in _envelopes(plan.bank, plan.grid.bin_samples).items():
        loud = np.flatnonzero(excess[:, index] > 0)
        # Sources are sound bins, which lie at least half a kernel inside the block, so none spills out of its row.
        flat_index = rows[loud] * sources.shape[1] + bins[loud]
        places = flat_index[:, None] + np.arange(len(envelope)) - len(envelope) // 2
        spill = np.bincount(places.ravel(), (excess[loud, index, None] * envelope).ravel(), sources.size)
        rings |= spill.reshape(sources.shape) > limits.spill_share
    return rings


def spread_epochs(plan: Plan, power: Floats, usual: Floats, faulty: Bools) -> Bools:
    """Channels × epochs in which the `faulty` members of an average add more than the tolerated share to some band.

    `power` is channels × filters × bins and `usual` channels × filters, both in µV². `faulty` is channels × epochs.
    """
    members, limits = plan.montage.averaged, plan.settings.quality
    if len(members) < 2:
        return np.zeros(faulty.shape, bool)
    by_epoch = power[members].reshape(len(members), power.shape[1], faulty.shape[1], -1).mean(axis=3)
    excess = np.maximum(by_epoch - usual[members, :, None], 0) * faulty[members, None]
    # What a member has in excess, every channel has too, with its amplitude divided by the number of other members.
    spread = excess.sum(axis=0) / (len(members) - 1) ** 2
    tolerated = limits.spill_share * np.maximum(usual, limits.flat_uv**2)
    return np.asarray((spread > tolerated[:, :, None]).any(axis=1))


@lru_cache(maxsize=32)
def _envelopes(bank: FilterBank, bin_samples: float) -> dict[int, Floats]:
    """By filter, the share of the kernel's energy at each distance in bins."""
    envelopes = {}
    for index, band in enumerate(bank.filters):
        if band.kernel:
            lags = np.round((np.arange(len(band.kernel)) - len(band.kernel) // 2) / bin_samples).astype(int)
            shares = np.bincount(lags - lags[0], weights=band.kernel.taps**2)
            envelopes[index] = shares / shares.sum()
    return envelopes
