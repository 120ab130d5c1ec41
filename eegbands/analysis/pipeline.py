"""The outline of the analysis: from an opened recording and its settings to an Analysis."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from eegbands.analysis.diagnostics.clean_time import failure, quality_notes
from eegbands.analysis.diagnostics.cleaning import cleaning_notes
from eegbands.analysis.diagnostics.conditions import condition_notes
from eegbands.analysis.diagnostics.events import baseline_notes, time_course_notes
from eegbands.analysis.diagnostics.filters import drift_notes, filter_notes, passband_notes
from eegbands.analysis.diagnostics.review import review_notes
from eegbands.analysis.diagnostics.self_check import self_check
from eegbands.analysis.engine.accumulate import column_edges
from eegbands.analysis.engine.average import Averages
from eegbands.analysis.engine.channel_groups import GroupResult, measure_groups
from eegbands.analysis.engine.decisions import applied_decisions
from eegbands.analysis.engine.excerpt import choose_excerpt
from eegbands.analysis.individual_bands import peak_notes, place_bands
from eegbands.analysis.layout.conditions import find_conditions
from eegbands.analysis.layout.regions import channel_groups, own_regions
from eegbands.analysis.layout.review import Decision
from eegbands.analysis.layout.segments import sample_count
from eegbands.analysis.measures.derive import derive_measures
from eegbands.analysis.measures.shape import SpectralShape
from eegbands.analysis.measures.sites import Sites
from eegbands.analysis.result import Analysis, EpochPower
from eegbands.analysis.time_course.average import measure_time_course
from eegbands.arrays import keep_freed_memory
from eegbands.errors import name_in_errors
from eegbands.filters.kernel import Kernel
from eegbands.io.recording import Recording
from eegbands.settings.model import AS_RECORDED, Settings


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
    keep_freed_memory()
    conditions, selection_notes = find_conditions(recording, settings.conditions)
    edges = column_edges(recording.duration, settings.epoch)
    with name_in_errors(recording.name):
        settings, peak = place_bands(recording, settings, threads=threads, decisions=decisions, iaf=iaf)
        measured = measure_groups(recording, settings, conditions.spans, edges, threads, decisions)
        combined = Averages(recording, measured)
        power = replace(combined.power(), baseline=settings.baseline and conditions.named(settings.baseline))
        signals = tuple(group.signals() for group in measured.groups)
        extent = settings.time_course
        course = measure_time_course(signals, conditions, power, extent, threads) if extent else None
    records, pairs = combined.channel_records(), combined.pairs()
    banks = tuple({group.plan.bank.sfreq: group.plan.bank for group in measured.groups}.values())

    chosen_regions, region_notes = own_regions(settings.regions, power.channels, combined.sources)
    regions = channel_groups(power.channels, combined.sources) | chosen_regions
    sites = Sites(power.channels, regions)
    shape = SpectralShape(power, sites, settings, combined.passed_hz())
    interpolated = {record.name for record in records if record.status == "interpolated"}
    measures = derive_measures(power, sites=sites, shape=shape, pairs=pairs, bank=banks[0], interpolated=interpolated)

    main = measured.groups[0]
    segments = main.plan.group.segments
    agreement, check_notes = self_check(power, settings, sample_count(segments) / len(segments) / main.plan.group.sfreq)
    applied = applied_decisions(recording, measured, decisions)
    notes = [
        *quality_notes(recording, records, power),
        *cleaning_notes(measured),
        *review_notes(applied, recording.duration),
        *recording.notes,
        *(note for group in measured.groups for note in filter_notes(group, power)),
        *passband_notes(combined.sources, power, settings),
        *selection_notes,
        *condition_notes(power, conditions.spans, main.plan, recording.annotations),
        *baseline_notes(settings.baseline, power, conditions, banks),
        *(time_course_notes(course, power) if extent else ()),
        *peak_notes(peak),
        *region_notes,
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
        reference=_reference_in_words(recording, settings, measured.reference),
        prior_reference=recording.prior_reference,
        watched={
            "slow": _passbands(group.plan.slow_kernel for group in measured.groups),
            "fast": _passbands(group.plan.fast_kernel for group in measured.groups),
        },
        banks=banks,
        channels=records,
        regions=regions,
        pairs=tuple(pairs.channels),
        windows=conditions.windows,
        power=power,
        spectra=shape.spectra(),
        time_course=course,
        iaf=peak,
        measures=tuple(measures),
        notes=tuple(dict.fromkeys(notes)),
        failure=reason and f"{name or recording.name}: {reason}",
        mains_hz=main.baseline.mains_hz,
        mains_uv=float(np.median(main.baseline.mains_uv)),
        agreement=agreement,
        timeline=combined.timeline(edges, conditions.spans),
        excerpt=choose_excerpt(main.plan, main.accumulator, main.bad) if settings.report else None,
        epochs=tuple(part for group in measured.groups for part in _epochs(group)),
        signals=signals,
        annotations=recording.annotations,
        eye_patterns=main.fitted.eye_patterns,
        decisions=applied,
    )


def _reference_in_words(recording: Recording, settings: Settings, applied: str) -> str:
    if settings.reference == AS_RECORDED and recording.prior_reference:
        return f"as saved (re-referenced to {recording.prior_reference})"
    return applied


def _passbands(kernels: Iterable[Kernel]) -> tuple[tuple[float, float], ...]:
    """The ranges in Hz that band-pass and high-pass kernels pass. One that its rate leaves empty has none."""
    return tuple({(own.cutoffs[0], (*own.cutoffs, own.sfreq / 2)[1]): None for own in kernels if own.cutoffs})


def _epochs(group: GroupResult) -> list[EpochPower]:
    return [EpochPower(group.plan.montage.names, group.plan.bank, sums) for sums in group.accumulator.epochs]
