"""Alpha reactivity where a subject's eyes were open in one recording and closed in another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.regions import POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.arrays import Bools, Floats, known_mean
from eegbands.report.findings.alpha import reactivity_words
from eegbands.report.findings.finding import Finding, Line
from eegbands.report.numbers import amount, fixed
from eegbands.report.selection import site_words
from eegbands.report.stated_eyes import STATES, stated_eyes, tells_of_eyes
from eegbands.report.subject.recordings import Subject
from eegbands.settings.bands import band_parts
from eegbands.text import listed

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
    if {part.state for part in parts} != set(STATES):
        has_own = any(own.headline.alpha_reactivity is not None for own in subject.recordings)
        return [] if has_own else [_lacking(parts)]
    if len(parts) == 2:
        return [_finding(subject, parts, _TITLE)]
    columns = [
        column
        for column in subject.differing_columns
        if column not in _COUNTERS and not any(tells_of_eyes(column, own.get(column, "")) for own in subject.metadata)
    ]
    sittings: dict[tuple[str, ...], list[_Part]] = {}
    for part in parts:
        own = subject.metadata[part.recording]
        sittings.setdefault(tuple(f"{name} {own[name]}" for name in columns if own.get(name)), []).append(part)
    found = [
        _finding(subject, members, ", ".join([_TITLE, *key]))
        for key, members in sittings.items()
        if {part.state for part in members} == set(STATES)
    ]
    why = f"The recordings with eyes open and those with eyes closed also differ in {listed(columns)}."
    return found or [Finding(_TITLE, lead="Not known", note=why)]


def _lacking(parts: Sequence[_Part]) -> Finding:
    """Why there is no value, where at most one state of the eyes is known."""
    known = f"Only eyes {parts[0].state} is known here." if parts else "Nothing here tells them apart."
    note = (
        f"It needs one recording with eyes open and another with eyes closed. {known} "
        "The annotations, the metadata or the file names can say it, in words such as “eyes open” and “eyes closed”."
    )
    return Finding(_TITLE, lead="Not known", note=note)


def _part(subject: Subject, index: int, bands: Sequence[str]) -> _Part | None:
    """Marks in a recording outrank its metadata, and that its name. One that marks both states has its own value."""
    recording, metadata = subject.recordings[index], subject.metadata[index]
    if marked := recording.overview.alpha_by_eyes:
        (state, alpha), *others = marked.items()
        return None if others else _Part(index, state, subject.lined_up(index, alpha))
    said = stated_eyes(recording.name, metadata, subject.differing_columns)
    whole = subject.power[index][:, band_parts(bands, "alpha")].sum(axis=1)
    return _Part(index, said, whole) if said else None


def _finding(subject: Subject, parts: Sequence[_Part], title: str) -> Finding:
    opened, closed = (known_mean(np.array([own.alpha for own in parts if own.state == state])) for state in STATES)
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
