"""The passes over one group: a survey of its usual levels, then one streaming sweep."""

import numpy as np

from eegbands.analysis.causes import Cause
from eegbands.analysis.grid import Block
from eegbands.analysis.levels import Levels, find_levels
from eegbands.analysis.plan import Plan
from eegbands.analysis.quality import judge
from eegbands.analysis.signals import BlockSignals, extract_signals
from eegbands.analysis.spectrum import periodograms
from eegbands.analysis.tally import BlockTally, Tally, tally_block
from eegbands.arrays import Floats
from eegbands.reading.recording import Stretch
from eegbands.threads import map_in_order


class Sweep:
    """Surveys the group on creation."""

    def __init__(self, plan: Plan, threads: int) -> None:
        self.plan = plan
        self._threads = threads
        self._blocks = plan.grid.blocks(plan.group.stretches)
        spots = plan.grid.survey_blocks(plan.group.stretches)
        self._survey = list(map_in_order(lambda block: extract_signals(plan, block), spots, threads))
        self._surveyed = {signals.block: signals for signals in self._survey}  # spares a short recording a second read
        self.levels: Levels = find_levels(plan, self._survey)

    def surveyed_seconds(self) -> Floats:
        """Channels × Cause: how the surveyed time fares."""
        seconds = np.zeros((len(self.plan.montage.names), len(Cause)))
        for signals in self._survey:
            causes = judge(self.plan, signals, self.levels).pieces
            np.add.at(seconds, (np.arange(len(causes))[:, None], causes), signals.pieces.seconds)
        return seconds

    def run(self, column_edges: Floats) -> Tally:
        """Measure every block."""
        plan = self.plan
        passes_offset = any(band.kernel and band.edges.low == 0 for band in plan.bank.bands)
        offsets = self._clean_means() if passes_offset else None

        def measure(block: Block) -> BlockTally:
            signals = self._signals(block) if offsets is None else extract_signals(plan, block, offsets[block.stretch])
            verdict = judge(plan, signals, self.levels)
            spectra = periodograms(block, signals.wide, verdict.clean_slots, len(plan.freqs))
            return tally_block(plan, signals, verdict, spectra)

        tally = Tally(plan, column_edges)
        for part in map_in_order(measure, self._blocks, self._threads):
            tally.add(part)
        return tally

    def _signals(self, block: Block) -> BlockSignals:
        return self._surveyed.get(block) or extract_signals(self.plan, block)

    def _clean_means(self) -> dict[Stretch, Floats]:
        """Each stretch's offset. Only a low-pass band needs it, and one huge spike must not shift it."""

        def weigh(block: Block) -> Floats:
            signals = self._signals(block)
            clean = judge(self.plan, signals, self.levels).pieces == Cause.CLEAN
            weights = clean + 1e-12  # where nothing is clean, the plain mean
            totals = signals.pieces.totals(self.plan.montage.derive(block.read(self.plan.group)))
            counts = signals.pieces.totals(np.ones((1, block.epochs * self.plan.grid.epoch)))
            return np.stack([(totals * weights).sum(axis=1), (counts * weights).sum(axis=1)])

        sums: dict[Stretch, Floats] = {}
        for block, part in zip(self._blocks, map_in_order(weigh, self._blocks, self._threads), strict=True):
            sums[block.stretch] = sums.get(block.stretch, 0) + part
        return {stretch: weighted / weights for stretch, (weighted, weights) in sums.items()}
