"""The sampling interval and the real pauses in a column of time stamps that may jitter, repeat or step back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from eegbands.arrays import Floats, Ints

_NEIGHBOURS = 32
_BLOCK_STAMPS = 1 << 17
_MARGIN_STAMPS = 1 << 13  # on each side of a block, so that a pause at its edge is judged as any other is


@dataclass(frozen=True)
class Clock:
    """An even clock fitted to time stamps. All times are in the unit of the stamps."""

    step: float
    error: float  # how far `step` could be off
    pauses: list[tuple[int, float]]  # the first sample after each, and the time lost; negative where the clock restarts
    wander: float  # how far the stamps stray from the fit


def fit_clock(stamps: Floats) -> Clock | None:
    """The clock that fits these stamps, or None if they do not advance. A NaN lies evenly between its neighbours."""
    known = np.flatnonzero(np.isfinite(stamps))
    if len(known) < 2:
        return None
    times = stamps[known] - stamps[known[0]]
    steps = np.diff(times) / np.diff(known)
    lag = int(np.clip(len(times) // 10, 1, 2048))
    lagged = (times[lag:] - times[:-lag]) / (known[lag:] - known[:-lag])
    overall = _mean_near(lagged, float(np.median(lagged)))
    breaks = _breaks_of_exact_clock(steps, overall)
    if breaks is None:
        if not overall > 0:
            return None
        breaks = np.empty(0, dtype=np.intp)
        for _ in range(2):  # pauses bias the step, and the step decides what is a pause
            breaks = _breaks_of_jittery_clock(times - known * overall, overall)
            overall = _fit(known, times, breaks).step
            if not overall > 0:
                return None
    clock = _fit(known, times, breaks)
    return clock if 0 < clock.step < math.inf else None


def fit_long_clock(read: Callable[[int, int], Floats], length: int) -> Clock | None:
    """The same in flat memory, for `length` stamps that `read(start, stop)` gives.

    Pauses are found block by block. One rate is then fitted to stamps from all over, with some from every segment.
    """
    if length <= 2 * _BLOCK_STAMPS:
        return fit_clock(read(0, length))
    pauses: list[tuple[int, float]] = []
    samples, stamps, stride = [], [], length // _BLOCK_STAMPS
    for start in range(0, length, _BLOCK_STAMPS):
        stop = min(start + _BLOCK_STAMPS, length)
        first = max(min(start, length - _BLOCK_STAMPS) - _MARGIN_STAMPS, 0)
        values = read(first, min(stop + _MARGIN_STAMPS, length))
        found = clock.pauses if (clock := fit_clock(values)) else []
        own = [(first + sample, lost) for sample, lost in found if start <= first + sample < stop]
        known = np.flatnonzero(np.isfinite(values[start - first : stop - first])) + start
        chosen = np.union1d(known[::stride], np.array([sample for sample, _ in own], np.intp))
        pauses += own
        samples.append(chosen)
        stamps.append(values[chosen - first])
    every, times = np.concatenate(samples), np.concatenate(stamps)
    if len(every) < 2:
        return None
    clock = _fit(every, times - times[0], np.searchsorted(every, [sample for sample, _ in pauses]))
    return replace(clock, pauses=pauses) if 0 < clock.step < math.inf else None


def rounded_rate(clock: Clock, unit: float) -> float:
    """A clock's rate in Hz, made whole where the fit allows it. `unit` is the seconds in the unit of its stamps."""
    rate = 1 / (clock.step * unit)
    if not 0.5 < rate < 1e9:
        return rate
    is_whole = abs(round(rate) / rate - 1) <= min(max(clock.error / clock.step, 1e-6), 0.005)
    return float(round(rate)) if is_whole else float(f"{rate:.7g}")


def _mean_near(values: Floats, centre: float) -> float:
    near = values[np.abs(values - centre) <= 0.55 * abs(centre)]
    return float(near.mean()) if len(near) else centre


