"""The measures that clinicians and papers ask for, by channel and by region."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import EARS, GLOBAL, POSTERIOR_LEFT, POSTERIOR_RIGHT, channel_groups
from eegbands.analysis.measures.aperiodic import find_alpha_peak, fit_aperiodic, frequency_below
from eegbands.analysis.result import Measure, Power
from eegbands.arrays import Floats, known_mean
from eegbands.io.channels.labels import electrodes
from eegbands.settings.bands import Edges, band_parts
from eegbands.settings.conditions import EVERYTHING

RATIOS = {
    "alpha_beta_ratio": (("alpha",), ("beta",)),
    "theta_beta_ratio": (("theta",), ("beta",)),
    "delta_alpha_ratio": (("delta",), ("alpha",)),
    "delta_theta_alpha_beta_ratio": (("delta", "theta"), ("alpha", "beta")),
}
_NO_POWER = "no clean time, or a band that this sampling rate cannot hold"
_NO_SPECTRUM = "no clean 2 s window"
_SHORT_SPECTRUM = "the spectrum does not reach high enough"


@dataclass(frozen=True)
class PairPower:
    """Homologous channels over the time that is clean on both sides."""

    channels: list[tuple[int, int]]
    power: Floats  # conditions × pairs × (left, right) × bands


def derive_measures(power: Power, pairs: PairPower, total: Edges, top_hz: Floats) -> list[Measure]:
    """`top_hz` is, by channel, the highest frequency that its hardware and sampling rate pass undimmed."""
    groups = channel_groups(power.channels)
    sites = [(name, [index]) for index, name in enumerate(power.channels)]
    # A channel may itself be called "frontal"; its own row then stands for that name.
    sites += [(name, members) for name, members in groups.items() if name not in power.channels]
    names = [name for name, _ in sites]
    first_region = len(power.channels)

    def by_site(values: Floats) -> Floats:
        return np.concatenate([values, *(known_mean(values[members])[None] for _, members in sites[first_region:])])

    tops = np.array([top_hz[members].min() for _, members in sites])
    rows: list[Measure] = []
    for index, condition in enumerate(power.conditions):
        absolute = by_site(power.absolute[index])
        windows = by_site(np.where(power.windows[index] > 0, power.windows[index], np.nan))
        rows += _spectral(condition, names, power.freqs, by_site(power.density[index]), windows, tops, total)
        for name, (over, under) in RATIOS.items():
            if all(band_parts(power.bands, band) for band in over + under):
                ratio = _sum(absolute, power.bands, over) / _sum(absolute, power.bands, under)
                rows += _rows(condition, name, names, ratio, "ratio", _NO_POWER)
        for band, values in zip(power.bands, absolute[first_region:].T, strict=True):
            rows += _rows(condition, f"power_{band}", names[first_region:], values, "uV^2", _NO_POWER)
        rows += _asymmetries(condition, power, pairs.channels, pairs.power[index], groups)
        if index == 0 and (states := _alpha_by_eye_state(power)) is not None:
            opened, closed = by_site(states).T
            rows += _rows(EVERYTHING, "alpha_reactivity", names, 100 * (closed - opened) / closed, "%", _NO_POWER)
    return rows


def _rows(
    condition: str, measure: str, sites: Sequence[str], values: Floats, unit: str, reasons: str | Sequence[str]
) -> Iterator[Measure]:
    for index, (site, value) in enumerate(zip(sites, values.tolist(), strict=True)):
        reason = "" if value == value else reasons if isinstance(reasons, str) else reasons[index]
        yield Measure(condition, measure, site, value, unit, reason)


def _sum(values: Floats, bands: Sequence[str], wanted: Sequence[str]) -> Floats:
    return values[..., [part for name in wanted for part in band_parts(bands, name)]].sum(axis=-1)


def _spectral(
    condition: str, sites: list[str], freqs: Floats, density: Floats, windows: Floats, tops: Floats, total: Edges
) -> Iterator[Measure]:
    background = fit_aperiodic(freqs, density, tops)
    peak, amplitude = find_alpha_peak(freqs, density, background, np.nan_to_num(windows))
    missing = [_SHORT_SPECTRUM if count > 0 else _NO_SPECTRUM for count in windows]
    no_peak = [
        "no clear peak" if fitted else why for fitted, why in zip(np.isfinite(background.offset), missing, strict=True)
    ]
    yield from _rows(condition, "peak_alpha", sites, peak, "Hz", no_peak)
    yield from _rows(condition, "peak_alpha_amplitude", sites, amplitude, "uV", no_peak)
    yield from _rows(condition, "aperiodic_exponent", sites, background.exponent, "1", missing)
    yield from _rows(condition, "aperiodic_offset", sites, background.offset, "log10(uV^2/Hz)", missing)
    for name, share in (("spectral_edge", 0.95), ("median_frequency", 0.5)):
        yield from _rows(condition, name, sites, frequency_below(freqs, density, *total, share), "Hz", missing)


def _asymmetries(
    condition: str, power: Power, pairs: list[tuple[int, int]], sides: Floats, groups: dict[str, list[int]]
) -> Iterator[Measure]:
    reason = "no time clean on both sides, or a band that this sampling rate cannot hold"
    names = [f"{power.channels[left]}/{power.channels[right]}" for left, right in pairs]
    values = list(sides)
    for region, members in groups.items():
        chosen = [index for index, (left, _) in enumerate(pairs) if left in members]
        if chosen and region not in (POSTERIOR_LEFT, POSTERIOR_RIGHT) and (region != GLOBAL or len(pairs) > 1):
            names.append(region)
            values.append(known_mean(sides[chosen]))
    if not names:
        return
    left_power, right_power = np.moveaxis(np.array(values), 1, 0)
    for band, percent in zip(
        power.bands, (100 * (right_power - left_power) / (right_power + left_power)).T, strict=True
    ):
        yield from _rows(condition, f"asymmetry_{band}", names, percent, "%", reason)
    for index, (left, _) in enumerate(pairs):
        first, *against = electrodes(power.channels[left])
        if first == "F3" and set(against) <= {*EARS, "Cz"} and band_parts(power.bands, "alpha"):
            difference = np.diff(np.log(_sum(sides[index], power.bands, ["alpha"])))
            yield from _rows(condition, "frontal_alpha_asymmetry", [names[index]], difference, "ln ratio", reason)


def _alpha_by_eye_state(power: Power) -> Floats | None:
    """Channels × (open, closed), pooled by time where several conditions name one state; NaN unless both are known."""
    states = [eyes_conditions(power.conditions, state) for state in ("open", "closed")]
    if not all(states) or not band_parts(power.bands, "alpha"):
        return None
    alpha = _sum(power.absolute, power.bands, ["alpha"])
    seconds = np.where(np.isnan(alpha), 0, power.seconds)
    energy = np.array([np.nansum(alpha[chosen] * seconds[chosen], axis=0) for chosen in states])
    time = np.array([seconds[chosen].sum(axis=0) for chosen in states])
    return (energy / np.where(time.all(axis=0), time, np.nan)).T
