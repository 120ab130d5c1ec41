"""Alpha reactivity where a subject's eyes were open in one recording and closed in another."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.arrays import Bools, Floats, known_mean
from eegbands.report.findings.alpha import reactivity_words
from eegbands.report.findings.finding import Finding, Line
from eegbands.report.numbers import amount, fixed
from eegbands.report.selection import site_words
from eegbands.report.subject.recordings import Subject
from eegbands.settings.bands import band_parts
from eegbands.text import listed

_STATES = ("open", "closed")
_TITLE = "Alpha reactivity"
_COUNTERS = ("run",)  # metadata that tells recordings apart within one sitting


class _Part(NamedTuple):
    """A recording in one state of the eyes."""

    recording: int
    state: str
    alpha: Floats  # by the subject's channels, in µV²


def reactivity_findings(subject: Subject, bands: Sequence[str]) -> list[Finding]:
    """One for each sitting that has both states of the eyes in separate recordings.

    A sitting is the recordings whose metadata agree in all else, so that no session is set against another.
    """
    if not band_parts(bands, "alpha"):
        return []
    parts = [part for index in range(len(subject.recordings)) if (part := _part(subject, index, bands))]
    if {part.state for part in parts} != set(_STATES):
        return []
    if len(parts) == 2:
        return [_finding(subject, parts, _TITLE)]
    columns = [
        column
        for column in subject.differing_columns
        if column not in _COUNTERS
        and not any(_states_in(_texts(column, own.get(column, ""))) for own in subject.metadata)
    ]
    sittings: dict[tuple[str, ...], list[_Part]] = {}
    for part in parts:
        own = subject.metadata[part.recording]
        sittings.setdefault(tuple(f"{name} {own[name]}" for name in columns if own.get(name)), []).append(part)
    found = [
        _finding(subject, members, ", ".join([_TITLE, *key]))
        for key, members in sittings.items()
        if {part.state for part in members} == set(_STATES)
    ]
    why = f"The recordings with eyes open and those with eyes closed also differ in {listed(columns)}."
    return found or [Finding(_TITLE, lead="Not known", note=why)]


def _part(subject: Subject, index: int, bands: Sequence[str]) -> _Part | None:
    """Marks in a recording outrank its metadata, and that its name. One that marks both states has its own value."""
    recording, metadata = subject.recordings[index], subject.metadata[index]
    if marked := recording.overview.alpha_by_eyes:
        (state, alpha), *others = marked.items()
        return None if others else _Part(index, state, subject.lined_up(index, alpha))
    texts = [text for column in subject.differing_columns for text in _texts(column, metadata.get(column, ""))]
    said = _states_in(texts) or _states_in(recording.name.split("/"))
    whole = subject.power[index][:, band_parts(bands, "alpha")].sum(axis=1)
    return _Part(index, said[0], whole) if len(said) == 1 else None


def _texts(column: str, value: str) -> list[str]:
    """A cell may say it alone, as `eyes_open` does, or with its heading, as `open` under `eyes` does."""
    return [value, f"{column} {value}"] if value[:1].isalpha() and not _states_in([column]) else []


def _states_in(texts: Iterable[str]) -> list[str]:
    every = list(texts)
    return [state for state in _STATES if eyes_conditions(every, state)]


def _finding(subject: Subject, parts: Sequence[_Part], title: str) -> Finding:
    opened, closed = (known_mean(np.array([own.alpha for own in parts if own.state == state])) for state in _STATES)
    in_both = np.isfinite(opened + closed)
    if not in_both.any():
        return Finding(title, lead="Not measured", note="No channel has alpha power with eyes both open and closed.")

    def fall(channels: Bools) -> float:
        return float(100 * (1 - opened[channels].mean() / closed[channels].mean()))

    def source(state: str, alpha: Floats) -> Line:
        names = listed(subject.recordings[own.recording].name for own in parts if own.state == state)
        return Line(f"Eyes {state}", f"{amount(float(alpha[chosen].mean()))} µV² in {names}")

    site = subject.site_for(in_both)
    chosen = subject.within(site) & in_both
    sides = {"Left": subject.within(POSTERIOR_LEFT) & in_both, "Right": subject.within(POSTERIOR_RIGHT) & in_both}
    lines = [Line(name, f"{fixed(fall(channels), 0)}%") for name, channels in sides.items() if channels.any()]
    note = f"The fall from eyes closed to eyes open, over {site_words(site)} that have values in both."
    if len(subject.references([own.recording for own in parts])) > 1:
        note += " These recordings differ in their reference, which changes this value too."
    value = fall(chosen)
    lines += [source("closed", closed), source("open", opened)]
    return Finding(title, fixed(value, 0), "%", reactivity_words(value), tuple(lines), note)
