"""Measuring each group of a recording's channels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from eegbands.analysis.artefacts.bad_channels import FLAT, ChannelFault, find_bad_channels
from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.electrodes import find_bridges, sampled_epochs
from eegbands.analysis.artefacts.overrule import overrule_channels
from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.engine.accumulate import Accumulator
from eegbands.analysis.engine.passes import measure_blocks
from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.layout.review import Decision
from eegbands.analysis.layout.segments import SHORTEST_SECONDS, sample_count, split_by_gaps
from eegbands.analysis.preprocessing.stage import fit_preprocessing
from eegbands.analysis.preprocessing.step import Fitted
from eegbands.analysis.result import GroupSignals
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.recording import Channel, Note, Recording, SignalGroup
from eegbands.settings.model import AS_RECORDED, Settings
from eegbands.text import listed

# The share of its time that a channel may lose to other channels' missing samples. Pairs and the checks work best on
# one timeline, and the steps that mix channels cannot do without it.
_GAP_TOLERANCE, _GAP_TOLERANCE_MIXED = 0.05, 0.5
_NO_SIGNAL_UV2 = 1e-12


@dataclass(frozen=True)
class GroupResult:
    """The sums of one group, and which of its montage's channels proved bad."""

    fitted: Fitted
    survey: Survey
    bridges: list[tuple[str, str]]  # of recorded channels
    accumulator: Accumulator
    bad: dict[int, ChannelFault]

    @property
    def plan(self) -> Plan:
        """How the group was filtered."""
        return self.survey.plan

    @property
    def baseline(self) -> Baseline:
        """What is usual for each of its channels."""
        return self.survey.baseline

    def why_interpolated(self, channel: int) -> str:
        """Why one of the montage's channels, or an electrode of its pair, was rebuilt. Empty if it was not."""
        montage, recorded = self.plan.montage, self.plan.group.channels
        rows = (montage.rows[channel], *montage.minus[channel : channel + 1])
        return next(filter(None, (self.fitted.interpolated.get(recorded[row].name, "") for row in rows)), "")

    def signals(self) -> GroupSignals:
        """The group's samples and the verdict on them, for reports and time courses to read again."""
        return GroupSignals(
            source=self.plan.source,
            bank=self.plan.bank,
            bad=frozenset(self.bad),
            rejected=ChannelSpans.joined(self.accumulator.rejected),
            slow_waves=ChannelSpans.joined(self.accumulator.slow_waves, whatever_value=True),
            judged_by_field=self.baseline.scalp.shows_fields,
            eog=tuple(signal.name for signal in self.plan.eog),
        )


@dataclass
class Measured:
    """The groups, largest first, and the recorded channels that none of them measures under their own name."""

    groups: list[GroupResult] = field(default_factory=list)
    reference: str = ""
    notes: list[Note] = field(default_factory=list)
    outcomes: dict[str, tuple[str, str]] = field(default_factory=dict)  # channel name: status and reason


def measure_groups(
    recording: Recording,
    settings: Settings,
    conditions: Mapping[str, Floats],
    column_edges: Floats,
    threads: int,
    decisions: Sequence[Decision] = (),
) -> Measured:
    """Preprocess and measure each group of channels that share a rate and their breaks.

    Raises RecordingError, without the file's name, if no group can be measured.
    """
    measured = Measured()
    for fitted, recorded, survey in _surveyed(recording, settings, measured, threads, conditions, decisions):
        accumulator = measure_blocks(survey, column_edges)
        bad = _bad_channels(accumulator, survey)
        measured.groups.append(GroupResult(fitted, survey, _bridges(recorded), accumulator, bad))
    return measured


def preprocess_groups(recording: Recording, settings: Settings, threads: int) -> tuple[list[Preprocessed], list[Note]]:
    """Each group as `measure_groups` would preprocess it, and what there is to tell of that."""
    told = Measured()
    sources = [fitted.source for fitted, _, _ in _surveyed(recording, settings, told, threads, {}, ())]
    left_out = [
        f"{name} ({reason})" for name, (status, reason) in told.outcomes.items() if status in ("bad", "excluded")
    ]
    return sources, [*told.notes, *[Note(f"Left out {listed(left_out, 20)}.", warning=True)] * bool(left_out)]


