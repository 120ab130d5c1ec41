"""Asymmetry in words: the one that is worth a headline, or why there is none."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.arrays import Floats
from eegbands.report.findings.asymmetry_rule import (
    Supported,
    asymmetry_of,
    least_asymmetry,
    neighbouring_pairs,
    pair_name,
    pair_values,
    supported_asymmetries,
    unsupported_asymmetries,
)
from eegbands.report.findings.finding import ENOUGH_SECONDS, MUCH_POINTS, UNREJECTED, Finding, Line
from eegbands.report.numbers import amount, fixed, is_known
from eegbands.report.selection import Focus, band_title
from eegbands.text import counted, listed, spoken_duration

_TITLE = "Asymmetry"
_MUSCLE_HZ = 20.0


def asymmetry(focus: Focus) -> Finding:
    """The largest supported asymmetry of any band, or that none stands out."""
    values = pair_values(focus)
    count = int(np.isfinite(values).any(axis=1).sum())
    if not count:
        why = "No left and right pair was measured together." if len(values) else "It needs a pair such as O1/O2."
        return Finding(_TITLE, lead="Not measured", note=why)
    found = supported_asymmetries(focus)
    rule = "only if neighbouring pairs share it and it lasts through the recording"
    if not found:
        if not _has_neighbours(focus, values):
            lines = tuple(_largest_alone(focus, values))
            return Finding(_TITLE, lead="Too few pairs to tell", lines=lines, note=f"An asymmetry is headlined {rule}.")
        if (seconds := _seconds_on_both_sides(focus, values)) < ENOUGH_SECONDS:
            note = (
                f"About {spoken_duration(seconds)} was clean on both sides at once. "
                f"It takes {ENOUGH_SECONDS:g} s to say that no asymmetry stands out."
            )
            lines = tuple(_largest_alone(focus, values))
            return Finding(_TITLE, lead="Too little clean time to tell", lines=lines, note=note)
        times = f"{_factor(least_asymmetry(focus)):.0f} times the power on one side"
        note = f"Every band was searched at {counted(count, 'left-right pair')}"
        if unnamed := unnamed_asymmetries(focus):
            note += f", for at least {times}. {unnamed[0]}"
        else:
            note += f". An asymmetry is named {rule}, with at least {times}."
        return Finding(_TITLE, lead="No asymmetry stands out", lines=tuple(_posterior(focus)), note=note)

    first, *others = found
    name, bands = pair_name(focus, first.pair), focus.power.bands
    lines = (
        Line(name, which_side(first.percent)),
        Line("Shared by", listed((pair_name(focus, pair) for pair in first.beside), 3)),
        *(
            Line(f"Also {bands[own.band]}", f"{pair_name(focus, own.pair)}, {which_side(own.percent)}")
            for own in others
        ),
        *_unrejected(focus, first),
        *_posterior(focus),
    )
    lead = f"in {bands[first.band]} at {name}, more on the {'right' if first.percent > 0 else 'left'}"
    note = f"The difference between the sides as a share of their sum. It is named {rule}."
    if focus.analysis.settings.bands[bands[first.band]].high > _MUSCLE_HZ:
        note += " In a band this fast, a tense muscle is a common cause."
    return Finding(_TITLE, fixed(abs(first.percent), 0), "%", lead, lines, note)


def unnamed_asymmetries(focus: Focus) -> list[str]:
    """Sentences on the values in the table of regions that reach the limit and get no headline, the largest first."""
    regions = (name for name in focus.groups if name not in (POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT))
    alike: dict[tuple[str, str], list[int]] = {}
    for own in unsupported_asymmetries(focus, regions):
        alike.setdefault((own.region, own.why), []).append(own.band)
    return [
        f"{'Whole-head' if region == GLOBAL else band_title(region)} "
        f"{listed(focus.power.bands[band] for band in sorted(bands))} "
        f"{'reaches that but is' if len(bands) == 1 else 'reach that but are'} not named: {why}."
        for (region, why), bands in alike.items()
    ]


def limit_words(focus: Focus) -> str:
    """What a headline needs, in the table's unit."""
    least = least_asymmetry(focus)
    return f"A headline needs {least:.0f}%, which is {_factor(least):.0f} times the power on one side."


def _seconds_on_both_sides(focus: Focus, values: Floats) -> float:
    """In the median pair that has values. Each time bin counts with the side that kept less of it."""
    clean = focus.analysis.timeline.seconds[:, Reason.CLEAN]
    by_pair = clean[np.array(focus.analysis.pairs)].min(axis=1).sum(axis=1)
    return float(np.median(by_pair[np.isfinite(values).any(axis=1)]))


def _has_neighbours(focus: Focus, values: Floats) -> bool:
    known = np.isfinite(values).any(axis=1)
    return bool(neighbouring_pairs(focus)[np.ix_(known, known)].any())


def _largest_alone(focus: Focus, values: Floats) -> Iterator[Line]:
    pair, band = map(int, np.unravel_index(np.nanargmax(np.abs(values)), values.shape))
    words = f"{focus.power.bands[band]} at {pair_name(focus, pair)}, {which_side(values[pair, band])}"
    yield Line("Largest", words)


def _unrejected(focus: Focus, found: Supported) -> Iterator[Line]:
    value = float(asymmetry_of(*focus.power.unrejected[0, list(focus.analysis.pairs[found.pair]), found.band]))
    if abs(value - found.percent) > MUCH_POINTS:
        yield Line(UNREJECTED, f"{fixed(abs(value), 0)}%, {which_side(value)}")


def _posterior(focus: Focus) -> Iterator[Line]:
    band = focus.power.bands[focus.lead_parts[0]]
    if is_known(value := focus.analysis.measure(f"asymmetry_{band}", POSTERIOR)):
        yield Line(f"Posterior {band}", which_side(value))


def _factor(value: float) -> float:
    return (100 + abs(value)) / max(100 - abs(value), 1e-9)


def which_side(value: float) -> str:
    """An asymmetry in percent as a ratio in words: `left has 4.0 × the power of right`."""
    more, less = ("right", "left") if value > 0 else ("left", "right")
    factor = _factor(value)
    times = amount(factor, 1 if factor < 10 else 0)
    return f"{more} has {times} × the power of {less}" if factor >= 1.05 else "about equal power"
