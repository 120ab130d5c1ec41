"""Verdicts on whole channels."""

import numpy as np

from eegbands.analysis.causes import Cause
from eegbands.analysis.levels import Levels
from eegbands.arrays import Floats
from eegbands.settings.model import Settings

FLAT = "flat"
LEAST_SECONDS = 0.99  # of clean time for a value: one second, less what rounding to samples takes
_AMPLE_SECONDS = 120.0  # this much clean time is worth measuring, however long the rest is


def clean_share(seconds: Floats) -> Floats:
    """Of the time that was not marked bad in the file. The last axis is Cause."""
    judged = seconds.sum(axis=-1) - seconds[..., Cause.MARKED]
    return seconds[..., Cause.CLEAN] / np.maximum(judged, 1e-9)


def main_loss(seconds: Floats) -> Cause:
    """The cause that cost most, ringing aside: that only follows from another."""
    lost = seconds.copy()
    lost[[Cause.CLEAN, Cause.RINGING]] = 0
    return Cause(int(lost.argmax()))


def find_bad_channels(seconds: Floats, levels: Levels, settings: Settings) -> dict[int, str]:
    """From channels × seconds by Cause: the channels that get no values, and why."""
    bad = dict(levels.unlike_peers)
    for row, own in enumerate(seconds):
        clean = own[Cause.CLEAN]
        typical = not settings.reject or clean_share(own) >= settings.quality.min_clean_share or clean >= _AMPLE_SECONDS
        if row in bad or (clean >= LEAST_SECONDS and typical):
            continue
        cause = main_loss(own)
        wholly_flat = cause == Cause.FLAT and own[cause] > 0.9 * own.sum()
        bad[row] = FLAT if wholly_flat else f"{cause.words} {'nearly ' if clean > 0 else ''}all the time"
    return bad
