"""Slow waves that the montage cannot tell from artefacts. A warning follows if they were much of a band."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.SLOW_WAVE, priority=60)
def unknown_slow_wave(evidence: Evidence) -> Bools:
    """The epochs with a slow wave that stands out and may be an artefact."""
    return evidence.slow_wave_origins == Reason.SLOW_WAVE
