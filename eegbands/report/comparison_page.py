"""The page that contrasts two groups or conditions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from eegbands.arrays import Bools
from eegbands.report.columns import Column, number_column, text_column
from eegbands.report.figures.group_maps import difference_pictures
from eegbands.report.numbers import amount, fixed, percent, probability, signed
from eegbands.report.pages import page_files
from eegbands.report.selection import band_order, band_title
from eegbands.stats.permutation import Comparison

LEVEL = 0.05


@dataclass(frozen=True, kw_only=True)
class Difference:
    """The channels of one band that differ clearly in one direction, and the largest of them."""

    band: str
    direction: str
    channels: list[str]
    tested: int
    largest: str


def render_comparison(comparison: Comparison, *, index_link: str | None) -> dict[str, bytes]:
    """Contents by path below the output folder. `index_link` is the study page's URL, relative to this one."""
    contrast = comparison.contrast
    survives = contrast.p_adjusted <= LEVEL
    scalp, pictures = difference_pictures(comparison, survives)
    tested = np.isfinite(contrast.effect)
    strongest = np.unravel_index(np.nanargmax(np.abs(contrast.effect)), tested.shape) if tested.any() else None
    return page_files(
        "comparison.html",
        "comparison.html",
        pictures,
        "figures/",
        comparison=comparison,
        level=LEVEL,
        tests=int(tested.sum()),
        differences=_differences(comparison, survives),
        unclear=[
            comparison.bands[band]
            for band in band_order(comparison.bands)
            if tested[:, band].any() and not survives[:, band].any()
        ],
        strongest=strongest
        and f"in {comparison.bands[strongest[1]]} at {comparison.channels[strongest[0]]}: "
        f"{_in_words(comparison, *map(int, strongest))}",
        scalp=scalp,
        pictures=pictures,
        table=_table(comparison, survives),
        index_link=index_link,
    )


def _differences(comparison: Comparison, survives: Bools) -> list[Difference]:
    found = []
    for band in band_order(comparison.bands):
        effect = comparison.contrast.effect[:, band]
        for direction, sign in (("lower", -1), ("higher", 1)):
            rows = sorted(np.flatnonzero(survives[:, band] & (sign * effect > 0)), key=lambda row: -abs(effect[row]))
            if rows:
                difference = Difference(
                    band=band_title(comparison.bands[band]),
                    direction=direction,
                    channels=[comparison.channels[row] for row in rows],
                    tested=int(np.isfinite(effect).sum()),
                    largest=_in_words(comparison, int(rows[0]), band),
                )
                found.append(difference)
    return found


def _in_words(comparison: Comparison, row: int, band: int) -> str:
    contrast = comparison.contrast
    effect, low, high = (float(values[row, band]) for values in (contrast.effect, contrast.low, contrast.high))
    factor = 10 ** (effect / 10)
    change = f"{amount(factor, 1)} times the power"
    if factor < 2:
        change = f"{percent(abs(factor - 1))} {'more' if effect > 0 else 'less'} power"
    return (
        f"{signed(effect)} dB, or {change} (95% confidence interval {signed(low)} to "
        f"{signed(high)} dB; corrected p = {probability(contrast.p_adjusted[row, band])})"
    )


def _table(comparison: Comparison, survives: Bools) -> list[Column]:
    """The clearest first."""
    contrast = comparison.contrast
    order = np.lexsort([key.ravel() for key in (-np.abs(contrast.effect), contrast.p_value, contrast.p_adjusted)])
    at = np.unravel_index(order, survives.shape)
    decibels, tones = partial(signed, decimals=2), ["strong" * bool(clear) for clear in survives[at]]
    return [
        text_column("Channel", (comparison.channels[row] for row in at[0])),
        text_column("Band", (comparison.bands[band] for band in at[1])),
        number_column("Difference", "dB", contrast.effect[at], decibels).toned(tones),
        number_column("p", "corrected", contrast.p_adjusted[at], probability).toned(tones),
        number_column("95% from", "dB", contrast.low[at], decibels),
        number_column("95% to", "dB", contrast.high[at], decibels),
        number_column("n", "", contrast.n[at], partial(fixed, decimals=0)),
        number_column("p", "uncorrected", contrast.p_value[at], probability),
    ]
