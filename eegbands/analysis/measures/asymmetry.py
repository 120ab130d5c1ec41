"""Differences in power between the left and the right of the scalp."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.regions import EARS, GLOBAL
from eegbands.analysis.measures.sites import Sites, measure_rows, summed_power, why_no_power
from eegbands.analysis.result import Measure
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes
from eegbands.settings.bands import band_parts

_NO_POWER = "no time clean on both sides, or a band that this sampling rate cannot hold"
_INTERPOLATED = "an interpolated channel enters no asymmetry"


@dataclass(frozen=True)
class PairPower:
    """The power of homologous channels over the time that is clean on both sides."""

    channels: list[tuple[int, int]]  # left and right indices
    power: Floats  # conditions × pairs × (left, right) × bands, µV²


def asymmetry_rows(
    condition: str,
    sites: Sites,
    pairs: Sequence[tuple[int, int]],
    power: Floats,
    obstacles: Mapping[str, str],
    interpolated: Collection[str],
) -> Iterator[Measure]:
    """The asymmetry of each pair, and of each region that holds whole pairs, from pairs × (left, right) × bands."""
    if not pairs:
        return
    # An interpolated channel is a blend of its neighbours, some of them across the midline.
    rebuilt = np.array([any(sites.channels[side] in interpolated for side in pair) for pair in pairs])
    power = np.where(rebuilt[:, None, None], np.nan, power)
    names = [f"{sites.channels[left]}/{sites.channels[right]}" for left, right in pairs]
    regions: dict[str, list[int]] = {}  # the indices of each one's pairs
    reasons = [_INTERPOLATED if own else _NO_POWER for own in rebuilt]
    for region, members in sites.regions.items():
        chosen = [index for index, (left, right) in enumerate(pairs) if left in members and right in members]
        if chosen and (region != GLOBAL or len(pairs) > 1) and region not in names:
            regions[region] = chosen
            reasons.append(_INTERPOLATED if rebuilt[chosen].all() else _NO_POWER)
    pair_sites = Sites(names, regions)

    left_power, right_power = pair_sites.means(power.swapaxes(0, 1))
    percent = 100 * (right_power - left_power) / (right_power + left_power)
    for (band, obstacle), values in zip(obstacles.items(), percent.T, strict=True):
        yield from measure_rows(condition, f"asymmetry_{band}", pair_sites.names, values, "%", obstacle or reasons)
    bands = list(obstacles)
    for index, (left, _) in enumerate(pairs):
        if _is_f3(sites.channels[left]) and band_parts(bands, "alpha"):
            difference = np.diff(np.log(summed_power(power[index], bands, ["alpha"])))
            reason = why_no_power(obstacles, ["alpha"], reasons[index])
            yield from measure_rows(
                condition, "frontal_alpha_asymmetry", [names[index]], difference, "ln ratio", reason
            )


def _is_f3(channel: str) -> bool:
    """Whether it is F3 against a common reference, an ear or Cz."""
    sites = electrodes(channel)
    return sites[:1] == ("F3",) and set(sites[1:]) <= {*EARS, "Cz"}
