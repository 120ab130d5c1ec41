"""Clipping: the amplifier or the file has run out of range."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.CLIPPED, priority=90)
def clipped(evidence: Evidence) -> Bools:
    """The epochs whose recorded samples stand on a plateau."""
    return evidence.signals.faults == Reason.CLIPPED
