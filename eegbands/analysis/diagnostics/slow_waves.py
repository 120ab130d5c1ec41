"""Warnings about slow waves that were left out although they may be the brain's, and about burst-suppression."""

from collections.abc import Iterator

from eegbands.analysis.diagnostics.affected import affected, ear_channels, kept_power
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import ratio
from eegbands.io.recording import Note


def unknown_wave_notes(group: GroupResult) -> Iterator[Note]:
    """Where leaving out slow waves of unknown origin took much of a band."""
    sums, whole = group.accumulator, group.accumulator.conditions[0]
    doubtful_seconds = sums.column_seconds[:, Reason.SLOW_WAVE].sum(axis=1)
    with_them = ratio(whole.energy + sums.doubtful_energy, (whole.seconds + doubtful_seconds)[:, None])[:, :-1]
    taken = 1 - ratio(kept_power(group), with_them)
    taken[ear_channels(group)] = 0
    if where := affected(taken, group):
        finding = (
            f"Slow waves were left out that these channels cannot tell from artefacts. They hold {where}. "
            "If they are brain activity, those values read low."
        )
        remedy = "Look at the EEG, and keep them with --review or --no-reject. For sleep, use --preset sleep."
        yield Note(finding, warning=True, remedy=remedy)


def suppression_notes(group: GroupResult) -> Iterator[Note]:
    """Burst-suppression, in which a mean over time stands for neither state."""
    if share := group.baseline.suppressed_share:
        finding = (
            f"The EEG alternates between bursts and suppression, and is nearly flat for about {share:.0%} of the time. "
            "Every band at every channel is the mean over both states."
        )
        yield Note(finding, warning=True)
