"""Which channels, and which conditions, are the same in different recordings."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence

from eegbands.io.channels.labels import electrodes, has_standard_names, site
from eegbands.text import folded

ChannelKey = tuple[bool, str]  # whether the names are standard ones, and the name
StudyNames = dict[str, dict[str, str]]  # by recording and then by its own name, the name for the whole study

OTHER_CAP = " (other cap)"


def channel_keys(names: Sequence[str]) -> list[ChannelKey]:
    """Keys that match channels between recordings. T3 is T7, but BioSemi's C3 is not the 10-20 system's."""
    standard = has_standard_names(names)
    sites = [(standard and site(name)) or name for name in names]
    return [(standard, own if sites.count(own) == 1 else name) for own, name in zip(sites, names, strict=True)]


def channel_names(channels: Mapping[str, Sequence[str]]) -> StudyNames:
    """Name each recording's channels for the whole study.

    T5 in one file and P7 in another are one place. BioSemi's C3 is marked as `OTHER_CAP` if the study also has the C3
    of the 10-20 system.
    """
    montages = set(map(tuple, channels.values()))
    standard = {name for names in montages if has_standard_names(names) for name in names if electrodes(name)}

    def places(names: Sequence[str]) -> list[tuple[str, Hashable]]:
        if has_standard_names(names):
            return [(name, electrodes(name) or name) for name in names]
        return [(name + OTHER_CAP * (name in standard), name) for name in names]

    return _first_names(channels, places)


def condition_names(conditions: Mapping[str, Sequence[str]]) -> StudyNames:
    """Name each recording's conditions for the whole study, where letter case and spacing mean nothing."""
    return _first_names(conditions, lambda names: [(name, folded(name)) for name in names])


def _first_names(
    own: Mapping[str, Sequence[str]], meanings: Callable[[Sequence[str]], list[tuple[str, Hashable]]]
) -> StudyNames:
    """Give names of one meaning the first label seen. Once any recording has two of them, they stay apart in all."""
    meant = {names: meanings(names) for names in dict.fromkeys(map(tuple, own.values()))}
    doubled = {key for pairs in meant.values() for key, count in Counter(key for _, key in pairs).items() if count > 1}
    first: dict[Hashable, str] = {}
    shared = {
        names: {
            name: label if key in doubled else first.setdefault(key, label)
            for name, (label, key) in zip(names, pairs, strict=True)
        }
        for names, pairs in meant.items()
    }
    return {recording: shared[tuple(names)] for recording, names in own.items()}
