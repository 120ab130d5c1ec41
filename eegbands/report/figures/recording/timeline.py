"""The recording from start to end: conditions, band power, the spectrogram, and what was left out."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import to_rgb
from numpy.typing import NDArray

from eegbands.analysis.layout.reasons import LOSSES, Reason
from eegbands.analysis.result import Timeline
from eegbands.arrays import Floats, Ints, ratio
from eegbands.report.excerpts import on_good_channels
from eegbands.report.figures.bars import channel_ticks
from eegbands.report.figures.canvas import (
    DPI,
    SMALL,
    WIDE,
    Canvas,
    Key,
    house_style,
    legend_height,
    line_key,
    patch_key,
)
from eegbands.report.figures.lettering import fitted, fitted_names, stand_in_key
from eegbands.report.figures.maps import upright_bar
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.recording.trace_sheet import TIME_LEFT, TIME_WIDTH
from eegbands.report.figures.scales import Scale, extent, linear_ticks, log10, log_ticks
from eegbands.report.figures.spectrum_plot import shown_frequencies
from eegbands.report.numbers import percent
from eegbands.report.pages import Picture, TimeAxis
from eegbands.report.palette import CAUSES, INK, KEPT_SLOW_WAVE, LOST, MUTED, RULE, SERIES, band_colours
from eegbands.report.selection import Focus, site_words, slow_bands, starred

_MOST_STRIPS = 8
_STRIP = 0.17
_SHADES = 4
_LEAST_SECONDS, _LEAST_OF_USUAL = 0.5, 0.25  # of clean time in a step, for its power to be drawn


@house_style()
def course_picture(focus: Focus) -> Picture:
    """Conditions, the main bands' power, the share left out and the spectrogram, on one time axis."""
    timeline = focus.analysis.timeline
    rest = np.argsort(-focus.condition_seconds, kind="stable").tolist()
    strips = [] if focus.sole_condition else sorted([*dict.fromkeys(focus.conditions + rest)][1 : _MOST_STRIPS + 1])
    top = 0.3 + _STRIP * len(strips) + 0.1 * bool(strips)
    canvas = Canvas("Band power and spectrogram", top + 4.15, WIDE)
    key = _conditions(canvas, focus, strips)
    _band_power(canvas, focus, top)
    _left_out(canvas, focus, top + 1.62)
    _spectrogram(canvas, focus, top + 2.1)
    banks = focus.analysis.banks
    rate = f" sampled at {banks[0].sfreq:g} Hz" * (len(banks) > 1)
    caption = (
        f"Band power is the mean of {site_words(focus.site)} that were clean at "
        f"each moment, and the spectrogram that of all clean channels{rate}, in steps of {timeline.edges[1]:.3g} s. "
        "Lines break, and the spectrogram is grey, where next to nothing clean was left"
        f"{'; white is a pause' * bool(_paused(timeline).any())}."
    )
    if len(timeline.conditions) > _MOST_STRIPS:
        caption += f" {_MOST_STRIPS} of the {len(timeline.conditions)} conditions are marked."
    alt = "Band power and a spectrogram over the whole recording."
    return _with_time_axis(canvas.picture("time-course", alt, caption + key), timeline)


