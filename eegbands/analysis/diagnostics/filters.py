"""What a reader should know before trusting the numbers, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.artefacts.bad_channels import clean_share, main_loss
from eegbands.analysis.artefacts.baseline import SLOW_AND_LARGE
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.segments import SHORTEST_SECONDS, sample_count
from eegbands.analysis.result import ChannelRecord, Power
from eegbands.io.recording import Channel, Note, Recording
from eegbands.settings.model import Settings
from eegbands.text import counted, listed, spoken_duration

_LITTLE_SHARE = 0.5
_LITTLE_SHARE_ONE_CHANNEL = 0.3  # the electrodes over the eyes often lose half their time to ordinary blinking
_LITTLE_SECONDS = 9.9
_MAINS_SHARE = 0.1
_BRIEF_KERNELS = 3  # in segments shorter than this many kernels, the mirrored ends are a visible part
_HINTS = {SLOW_AND_LARGE: " If these may be brain activity, compare with --no-reject."}


def filter_notes(group: GroupResult, power: Power) -> Iterator[Note]:
    """Bands that the rate cannot hold or that hum gets into, and segments that are too short."""
    plan = group.plan
    sfreq, segments = plan.group.sfreq, plan.group.segments
    alone = len(plan.montage.names) == len(power.channels)
    where = "" if alone else f" at {listed(plan.montage.names, 4)}"
    for band in plan.bank.bands:
        if band.kernel is None:
            yield Note(f"The {band.name} band ({band.edges.describe()}) is left empty{where}: {band.obstacle}.", True)
    if obstacle := plan.bank.total_obstacle:
        text = (
            f"Relative power is left empty{where}: its total range is {plan.settings.total.describe()}, and {obstacle}."
        )
        yield Note(f"{text} A lower total range in the settings would give values.", True)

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
                    f"Mains hum at {line:g} Hz makes up over a tenth of the {band.name} power at {channels}.", True
                )

    kernel = max(len(band.kernel) for band in plan.bank.bands if band.kernel)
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
        yield Note(f"{text}, so neighbouring bands blur.", True)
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
            yield Note(f"{text}: the recording has a {reason}, so its power reads low.", True)
    beyond = [name for name, edges in settings.bands.items() if not settings.total.holds(edges)]
    if beyond:
        text = f"Relative power divides by {settings.total.describe()}. It can exceed 100% for {listed(beyond)}"
        yield Note(f"{text}, which {'reaches' if len(beyond) == 1 else 'reach'} outside that range.")


def quality_notes(recording: Recording, records: Sequence[ChannelRecord], power: Power) -> Iterator[Note]:
    """Channels found bad, and channels or conditions with little clean time."""
    already_told = {channel.name for channel in recording.channels if channel.status == "bad"}
    by_reason: dict[str, list[str]] = {}
    for record in records:
        if record.status == "bad" and record.name not in already_told:
            by_reason.setdefault(record.reason, []).append(record.name)
    for reason, names in by_reason.items():
        yield Note(
            f"{listed(names)} {'is' if len(names) == 1 else 'are'} left out: {reason}.{_HINTS.get(reason, '')}", True
        )

    good = {record.name: record.seconds for record in records if record.status == "used" and record.seconds is not None}
    if not good:
        return
    seconds = np.mean(list(good.values()), axis=0)
    kept = seconds[Reason.CLEAN]
    scarce = [name for name, own in good.items() if clean_share(own) < _LITTLE_SHARE_ONE_CHANNEL]
    if kept < _LITTLE_SHARE * seconds.sum():
        text = f"Little clean signal is left: {spoken_duration(kept)} of {spoken_duration(seconds.sum())}"
        yield Note(f"{text} in the average channel. The largest loss is to {main_loss(seconds).words}.", True)
    elif scarce:
        loss = main_loss(np.sum([good[name] for name in scarce], axis=0))
        text = f"Little clean signal is left at {listed(scarce)}: under {_LITTLE_SHARE_ONE_CHANNEL:.0%} of the time"
        yield Note(f"{text}. The largest loss is to {loss.words}.", True)
    elif kept < _LITTLE_SECONDS:
        yield Note(f"Only {spoken_duration(kept)} of signal was measured, too little for steady values.", True)


def failure(records: Sequence[ChannelRecord], power: Power) -> str | None:
    """Why there is no value at all, if that is so."""
    if np.isfinite(power.absolute).any():
        return None
    reason = main_loss(np.sum([record.seconds for record in records if record.seconds is not None], axis=0))
    if reason == Reason.MARKED:
        return "all of it is marked bad by its own annotations. Remove those marks if the signal is sound."
    if reason in (Reason.FLAT, Reason.BAD_CHANNEL):
        return "no clean signal is left: the channels are flat. Check the recording and its unit (--unit)."
    return (
        f"no clean signal is left; the largest loss is to {reason.words}. "
        "Check the recording and its unit (--unit), or measure it regardless with --no-reject."
    )
