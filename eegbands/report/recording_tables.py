"""The tables of a recording's page."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT, REGIONS
from eegbands.analysis.result import ChannelRecord
from eegbands.arrays import Floats, known_mean
from eegbands.report.columns import Cell, Column, filled, number_column, text_column
from eegbands.report.findings.finding import differs_much
from eegbands.report.numbers import MISSING, amount, fixed, is_known, percent, signed
from eegbands.report.palette import band_colours
from eegbands.report.selection import Focus, band_title, main_bands
from eegbands.text import spoken_duration

_MOST_CHANNELS_AS_REGIONS = 8
_SHAPE = {
    "peak_alpha": ("Alpha peak", "Hz", 1),
    "median_frequency": ("Median frequency", "Hz", 1),
    "spectral_edge": ("95% edge", "Hz", 1),
    "alpha_centre_of_gravity": ("Alpha centre of gravity", "Hz", 1),
    "aperiodic_exponent": ("1/f exponent", "", 2),
}
_RATIOS = {
    "alpha_beta_ratio": "Alpha / beta",
    "theta_beta_ratio": "Theta / beta",
    "delta_alpha_ratio": "Delta / alpha",
    "delta_theta_alpha_beta_ratio": "(δ+θ) / (α+β)",
}


def _places(focus: Focus) -> dict[str, list[int]]:
    """The standard regions, or the channels where they are few and in none. Then the user's own, and all channels."""
    channels = focus.power.channels
    places = {region: focus.groups[region] for region in REGIONS if region in focus.groups}
    if not places and len(channels) <= _MOST_CHANNELS_AS_REGIONS:
        places = {name: [row] for row, name in enumerate(channels)}
    standard = (*REGIONS, POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT, GLOBAL)
    places |= {name: rows for name, rows in focus.groups.items() if name not in standard}
    everything = focus.groups[GLOBAL]
    return places if everything in places.values() else places | {GLOBAL: everything}


def _place_column(focus: Focus) -> Column:
    cells = []
    for name, rows in _places(focus).items():
        good = [focus.names[row] for row in rows if focus.good[row]]
        if name in focus.groups:
            detail = ", ".join(good) if 0 < len(good) <= 2 else f"{len(good) or 'no good'} channels"
            if len(good) > 2 and (rebuilt := focus.interpolated[rows].sum()):
                detail += f", {rebuilt} interpolated"
            cells.append(Cell("All" if name == GLOBAL else band_title(name), detail=detail))
        else:
            cells.append(Cell(focus.names[rows[0]], detail="" if good else "bad"))
    return Column("Region" if len(focus.groups) > 1 else "Channel", cells)


def _place_rows(focus: Focus) -> list[list[int]]:
    return list(_places(focus).values())


def region_table(focus: Focus) -> list[Column]:
    """The main bands' power and its share of the total, and the time with slow waves."""
    power, columns = focus.power, [_place_column(focus)]
    total = focus.analysis.settings.total.describe()
    for band in main_bands(focus.analysis.settings.bands):
        column = _power_column(focus, band_title(band.name), f"{band.span}, µV²", band.parts, _place_rows(focus))
        shares = _means(focus, power.relative[0][:, band.parts].sum(axis=1))
        columns.append(column.with_bars(band_colours(power.bands)[band.parts[0]]))
        basis = f"of {total}, so can pass 100%" * bool(focus.beyond_the_total(band.parts))
        columns += filled([number_column("Share", basis, shares, percent)])
    return [*columns, number_column("Slow waves", "of the time", _means(focus, power.slow_wave_share[0]), percent)]


def _power_column(focus: Focus, title: str, unit: str, parts: list[int], places: Sequence[list[int]]) -> Column:
    return _beside_unrejected(title, unit, [_both_powers(focus, parts, rows) for rows in places])


def _both_powers(focus: Focus, parts: list[int], rows: list[int], condition: int = 0) -> tuple[float, float]:
    """The mean power of those channels that have a value, in the kept time and in all of the time."""
    cleaned, unrejected = (
        own[condition, rows][:, parts].sum(axis=1) for own in (focus.power.absolute, focus.power.unrejected)
    )
    known = np.isfinite(cleaned)
    return (float(cleaned[known].mean()), float(unrejected[known].mean())) if known.any() else (np.nan, np.nan)


def _beside_unrejected(title: str, unit: str, values: Sequence[tuple[float, float]]) -> Column:
    """Cleaned values, each with the unrejected one in brackets where the two differ much."""
    column = number_column(title, unit, (cleaned for cleaned, _ in values))
    cells = [
        replace(cell, detail=f"({amount(unrejected)})") if differs_much(cleaned, unrejected) else cell
        for cell, (cleaned, unrejected) in zip(column.cells, values, strict=True)
    ]
    return replace(column, cells=cells)


def region_band_table(focus: Focus) -> list[Column]:
    """Every band's power by region."""
    columns = [_place_column(focus)]
    for band in sorted(focus.bands):
        columns.append(_power_column(focus, band_title(focus.power.bands[band]), "µV²", [band], _place_rows(focus)))
    return columns