def _breaks_of_exact_clock(steps: Floats, overall: float) -> Ints | None:
    """Where stamps were computed or taken per sample, any odd step is a break. None for other clocks."""
    usual = float(np.median(steps))
    if not usual > 0 or np.quantile(np.abs(steps - usual), 0.7) > 0.02 * usual:
        return None
    odd = np.flatnonzero(np.abs(steps - usual) > 0.55 * usual)
    catching_up = (steps[odd] < usual) & (steps[odd] > -_NEIGHBOURS * usual)
    # Stamps such as 1, 2, 3, 5 ms come from rounding a step of 1.25 ms as well as from losing samples.
    tick = 10.0 ** round(math.log10(usual))
    rounded = math.isclose(usual, tick, rel_tol=1e-3) and _is_regular(odd[steps[odd] < 2.5 * usual])
    in_packets = overall > 2 * usual and (overall > 20 * usual or len(steps) < 100 * len(odd))
    if catching_up.any() or rounded or in_packets:
        return None
    return _without_glitches(odd, steps, usual) + 1


def _is_regular(places: Ints) -> bool:
    gaps = np.diff(places)
    return len(gaps) > 8 and bool(np.quantile(gaps, 0.97) <= 1.5 * np.median(gaps) + 1)


def _without_glitches(odd: Ints, steps: Floats, usual: float) -> Ints:
    """One wrong stamp makes two odd steps that cancel."""
    cancels = (np.diff(odd) == 1) & (np.abs(steps[odd[:-1]] + steps[odd[1:]] - 2 * usual) < usual)
    return odd[~(np.r_[cancels, False] | np.r_[False, cancels])[: len(odd)]]


def _breaks_of_jittery_clock(lateness: Floats, step: float) -> Ints:
    """A pause makes all later samples late for good. After a mere delay in transit, they catch up."""
    jumps = np.diff(lateness)
    rises = jumps[jumps > 0.25 * step]
    usual_rise = float(np.quantile(rises, 0.75)) if len(rises) > 8 else 0.0
    packet = max(_NEIGHBOURS, int(min(3 * usual_rise / step, len(lateness))))
    lag = min(_NEIGHBOURS, len(jumps))
    jitter = float(np.quantile(np.abs(lateness[lag:] - lateness[:-lag]), 0.75))
    least = max(3 * step, 2 * usual_rise, min(8 * jitter, 64 * step))
    breaks: list[int] = []
    for place in np.flatnonzero(np.abs(jumps) > least) + 1:
        jump, since = jumps[place - 1], breaks[-1] if breaks else 0
        before, after = lateness[max(place - packet, since) : place], lateness[place : place + packet]
        if (np.median(after) - np.median(before)) / jump < 0.5:
            continue
        if jump > 0:
            ahead = lateness[place : place + packet + int(min(2 * jump / step, len(lateness)))]
            restarts = np.flatnonzero(np.diff(ahead) < -max(packet * step, 2 * usual_rise))
            if ahead[: restarts[0] + 1 if len(restarts) else None].min() - before.min() < 0.5 * jump:
                continue
        breaks.append(int(place))
    return np.array(breaks, dtype=np.intp)


def _fit(samples: Ints, times: Floats, breaks: Ints) -> Clock:
    """One slope through all segments, each with its own start; again without the outliers."""
    piece = np.searchsorted(breaks, np.arange(len(times)), side="right")
    weights = np.ones(len(times))
    rough = float(np.median(np.diff(times) / np.diff(samples)))
    stray = np.abs(np.diff(times - samples * rough))
    # A wild stamp is far from both its neighbours, and would pull the first fit too far to be seen as an outlier.
    wild = np.minimum(np.r_[stray[0], stray], np.r_[stray, stray[-1]]) > 100 * max(np.quantile(stray, 0.99), abs(rough))
    weights[wild] = 1e-30
    for _ in range(2):
        counts = np.bincount(piece, weights)
        mean_sample, mean_time = (np.bincount(piece, weights * values) / counts for values in (samples, times))
        across, along = samples - mean_sample[piece], times - mean_time[piece]
        leverage = float((weights * across**2).sum())
        step = float((weights * across * along).sum()) / leverage if leverage > 1e-9 else math.nan
        residuals = np.abs(along - step * across)
        wander = float(np.quantile(residuals, 0.95))
        weights = np.where(residuals > 3 * wander, 1e-30, 1.0)
    lost = np.diff(mean_time - step * mean_sample)
    pauses = [(int(samples[place]), float(time)) for place, time in zip(breaks, lost, strict=True)]
    return Clock(step, wander / math.sqrt(max(leverage, 1e-9) * 12 / len(times)), pauses, wander)
