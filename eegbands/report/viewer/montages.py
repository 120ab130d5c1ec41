"""The rows of traces that a reader can choose between. Channels are numbered through all groups in turn."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from eegbands.analysis.layout.regions import scalp_sites
from eegbands.analysis.preprocessing.reference import BIPOLAR_CHAINS
from eegbands.analysis.result import GroupSignals

_BLOCKS = [block.split() for block in ("F7 T7 P7", "F8 T8 P8", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")]
_LEAST_CLINICAL = 12  # of the 19 sites, for the clinical order to be used
_MOST_AT_A_GLANCE = 32  # with more channels, the 10-20 sites alone are offered too


class _Channel(NamedTuple):
    number: int
    name: str
    sites: tuple[str, ...]  # its electrode, and the reference if its name gives one
    family: tuple[object, ...]  # differences mean something only between channels of one rate and reference
    group: int
    bad: bool


@dataclass(frozen=True)
class _Row:
    label: str
    plus: _Channel
    minus: _Channel | None = None
    block: int = 0  # a gap is drawn between blocks


def montages(groups: Sequence[GroupSignals]) -> list[dict[str, Any]]:
    """Each montage with its rows, or with none and the reason. The first is the one to open with."""
    channels = _channels(groups)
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


def _channels(groups: Sequence[GroupSignals]) -> list[_Channel]:
    places = [(index, row) for index, group in enumerate(groups) for row in range(len(group.source.montage.names))]
    names = [groups[index].source.montage.names[row] for index, row in places]
    channels = []
    for number, ((index, row), name, sites) in enumerate(zip(places, names, scalp_sites(names), strict=True)):
        source = groups[index].source
        family = (source.group.sfreq, () if source.montage.common else sites[1:])
        channels.append(_Channel(number, name, sites, family, index, row in groups[index].bad))
    return channels


def _clinical(channels: Sequence[_Channel]) -> list[tuple[int, _Channel]]:
    """The channels at the 10-20 sites with their blocks, front to back. Empty if too few are there."""
    at = {channel.sites[0]: channel for channel in reversed(channels) if channel.sites}
    found = [(block, at[site]) for block, sites in enumerate(_BLOCKS) for site in sites if site in at]
    return found if len(found) >= _LEAST_CLINICAL else []


def _rows(channels: Sequence[_Channel], *, as_chains: bool = False, own_electrode: bool = False) -> list[_Row]:
    """Every channel, in the clinical order where that applies and otherwise in the file's."""
    referential = not as_chains and len({channel.sites[1:] for channel in channels}) <= 3
    clinical = _clinical(channels) if referential and len(channels) <= _MOST_AT_A_GLANCE else []
    placed = {channel.number for _, channel in clinical}
    ordered, block = list(clinical), len(_BLOCKS)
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


def _side(channel: _Channel) -> str:
    """Odd numbers are on the left and even ones on the right."""
    last = channel.sites[0].rstrip("h")[-1] if channel.sites else "z"
    return "middle" if last == "z" else "left" if int(last) % 2 else "right"


def _montage(key: str, title: str, rows: Sequence[_Row], obstacle: str = "") -> dict[str, Any]:
    return {
        "key": key,
        "title": title if rows else f"{title} ({obstacle})",
        "rows": [
            {
                "label": row.label,
                "channels": [own.number for own in (row.plus, row.minus) if own],
                "side": _side(row.plus),
                "block": row.block,
            }
            for row in rows
        ],
    }
