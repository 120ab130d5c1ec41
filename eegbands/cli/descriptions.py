"""Kernels and recordings as lines of text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from eegbands.cli.messages import aligned
from eegbands.text import counted, listed, spoken_duration

if TYPE_CHECKING:
    from eegbands.filters.kernel import Kernel
    from eegbands.io.recording import Channel, Recording

_MOST_LINES = 30


def describe_kernel(kernel: "Kernel") -> Iterator[str]:
    """The lines that `design` prints. Every figure is measured from the taps."""
    response = kernel.response
    passes = f", {kernel.passes} passes" if kernel.passes > 1 else ""
    yield f"{kernel.kind} at {_hertz(kernel.cutoffs)}, sampled at {kernel.sfreq:g} Hz, {kernel.window} window{passes}"
    width = "none: the ripple exceeds 1%" if response.transition is None else f"{response.transition:.4g} Hz"
    yield from aligned(
        [
            ("Taps", str(len(kernel))),
            ("Cutoffs (half amplitude, -6 dB)", _hertz(response.cutoffs)),
            ("Half power (-3 dB)", _hertz(response.half_power)),
            ("Transition width (99% to 1%)", width),
            ("Passband ripple", "no passband" if response.ripple is None else f"{100 * response.ripple:.3g}%"),
            (
                "Stopband attenuation",
                "no stopband" if response.attenuation is None else f"{response.attenuation:.1f} dB",
            ),
            ("Delay", f"{len(kernel) // 2} samples ({response.delay:.4g} s)"),
        ]
    )
    if (
        len(response.cutoffs) < len(kernel.cutoffs)
        or max(response.ripple or 0, 10 ** -((response.attenuation or 0) / 20)) > 0.15
    ):
        yield "The kernel is too short for these cutoffs: use a narrower --transition, or more --taps."


def describe_recording(recording: "Recording") -> Iterator[str]:
    """The lines that `inspect` prints. A Recording holds none of the header's patient fields, so none can show."""
    used = sum(channel.status == "used" for channel in recording.channels)
    yield f"{recording.name}: {recording.format}, {spoken_duration(recording.duration)}"
    yield ""
    yield f"Channels: {used} of {len(recording.channels)} would be measured, unless the artefact checks find them bad"
    yield from aligned(
        [("channel", "label", "rate", "unit", "passband", "status", ""), *map(_channel_cells, recording.channels)]
    )

    group = max(recording.groups, key=lambda group: len(group.channels))
    gaps = []
    for before, after in pairwise(group.segments):
        end = before.time_of(before.stop, group.sfreq)
        pause = after.onset - end
        gaps.append(f"  at {end:.6g} s: " + (f"a pause of {spoken_duration(pause)}" if pause > 1e-6 else "a break"))
    for own in recording.groups:
        for row, runs in own.missing.items():
            missing = spoken_duration(float(np.diff(runs).sum()) / own.sfreq)
            gaps.append(f"  {own.channels[row].name}: {missing} missing, in {counted(len(runs), 'run')}")
    yield from _section("Gaps", gaps)

    lengths = defaultdict(list)
    for event in recording.annotations:
        lengths[event.text].append(event.duration)
    rows = [
        (text, f"{len(own)}×", spoken_duration(sum(own)) if sum(own) else "no duration")
        for text, own in lengths.items()
    ]
    yield from _section("Annotations", list(aligned(rows)))
    yield from _section("Warnings", [f"  {note.text}" for note in recording.notes if note.warning])
    yield from _section("Notes", [f"  {note.text}" for note in recording.notes if not note.warning])


def _channel_cells(channel: "Channel") -> tuple[str, ...]:
    limits = (channel.highpass, channel.lowpass)
    passband = (
        f"{channel.highpass or 0:g}–{channel.lowpass:g} Hz" if channel.lowpass else f"from {channel.highpass or 0:g} Hz"
    )
    rate = f"{channel.sfreq:g} Hz" if channel.sfreq else ""
    return channel.name, channel.label, rate, channel.unit, passband * any(limits), channel.status, channel.reason


def _section(title: str, lines: Sequence[str]) -> Iterator[str]:
    yield ""
    yield f"{title}:" if lines else f"{title}: none"
    yield from lines[:_MOST_LINES]
    if len(lines) > _MOST_LINES:
        yield f"  and {len(lines) - _MOST_LINES:,} more"


def _hertz(frequencies: Sequence[float]) -> str:
    return (
        f"{listed(f'{round(frequency, 3):.10g}' for frequency in frequencies)} Hz" if frequencies else "never reached"
    )
