"""Amplitudes that no rhythm of the brain reaches."""

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools


@rule(Reason.LARGE, priority=40)
def large(evidence: Evidence) -> Bools:
    """The epochs whose RMS is over the limit."""
    return evidence.broad_power > evidence.limits.large_uv**2
