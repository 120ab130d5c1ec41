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
    bands = listed(band.name for band in slow_bands(focus.analysis.settings.bands))
    relative = _in_slow_bands(focus, focus.power.relative[0])
    overall = float(focus.mean_over(GLOBAL, relative))
    note = "Slow waves are those far larger than the rest of the EEG, in the time that was kept."
    if not focus.analysis.settings.reject:
        note += " With the artefact checks off, blinks and movement count too."

    if shares[top] >= _LEAST_SHARE:
        lines = [Line("Where", _where(focus, shares)), *_largest(focus)]
        if is_known(relative[top]):
            words = f"{percent(relative[top])} of the power at {focus.names[top]}"
            lines.append(Line(bands.capitalize(), words + f", {percent(overall)} in all channels" * (len(shares) > 1)))
        lead = f"of the time has slow waves at {focus.names[top]}"
        value = percent(shares[top]).removesuffix("%")
        return Finding(_TITLE, value, "%", lead, (*lines, *_cleaning(focus, top)), note)

    lead = f"Slow waves in under {_LEAST_SHARE:.0%} of the time" if shares.any() else "No slow waves stand out"
    if not is_known(overall):
        return Finding(_TITLE, lead=lead, lines=tuple(_cleaning(focus, None)), note=note)
    top = int((np.nan_to_num(relative) * focus.measured).argmax())
    most = f", and most at {focus.names[top]}: {percent(relative[top])}" * (len(shares) > 1)
    lines = [Line(bands.capitalize(), f"{percent(overall)} of the power{most}"), *_cleaning(focus, top)]
    note += " Steady slowing of the whole head shows only in the share of the power."
    return Finding(_TITLE, lead=lead, lines=tuple(lines), note=note)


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
    return f"{place}: {names}" if place else names


def _largest(focus: Focus) -> Iterator[Line]:
    if wave := largest_slow_wave(focus.analysis):
        name = focus.names[focus.power.channels.index(wave.channel)]
        words = f"{amount(wave.value, 0)} µV at {name}, from {clock(wave.start)}"
        yield Line("Largest", words, wave.start, wave.channel)


def _cleaning(focus: Focus, named: int | None) -> Iterator[Line]:
    """What rejection took of the slow activity at the channel that is named, and wherever it could be the brain's."""
    lost = [0.0 if own.seconds is None else own.seconds[Reason.SLOW_WAVE] / own.seconds.sum() for own in focus.records]
    most = int(np.argmax(lost))
    if lost[most] >= _LEAST_SHARE:
        yield Line("Left out", f"{Reason.SLOW_WAVE.words}, in {percent(lost[most])} of the time at {focus.names[most]}")
        named = most
    if named is None:
        return
    cleaned, unrejected = (
        _in_slow_bands(focus, own[0])[named] for own in (focus.power.absolute, focus.power.unrejected)
    )
    if differs_much(cleaned, unrejected):
        bands = listed(band.name for band in slow_bands(focus.analysis.settings.bands))
        yield Line(UNREJECTED, f"{bands} at {focus.names[named]}: {amount(unrejected)} µV², not {amount(cleaned)}")
