"""Bursts of muscle activity."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.MUSCLE, priority=50)
def muscle(evidence: Evidence) -> Bools:
    """The epochs with a burst of fast activity that reaches beyond the beta range."""
    return evidence.muscle_epochs
