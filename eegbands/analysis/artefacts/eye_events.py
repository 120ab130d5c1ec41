"""Finding blinks and eye movements in the slow signal, by their field and their shape.

Arrays of the slow signal are rows × time bins × samples, in µV.
"""

import re
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.eye_fields import project, rest_power
from eegbands.analysis.artefacts.wave_shapes import find_steps, is_lone, is_rhythmic, step_sizes
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import bin_peaks
from eegbands.arrays import Bools, Floats, Ints, running_max, running_mean, short_sums
from eegbands.filters.subband import energy
from eegbands.settings.model import Quality

_EVIDENCE_BINS = {Reason.BLINK: 1, Reason.EYE_MOVEMENT: 2}  # on each side of a moment
_AGREEMENT = 0.75  # the correlation between the source as the left and the right side show it
_BALANCE = 0.5  # each side must show at least this much of what the other does
# These two ask less of a lone wave than of one in a run.
_STEEPNESS = (0.66, 0.78)  # the share of a frontal wave's size that must be in the eyes' steep field
_CLEAR_SDS = (2.0, 4.0)  # how far the eyes' field must stand over whatever else has risen at that time
# A frontal focus shows in the eyes' sources too, but most of its field is something else. A lone blink is let off.
_MISFIT = 0.8
_USUAL_REST = 1.3  # times its quiet level, the power of the other fields has not risen
_QUIETER = 0.45  # an eye's source has less of the brain in it than a channel has, so a smaller wave shows in it
_TAIL, _TAIL_BINS = 0.6, 2  # a wave lasts while it is over this share of the limit, for up to this long
_STEP, _STEP_BALANCE = 0.6, 0.65  # the least saccade, in `slow_min_uv`, and how much of it each side must show
_STEP_SDS, _STEP_CLEAR_SDS = 3.5, 3.0  # over the usual step in its source, and over the other fields' steps with it
_LARGER_IN_EOG = 0.9
_VERTICAL = re.compile(r"v.?eo|eog.?v|vert", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class EyeEvents:
    """The moments at which one source is eye activity."""

    reason: Reason
    signal: Floats  # bins × samples of the source, in µV
    bins: Bools  # where it stands out, too
    ocular: Bools  # bins: where its field is the eyes', whatever its size
    field: Floats | None  # its expected size on the placed rows, if that is known


def find_eye_events(
    slow: Floats, baseline: Baseline, limits: Quality, *, wide: Floats | None = None
) -> list[EyeEvents]:
    """The blinks and the glances in the slow signal of every channel, as far as the montage shows them.

    A wave must show at both eyes, fall steeply behind them, and not be part of a wider unrest. A steady rhythm with
    a blink's field may come from fluttering lids or from the frontal poles, so its origin counts as unknown.
    With the `wide` signal, saccades are also found by their sharp edge, which finds those too many to stand out.
    """
    if not baseline.eyes.seen:
        return []
    placed = slow[baseline.scalp.rows]
    rest = rest_power(placed, baseline.eyes.rest)
    found = []
    for (reason, eye), usual_sd in zip(baseline.eyes.seen.items(), baseline.eye_sd, strict=True):
        reach = _EVIDENCE_BINS[reason]
        sources = project(eye.filters, placed)
        products = running_mean(short_sums(sources[:, None] * sources), reach) / slow.shape[2]
        (power, left, right, steep), peaks = np.einsum("iib->ib", products), bin_peaks(sources[0])
        ocular = products[1, 2] > _AGREEMENT * np.sqrt(left * right)
        lone = is_lone(peaks)
        ocular &= np.minimum(left, right) > _BALANCE**2 * np.maximum(left, right)
        ocular &= products[0, 3] > np.where(lone, *_STEEPNESS) * power
        risen = eye.noise * (running_mean(rest, reach) - _USUAL_REST * baseline.rest_power)
        ocular &= steep > np.where(lone, *_CLEAR_SDS) ** 2 * risen
        field = running_mean(short_sums(placed * sources[0]), reach) / slow.shape[2]
        fits = np.linalg.norm(eye.misfit @ field, axis=0) < _MISFIT * power
        ocular &= fits | (lone & (reason == Reason.BLINK))

        limit = np.clip(limits.slow_ratio * usual_sd, _QUIETER * limits.slow_min_uv, limits.slow_max_uv)
        bins = _with_tails(ocular & (peaks > limit), peaks > _TAIL * limit)
        if reason == Reason.EYE_MOVEMENT and wide is not None:
            saccades, _, _ = find_saccades(wide, baseline, limits)
            bins[saccades // wide.shape[2]] = True
        if reason == Reason.BLINK and bins.any():
            # Quick blinks repeat too, but are larger than any rhythm that has so steep a field.
            rhythmic = is_rhythmic(sources[3]) & (running_max(peaks, 2 * _TAIL_BINS) < limits.slow_max_uv)
            unknown = bins & rhythmic
            found.append(
                EyeEvents(reason=Reason.SLOW_WAVE, signal=sources[0], bins=unknown, ocular=unknown, field=eye.field)
            )
            bins, ocular = bins & ~rhythmic, ocular & ~rhythmic
        found.append(EyeEvents(reason=reason, signal=sources[0], bins=bins, ocular=ocular, field=eye.field))
    return found


def find_saccades(wide: Floats, baseline: Baseline, limits: Quality) -> tuple[Ints, Floats, Floats]:
    """The steps of opposite sign at the two temples: each one's sample, its size, and channels × steps of its size.

    `wide` is every channel × bins × samples in µV, and the montage must be one that sees eye movements.
    """
    eye, rows = baseline.eyes.seen[Reason.EYE_MOVEMENT], baseline.scalp.rows
    signals, rate = wide.reshape(len(wide), -1), wide.shape[2] / baseline.bin_seconds
    weights = np.zeros(len(wide), np.float32)
    weights[rows] = eye.filters[0]
    places = find_steps(weights @ signals, rate, max(_STEP * limits.slow_min_uv, _STEP_SDS * baseline.step_sd))
    steps = step_sizes(signals, places, rate)
    both, left, right, steep = eye.filters @ steps[rows]
    balanced = np.minimum(left / both, right / both) > _STEP_BALANCE
    clear = steep**2 > _STEP_CLEAR_SDS**2 * eye.noise * rest_power(steps[rows, :, None], baseline.eyes.rest)
    ocular = balanced & clear & (np.linalg.norm(eye.misfit @ steps[rows], axis=0) < _MISFIT * np.abs(both))
    return places[ocular], both[ocular], steps[:, ocular]


def eog_events(eog: Floats, name: str, usual_sd: float, slow: Floats, limits: Quality) -> EyeEvents:
    """The waves that stand out in bins × samples of an EOG channel, and are larger there than anywhere in the EEG.

    The brain's own frontal waves reach an EOG electrode too, but smaller.
    """
    reason = Reason.BLINK if _VERTICAL.search(name) else Reason.EYE_MOVEMENT
    peaks = bin_peaks(eog)
    limit = np.clip(limits.slow_ratio * usual_sd, limits.slow_min_uv, limits.slow_max_uv)
    power = running_mean(energy(eog), _EVIDENCE_BINS[reason])
    shared = running_mean(np.einsum("cbs,bs->cb", slow, eog), _EVIDENCE_BINS[reason])
    ocular = np.abs(shared).max(axis=0) < _LARGER_IN_EOG * power
    bins = _with_tails(ocular & (peaks > limit), peaks > _TAIL * limit)
    return EyeEvents(reason=reason, signal=eog, bins=bins, ocular=ocular, field=None)


def _with_tails(cores: Bools, tails: Bools) -> Bools:
    return cores | (running_max(cores, _TAIL_BINS) & tails)
