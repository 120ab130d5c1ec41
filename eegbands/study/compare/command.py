"""`eegbands compare`: group statistics on a finished run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path
from typing import Any

import numpy as np

from eegbands.errors import SettingsError
from eegbands.report.comparison.links import link_comparisons
from eegbands.report.comparison.record import Comparison, figure_folder, file_stem
from eegbands.report.group.names import StudyNames
from eegbands.study.compare import cautions
from eegbands.study.compare.balance import balance_notes, check_balance
from eegbands.study.compare.edges import band_edges, edge_notes
from eegbands.study.compare.groups import form_groups
from eegbands.study.compare.measures import MeasureReader
from eegbands.study.compare.methods import methods_text
from eegbands.study.compare.recordings import Recordings
from eegbands.study.compare.regions.sharing import Shared, share_channels
from eegbands.study.compare.request import Levels, Request, parse_request
from eegbands.study.compare.selection import select
from eegbands.study.compare.values import REGIONS, MeasureValues
from eegbands.study.storage.folder import OutputFolder, lock_output
from eegbands.study.storage.publish import INDEX
from eegbands.study.storage.published import published_entries
from eegbands.study.storage.serialise import csv_bytes, markdown_text
from eegbands.text import listed

COLUMNS = (
    *("channel", "band", "n", "effect_db", "ci_low_db", "ci_high_db", "p_value", "p_adjusted"),
    *("measure", "effect", "ci_low", "ci_high", "unit", "t", "df"),
)
_SUFFIXES = (".csv", ".html", ".md")


def compare(path: Path, by: str, levels: Levels | None = None, **options: Any) -> Comparison:
    """Write a comparison into the run's folder, in place of any earlier one of the same name.

    The options are those of `parse_request`.
    """
    request = parse_request(by, levels, **options)
    if not (path / "bandpower.csv").is_file():
        raise SettingsError(f"{path} holds no bandpower.csv. Give the folder that `eegbands run` wrote.")
    set_aside: list[str] = []
    with lock_output(path, command="compare", tell=set_aside.append) as folder:
        folder.require_free([file_stem(request.name) + suffix for suffix in _SUFFIXES])
        comparison = _compute(path, request)
        _write(folder, comparison)
    return replace(comparison, notes=(*comparison.notes, *set_aside))


def comparison_rows(comparison: Comparison) -> Iterator[tuple[Any, ...]]:
    """Yield the cells of COLUMNS for each site and band."""
    contrast = comparison.contrast
    unit = "rho" if comparison.design.is_correlation else comparison.unit
    for at in np.ndindex(contrast.effect.shape):
        effect = [float(values[at]) for values in (contrast.effect, contrast.low, contrast.high)]
        yield (
            comparison.sites[at[0]],
            comparison.bands[at[1]],
            int(contrast.n[at]),
            *(effect if unit == "dB" else [np.nan] * 3),
            float(contrast.p_value[at]),
            float(contrast.p_adjusted[at]),
            comparison.measure,
            *effect,
            unit,
            float(contrast.t[at]),
            float(contrast.degrees_of_freedom[at]),
        )


def _compute(path: Path, request: Request) -> Comparison:
    recordings, reader = Recordings(path), MeasureReader(path)
    selection = select(request, recordings, reader.conditions)
    conditions = {own.condition for own in selection.observations}
    measure = reader.read(request.measure, request.sites, conditions)
    index_of = _measured(measure)
    if lacking := conditions - {condition for _, condition in index_of}:
        raise _no_values(reader, request, lacking)
    groups = form_groups(selection, index_of, pair_asked=bool(request.pair))
    shared = share_channels(measure, groups, reader.regions) if measure.sites == REGIONS else Shared(measure)
    samples = groups.samples(lambda own: shared.measure.at(own.key))

    # Leave out the sites and bands that only other recordings have.
    known = np.isfinite(np.concatenate([sample.values for sample in samples])).any(axis=0)
    if not known.any():
        why = f"No subject has {measure.name} at the same site both times, so no change can be taken."
        raise SettingsError(" ".join([why, *shared.notes]))
    sites, bands = known.any(axis=1), known.any(axis=0)
    samples = tuple(replace(sample, values=sample.values[:, sites][:, :, bands]) for sample in samples)
    comparison = Comparison(
        name=request.name,
        design=groups.design,
        measure=measure.name,
        unit=measure.unit,
        by_region=measure.sites == REGIONS,
        sites=tuple(compress(measure.site_names, sites)),
        bands=tuple(compress(measure.bands, bands)),
        samples=samples,
        contrast=groups.test(samples),
        balance=check_balance(path, groups, reader.band_power),
        positions=_positions(path, reader.channel_names),
    )
    edges = band_edges(comparison, groups, reader.band_power)
    notes = (
        *groups.notes,
        *cautions.averaging_notes(groups, recordings.metadata_columns),
        *shared.notes,
        *balance_notes(groups.design, comparison.balance),
        *edge_notes(groups, edges),
        *cautions.reference_notes(groups),
        *cautions.statistical_notes(comparison),
        *selection.notes,
        *measure.notes,
    )
    return replace(
        comparison, notes=notes, methods=methods_text(comparison, groups, edges, shared_channels=shared.was_narrowed)
    )


def _measured(measure: MeasureValues) -> dict[tuple[str, str], tuple[int, int]]:
    """Return the indices of each (recording, condition) that has any value."""
    found = np.argwhere(np.isfinite(measure.values).any(axis=(2, 3))).tolist()
    return {(measure.recordings[row], measure.conditions[column]): (row, column) for row, column in found}


def _no_values(reader: MeasureReader, request: Request, conditions: set[str]) -> SettingsError:
    measure = reader.read(request.measure, request.sites)
    if elsewhere := dict.fromkeys(condition for _, condition in _measured(measure)):
        return SettingsError(
            f"No recording has a value of {measure.name} in the condition {listed(sorted(conditions))}. "
            f"There are values in {listed(elsewhere, 20)}: choose one with --condition."
        )
    return SettingsError(f"No recording has a value of {measure.name}. See the `reason` in measures.csv.")


def _write(folder: OutputFolder, comparison: Comparison) -> None:
    from eegbands.report.comparison.page import render_comparison  # Matplotlib is slow to import

    stem, index = file_stem(comparison.name), folder.path / INDEX
    has_index = INDEX in folder.owned and index.is_file()
    files = render_comparison(comparison, index_link=INDEX if has_index else None)
    files[f"{stem}.csv"] = csv_bytes([COLUMNS, *comparison_rows(comparison)])
    files[f"{stem}.md"] = f"# Methods\n\n{markdown_text(comparison.methods)}\n".encode()
    if has_index:
        pages = [*files, *(name for name in folder.owned if (folder.path / name).is_file())]
        files[INDEX] = link_comparisons(index.read_bytes().decode(errors="replace"), pages).encode()
    staged = folder.stage(files)
    folder.remove([name for name in folder.owned if _is_figure_of(name, comparison.name)])
    folder.install(staged)


def _is_figure_of(file: str, name: str) -> bool:
    parent, slash, own = file.rpartition("/")
    return parent + slash == figure_folder(name) and own.startswith("comparison")


def _positions(path: Path, names: StudyNames) -> dict[str, list[float]]:
    """One recording's positions serve for all, which keeps the cap in one coordinate frame."""
    summaries = (entry.summary for entry in islice(published_entries(path), 20))
    fullest = max(summaries, key=lambda own: len(own.positions), default=None)
    if fullest is None:
        return {}
    return {names.get(fullest.name, {}).get(name, name): place for name, place in fullest.positions.items()}
