"""The header of an EDF or BDF file (Kemp et al. 1992; Kemp and Olivan 2003), as written by real devices."""

import math
import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.contents import check_channel_count

BDF_MARK = b"\xffBIOSEMI"
# Label, transducer, unit, physical minimum and maximum, digital minimum and maximum, filters, samples, reserved.
FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_CUTOFF = r"(\d*[.,]?\d+(?:e[+-]?\d\d?)?)\.?\s*([km]?hz|m?s(?:ec(?:onds?)?)?(?![a-z])(?!\s*order))?"


@dataclass(frozen=True)
class SignalHeader:
    """What the header says about one signal."""

    label: str
    unit: str
    limits: tuple[float, ...]  # physical minimum and maximum, then digital; NaN where not a number
    prefilter: str
    samples: int  # in each data record

    @property
    def is_annotations(self) -> bool:
        return self.label.lower() in ("edf annotations", "bdf annotations")

    @property
    def is_calibrated(self) -> bool:
        low, high, digital_low, digital_high = self.limits
        return all(abs(limit) < 1e15 for limit in self.limits) and low != high and abs(digital_high - digital_low) >= 1


@dataclass(frozen=True)
class Header:
    """The header of a file, with its numbers parsed."""

    width: int  # bytes in a sample
    variant: str  # `+C`, `+D` or nothing
    start: datetime | None
    size: int  # in bytes
    n_records: int  # as claimed; -1 where it was left open
    record_seconds: float
    signals: tuple[SignalHeader, ...]
    private: tuple[str, ...]
    plain_units: bool  # padded with spaces, as the format asks, and not with zero bytes

    @property
    def record_bytes(self) -> int:
        return self.width * sum(signal.samples for signal in self.signals)


def field_text(field: bytes) -> str:
    """The text of a header field. The format asks for ASCII, and devices write UTF-8 or Latin-1."""
    field = field.replace(b"\0", b" ").strip()
    try:
        return field.decode("utf-8")
    except UnicodeDecodeError:
        return field.decode("latin-1")


def _number(field: bytes) -> float:
    try:
        return float(field.split(b"\0")[0].replace(b",", b"."))
    except ValueError:
        return math.nan


def _damaged(cause: str) -> RecordingError:
    # Fields are never quoted: in a shifted header they could hold the patient's name.
    return RecordingError(f"its EDF header is damaged: {cause}. Copy or export it again.")


def _count(field: bytes, what: str) -> int:
    number = _number(field)
    if not (number.is_integer() and 0 <= number < 1e9):
        raise _damaged(f"{what} is not a whole number")
    return int(number)


def read_header(path: Path) -> Header:
    """The header of the file at `path`."""
    with path.open("rb") as file:
        fixed = file.read(256)
        if len(fixed) < 256:
            raise _damaged(f"the file ends after {len(fixed)} bytes")
        count = _count(fixed[252:256], "the number of signals")
        check_channel_count(count)
        table = file.read(256 * count)
    if len(table) < 256 * count:
        raise _damaged("the file ends inside it")
    columns, offset = [], 0
    for width in FIELD_WIDTHS:
        columns.append([table[offset + row * width : offset + (row + 1) * width] for row in range(count)])
        offset += width * count
    signals = tuple(
        SignalHeader(
            field_text(label),
            field_text(unit),
            tuple(map(_number, limits)),
            field_text(prefilter),
            _count(samples, "a signal's number of samples"),
        )
        for label, _, unit, *limits, prefilter, samples, _ in zip(*columns, strict=True)
    )
    if not any(signal.samples for signal in signals):
        raise _damaged("no signal has any samples")
    variant = re.match(rb"[EB]DF(\+[CD])", fixed[192:236])
    claimed = _number(fixed[236:244])
    patient = field_text(fixed[8:88]).split()
    return Header(
        width=3 if fixed[:1] == BDF_MARK[:1] or fixed[1:8] == BDF_MARK[1:] else 2,
        variant=variant[1].decode() if variant else "",
        start=_start(fixed[168:184]),
        size=256 * (count + 1),
        n_records=int(claimed) if claimed.is_integer() and 0 < claimed < 1e9 else -1,
        record_seconds=_number(fixed[244:252]),
        signals=signals,
        private=tuple(patient),
        plain_units=not any(b"\0" in unit for unit in columns[2]),
    )


def _start(field: bytes) -> datetime | None:
    try:
        day, month, year, hour, minute, second = (int(field[at : at + 2]) for at in (0, 3, 6, 8, 11, 14))
        start = datetime(year + (1900 if year >= 85 else 2000), month, day, hour, minute, second)
    except ValueError:
        return None
    return None if start == datetime(1985, 1, 1) else start  # what writers put for "unknown"


@lru_cache(maxsize=4096)
def passband(prefilter: str) -> tuple[float | None, float | None]:
    """The narrowest high-pass and low-pass in Hz from a field such as `HP:0.1Hz LP:75Hz`. Zero stands for none."""

    def cutoffs(names: str) -> list[float]:
        pattern = rf"(?<![a-z])({names})\s*[:=]?\s*{_CUTOFF}"
        return [_hertz(number, unit or "s" * (name == "tc")) for name, number, unit in re.findall(pattern, text)]

    text = prefilter.lower()
    highs, lows = cutoffs("hpf?|lff?|tc|high[- ]?pass"), cutoffs("lpf?|hff?|low[- ]?pass")
    for low, low_unit, high, unit in re.findall(
        rf"(?:^|\b(?:bpf?|band[- ]?pass))[\s:=]*{_CUTOFF}\s*-\s*{_CUTOFF}", text
    ):
        highs.append(_hertz(low, low_unit))
        lows.append(_hertz(high, unit))
    highpass, lowpass = max(filter(None, highs), default=None), min(filter(None, lows), default=None)
    return (None, None) if highpass and lowpass and highpass >= lowpass else (highpass, lowpass)


def _hertz(number: str, unit: str) -> float:
    value = float(number.replace(",", ".")) * {"k": 1e3, "m": 1e-3}.get(unit[:1], 1)
    return 1 / (2 * math.pi * value) if value and "s" in unit else value  # seconds are a time constant
