"""The page that contrasts two groups or conditions, or shows a correlation."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from eegbands.arrays import Floats
from eegbands.report.columns import Column, filled, number_column, text_column
from eegbands.report.comparison import wording
from eegbands.report.comparison.maps import effect_pictures, shares_scale
from eegbands.report.comparison.points import place_title, points_picture, shown_tests
from eegbands.report.comparison.record import LEVEL, Comparison, figure_folder, file_stem
from eegbands.report.numbers import decimals_for, fixed, probability, signed
from eegbands.report.pages import page_files
from eegbands.report.selection import band_order


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The sites of one band whose effects are clear and go one way, and the largest of them in words."""

    claim: str
    sites: list[str]
    tested: int
    place: str  # of the largest
    largest: str
    means: str


def render_comparison(comparison: Comparison, *, index_link: str | None) -> dict[str, bytes]:
    """Return the page and its figures, by path below the result folder. `index_link` is the study page's URL."""
    scalp, maps = effect_pictures(comparison)
    shown = shown_tests(comparison)
    points = [points_picture(comparison, site, band, number) for number, (site, band) in enumerate(shown, 1)]
    tested, clear = comparison.tested, comparison.clear
    return page_files(
        f"{file_stem(comparison.name)}.html",
        "comparison.html",
        [*maps, *points],
        figure_folder(comparison.name),
        comparison=comparison,
        design=comparison.design,
        wording=wording,
        stem=file_stem(comparison.name),
        level=LEVEL,
        tests=int(tested.sum()),
        findings=_findings(comparison),
        unclear=[
            comparison.bands[band]
            for band in band_order(comparison.bands)
            if tested[:, band].any() and not clear[:, band].any()
        ],
        nearest=_nearest(comparison) if tested.any() else None,
        scalp=scalp,
        maps=maps,
        shared_scale=shares_scale(comparison),
        points=points,
        subject_table=_subject_table(comparison, shown),
        balance_table=_balance_table(comparison),
        table=_test_table(comparison),
        index_link=index_link,
    )


def _findings(comparison: Comparison) -> list[Finding]:
    found = []
    for band in band_order(comparison.bands):
        clear = [site for site in comparison.strongest_sites(band) if comparison.clear[site, band]]
        for positive in (False, True):
            if sites := [site for site in clear if (comparison.contrast.effect[site, band] > 0) == positive]:
                finding = Finding(
                    claim=wording.finding_words(comparison, band, positive=positive),
                    sites=[comparison.sites[site] for site in sites],
                    tested=int(comparison.tested[:, band].sum()),
                    place=wording.place_words(comparison, sites[0]),
                    largest=wording.effect_words(comparison, sites[0], band),
                    means=wording.means_words(comparison, sites[0], band),
                )
                found.append(finding)
    return found


def _clearest_first(comparison: Comparison) -> tuple[list[int], list[int]]:
    """Return the site and the band of every test."""
    contrast = comparison.contrast
    order = np.lexsort([key.ravel() for key in (-np.abs(contrast.effect), contrast.p_value, contrast.p_adjusted)])
    sites, bands = np.unravel_index(order, contrast.effect.shape)
    return sites.tolist(), bands.tolist()


def _nearest(comparison: Comparison) -> str:
    """Describe the test that comes nearest to being clear."""
    site, band = (indices[0] for indices in _clearest_first(comparison))
    place = f"{comparison.bands[band]} {wording.place_words(comparison, site)}".lstrip()
    return f"{place}: {wording.effect_words(comparison, site, band)}"


def _test_table(comparison: Comparison) -> list[Column]:
    contrast, at = comparison.contrast, _clearest_first(comparison)
    is_correlation, unit = comparison.design.is_correlation, wording.effect_unit(comparison)
    # Sites and bands can differ a hundredfold, and the smallest must not read as zero.
    sizes = np.fmax(np.abs(contrast.low), np.abs(contrast.high))
    smallest = np.sort(sizes[sizes > 0])[:1]
    decimals = 2 if is_correlation or comparison.unit == "dB" else _decimals(smallest, digits=2)
    effect_style = partial(signed, decimals=decimals)
    tones = ["strong" * bool(clear) for clear in comparison.clear[at]]
    effect_title = "Spearman’s ρ" if is_correlation else "Difference"
    return [
        text_column(wording.site_word(comparison).title(), (comparison.sites[site] for site in at[0])),
        *filled([text_column("Band", (comparison.bands[band] for band in at[1]))]),
        number_column(effect_title, unit, contrast.effect[at], effect_style).toned(tones),
        number_column("p", "corrected", contrast.p_adjusted[at], probability).toned(tones),
        number_column("95% from", unit, contrast.low[at], effect_style),
        number_column("95% to", unit, contrast.high[at], effect_style),
        number_column("n", "", contrast.n[at], partial(fixed, decimals=0)),
        number_column("p", "uncorrected", contrast.p_value[at], probability),
    ]


def _subject_table(comparison: Comparison, shown: list[tuple[int, int]]) -> list[Column]:
    """The numbers behind the points, so that a reader can tell whose each one is."""
    design, samples = comparison.design, comparison.samples
    columns = [text_column(design.subject_column, (name for sample in samples for name in sample.subjects))]
    if (covariate := samples[0].covariate) is not None:
        columns.append(number_column(design.by.column, "", covariate, lambda value: f"{value:g}"))
    else:
        levels = (level for level, sample in zip(design.by.values, samples, strict=True) for _ in sample.subjects)
        columns.append(text_column(design.by.column, levels))
    for site, band in shown:
        values = np.concatenate(comparison.points(site, band))
        style = partial(signed if design.change else fixed, decimals=_decimals(values, digits=3))
        title = place_title(comparison, site, band)
        columns.append(number_column(title, wording.value_unit(comparison), values, style))
    return columns


def _balance_table(comparison: Comparison) -> list[Column]:
    rows, design = comparison.balance, comparison.design
    tones = ["flagged" * row.differs for row in rows]
    titles = ("Least", "Greatest") if design.is_correlation else design.by.labels
    columns = [text_column("Sign of quality", (row.title + (f" ({row.unit})" if row.unit else "") for row in rows))]
    columns += [
        number_column(title, "", (row.values[side] for row in rows), fixed) for side, title in enumerate(titles)
    ]
    effect_title, decimals = ("Spearman’s ρ", 2) if design.is_correlation else ("Difference", 1)
    columns.append(number_column(effect_title, "", (row.effect for row in rows), partial(signed, decimals=decimals)))
    columns.append(number_column("p", "uncorrected", (row.p_value for row in rows), probability))
    return [column.toned(tones) for column in columns]


def _decimals(values: Floats, digits: int) -> int:
    """Return the decimals that show so many digits of a typical value."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return min(decimals_for(float(np.median(sizes)), digits), 8) if sizes.size else 1
