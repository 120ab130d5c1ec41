"""Filter power against the Welch spectrum of the same clean time: two routes that should give one answer."""

import math

import numpy as np

from eegbands.analysis.measures.spectrum import power_between
from eegbands.analysis.result import Power
from eegbands.io.recording import Note
from eegbands.settings.model import Settings
from eegbands.text import listed

_LEAST_WINDOWS = 8  # with fewer, the windows weigh the time too unevenly to compare
_WINDOW_BLUR_HZ = 0.5
_TOLERATED_FACTOR = 1.5
_NEGLIGIBLE_SHARE = 1e-3  # of the spectrum's whole power
_MIRRORED_SECONDS = 0.3  # mirroring a segment's ends moves up to this much of its signal into other bands
_NEGLIGIBLE_UV2 = 0.05


def self_check(power: Power, settings: Settings, segment_seconds: float) -> tuple[float, list[Note]]:
    """The median relative difference, and a warning for the bands where the two part.

    `segment_seconds` is the mean length of the unbroken segments.
    """
    freqs, density = power.freqs, power.density[0]
    # Both routes blur a band's edges, each in its own way, so only what no blur explains counts as parting.
    blur = _WINDOW_BLUR_HZ + settings.transition / 4
    share = _NEGLIGIBLE_SHARE + _MIRRORED_SECONDS / segment_seconds
    negligible = _NEGLIGIBLE_UV2 + share * np.nansum(density[:, freqs >= 1], axis=1) * freqs[1]
    differences, parted = [], []
    for (band, (low, high)), filtered in zip(settings.bands.items(), power.absolute[0].T, strict=True):
        if low < freqs[1] * 0.9 or high == math.inf:
            continue  # the spectrum holds neither drift nor the highest frequencies
        expected = power_between(freqs, density, low, high)
        known = np.isfinite(filtered) & (expected > 0)
        differences += np.abs(filtered[known] / expected[known] - 1)[expected[known] > negligible[known]].tolist()
        least = power_between(freqs, density, low + blur, max(high - blur, low + blur))
        most = power_between(freqs, density, low - blur, min(high + blur, freqs[-1]))
        apart = (filtered > _TOLERATED_FACTOR * most + negligible) | (filtered < least / _TOLERATED_FACTOR - negligible)
        apart &= known & (power.windows[0] >= _LEAST_WINDOWS)
        if apart.any():
            parted.append(f"{band} at {listed((power.channels[row] for row in np.flatnonzero(apart)), 3)}")
    agreement = float(np.median(differences)) if differences else math.nan
    if not parted:
        return agreement, []
    text = (
        f"The self-check found that filter power and an independent spectrum disagree for {'; '.join(parted)}. "
        "Brief artefacts, or a kernel that leaks, can cause this; treat those values with care."
    )
    return agreement, [Note(text, warning=True)]
