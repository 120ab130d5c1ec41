"""A fault in a reference of a few channels, which every channel then shares."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.REFERENCE, priority=85)
def faulty_reference(evidence: Evidence) -> Bools:
    """The epochs in which a reference channel is flat, clipped or jumps."""
    return evidence.signals.faults == Reason.REFERENCE
