"""The mean band power of a study at each channel."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.output.summary import Summary
from eegbands.arrays import Floats, known_mean
from eegbands.report.group.names import ChannelKey, channel_keys

_LEAST_OVERLAP = 0.8
_ROUNDS = 4  # each shrinks the error by about the share of values that are missing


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
    logs = np.array([_logs(summary, keys, order) for summary, keys in members])
    power = np.exp(_mean_despite_gaps(logs))
    power[np.isfinite(logs).sum(axis=0) < len(members) / 2] = np.nan
    return GroupMean(count=len(members), channels=model.channels, positions=model.positions, power=power)


def _logs(summary: Summary, keys: Sequence[ChannelKey], order: Sequence[ChannelKey]) -> Floats:
    """Channels × bands in the given order: the logarithm of the power, or NaN."""
    by_key = dict(zip(keys, summary.power, strict=True))
    return np.log(np.array([by_key.get(key, [None] * len(summary.power[0])) for key in order], dtype=float))


def _mean_despite_gaps(logs: Floats) -> Floats:
    """The mean over the first axis of recordings × channels × bands, allowing for each recording's overall level.

    In a plain mean, a channel that is bad in a recording with large waves would be a hole in the map.
    """
    mean = known_mean(logs)
    for _ in range(_ROUNDS):
        levels = known_mean((logs - mean).swapaxes(0, 1))  # recordings × bands
        mean = known_mean(logs - (levels - known_mean(levels))[:, None])
    return mean
