"""Eye movements: waves of opposite sign at the two eyes, or largest in an EOG channel."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.EYE_MOVEMENT, priority=64)
def eye_movement(evidence: Evidence) -> Bools:
    """The epochs to which an eye movement adds more than the tolerated power."""
    return evidence.slow_wave_origins == Reason.EYE_MOVEMENT