@house_style()
def rejection_picture(focus: Focus) -> Picture:
    """Each cell has the colour of its largest loss, and is paler the less it lost."""
    timeline, names = focus.analysis.timeline, focus.power.channels
    lost = timeline.seconds[:, 1:]
    share = np.nan_to_num(ratio(lost.sum(axis=1), timeline.seconds.sum(axis=1)))
    depth = np.where(share > 1e-6, 0.2 + 0.8 * np.ceil(share * _SHADES - 1e-6) / _SHADES, 0)[:, :, None]
    causes = lost.argmax(axis=1) + 1
    colours = np.array([to_rgb(CAUSES[cause]) for cause in Reason])
    cells = np.where(depth > 0, depth * colours[causes] + 1 - depth, colours[Reason.CLEAN])
    paused = timeline.seconds.sum(axis=1) == 0
    cells[paused] = 1

    present = [Reason.CLEAN] * bool((share < 1).any()) + [c for c in LOSSES if (causes[share > 1e-6] == c).any()]
    keys: list[Key] = [(cause.words, patch_key(CAUSES[cause])) for cause in present]
    slow_seconds, slow_rows = _kept_slow_waves(focus)
    keys += [("slow waves that were kept", line_key(KEPT_SLOW_WAVE))] * bool(len(slow_rows))
    rows, labels = channel_ticks(names, 0.85, 64 if len(names) <= 64 else 32)
    height = max(len(rows) * (0.24 if len(rows) <= 8 else 0.14 if len(rows) <= 32 else 0.105), 0.4)
    top = legend_height(keys, WIDE - TIME_LEFT) + 0.12
    canvas = Canvas("What was left out, and why", top + height + 0.47, WIDE)
    canvas.legend(keys, TIME_LEFT, 0.03)
    _paste_columns(canvas, timeline, (255 * cells).round().astype(np.uint8), top, height)
    plot = _time_plot(canvas, timeline, top, height, (len(names), 0), labelled=True)
    plot.y_axis()
    plot.boxes(slow_seconds, slow_rows[:, None] + np.array([0.3, 0.7]), colour=KEPT_SLOW_WAVE)
    for row, label in zip(rows, labels, strict=True):
        y = top + (row + 0.5) * height / len(names)
        canvas.text(
            TIME_LEFT - 0.08,
            y,
            starred(label, focus.interpolated[row]),
            ha="right",
            size=SMALL if len(rows) <= 32 else 6.5,
            color=INK,
        )
    caption = "A row for each channel" + (f", with one in {rows[1]} named." if len(rows) < len(names) else ".")
    paler = f" A paler colour means that only part of that {timeline.edges[1]:.3g} s step was lost."
    caption += paler if depth.any() else " Nothing was left out."
    caption += " A star marks an interpolated channel." * bool(focus.interpolated[rows].any())
    caption += " White is a pause in the recording." * bool(paused.any())
    alt = f"Channels against time, coloured by why time was left out. {percent(focus.analysis.kept_share)} was kept."
    caption += stand_in_key([names[row] for row in rows], labels)
    return _with_time_axis(canvas.picture("rejection", alt, caption), timeline)


