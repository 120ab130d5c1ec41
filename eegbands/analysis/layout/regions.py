"""Scalp regions and left-right pairs, from standard channel names."""

import re
from collections.abc import Sequence

from eegbands.io.channels.labels import electrodes, has_standard_names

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


def region_of(site: str) -> str | None:
    """None for electrodes off the scalp, such as the ears."""
    found = _SITE.fullmatch(site)
    return "temporal" if site in _POSTERIOR_TEMPORAL else _REGION_OF.get(found[1]) if found else None


def channel_groups(names: Sequence[str]) -> dict[str, list[int]]:
    """Indices by region, for the regions that have channels. A pair such as C3-M2 goes by its first electrode."""
    groups: dict[str, list[int]] = {name: [] for name in (*REGIONS, POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT)}
    for index, sites in enumerate(scalp_sites(names)):
        region = region_of(sites[0]) if sites else None
        if region is None:
            continue
        groups[region].append(index)
        if sites[0] in _POSTERIOR_TEMPORAL or (region in ("parietal", "occipital") and not sites[0].startswith("CP")):
            groups[POSTERIOR].append(index)
            if side := _side(sites[0]):
                groups[POSTERIOR_LEFT if side < 0 else POSTERIOR_RIGHT].append(index)
    on_scalp = [index for index, sites in enumerate(scalp_sites(names)) if not (sites and set(sites) <= set(EARS))]
    groups[GLOBAL] = on_scalp or list(range(len(names)))
    return {name: members for name, members in groups.items() if members}


def homologous_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """Left and right indices. C3-M2 pairs with C4-M1, or failing that with C4-M2."""
    index_of: dict[tuple[str, ...], int] = {}
    for index, sites in enumerate(scalp_sites(names)):
        index_of.setdefault(sites, index)
    pairs = []
    for sites, left in index_of.items():
        if sites and _side(sites[0]) < 0 and region_of(sites[0]):
            mirrored = tuple(map(_mirrored, sites))
            right = index_of.get(mirrored, index_of.get((mirrored[0], *sites[1:])))
            if right is not None:
                pairs.append((left, right))
    return pairs


def scalp_sites(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Each channel's one or two electrodes; none where its name does not say."""
    standard = has_standard_names(names)
    return [electrodes(name) if standard else () for name in names]


def _side(site: str) -> int:
    """-1 for left (odd numbers), 1 for right, 0 for the midline."""
    found = _SITE.fullmatch(site)
    return 0 if not found or found[2] == "z" else -1 if int(found[2]) % 2 else 1


def _mirrored(site: str) -> str:
    found, side = _SITE.fullmatch(site), _side(site)
    return f"{found[1]}{int(found[2]) - side}{found[3]}" if found and side else site
