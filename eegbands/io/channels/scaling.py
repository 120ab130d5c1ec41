"""Settling the unit of each channel, and checking it against the size of the signal."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.io.channels.units import parse_unit, unit_name
from eegbands.io.contents import Decoder, Track
from eegbands.io.recording import Channel, Note
from eegbands.text import listed

# Amplitudes in µV, by factor to µV, at which a unit is inferred. The gaps between them are where two units could be
# meant, or none: z-scores lie near 1, and raw converter counts in the thousands.
_INFERRED_WITHIN = {1.0: (1.5, 1000.0), 1e3: (1.0, 200.0), 1e6: (1.0, 200.0)}
_BELIEVED_WITHIN = (0.3, 2000.0)
_MAD_TO_SD = 1.4826
_FEWEST_SAMPLES = 4
_WINDOWS_AT_ONCE = 3  # together they cost little more than one


def typical_amplitudes(decoder: Decoder, track: Track) -> Floats:
    """By row, a robust standard deviation without offset, drift and hum, in the file's unit. NaN where it is flat."""
    for count in (3, 60):  # look further only if the first few windows are all flat or missing
        windows, spreads = _windows(track, count), []
        with np.errstate(all="ignore"):
            for first in range(0, len(windows), _WINDOWS_AT_ONCE):
                stacked = np.vstack([decoder.read(*window) for window in windows[first : first + _WINDOWS_AT_ONCE]])
                spreads.append(_spread(stacked, track.sfreq))
        amplitudes = _medians(np.concatenate(spreads).reshape(len(windows), -1).T)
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
    present = np.isfinite(window)
    whole = present.all(axis=1)
    spreads = np.full(len(window), np.nan)
    if window.shape[1] >= _FEWEST_SAMPLES:
        complete = window[whole].astype(np.float64, copy=False)
        spreads[whole] = _about_line(_without_hum(complete - complete[:, :1], sfreq), np.arange(window.shape[1]))
    for row in np.flatnonzero(~whole & (present.sum(axis=1) >= _FEWEST_SAMPLES)):
        values = window[row, present[row]].astype(np.float64)
        spreads[row] = _about_line(values[None] - values[0], np.flatnonzero(present[row]))[0]
    return spreads


def _about_line(window: Floats, samples: Ints) -> Floats:
    """By row of channels × samples, the robust standard deviation about the line fitted over these sample numbers."""
    ramp = samples - samples.mean()
    rest = window - np.outer(window @ ramp / (ramp @ ramp), ramp)
    return _MAD_TO_SD * _middles(np.abs(rest - _middles(rest)[:, None]))


def _without_hum(window: Floats, sfreq: float) -> Floats:
    """Channels × samples without 50 and 60 Hz. A row that is nothing but hum is left as it is."""
    waves = _mains_waves(sfreq, window.shape[1])
    rest = window - (window @ waves.T * (2 / window.shape[1])) @ waves
    return np.where(rest.var(axis=1, keepdims=True) > 1e-6 * window.var(axis=1, keepdims=True), rest, window)


@lru_cache(maxsize=8)
def _mains_waves(sfreq: float, length: int) -> Floats:
    """Waves × samples: the cosine and the sine of each mains frequency that this rate can hold."""
    lines = [line for line in (50, 60) if line < sfreq / 2 - 1]
    phases = 2 * np.pi / sfreq * np.outer(lines, np.arange(length))
    return np.vstack([np.cos(phases), np.sin(phases)])


def _middles(values: Floats) -> Floats:
    """The middle value along the last axis. It serves as a median, and is quicker."""
    middle = values.shape[-1] // 2
    return np.partition(values, middle)[..., middle]


def _medians(amplitudes: Floats) -> Floats:
    """By row, the middle of the values that are finite and above zero; NaN where there are none."""
    usable = np.isfinite(amplitudes) & (amplitudes > 0)
    ordered = np.sort(np.where(usable, amplitudes, np.nan), axis=1)  # NaN sorts last
    return np.asarray(ordered[np.arange(len(ordered)), usable.sum(axis=1) // 2])


def settle_units(
    channels: Sequence[Channel], amplitudes: Floats, given: str | None, *, unit_expected: bool
) -> tuple[list[float | None], list[Note]]:
    """Each channel's factor to µV, or None where it cannot be known. Channels that state one unit are judged as one."""
    stated = [parse_unit(channel.unit) for channel in channels]
    factors, notes = {}, []
    for own in dict.fromkeys(stated):
        rows = [row for row, factor in enumerate(stated) if factor == own]
        which = "the EEG" if len(rows) == len(channels) else listed((channels[row].name for row in rows), 4)
        amplitude = float(_medians(amplitudes[None, rows])[0])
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
