"""Slow waves that stand out."""

import numpy as np

from eegbands.analysis.artefacts.evidence import Evidence, rule
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools
from eegbands.filters.subband import energy

_SOURCES_PER_EPOCH = 2  # a blink and a pop can share an epoch
# A channel's own slow activity resembles any waveform by about 0.08 of its energy, so ask for more than spill does.
_SHARED_MARGIN = 1.5


@rule(Reason.BLINK, priority=60)
def blink(evidence: Evidence) -> Bools:
    """The epochs with a slow wave over the limit, or with a smaller copy of one that is over the limit elsewhere."""
    signals, baseline, limits, limit = evidence.signals, evidence.baseline, evidence.limits, evidence.slow_limit
    slow = signals.slow if evidence.inner_bins.all() else signals.slow * evidence.inner_bins[:, None]
    slow = slow.reshape(len(slow), signals.block.epochs, -1)
    flagged = np.abs(slow).max(axis=2) > limit
    shared_limit = _SHARED_MARGIN * limits.spill_share * np.maximum(baseline.slow_sd, limits.flat_uv)[:, None] ** 2
    epochs = np.flatnonzero(flagged.any(axis=0))
    rest = slow[:, epochs].astype(np.float64)
    for _ in range(_SOURCES_PER_EPOCH):
        peaks = np.abs(rest).max(axis=2)
        peaks[peaks <= limit] = 0
        peaks[list(baseline.outliers)] = 0
        active = np.flatnonzero(peaks.any(axis=0))
        epochs, rest = epochs[active], rest[:, active]
        source = rest[peaks[:, active].argmax(axis=0), np.arange(len(active))]
        source /= np.sqrt(energy(source))[:, None]
        share = np.einsum("ces,es->ce", rest, source)
        flagged[:, epochs] |= share**2 / slow.shape[2] > shared_limit
        rest -= share[:, :, None] * source
    return flagged
