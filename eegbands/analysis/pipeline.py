"""A Recording and settings give an Analysis."""

from collections.abc import Sequence

import numpy as np

from eegbands.analysis.diagnostics.clean_time import failure, quality_notes
from eegbands.analysis.diagnostics.cleaning import cleaning_notes
from eegbands.analysis.diagnostics.conditions import condition_notes
from eegbands.analysis.diagnostics.filters import drift_notes, filter_notes, passband_notes
from eegbands.analysis.diagnostics.review import review_notes
from eegbands.analysis.diagnostics.self_check import self_check
from eegbands.analysis.engine.accumulate import column_edges
from eegbands.analysis.engine.average import Averages
from eegbands.analysis.engine.channel_groups import GroupResult, measure_groups
from eegbands.analysis.engine.decisions import applied_decisions
from eegbands.analysis.engine.excerpt import choose_excerpt
from eegbands.analysis.layout.conditions import find_conditions
from eegbands.analysis.layout.review import Decision
from eegbands.analysis.layout.segments import sample_count
from eegbands.analysis.measures.derive import derive_measures
from eegbands.analysis.result import Analysis, EpochPower
from eegbands.errors import name_in_errors
from eegbands.io.recording import Recording
from eegbands.settings.model import Settings


def analyze_recording(
    recording: Recording,
    settings: Settings,
    *,
    threads: int = 1,
    name: str | None = None,
    decisions: Sequence[Decision] = (),
    iaf: float | None = None,
) -> Analysis:
    """Measure an opened recording.

    `name` is what it is called in tables, if not by its file's name. `decisions` are a reader's, and `iaf` is its
    individual alpha frequency in Hz, where the metadata gives one.
    """
    conditions, selection_notes = find_conditions(recording, settings.conditions)
    edges = column_edges(recording.duration, settings.epoch)
    with name_in_errors(recording.name):
        measured = measure_groups(recording, settings, conditions, edges, threads, decisions)
    combined = Averages(recording, measured)
    power, records = combined.power(), combined.channel_records()
    main = measured.groups[0]
    segments = main.plan.group.segments
    agreement, check_notes = self_check(power, settings, sample_count(segments) / len(segments) / main.plan.group.sfreq)
    applied = applied_decisions(recording, measured, decisions)
    notes = [
        *quality_notes(recording, records, power),
        *cleaning_notes(measured, records, power),
        *review_notes(applied, recording.duration),
        *recording.notes,
        *(note for group in measured.groups for note in filter_notes(group, power)),
        *passband_notes(combined.sources, power, settings),
        *selection_notes,
        *condition_notes(power, conditions, main.plan),
        *drift_notes(power, settings),
        *measured.notes,
        *check_notes,
    ]
    reason = failure(records, power)
    return Analysis(
        name=name or recording.name,
        format=recording.format,
        settings=settings,
        duration=recording.duration,
        reference=measured.reference,
        banks=tuple({group.plan.bank.sfreq: group.plan.bank for group in measured.groups}.values()),
        channels=records,
        power=power,
        measures=tuple(derive_measures(power, combined.pairs(), settings.total, combined.top_hz())),
        notes=tuple(dict.fromkeys(notes)),
        failure=reason and f"{name or recording.name}: {reason}",
        mains_hz=main.baseline.mains_hz,
        mains_uv=float(np.median(main.baseline.mains_uv)),
        agreement=agreement,
        timeline=combined.timeline(edges, conditions),
        excerpt=choose_excerpt(main.plan, main.accumulator, main.bad) if settings.report else None,
        epochs=tuple(part for group in measured.groups for part in _epochs(group)),
        signals=tuple(group.signals() for group in measured.groups),
        annotations=recording.annotations,
        eye_patterns=main.fitted.eye_patterns,
        decisions=applied,
    )


def _epochs(group: GroupResult) -> list[EpochPower]:
    return [EpochPower(group.plan.montage.names, group.plan.bank, sums) for sums in group.accumulator.epochs]