def _kept_slow_waves(focus: Focus) -> tuple[Floats, Ints]:
    """Runs × (start, end) in seconds, and each run's row. A run is widened to a pixel, so that none is lost."""
    pixel = focus.analysis.timeline.edges[-1] / (TIME_WIDTH * DPI)
    marks = [np.empty((0, 3))]
    for signals in focus.analysis.signals:
        waves = on_good_channels(signals, signals.slow_waves)
        rows = np.array([focus.power.channels.index(name) for name in signals.source.montage.names])
        marks.append(np.column_stack([waves.start // pixel, waves.end // pixel + 1, rows[waves.channel]]))
    first, stop, row = np.unique(np.concatenate(marks), axis=0).T
    return pixel * np.column_stack([first, stop]), row.astype(int)


def _with_time_axis(picture: Picture, timeline: Timeline) -> Picture:
    left, right = TIME_LEFT / WIDE, (TIME_LEFT + TIME_WIDTH) / WIDE
    return replace(picture, time_axis=TimeAxis(start=0.0, end=float(timeline.edges[-1]), left=left, right=right))


def _paused(timeline: Timeline) -> NDArray[np.bool_]:
    return timeline.seconds.sum(axis=(0, 1)) == 0


def _time_plot(
    canvas: Canvas,
    timeline: Timeline,
    top: float,
    height: float,
    y_range: tuple[float, float] = (0, 1),
    *,
    labelled: bool = False,
) -> Plot:
    duration = float(timeline.edges[-1])
    unit, words = (3600, "Hours") if duration > 3 * 3600 else (60, "Minutes") if duration > 300 else (1, "Seconds")
    plot = Plot(canvas, TIME_LEFT, top, TIME_WIDTH, height, (0, duration), y_range)
    places, texts = linear_ticks(0, duration / unit, 14) if labelled else ([], [])
    plot.x_axis(([place * unit for place in places], texts), f"{words} from the start" * labelled)
    return plot


def _paste_columns(canvas: Canvas, timeline: Timeline, cells: NDArray[np.uint8], top: float, height: float) -> None:
    """Rows × columns × colour, stretched over the time axis."""
    across, down = round(TIME_WIDTH * DPI), round(height * DPI)
    columns = np.searchsorted(timeline.edges, (np.arange(across) + 0.5) / across * timeline.edges[-1]) - 1
    rows = ((np.arange(down) + 0.5) / down * len(cells)).astype(int)
    canvas.paste(TIME_LEFT, top, cells.take(columns, axis=1).take(rows, axis=0))


def _conditions(canvas: Canvas, focus: Focus, strips: list[int]) -> str:
    timeline = focus.analysis.timeline
    every = fitted_names(focus.power.conditions[1:], 0.9, "condition ", points=SMALL)
    names, labels = [focus.power.conditions[index] for index in strips], [every[index - 1] for index in strips]
    for row, (index, name, label) in enumerate(zip(strips, names, labels, strict=True)):
        y = 0.12 + row * _STRIP
        colour = SERIES[focus.conditions.index(index)] if index in focus.conditions else RULE
        spans = timeline.conditions[name] / timeline.edges[-1] * TIME_WIDTH + TIME_LEFT
        x = np.column_stack([spans[:, 0], np.maximum(spans[:, 1], spans[:, 0] + 1 / DPI), spans[:, 0] * np.nan]).ravel()
        canvas.line([TIME_LEFT, TIME_LEFT + TIME_WIDTH], [y, y], color=LOST, linewidth=0.5)
        canvas.line(x, np.full(len(x), y), **patch_key(colour))
        canvas.text(TIME_LEFT - 0.08, y, label, ha="right", size=SMALL)
    return stand_in_key(names, labels)


def steady_power(timeline: Timeline) -> Floats:
    """The timeline's power, with NaN for a sliver of clean time. Part of one wave can have any power at all."""
    clean = timeline.seconds[:, Reason.CLEAN]
    usual = float(np.median(clean[clean > 0])) if clean.any() else 0.0
    return np.where(clean[:, None] >= min(_LEAST_SECONDS, _LEAST_OF_USUAL * usual), timeline.power, np.nan)


def _band_power(canvas: Canvas, focus: Focus, top: float, height: float = 1.5) -> None:
    timeline, colours = focus.analysis.timeline, band_colours(focus.power.bands)
    # The slowest band shows drowsiness and the cycles of sleep. A curve for every band could not be read.
    bands = list({band.name: band for band in slow_bands(focus.analysis.settings.bands)[:1] + focus.leads}.values())
    power = steady_power(timeline)
    curves = log10(np.array([focus.mean_over(focus.site, power[:, band.parts].sum(axis=1)) for band in bands]))
    low, high = extent(curves, 1.0, margin=0.06)
    plot = _time_plot(canvas, timeline, top, height, (low, high))
    keys = []
    for number, (lead, curve) in enumerate(zip(bands, curves, strict=True), 1):
        plot.stairs(timeline.edges, curve, color=colours[lead.parts[0]], linewidth=1.2)
        words = f"{fitted(lead.name, 2, f'band {number}')}, {lead.span}"
        keys.append((words if np.isfinite(curve).any() else f"{words}: no value", line_key(colours[lead.parts[0]])))
    plot.y_axis(log_ticks(low, high, 5), grid=True)
    canvas.legend(keys, TIME_LEFT, top - 0.25)
    canvas.axis_title("Power (µV²)", top + height / 2, x=0.25)


def _left_out(canvas: Canvas, focus: Focus, top: float, height: float = 0.3) -> None:
    timeline = focus.analysis.timeline
    seconds = timeline.seconds[focus.good].sum(axis=0)
    share = np.nan_to_num(ratio(seconds[1:].sum(axis=0), seconds.sum(axis=0)))
    plot = _time_plot(canvas, timeline, top, height)
    heights = np.repeat(share, 2)
    plot.between(np.repeat(timeline.edges, 2)[1:-1], np.zeros_like(heights), heights, colour=MUTED)
    plot.y_axis()
    canvas.text(TIME_LEFT - 0.08, top + height / 2, "left out\n0–100%", ha="right", size=7, color=MUTED)


def _spectrogram(canvas: Canvas, focus: Focus, top: float, height: float = 1.58) -> None:
    timeline, shown = focus.analysis.timeline, shown_frequencies(focus.analysis.settings, focus.power.freqs)
    density: Floats = timeline.density[shown][::-1]
    levels = log10(density)
    known = np.isfinite(levels)
    low, high = extent(np.percentile(levels[known], [2, 99.8]) if known.any() else levels, 1.0)
    scale = Scale(max(low, high - 5), high, "viridis", is_log=True, steps=32)
    cells = scale.colours(scale.position(density))
    cells[~known, :3] = 255 * np.array(to_rgb(LOST))
    cells[:, _paused(timeline)] = 255
    _paste_columns(canvas, timeline, cells, top, height)
    freqs, half = focus.power.freqs[shown], focus.power.freqs[1] / 2
    hertz = (freqs[0] - half, freqs[-1] + half)
    _time_plot(canvas, timeline, top, height, hertz, labelled=True).y_axis(linear_ticks(*hertz))
    canvas.axis_title("Frequency (Hz)", top + height / 2, x=0.25)
    if known.any():
        upright_bar(canvas, scale, "µV²/Hz", TIME_LEFT + TIME_WIDTH + 0.1, top + 0.24, height - 0.24)
