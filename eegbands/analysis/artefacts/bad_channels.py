"""Verdicts on whole channels."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Floats
from eegbands.settings.model import Quality, Settings

LEAST_SECONDS = 0.99  # of clean time for a value: one second, less what rounding to samples takes
_AMPLE_SECONDS = 120.0  # this much clean time is worth measuring, however long the rest is
_PEERS_NEEDED = 4
_LARGE_SLOW_UV, _LARGE_FAST_UV, _SMALL_BROAD_UV = 40.0, 8.0, 1.5  # short of these, standing out is no fault


@dataclass(frozen=True)
class ChannelFault:
    """Why a channel gets no values."""

    words: str
    advice: str = ""  # a sentence to follow the warning
    is_finding: bool = True  # False for the user's own choice, which needs no warning


FLAT = ChannelFault("flat")
SLOW_AND_LARGE = ChannelFault(
    "far larger slow waves throughout than at the other channels",
    advice="If these may be brain activity, compare with --no-reject.",
)
REVIEWED = ChannelFault("rejected by a reader", is_finding=False)
NOISY = ChannelFault("far noisier than the other channels")
POOR_CONTACT = ChannelFault(
    "noise in every band that its neighbours do not share, as from poor contact",
    advice="If it is sound, keep it with --review; --interpolate would rebuild it.",
)
SILENT = ChannelFault("almost no signal compared with the other channels")


def clean_share(seconds: Floats) -> Floats:
    """The clean share of the time that no person marked bad, from seconds whose last axis is Reason."""
    judged = seconds.sum(axis=-1) - seconds[..., Reason.MARKED] - seconds[..., Reason.REVIEW]
    return seconds[..., Reason.CLEAN] / np.maximum(judged, 1e-9)


def main_loss(seconds: Floats) -> Reason:
    """The reason that cost the most seconds, ringing aside: that only follows from another."""
    lost = seconds.copy()
    lost[[Reason.CLEAN, Reason.RINGING]] = 0
    return Reason(int(lost.argmax()))


def find_outliers(broad: Floats, fast: Floats, slow: Floats, limits: Quality) -> dict[int, ChannelFault]:
    """The channels that are unlike the rest, from each one's usual RMS in µV over the three watched ranges.

    A large broad level is no fault: alpha can be many times larger at the back.
    """
    live = broad > limits.flat_uv
    if live.sum() < _PEERS_NEEDED:
        return {}
    usual_broad, usual_fast, usual_slow = (float(np.median(rms[live])) for rms in (broad, fast, slow))
    faults = {
        SLOW_AND_LARGE: slow > max(limits.noisy_ratio * usual_slow, _LARGE_SLOW_UV),
        NOISY: fast > max(limits.noisy_ratio * usual_fast, _LARGE_FAST_UV),
        SILENT: live & (broad < min(usual_broad / (2 * limits.noisy_ratio), _SMALL_BROAD_UV)),
    }
    return {row: fault for fault, found in faults.items() for row in np.flatnonzero(found).tolist()}


def find_bad_channels(
    seconds: Floats, outliers: Mapping[int, ChannelFault], settings: Settings
) -> dict[int, ChannelFault]:
    """The outliers, and the channels with too little clean time, from channels × Reason of seconds."""
    bad = dict(outliers)
    for row, own in enumerate(seconds):
        clean = own[Reason.CLEAN]
        typical = not settings.reject or clean_share(own) >= settings.quality.min_clean_share or clean >= _AMPLE_SECONDS
        if row in bad or (clean >= LEAST_SECONDS and typical):
            continue
        reason = main_loss(own)
        wholly_flat = reason == Reason.FLAT and own[reason] > 0.9 * own.sum()
        bad[row] = FLAT if wholly_flat else ChannelFault(f"{reason.words} {'nearly ' if clean > 0 else ''}all the time")
    return bad
