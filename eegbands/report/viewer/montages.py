"""The rows of traces that a reader can choose between. Channels are numbered through all groups in turn."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eegbands.analysis.layout.positions import scalp_directions
from eegbands.analysis.layout.regions import scalp_sites
from eegbands.analysis.preprocessing.reference import BIPOLAR_CHAINS
from eegbands.analysis.result import Analysis, GroupSignals
from eegbands.report.clinical_order import BLOCK_OF, LEAST_SITES, stand_ins

_MOST_AT_A_GLANCE = 32  # with more channels, the 10-20 sites alone are offered too
_MIDLINE = np.sin(np.radians(3))


class _Channel(NamedTuple):
    number: int
    name: str
    sites: tuple[str, ...]  # its electrode or the site that it stands for, and the reference if its name gives one
    side: str  # left, right or middle
    family: tuple[object, ...]  # differences mean something only between channels of one rate and reference
    group: int
    bad: bool


@dataclass(frozen=True)
class _Row:
    label: str
    plus: _Channel
    minus: _Channel | None = None
    block: int = 0  # a gap is drawn between blocks


def montages(analysis: Analysis, groups: Sequence[GroupSignals]) -> list[dict[str, Any]]:
    """Each montage with its rows, or with none and the reason. The first is the one to open with."""
    channels = _channels(analysis, groups)
    family, _ = Counter(channel.family for channel in channels).most_common(1)[0]
    related = [channel for channel in channels if channel.family == family]
    paired = any(group.source.montage.minus for group in groups)
    if paired or (len(related) <= len(channels) / 2 and any(len(channel.sites) == 2 for channel in related)):
        related = []
    unrelated = "" if related else "the channels are already pairs"
    good = [channel for channel in related if not channel.bad]
    good = [channel for channel in good if channel.group == good[0].group]  # the same samples are missing in all
    averaged = related if len(good) > 2 else []
    analysed = _rows(channels, as_chains=paired)
    every = [
        _montage("analysed", "As analysed", analysed),
        _montage("bipolar", "Longitudinal bipolar", _bipolar(related), unrelated or "no neighbouring 10-20 sites"),
        _montage("average", "Average", _rows(averaged, own_electrode=True), unrelated or "too few channels"),
    ]
    every[2]["common"] = [channel.number for channel in good]
    if len(channels) > _MOST_AT_A_GLANCE and (clinical := _clinical(channels)):
        every[0]["title"] = f"As analysed, all {len(channels)}"
        few = [_Row(channel.name, channel, block=block) for block, channel in clinical]
        every.insert(0, _montage("ten-twenty", f"As analysed, {len(few)} of {len(channels)}", few))
    return every


def _channels(analysis: Analysis, groups: Sequence[GroupSignals]) -> list[_Channel]:
    places = [(index, row) for index, group in enumerate(groups) for row in range(len(group.source.montage.names))]
    names = [groups[index].source.montage.names[row] for index, row in places]
    positions = {record.name: record.position for record in analysis.channels}
    directions = scalp_directions(names, [positions.get(name) for name in names])
    every_site = list(scalp_sites(names))
    sides = [_side(sites, rightwards) for sites, rightwards in zip(every_site, directions[:, 0], strict=True)]
    for number, site in stand_ins(names, directions).items():
        every_site[number] = (site,)
    channels = []
    for number, ((index, row), name, sites) in enumerate(zip(places, names, every_site, strict=True)):
        source = groups[index].source
        family = (source.group.sfreq, () if source.montage.common else sites[1:])
        channels.append(_Channel(number, name, sites, sides[number], family, index, row in groups[index].bad))
    return channels


def _clinical(channels: Sequence[_Channel]) -> list[tuple[int, _Channel]]:
    """The channels at the 10-20 sites with their blocks, front to back. Empty if too few are there."""
    at = {channel.sites[0]: channel for channel in reversed(channels) if channel.sites}
    found = [(block, at[site]) for site, block in BLOCK_OF.items() if site in at]
    return found if len(found) >= LEAST_SITES else []


def _rows(channels: Sequence[_Channel], *, as_chains: bool = False, own_electrode: bool = False) -> list[_Row]:
    """Every channel, in the clinical order where that applies and otherwise in the file's."""
    referential = not as_chains and len({channel.sites[1:] for channel in channels}) <= 3
    clinical = _clinical(channels) if referential and len(channels) <= _MOST_AT_A_GLANCE else []
    placed = {channel.number for _, channel in clinical}
    ordered, block = list(clinical), max(BLOCK_OF.values()) + 1
    others = [channel for channel in channels if channel.number not in placed]
    for index, channel in enumerate(others):
        if not referential and index and others[index - 1].sites[1:] != channel.sites[:1]:
            block += 1  # a new chain
        ordered.append((block, channel))
    return [_Row(_electrode(own) if own_electrode else own.name, own, block=block) for block, own in ordered]


def _bipolar(channels: Sequence[_Channel]) -> list[_Row]:
    """Links along each chain. As in any reduced montage, a link passes over a site that has no electrode."""
    at = {channel.sites[0]: channel for channel in reversed(channels) if channel.sites}
    return [
        _Row(f"{_electrode(front)}-{_electrode(back)}", front, back, block)
        for block, chain in enumerate(map(str.split, BIPOLAR_CHAINS))
        if not at.keys().isdisjoint(chain[1:-1])  # the ends alone do not say which chain it is
        for front, back in pairwise(at[site] for site in chain if site in at)
    ]


def _electrode(channel: _Channel) -> str:
    """`C3` for `C3-A2`, whose reference cancels in a new montage."""
    return channel.name.partition("-")[0] if len(channel.sites) == 2 else channel.name


def _side(sites: tuple[str, ...], rightwards: float) -> str:
    """Odd numbers are on the left and even ones on the right. A channel with no site goes by its position."""
    if not sites:
        return "left" if rightwards < -_MIDLINE else "right" if rightwards > _MIDLINE else "middle"
    last = sites[0].rstrip("h")[-1]
    return "middle" if last == "z" else "left" if int(last) % 2 else "right"


def _montage(key: str, title: str, rows: Sequence[_Row], obstacle: str = "") -> dict[str, Any]:
    return {
        "key": key,
        "title": title if rows else f"{title} ({obstacle})",
        "rows": [
            {
                "label": row.label,
                "channels": [own.number for own in (row.plus, row.minus) if own],
                "side": row.plus.side,
                "block": row.block,
            }
            for row in rows
        ],
    }
