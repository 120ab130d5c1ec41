"""Warnings about eye activity that is too small to be rejected, and about blinks that may not be blinks."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.artefacts.eye_fields import project, sideways_weights
from eegbands.analysis.diagnostics.affected import affected
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import bin_peaks
from eegbands.analysis.spectral.plan import SLOW_HZ
from eegbands.arrays import any_along, ratio, running_max
from eegbands.filters.subband import energy
from eegbands.io.recording import Note

_OPPOSITE = 0.67  # the correlation between the two temples, with the sign of one turned
# Less is asked where saccades took this share of the time, or the temple has this many times the usual slow power.
_OPPOSITE_IF_LIKELY, _RESTLESS_SHARE, _PROMINENT = 0.45, 0.33, 2.0
_MISFIT = 0.6  # a frontal focus on one side can be opposite at the temples too, but has another field
_LEAST_BINS = 20
_LEAST_SHARE = 0.2
_LOPSIDED = 0.2  # by `sideways_weights`: half as large again over one eye as over the other
_LEAST_LOPSIDED, _LEAST_LOPSIDED_SHARE = 3, 0.33  # of the blinks
_LEAST_BLINK_UV = 18.0  # the side of a smaller one is chance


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
    source, left, right, _ = project(eye.filters, slow)
    agreement = ratio(left @ right, np.sqrt(energy(left) * energy(right)))
    seconds, power = group.survey.seconds[temple], energy(slow)
    restless = seconds[Reason.EYE_MOVEMENT] > _RESTLESS_SHARE * seconds.sum()
    prominent = power[rows.index(temple)] > _PROMINENT * np.median(power)
    fits = np.linalg.norm(eye.misfit @ (slow @ source)) < _MISFIT * energy(source)
    if fits and agreement > (_OPPOSITE_IF_LIKELY if restless or prominent else _OPPOSITE):
        shares = np.zeros((len(group.plan.montage.names), 1))
        shares[rows, 0] = ratio(eye.field**2 * (left @ right), power)
        shares[list(group.bad)] = 0
        slow_bands = [band.edges.low < SLOW_HZ[1] - 1 for band in group.plan.bank.bands]
        if where := affected(shares * slow_bands, group, _LEAST_SHARE):
            remedy = "--eyes correct would subtract them." * (group.plan.settings.eyes != "correct")
            yield Note(f"Eye movements too small to leave out make {where}.", warning=True, remedy=remedy)


def lopsided_blink_notes(group: GroupResult) -> Iterator[Note]:
    """Where many of the waves left out as blinks lie over one eye, as slowing at that frontal pole would."""
    scalp, eye = group.baseline.scalp, group.baseline.eyes.seen.get(Reason.BLINK)
    if eye is None or not group.survey.seconds[:, Reason.BLINK].any():
        return
    filters, sides = np.array([eye.filters[0], sideways_weights(scalp)], np.float32), []
    for signals in group.survey.signals:
        is_blink = any_along(group.survey.judged(signals.block)[1].reasons == Reason.BLINK, 0)
        source, sideways = project(filters, signals.slow[scalp.rows])
        peaks, bins = bin_peaks(source), np.unique(signals.parts.time_bin[is_blink])
        crests = bins[((peaks == running_max(peaks, 2)) & (peaks > _LEAST_BLINK_UV))[bins]]
        sides += ((source[crests] * sideways[crests]).sum(axis=1) / energy(source[crests])).tolist()
    left, right = (sum(sign * side > _LOPSIDED for side in sides) for sign in (-1, 1))
    if abs(left - right) >= max(_LEAST_LOPSIDED, _LEAST_LOPSIDED_SHARE * len(sides)):
        finding = (
            f"Many of the slow waves left out as blinks are much larger over the {'left' if left > right else 'right'} "
            "eye. If they are brain activity, delta and theta read low at that frontal pole."
        )
        yield Note(finding, warning=True, remedy="Look at the EEG, and keep them with --review if they are.")
