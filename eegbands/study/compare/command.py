"""`eegbands compare`: group statistics on a finished run."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eegbands.errors import SettingsError
from eegbands.settings.conditions import EVERYTHING
from eegbands.stats.permutation import LEAST_PER_LEVEL, SEED, Comparison, Contrast, contrast
from eegbands.study.compare.groups import Groups, read_sides
from eegbands.study.storage.cache import read_entry
from eegbands.study.storage.folder import OutputFolder, lock_output
from eegbands.study.storage.publish import INDEX, is_comparison_file
from eegbands.study.storage.serialise import csv_bytes
from eegbands.text import counted, listed

COLUMNS = ("channel", "band", "n", "effect_db", "ci_low_db", "ci_high_db", "p_value", "p_adjusted")
PAGE = "comparison.html"


def compare(path: Path, by: str, levels: str, pair: str | None = None, condition: str = EVERYTHING) -> Comparison:
    """Write comparison.csv and its page into the run's folder, in place of any earlier comparison."""
    from eegbands.report.comparison_page import render_comparison  # Matplotlib is slow to import
    from eegbands.report.study_page import link_comparison

    names = [name.strip() for name in levels.split(",")]
    if len(names) != 2 or not all(names):
        raise SettingsError(f"--levels is {levels!r}. Give exactly two, as in --levels rest,task.")
    if not (path / "bandpower.csv").is_file():
        raise SettingsError(f"{path} holds no bandpower.csv. Give the folder that `eegbands run` wrote.")
    with lock_output(path) as folder:
        folder.require_free(["comparison.csv", PAGE])
        sides = read_sides(path, by, (names[0], names[1]), pair, condition)
        comparison = _compared(sides, by, (names[0], names[1]), pair is not None, condition, _positions(folder))
        indexed = INDEX in folder.owned and (path / INDEX).is_file()
        files = render_comparison(comparison, index_link=INDEX if indexed else None)
        files["comparison.csv"] = csv_bytes([COLUMNS, *_rows(comparison)])
        if indexed:
            files[INDEX] = link_comparison((path / INDEX).read_bytes().decode(errors="replace")).encode()
        staged = folder.stage(files)
        folder.remove([name for name in folder.owned if is_comparison_file(name)])
        folder.install(staged)
    return comparison


def _compared(
    sides: Groups, by: str, levels: tuple[str, str], paired: bool, condition: str, positions: dict[str, list[float]]
) -> Comparison:
    first, second = sides.values
    both = [subject for subject in first if subject in second]
    notes = list(sides.notes)
    if not paired and sides.within_recordings and len(both) >= LEAST_PER_LEVEL:
        paired = True
        notes.append(f"The two conditions come from the same recordings, so they are paired by {sides.unit}.")
    elif not paired and both:
        notes.append(
            f"{counted(len(both), 'value')} of '{sides.unit}' appear at both levels, yet the test takes the two as "
            f"independent groups. Add --pair {sides.unit} to compare each with itself."
        )
    if paired and (single := sorted(set(first) ^ set(second))):
        notes.append(f"Left out for lack of one of the two levels: {sides.unit} {listed(single)}.")
    subjects = (both, both) if paired else (list(first), list(second))
    if min(map(len, subjects)) < LEAST_PER_LEVEL:
        have = f"{len(both)} with both" if paired else f"{len(first)} and {len(second)}"
        raise SettingsError(
            f"A comparison needs at least {LEAST_PER_LEVEL} values of '{sides.unit}' at each level, and this run has "
            f"{have}. Add recordings{', or leave out --pair' if paired else ''}."
        )
    a, b = (np.array([side[subject] for subject in own]) for side, own in zip(sides.values, subjects, strict=True))
    result = contrast(a, b, paired=paired)
    least_p = (2 if paired or len(a) == len(b) else 1) / result.permutations
    if least_p > 0.05:
        notes.append(f"With so few subjects no p-value can fall below {least_p:.2g}, however large the effect.")
    return Comparison(
        by=by,
        levels=levels,
        pair=sides.unit if paired else None,
        condition=None if sides.within_recordings else condition,
        counts=(len(a), len(b)),
        channels=tuple(sides.channels),
        bands=tuple(sides.bands),
        positions=positions,
        contrast=result,
        notes=tuple(notes),
        methods=_methods(result, levels, sides.unit, paired),
    )


def _methods(result: Contrast, levels: tuple[str, str], unit: str, paired: bool) -> str:
    drawn = f"all {result.permutations:,}" if result.exact else f"{result.permutations:,} random (seed {SEED})"
    averaged = "" if unit == "recording" else f", averaged over the recordings of each {unit},"
    return (
        f"Band power in dB{averaged} was compared between {levels[1]} and {levels[0]} at every channel and band with "
        f"{'a paired t statistic' if paired else 'Welch’s t statistic'}. Effects are mean differences ({levels[1]} "
        f"minus {levels[0]}) with uncorrected 95% confidence intervals from the t distribution. Two-sided p-values "
        f"came from {drawn} {'sign flips' if paired else 'relabellings'}, and were corrected over all "
        f"{np.isfinite(result.effect).sum():,} tests by the maximum statistic."
    )


def _rows(comparison: Comparison) -> Iterator[tuple[Any, ...]]:
    result = comparison.contrast
    cells = np.stack([result.n, result.effect, result.low, result.high, result.p_value, result.p_adjusted], axis=-1)
    for channel, by_band in zip(comparison.channels, cells.tolist(), strict=True):
        for band, values in zip(comparison.bands, by_band, strict=True):
            yield channel, band, *values


def _positions(folder: OutputFolder) -> dict[str, list[float]]:
    """One recording's positions serve for all, which keeps the cap in one coordinate frame."""
    entries = map(read_entry, sorted((folder.private / "cache").glob("*.zip"))[:20])
    return max((entry.summary.positions for entry in entries if entry), key=len, default={})
