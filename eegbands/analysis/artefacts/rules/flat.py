"""Flat signal: padding, a dropout or a dead input."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools

_WATCHED_UP_TO_HZ = 40.0


@rule(Reason.FLAT, priority=80)
def flat(evidence: Evidence) -> Bools:
    """The epochs that stand still for a moment, or have less power than an amplifier's noise."""
    least = evidence.limits.flat_uv**2
    silent = evidence.broad_power < least
    if silent.any():  # the signal may lie wholly in a band beyond the watched range
        filters = evidence.plan.bank.filters
        beyond = [index for index, band in enumerate(filters) if band.edges.low > _WATCHED_UP_TO_HZ]
        silent &= evidence.by_epoch(evidence.signals.band_power[:, beyond].sum(axis=1)).mean(axis=2) < least
    return silent | (evidence.signals.faults == Reason.FLAT)
