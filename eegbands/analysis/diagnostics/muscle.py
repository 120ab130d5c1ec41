"""Warnings about steady muscle tone, which never stands out and so is never rejected."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.diagnostics.affected import affected, ear_channels, in_bands, kept_power
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.arrays import ratio
from eegbands.io.recording import Note

_LOWER_HZ, _UPPER_HZ = (20.0, 30.0), (30.0, 45.0)
_LEAST_WINDOWS = 8
_LEAST_DENSITY = 0.25  # µV²/Hz, or 2 µV RMS over the upper range: a level spectrum under this is the amplifier's noise
_ONSET_HZ = 20.0  # muscle's density is taken as level above this, and as rising with the frequency squared below
_TOWERING, _TOWERING_RATIO = 4.0, 0.7
_LEAST_SHARE = 0.25
# A plain 1/f spectrum reaches this share of the limit. Chance moves the ratio's logarithm by 0.5 / √windows, and must
# not carry one channel of a large cap over it.
_PINK_SHARE, _CHANCE = 0.83, 3.7 * 0.5


def muscle_notes(group: GroupResult) -> Iterator[Note]:
    """The channels whose kept spectrum does not fall between beta and gamma, as the brain's always does."""
    freqs, whole = group.plan.freqs, group.accumulator.conditions[0]
    if freqs[-1] < _UPPER_HZ[1] - 5:
        return
    density = ratio(whole.density, (whole.windows * (whole.windows >= _LEAST_WINDOWS))[:, None])
    # The median is unmoved by a narrow line, such as a harmonic of the alpha rhythm or a flicker.
    lower, upper = (
        np.median(density[:, (freqs >= low) & (freqs < high)], axis=1) for low, high in (_LOWER_HZ, _UPPER_HZ)
    )
    # Strong beta can hide the level spectrum, so less is asked where a channel also towers over the others.
    towers = upper > _TOWERING * np.median(np.nan_to_num(upper, nan=np.inf))
    least_ratio = group.plan.settings.quality.steady_muscle_ratio * np.where(towers, _TOWERING_RATIO, 1)
    least_ratio *= np.maximum(_PINK_SHARE * np.exp(_CHANCE / np.sqrt(np.maximum(whole.windows, 1))), 1)
    tense = (upper > least_ratio * lower) & (upper > _LEAST_DENSITY)
    tense[ear_channels(group)] = False
    muscle = (upper * tense)[:, None] * np.minimum(freqs / _ONSET_HZ, 1) ** 2
    if where := affected(ratio(in_bands(group, muscle), kept_power(group)), group, _LEAST_SHARE):
        yield Note(f"Steady muscle activity, which cannot be left out, may make {where}.", warning=True)
