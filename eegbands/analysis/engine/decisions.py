"""What each of a reader's decisions did."""

from collections.abc import Sequence
from itertools import compress

from eegbands.analysis.artefacts.bad_channels import FLAT
from eegbands.analysis.engine.channel_groups import Measured
from eegbands.analysis.layout.review import Applied, Decision, is_named
from eegbands.io.recording import Recording


def applied_decisions(recording: Recording, measured: Measured, decisions: Sequence[Decision]) -> tuple[Applied, ...]:
    """One outcome for each decision, in their order."""
    applied = []
    for index, decision in enumerate(decisions):
        names: list[str] = []
        changed = 0.0
        for group in measured.groups:
            chosen = group.plan.decisions[index][1].copy()
            if decision.action == "keep" and decision.channel:  # a channel that is still flat has no signal to keep
                chosen[[row for row, fault in group.bad.items() if fault == FLAT]] = False
            names += compress(group.plan.montage.names, chosen)
            changed += group.accumulator.overruled[index]
        # A new reference drops a rejected channel, and interpolation replaces it, before the rest are measured.
        dropped = [name for name, (status, _) in measured.outcomes.items() if status == "bad"]
        dropped += [name for group in measured.groups for name in group.fitted.interpolated]
        if not names and decision.action == "reject":
            names = [name for name in dropped if is_named(decision.channel, name)]
        start, end = decision.span[0]
        matched = bool(names) and bool(start < recording.duration and end > max(start, 0))
        seconds = changed / len(names) if names else 0.0
        applied.append(Applied(decision=decision, matched=matched, channels=tuple(names) * matched, seconds=seconds))
    return tuple(applied)
