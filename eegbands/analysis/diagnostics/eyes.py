"""Warnings about eye activity that is too small or too steady to be rejected."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.artefacts.eye_fields import project
from eegbands.analysis.diagnostics.affected import affected
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.plan import SLOW_HZ
from eegbands.arrays import ratio
from eegbands.filters.subband import energy
from eegbands.io.recording import Note

_OPPOSITE = 0.67  # the correlation between the two temples, with the sign of one turned
_RESTLESS_SHARE, _OPPOSITE_IF_RESTLESS = 0.33, 0.45  # less is asked where saccades took this share of the time
_LEAST_BINS = 20
_LEAST_SHARE = 0.2


def eye_movement_notes(group: GroupResult) -> Iterator[Note]:
    """Where the kept slow signal is still of opposite sign at the two temples."""
    rows, eye = group.baseline.scalp.rows, group.baseline.eyes.seen.get(Reason.EYE_MOVEMENT)
    if eye is None:
        return
    temple = rows[int(np.abs(eye.field).argmax())]
    kept = []
    for signals in group.survey.signals:
        clean = group.survey.judged(signals.block)[1].clean_bins[temple]
        kept.append(signals.slow[rows][:, clean & signals.block.bins_touching(*signals.block.body)])
    if sum(own.shape[1] for own in kept) < _LEAST_BINS:
        return
    slow = np.hstack([own.reshape(len(rows), own[0].size) for own in kept])
    _, left, right, _ = project(eye.filters, slow)
    agreement = ratio(left @ right, np.sqrt(energy(left) * energy(right)))
    seconds = group.survey.seconds[temple]
    restless = seconds[Reason.EYE_MOVEMENT] > _RESTLESS_SHARE * seconds.sum()
    if agreement > (_OPPOSITE_IF_RESTLESS if restless else _OPPOSITE):
        shares = np.zeros((len(group.plan.montage.names), 1))
        shares[rows, 0] = ratio(eye.field**2 * (left @ right), energy(slow))
        shares[list(group.bad)] = 0
        slow_bands = [band.edges.low < SLOW_HZ[1] - 1 for band in group.plan.bank.bands]
        if where := affected(shares * slow_bands, group, _LEAST_SHARE):
            remedy = "--eyes correct would subtract them." * (group.plan.settings.eyes != "correct")
            yield Note(f"Eye movements too small to leave out make {where}.", warning=True, remedy=remedy)
