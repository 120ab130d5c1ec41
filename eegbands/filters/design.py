"""Checked kernel design: what was asked for becomes a Kernel, or an error that says what would work."""

import math
from itertools import pairwise
from numbers import Integral, Real
from typing import get_args

import numpy as np

from eegbands.errors import SettingsError
from eegbands.filters.kernel import Kernel
from eegbands.filters.sinc import Kind, repeated, sinc_taps, taps_for_order
from eegbands.filters.windows import WINDOWS, kaiser_beta, kaiser_order
from eegbands.text import listed, suggestion

MAX_TAPS = 1_000_001
MAX_PASSES = 8
MAX_ATTENUATION = 250.0  # rounding in float64 sets in a little beyond
DEFAULT_TRANSITION = 1.0


def design(
    kind: Kind,
    cutoffs: tuple[float, ...],
    sfreq: float,
    *,
    transition: float | None = None,
    taps: int | None = None,
    window: str | None = None,
    attenuation: float | None = None,
    passes: int = 1,
) -> Kernel:
    """A kernel of any kind. `lowpass` describes the arguments."""
    _check_frequencies(kind, cutoffs, sfreq)
    if not isinstance(passes, Integral) or not 1 <= passes <= MAX_PASSES:
        raise SettingsError(f"passes is {passes!r}. Use a whole number from 1 to {MAX_PASSES}.")
    if taps is not None and transition is not None:
        raise SettingsError("taps and transition both set the length. Give one of them.")
    width = DEFAULT_TRANSITION if transition is None else transition
    _check_positive("transition", width)
    name = _window_name(window, attenuation)

    def build(order: float, beta: float = 0.0) -> Kernel:
        length = _checked_length(taps, order, width, passes)
        shape = np.kaiser(length, beta) if name == "kaiser" else WINDOWS[name](length)
        return Kernel(
            taps=repeated(sinc_taps(kind, tuple(cutoff / sfreq for cutoff in cutoffs), shape), passes),
            sfreq=float(sfreq),
            kind=kind,
            window=name,
            cutoffs=tuple(map(float, cutoffs)),
            passes=int(passes),
        )

    if attenuation is None:
        return build(4 * sfreq / width)
    # Kaiser's formulas are fits that can miss by a few dB, so aim higher until the measured figure is met.
    for extra in (0, 0.5, 1, 2, 3, 4.5, 6, 8, 12, 16, 24):
        aim = attenuation / passes + extra
        kernel = build(kaiser_order(aim, width / sfreq), kaiser_beta(aim))
        if (kernel.response.attenuation or 0) >= attenuation:
            return kernel
    raise SettingsError(
        f"A kernel this short cannot reach {attenuation:g} dB at these cutoffs. "
        "Use more taps, a narrower transition or less attenuation."
    )


def check_kind(kind: str) -> Kind:
    """The kind of kernel in its standard spelling."""
    kinds: tuple[Kind, ...] = get_args(Kind)
    for known in kinds:
        if known == kind.lower().replace("-", ""):
            return known
    raise SettingsError(f"There is no kind of kernel {kind!r}.{suggestion(kind, kinds)} Choose from {listed(kinds)}.")


def check_window(window: str) -> str:
    """The name of a fixed window in its standard spelling."""
    name = str(window).strip().lower()
    if name not in WINDOWS:
        raise SettingsError(f"There is no window {window!r}.{suggestion(name, WINDOWS)} Choose from {listed(WINDOWS)}.")
    return name


def _window_name(window: str | None, attenuation: float | None) -> str:
    wants_kaiser = str(window).lower() == "kaiser"
    if attenuation is None:
        if wants_kaiser:
            raise SettingsError("The Kaiser window takes its shape from the attenuation. Give one in dB, such as 80.")
        return check_window("blackman" if window is None else window)
    if window is not None and not wants_kaiser:
        raise SettingsError(f"attenuation chooses a Kaiser window, so it cannot go with {window!r}. Give one of them.")
    if not isinstance(attenuation, Real) or not 0 < attenuation <= MAX_ATTENUATION:
        raise SettingsError(f"attenuation is {attenuation!r}. Use a positive number of dB up to {MAX_ATTENUATION:g}.")
    return "kaiser"


def _check_positive(name: str, value: float) -> None:
    if not isinstance(value, Real) or not 0 < value < math.inf:
        raise SettingsError(f"{name} is {value!r}. Use a number of Hz above 0.")


def _check_frequencies(kind: Kind, cutoffs: tuple[float, ...], sfreq: float) -> None:
    _check_positive("sfreq", sfreq)
    wanted = 2 if kind.startswith("band") else 1
    if len(cutoffs) != wanted:
        example = "two cutoffs, such as 8 13" if wanted == 2 else "one cutoff, such as 14"
        raise SettingsError(f"A {kind} takes {example}; got {len(cutoffs)}.")
    for cutoff in cutoffs:
        _check_positive("The cutoff", cutoff)
        if cutoff >= sfreq / 2:
            raise SettingsError(
                f"The cutoff {cutoff:g} Hz is not below the Nyquist frequency. "
                f"Use a cutoff under {sfreq / 2:g} Hz, or a sampling rate above {2 * cutoff:g} Hz."
            )
    for low, high in pairwise(cutoffs):
        if low >= high:
            raise SettingsError(f"The cutoffs {low:g} and {high:g} Hz are out of order. Give the lower one first.")


def _checked_length(taps: int | None, order: float, transition: float, passes: int) -> int:
    longest = (MAX_TAPS - 1) // passes // 2 * 2 + 1
    if taps is None:
        if order > longest - 1:
            raise SettingsError(
                f"A {transition:g} Hz transition needs {order * passes:,.0f} taps, past the limit of {MAX_TAPS:,}. "
                f"Use a transition of at least {1.05 * transition * order / longest:.2g} Hz."
            )
        return taps_for_order(order)
    if not isinstance(taps, Integral) or not 3 <= taps <= longest:
        raise SettingsError(f"taps is {taps!r}. Use an odd number from 3 up to the limit of {longest:,}.")
    if taps % 2 == 0:
        raise SettingsError(f"taps must be odd, so that the kernel has a centre. Use {taps - 1} or {taps + 1}.")
    return int(taps)
