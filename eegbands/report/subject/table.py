"""The main values of a subject's recordings, each with its change from the first recording."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from eegbands.analysis.layout.regions import GLOBAL
from eegbands.report.columns import Cell, Column, filled, number_column, text_column
from eegbands.report.numbers import fixed, percent, signed
from eegbands.report.selection import band_title, main_bands
from eegbands.report.subject.recordings import Subject
from eegbands.settings.model import Settings

_MOST_METADATA_COLUMNS = 3


def subject_table(subject: Subject, settings: Settings, links: Mapping[str, str]) -> list[Column]:
    """A row for each recording. Power is over the channels that have values in all of them."""
    recordings, shared = subject.recordings, np.asarray(subject.has_values.all(axis=0))
    names = [Cell(own.name, link=f"../{links[own.name]}" if own.name in links else None) for own in recordings]
    falls = (own.headline.alpha_reactivity for own in recordings)
    columns = [
        Column("Recording", names),
        *(
            text_column(column, (own.get(column, "") for own in subject.metadata), "label")
            for column in subject.differing_columns[:_MOST_METADATA_COLUMNS]
        ),
        number_column("Time kept", "", (own.row.get("kept_share") for own in recordings), percent),
        _peak_column(subject),
        _with_changes(number_column("Alpha reactivity", "%", falls, partial(fixed, decimals=0)), _points),
    ]
    if not shared.any():
        return filled(columns)
    for band in main_bands(settings.bands):
        site = subject.site_for(shared) if band.name in ("alpha", "beta") else GLOBAL
        power = subject.power[:, subject.within(site) & shared][:, :, band.parts].sum(axis=2).mean(axis=1)
        column = number_column(band_title(band.name), f"{'all' if site == GLOBAL else site}, µV²", power)
        columns.append(_with_changes(column, lambda first, own: f"{signed(100 * (own / first - 1), 0)}%"))
    shares = [subject.lined_up(index, own.overview.slow_wave_share) for index, own in enumerate(recordings)]
    slow_waves = number_column("Slow waves", "of the time", np.array(shares)[:, shared].max(axis=1), percent)
    return filled([*columns, _with_changes(slow_waves, lambda first, own: _points(100 * first, 100 * own))])


def _peak_column(subject: Subject) -> Column:
    """A change is given only between firm peaks, and not between open eyes and any other state."""
    peaks = number_column("Alpha peak", "Hz", (own.headline.peak_alpha for own in subject.recordings), fixed)
    changes = _with_changes(peaks, lambda first, own: f"{signed(own - first)} Hz").cells
    first, cells = subject.peaks[0], []
    for cell, own in zip(changes, subject.peaks, strict=True):
        are_alike = not (first.is_weak or own.is_weak) and (first.eyes == "open") == (own.eyes == "open")
        cells.append(replace(cell, detail=", ".join(filter(None, [cell.detail * are_alike, own.words]))))
    return replace(peaks, cells=cells)


def _with_changes(column: Column, change: Callable[[float, float], str]) -> Column:
    """Under each value but the first, its change from the first."""
    first, *later = column.cells
    cells = [
        cell if first.key is None or cell.key is None else replace(cell, detail=change(first.key, cell.key))
        for cell in later
    ]
    return replace(column, cells=[first, *cells])


def _points(first: float, own: float) -> str:
    return f"{signed(own - first, 0)} points"
