"""Spikes and jumps: a step between two samples that no rhythm explains."""

import numpy as np

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools

_BRIEF_SHARE = 0.9  # of an epoch's fast energy within two time bins: a spike rather than muscle


@rule(Reason.SPIKE, priority=70)
def spike(evidence: Evidence) -> Bools:
    """The epochs with a sudden step, unless it is one of many in a burst of muscle."""
    jumps = evidence.signals.faults == Reason.SPIKE
    in_burst = jumps & evidence.muscle_epochs
    fast = np.sort(evidence.by_epoch(evidence.signals.fast_power)[in_burst], axis=1)
    jumps[in_burst] = fast[:, -2:].sum(axis=1) > _BRIEF_SHARE * fast.sum(axis=1)
    return jumps
