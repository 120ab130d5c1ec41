"""Which of a block's time is clean, channel by channel."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.evidence import Evidence, inner_bins
from eegbands.analysis.artefacts.marked import marked_bins, marked_parts
from eegbands.analysis.artefacts.overrule import overrule_time, rejected_bins
from eegbands.analysis.artefacts.ringing import ringing_bins, spread_epochs
from eegbands.analysis.artefacts.rules import all_rules
from eegbands.analysis.layout.montage import first_reason
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints, any_along, running_max


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What the checks make of one block."""

    reasons: Ints  # channels × parts of Reason
    clean_bins: Bools  # channels × bins, margins included: those that are clean throughout
    slow_waves: Floats  # channels × bins: the peak in µV of a slow wave that stands out there, and else 0
    overruled: Floats  # decisions: the channel-seconds whose verdict each one changed


def judge(plan: Plan, signals: BlockSignals, baseline: Baseline) -> Verdict:
    """Apply the rules, then trim what rings out of the rejected time, and let a reader's decisions overrule.

    With the automatic checks off, BAD annotations and what rings out of them still count.
    """
    block, parts = signals.block, signals.parts
    marked = marked_bins(plan, block)
    reasons: Ints = np.zeros(marked.shape, np.uint8)
    if plan.settings.reject:
        reasons = _apply_rules(Evidence(plan, signals, baseline))
    if plan.montage.common and (plan.marks or plan.decisions):
        spoilt = _spread_from(marked | rejected_bins(plan, block), plan, signals, baseline)
        reasons[(reasons == 0) & spoilt] = Reason.REFERENCE
    sources = ((reasons > 0) | marked) & block.sound_bins
    reasons[(reasons == 0) & ringing_bins(plan, signals.band_power, baseline.band_power, sources)] = Reason.RINGING
    reasons[list(baseline.outliers)] = Reason.BAD_CHANNEL
    by_part = reasons[:, parts.time_bin]
    by_part[marked_parts(plan, block, parts)] = Reason.MARKED
    clean_bins = (reasons == Reason.CLEAN) & ~marked
    overruled = overrule_time(plan, signals, by_part, clean_bins, list(baseline.outliers))
    slow_waves = _standing_out(signals.slow_peaks * inner_bins(block), baseline.slow_limit(plan.settings.quality))
    return Verdict(reasons=by_part, clean_bins=clean_bins, slow_waves=slow_waves, overruled=overruled)


def _apply_rules(evidence: Evidence) -> Ints:
    """Channels × bins of Reason."""
    for rule in all_rules():
        evidence.reasons[rule.find(evidence) & (evidence.reasons == Reason.CLEAN)] = rule.reason
    montage, by_epoch = evidence.plan.montage, evidence.reasons
    for row, sources in montage.rebuilt.heavy_sources().items() if montage.rebuilt else ():
        neighbours = [index for index in montage.channels_with(sources) if index not in montage.interpolated]
        for channel in montage.channels_with([row]):
            by_epoch[channel] = first_reason(by_epoch[[channel, *neighbours]])
    reasons = np.repeat(by_epoch, evidence.plan.grid.bins_per_epoch, axis=1)
    ends = ~evidence.inner_bins
    slow_limit = evidence.baseline.slow_limit(evidence.limits)[:, None]
    kinked = evidence.fast_bursts[:, ends] | (evidence.signals.slow_peaks[:, ends] > slow_limit)
    reasons[:, ends] = np.where(kinked & (reasons[:, ends] == Reason.CLEAN), Reason.RINGING, reasons[:, ends])
    return reasons


def _spread_from(left_out: Bools, plan: Plan, signals: BlockSignals, baseline: Baseline) -> Bools:
    """Channels × bins that an average spoils with what a person has left out of some of its members."""
    of_some = left_out & ~left_out.all(axis=0)
    by_epoch = any_along(of_some.reshape(len(of_some), signals.block.epochs, -1), 2)
    spread = spread_epochs(plan, signals.band_power, baseline.band_power, by_epoch)
    return np.repeat(spread, plan.grid.bins_per_epoch, axis=1) & of_some.any(axis=0) & ~left_out


def _standing_out(peaks: Floats, limits: Floats) -> Floats:
    """Channels × bins: the peak in µV of any slow wave over its channel's limit there or in the next bin, and else 0.

    A channel whose waves never stop does not stand out from itself, so the median channel's limit caps its own.
    """
    return running_max(peaks * (peaks > np.minimum(limits, np.median(limits))[:, None]), 1)
