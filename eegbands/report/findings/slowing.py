"""Slow activity: where it is, and how much of the time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from eegbands.analysis.diagnostics.affected import SERIOUS_SHARE
from eegbands.analysis.layout.positions import angles_between
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, REGIONS
from eegbands.arrays import Bools, Floats
from eegbands.report.excerpts import largest_slow_wave
from eegbands.report.findings.asymmetry_rule import Supported, supported_asymmetries
from eegbands.report.findings.finding import ENOUGH_SECONDS, UNREJECTED, Finding, Line, differs_much
from eegbands.report.findings.places import at_the_rim, channel_directions
from eegbands.report.numbers import amount, clock, fixed, is_known, percent
from eegbands.report.selection import Focus, slow_bands
from eegbands.text import listed, spoken_duration

_TITLE = "Slowing"
_IN_POWER_ALONE = "Few or none of these waves are far larger than the rest of the EEG, so they show in the power alone."
_LEAST_SHARE = 0.02  # of a channel's kept time: a wave or two in a minute is not headlined
_LEAST_SECONDS = 6.0  # nor are two or three waves, however little time was kept around them
_AMPLE_SHARE = 0.1  # of the recording: enough in a short one, and enough at the rim of the cap
_INVOLVED = 0.25  # a channel with this much of the highest share is named too
_BESIDE_DEGREES = 50.0
_EXCESS = 2.0  # times the median channel's power; with less, an asymmetry may be a loss on the other side
_MAINLY = 1.5  # times the other side's slow waves
_DOMINANT = 0.85  # of the power in the median channel, for the slow bands themselves to be the headline
_WIDESPREAD = 0.6  # of the channels
_SLOW_RHYTHM_HZ = 8.0


def slowing(focus: Focus) -> Finding:
    """Slow waves or slow power. A slow posterior rhythm is added, and is the main value if they give none."""
    found, hz = _slow_activity(focus), _slow_rhythm(focus)
    if hz is None:
        return found
    name = "posterior rhythm" if focus.headline.site == POSTERIOR else "main rhythm"
    under = f"under {_SLOW_RHYTHM_HZ:g} Hz"
    if found.value or focus.is_weak(hz):
        words = "a weak peak at " * focus.is_weak(hz) + f"{fixed(hz)} Hz, which is {under}"
        return replace(found, lines=(*found.lines, Line(name.capitalize(), words)))
    waves = Line("Waves", found.lead[0].lower() + found.lead[1:])
    return Finding(_TITLE, fixed(hz), "Hz", f"the {name} is {under}", (waves, *found.lines), _wave_note(focus))


def _slow_rhythm(focus: Focus) -> float | None:
    """The headline's peak in Hz, if it reads under 8. A rhythm too slow to be sought as alpha is the theta peak."""
    headline = focus.headline
    hz = headline.peak_alpha
    if hz is None and headline.site == POSTERIOR:
        hz = focus.analysis.measure("peak_theta", POSTERIOR, headline.condition)
    return hz if is_known(hz) and round(hz, 1) < _SLOW_RHYTHM_HZ else None


def _slow_activity(focus: Focus) -> Finding:
    """The first that applies: large slow waves, a one-sided excess of a slow band, slow power everywhere, or none.

    Steady slowing has few waves that stand out from the rest of the EEG, so only the power can show it.
    """
    shares = np.nan_to_num(focus.power.slow_wave_share[0]) * focus.measured
    excess = _one_sided_excess(focus)
    if (stands_out := _stands_out(focus, shares)).any():
        return _large_waves(focus, shares, int((shares * stands_out).argmax()), excess)
    if excess:
        return _one_sided(focus, excess)
    level, is_share = _slow_level(focus)
    slowest = int((np.nan_to_num(level) * focus.measured).argmax())
    lines = (*_few(focus, shares), *_slow_power(focus, slowest), *_cleaning(focus, slowest))
    known = level[np.isfinite(level)]
    if is_share and len(known) and np.median(known) >= _DOMINANT:
        where = Line("Where", _where(focus, _involved(np.nan_to_num(level) * (level >= _DOMINANT), slowest), level))
        lead = f"of the power is {_band_words(focus)}, over all channels"
        return _headline(float(focus.mean_over(GLOBAL, level)), lead, (where, *lines), _IN_POWER_ALONE)

    waves = f"slow waves {_wave_size(focus)}" if _has_fixed_limit(focus) else "large slow waves"
    lead = f"{'Few' if shares.any() else 'No'} {waves}"
    lead += " were kept" * bool(_unknown_shares(focus).any())
    if (kept := focus.analysis.seconds[Reason.CLEAN]) < ENOUGH_SECONDS:
        lead += f" in only {spoken_duration(kept)} of clean time"
    note = f"{_wave_note(focus)} Steady slowing of the whole head shows only in the power of delta and theta."
    return Finding(_TITLE, lead=lead, lines=lines, note=note)


