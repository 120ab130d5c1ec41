"""Warnings about bands that the filters, the rate or the amplifier cannot deliver whole."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.segments import SHORTEST_SECONDS, sample_count
from eegbands.analysis.measures.spectrum import power_between
from eegbands.analysis.result import Power
from eegbands.io.recording import Channel, Note
from eegbands.settings.model import Settings
from eegbands.text import counted, listed, spoken_duration

_MAINS_SHARE = 0.1
_BRIEF_KERNELS = 3  # in segments shorter than this many kernels, the mirrored ends are a visible part


def filter_notes(group: GroupResult, power: Power) -> Iterator[Note]:
    """Bands that the rate cannot hold or that hum gets into, and segments that are too short."""
    plan = group.plan
    sfreq, segments = plan.group.sfreq, plan.group.segments
    alone = len(plan.montage.names) == len(power.channels)
    where = "" if alone else f" at {listed(plan.montage.names, 4)}"
    for band in plan.bank.bands:
        if band.kernel is None:
            finding = f"The {band.name} band ({band.edges.describe()}) is left empty{where}: {band.obstacle}."
            remedy = "An iaf column in the metadata can give the peak." if band.edges.obstacle else ""
            yield Note(finding, warning=True, remedy=remedy)
    if obstacle := plan.bank.total_obstacle:
        text = (
            f"Relative power is left empty{where}: its total range is {plan.settings.total.describe()}, and {obstacle}."
        )
        yield Note(f"{text} A lower total range in the settings would give values.", warning=True)

    line = group.baseline.mains_hz
    for index, band in enumerate(plan.bank.bands):
        if band.kernel and line:
            measured = power.absolute[0, [power.channels.index(name) for name in plan.montage.names], index]
            rows = np.flatnonzero(
                (group.baseline.mains_uv * band.kernel.gain(line)) ** 2 > _MAINS_SHARE * measured + 0.01
            )
            if len(rows):
                channels = listed((plan.montage.names[row] for row in rows), 4)
                yield Note(
                    f"Mains hum at {line:g} Hz makes up over a tenth of the {band.name} power at {channels}.",
                    warning=True,
                )

    kernel = max((len(band.kernel) for band in plan.bank.bands if band.kernel), default=1)
    short = [segment for segment in segments if segment.stop - segment.start < kernel - 1]
    serious = sample_count(short) > 0.05 * sample_count(segments)
    if short:
        text = (
            f"{counted(len(short), 'segment', 'segments')} of signal ({spoken_duration(sample_count(short) / sfreq)} "
            f"in all){where} {'is' if len(short) == 1 else 'are'} shorter than the {spoken_duration(kernel / sfreq)} "
            "kernel, so neighbouring bands blur there."
        )
        yield Note(text, serious)
    mean = sample_count(segments) / len(segments)
    if not serious and len(segments) > 2 and mean < _BRIEF_KERNELS * kernel:
        text = f"The signal{where} is in {len(segments):,} segments of about {spoken_duration(mean / sfreq)}"
        yield Note(f"{text}, so neighbouring bands blur.", warning=True)
    if lost := plan.group.n_samples - sample_count(segments):
        text = f"{spoken_duration(lost / sfreq)} is left out{where}: missing samples, or segments under"
        yield Note(f"{text} {SHORTEST_SECONDS:g} s. No filter runs across a break.", lost > 0.05 * plan.group.n_samples)


def passband_notes(sources: Sequence[Channel], power: Power, settings: Settings) -> Iterator[Note]:
    """Bands that the amplifier, or an earlier filter, has already cut into."""
    for index, (band, (low, high)) in enumerate(settings.bands.items()):
        dimmed: dict[str, list[str]] = {}
        for row, source in enumerate(sources):
            if np.isnan(power.absolute[0, row, index]):
                continue
            if source.highpass and 0 < low < source.highpass * 0.999:
                dimmed.setdefault(f"high-pass filter at {source.highpass:g} Hz", []).append(power.channels[row])
            if source.lowpass and (high if high < np.inf else low) > source.lowpass * 1.001:
                dimmed.setdefault(f"low-pass filter at {source.lowpass:g} Hz", []).append(power.channels[row])
        for reason, names in dimmed.items():
            where = "" if len(names) == len(sources) else f" at {listed(names, 4)}"
            text = f"The {band} band ({settings.bands[band].describe()}) reaches outside the hardware passband{where}"
            yield Note(f"{text}: the recording has a {reason}, so its power reads low.", warning=True)
    beyond = [name for name, edges in settings.bands.items() if not settings.total.holds(edges)]
    if beyond:
        text = f"Relative power divides by {settings.total.describe()}. It can exceed 100% for {listed(beyond)}"
        yield Note(f"{text}, which {'reaches' if len(beyond) == 1 else 'reach'} outside that range.")


def drift_notes(power: Power, settings: Settings) -> Iterator[Note]:
    """Low-pass bands that are mostly drift. The spectrum has no drift in it, and so shows how much there is."""
    for (band, edges), filtered in zip(settings.bands.items(), power.absolute[0].T, strict=True):
        if edges.low == 0 and edges.high > 1:
            rhythmic = power_between(power.freqs, power.density[0], 0, edges.high + settings.transition / 2)
            if len(rows := np.flatnonzero(filtered > 2 * rhythmic + 1)):
                text = f"Over half of the {band} power at {listed((power.channels[row] for row in rows), 4)} is drift"
                yield Note(
                    f"{text} below 0.5 Hz, which a low-pass band keeps. Give the band a lower edge.", warning=True
                )
