"""The excerpt as clinicians see EEG: a trace for each channel, negative up, with a line at each second."""

from collections.abc import Sequence

import numpy as np

from eegbands.analysis.layout.regions import homologous_pairs
from eegbands.analysis.result import Excerpt
from eegbands.arrays import Floats
from eegbands.io.channels.labels import has_standard_names
from eegbands.report.figures.canvas import SMALL, WIDE, Canvas, house_style
from eegbands.report.figures.lettering import fitted, fitted_names, stand_in_key
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.positions import scalp_site
from eegbands.report.figures.scales import round_up, tick_text
from eegbands.report.numbers import clock, percent
from eegbands.report.pages import Picture
from eegbands.report.palette import INK, LEFT, MUTED, RIGHT, band_colours
from eegbands.report.selection import Focus
from eegbands.settings.bands import Edges

TIME_LEFT, TIME_WIDTH = 1.0, 8.6  # inches; figures with a time axis line up
_PAGE_SECONDS = 10.0  # a shorter excerpt is not stretched, since the eye judges frequency by width
_MOST_TRACES = 24
_CHAINS = ("Fp1", "F3", "C3", "P3", "O1", "Fp2", "F4", "C4", "P4", "O2", "F7", "T7", "P7", "F8", "T8", "P8")
_CLINICAL_ORDER = (*_CHAINS, "Fz", "Cz", "Pz")
_LEAST_CLINICAL = 12
_LEAST_STEP_UV = 1.0