def _headline(share: float, lead: str, lines: Iterable[Line], note: str) -> Finding:
    return Finding(_TITLE, percent(share).removesuffix("%"), "%", lead, tuple(lines), note)


def _large_waves(focus: Focus, shares: Floats, top: int, excess: Supported | None) -> Finding:
    rows = _involved(shares, top)
    lines = [Line("Where", _where(focus, rows, shares)), *_largest(focus, rows)]
    if excess:
        lines.append(Line("One-sided", f"{_excess_words(focus, excess)} in {percent(excess.time_share)} of the time"))
    lines += [*_slow_power(focus, top), *_cleaning(focus, top)]
    return _headline(shares[top], f"of the time has large slow waves at {focus.names[top]}", lines, _wave_note(focus))


def _one_sided(focus: Focus, excess: Supported) -> Finding:
    rows = [focus.analysis.pairs[pair][excess.percent > 0] for pair in (excess.pair, *excess.beside)]
    where = Line("Where", _where(focus, rows, np.ones(len(focus.names))))
    lines = (where, *_slow_power(focus, rows[0]), *_cleaning(focus, rows[0]))
    return _headline(excess.time_share, f"of the time, {_excess_words(focus, excess)}", lines, _IN_POWER_ALONE)


def _has_fixed_limit(focus: Focus) -> bool:
    """The sleep preset sets one high limit, since slow waves belong to sleep."""
    quality = focus.analysis.settings.quality
    return quality.slow_min_uv >= quality.slow_max_uv


def _wave_size(focus: Focus) -> str:
    limit = focus.analysis.settings.quality.slow_max_uv
    return f"over {limit:g} µV" if _has_fixed_limit(focus) else "far larger than the rest of the EEG"


def _wave_note(focus: Focus) -> str:
    unchecked = " With the artefact checks off, blinks and movement count too." * (not focus.analysis.settings.reject)
    return f"Slow waves are those {_wave_size(focus)}, in the time that was kept.{unchecked}"


def _stands_out(focus: Focus, shares: Floats) -> Bools:
    """By channel, whether it has more slow waves than the stray ones that most recordings have."""
    directions, seconds = channel_directions(focus), shares * focus.power.seconds[0]
    ample = _AMPLE_SHARE * focus.analysis.seconds.sum()
    has_enough = (shares >= _LEAST_SHARE) & (seconds >= min(_LEAST_SECONDS, ample))
    is_sure = has_enough & (~at_the_rim(directions) | (seconds >= ample))
    is_beside = (angles_between(directions, directions[is_sure]) <= _BESIDE_DEGREES).any(axis=1)
    return np.asarray(is_sure | (has_enough & is_beside))


def _one_sided_excess(focus: Focus) -> Supported | None:
    """The largest supported asymmetry of a slow band, which finds a focus whose waves are steady but not large."""
    slow = _slow_parts(focus)
    return next((own for own in supported_asymmetries(focus) if own.band in slow and own.strength >= _EXCESS), None)


def _excess_words(focus: Focus, excess: Supported) -> str:
    left, right = (focus.names[row] for row in focus.analysis.pairs[excess.pair])
    more, less = (right, left) if excess.percent > 0 else (left, right)
    return f"{more} has over twice the {focus.power.bands[excess.band]} of {less}"


def _slow_parts(focus: Focus) -> list[int]:
    return [part for band in slow_bands(focus.analysis.settings.bands) for part in band.parts]


