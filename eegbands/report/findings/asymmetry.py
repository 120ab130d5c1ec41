"""The asymmetry that is worth a headline, if there is one.

Among dozens of pairs and several bands some value is always large. One electrode's contact, the eyes, the nearness
of the reference or a single event can each make one, so a value is named only if none of those can explain it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.positions import angles_between
from eegbands.analysis.layout.regions import EARS, POSTERIOR, scalp_sites
from eegbands.arrays import Bools, Floats, Ints, ratio
from eegbands.report.figures.positions import are_bipolar
from eegbands.report.findings.finding import MUCH_POINTS, UNREJECTED, Finding, Line
from eegbands.report.findings.places import at_the_rim, channel_directions, near_an_ear
from eegbands.report.numbers import amount, fixed, is_known
from eegbands.report.selection import Focus
from eegbands.text import counted, listed

_TITLE = "Asymmetry"
# Asymmetries are 100 × (right − left) / (right + left), so 33 is twice the power on one side and 50 three times.
_LEAST, _LEAST_BESIDE, _LEAST_IN_A_PART = 50.0, 25.0, 100 / 3
_LEAST_BIPOLAR = 200 / 3  # a difference that nearly cancels on one side gives large ratios in anyone
_PARTS, _PARTS_NEEDED = 4, 3
# Degrees. Nearer electrodes than the 10-20 system's neighbours are little more than copies of each other.
_NEIGHBOURS = (20.0, 50.0)
_MUSCLE_HZ = 20.0
_STRONG_NEAR_AN_EAR = 1.5  # times the median channel's power


@dataclass(frozen=True, kw_only=True)
class Supported:
    """An asymmetry that its neighbours share and that lasts. Pairs are indices into `Analysis.pairs`."""

    band: int
    pair: int
    percent: float
    beside: list[int]  # the neighbouring pairs that share it, the strongest first
    strength: float  # the stronger side's power over the median channel's
    time_share: float  # of the time bins, those with over twice the power on that side


def supported_asymmetries(focus: Focus) -> list[Supported]:
    """The largest of each band that has one, the largest first."""
    values, directions = _pair_values(focus), _pair_directions(focus)
    is_trusted, are_neighbours = ~at_the_rim(directions), _are_neighbours(focus)
    least_strength = np.where(near_an_ear(directions), _STRONG_NEAR_AN_EAR, 1.0)
    least = _least(focus)
    found = []
    for band, by_pair in enumerate(values.T):
        candidates = np.flatnonzero((np.abs(by_pair) >= least) & is_trusted)
        for pair in candidates[np.argsort(-np.abs(by_pair[candidates]))].tolist():
            side = np.sign(by_pair[pair])
            beside = _sharing(np.flatnonzero(are_neighbours[pair] & np.isfinite(by_pair)), side * by_pair)
            strength = _strength(focus, pair, band)
            if beside and strength >= least_strength[pair] and _lasts(focus, pair, band, side):
                time_share = float(np.mean(side * _asymmetry(*_over_time(focus, pair, band)) >= _LEAST_IN_A_PART))
                value = float(by_pair[pair])
                found.append(
                    Supported(
                        band=band, pair=pair, percent=value, beside=beside, strength=strength, time_share=time_share
                    )
                )
                break
    return sorted(found, key=lambda own: -abs(own.percent))


def _least(focus: Focus) -> float:
    """The asymmetry that a headline needs."""
    return _LEAST_BIPOLAR if are_bipolar(focus.power.channels) else _LEAST


def _pair_name(focus: Focus, pair: int) -> str:
    return "/".join(focus.power.channels[row] for row in focus.analysis.pairs[pair])


def _pair_values(focus: Focus) -> Floats:
    """Pairs × bands, over the whole recording."""
    names = [_pair_name(focus, pair) for pair in range(len(focus.analysis.pairs))]
    values = [[focus.analysis.measure(f"asymmetry_{band}", name) for band in focus.power.bands] for name in names]
    return np.array(values).reshape(len(names), len(focus.power.bands))


def _pair_directions(focus: Focus) -> Floats:
    """Pairs × 3: where each one's left channel lies."""
    return channel_directions(focus)[[left for left, _ in focus.analysis.pairs]]


