"""The tables of a recording's page."""

from functools import partial
from itertools import compress

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import GLOBAL, REGIONS
from eegbands.analysis.result import ChannelRecord
from eegbands.arrays import Floats, known_mean
from eegbands.report.columns import Cell, Column, filled, number_column, text_column
from eegbands.report.numbers import MISSING, fixed, is_known, percent, signed
from eegbands.report.selection import Focus, band_title
from eegbands.text import spoken_duration

_MOST_CHANNELS_AS_REGIONS = 8
_SHAPE = {
    "peak_alpha": ("Alpha peak", "Hz", 1),
    "median_frequency": ("Median frequency", "Hz", 1),
    "spectral_edge": ("95% edge", "Hz", 1),
    "aperiodic_exponent": ("1/f exponent", "", 2),
}
_RATIOS = {
    "alpha_beta_ratio": "Alpha / beta",
    "theta_beta_ratio": "Theta / beta",
    "delta_alpha_ratio": "Delta / alpha",
    "delta_theta_alpha_beta_ratio": "(δ+θ) / (α+β)",
}


def _places(focus: Focus) -> dict[str, list[int]]:
    """Regions, or the channels themselves where they are few and in no known region; then all channels."""
    channels = focus.power.channels
    places = {region: focus.groups[region] for region in REGIONS if region in focus.groups}
    if not places and len(channels) <= _MOST_CHANNELS_AS_REGIONS:
        places = {name: [row] for row, name in enumerate(channels)}
    everything = focus.groups[GLOBAL]
    return places if everything in places.values() else places | {GLOBAL: everything}


def _place_column(focus: Focus) -> Column:
    cells = []
    for name, rows in _places(focus).items():
        good = [focus.power.channels[row] for row in rows if focus.good[row]]
        if name in focus.groups:
            detail = ", ".join(good) if 0 < len(good) <= 2 else f"{len(good) or 'no good'} channels"
            cells.append(Cell("All" if name == GLOBAL else name.capitalize(), detail=detail))
        else:
            cells.append(Cell(name, detail="" if good else "bad"))
    return Column("Region" if any(region in focus.groups for region in REGIONS) else "Channel", cells)


def region_table(focus: Focus) -> list[Column]:
    """The lead bands' power, and its share of the total."""
    columns = [_place_column(focus)]
    for lead in focus.leads:
        absolute, relative = (v[0][:, lead.parts].sum(axis=1) for v in (focus.power.absolute, focus.power.relative))
        power, share = (_means(focus, v) for v in (absolute, relative))
        title, unit = band_title(lead.name), f"{lead.span}, µV²"
        columns += [
            number_column(title, unit, power).with_bars(),
            *filled([number_column("Share", "", share, percent)]),
        ]
    return columns


def region_band_table(focus: Focus) -> list[Column]:
    """Every band's power by region."""
    columns = [_place_column(focus)]
    for band in sorted(focus.bands):
        values = _means(focus, focus.power.absolute[0, :, band])
        columns.append(number_column(band_title(focus.power.bands[band]), "µV²", values))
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
        values = (focus.lead_power(lead, focus.site, index) for index in range(len(names)))
        columns.append(number_column(band_title(lead.name), "µV²", values).with_bars())
    return columns


def channel_table(focus: Focus) -> list[Column]:
    """The channels that were filtered, over the whole recording."""
    power, records = focus.power, focus.records
    kept = (own[Reason.CLEAN] / own.sum() for record in records if (own := record.seconds) is not None)
    peaks = (focus.analysis.measure("peak_alpha", name) for name in power.channels)
    shares = (
        number_column(band_title(lead.name), "share", power.relative[0][:, lead.parts].sum(axis=1), percent)
        for lead in focus.leads
    )
    columns = [
        text_column("Channel", power.channels).toned("" if good else "flagged" for good in focus.good),
        number_column("#", "", range(1, len(records) + 1), partial(fixed, decimals=0)),
        number_column("Time kept", "", kept, percent),
        number_column("Alpha peak", "Hz", peaks, fixed),
        *(number_column(band_title(power.bands[band]), "µV²", power.absolute[0, :, band]) for band in focus.bands),
        *shares,
        text_column("Remark", map(_remark, records), "prose"),
    ]
    return filled(columns)


def _remark(record: ChannelRecord) -> str:
    if record.status == "bad":
        return f"bad: {record.reason}"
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
