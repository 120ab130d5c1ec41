"""The fields that blinks and sideways glances make on a montage, and the spatial filters that pick them out.

The eye is a dipole just under the skin, so its field falls off far more steeply than any that passed through the skull.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eegbands.analysis.layout.positions import angles_between, direction, site_direction
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.scalp import Scalp
from eegbands.arrays import Bools, Floats, any_along, short_sums

# An eye's field falls by e over this angle. Blinks then have about 0.4 of their size at F3, and 0.13 at C3.
_FALL_DEGREES = 35.0
_LIDS, _TEMPLES = (20, -12), (45, -15)  # azimuth and elevation of the right one
_FRONTAL_RHYTHMS = ((40, 50.0), (10, 60.0))  # elevation and width in degrees of the broad fields of frontal slowing
_NUISANCE = 30.0  # the variance, against the brain's 1, of a field that a filter must not pass
_MOST_NOISE = 10.0  # a filter that passes more of the brain's variance than this cannot tell the eyes from it
_SMOOTH_SHARE = 0.3  # of the background that a filter expects; the rest is the recording's own
_MIDLINE = 0.1


@dataclass(frozen=True, kw_only=True)
class EyeField:
    """One kind of eye activity on the placed rows of a montage."""

    field: Floats  # rows, for a source of 1 µV at Fp1 (blinks) or F7 (glances)
    # 4 × rows that each give that source: with the least noise; from the left rows alone; from the right rows alone;
    # and with no broad frontal field in it, which the other three pass in part.
    filters: Floats
    noise: float  # the variance that the last filter passes, in the unit of Scalp.covariance
    # Rows × rows. Of a field with 1 µV of this source in it, it leaves what neither the eyes nor the reference
    # explain, scaled so that a norm of 1 is as large as the source's own field.
    misfit: Floats


@dataclass(frozen=True, kw_only=True)
class EyeFields:
    """What a montage can see of the eyes."""

    seen: dict[Reason, EyeField]  # BLINK and EYE_MOVEMENT, each only if it can be told from the brain
    # Rows × rows. The mean square of its output is the size of all that is not the eyes', in the unit of `noise`.
    rest: Floats


def blink_field(directions: Floats) -> Floats:
    """By electrode, a blink's size relative to that at Fp1."""
    return _two_sided(directions, _LIDS, 1) / _two_sided(site_direction("Fp1")[None], _LIDS, 1)


def glance_field(directions: Floats) -> Floats:
    """By electrode, a sideways glance's size relative to that at F7."""
    return _two_sided(directions, _TEMPLES, -1) / _two_sided(site_direction("F7")[None], _TEMPLES, -1)


@lru_cache(maxsize=16)
def sideways_weights(scalp: Scalp) -> Floats:
    """Weights on the rows that give 0 for a blink's field, 1 for its right half doubled, and -1 for its left half."""
    blink = blink_field(scalp.directions)
    sided = scalp.mixing @ (blink * np.sign(scalp.directions[:, 0].round(1)))
    sided = _without(scalp.mixing @ blink, _reference(scalp)) @ sided
    return sided / max(float(sided @ sided), 1e-12)


def fit_eye_fields(scalp: Scalp, quiet: Floats) -> EyeFields:
    """Design minimum-variance filters for the eyes, under any reference.

    They suppress this recording's own background, from `quiet` rows × samples of its slow signal, and smooth fields
    in general.
    """
    if not scalp.shows_fields:
        return EyeFields(seen={}, rest=np.zeros((0, 0)))
    fields, frontal, noises, rest = _from_geometry(scalp)
    background = (quiet @ quiet.T).astype(float)
    background *= _spatial_variance(scalp.covariance, scalp) / max(_spatial_variance(background, scalp), 1e-12)
    brain = (1 - _SMOOTH_SHARE) * background + _SMOOTH_SHARE * scalp.covariance + _spanned(_reference(scalp))
    everywhere = np.ones(len(scalp.rows), bool)
    seen = {}
    for reason, (whole_noise, *side_noises) in noises.items():
        field, covariance = fields[reason], brain + _spanned(*(fields[other] for other in fields if other != reason))
        # Where one side cannot be seen by itself, both together stand in for it.
        sides = [
            rows if 0 < noise < _MOST_NOISE else everywhere
            for rows, noise in zip(_sides(scalp), side_noises, strict=True)
        ]
        filters = [_passing(field, covariance, rows) for rows in (everywhere, *sides)]
        filters.append(_passing(field, covariance + frontal, everywhere))
        seen[reason] = EyeField(
            field=field, filters=np.array(filters, np.float32), noise=whole_noise, misfit=_misfit(scalp, reason)
        )
    return EyeFields(seen=seen, rest=rest)


