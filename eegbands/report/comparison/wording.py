"""A comparison's measures and effects in words, for the page, the terminal and the methods text."""

import math

import numpy as np

from eegbands.report.comparison.record import Comparison, Design, Factor
from eegbands.report.numbers import amount, decimals_for, fixed, percent, probability, signed
from eegbands.report.selection import band_title
from eegbands.text import listed

# A measure that is not here is called by its name, with spaces.
_MEASURES = {
    "power_db": "{band} power",
    "power_uv2": "{band} power",
    "relative_power": "relative {band} power",
    "unrejected_uv2": "{band} power without rejection",
    "change_percent": "{band} power against the baseline",
    "periodic": "periodic {band} power",
    "asymmetry": "{band} asymmetry",
    "peak_alpha": "alpha peak frequency",
    "peak_theta": "theta peak frequency",
    "peak_alpha_amplitude": "alpha peak amplitude",
    "alpha_beta_ratio": "alpha/beta ratio",
    "theta_beta_ratio": "theta/beta ratio",
    "delta_alpha_ratio": "delta/alpha ratio",
    "delta_theta_alpha_beta_ratio": "(delta + theta)/(alpha + beta) ratio",
}
_NO_UNIT = ("1", "ratio", "share")


def measure_words(measure: str, band: str = "") -> str:
    """`relative alpha power`; or `relative band power`, for all bands."""
    return _MEASURES[measure].format(band=band or "band") if measure in _MEASURES else measure.replace("_", " ")


def quantity(comparison: Comparison, band: str = "") -> str:
    """Name what each subject gives to the test: `alpha power`, or `the change in alpha power`."""
    words = measure_words(comparison.measure, band)
    return f"the change in {words}" if comparison.design.change else words


def capitalised(words: str) -> str:
    """Begin a sentence. A first word with capitals or symbols of its own stays as it is."""
    first, space, rest = words.partition(" ")
    return band_title(first) + space + rest


def panel_title(comparison: Comparison, band: int) -> str:
    """The band's name, or the measure's where it has no band."""
    return band_title(comparison.bands[band]) or capitalised(measure_words(comparison.measure))


def site_word(comparison: Comparison) -> str:
    """`channel`, `region`, or `pair` for an asymmetry."""
    if comparison.by_region:
        return "region"
    return "pair" if "asymmetry" in comparison.measure and all("/" in site for site in comparison.sites) else "channel"


def place_words(comparison: Comparison, site: int) -> str:
    """`at O1`, `in the occipital region`."""
    return f"in the {comparison.sites[site]} region" if comparison.by_region else f"at {comparison.sites[site]}"


def unit_words(unit: str) -> str:
    """`µV²` for the tables' `uV^2`, and nothing for a plain number."""
    return "" if unit in _NO_UNIT else unit.replace("uV", "µV").replace("^2", "²").replace("log10", "log₁₀")


def difference_unit(unit: str) -> str:
    """The unit of a difference between two values."""
    return "percentage points" if unit == "%" else unit_words(unit)


def value_unit(comparison: Comparison) -> str:
    """The unit of each subject's value."""
    return difference_unit(comparison.unit) if comparison.design.change else unit_words(comparison.unit)


def effect_unit(comparison: Comparison) -> str:
    """The unit of the effect, which for a correlation is none."""
    return "" if comparison.design.is_correlation else difference_unit(comparison.unit)


def change_words(change: Factor) -> str:
    """`from pre to post`."""
    return "from {} to {}".format(*change.labels)


def subset_words(design: Design) -> str:
    """`state is rest and site is A or B`."""
    return listed([f"{own.column} is {' or '.join(own.values)}" for own in design.where], most=100)


def effect_texts(comparison: Comparison, site: int, band: int) -> tuple[str, str]:
    """Return an effect with its unit, and its confidence interval, which is empty where there is none."""
    contrast = comparison.contrast
    effect, low, high = (float(values[site, band]) for values in (contrast.effect, contrast.low, contrast.high))
    decimals = _decimals(comparison, site, band)
    interval = f"{signed(low, decimals)} to {signed(high, decimals)}" if math.isfinite(low) else ""
    if comparison.design.is_correlation:
        return f"ρ = {signed(effect, decimals)}", interval
    return f"{signed(effect, decimals)} {effect_unit(comparison)}".rstrip(), interval


def effect_words(comparison: Comparison, site: int, band: int) -> str:
    """Describe one test: `−3.0 dB, or 50% less power (95% confidence interval …; corrected p = 0.002)`."""
    design = comparison.design
    size, interval = effect_texts(comparison, site, band)
    if comparison.unit == "dB" and not (design.is_correlation or design.change):
        factor = 10 ** (comparison.contrast.effect[site, band] / 10)
        if factor < 2:
            size += f", or {percent(abs(factor - 1))} {'more' if factor > 1 else 'less'} power"
        else:
            size += f", or {amount(factor, 1)} times the power"
    interval = f"95% confidence interval {interval}; " if interval else ""
    return f"{size} ({interval}corrected p = {probability(comparison.contrast.p_adjusted[site, band])})"


def means_words(comparison: Comparison, site: int, band: int) -> str:
    """Give each level's mean at one test as a sentence; nothing for a correlation."""
    design = comparison.design
    if design.is_correlation:
        return ""
    style, decimals = signed if design.change else fixed, _decimals(comparison, site, band)
    means = [
        f"{style(float(np.nanmean(own)), decimals)} {value_unit(comparison)}".rstrip() + f" in “{level}”"
        for own, level in zip(comparison.points(site, band), design.by.labels, strict=True)
    ]
    return f"The mean {'change ' if design.change else ''}is {means[1]} and {means[0]}."


def finding_words(comparison: Comparison, band: int, *, positive: bool) -> str:
    """Say which way an effect goes: `Alpha power is lower in “task”`."""
    design, subject = comparison.design, capitalised(quantity(comparison, comparison.bands[band]))
    if design.is_correlation:
        return f"{subject} {'rises' if positive else 'falls'} with “{design.by.column}”"
    directions = ("more negative", "more positive") if design.change else ("lower", "higher")
    return f"{subject} is {directions[positive]} in “{design.by.labels[1]}”"


def _decimals(comparison: Comparison, site: int, band: int) -> int:
    """Enough to show two digits of the effect or of its uncertainty, whichever is larger."""
    if comparison.design.is_correlation:
        return 2
    contrast = comparison.contrast
    size = max(abs(float(values[site, band])) for values in (contrast.effect, contrast.low, contrast.high))
    return 1 if comparison.unit == "dB" and size >= 0.1 else min(decimals_for(size, 2), 8)
