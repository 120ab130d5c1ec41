"""The rule for which asymmetries are worth a headline.

Among dozens of pairs and several bands some value is always large. One electrode's contact, the eyes, the nearness
of the reference or a single event can each make one, so a value is named only if none of those can explain it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.positions import angles_between
from eegbands.analysis.layout.regions import EARS, scalp_sites
from eegbands.arrays import Bools, Floats, Ints, ratio
from eegbands.report.figures.positions import are_bipolar
from eegbands.report.findings.places import at_the_rim, channel_directions, near_an_ear
from eegbands.report.selection import Focus

# Asymmetries are 100 × (right − left) / (right + left), so 33 is twice the power on one side and 50 three times.
_LEAST, _LEAST_BESIDE, _LEAST_IN_A_PART = 50.0, 25.0, 100 / 3
_LEAST_BIPOLAR = 200 / 3  # a difference that nearly cancels on one side gives large ratios in anyone
_PARTS, _PARTS_NEEDED = 4, 3
# Degrees. Nearer electrodes than the 10-20 system's neighbours are little more than copies of each other.
_NEIGHBOURS = (20.0, 50.0)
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


class Unsupported(NamedTuple):
    """A region's asymmetry that is large enough for a headline, and why it gets none."""

    region: str
    band: int
    percent: float
    why: str


def supported_asymmetries(focus: Focus) -> list[Supported]:
    """The largest of each band that has one, the largest first."""
    found = []
    for verdicts in _verdicts(focus):
        found += [own for own in verdicts.values() if isinstance(own, Supported)][:1]
    return sorted(found, key=lambda own: -abs(own.percent))


def unsupported_asymmetries(focus: Focus, regions: Iterable[str]) -> list[Unsupported]:
    """Those of the regions' values that no supported pair of theirs stands behind, the largest first."""
    values, is_at_rim, found = pair_values(focus), at_the_rim(_pair_directions(focus)), []
    for region, (band, verdicts) in product(regions, enumerate(_verdicts(focus))):
        value = focus.analysis.measure(f"asymmetry_{focus.power.bands[band]}", region)
        if not abs(value) >= least_asymmetry(focus):
            continue
        inside = (pair for pair in verdicts if {*focus.analysis.pairs[pair]} <= {*focus.groups[region]})
        behind = sorted((pair for pair in inside if values[pair, band] * value > 0), key=lambda pair: is_at_rim[pair])
        if behind and not any(isinstance(verdicts[pair], Supported) for pair in behind):
            found.append(Unsupported(region, band, value, str(verdicts[behind[0]])))
    return sorted(found, key=lambda own: -abs(own.percent))


def _verdicts(focus: Focus) -> Iterator[dict[int, Supported | str]]:
    """For each band, the pairs that are large enough, the largest first: each one's support, or what it lacks."""
    directions, are_neighbours = _pair_directions(focus), neighbouring_pairs(focus)
    is_at_rim, is_near_ear = at_the_rim(directions), near_an_ear(directions)

    def verdict(pair: int, band: int, by_pair: Floats) -> Supported | str:
        name, side = pair_name(focus, pair), np.sign(by_pair[pair])
        if is_at_rim[pair]:
            return f"{name} lies at the rim of the cap, where artefacts are largest"
        beside = _sharing(np.flatnonzero(are_neighbours[pair] & np.isfinite(by_pair)), side * by_pair)
        if not beside:
            return f"too few of the pairs around {name} share it"
        strength = _strength(focus, pair, band)
        if not strength >= (_STRONG_NEAR_AN_EAR if is_near_ear[pair] else 1):
            return f"neither side of {name} is strong, so the reference may cause it"
        if not _lasts(focus, pair, band, side):
            return f"it does not last through the recording at {name}"
        time_share = float(np.mean(side * asymmetry_of(*_over_time(focus, pair, band)) >= _LEAST_IN_A_PART))
        percent = float(by_pair[pair])
        return Supported(band=band, pair=pair, percent=percent, beside=beside, strength=strength, time_share=time_share)

    for band, by_pair in enumerate(pair_values(focus).T):
        large = np.flatnonzero(np.abs(by_pair) >= least_asymmetry(focus))
        yield {pair: verdict(pair, band, by_pair) for pair in large[np.argsort(-np.abs(by_pair[large]))].tolist()}


def least_asymmetry(focus: Focus) -> float:
    """The asymmetry that a headline needs."""
    return _LEAST_BIPOLAR if are_bipolar(focus.power.channels) else _LEAST


def pair_name(focus: Focus, pair: int) -> str:
    """`T7/T8`."""
    return "/".join(focus.power.channels[row] for row in focus.analysis.pairs[pair])


def pair_values(focus: Focus) -> Floats:
    """Pairs × bands, over the whole recording."""
    names = [pair_name(focus, pair) for pair in range(len(focus.analysis.pairs))]
    values = [[focus.analysis.measure(f"asymmetry_{band}", name) for band in focus.power.bands] for name in names]
    return np.array(values).reshape(len(names), len(focus.power.bands))


def _pair_directions(focus: Focus) -> Floats:
    """Pairs × 3: where each one's left channel lies."""
    return channel_directions(focus)[[left for left, _ in focus.analysis.pairs]]


def neighbouring_pairs(focus: Focus) -> Bools:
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
    return bool((side * asymmetry_of(left, right) >= _LEAST_IN_A_PART).sum() >= _PARTS_NEEDED)


def asymmetry_of(left: Floats, right: Floats) -> Floats:
    """In percent, from each side's power."""
    return 100 * ratio(right - left, right + left)
