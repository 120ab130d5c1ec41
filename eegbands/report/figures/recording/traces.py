"""The fixed excerpts of EEG: the cleanest, a typically rejected one, and the largest slow waves that were kept."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eegbands.analysis.engine.excerpt import read_excerpt
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.result import Excerpt, GroupSignals
from eegbands.io.channels.labels import has_standard_names
from eegbands.report.clinical_order import BLOCK_OF, LEAST_SITES, stand_ins
from eegbands.report.excerpts import Moment, largest_slow_wave, typical_rejection
from eegbands.report.figures.canvas import SMALL, house_style
from eegbands.report.figures.lettering import fitted, fitted_names
from eegbands.report.figures.positions import scalp_site
from eegbands.report.figures.recording.trace_sheet import PAGE_SECONDS, TraceSheet
from eegbands.report.findings.places import channel_directions
from eegbands.report.numbers import amount, clock, percent
from eegbands.report.pages import Picture
from eegbands.report.palette import INK, LEFT, RIGHT, band_colours
from eegbands.report.selection import Focus, starred
from eegbands.settings.bands import Edges
from eegbands.text import spoken_duration

_MOST_TRACES = 24


def trace_rows(focus: Focus, names: Sequence[str]) -> list[int]:
    """The 10-20 chains from front to back where names or positions allow, and never more traces than can be read."""
    rows = list(range(len(names)))
    if has_standard_names(names):
        by_site = {scalp_site(name): row for row, name in enumerate(names)}
        clinical = [by_site[site] for site in BLOCK_OF if site in by_site]
    else:
        directions = channel_directions(focus)[[focus.power.channels.index(name) for name in names]]
        clinical = list(stand_ins(names, directions))
    if len(clinical) >= LEAST_SITES:
        return clinical + [row for row in rows if row not in clinical] * (len(rows) <= _MOST_TRACES)
    return rows[:: -(-len(rows) // _MOST_TRACES)]


@house_style()
def excerpt_pictures(focus: Focus) -> list[Picture]:
    """The cleanest EEG, and one channel of it through the band filters. Then the other excerpts, if there are any."""
    analysis = focus.analysis
    if analysis.excerpt is None:
        return []
    pictures = [_cleanest(focus, analysis.excerpt)]
    if analysis.excerpt.bands and not analysis.failure:
        pictures.append(_filtered(focus, analysis.excerpt))
    if rejected := typical_rejection(analysis):
        cause = Reason(int(rejected.value)).words
        about = f"It shows a span of typical length for the cause that took the most time, at {rejected.channel}."
        pictures.append(_around(focus, rejected, "eeg-rejected", f"Typically left out: {cause}", about))
    if wave := largest_slow_wave(analysis):
        length = spoken_duration(wave.end - wave.start)
        about = f"At {wave.channel} they reach {amount(wave.value, 0)} µV, in a run that lasts {length}."
        pictures.append(_around(focus, wave, "eeg-slow-waves", "The largest slow waves that were kept", about))
    return pictures


def _cleanest(focus: Focus, excerpt: Excerpt) -> Picture:
    rows = trace_rows(focus, excerpt.channels)
    shown = replace(excerpt, channels=tuple(excerpt.channels[row] for row in rows), eeg=excerpt.eeg[rows])
    about = f"It is marked as “{excerpt.condition}”." if excerpt.condition and not focus.sole_condition else ""
    if focus.analysis.failure:
        about += " None of it could be measured."
    elif excerpt.clean_share < 0.995:
        about += f" No part of the recording is wholly clean: {percent(1 - excerpt.clean_share)} of this was left out."
    title = f"The cleanest {excerpt.eeg.shape[1] / excerpt.sfreq:.2g} seconds of EEG"
    return _eeg(focus, shown, next(iter(focus.analysis.signals), None), "eeg", title, about)


def _around(focus: Focus, moment: Moment, name: str, title: str, about: str) -> Picture:
    signals = moment.signals
    good = [own for row, own in enumerate(signals.source.montage.names) if row not in signals.bad]
    names = list(dict.fromkeys([*(good[row] for row in trace_rows(focus, good)), moment.channel]))
    return _eeg(focus, read_excerpt(signals.source, names, moment.start, moment.end), signals, name, title, about)


def _eeg(focus: Focus, excerpt: Excerpt, marks: GroupSignals | None, name: str, title: str, about: str) -> Picture:
    sides: dict[str, str] = {}
    for left, right in focus.analysis.pairs:
        sides |= {focus.power.channels[left]: LEFT, focus.power.channels[right]: RIGHT}
    colours = [sides.get(channel, INK) for channel in excerpt.channels]
    sheet = TraceSheet(title, focus, excerpt, colours=colours, marks=marks)
    sheet.draw(sheet.centred, colours)
    (low, high), count, seconds = excerpt.passband, len(colours), excerpt.eeg.shape[1] / excerpt.sfreq
    sentences = [
        f"From {clock(excerpt.onset)} into the recording.",
        about.strip(),
        f"Negative is up{'; in each pair, left is blue and right is red' * (LEFT in colours)}.",
        f"Filtered for display, {Edges(low, high or np.inf).describe()}.",
        "The signal ends or breaks there." * (seconds < 0.95 * PAGE_SECONDS),
    ]
    good = int(focus.good.sum())
    if count < (good or len(focus.good)):
        sentences.append(f"These are {count} of the {f'{good} good' if good else len(focus.good)} channels.")
    alt = f"EEG traces of {count} channels over {seconds:.2g} seconds, with a scale bar."
    return sheet.canvas.picture(name, alt, " ".join(filter(None, sentences)) + sheet.name_key)


def _filtered(focus: Focus, excerpt: Excerpt) -> Picture:
    """At the channel of the headline's site that has the most power in the first of the excerpt's bands."""
    power, bands = focus.power, focus.analysis.settings.bands
    first, *_ = excerpt.bands
    strength = np.nan_to_num(power.absolute[0, :, power.bands.index(first)])
    chosen = max(
        map(power.channels.index, excerpt.channels), key=lambda own: (own in focus.groups[focus.site], strength[own])
    )
    row, name = excerpt.channels.index(power.channels[chosen]), focus.names[chosen]
    by_band = dict(zip(bands, band_colours(list(bands)), strict=True))
    colours = [INK, *(by_band[band] for band in excerpt.bands)]
    labels = [
        starred(fitted(power.channels[chosen], 0.8, "EEG", SMALL), focus.interpolated[chosen]),
        *fitted_names(list(excerpt.bands), 0.85, "band ", points=SMALL),
    ]
    signals = replace(excerpt, eeg=np.array([excerpt.eeg[row], *(signal[row] for signal in excerpt.bands.values())]))
    title = f"The same seconds at {name}, through the band filters"
    sheet = TraceSheet(title, focus, signals, colours=colours, labels=labels, typical=0)
    sheet.draw(sheet.centred, colours)
    spans = " and ".join(f"{band} ({bands[band].describe()})" for band in excerpt.bands)
    caption = f"The EEG, then its {spans}, all on one scale. A band's power is the mean square of its trace."
    return sheet.canvas.picture("eeg-bands", f"Traces at {name}. {caption}", caption)
