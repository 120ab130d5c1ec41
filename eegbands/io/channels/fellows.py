"""Judging a label among its fellows: `RR2` beside `LL2` is an electrode, and `NAF1` among 10-20 names is not."""

import re
from collections.abc import Sequence
from functools import lru_cache

from eegbands.io.channels.labels import (
    contact,
    depth_shafts,
    has_standard_names,
    is_electrode,
    numbered_series,
    standard_name,
)

_SHORTEST_SERIES = 4  # three could be a sensor's axes
# Short words that mark another kind of signal, and that also name rows of caps and depth shafts.
_ALSO_ELECTRODES = re.compile(r"rr|hr|pr|[lr]at|[lr]oc|[lr][ul]c|acc|ox|co|pm|id|eq|mag|mot|pos|sat|tho|temp|x|y|z|pg")
# Sites near the 10-05 grid, which makers add to their caps: cerebellar, sphenoidal, mastoid and primed ones.
_NEAR_THE_GRID = re.compile(
    r"(?:fp|[aftcpoi]{1,3}|cb|sp|zy|n)(?:\d{1,2}|z)[hp'′]?|[lr](?:m|pa)|[ma][lr]|fp|[fctpo]", re.I
)
_JOINED_PAIR = re.compile(r"([a-z]{1,3}(?:\d+|z))([a-z]{1,3}(?:\d+|z))", re.IGNORECASE)


class Fellows:
    """The standard names of one recording's signals. `candidates` are those that nothing marks as other than EEG."""

    def __init__(self, names: Sequence[str], candidates: Sequence[str]) -> None:
        self._series = numbered_series(names)
        self._shafts = depth_shafts(names)
        self._candidate_series = numbered_series(candidates)
        self._electrodes = sum(map(is_electrode, candidates)) if has_standard_names(candidates) else 0
        self._strangers = {name for name in candidates if not _looks_like_eeg(name) and not self._in_long_series(name)}

    def could_be_electrode(self, name: str) -> bool:
        """Whether a name that spells another kind of signal is built like the unknown electrodes around it."""
        stem = _stem(name)
        unknown_series = [other for other in self._candidate_series if other != stem and not self._electrodes]
        return bool(_ALSO_ELECTRODES.fullmatch(stem.rstrip("'"))) and (len(unknown_series) >= 2 or stem in self._shafts)

    def is_electrode(self, name: str) -> bool:
        """Whether such a name surely is one: its series is long, or has a mirror image among the electrodes."""
        mirrored = _stem(name).translate(str.maketrans("lr", "rl"))
        has_mirror = mirrored != _stem(name) and mirrored in self._candidate_series
        is_ambiguous = bool(_ALSO_ELECTRODES.fullmatch(_stem(name)))
        return (is_ambiguous and has_mirror) or (self.could_be_electrode(name) and self._in_long_series(name))

    def is_stranger(self, name: str) -> bool:
        """Whether a name is unknown, in a recording whose electrodes have standard names."""
        return self._electrodes >= 2 and name in self._strangers

    @property
    def strangers_are_few(self) -> bool:
        """Whether standard names so prevail that an unknown one is probably another sensor."""
        return self._electrodes >= 4 and self._electrodes > len(self._strangers)

    def _in_long_series(self, name: str) -> bool:
        return len(self._series.get(_stem(name), ())) >= _SHORTEST_SERIES


def _stem(name: str) -> str:
    found = contact(name)
    return found[0] if found else ""


@lru_cache(maxsize=4096)
def _looks_like_eeg(name: str) -> bool:
    if "eeg" in name.lower() or is_electrode(name):
        return True
    words = re.findall(r"[^\W_]+['′]?", name)
    words += [half for word in words if (pair := _JOINED_PAIR.fullmatch(word)) for half in pair.groups()]
    return any(is_electrode(standard_name(word)) or _NEAR_THE_GRID.fullmatch(word) for word in words)
