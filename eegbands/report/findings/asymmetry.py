"""The asymmetry that is worth a headline, if there is one.

Among dozens of pairs and several bands some value is always large. One electrode's contact, the nearness of the
reference or a single event can each make one, so a value is named only if none of those can explain it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.positions import angles_between, scalp_directions, site_direction
from eegbands.analysis.layout.regions import EARS, POSTERIOR, scalp_sites
from eegbands.arrays import Floats, Ints, ratio
from eegbands.report.findings.finding import MUCH_POINTS, UNREJECTED, Finding, Line
from eegbands.report.numbers import amount, fixed, is_known
from eegbands.report.selection import Focus
from eegbands.text import counted, listed

_TITLE = "Asymmetry"
# Asymmetries are 100 × (right − left) / (right + left), so 50 is three times the power on one side.
_LEAST, _LEAST_BESIDE, _LEAST_IN_A_PART = 50.0, 25.0, 25.0
_PARTS, _PARTS_NEEDED = 4, 3
# Degrees. Nearer electrodes than the 10-20 system's neighbours are little more than copies of each other.
_NEIGHBOURS = (20.0, 50.0)
_LOWEST = np.sin(np.radians(-15))  # below the ring Fpz-T7-Oz lie the usual references, and much muscle


@dataclass(frozen=True, kw_only=True)
class Supported:
    """An asymmetry that its neighbours share and that lasts. Pairs are indices into `Analysis.pairs`."""

    band: int
    pair: int
    percent: float
    beside: list[int]  # the neighbouring pairs that share it, the strongest first


def supported_asymmetries(focus: Focus) -> list[Supported]:
    """The largest of each band that has one, the largest first."""
    values, directions = _pair_values(focus), _pair_directions(focus)
    is_high_enough = directions[:, 2] > _LOWEST
    apart = angles_between(directions, directions)
    are_neighbours = (apart >= _NEIGHBOURS[0]) & (apart <= _NEIGHBOURS[1]) & is_high_enough
    found = []
    for band, by_pair in enumerate(values.T):
        candidates = np.flatnonzero((np.abs(by_pair) >= _LEAST) & is_high_enough)
        for pair in candidates[np.argsort(-np.abs(by_pair[candidates]))].tolist():
            side = np.sign(by_pair[pair])
            beside = _sharing(np.flatnonzero(are_neighbours[pair] & np.isfinite(by_pair)), side * by_pair)
            if beside and _is_strong(focus, pair, band) and _lasts(focus, pair, band, side):
                found.append(Supported(band=band, pair=pair, percent=float(by_pair[pair]), beside=beside))
                break
    return sorted(found, key=lambda own: -abs(own.percent))


def _pair_name(focus: Focus, pair: int) -> str:
    return "/".join(focus.power.channels[row] for row in focus.analysis.pairs[pair])


def _pair_values(focus: Focus) -> Floats:
    """Pairs × bands, over the whole recording."""
    names = [_pair_name(focus, pair) for pair in range(len(focus.analysis.pairs))]
    values = [[focus.analysis.measure(f"asymmetry_{band}", name) for band in focus.power.bands] for name in names]
    return np.array(values).reshape(len(names), len(focus.power.bands))


def _pair_directions(focus: Focus) -> Floats:
    """Pairs × 3: where each one's left channel lies. A bipolar channel lies midway between its electrodes."""
    directions = scalp_directions(focus.power.channels, [record.position for record in focus.records])
    for row, sites in enumerate(scalp_sites(focus.power.channels)):
        if len(sites) == 2 and not {*sites} & {*EARS, "Cz"}:
            middle = site_direction(sites[0]) + site_direction(sites[1])
            directions[row] = ratio(middle, np.linalg.norm(middle, axis=0, keepdims=True))
    return directions[[left for left, _ in focus.analysis.pairs]]


def _sharing(neighbours: Ints, towards_its_side: Floats) -> list[int]:
    """The neighbours that lean the same way, if they are at least half of them, and two where there are two."""
    sharing = [pair for pair in neighbours.tolist() if towards_its_side[pair] >= _LEAST_BESIDE]
    enough = len(sharing) >= max(len(neighbours) / 2, min(len(neighbours), 2))
    return sorted(sharing, key=lambda pair: -towards_its_side[pair]) if enough else []


def _is_strong(focus: Focus, pair: int, band: int) -> bool:
    """Whether the stronger side has the median channel's power. Near a reference both are weak, in any ratio."""
    power = focus.power.absolute[0, :, band]
    return bool(power[list(focus.analysis.pairs[pair])].max() >= np.nanmedian(power))


def _lasts(focus: Focus, pair: int, band: int, side: float) -> bool:
    """Whether it shows in most quarters of the time that both channels have values for."""
    power = focus.analysis.timeline.power[list(focus.analysis.pairs[pair]), band]
    power = power[:, np.isfinite(power).all(axis=0)]
    left, right = np.array([part.sum(axis=1) for part in np.array_split(power, _PARTS, axis=1)]).T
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
        note = f"Of {counted(count, 'pair')} in every band, one is named {rule}, with 3 times the power on one side."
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
    return Finding(_TITLE, fixed(abs(first.percent), 0), "%", lead, lines, note)


def _has_neighbours(focus: Focus, values: Floats) -> bool:
    directions = _pair_directions(focus)[np.isfinite(values).any(axis=1)]
    apart = angles_between(directions, directions)
    return bool(((apart >= _NEIGHBOURS[0]) & (apart <= _NEIGHBOURS[1])).any())


def _largest_alone(focus: Focus, values: Floats) -> Iterator[Line]:
    pair, band = map(int, np.unravel_index(np.nanargmax(np.abs(values)), values.shape))
    words = f"{focus.power.bands[band]} at {_pair_name(focus, pair)}, {which_side(values[pair, band])}"
    yield Line("Largest", words)


def _unrejected(focus: Focus, found: Supported) -> Iterator[Line]:
    percent = float(_asymmetry(*focus.power.unrejected[0, list(focus.analysis.pairs[found.pair]), found.band]))
    if abs(percent - found.percent) > MUCH_POINTS:
        yield Line(UNREJECTED, f"{fixed(abs(percent), 0)}%, {which_side(percent)}")


def _posterior(focus: Focus) -> Iterator[Line]:
    band = focus.power.bands[focus.lead_parts[0]]
    if is_known(percent := focus.analysis.measure(f"asymmetry_{band}", POSTERIOR)):
        yield Line(f"Posterior {band}", which_side(percent))


def which_side(percent: float) -> str:
    """An asymmetry as a ratio in words: `left 4.0 × right`."""
    more, less = ("right", "left") if percent > 0 else ("left", "right")
    factor = (100 + abs(percent)) / max(100 - abs(percent), 1e-9)
    return f"{more} {amount(factor, 1)} × {less}" if factor >= 1.05 else "left ≈ right"
