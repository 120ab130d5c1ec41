"""Verdicts on whole channels."""

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Floats
from eegbands.settings.model import Settings

FLAT = "flat"
LEAST_SECONDS = 0.99  # of clean time for a value: one second, less what rounding to samples takes
_AMPLE_SECONDS = 120.0  # this much clean time is worth measuring, however long the rest is


def clean_share(seconds: Floats) -> Floats:
    """Of the time that was not marked bad in the file. The last axis is Reason."""
    judged = seconds.sum(axis=-1) - seconds[..., Reason.MARKED]
    return seconds[..., Reason.CLEAN] / np.maximum(judged, 1e-9)


def main_loss(seconds: Floats) -> Reason:
    """The reason that cost most, ringing aside: that only follows from another."""
    lost = seconds.copy()
    lost[[Reason.CLEAN, Reason.RINGING]] = 0
    return Reason(int(lost.argmax()))


def find_bad_channels(seconds: Floats, baseline: Baseline, settings: Settings) -> dict[int, str]:
    """From channels × seconds by Reason: the channels that get no values, and why."""
    bad = dict(baseline.unlike_peers)
    for row, own in enumerate(seconds):
        clean = own[Reason.CLEAN]
        typical = not settings.reject or clean_share(own) >= settings.quality.min_clean_share or clean >= _AMPLE_SECONDS
        if row in bad or (clean >= LEAST_SECONDS and typical):
            continue
        reason = main_loss(own)
        wholly_flat = reason == Reason.FLAT and own[reason] > 0.9 * own.sum()
        bad[row] = FLAT if wholly_flat else f"{reason.words} {'nearly ' if clean > 0 else ''}all the time"
    return bad
