"""Movement and loose electrodes: slow waves on one electrode alone, or with a rough field."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.MOVEMENT, priority=62)
def movement(evidence: Evidence) -> Bools:
    """The epochs with a slow wave whose field the brain cannot make."""
    return evidence.slow_wave_origins == Reason.MOVEMENT
