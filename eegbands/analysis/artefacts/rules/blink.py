"""Blinks: waves that are largest at both eyes, fall steeply behind them, and are not rhythmic."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.BLINK, priority=66)
def blink(evidence: Evidence) -> Bools:
    """The epochs to which a blink adds more than the tolerated power."""
    return evidence.slow_wave_origins == Reason.BLINK
