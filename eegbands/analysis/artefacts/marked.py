"""Where BAD annotations fall within a block."""

import numpy as np

from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.spans import within
from eegbands.analysis.layout.time_bins import BinParts
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools


def marked_parts(plan: Plan, block: Block, parts: BinParts) -> Bools:
    """Which channels × parts lie inside a mark. No part straddles the end of one."""
    marked = np.zeros((len(plan.montage.names), len(parts.time_bin)), bool)
    for channels, spans in plan.marks:
        marked[channels] |= within(block.bounds(spans), parts.middles)
    return marked


def marked_bins(plan: Plan, block: Block) -> Bools:
    """Which channels × bins a mark touches."""
    marked = np.zeros((len(plan.montage.names), block.bins), bool)
    starts = np.arange(block.bins) * plan.grid.bin_samples
    for channels, spans in plan.marks:
        bounds = block.bounds(spans)
        entered = np.searchsorted(bounds, starts + 1e-6)
        starts_inside = entered % 2 == 1
        holds_a_bound = np.searchsorted(bounds, starts + plan.grid.bin_samples - 1e-6) > entered
        marked[channels] |= starts_inside | holds_a_bound
    return marked