def trace_rows(names: Sequence[str]) -> list[int]:
    """The 10-20 chains from front to back where the names allow, and never more traces than can be read."""
    rows = list(range(len(names)))
    by_site = {scalp_site(name): row for row, name in enumerate(names)} if has_standard_names(names) else {}
    clinical = [by_site[name] for name in _CLINICAL_ORDER if name in by_site]
    if len(clinical) >= _LEAST_CLINICAL:
        return clinical + [row for row in rows if row not in clinical] * (len(rows) <= _MOST_TRACES)
    return rows[:: -(-len(rows) // _MOST_TRACES)]


@house_style()
def excerpt_pictures(focus: Focus) -> list[Picture]:
    """The EEG, then one channel of it through the band filters."""
    excerpt = focus.analysis.excerpt
    if excerpt is None:
        return []
    filtered = [_filtered(focus, excerpt)] if excerpt.bands and not focus.analysis.failure else []
    return [_eeg(focus, excerpt), *filtered]


def _eeg(focus: Focus, excerpt: Excerpt) -> Picture:
    rows = trace_rows(excerpt.channels)
    names = [excerpt.channels[row] for row in rows]
    every = dict(zip(focus.power.channels, fitted_names(focus.power.channels, 0.85, "#", points=SMALL), strict=True))
    labels = [every[name] for name in names]
    sides: dict[str, str] = {}
    for left, right in homologous_pairs(focus.power.channels):
        sides |= {focus.power.channels[left]: LEFT, focus.power.channels[right]: RIGHT}
    colours = [sides.get(name, INK) for name in names]
    seconds = excerpt.eeg.shape[1] / excerpt.sfreq
    during = f", during “{excerpt.condition}”" if excerpt.condition and not focus.sole_condition else ""
    canvas = _traces(f"{seconds:.2g} seconds of EEG", excerpt, excerpt.eeg[rows], labels, colours)
    low, high = excerpt.passband
    caption = (
        f"From {clock(excerpt.onset)} into the recording{during}. Negative is up"
        f"{'; in each pair, left is blue and right is red' * (LEFT in colours)}. "
        f"Filtered for display, {Edges(low, high or np.inf).describe()}."
    )
    if len(rows) < (good := int(focus.good.sum())):
        caption += f" These are {len(rows)} of the {good} good channels."
    elif len(rows) < len(excerpt.channels):
        caption += f" These are {len(rows)} of the {len(focus.good)} channels."
    if seconds < 0.95 * _PAGE_SECONDS:
        caption += " The signal ends or breaks there."
    if focus.analysis.failure:
        caption += " None of it could be measured."
    elif excerpt.clean_share < 0.995:
        caption += f" No segment was wholly clean: {percent(1 - excerpt.clean_share)} of this one was left out."
    alt = f"EEG traces of {len(rows)} channels over {seconds:.2g} seconds, with a scale bar."
    return canvas.picture("eeg", alt, caption + stand_in_key(names, labels))


def _filtered(focus: Focus, excerpt: Excerpt) -> Picture:
    power, bands = focus.power, focus.analysis.settings.bands
    wanted = {power.channels[row] for row in focus.groups[focus.site]}
    first, *_ = excerpt.bands
    strength = np.nan_to_num(power.absolute[0, :, power.bands.index(first)])
    name = max(excerpt.channels, key=lambda name: (name in wanted, strength[power.channels.index(name)]))
    row = excerpt.channels.index(name)
    colours = dict(zip(bands, band_colours(list(bands)), strict=True))
    labels = [fitted(name, 0.85, "EEG", SMALL), *fitted_names(list(excerpt.bands), 0.85, "band ", points=SMALL)]
    signals = np.array([excerpt.eeg[row], *(signal[row] for signal in excerpt.bands.values())])
    title = f"The same seconds at {name}, through the band filters"
    canvas = _traces(title, excerpt, signals, labels, [INK, *(colours[band] for band in excerpt.bands)], typical=0)
    spans = " and ".join(f"{band} ({bands[band].describe()})" for band in excerpt.bands)
    caption = f"The EEG, then its {spans}, all on one scale. A band's power is the mean square of its trace."
    return canvas.picture("eeg-bands", f"Traces at {name}. {caption}", caption)


def _traces(
    title: str,
    excerpt: Excerpt,
    signals: Floats,
    labels: Sequence[str],
    colours: Sequence[str],
    typical: int | None = None,
) -> Canvas:
    """The gain suits the `typical` row, or else the livelier channels."""
    signals = signals - np.median(signals, axis=1, keepdims=True)
    swings = 2 * np.percentile(np.abs(signals), 99, axis=1)
    swing = np.percentile(swings, 80) if typical is None else swings[typical]
    step = round_up(max(float(swing), _LEAST_STEP_UV))
    pitch = float(np.clip(4.6 / len(signals), 0.27, 0.62))
    top = min(-0.7, float(signals[0].min()) / step - 0.05)
    bottom = len(signals) - 1 + max(0.7, float(signals[-1].max()) / step + 0.05)
    top, bottom = max(top, -2), min(bottom, len(signals) + 1)
    height = pitch * (bottom - top)
    canvas = Canvas(title, height + 0.52, WIDE)
    times = np.arange(signals.shape[1]) / excerpt.sfreq
    seconds = max(len(times) / excerpt.sfreq, _PAGE_SECONDS)
    plot = Plot(canvas, TIME_LEFT, 0.05, TIME_WIDTH, height, (0, seconds), (bottom, top))
    for row, (signal, label, colour) in enumerate(zip(signals, labels, colours, strict=True)):
        plot.line(times, row + signal / step, color=colour, linewidth=0.6)
        canvas.text(TIME_LEFT - 0.08, float(plot.down(row)), label, ha="right", size=SMALL, color=colour)
    whole = range(int(seconds + 0.01) + 1)
    plot.x_axis((list(whole), list(map(str, whole))), "Seconds", grid=True)
    bar = round_up(0.4 * step, (1, 2, 5))
    x, y = TIME_LEFT + TIME_WIDTH + 0.1, 0.05 + height - 0.08
    canvas.line([x, x], [y, y - pitch * bar / step], color=INK, linewidth=1.6, solid_capstyle="butt")
    words = f"{tick_text(bar)} µV" if bar < 1000 else f"{tick_text(bar / 1000)} mV"
    canvas.text(x + 0.06, y - pitch * bar / step / 2, words, size=SMALL, color=MUTED)
    return canvas
