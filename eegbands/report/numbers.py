"""Numbers as a reader sees them. None and NaN are a dash, and nothing but zero reads as zero."""

import math
from typing import TypeGuard

MISSING = "–"


def is_known(value: float | None) -> TypeGuard[float]:
    """Whether a value is neither None, NaN nor infinite."""
    return value is not None and math.isfinite(value)


def decimals_for(value: float, digits: int = 3) -> int:
    """How many decimals show this many significant digits."""
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return max(digits - 1 - exponent, 0) if value else 0


def amount(value: float | None, decimals: int | None = None) -> str:
    """Three significant digits; or `decimals`, widened where they would leave fewer than two."""
    if not is_known(value):
        return MISSING
    if value and not 1e-4 <= abs(value) < 1e7:
        return f"{value:.1e}"
    return fixed(value, decimals_for(value) if decimals is None else max(decimals, decimals_for(value, 2)))


def fixed(value: float | None, decimals: int = 1) -> str:
    """A number with so many decimals, and a true minus sign."""
    return f"{value:z,.{decimals}f}".replace("-", "−") if is_known(value) else MISSING


def signed(value: float | None, decimals: int = 1) -> str:
    """A number with a plus sign where it is above zero."""
    sign = "+" if is_known(value) and round(value, decimals) > 0 else ""
    return sign + fixed(value, decimals)


def percent(share: float | None) -> str:
    """Whole percent, which says 0% and 100% only where that is so."""
    if not is_known(share):
        return MISSING
    if 1e-9 < share <= 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def probability(value: float | None) -> str:
    """Two significant digits, or more where rounding would seem to cross 0.05."""
    return (
        fixed(value, 4 if abs(value - 0.05) < 5e-4 else max(decimals_for(value, 2), 2)) if is_known(value) else MISSING
    )


def clock(seconds: float) -> str:
    """`0:42`, `12:05`, `7:30:00`."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{rest:02d}" if minutes >= 60 else f"{minutes}:{rest:02d}"
