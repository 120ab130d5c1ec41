"""Frequency bands, as typed and as presets."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Self

from eegbands.errors import SettingsError
from eegbands.text import listed, printable, suggestion

_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)?"
_RANGE = re.compile(rf"\s*{_NUMBER}\s*(?:hz)?\s*[:\-–—]\s*{_NUMBER}\s*(?:hz)?\s*", re.IGNORECASE)
_INDIVIDUAL_EDGE = re.compile(rf"iaf(?:([+\-−–]){_NUMBER[:-1]})?", re.IGNORECASE)
_NOMINAL_IAF = 10.0


class Edges(NamedTuple):
    """A band's edges in Hz. A `low` of 0 makes a low-pass, an infinite `high` a high-pass."""

    low: float
    high: float

    def __str__(self) -> str:
        """The form that `parse_edges` reads back exactly."""
        return ":".join("" if edge in (0, math.inf) else repr(edge).removesuffix(".0") for edge in self)

    def holds(self, other: "Edges") -> bool:
        """Whether `other` lies wholly within these."""
        return self.low <= other.low and other.high <= self.high

    def describe(self) -> str:
        """`8–13 Hz`, `below 14 Hz`, `above 14 Hz`."""
        if self.high == math.inf:
            return f"above {self.low:g} Hz"
        return f"{self.low:g}–{self.high:g} Hz" if self.low else f"below {self.high:g} Hz"

    @property
    def obstacle(self) -> str:
        """Why the band has no real edges, and so gets no kernel. Only an individual band can have such a reason."""
        return ""


class IndividualEdges(Edges):
    """A band with one or both edges at a distance from a recording's individual alpha frequency (IAF).

    `offsets` has those distances in Hz, or None for a fixed edge. Until `placed` gives it an IAF, `low` and `high` are
    only nominal, for an IAF of 10 Hz: they put bands in order, and `obstacle` keeps them from being measured.
    """

    offsets: tuple[float | None, float | None]
    _obstacle: str

    def __new__(
        cls,
        low: float,
        high: float,
        offsets: tuple[float | None, float | None] = (None, None),
        obstacle: str = "its edges depend on the alpha peak of a recording",
    ) -> Self:
        edges = super().__new__(cls, low, high)
        edges.offsets, edges._obstacle = offsets, obstacle
        return edges

    def __str__(self) -> str:
        """The form that `parse_bands` reads back exactly, such as `iaf-2:iaf+2`."""
        fixed = super().__str__().split(":")
        return ":".join(
            text if offset is None else f"iaf{offset:+}".removesuffix(".0") if offset else "iaf"
            for text, offset in zip(fixed, self.offsets, strict=True)
        )

    def describe(self) -> str:
        """The real edges if it has them, and otherwise the rule for them."""
        return self.rule() if self._obstacle else super().describe()

    def rule(self) -> str:
        """`IAF−2 to IAF+2 Hz`, `IAF+2 to 30 Hz`, `below IAF Hz`."""
        low, high = str(self).upper().replace("-", "−").split(":")
        return f"{low} to {high} Hz" if low and high else f"above {low} Hz" if low else f"below {high} Hz"

    @property
    def obstacle(self) -> str:
        """Why the band has no real edges; empty once it has."""
        return self._obstacle

    def placed(self, iaf: float) -> "IndividualEdges":
        """The band around an alpha peak at `iaf` Hz. Its edges may be out of order, or under 0 Hz."""
        low, high = (
            edge if offset is None else round(iaf + offset, 6) for edge, offset in zip(self, self.offsets, strict=True)
        )
        return IndividualEdges(low, high, self.offsets, obstacle="")

    def left_empty(self, obstacle: str) -> "IndividualEdges":
        """The same band, with the reason why a recording cannot have it."""
        return IndividualEdges(self.low, self.high, self.offsets, obstacle)


_STANDARD = {"delta": "1:4", "theta": "4:8", "alpha": "8:13", "beta": "13:30", "gamma": "30:45"}

PRESETS: dict[str, dict[str, Any]] = {
    "standard": {"bands": _STANDARD},
    "alpha-beta": {"bands": {name: _STANDARD[name] for name in ("alpha", "beta")}},
    "split": {
        "bands": {"alpha": ":14", "beta": "14:"},
        "window": "hamming",
        "transition": 4.0,
        "edges": "half-amplitude",
    },
    "sleep": {
        "bands": {"delta": "0.5:4", "theta": "4:8", "alpha": "8:12", "sigma": "12:16", "beta": "16:30"},
        "transition": 0.5,
        # Slow waves and K-complexes tower over the rest of the night, so only a fixed, high limit applies.
        "quality": {"slow_min_uv": 400.0, "slow_max_uv": 400.0, "large_uv": 300.0},
    },
    "ipeg": {
        "bands": {
            "delta": "1.5:6",
            "theta": "6:8.5",
            "alpha1": "8.5:10.5",
            "alpha2": "10.5:12.5",
            "beta1": "12.5:18.5",
            "beta2": "18.5:21",
            "beta3": "21:30",
        }
    },
}


def preset_values(name: object) -> dict[str, Any]:
    """The settings that a preset stands for."""
    key = str(name).strip().lower()
    if key not in PRESETS:
        raise SettingsError(f"There is no preset {name!r}.{suggestion(key, PRESETS)} Choose from {listed(PRESETS)}.")
    return PRESETS[key]


