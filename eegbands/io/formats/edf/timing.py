"""The annotation signals of EDF+: events, and the time at which each data record starts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import accumulate
from pathlib import Path

from eegbands.io.formats.edf.header import Header, field_text
from eegbands.io.recording import Annotation

_STAMP = re.compile(rb"([+-]\d{1,15}(?:[.,]\d*)?)(?:\x15(\d{0,15}(?:[.,]\d+)?)\.?)?")
_STAMP_ALONE = re.compile(rb"(\+\d{1,15}(?:\.\d*)?)\x14\x14")
_STRAY_STAMP = re.compile(rb"[+-]\d+\.\d{6}")
_LOWEST_BIT = b"\0\1" * 128


@dataclass
class Timing:
    """What the annotation signals of a file hold."""

    annotations: list[Annotation] = field(default_factory=list)  # from the start of the first record
    jumps: list[tuple[int, float]] = field(default_factory=list)  # a record, and how much later than due it starts
    first: float = 0.0  # from the header's start time to the first record
    drift: float = 0.0  # the sum of the steps that were too small to be jumps
    unstamped: int = 0  # records that do not say when they start
    last_stamped: int = -1

    def start(self, header: Header) -> datetime | None:
        """The moment that the annotations count from. The header has it to the second only."""
        return header.start + timedelta(seconds=self.first) if header.start and abs(self.first) < 1e9 else None


def read_timing(path: Path, header: Header, n_records: int) -> Timing:
    """The events and record times of a file, read record by record so that memory does not follow its length."""
    timing = Timing()
    offsets = accumulate((signal.samples * header.width for signal in header.signals), initial=header.size)
    slots = [(at, s.samples * header.width) for s, at in zip(header.signals, offsets, strict=False) if s.is_annotations]
    if not slots:
        return timing
    seconds, record_bytes = header.record_seconds, header.record_bytes
    # Stamps are rounded, often to milliseconds; and a jump of under half a sample is none.
    tolerance = max(0.5 * seconds / max(signal.samples for signal in header.signals), 0.0011)
    previous = 0.0
    with path.open("rb", buffering=0) as file:
        for record in range(n_records):
            stamp = None
            for number, (offset, length) in enumerate(slots):
                file.seek(offset + record * record_bytes)
                block = file.read(length).rstrip(b"\0")
                if number == 0 and (alone := _STAMP_ALONE.fullmatch(block)):  # nearly every record of a long file
                    stamp = float(alone[1])
                    continue
                for onset, duration, text in _entries(block):
                    if text:
                        timing.annotations.append(_annotation(onset, duration, text))
                    elif number == 0 and stamp is None:
                        stamp = onset
            if stamp is None:
                timing.unstamped += 1
                continue
            if timing.last_stamped < 0:
                timing.first = stamp - record * seconds if record else stamp
            elif abs(late := stamp - previous - (record - timing.last_stamped) * seconds) > tolerance:
                timing.jumps.append((record, late))
            else:
                timing.drift += late
            previous, timing.last_stamped = stamp, record
    if timing.first:
        timing.annotations = [replace(a, onset=a.onset - timing.first) for a in timing.annotations]
    return timing


def biosemi_pauses(path: Path, header: Header, n_records: int) -> list[Annotation]:
    """A `boundary` for each pause. ActiView raises bit 16 of its last signal, `Status`, whenever saving starts."""
    status = header.signals[-1]
    if header.width != 3 or status.label != "Status" or not status.samples:
        return []
    joins, before = [], b"\1"
    with path.open("rb", buffering=0) as file:
        for record in range(n_records):
            file.seek(header.size + (record + 1) * header.record_bytes - 3 * status.samples)
            bits = before + file.read(3 * status.samples)[2::3].translate(_LOWEST_BIT)
            if not record and not bits.startswith(b"\1\1"):  # another maker's trigger codes
                return []
            if (sample := bits.find(b"\0\1")) >= 0:
                joins.append((record + sample / status.samples) * header.record_seconds)
            before = bits[-1:]
    # A bit that rises in most records is no pause button.
    return [Annotation(join, 0.0, "boundary") for join in joins] if len(joins) <= n_records // 2 else []


def _entries(block: bytes) -> Iterator[tuple[float, float, bytes]]:
    """Onset, duration and text of each annotation. The empty one keeps the record's time."""
    for listing in block.split(b"\0"):
        head, *texts = listing.removesuffix(b"\x14").split(b"\x14")
        if not (stamp := _STAMP.fullmatch(head)):
            continue
        previous = head
        for number, text in enumerate(texts or [b""], 1):
            # Nihon Kohden leaves out the zero byte between lists, so a stamp comes where a text is due.
            stray = _STRAY_STAMP.match(text) or (not previous and number < len(texts))
            if stray and (following := _STAMP.fullmatch(text)):
                stamp = following
            else:
                yield float(stamp[1].replace(b",", b".")), float((stamp[2] or b"0").replace(b",", b".")), text
            previous = text


def _annotation(onset: float, duration: float, text: bytes) -> Annotation:
    words, _, channel = field_text(text).partition("@@")
    return Annotation(onset, duration, words, (channel,) if channel else ())