def shape_table(focus: Focus) -> list[Column]:
    """What describes the spectrum as a whole."""
    columns = [
        number_column(title, unit, _measures(focus, key), partial(fixed, decimals=decimals))
        for key, (title, unit, decimals) in _SHAPE.items()
    ]
    columns = filled(columns + [number_column(title, "", _measures(focus, key)) for key, title in _RATIOS.items()])
    return [_place_column(focus), *columns] if columns else []


def asymmetry_table(focus: Focus) -> list[Column]:
    """By region; empty without pairs."""
    by_band = {name: np.array(_measures(focus, f"asymmetry_{name}")) for name in _band_names(focus)}
    paired = np.asarray(np.isfinite(list(by_band.values())).any(axis=0))
    style = partial(signed, decimals=0)
    regions = text_column("Region", compress((cell.text for cell in _place_column(focus).cells), paired))
    return filled(
        [regions, *(number_column(band_title(name), "%", own[paired], style) for name, own in by_band.items())]
    )


def _band_names(focus: Focus) -> list[str]:
    return [focus.power.bands[band] for band in sorted(focus.bands)]


def _means(focus: Focus, by_channel: Floats) -> list[float]:
    return [float(known_mean(by_channel[rows])) for rows in _places(focus).values()]


def _measures(focus: Focus, key: str) -> list[float]:
    return [focus.analysis.measure(key, place) for place in _places(focus)]


def condition_table(focus: Focus) -> list[Column]:
    """Every condition at the headline's site; empty where there is none to tell apart."""
    names = focus.power.conditions
    if len(names) == 1 or focus.sole_condition:
        return []
    kept = focus.mean_over(focus.site, np.where(focus.good, focus.power.seconds, np.nan).T)
    peaks = (focus.analysis.measure("peak_alpha", focus.site, name) for name in names)
    columns = [
        text_column("Condition", map(focus.condition_words, names)),
        number_column("Time kept", "", kept, lambda seconds: spoken_duration(seconds or 0)),
        number_column("Alpha peak", "Hz", peaks, fixed),
    ]
    for lead in focus.leads:
        rows = focus.groups[focus.site]
        values = [_both_powers(focus, lead.parts, rows, condition) for condition in range(len(names))]
        column = _beside_unrejected(band_title(lead.name), "µV²", values)
        columns.append(column.with_bars(band_colours(focus.power.bands)[lead.parts[0]]))
    return columns


def channel_table(focus: Focus) -> list[Column]:
    """The channels that were filtered, over the whole recording."""
    power, records = focus.power, focus.records
    kept = (own[Reason.CLEAN] / own.sum() for record in records if (own := record.seconds) is not None)
    peaks = (focus.analysis.measure("peak_alpha", name) for name in power.channels)
    alone = [[row] for row in range(len(records))]
    shares = (
        number_column(band_title(lead.name), "share", power.relative[0][:, lead.parts].sum(axis=1), percent)
        for lead in focus.leads
    )
    columns = [
        text_column("Channel", focus.names).toned("" if good else "flagged" for good in focus.good),
        number_column("#", "", range(1, len(records) + 1), partial(fixed, decimals=0)),
        number_column("Time kept", "", kept, percent),
        number_column("Alpha peak", "Hz", peaks, fixed),
        *(_power_column(focus, band_title(power.bands[band]), "µV²", [band], alone) for band in focus.bands),
        *shares,
        number_column("Slow waves", "of the time", power.slow_wave_share[0], percent),
        text_column("Remark", map(_remark, records), "prose"),
    ]
    return filled(columns)


def _remark(record: ChannelRecord) -> str:
    if record.status in ("bad", "interpolated"):
        return f"{record.status}: {record.reason}"
    seconds = np.zeros(len(Reason)) if record.seconds is None else record.seconds
    worst = Reason(int(seconds[1:].argmax()) + 1)
    return f"{percent(seconds[worst] / seconds.sum())} {worst.words}" if seconds[worst] > 0.05 * seconds.sum() else ""


def unmeasured_signals(focus: Focus) -> dict[str, list[str]]:
    """The names of the file's other signals, by reason."""
    by_reason: dict[str, list[str]] = {}
    for record in focus.analysis.channels:
        if record.seconds is None:
            by_reason.setdefault(record.reason or record.status, []).append(record.name)
    return by_reason


def filter_table(focus: Focus) -> list[Column]:
    """The measured responses, at each rate."""
    banks = focus.analysis.banks
    used = [(band.name, band.kernel) for bank in banks for band in bank.bands if band.kernel]
    responses = [kernel.response for _, kernel in used]
    names = [Cell(band_title(name), detail=f"at {kernel.sfreq:g} Hz" * (len(banks) > 1)) for name, kernel in used]
    edges = ["–".join(fixed(edge, 2) for edge in response.half_power) or MISSING for response in responses]
    whole = partial(fixed, decimals=0)
    return filled(
        [
            Column("Band", names),
            Column("Half power", [Cell(text, 0) for text in edges], "Hz", "number"),
            number_column("Transition", "Hz", (own.transition for own in responses), partial(fixed, decimals=2)),
            number_column("Ripple", "%", (100 * r.ripple if is_known(r.ripple) else None for r in responses)),
            number_column("Stopband", "dB", (own.attenuation and -own.attenuation for own in responses), whole),
            number_column("Taps", "", (len(kernel) for _, kernel in used), whole),
        ]
    )
