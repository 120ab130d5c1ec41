"""Verdicts on whole channels."""

import numpy as np

from eegbands.analysis.causes import Cause
from eegbands.arrays import Floats
from eegbands.settings.model import Settings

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


def why_bad(seconds: Floats, settings: Settings) -> str:
    """For one channel's seconds by Cause: why it gets no values, or nothing if it does get them."""
    clean, share = seconds[Cause.CLEAN], float(clean_share(seconds))
    if seconds[Cause.BAD_CHANNEL] > 0:
        return "far noisier than the other channels"
    if clean >= 1 - 1e-2 and (
        not settings.reject or share >= settings.quality.min_clean_share or clean >= _AMPLE_SECONDS
    ):
        return ""
    cause = main_loss(seconds)
    if cause == Cause.FLAT and seconds[cause] > 0.9 * seconds.sum():
        return "flat"
    return f"{cause.words} in {'nearly ' if clean > 0 else ''}all of its time"
