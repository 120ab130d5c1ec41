"""A Result as a notebook shows it."""

from html import escape

from eegbands.analysis.result import Analysis
from eegbands.report.numbers import amount, percent
from eegbands.settings.conditions import EVERYTHING
from eegbands.text import counted, printable, spoken_duration

_MOST_BANDS = 10
_MOST_REGIONS = 12
_MOST_WARNINGS = 5


def summary_html(analysis: Analysis) -> str:
    """The status, band power by region over the whole recording, and the warnings."""
    used = sum(channel.status == "used" for channel in analysis.channels)
    facts = (
        f"{analysis.status}, {counted(used, 'channel')}, {spoken_duration(analysis.duration)}, "
        f"{percent(analysis.kept_share)} of it kept"
    )
    warnings = [*filter(None, [analysis.failure]), *analysis.warnings]
    if len(warnings) > _MOST_WARNINGS:
        warnings = [*warnings[:_MOST_WARNINGS], f"See .warnings for {len(warnings) - _MOST_WARNINGS} more."]
    items = "".join(_element("li", text) for text in warnings)
    heading = f"<p>{_element('strong', analysis.name)}: {facts}</p>"
    # These classes stop Jupyter from typesetting text between dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{_power_table(analysis)}<ul>{items}</ul></div>'


def _power_table(analysis: Analysis) -> str:
    bands = analysis.power.bands[:_MOST_BANDS]
    band_of = {f"power_{band}": band for band in bands}
    power: dict[str, dict[str, float]] = {}  # µV², by region and band
    for row in analysis.measures:
        if row.condition == EVERYTHING and row.measure in band_of:
            power.setdefault(row.site, {})[band_of[row.measure]] = row.value
    header = "".join(_element("th", text) for text in ("µV²", *bands))
    rows = [
        _element("th", region) + "".join(_element("td", amount(by_band.get(band))) for band in bands)
        for region, by_band in list(power.items())[:_MOST_REGIONS]
    ]
    return f"<table><thead><tr>{header}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text))}</{tag}>"
