"""Telling from its field whether a slow wave can have come from the brain.

The skull blurs the brain's fields, so neighbouring electrodes share them. A loose electrode shows its wave alone, and
movement gives each electrode a size and a sign of its own. Potentials are epochs × electrodes × samples, in µV. No test
but `is_uniform` depends on the reference.
"""

from functools import lru_cache

import numpy as np

from eegbands.analysis.layout.positions import angles_between
from eegbands.analysis.layout.scalp import Scalp
from eegbands.arrays import Bools, Floats, Ints, short_median
from eegbands.filters.subband import energy

_MEAN_SHOWN, _MOST_SHOWN = 0.17, 0.4  # of a lone electrode's wave, at its neighbours
_DOMINANT = 2.2  # times its neighbours' RMS; short of that, its wave is part of a general unrest
_FOCUS_DEGREES = (28.0, 45.0)  # the widths of the smooth foci that a field is compared with
_UNEXPLAINED = 0.22  # of a field's energy, after a slope and the best focus are taken out
# Generalised slowing differs between electrodes too, but evenly. So one pattern's share of the energy, plus the
# spread of the electrodes' RMS over its mean, must reach this.
_UNEVEN = 0.92
_UNEVEN_IF_BIPOLAR = 0.83  # potentials that are worked back from pairs come out more even than they were
_UNIFORM = 0.08  # three electrodes in four show a wave within this share of the common size
_TINY = 1e-12


def against_median(potentials: Floats) -> Floats:
    """The potentials less the median electrode's."""
    return potentials - short_median(potentials, 1)[:, None]


def on_one_electrode(potentials: Floats, electrode: Ints, scalp: Scalp) -> Bools:
    """By epoch, whether the wave at its `electrode` is there alone, seen from the far half of the head."""
    epochs = np.arange(len(potentials))
    far_side = np.einsum("ec,ecs->es", scalp.far_half[electrode], potentials)
    wave = potentials[epochs, electrode] - far_side
    around = potentials[epochs[:, None], scalp.neighbours[electrode]] - far_side[:, None]
    shown = np.einsum("ens,es->en", around, wave) / np.maximum(energy(wave), _TINY)[:, None]
    dominant = energy(wave) > _DOMINANT**2 * np.median(energy(around), axis=1)
    return (shown.mean(axis=1) < _MEAN_SHOWN) & (shown.max(axis=1) < _MOST_SHOWN) & dominant


def is_rough(potentials: Floats, scalp: Scalp) -> Bools:
    """By epoch, whether it is ruled by one pattern that no smooth focus explains."""
    centred = against_median(potentials)
    variances, waves = np.linalg.eigh(centred.transpose(0, 2, 1) @ centred)
    pattern = np.einsum("ecs,es->ec", centred, waves[:, :, -1])
    pattern -= pattern.mean(axis=1, keepdims=True)
    without_slope, foci = _smooth_fields(scalp)
    curved = pattern @ without_slope
    unexplained = energy(curved) - ((curved @ foci.T) ** 2).max(axis=1)

    rms = np.sqrt(energy(centred))
    main_share = variances[:, -1] / np.maximum(variances.sum(axis=1), _TINY)
    spread = rms.std(axis=1) / np.maximum(rms.mean(axis=1), _TINY)
    uneven = main_share + spread > (_UNEVEN_IF_BIPOLAR if scalp.is_bipolar else _UNEVEN)
    return (unexplained > _UNEXPLAINED * energy(pattern)) & uneven


def is_uniform(potentials: Floats) -> Bools:
    """By epoch, whether all electrodes show one wave at one size, as they do when the reference electrode moves."""
    wave = short_median(potentials, 1)
    sizes = np.einsum("ecs,es->ec", potentials, wave) / np.maximum(energy(wave), _TINY)[:, None]
    return np.quantile(np.abs(sizes - 1), 0.75, axis=1) < _UNIFORM


@lru_cache(maxsize=16)
def _smooth_fields(scalp: Scalp) -> tuple[Floats, Floats]:
    """The projection that takes any slope across the head out of a field, and foci × electrodes of unit fields."""
    slopes = np.column_stack([np.ones(len(scalp.directions)), scalp.directions])
    without_slope = np.eye(len(slopes)) - slopes @ np.linalg.pinv(slopes)
    angles = angles_between(scalp.directions, scalp.directions)
    foci = np.concatenate([np.exp(-0.5 * (angles / width) ** 2) for width in _FOCUS_DEGREES]) @ without_slope
    return without_slope, foci / np.linalg.norm(foci, axis=1, keepdims=True)
