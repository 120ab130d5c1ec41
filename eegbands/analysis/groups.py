"""Measuring each group of a recording's channels under the chosen reference."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from eegbands.analysis.bad_channels import why_bad
from eegbands.analysis.filterbank import design_bank
from eegbands.analysis.levels import Levels
from eegbands.analysis.plan import Plan
from eegbands.analysis.reference import Referencing, as_recorded, rereference
from eegbands.analysis.stretches import SHORTEST_SECONDS, split_by_gaps
from eegbands.analysis.sweep import Sweep
from eegbands.analysis.tally import Tally
from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.reading.recording import Recording, SignalGroup
from eegbands.settings.model import AS_RECORDED, Settings

# The share of its time that a channel may lose to other channels' missing samples. A reference needs one timeline.
_GAP_TOLERANCE, _GAP_TOLERANCE_REFERENCED = 0.01, 0.5
_NO_SIGNAL_UV2 = 1e-12


@dataclass(frozen=True)
class GroupResult:
    """The sums of one group, and which of its montage's channels proved bad."""

    plan: Plan
    levels: Levels
    tally: Tally
    bad: dict[int, str]


@dataclass
class Measured:
    """The groups, largest first, and the recorded channels that none of them measures under their own name."""

    groups: list[GroupResult] = field(default_factory=list)
    reference: str = ""
    outcomes: dict[str, tuple[str, str]] = field(default_factory=dict)  # channel name: status and reason


def measure_groups(
    recording: Recording, settings: Settings, conditions: Mapping[str, Floats], column_edges: Floats, threads: int
) -> Measured:
    """Raises RecordingError, without the file's name, if no group can be measured."""
    measured = Measured()
    for group in _usable_groups(recording, settings, measured.outcomes):
        bank = design_bank(settings, group.sfreq)

        def survey(referencing: Referencing) -> Sweep:
            return Sweep(Plan(group, referencing.montage, bank, settings, conditions, recording.annotations), threads)  # noqa: B023

        referencing = as_recorded(group.channels)
        if settings.reference != AS_RECORDED:
            referencing = rereference(group.channels, survey(referencing).surveyed_seconds(), settings)
        sweep = survey(referencing)
        tally = sweep.run(column_edges)
        measured.groups.append(GroupResult(sweep.plan, sweep.levels, tally, _bad_channels(tally, settings)))
        measured.reference = referencing.description
        measured.outcomes |= referencing.outcomes
    return measured


def _usable_groups(recording: Recording, settings: Settings, outcomes: dict[str, tuple[str, str]]) -> list[SignalGroup]:
    referenced = settings.reference != AS_RECORDED
    tolerance = _GAP_TOLERANCE_REFERENCED if referenced else _GAP_TOLERANCE
    groups = [part for group in recording.groups for part in split_by_gaps(group, tolerance)]
    groups.sort(key=lambda group: (-len(group.channels), -group.sfreq))
    usable: list[SignalGroup] = []
    problems = []
    for group in groups:
        bands = design_bank(settings, group.sfreq).bands
        if not group.stretches:
            outcome = ("bad", f"too short: no unbroken stretch of it lasts {SHORTEST_SECONDS:g} s")
            problems.append(f"it is {outcome[1]}. Check the file for missing values, or use a longer recording.")
        elif not any(band.kernel for band in bands):
            outcome = ("excluded", f"no band can be measured at its rate of {group.sfreq:g} Hz")
            problems.append(f"{outcome[1]}. For {bands[0].name}, {bands[0].obstacle}. Choose other bands.")
        elif referenced and usable:
            outcome = ("bad", "its rate or its gaps differ from the rest, so it cannot share their reference")
        else:
            usable.append(group)
            continue
        outcomes |= dict.fromkeys((channel.name for channel in group.channels), outcome)
    if not usable:
        raise RecordingError(problems[0])
    return usable


def _bad_channels(tally: Tally, settings: Settings) -> dict[int, str]:
    whole = tally.conditions[0]
    reasons = [why_bad(seconds, settings) for seconds in tally.column_seconds.sum(axis=2)]
    silent = whole.energy.max(axis=1) <= _NO_SIGNAL_UV2 * whole.seconds  # with the checks off, 0 would pass for a value
    return {row: reason or "flat" for row, reason in enumerate(reasons) if reason or silent[row]}
