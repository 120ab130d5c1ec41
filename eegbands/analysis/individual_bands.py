"""Bands such as `alpha=iaf-2:iaf+2` get their edges from each recording's individual alpha frequency (IAF)."""

import math
from collections.abc import Mapping, Sequence

from eegbands.analysis.engine.accumulate import column_edges
from eegbands.analysis.engine.average import Averages
from eegbands.analysis.engine.channel_groups import measure_groups
from eegbands.analysis.layout.conditions import event_spans, find_conditions
from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, channel_groups
from eegbands.analysis.layout.review import Decision
from eegbands.analysis.layout.spans import merged_spans
from eegbands.analysis.measures.shape import SpectralShape
from eegbands.analysis.measures.sites import Sites
from eegbands.analysis.result import IndividualAlpha
from eegbands.arrays import Floats
from eegbands.errors import SettingsError
from eegbands.io.recording import Note, Recording
from eegbands.settings.bands import Edges, IndividualEdges, check_resolvable, overlapping_parts
from eegbands.settings.model import Settings

# The peak is sought as a run with the default filters would seek it, so that the two report the same one.
_DEFAULT_KEYS = ("bands", "total", "window", "transition", "passes", "edges", "fit_range", "time_course", "per_epoch")


def place_bands(
    recording: Recording,
    settings: Settings,
    *,
    threads: int = 1,
    decisions: Sequence[Decision] = (),
    iaf: float | None = None,
) -> tuple[Settings, IndividualAlpha | None]:
    """The settings with this recording's own edges, and the peak that they came from; None if no band is individual.

    Unless `iaf` gives the peak in Hz, finding it takes a pass over the recording. A band that cannot be placed has an
    `obstacle`, and gets no kernel. Raises RecordingError, without the file's name, if nothing can be measured.
    """
    if not settings.uses_iaf:
        return settings, None
    peak = IndividualAlpha(iaf, "the metadata") if iaf else _find_peak(recording, settings, threads, decisions)
    bands = {name: _placed(name, edges, peak, settings) for name, edges in settings.bands.items()}
    return settings.model_copy(update={"bands": _without_overlapping_parts(bands, peak)}), peak


def peak_notes(peak: IndividualAlpha | None) -> list[Note]:
    """Put on record what individual bands were placed around. Bands left empty have warnings of their own."""
    if peak is None or peak.hz is None:
        return []
    return [Note(f"Individual bands lie around an alpha peak at {peak.hz:g} Hz, from {peak.source}.")]


def _find_peak(
    recording: Recording, settings: Settings, threads: int, decisions: Sequence[Decision]
) -> IndividualAlpha:
    """The posterior channels' alpha peak: with eyes closed if that is marked and has one, and else overall."""
    plain = settings.model_copy(
        update={key: Settings.model_fields[key].default for key in _DEFAULT_KEYS} | {"report": False}
    )
    closed = _eyes_closed(recording, settings.conditions)
    conditions = {"eyes closed": closed} if len(closed) else {}
    edges = column_edges(recording.duration, settings.epoch)
    averages = Averages(recording, measure_groups(recording, plain, conditions, edges, threads, decisions))
    power = averages.power()
    regions = channel_groups(power.channels, averages.sources)
    has_posterior = POSTERIOR in regions and power.windows[0, regions[POSTERIOR]].any()
    site, channels = (POSTERIOR, "the posterior channels") if has_posterior else (GLOBAL, "all channels")
    shape = SpectralShape(power, Sites(power.channels, {site: regions[site]}), plain, averages.passed_hz())
    if conditions and math.isfinite(hz := shape.alpha_peak(1, site)):
        return IndividualAlpha(round(hz, 2), f"{channels} with eyes closed")
    hz = shape.alpha_peak(0, site)
    return IndividualAlpha(round(hz, 2) if math.isfinite(hz) else None, channels)


def _eyes_closed(recording: Recording, rules: Sequence[str]) -> Floats:
    """The n × 2 spans that the conditions call eyes closed; failing that, those that the annotations do."""
    spans = find_conditions(recording, rules)[0].spans
    names = list(spans)
    if closed := eyes_conditions(names, "closed"):
        return merged_spans((start, end) for index in closed for start, end in spans[names[index]].tolist())
    texts = sorted({event.text for event in recording.annotations})
    return event_spans(recording, {texts[index] for index in eyes_conditions(texts, "closed")})


def _placed(name: str, edges: Edges, peak: IndividualAlpha, settings: Settings) -> Edges:
    if not isinstance(edges, IndividualEdges):
        return edges
    if peak.hz is None:
        return edges.left_empty(f"there is no clear alpha peak in {peak.source} to place it around")
    placed = edges.placed(peak.hz)
    unfit = edges.offsets[0] is not None and placed.low <= 0
    try:
        check_resolvable(name, placed, settings.transition, settings.passes if settings.edges == "half-power" else 1)
    except SettingsError:
        unfit = True
    if unfit or placed.low >= placed.high:
        extent = f"{placed.low:g} to {placed.high:g} Hz"
        return edges.left_empty(f"with the alpha peak at {peak.hz:g} Hz it would be {extent}, which no kernel fits")
    return placed


def _without_overlapping_parts(bands: Mapping[str, Edges], peak: IndividualAlpha) -> dict[str, Edges]:
    """Leave an individual band empty where it has moved into another numbered part of the same whole."""
    kept = dict(bands)
    for pair in overlapping_parts(bands):
        for name, other in (pair, pair[::-1]):
            edges = bands[name]
            if isinstance(edges, IndividualEdges) and not (edges.obstacle or bands[other].obstacle):
                kept[name] = edges.left_empty(f"with the alpha peak at {peak.hz:g} Hz it would overlap {other}")
    return kept
