"""A subject's recordings, with their channels lined up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, channel_groups
from eegbands.analysis.output.summary import Summary
from eegbands.arrays import Bools, Floats
from eegbands.report.group.names import ChannelKey, channel_keys
from eegbands.report.peak_context import PeakContext, peak_contexts
from eegbands.report.stated_eyes import differing_columns
from eegbands.report.subject.order import in_time_order
from eegbands.text import listed

SUBJECT = "subject"  # the metadata column


@dataclass(frozen=True)
class Subject:
    """One subject's measured recordings, the earliest first. Arrays follow them, and then `channels`."""

    name: str
    recordings: Sequence[Summary]
    metadata: Sequence[Mapping[str, str]]

    @cached_property
    def differing_columns(self) -> list[str]:
        """The metadata columns in which the recordings are not all alike."""
        return differing_columns(self.metadata)

    @cached_property
    def peaks(self) -> list[PeakContext]:
        """What lies behind each recording's alpha peak."""
        return peak_contexts(self.recordings, self.metadata)

    @cached_property
    def labels(self) -> list[str]:
        """What tells the recordings apart: their metadata if that is enough, and otherwise their names."""
        for columns in [*([column] for column in self.differing_columns), self.differing_columns]:
            labels = [", ".join(_label(column, own.get(column, "")) for column in columns) for own in self.metadata]
            if len(set(labels)) == len(labels) and all(own.get(column) for own in self.metadata for column in columns):
                return labels
        return [own.name for own in self.recordings]

    @cached_property
    def _names(self) -> dict[ChannelKey, str]:
        names: dict[ChannelKey, str] = {}
        for own in self.recordings:
            for key, name in zip(channel_keys(own.channels), own.channels, strict=True):
                names.setdefault(key, name)
        return names

    @cached_property
    def channels(self) -> list[str]:
        """Every channel of any of the recordings, by the name that it first has."""
        return list(self._names.values())

    @cached_property
    def _rows(self) -> list[list[int]]:
        row_of = {key: row for row, key in enumerate(self._names)}
        return [[row_of[key] for key in channel_keys(own.channels)] for own in self.recordings]

    def lined_up(self, recording: int, values: Sequence[object]) -> Floats:
        """One recording's values by its own channels, on the subject's channels. NaN where it has none."""
        own = np.array(values, float)
        lined = np.full((len(self.channels), *own.shape[1:]), np.nan)
        if len(own):
            lined[self._rows[recording]] = own
        return lined

    @cached_property
    def power(self) -> Floats:
        """Recordings × channels × bands, in µV²."""
        return np.array([self.lined_up(index, own.power) for index, own in enumerate(self.recordings)])

    @cached_property
    def has_values(self) -> Bools:
        """Recordings × channels."""
        return np.asarray(np.isfinite(self.power).any(axis=2))

    @cached_property
    def interpolated(self) -> Bools:
        """Recordings × channels."""
        marks = ([name in own.overview.interpolated for name in own.channels] for own in self.recordings)
        return np.array([self.lined_up(index, own) for index, own in enumerate(marks)]) == 1

    @cached_property
    def positions(self) -> dict[str, list[float]]:
        """Those that any of the files gives, by channel."""
        return {name: place for own in reversed(self.recordings) for name, place in own.positions.items()}

    def within(self, region: str) -> Bools:
        """Which channels lie in a region."""
        inside = np.zeros(len(self.channels), bool)
        for own, rows in zip(self.recordings, self._rows, strict=True):
            if own.regions:
                members = [own.channels.index(name) for name in own.regions.get(region, [])]
            else:  # release 1.0 stored none, and went by the names
                members = channel_groups(own.channels).get(region, [])
            inside[[rows[row] for row in members]] = True
        return inside

    def site_for(self, usable: Bools) -> str:
        """Where alpha is measured: the posterior region if some of these channels lie there, and else everywhere."""
        return POSTERIOR if (self.within(POSTERIOR) & usable).any() else GLOBAL

    def references(self, chosen: Sequence[int]) -> dict[str, list[str]]:
        """The labels of the chosen recordings, by their reference in words."""
        found: dict[str, list[str]] = {}
        for index in chosen:
            found.setdefault(self.recordings[index].row.get("reference") or "not stated", []).append(self.labels[index])
        return found

    def differences(self) -> Iterator[str]:
        """A warning for each way in which the recordings were not measured alike."""
        references = self.references(range(len(self.recordings)))
        if len(references) > 1:
            each = "; ".join(f"{words} in {_quoted(labels)}" for words, labels in references.items())
            yield f"The references differ: {each}. Power depends on the reference, so that alone can make a change."
        lacking: dict[tuple[str, ...], list[str]] = {}
        for label, own in zip(self.labels, self.has_values, strict=True):
            if absent := tuple(self.channels[row] for row in np.flatnonzero(self.has_values.any(axis=0) & ~own)):
                lacking.setdefault(absent, []).append(label)
        if lacking:
            each = "; ".join(f"{listed(absent)} in {_quoted(labels)}" for absent, labels in lacking.items())
            yield f"The channels differ. There are no values for {each}."
        peaks = {label: own.iaf for label, own in zip(self.labels, self.recordings, strict=True) if own.iaf}
        if len(set(peaks.values())) > 1:
            each = listed(f"{hz:.1f} Hz in “{label}”" for label, hz in peaks.items())
            yield f"The individual bands differ, since they follow each recording's own alpha peak: {each}."


def subjects_of(summaries: Sequence[Summary], metadata: Mapping[str, Mapping[str, str]]) -> list[Subject]:
    """The subjects with at least two measured recordings."""
    by_name: dict[str, dict[str, Summary]] = {}
    for summary in summaries:
        name = metadata.get(summary.name, {}).get(SUBJECT)
        if name and summary.status in ("ok", "warning"):
            by_name.setdefault(name, {})[summary.name] = summary
    ordered = {name: in_time_order(list(own), metadata) for name, own in by_name.items() if len(own) > 1}
    return [
        Subject(name, [by_name[name][own] for own in order], [metadata[own] for own in order])
        for name, order in ordered.items()
    ]


def _label(column: str, value: str) -> str:
    """`run 2`, `eyes open`. A value of several words needs no heading."""
    return value if value[:1].isalpha() and len(value.replace("_", " ").split()) > 1 else f"{column} {value}"


def _quoted(labels: Sequence[str]) -> str:
    return listed(f"“{label}”" for label in labels)
