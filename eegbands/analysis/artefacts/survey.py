"""The first pass over a group: a sample of its blocks, from which baselines and preprocessing are fitted."""

from functools import cached_property, partial

import numpy as np

from eegbands.analysis.artefacts.bad_channels import ChannelFault, find_bad_channels
from eegbands.analysis.artefacts.baseline import find_baseline
from eegbands.analysis.artefacts.judge import Verdict, judge
from eegbands.analysis.artefacts.overrule import overrule_channels
from eegbands.analysis.artefacts.sample_faults import find_faults
from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals, extract_signals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.threads import map_in_order


class Survey:
    """The whole of a short recording, or spots spread through a long one, read under one plan on creation."""

    def __init__(self, plan: Plan, threads: int) -> None:
        self.plan, self.threads = plan, threads
        spots = plan.grid.survey_blocks(plan.group.segments)
        self.signals = list(map_in_order(self.extract, spots, threads))
        self.baseline = find_baseline(plan, self.signals)
        self._by_block = {signals.block: signals for signals in self.signals}
        self._verdicts: dict[Block, Verdict] = {}

    def extract(self, block: Block, offsets: Floats | None = None) -> BlockSignals:
        """Read and filter any block under this plan."""
        plan = self.plan
        finder = partial(find_faults, grid=plan.grid, limits=plan.settings.quality) if plan.settings.reject else None
        return extract_signals(plan, block, finder, offsets)

    def judged(self, block: Block) -> tuple[BlockSignals, Verdict]:
        """The signals and verdict of any block. A surveyed one is neither read nor judged twice."""
        if block not in self._by_block:
            signals = self.extract(block)
            return signals, judge(self.plan, signals, self.baseline)
        if block not in self._verdicts:
            self._verdicts[block] = judge(self.plan, self._by_block[block], self.baseline)
        return self._by_block[block], self._verdicts[block]

    @cached_property
    def seconds(self) -> Floats:
        """Channels × Reason: how many of the surveyed seconds are kept, and how many lost to each reason."""
        seconds = np.zeros((len(self.plan.montage.names), len(Reason)))
        for signals, verdict in map(self.judged, self._by_block):
            np.add.at(seconds, (np.arange(len(seconds))[:, None], verdict.reasons), signals.parts.seconds)
        return seconds

    @cached_property
    def bad_channels(self) -> dict[int, ChannelFault]:
        """The channels that are bad in the surveyed time. Time that the user marked says nothing against one."""
        judged = self.seconds.sum(axis=1) > self.seconds[:, [Reason.MARKED, Reason.REVIEW]].sum(axis=1) + 1
        found = find_bad_channels(self.seconds, self.baseline.outliers, self.plan.settings)
        return overrule_channels(self.plan, {row: fault for row, fault in found.items() if judged[row]})
