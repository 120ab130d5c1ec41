"""Scalp regions and left-right pairs: from standard channel names, and otherwise from the electrodes' positions."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product

import numpy as np

from eegbands.analysis.layout.positions import angles_between, scalp_directions, site_direction
from eegbands.analysis.layout.review import is_named
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names, site
from eegbands.io.recording import Channel, Note
from eegbands.text import listed, printable

REGIONS = ("frontal", "central", "temporal", "parietal", "occipital")
POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT, GLOBAL = "posterior", "posterior_left", "posterior_right", "global"
EARS = ("A1", "A2", "M1", "M2")

_PREFIXES = {
    "frontal": ("Fp", "AFp", "AF", "AFF", "F", "FFC"),
    "central": ("FC", "FCC", "C", "CCP"),
    "temporal": ("FFT", "FT", "FTT", "T", "TTP", "TP", "TPP"),
    "parietal": ("CP", "CPP", "P", "PPO"),
    "occipital": ("PO", "POO", "O", "OI", "I"),
}
_REGION_OF = {prefix: region for region, prefixes in _PREFIXES.items() for prefix in prefixes}
_POSTERIOR_TEMPORAL = ("P7", "P8", "P9", "P10")  # T5 and T6 by their modern names, and the two below them
_SITE = re.compile(r"([A-Za-z]+?)(z|\d+)(h?)")
_TEN_TEN_ROWS = ("Fp", "AF", "F", "FC", "FT", "C", "T", "CP", "TP", "P", "PO", "O", "I")
# In degrees. An electrode further than the first from every 10-10 site is on the face or the neck.
_OFF_THE_SCALP, _MIDLINE, _MIRROR_TOLERANCE = 18.0, 4.0, 10.0


def region_of(site: str) -> str | None:
    """The region of a 10-05 site; None for electrodes off the scalp, such as the ears."""
    found = _SITE.fullmatch(site)
    return "temporal" if site in _POSTERIOR_TEMPORAL else _REGION_OF.get(found[1]) if found else None


def channel_groups(names: Sequence[str], sources: Sequence[Channel] = ()) -> dict[str, list[int]]:
    """The indices of each standard region's channels, for the regions that have any.

    `sources` has the recorded channel behind each name, with its position. A pair such as C3-M2 goes by its first
    electrode, and a channel without a standard name by the 10-10 site nearest to it.
    """
    named = scalp_sites(names, sources)
    places = {index: (sites[0], _side(sites[0])) for index, sites in enumerate(named) if sites}
    for index, direction in _unnamed_directions(names, sources, named).items():
        if nearest := _nearest_site(direction):
            places[index] = (nearest, _side_of_direction(direction))

    groups: dict[str, list[int]] = {name: [] for name in (*REGIONS, POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT)}
    for index, (place, side) in sorted(places.items()):
        region = region_of(place)
        if region is None:
            continue
        groups[region].append(index)
        if place in _POSTERIOR_TEMPORAL or (region in ("parietal", "occipital") and not place.startswith("CP")):
            groups[POSTERIOR].append(index)
            if side:
                groups[POSTERIOR_LEFT if side < 0 else POSTERIOR_RIGHT].append(index)
    at_ears = {index for index, sites in enumerate(named) if sites and set(sites) <= set(EARS)}
    on_scalp = [index for index in range(len(names)) if index not in at_ears and _is_on_scalp(sources, index)]
    groups[GLOBAL] = on_scalp or list(range(len(names)))
    return {name: members for name, members in groups.items() if members}


def own_regions(
    wanted: Mapping[str, Sequence[str]], names: Sequence[str], sources: Sequence[Channel]
) -> tuple[dict[str, list[int]], list[Note]]:
    """The indices of the channels in each of the user's regions, and a warning for those that are not all there."""
    regions, notes = {}, []
    labels = [source.label if source.name == name else "" for name, source in zip(names, sources, strict=True)]
    named = scalp_sites(names, sources)

    def channels_called(typed: str) -> list[int]:
        exact = [index for index, name in enumerate(names) if name.casefold() == typed.casefold()]
        alike = [index for index, name in enumerate(names) if is_named(typed, name, labels[index])]
        return exact or alike or [index for index, sites in enumerate(named) if sites[:1] == (site(typed),)]

    for region, members in wanted.items():
        if region in names:
            text = f"The region '{region}' has the name of a channel, so it is left out."
            notes.append(Note(text, warning=True, remedy="Give it another name."))
            continue
        found = {typed: channels_called(typed) for typed in members}
        if indices := sorted({index for own in found.values() for index in own}):
            regions[region] = indices
        if absent := [printable(typed) for typed, own in found.items() if not own]:
            outcome = (
                f"so it is the mean of {listed(names[index] for index in indices)}" if indices else "so it is left out"
            )
            notes.append(
                Note(f"No channel is measured for {listed(absent)} of the region '{region}', {outcome}.", True)
            )
    return regions, notes


