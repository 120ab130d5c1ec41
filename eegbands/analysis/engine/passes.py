"""The streaming pass over a surveyed group, and the pass before it that a low-pass band needs."""

import numpy as np

from eegbands.analysis.artefacts.judge import judge
from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.engine.accumulate import Accumulator, BlockSums, sum_block
from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.packs import packed
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.welch import periodograms
from eegbands.arrays import Floats
from eegbands.io.recording import Segment
from eegbands.threads import map_in_order


def measure_blocks(survey: Survey, column_edges: Floats) -> Accumulator:
    """Filter, judge and sum every block of the group, on threads."""
    plan = survey.plan
    blocks = plan.grid.blocks(plan.group.segments)
    passes_offset = any(band.kernel and band.edges.low == 0 for band in plan.bank.bands)
    offsets = _clean_means(survey, blocks) if passes_offset else None
    # A pack would lose each segment's offset, and the samples around it that a correction looks at.
    if not (passes_offset or plan.source.corrections or plan.grid.is_surveyed_whole(plan.group.segments)):
        blocks = list(packed(blocks))

    def measure(block: Block) -> BlockSums:
        if offsets is None:
            signals, verdict = survey.judged(block)
        else:
            signals = survey.extract(block, offsets[block.segment])
            verdict = judge(plan, signals, survey.baseline)
        spectra = periodograms(block, signals.wide, verdict.clean_bins, len(plan.freqs))
        return sum_block(plan, signals, verdict, spectra)

    accumulator = Accumulator(plan, column_edges)
    for sums in map_in_order(measure, blocks, survey.threads):
        accumulator.add(sums)
    return accumulator


def _clean_means(survey: Survey, blocks: list[Block]) -> dict[Segment, Floats]:
    """Each segment's offset in µV by channel, over its clean time, so that one huge spike does not shift it."""

    def weigh(block: Block) -> Floats:
        signals, verdict = survey.judged(block)
        weights = (verdict.reasons == Reason.CLEAN) + 1e-12  # where nothing is clean, the plain mean
        totals = signals.parts.totals(
            survey.plan.source.read(block.segment, block.origin, block.origin + block.samples)
        )
        counts = signals.parts.totals(np.ones((1, block.samples)))
        return np.stack([(totals * weights).sum(axis=1), (counts * weights).sum(axis=1)])

    sums: dict[Segment, Floats] = {}
    for block, weighed in zip(blocks, map_in_order(weigh, blocks, survey.threads), strict=True):
        sums[block.segment] = sums.get(block.segment, 0) + weighed
    return {segment: weighted / weights for segment, (weighted, weights) in sums.items()}
