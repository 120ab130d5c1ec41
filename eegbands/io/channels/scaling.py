"""Settling the unit of each channel, and checking it against the size of the signal."""

import math
from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.channels.units import parse_unit, unit_name
from eegbands.io.contents import Decoder, Track
from eegbands.io.recording import Channel, Note
from eegbands.text import listed

# Amplitudes in µV, by factor to µV, at which a unit is inferred. The gaps between them are where two units could be
# meant, or none: z-scores lie near 1, and raw converter counts in the thousands.
_INFERRED_WITHIN = {1.0: (1.5, 1000.0), 1e3: (1.0, 200.0), 1e6: (1.0, 200.0)}
_BELIEVED_WITHIN = (0.3, 2000.0)
_MAD_TO_SD = 1.4826


def typical_amplitudes(decoder: Decoder, track: Track) -> Floats:
    """By row, a robust standard deviation without offset, drift and hum, in the file's unit. NaN where it is flat."""
    for count in (3, 60):  # look further only if the first few windows are all flat or missing
        with np.errstate(all="ignore"):
            spreads = np.array([_spread(decoder.read(*window), track.sfreq) for window in _windows(track, count)])
        amplitudes = np.array([_median(row) for row in spreads.T])
        if np.isfinite(amplitudes).any():
            break
    return amplitudes * np.abs(decoder.gain)


def _windows(track: Track, count: int) -> list[tuple[int, int]]:
    """Up to `count` windows of a second, as (start, stop), spread evenly and each within one segment."""
    length = max(math.ceil(track.sfreq), 8)
    longest = max(segment.stop - segment.start for segment in track.segments)
    length = min(length, longest)
    roomy = [segment for segment in track.segments if segment.stop - segment.start >= length]
    ends = np.cumsum([segment.stop - segment.start for segment in roomy])
    starts = set()
    for position in (np.arange(count) + 0.5) / count * ends[-1]:
        index = int(np.searchsorted(ends, position))
        starts.add(min(roomy[index].stop - int(ends[index] - position), roomy[index].stop - length))
    return [(start, start + length) for start in sorted(starts)]


def _spread(window: Floats, sfreq: float) -> Floats:
    """By row of channels × samples, the robust standard deviation about a straight line, without hum."""
    ramp = np.linspace(-1, 1, window.shape[1])
    present = np.isfinite(window)
    window = np.where(present, window - window[np.arange(len(window)), present.argmax(axis=1), None], 0.0)
    whole = present.all(axis=1)
    window[whole] = _without_hum(window[whole], sfreq)
    weights = present * (ramp - (present * ramp).sum(axis=1, keepdims=True) / present.sum(axis=1, keepdims=True))
    window -= ramp * ((weights * window).sum(axis=1) / (weights * ramp).sum(axis=1))[:, None]
    if whole.all() and window.shape[1] > 3:
        return _MAD_TO_SD * _middles(np.abs(window - _middles(window)[:, None]))
    rows = (row[keep] for row, keep in zip(window, present, strict=True))
    return np.array([_MAD_TO_SD * _middle(np.abs(row - _middle(row))) if len(row) > 3 else np.nan for row in rows])


def _without_hum(window: Floats, sfreq: float) -> Floats:
    """Channels × samples without 50 and 60 Hz. A row that is nothing but hum is left as it is."""
    rest = window.copy()
    for line in (50, 60):
        if line < sfreq / 2 - 1:
            wave = np.exp(2j * np.pi * line / sfreq * np.arange(window.shape[1]))
            rest -= 2 * ((rest * wave.conj()).mean(axis=1, keepdims=True) * wave).real
    return np.where(rest.std(axis=1, keepdims=True) > 1e-3 * window.std(axis=1, keepdims=True), rest, window)


def _middles(values: Floats) -> Floats:
    """The middle value along the last axis. It serves as a median, and is quicker."""
    middle = values.shape[-1] // 2
    return np.partition(values, middle)[..., middle]


def _middle(values: Floats) -> float:
    return float(_middles(values))


def _median(amplitudes: Floats) -> float:
    usable = amplitudes[np.isfinite(amplitudes) & (amplitudes > 0)]
    return _middle(usable) if len(usable) else math.nan


def settle_units(
    channels: Sequence[Channel], amplitudes: Floats, given: str | None, *, unit_expected: bool
) -> tuple[list[float | None], list[Note]]:
    """Each channel's factor to µV, or None where it cannot be known. Channels that state one unit are judged as one."""
    stated = [parse_unit(channel.unit) for channel in channels]
    factors, notes = {}, []
    for own in dict.fromkeys(stated):
        rows = [row for row, factor in enumerate(stated) if factor == own]
        which = "the EEG" if len(rows) == len(channels) else listed((channels[row].name for row in rows), 4)
        amplitude = _median(amplitudes[rows])
        factor = factors[own] = parse_unit(given) if given else own or _inferred(amplitude)
        if factor is None:
            size = "flat" if math.isnan(amplitude) else f"about {amplitude:.2g}, which does not settle it"
            text = f"No unit is stated for {which}, and the values are {size}."
            notes.append(Note(text, warning=True, remedy="Give --unit (uV, mV, V or nV)."))
            continue
        unit, size = unit_name(factor), f"{amplitude * factor:.3g} µV"
        if given and own and own != factor:
            text = f"The file gives {unit_name(own)} for {which}; read as {unit}, as was asked."
            notes.append(Note(text, warning=True, remedy="Leave out --unit if the file is right."))
        elif given and not own:
            notes.append(Note(f"Read {which} as {unit}, as --unit says."))
        elif not own:
            text = f"No unit is stated for {which}; read as {unit}, the only plausible one (amplitude {size})."
            notes.append(Note(text, warning=unit_expected or factor != 1, remedy="--unit overrides this."))
        if amplitude * factor < _BELIEVED_WITHIN[0] or amplitude * factor > _BELIEVED_WITHIN[1]:
            text = f"Read as {unit}, the amplitude of {which} is {size}, which is implausible for EEG."
            notes.append(Note(text, warning=True, remedy="If the unit is wrong, give the right one with --unit."))
    return [factors[own] for own in stated], notes


def _inferred(amplitude: float) -> float | None:
    return next((f for f, (low, high) in _INFERRED_WITHIN.items() if low <= amplitude * f <= high), None)