def homologous_pairs(names: Sequence[str], sources: Sequence[Channel] = ()) -> list[tuple[int, int]]:
    """The left and right indices of the channels that mirror each other.

    C3-M2 pairs with C4-M1, or failing that with C4-M2. Channels without standard names pair by their positions.
    """
    named = scalp_sites(names, sources)
    index_of: dict[tuple[str, ...], int] = {}
    for index, sites in enumerate(named):
        index_of.setdefault(sites, index)
    pairs = []
    for sites, left in index_of.items():
        if sites and _side(sites[0]) < 0 and region_of(sites[0]):
            mirrored = tuple(map(_mirrored, sites))
            right = index_of.get(mirrored, index_of.get((mirrored[0], *sites[1:])))
            if right is not None:
                pairs.append((left, right))
    return pairs + _mirrored_positions(_unnamed_directions(names, sources, named))


def scalp_sites(names: Sequence[str], sources: Sequence[Channel] = ()) -> list[tuple[str, ...]]:
    """Each channel's one or two 10-05 sites; none where its name does not say, or where it is not on the scalp."""
    standard = has_standard_names([name for index, name in enumerate(names) if _is_on_scalp(sources, index)])
    return [electrodes(name) if standard and _is_on_scalp(sources, index) else () for index, name in enumerate(names)]


def _is_on_scalp(sources: Sequence[Channel], index: int) -> bool:
    return not sources or sources[index].on_scalp


def _unnamed_directions(
    names: Sequence[str], sources: Sequence[Channel], named: Sequence[tuple[str, ...]]
) -> dict[int, Floats]:
    """By index, the unit vector of each scalp channel that only its position places."""
    on_scalp = [index for index in range(len(sources)) if _is_on_scalp(sources, index)]
    if not any(sources[index].position and not named[index] for index in on_scalp):
        return {}
    directions = scalp_directions([names[at] for at in on_scalp], [sources[at].place for at in on_scalp])
    placed = zip(on_scalp, directions, strict=True)
    return {index: own for index, own in placed if sources[index].position and not named[index] and np.isfinite(own[0])}


def _mirrored_positions(directions: Mapping[int, Floats]) -> list[tuple[int, int]]:
    """The electrodes on the scalp that each lie nearest to the other's mirror image."""
    sides = {index: _side_of_direction(own) for index, own in directions.items() if _nearest_site(own)}
    lefts, rights = ([index for index in sides if sides[index] == side] for side in (-1, 1))
    if not lefts or not rights:
        return []
    images = np.array([directions[index] for index in lefts]) * [-1, 1, 1]
    apart = angles_between(images, np.array([directions[index] for index in rights]))
    return [
        (lefts[left], rights[right])
        for left, right in enumerate(apart.argmin(axis=1).tolist())
        if apart[:, right].argmin() == left and apart[left, right] <= _MIRROR_TOLERANCE
    ]


def _nearest_site(direction: Floats) -> str | None:
    """The 10-10 site nearest to a unit vector, unless that points at the face or the neck."""
    sites, directions = _ten_ten_sites()
    apart = angles_between(direction[None], directions)[0]
    return sites[apart.argmin()] if apart.min() <= _OFF_THE_SCALP else None


@cache
def _ten_ten_sites() -> tuple[list[str], Floats]:
    """The sites of the 10-10 system, and their unit vectors."""
    spelt = (f"{row}{number}" for row, number in product(_TEN_TEN_ROWS, ("z", *range(1, 11))))
    sites = [name for name in spelt if site(name) == name]
    return sites, np.array([site_direction(name) for name in sites])


def _side_of_direction(direction: Floats) -> int:
    """-1 for left, 1 for right, 0 for the midline."""
    return int(np.sign(direction[0])) if abs(direction[0]) > np.sin(np.radians(_MIDLINE)) else 0


def _side(site: str) -> int:
    """-1 for left (odd numbers), 1 for right, 0 for the midline."""
    found = _SITE.fullmatch(site)
    return 0 if not found or found[2] == "z" else -1 if int(found[2]) % 2 else 1


def _mirrored(site: str) -> str:
    found, side = _SITE.fullmatch(site), _side(site)
    return f"{found[1]}{int(found[2]) - side}{found[3]}" if found and side else site