def _surveyed(
    recording: Recording,
    settings: Settings,
    measured: Measured,
    threads: int,
    conditions: Mapping[str, Floats],
    decisions: Sequence[Decision],
) -> Iterator[tuple[Fitted, Survey, Survey]]:
    """`fit_preprocessing` of each usable group in turn. The reference, notes and outcomes go into `measured`."""

    def make_plan(source: Preprocessed) -> Plan:
        bank = design_bank(settings, source.group.sfreq)
        return Plan(source, bank, settings, conditions, recording.annotations, decisions)

    for index, group in enumerate(_usable_groups(recording, settings, measured.outcomes)):
        unread = [] if index else _unread(recording, group)
        fitted, recorded, survey = fit_preprocessing(group, unread, make_plan, threads)
        measured.reference = measured.reference or fitted.reference
        measured.outcomes |= fitted.outcomes
        where = f"At {listed(channel.name for channel in group.channels)}: " if index else ""
        measured.notes += [replace(note, finding=where + note.finding) for note in fitted.notes]
        measured.notes += _shared_gap_notes(recording, group)
        yield fitted, recorded, survey
    if recording.needs_reference and settings.reference == AS_RECORDED:
        finding = "It looks like raw BioSemi, which is stored against the CMS electrode with the common noise still in."
        remedy = "Give --reference average, or name the reference channels."
        measured.notes.append(Note(finding, warning=True, remedy=remedy))


def _unread(recording: Recording, group: SignalGroup) -> list[Channel]:
    """The channels found bad on opening, which interpolation can add to the main group."""
    return [own for own in recording.channels if own.status == "bad" and own.sfreq == group.sfreq]


def _bridges(recorded: Survey) -> list[tuple[str, str]]:
    names, baseline = recorded.plan.montage.names, recorded.baseline
    if not recorded.plan.settings.reject:
        return []
    live = np.flatnonzero(baseline.broad_power > recorded.plan.settings.quality.flat_uv**2).tolist()
    pairs = find_bridges(sampled_epochs(recorded.signals), [row for row in live if row not in baseline.outliers])
    return [(names[first], names[second]) for first, second in pairs]


def _shared_gap_notes(recording: Recording, group: SignalGroup) -> list[Note]:
    """A note where all channels lose the time that some of them are missing."""
    for whole in recording.groups:
        gappy = [whole.channels[row].name for row in whole.missing if whole.channels[row] in group.channels]
        if 0 < len(gappy) < len(group.channels):
            text = f"Samples missing at {listed(gappy)} are left out of the other channels too."
            costly = sample_count(group.segments) < (1 - _GAP_TOLERANCE) * group.n_samples
            return [Note(text, warning=costly, remedy="--exclude would spare the rest.")]
    return []


def _usable_groups(recording: Recording, settings: Settings, outcomes: dict[str, tuple[str, str]]) -> list[SignalGroup]:
    referenced = settings.reference != AS_RECORDED
    mixes_channels = referenced or settings.interpolate or settings.eyes == "correct"
    tolerance = _GAP_TOLERANCE_MIXED if mixes_channels else _GAP_TOLERANCE
    groups = [part for group in recording.groups for part in split_by_gaps(group, tolerance)]
    groups.sort(key=lambda group: (-len(group.channels), -group.sfreq))
    usable: list[SignalGroup] = []
    problems = []
    for group in groups:
        bands = design_bank(settings, group.sfreq).bands
        if not group.segments:
            outcome = ("bad", f"too short between missing samples, with no unbroken {SHORTEST_SECONDS:g} s")
            problems.append(f"it is {outcome[1]}. Check the file for missing values, or use a longer recording.")
        elif not any(band.kernel or band.edges.obstacle for band in bands):
            outcome = ("excluded", f"no band can be measured at its rate of {group.sfreq:g} Hz")
            problems.append(f"{outcome[1]}. For {bands[0].name}, {bands[0].obstacle}. Choose other bands.")
        elif referenced and usable:
            outcome = ("bad", "no reference can be shared with channels of another rate, or with other gaps")
        else:
            usable.append(group)
            continue
        outcomes |= dict.fromkeys((channel.name for channel in group.channels), outcome)
    if not usable:
        raise RecordingError(problems[0])
    return usable


def _bad_channels(accumulator: Accumulator, survey: Survey) -> dict[int, ChannelFault]:
    whole = accumulator.conditions[0]
    silent = whole.energy.max(axis=1) <= _NO_SIGNAL_UV2 * whole.seconds  # with the checks off, 0 would pass for a value
    found = find_bad_channels(accumulator.column_seconds.sum(axis=2), survey.baseline.outliers, survey.plan.settings)
    return dict.fromkeys(np.flatnonzero(silent).tolist(), FLAT) | overrule_channels(survey.plan, found)
