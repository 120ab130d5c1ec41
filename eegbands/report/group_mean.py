"""The mean band power of a study at each channel."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.output.summary import Summary
from eegbands.arrays import Floats, ratio
from eegbands.io.channels.labels import has_standard_names, site

ChannelKey = tuple[bool, str]  # whether the names are standard ones, and the name

_LEAST_OVERLAP = 0.8


@dataclass(frozen=True, kw_only=True)
class GroupMean:
    """Over the recordings that share the commonest montage. Mixing in others would map who had which channels."""

    count: int
    channels: list[str]
    positions: dict[str, list[float]]
    power: Floats  # channels × bands: the geometric mean in µV², NaN where under half of the recordings have a value


def group_mean(measured: Sequence[Summary]) -> GroupMean:
    """Of at least one recording."""
    keys_of = {names: channel_keys(names) for names in {tuple(summary.channels) for summary in measured}}
    keyed = [(summary, keys_of[tuple(summary.channels)]) for summary in measured]
    montage = Counter(frozenset(keys) for _, keys in keyed).most_common(1)[0][0]
    model, order = next((summary, keys) for summary, keys in keyed if frozenset(keys) == montage)
    members = [(summary, keys) for summary, keys in keyed if len(montage & set(keys)) >= _LEAST_OVERLAP * len(montage)]
    sums, counts = np.zeros((2, len(order), len(model.power[0])))
    for summary, keys in members:
        by_key = dict(zip(keys, summary.power, strict=True))
        logs = np.log(np.array([by_key.get(key, [None] * sums.shape[1]) for key in order], dtype=float))
        sums += np.nan_to_num(logs)
        counts += np.isfinite(logs)
    power = np.exp(ratio(sums, counts * (counts >= len(members) / 2)))
    return GroupMean(count=len(members), channels=model.channels, positions=model.positions, power=power)


def channel_keys(names: Sequence[str]) -> list[ChannelKey]:
    """Keys that match channels between recordings. T3 is T7, but BioSemi's C3 is not the 10-20 system's."""
    standard = has_standard_names(names)
    sites = [(standard and site(name)) or name for name in names]
    return [(standard, own if sites.count(own) == 1 else name) for own, name in zip(sites, names, strict=True)]
