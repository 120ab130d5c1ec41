"""Phrases that the sentences of the methods text share."""

from collections.abc import Iterable, Sequence

from eegbands.text import counted, listed


def spread(values: Iterable[float], style: str) -> str:
    """The lowest and highest of some numbers in a format: `160`, or `160–500`."""
    numbers = list(values) or [0]
    return "–".join(dict.fromkeys(format(end, style) for end in (min(numbers), max(numbers))))


def hertz(ranges: Iterable[Sequence[float]]) -> str:
    """One range of frequencies, `2–40 Hz`; or several, `2–40 Hz, or 2–32 Hz where the recording held no more`."""
    widest, *others = sorted({(round(low, 1), round(high, 1)) for low, high in ranges}, key=lambda own: -own[1])
    first, *rest = (f"{low:g}–{high:g} Hz" for low, high in (widest, *others))
    return f"{first}, or {listed(rest, 3).replace(' and ', ' or ')} where the recording held no more" if rest else first


def in_some(count: int, total: int) -> str:
    """` in 3 recordings`, or nothing if that is all of them."""
    return "" if count == total else f" in {counted(count, 'recording')}"


def were(count: int, noun: str) -> str:
    """`1 channel was`, `3 channels were`."""
    return f"{counted(count, noun)} {'was' if count == 1 else 'were'}"
