"""The viewer as three pieces of text, for a page to include."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from markupsafe import Markup

from eegbands.analysis.result import Analysis, GroupSignals
from eegbands.report.viewer.content import MOST_ANNOTATIONS, carried_annotations, viewer_content
from eegbands.report.viewer.coverage import SIGNAL_BYTES, Coverage, choose_coverage
from eegbands.report.viewer.display import Display
from eegbands.report.viewer.groups import shown_groups
from eegbands.text import counted, listed, printable, spoken_duration

# They share one scope, and each uses only those before it.
_SCRIPTS = (
    *("words", "signal", "traces", "recording", "view", "marks", "search"),
    *("paint", "stage", "overview", "toolbar", "review", "input", "links", "main"),
)
_LEAST_HUM_UV = 1.0  # RMS; less does not show in a trace, and needs no notch
_MUCH_HUM_UV = 10.0  # as large as the EEG itself, so the traces look better than the recording is


@dataclass(frozen=True, kw_only=True)
class Viewer:
    """What a page needs to show the scrolling EEG."""

    html: Markup  # for the body
    css: Markup  # for a <style> element
    script: Markup  # for a <script> element after `html`


def render_viewer(analysis: Analysis, *, budget: float = SIGNAL_BYTES) -> Viewer | None:
    """The viewer of one recording, or None if its settings leave the signal out.

    The samples are read again, so the recording must still be open. They take at most about `budget` bytes.
    """
    if not analysis.settings.viewer or not analysis.signals:
        return None
    groups = shown_groups(analysis)
    coverage = choose_coverage(analysis, groups, budget)
    humming = any(record.has_values and record.mains_uv >= _LEAST_HUM_UV for record in analysis.channels)
    rates = dict.fromkeys(signals.source.group.sfreq for signals in groups)
    displays = {sfreq: Display(sfreq, coverage.detail, analysis.mains_hz if humming else None) for sfreq in rates}
    content = viewer_content(analysis, groups, coverage, displays)
    content["reference"] = printable(analysis.reference)
    content["filter"] = _filter_words(groups, displays)
    content["lacks"] = _lacks(analysis, groups, coverage, displays)
    data = f'<script type="application/json" id="viewer-data">{_inert_json(content)}</script>'
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    return Viewer(
        html=Markup(_asset("viewer.html") + data),
        css=Markup(_asset("viewer.css")),
        script=Markup(f'(() => {{\n"use strict";\n{script}}})();'),
    )


def _filter_words(groups: Sequence[GroupSignals], displays: dict[float, Display]) -> str:
    main, *others = displays.values()
    sentences = [f"Filtered for display {main.describe()}."]
    for display in others:
        names = [name for own in groups if own.source.group.sfreq == display.sfreq for name in own.source.montage.names]
        sentences.append(f"{printable(listed(names))}: {display.describe()}.")
    return " ".join(sentences)


def _lacks(
    analysis: Analysis, groups: Sequence[GroupSignals], coverage: Coverage, displays: dict[float, Display]
) -> str:
    """What the recording has and the viewer does not, in sentences."""
    sentences = []
    if not coverage.whole:
        carried, recorded = (spoken_duration(np.diff(spans).sum()) for spans in (coverage.spans, coverage.recorded))
        sentences.append(
            f"The recording is too long to fit here whole. This report holds {carried} of its {recorded}, in "
            f"{counted(len(coverage.spans), 'part')}. As far as there was room, they show each cause of rejection, "
            "the largest slow waves kept and each condition, and the rest are spread evenly. For any other time, "
            "open the recording itself. The numbers come from all of it."
        )
    if analysis.mains_uv >= _MUCH_HUM_UV and any(display.notch for display in displays.values()):
        sentences.append(
            f"Mains hum at {analysis.mains_hz:g} Hz is filtered out of these traces. "
            f"The recording has {analysis.mains_uv:,.0f} µV RMS of it in the median channel."
        )
    shown = {name for signals in groups for name in signals.source.montage.names}
    if unseen := [own.name for own in analysis.channels if own.status == "bad" and own.name not in shown]:
        sentences.append(f"Bad and not shown: {printable(listed(unseen))}.")
    if (count := len(carried_annotations(analysis, coverage))) > MOST_ANNOTATIONS:
        sentences.append(f"Only the first {MOST_ANNOTATIONS:,} of {count:,} annotations are shown.")
    return " ".join(sentences)


def _inert_json(content: dict[str, Any]) -> str:
    """JSON in which no text can end the script element, or pass for a formula if a spreadsheet opens the page."""
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    for character in "<>&=":
        text = text.replace(character, f"\\u{ord(character):04x}")
    return text


@cache
def _asset(name: str) -> str:
    return (files("eegbands.report.viewer") / "templates" / name).read_text(encoding="utf-8")
