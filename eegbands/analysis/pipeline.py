"""A Recording and settings give an Analysis."""

import numpy as np

from eegbands.analysis.cautions import condition_notes, drift_notes, slow_wave_notes
from eegbands.analysis.combine import Combined
from eegbands.analysis.conditions import find_conditions
from eegbands.analysis.excerpt import choose_excerpt
from eegbands.analysis.findings import failure, filter_notes, passband_notes, quality_notes
from eegbands.analysis.groups import GroupResult, measure_groups
from eegbands.analysis.measures import derive_measures
from eegbands.analysis.result import Analysis, EpochPower
from eegbands.analysis.selfcheck import self_check
from eegbands.analysis.stretches import sample_count
from eegbands.analysis.tally import column_edges
from eegbands.errors import naming
from eegbands.reading.recording import Recording
from eegbands.settings.model import Settings


def analyze_recording(
    recording: Recording, settings: Settings, *, threads: int = 1, name: str | None = None
) -> Analysis:
    """`name` is what the recording is called in tables, if not by its file's name."""
    conditions, selection_notes = find_conditions(recording, settings.conditions)
    edges = column_edges(recording.duration, settings.epoch)
    with naming(recording.name):
        measured = measure_groups(recording, settings, conditions, edges, threads)
    combined = Combined(recording, measured)
    power, records = combined.power(), combined.channel_records()
    main = measured.groups[0]
    stretches = main.plan.group.stretches
    agreement, check_notes = self_check(
        power, settings, sample_count(stretches) / len(stretches) / main.plan.group.sfreq
    )
    notes = [
        *quality_notes(recording, records, power),
        *slow_wave_notes(records),
        *recording.notes,
        *(note for group in measured.groups for note in filter_notes(group, power)),
        *passband_notes(combined.sources, power, settings),
        *selection_notes,
        *condition_notes(power, conditions, main.plan),
        *drift_notes(power, settings),
        *measured.notes,
        *check_notes,
    ]
    cause = failure(records, power)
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
        failure=cause and f"{name or recording.name}: {cause}",
        mains_hz=main.levels.mains_hz,
        mains_uv=float(np.median(main.levels.mains_uv)),
        agreement=agreement,
        timeline=combined.timeline(edges, conditions),
        excerpt=choose_excerpt(main.plan, main.tally, main.bad) if settings.report else None,
        epochs=tuple(part for group in measured.groups for part in _epochs(group)),
    )


def _epochs(group: GroupResult) -> list[EpochPower]:
    return [EpochPower(group.plan.montage.names, group.plan.bank, sums) for sums in group.tally.epochs]
