"""Slow activity: where it is, and how much of the time."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import GLOBAL, REGIONS
from eegbands.arrays import Floats
from eegbands.report.excerpts import largest_slow_wave
from eegbands.report.findings.finding import UNREJECTED, Finding, Line, differs_much
from eegbands.report.numbers import amount, clock, is_known, percent
from eegbands.report.selection import Focus, slow_bands
from eegbands.text import listed

_TITLE = "Slowing"
_LEAST_SHARE = 0.02  # of a channel's time: a wave or two in a minute is not headlined
_INVOLVED = 0.5  # a channel with this much of the highest share is named too
_WIDESPREAD = 0.6  # of the channels


def slowing(focus: Focus) -> Finding:
    """The time with slow waves that stand out, and the slow bands' share of the power.

    Slowing that is steady and everywhere stands out from nothing, so only that share can show it.
    """
    shares = np.nan_to_num(focus.power.slow_wave_share[0]) * focus.measured
    top = int(shares.argmax())
    settings = focus.analysis.settings
    # The sleep preset sets one high limit, since slow waves belong to sleep.
    is_fixed = settings.quality.slow_min_uv >= settings.quality.slow_max_uv
    size = f"over {settings.quality.slow_max_uv:g} µV" if is_fixed else "far larger than the rest of the EEG"
    note = f"Slow waves are those {size}, in the time that was kept."
    if not settings.reject:
        note += " With the artefact checks off, blinks and movement count too."

    if shares[top] >= _LEAST_SHARE:
        lines = (Line("Where", _where(focus, shares)), *_largest(focus), *_slow_power(focus, top))
        lead = f"of the time has slow waves at {focus.names[top]}"
        return Finding(
            _TITLE, percent(shares[top]).removesuffix("%"), "%", lead, (*lines, *_cleaning(focus, top)), note
        )

    waves = f"slow waves {size}" if is_fixed else "large slow waves"
    lead = f"{waves[0].upper()}{waves[1:]} in under {_LEAST_SHARE:.0%} of the time" if shares.any() else f"No {waves}"
    top = int((np.nan_to_num(_slow_level(focus)[0]) * focus.measured).argmax())
    note += " Steady slowing of the whole head shows only in the power of delta and theta."
    return Finding(_TITLE, lead=lead, lines=(*_slow_power(focus, top), *_cleaning(focus, top)), note=note)


def _slow_level(focus: Focus) -> tuple[Floats, bool]:
    """By channel, the slow bands' share of the power, or their µV² where no share can be taken; and which it is."""
    power, settings = focus.power, focus.analysis.settings
    parts = [part for band in slow_bands(settings.bands) for part in band.parts]
    in_total = all(settings.total.holds(settings.bands[power.bands[part]]) for part in parts)
    is_share = in_total and bool(np.isfinite(power.total[0]).any())
    return _in_slow_bands(focus, (power.relative if is_share else power.absolute)[0]), is_share


def _slow_power(focus: Focus, row: int) -> Iterator[Line]:
    level, is_share = _slow_level(focus)
    if is_known(level[row]):
        here, overall = float(level[row]), float(focus.mean_over(GLOBAL, level))
        words = f"{percent(here)} of the power" if is_share else f"{amount(here)} µV²"
        elsewhere = f", and {percent(overall) if is_share else amount(overall)} over all channels" * (len(level) > 1)
        yield Line(_band_words(focus).capitalize(), f"{words} at {focus.names[row]}{elsewhere}")


def _band_words(focus: Focus) -> str:
    return listed(band.name for band in slow_bands(focus.analysis.settings.bands))


def _in_slow_bands(focus: Focus, by_band: Floats) -> Floats:
    """Channels × bands summed over delta and theta; NaN if neither was asked for."""
    parts = [part for band in slow_bands(focus.analysis.settings.bands) for part in band.parts]
    return by_band[:, parts].sum(axis=1) if parts else np.full(len(by_band), np.nan)


def _where(focus: Focus, shares: Floats) -> str:
    """`left temporal: T7, F7 and P7`, or `widespread: 17 of 19 channels`."""
    by_share = np.argsort(-shares, kind="stable").tolist()
    rows = [row for row in by_share if shares[row] >= _INVOLVED * shares.max()]
    if len(rows) > max(_WIDESPREAD * focus.measured.sum(), 4):
        return f"widespread: {len(rows)} of {focus.measured.sum()} channels"
    sides = [
        name for side, name in enumerate(("left", "right")) if any(own[side] in rows for own in focus.analysis.pairs)
    ]
    region = next((name for name in REGIONS if rows[0] in focus.groups.get(name, ())), "")
    place = f"{region}, both sides".lstrip(", ") if len(sides) == 2 else " ".join([*sides, region]).strip()
    names = listed((focus.names[row] for row in rows), 5)
    names += " alone" * (len(rows) == 1 < len(shares))
    return f"{place}: {names}" if place else names


def _largest(focus: Focus) -> Iterator[Line]:
    if wave := largest_slow_wave(focus.analysis):
        name = focus.names[focus.power.channels.index(wave.channel)]
        words = f"{amount(wave.value, 0)} µV at {name}, from {clock(wave.start)}"
        yield Line("Largest", words, wave.start, wave.channel)


def _cleaning(focus: Focus, named: int) -> Iterator[Line]:
    """What rejection took of the slow activity at the channel that is named, and wherever it could be the brain's."""
    lost = [0.0 if own.seconds is None else own.seconds[Reason.SLOW_WAVE] / own.seconds.sum() for own in focus.records]
    most = int(np.argmax(lost))
    if lost[most] >= _LEAST_SHARE:
        yield Line("Left out", f"{Reason.SLOW_WAVE.words}, in {percent(lost[most])} of the time at {focus.names[most]}")
        named = most
    power = focus.power
    cleaned, unrejected = (_in_slow_bands(focus, own[0])[named] for own in (power.absolute, power.unrejected))
    if differs_much(cleaned, unrejected):
        where = f"{_band_words(focus)} at {focus.names[named]}"
        yield Line(UNREJECTED, f"{where}: {amount(unrejected)} µV² in place of {amount(cleaned)}")