def parse_edges(value: object, what: str) -> Edges:
    """Read edges from `8:13`, `8-13`, `:14`, `14:` or a pair of numbers, either of which may be None."""
    pair: Any = value
    if isinstance(value, str):
        found = _RANGE.fullmatch(value)
        pair = found and [part and part.replace(",", ".") for part in found.groups()]
    try:
        low, high = pair
        edges = Edges(0.0 if low is None else float(low), math.inf if high is None else float(high))
    except (TypeError, ValueError):
        raise SettingsError(f"{what} is {value!r}. Write LOW:HIGH in Hz, such as 8:13, :14 or 14:.") from None
    if not edges.low >= 0 or math.isnan(edges.high) or edges == (0, math.inf):
        raise SettingsError(f"{what} is {value!r}. Give at least one edge above 0 Hz and none below, such as 8:13.")
    if edges.low >= edges.high:
        raise SettingsError(f"{what} has its edges out of order ({value!r}). Give the lower one first, as in 8:13.")
    return edges


def _parse_band(value: object, what: str) -> Edges:
    """As `parse_edges`, but either edge may also be `iaf`, `iaf-2` or `iaf+2`."""
    if isinstance(value, Edges):
        value = str(value)
    if "iaf" not in str(value).casefold():
        return parse_edges(value, what)
    pair = value.split(":") if isinstance(value, str) else value
    try:
        (low, low_offset), (high, high_offset) = map(_individual_edge, pair)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise SettingsError(
            f"{what} is {value!r}. Write each edge in Hz or from the alpha peak, as in iaf-2:iaf+2 or iaf+2:30."
        ) from None
    edges = IndividualEdges(low or 0.0, math.inf if high is None else high, (low_offset, high_offset))
    if edges.low >= edges.high or edges.low < 0 or (low_offset is not None and not edges.low):
        raise SettingsError(
            f"{what} is {value!r}, which gives {edges.low:g} to {edges.high:g} Hz for an alpha peak at "
            f"{_NOMINAL_IAF:g} Hz. Give the lower edge first, and keep it above 0 Hz, as in iaf-2:iaf+2."
        )
    return edges


def _individual_edge(value: object) -> tuple[float | None, float | None]:
    """An edge's nominal frequency, or None if it is open; and its distance from the IAF, or None if it is fixed."""
    text = "" if value is None else "".join(str(value).casefold().split()).removesuffix("hz").replace(",", ".")
    if found := _INDIVIDUAL_EDGE.fullmatch(text):
        offset = float(found[2] or 0) * (1 if found[1] in ("+", None) else -1)
        return _NOMINAL_IAF + offset, offset
    if text and math.isnan(float(text)):
        raise ValueError(text)
    return (float(text) if text else None), None


def parse_bands(value: object) -> dict[str, Edges]:
    """Read bands from a mapping of names to edges, or from `NAME=LOW:HIGH` texts."""
    pairs: list[tuple[Any, Any]]
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        texts = value if isinstance(value, list | tuple) else [value]
        for text in texts:
            if not isinstance(text, str) or "=" not in text:
                raise SettingsError(f"The band {text!r} needs a name and edges. Write NAME=LOW:HIGH, as in alpha=8:13.")
        pairs = [str(text).rpartition("=")[::2] for text in texts]
    bands: dict[str, Edges] = {}
    for typed, edges in pairs:
        name = printable(str(typed)).strip()
        if not 0 < len(name) <= 40:
            raise SettingsError(f"The band {edges!r} needs a name of 1 to 40 characters, as in alpha=8:13.")
        if name.casefold() in map(str.casefold, bands):
            raise SettingsError(f"The band {name!r} is given twice. Give each band its own name.")
        bands[name] = _parse_band(edges, f"The band {name!r}")
    return bands


def band_parts(bands: Sequence[str], name: str) -> list[int]:
    """The index of the band called `name`, or else of its numbered parts: `alpha1` and `alpha2` make `alpha`."""
    folded = [band.casefold() for band in bands]
    if name in folded:
        return [folded.index(name)]
    return [index for index, band in enumerate(folded) if re.fullmatch(rf"{name}[ _-]?\d", band)]


def overlapping_parts(bands: Mapping[str, Edges]) -> list[tuple[str, str]]:
    """The lower and upper names of numbered parts that overlap, so that their sum would count some power twice."""
    names = list(bands)
    wholes = (sorted((names[at] for at in band_parts(names, whole)), key=bands.__getitem__) for whole in _STANDARD)
    return [
        (lower, upper) for parts in wholes for lower, upper in pairwise(parts) if bands[upper].low < bands[lower].high
    ]


def check_parts(bands: Mapping[str, Edges]) -> None:
    """Refuse numbered parts that overlap, since they are summed for ratios."""
    for lower, upper in overlapping_parts(bands):
        whole = lower[:-1].rstrip(" _-").casefold()
        raise SettingsError(
            f"The bands {lower!r} and {upper!r} overlap, but would be summed as {whole}. "
            f"Move an edge, rename one, or add a band named {whole}."
        )


def check_resolvable(name: str, edges: Edges, transition: float, passes: int) -> None:
    """Refuse a band whose kernel would never reach full gain, or could not tell its edge from 0 Hz."""
    # For half power after many passes, each must be nearer full gain at the edge, which takes more room.
    room_below = (edges.low or edges.high) * (2 if passes <= 3 else 1)
    widest = min(edges.high - edges.low if edges.low else math.inf, room_below)
    if transition > widest * (1 + 1e-9):
        fault = "too close to 0 Hz" if widest == room_below else "too narrow"
        raise SettingsError(
            f"The band {name!r} ({edges.describe()}) is {fault} for a {transition:g} Hz transition. "
            f"Use --transition {widest:.6g} or less, or change the band."
        )
