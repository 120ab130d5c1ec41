"""Kernels whose half-power points, rather than their cutoffs, lie on a band's edges.

A rhythm on the edge between two such bands gives half its power to each. With plain cutoffs it gives a quarter.
"""

from collections.abc import Callable
from functools import partial

from eegbands.errors import SettingsError
from eegbands.filters.design import design
from eegbands.filters.kernel import Kernel
from eegbands.filters.sinc import Kind, gain_at, sinc_taps
from eegbands.filters.windows import WINDOWS

_TOLERANCE = 1e-10


def half_power_kernel(
    kind: Kind, edges: tuple[float, ...], sfreq: float, *, transition: float, window: str, passes: int
) -> Kernel:
    """Design a kernel with half power at `edges` Hz, by moving each cutoff until the squared gain there is 0.5."""
    plain = design(kind, edges, sfreq, transition=transition, window=window, passes=passes)
    shape = WINDOWS[plain.window]((len(plain) - 1) // passes + 1)
    target = 0.5 ** (1 / (2 * passes))
    cutoffs = [edge / sfreq for edge in edges]

    def miss(side: int, cutoff: float) -> float:
        cutoffs[side] = cutoff
        return gain_at(sinc_taps(kind, tuple(cutoffs), shape), edges[side] / sfreq) - target

    # In a narrow band each cutoff also moves the gain at the other edge, so take turns until both hold.
    for _ in range(30):
        unsettled = [side for side in range(len(edges)) if abs(miss(side, cutoffs[side])) > _TOLERANCE]
        if not unsettled:
            moved = tuple(cutoff * sfreq for cutoff in cutoffs)
            return design(kind, moved, sfreq, transition=transition, window=window, passes=passes)
        for side in unsettled:
            outward = 1 if kind == "lowpass" or side == 1 else -1
            edge = edges[side] / sfreq
            far = min(max(edge + outward * transition / sfreq / 2, 1e-12), 0.5 - 1e-12)
            cutoffs[side] = _root(partial(miss, side), edge, far)
    raise SettingsError(
        f"No {window} kernel with a {transition:g} Hz transition has half power at "
        f"{' and '.join(f'{edge:g}' for edge in edges)} Hz. Use a narrower transition or fewer passes."
    )


def _root(function: Callable[[float], float], a: float, b: float) -> float:
    """Find a zero of `function` between `a` and `b` by the Illinois method.

    scipy.optimize would do, but takes longer to import than a short run lasts.
    """
    at_a, at_b = function(a), function(b)
    for _ in range(60):
        if abs(at_b) < _TOLERANCE / 10 or at_a * at_b > 0:
            break
        guess = b - at_b * (b - a) / (at_b - at_a)
        at_guess = function(guess)
        a, at_a = (b, at_b) if at_guess * at_b < 0 else (a, at_a / 2)
        b, at_b = guess, at_guess
    return b
