"""Artefacts that an average reference spreads from its members to every channel."""

import numpy as np

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.REFERENCE, priority=10)
def spread_by_average(evidence: Evidence) -> Bools:
    """The epochs in which the members that other rules reject add more than the tolerated share to some band."""
    members, usual, limits = evidence.plan.montage.averaged, evidence.baseline.band_power, evidence.limits
    if len(members) < 2:
        return np.zeros(evidence.reasons.shape, bool)
    power = evidence.by_epoch(evidence.signals.band_power[members]).mean(axis=3)  # members × filters × epochs
    excess = np.maximum(power - usual[members, :, None], 0) * (evidence.reasons[members, None] > 0)
    # What a member has in excess, every channel has too, with its amplitude divided by the number of other members.
    spread = excess.sum(axis=0) / (len(members) - 1) ** 2
    tolerated = limits.spill_share * np.maximum(usual, limits.flat_uv**2)
    return np.asarray((spread > tolerated[:, :, None]).any(axis=1))