def _few(focus: Focus, shares: Floats) -> Iterator[Line]:
    """Too few for a headline, but a reader can still go and see them."""
    if shares.any():
        seconds = shares * focus.power.seconds[0]
        most = int(seconds.argmax())
        yield Line("Most", f"{spoken_duration(seconds[most])} in all at {focus.names[most]}")
        yield from _largest(focus, np.flatnonzero(shares).tolist())


def _slow_level(focus: Focus) -> tuple[Floats, bool]:
    """By channel, the slow bands' share of the power, or their µV² where no share can be taken; and which it is."""
    power, settings = focus.power, focus.analysis.settings
    in_total = all(settings.total.holds(settings.bands[power.bands[part]]) for part in _slow_parts(focus))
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
    parts = _slow_parts(focus)
    return by_band[:, parts].sum(axis=1) if parts else np.full(len(by_band), np.nan)


def _involved(shares: Floats, top: int) -> list[int]:
    """The channel of the headline, and then those that have a fair part of its share, the highest first."""
    by_share = np.argsort(-shares, kind="stable").tolist()
    return [top, *(row for row in by_share if row != top and shares[row] >= _INVOLVED * shares[top])]


def _where(focus: Focus, rows: list[int], weights: Floats) -> str:
    """`left temporal: T7, F7 and P7`, or `widespread: 17 of 19 channels`."""
    if len(rows) > max(_WIDESPREAD * focus.measured.sum(), 4):
        return f"widespread: {len(rows)} of {focus.measured.sum()} channels"
    left, right = (sum(weights[own[side]] for own in focus.analysis.pairs if own[side] in rows) for side in (0, 1))
    side = "left" if left > _MAINLY * right else "right" if right > _MAINLY * left else ""
    region = next((name for name in REGIONS if rows[0] in focus.groups.get(name, ())), "")
    if left and right:
        place = ", ".join(filter(None, [region, f"mainly {side}" if side else "both sides"]))
    else:
        place = f"{side} {region}".strip()
    names = listed((focus.names[row] for row in rows), 5)
    return f"{place}: {names}" if place else names


def _largest(focus: Focus, rows: list[int]) -> Iterator[Line]:
    if wave := largest_slow_wave(focus.analysis, among=[focus.power.channels[row] for row in rows]):
        name = focus.names[focus.power.channels.index(wave.channel)]
        words = f"{amount(wave.value, 0)} µV at {name}, from {clock(wave.start)}"
        yield Line("Largest", words, wave.start, wave.channel)


def _unknown_shares(focus: Focus) -> Floats:
    """By channel, the share of the time left out for slow waves that could be the brain's, where that matters.

    It does if they took much time, or if the channel lost much of a band: one huge wave can hold most of its delta.
    """
    seconds = (record.seconds for record in focus.records)
    shares = np.array([0.0 if own is None else own[Reason.SLOW_WAVE] / own.sum() for own in seconds])
    lost_power = (focus.power.absolute[0] < (1 - SERIOUS_SHARE) * focus.power.unrejected[0]).any(axis=1)
    return np.where((shares >= _LEAST_SHARE) | lost_power, shares, 0.0)


def _cleaning(focus: Focus, named: int) -> Iterator[Line]:
    """What rejection took of the slow activity: where it took most that could be the brain's, or else at `named`."""
    lost = _unknown_shares(focus)
    cleaned, unrejected = (_in_slow_bands(focus, own[0]) for own in (focus.power.absolute, focus.power.unrejected))
    if lost.any():
        by_power_taken = np.argsort(cleaned - unrejected, kind="stable")
        rows: list[int] = by_power_taken[lost[by_power_taken] > 0].tolist()
        named, most = rows[0], max(rows, key=lambda row: round(float(lost[row]), 3))
        yield Line("Left out", f"{Reason.SLOW_WAVE.words}, in {percent(lost[most])} of the time at {focus.names[most]}")
    if differs_much(cleaned[named], unrejected[named]):
        where = f"{_band_words(focus)} at {focus.names[named]}"
        yield Line(UNREJECTED, f"{where}: {amount(unrejected[named])} µV² in place of {amount(cleaned[named])}")