def _are_neighbours(focus: Focus) -> Bools:
    """Pairs × pairs: whether the second can bear out the first. Bipolar channels with an electrode in common cannot."""
    directions, sites = _pair_directions(focus), scalp_sites(focus.power.channels)
    apart = angles_between(directions, directions)
    own = [set(sites[left]) - {*EARS, "Cz"} for left, _ in focus.analysis.pairs]
    are_separate = np.array([[not first & second for second in own] for first in own], bool).reshape(apart.shape)
    return (apart >= _NEIGHBOURS[0]) & (apart <= _NEIGHBOURS[1]) & are_separate & ~at_the_rim(directions)


def _sharing(neighbours: Ints, towards_its_side: Floats) -> list[int]:
    """The neighbours that lean the same way, if they are at least half of them, and two where there are two."""
    sharing = [pair for pair in neighbours.tolist() if towards_its_side[pair] >= _LEAST_BESIDE]
    enough = len(sharing) >= max(len(neighbours) / 2, min(len(neighbours), 2))
    return sorted(sharing, key=lambda pair: -towards_its_side[pair]) if enough else []


def _strength(focus: Focus, pair: int, band: int) -> float:
    """The stronger side's power over the median channel's. A reference near one side leaves the other as it was."""
    power = focus.power.absolute[0, :, band]
    return float(power[list(focus.analysis.pairs[pair])].max() / np.nanmedian(power))


def _over_time(focus: Focus, pair: int, band: int) -> Floats:
    """(Left, right) × the time bins in which both channels have a value, in µV²."""
    power = focus.analysis.timeline.power[list(focus.analysis.pairs[pair]), band]
    return power[:, np.isfinite(power).all(axis=0)]


def _lasts(focus: Focus, pair: int, band: int, side: float) -> bool:
    """Whether it shows in most quarters of the time that both channels have values for."""
    parts = np.array_split(_over_time(focus, pair, band), _PARTS, axis=1)
    left, right = np.array([part.sum(axis=1) for part in parts]).T
    return bool((side * _asymmetry(left, right) >= _LEAST_IN_A_PART).sum() >= _PARTS_NEEDED)


def _asymmetry(left: Floats, right: Floats) -> Floats:
    return 100 * ratio(right - left, right + left)


def asymmetry(focus: Focus) -> Finding:
    """The largest supported asymmetry of any band, or that none stands out."""
    values = _pair_values(focus)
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
        note = (
            f"Every band was searched at {counted(count, 'left-right pair')}. An asymmetry is named {rule}, "
            f"with at least {_factor(_least(focus)):.0f} times the power on one side."
        )
        return Finding(_TITLE, lead="No asymmetry stands out", lines=tuple(_posterior(focus)), note=note)

    first, *others = found
    name, bands = _pair_name(focus, first.pair), focus.power.bands
    lines = (
        Line(name, which_side(first.percent)),
        Line("Shared by", listed((_pair_name(focus, pair) for pair in first.beside), 3)),
        *(
            Line(f"Also {bands[own.band]}", f"{_pair_name(focus, own.pair)}, {which_side(own.percent)}")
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


def _has_neighbours(focus: Focus, values: Floats) -> bool:
    known = np.isfinite(values).any(axis=1)
    return bool(_are_neighbours(focus)[np.ix_(known, known)].any())


def _largest_alone(focus: Focus, values: Floats) -> Iterator[Line]:
    pair, band = map(int, np.unravel_index(np.nanargmax(np.abs(values)), values.shape))
    words = f"{focus.power.bands[band]} at {_pair_name(focus, pair)}, {which_side(values[pair, band])}"
    yield Line("Largest", words)


def _unrejected(focus: Focus, found: Supported) -> Iterator[Line]:
    value = float(_asymmetry(*focus.power.unrejected[0, list(focus.analysis.pairs[found.pair]), found.band]))
    if abs(value - found.percent) > MUCH_POINTS:
        yield Line(UNREJECTED, f"{fixed(abs(value), 0)}%, {which_side(value)}")


def _posterior(focus: Focus) -> Iterator[Line]:
    band = focus.power.bands[focus.lead_parts[0]]
    if is_known(value := focus.analysis.measure(f"asymmetry_{band}", POSTERIOR)):
        yield Line(f"Posterior {band}", which_side(value))


def _factor(value: float) -> float:
    return (100 + abs(value)) / max(100 - abs(value), 1e-9)


def which_side(value: float) -> str:
    """An asymmetry in percent as a ratio in words: `left 4.0 × right`."""
    more, less = ("right", "left") if value > 0 else ("left", "right")
    factor = _factor(value)
    return f"{more} {amount(factor, 1)} × {less}" if factor >= 1.05 else "left ≈ right"
