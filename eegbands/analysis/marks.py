"""Where BAD annotations fall within a block."""

import numpy as np

from eegbands.analysis.conditions import within
from eegbands.analysis.grid import Block
from eegbands.analysis.pieces import Pieces
from eegbands.analysis.plan import Plan
from eegbands.arrays import Bools


def marked_pieces(plan: Plan, block: Block, pieces: Pieces) -> Bools:
    """Channels × pieces. A piece is wholly inside a mark or wholly outside."""
    marked = np.zeros((len(plan.montage.names), len(pieces.slot)), bool)
    for channels, spans in plan.marks:
        marked[channels] |= within(block.bounds(spans), pieces.middles)
    return marked


def marked_slots(plan: Plan, block: Block) -> Bools:
    """Channels × slots that a mark touches."""
    marked = np.zeros((len(plan.montage.names), block.slots), bool)
    starts = np.arange(block.slots) * plan.grid.slot
    for channels, spans in plan.marks:
        bounds = block.bounds(spans)
        entered = np.searchsorted(bounds, starts + 1e-6)
        marked[channels] |= (entered % 2 == 1) | (np.searchsorted(bounds, starts + plan.grid.slot - 1e-6) > entered)
    return marked
