"""Artefacts that an average reference spreads from its members to every channel."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.artefacts.ringing import spread_epochs
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.REFERENCE, priority=10)
def spread_by_average(evidence: Evidence) -> Bools:
    """The epochs in which the members that other rules reject add more than the tolerated share to some band."""
    power, usual = evidence.signals.band_power, evidence.baseline.band_power
    return spread_epochs(evidence.plan, power, usual, evidence.reasons > 0)