@lru_cache(maxsize=16)
def _from_geometry(scalp: Scalp) -> tuple[dict[Reason, Floats], Floats, dict[Reason, list[float]], Floats]:
    """What depends on the cap alone.

    These are the eyes' fields, the covariance of broad frontal fields, the noise of a filter on all, left and right
    rows for each kind that can be seen, and `EyeFields.rest`.
    """
    fields: dict[Reason, Floats] = {
        Reason.BLINK: scalp.mixing @ blink_field(scalp.directions),
        Reason.EYE_MOVEMENT: scalp.mixing @ glance_field(scalp.directions),
    }
    centres = np.array([direction(0, elevation) for elevation, _ in _FRONTAL_RHYTHMS])
    widths = [width for _, width in _FRONTAL_RHYTHMS]
    frontal = _spanned(*(scalp.mixing @ np.exp(-0.5 * (angles_between(scalp.directions, centres) / widths) ** 2)).T)
    brain = scalp.covariance + frontal + 100 * _spanned(_reference(scalp))
    noises = {}
    for reason, field in fields.items():
        covariance = brain + _spanned(*(fields[other] for other in fields if other != reason))
        filters = [_passing(field, covariance, rows) for rows in (np.ones(len(field), bool), *_sides(scalp))]
        passed = [float(weights @ covariance @ weights) for weights in filters]
        if 0 < passed[0] < _MOST_NOISE:
            noises[reason] = passed
    variances, axes = np.linalg.eigh(brain + 100 * _spanned(*fields.values()))
    whitening = (axes[:, variances > 1e-6] / np.sqrt(variances[variances > 1e-6])).T
    return fields, frontal, noises, whitening.astype(np.float32)


@lru_cache(maxsize=32)
def _misfit(scalp: Scalp, reason: Reason) -> Floats:
    """`EyeField.misfit` for one kind of eye activity."""
    fields, reference = _from_geometry(scalp)[0], _reference(scalp)
    size = np.linalg.norm(_without(reference) @ fields[reason])
    return (_without(*fields.values(), reference) / size).astype(np.float32)


def _reference(scalp: Scalp) -> Floats:
    """The field of the reference electrode: the same in every row, and nothing in a bipolar pair."""
    return scalp.mixing.sum(axis=1)


def _sides(scalp: Scalp) -> list[Bools]:
    """The rows on the left, and those on the right. Both have the midline."""
    x = scalp.directions[:, 0]
    return [~any_along(scalp.mixing[:, beyond] != 0, 1) for beyond in (x > _MIDLINE, x < -_MIDLINE)]


def _spatial_variance(covariance: Floats, scalp: Scalp) -> float:
    """The summed variance of the rows, without what they all have from the reference."""
    return float(np.trace(covariance) - (0 if scalp.is_bipolar else covariance.sum() / len(covariance)))


def _two_sided(directions: Floats, place: tuple[float, float], right_sign: int) -> Floats:
    azimuth, elevation = place
    angles = angles_between(directions, np.array([direction(-azimuth, elevation), direction(azimuth, elevation)]))
    return np.exp(-angles / _FALL_DEGREES) @ [1, right_sign]


def _spanned(*fields: Floats) -> Floats:
    """A covariance under which each of these fields is very large."""
    return _NUISANCE * np.transpose(fields) @ np.array(fields)


def _without(*fields: Floats) -> Floats:
    """The projection that takes these fields out of any other."""
    columns = np.transpose(fields)
    return np.eye(len(columns)) - columns @ np.linalg.pinv(columns)


def _passing(field: Floats, covariance: Floats, rows: Bools) -> Floats:
    """The weights on `rows` that pass `field` whole with the least variance; zeros if they see none of it."""
    weights = np.zeros(len(field))
    if np.abs(field[rows]).max(initial=0) > 1e-3:
        ridge = 1e-6 * np.eye(rows.sum())  # a closed chain of bipolar pairs has no inverse
        weights[rows] = np.linalg.solve(covariance[np.ix_(rows, rows)] + ridge, field[rows])
        weights /= weights @ field
    return weights


def project(filters: Floats, slow: Floats) -> Floats:
    """Outputs × bins × samples, from outputs × rows of weights."""
    return (filters @ slow.reshape(len(slow), -1)).reshape(len(filters), *slow.shape[1:])


def rest_power(slow: Floats, whitening: Floats) -> Floats:
    """By time bin, the power of the fields that are not the eyes', through `EyeFields.rest`."""
    rest = whitening @ slow.reshape(len(slow), -1)
    by_sample = np.einsum("rt,rt->t", rest, rest).reshape(slow.shape[1:])
    return short_sums(by_sample) / (len(rest) * slow.shape[2])
