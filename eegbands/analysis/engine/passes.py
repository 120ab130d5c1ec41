"""The passes over one group: a survey of its usual baseline, then one streaming passes."""

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline, find_baseline
from eegbands.analysis.artefacts.judge import judge
from eegbands.analysis.engine.accumulate import Accumulator, BlockSums, sum_block
from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals, extract_signals
from eegbands.analysis.spectral.plan import Plan
from eegbands.analysis.spectral.welch import periodograms
from eegbands.arrays import Floats
from eegbands.io.recording import Segment
from eegbands.threads import map_in_order


class Passes:
    """Surveys the group on creation."""

    def __init__(self, plan: Plan, threads: int) -> None:
        self.plan = plan
        self._threads = threads
        self._blocks = plan.grid.blocks(plan.group.segments)
        spots = plan.grid.survey_blocks(plan.group.segments)
        self._survey = list(map_in_order(lambda block: extract_signals(plan, block), spots, threads))
        self._surveyed = {signals.block: signals for signals in self._survey}  # spares a short recording a second read
        self.baseline: Baseline = find_baseline(plan, self._survey)

    def surveyed_seconds(self) -> Floats:
        """Channels × Reason: how the surveyed time fares."""
        seconds = np.zeros((len(self.plan.montage.names), len(Reason)))
        for signals in self._survey:
            reasons = judge(self.plan, signals, self.baseline).parts
            np.add.at(seconds, (np.arange(len(reasons))[:, None], reasons), signals.parts.seconds)
        return seconds

    def run(self, column_edges: Floats) -> Accumulator:
        """Measure every block."""
        plan = self.plan
        passes_offset = any(band.kernel and band.edges.low == 0 for band in plan.bank.bands)
        offsets = self._clean_means() if passes_offset else None

        def measure(block: Block) -> BlockSums:
            signals = self._signals(block) if offsets is None else extract_signals(plan, block, offsets[block.segment])
            verdict = judge(plan, signals, self.baseline)
            spectra = periodograms(block, signals.wide, verdict.clean_bins, len(plan.freqs))
            return sum_block(plan, signals, verdict, spectra)

        accumulator = Accumulator(plan, column_edges)
        for part in map_in_order(measure, self._blocks, self._threads):
            accumulator.add(part)
        return accumulator

    def _signals(self, block: Block) -> BlockSignals:
        return self._surveyed.get(block) or extract_signals(self.plan, block)

    def _clean_means(self) -> dict[Segment, Floats]:
        """Each segment's offset. Only a low-pass band needs it, and one huge spike must not shift it."""

        def weigh(block: Block) -> Floats:
            signals = self._signals(block)
            clean = judge(self.plan, signals, self.baseline).parts == Reason.CLEAN
            weights = clean + 1e-12  # where nothing is clean, the plain mean
            totals = signals.parts.totals(self.plan.montage.derive(block.read(self.plan.group)))
            counts = signals.parts.totals(np.ones((1, block.epochs * self.plan.grid.epoch)))
            return np.stack([(totals * weights).sum(axis=1), (counts * weights).sum(axis=1)])

        sums: dict[Segment, Floats] = {}
        for block, part in zip(self._blocks, map_in_order(weigh, self._blocks, self._threads), strict=True):
            sums[block.segment] = sums.get(block.segment, 0) + part
        return {segment: weighted / weights for segment, (weighted, weights) in sums.items()}
