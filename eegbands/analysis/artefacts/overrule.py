"""Laying a reader's decisions over the verdict of the checks. They change the time that they name, and no other."""

from collections.abc import Mapping

import numpy as np

from eegbands.analysis.artefacts.bad_channels import REVIEWED, ChannelFault
from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.spans import within
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints


def overrule_time(plan: Plan, signals: BlockSignals, reasons: Ints, clean_bins: Bools, outliers: list[int]) -> Floats:
    """Change channels × parts of `reasons` and channels × bins of `clean_bins` in place.

    Returns, by decision, the channel-seconds whose verdict it changed. A span kept on all channels does not bring back
    the `outliers`: the reader meant the time, not the dead electrode.
    """
    block, parts = signals.block, signals.parts
    changed = np.zeros(len(plan.decisions))
    for index, (decision, channels) in enumerate(plan.decisions):
        if not len(bounds := block.bounds(decision.span)):
            continue
        keeps = decision.action == "keep"
        if keeps and not decision.channel and decision.onset is not None:
            channels = channels & ~np.isin(np.arange(len(channels)), outliers)
        chosen = channels[:, None] & within(bounds, parts.middles)
        changed[index] = ((chosen & ((reasons == Reason.CLEAN) != keeps)) * parts.seconds).sum()
        reasons[chosen] = Reason.CLEAN if keeps else Reason.REVIEW
        for start, stop in bounds.reshape(-1, 2):
            if keeps:
                clean_bins[channels] |= ~(block.bins_touching(-np.inf, start) | block.bins_touching(stop, np.inf))
            else:
                clean_bins[channels] &= ~block.bins_touching(start, stop)
    return changed


def rejected_bins(plan: Plan, block: Block) -> Bools:
    """Which channels × bins a span that a reader rejected touches, unless a later decision keeps them."""
    rejected = np.zeros((len(plan.montage.names), block.bins), bool)
    for decision, channels in plan.decisions:
        if decision.onset is not None or decision.action == "keep":
            for start, stop in block.bounds(decision.span).reshape(-1, 2):
                rejected[np.ix_(channels, block.bins_touching(start, stop))] = decision.action == "reject"
    return rejected


def overrule_channels(plan: Plan, bad: Mapping[int, ChannelFault]) -> dict[int, ChannelFault]:
    """The bad channels, with those that a reader rejected throughout and without those that a reader kept."""
    decided = dict(bad)
    for decision, channels in plan.decisions:
        throughout = decision.onset is None
        for row in np.flatnonzero(channels).tolist():
            if decision.action == "reject" and throughout:
                decided[row] = REVIEWED
            elif decision.action == "keep" and (throughout or decision.channel):
                decided.pop(row, None)
    return decided
