"""An EDF or BDF file's signals and time line, checked against the size of the file."""

import math
from dataclasses import replace
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import electrodes, standard_name, stated_reference
from eegbands.io.contents import Contents, Signal, cut_short
from eegbands.io.damage import TEXT_MODE, grew_in_text_mode, shrank_in_text_mode
from eegbands.io.events.breaks import paused_track
from eegbands.io.formats.edf.decoding import edf_decoder
from eegbands.io.formats.edf.header import Header, SignalHeader, passband, read_header
from eegbands.io.formats.edf.timing import Timing, biosemi_pauses, read_timing
from eegbands.io.recording import Note, ReadOptions
from eegbands.text import counted, spoken_duration

_MOST_DRIFT_S = 0.5


def read_edf(path: Path, _options: ReadOptions) -> Contents:
    """The contents of an EDF, EDF+ or BDF file."""
    header = claimed = read_header(path)
    rows = [row for row, signal in enumerate(header.signals) if not signal.is_annotations]
    if not rows:
        raise RecordingError("it holds only annotations, as a hypnogram does. Give it with --events instead.")
    if not 1e-6 <= header.record_seconds < math.inf:
        raise RecordingError("its header gives data records no duration, so it has no sampling rate. Export it again.")
    notes = []
    data_bytes = path.stat().st_size - header.size
    other = replace(header, width=5 - header.width)
    if data_bytes == other.n_records * other.record_bytes and _is_other_width(path, other):
        header = other
        notes.append(Note(f"Its first bytes are wrong; read as the {8 * other.width}-bit data it holds.", warning=True))
    kind = "BDF" if header.width == 3 else "EDF"
    if path.suffix.lower() not in (f".{kind.lower()}", ".rec"):
        notes.append(Note(f"Read as {kind}, which it is in spite of its name."))

    n_records = _count_records(path, header, data_bytes, notes)
    timing = read_timing(path, header, n_records)
    if data_bytes != header.n_records * header.record_bytes and 0 <= timing.last_stamped < n_records - 2:
        raise RecordingError(
            f"the file is damaged: its data records are out of step from number {timing.last_stamped + 2:,} on, as "
            "after a copy that lost or added bytes. Copy or download it again in binary mode."
        )
    pauses = _pauses(header, timing, n_records, notes)
    tracks = {
        samples: paused_track(
            round(samples / header.record_seconds, 9),
            samples * n_records,
            [(record * samples, seconds) for record, seconds in pauses],
        )
        for samples in {header.signals[row].samples for row in rows}
    }
    signals = []
    for signal in (header.signals[row] for row in rows):
        highpass, lowpass = passband(signal.prefilter)
        signals.append(
            Signal(
                label=signal.label,
                track=tracks[signal.samples],
                unit=signal.unit,
                fault=_fault(signal),
                unreadable="" if signal.samples else "it has no samples",
                highpass=highpass,
                lowpass=lowpass,
            )
        )
    is_biosemi = header.width == 3 and any(signal.label == "Status" for signal in header.signals)
    as_stated = header is claimed
    if is_biosemi:
        header = replace(header, signals=tuple(map(_with_plain_status, header.signals)))
    return Contents(
        format=kind + header.variant,
        signals=signals,
        decoder=lambda chosen: edf_decoder(path, header, [rows[i] for i in chosen], as_stated=as_stated),
        annotations=timing.annotations + biosemi_pauses(path, header, n_records),
        notes=notes,
        start=timing.start(header),
        needs_reference=is_biosemi and not any(map(_names_a_reference, header.signals)),
        private=header.private,
    )


def _with_plain_status(signal: SignalHeader) -> SignalHeader:
    """BioSemi's trigger codes are the stored bits, whatever range and unit the header gives them."""
    return replace(signal, unit="", limits=(0, 1, 0, 1)) if signal.label == "Status" else signal


def _names_a_reference(signal: SignalHeader) -> bool:
    return bool(stated_reference(signal.label)) or len(electrodes(standard_name(signal.label))) == 2


def _fault(signal: SignalHeader) -> str:
    if signal.prefilter.lower().startswith("sign*ln["):  # EDF's way to store floating-point values
        return "its values are stored as logarithms"
    return "" if signal.is_calibrated else "the header gives no range, so no calibration"


def _is_other_width(path: Path, other: Header) -> bool:
    """Whether the file has the other sample width. A fitting size could be chance, so the suffix must agree too."""
    return path.suffix.lower() == (".bdf" if other.width == 3 else ".edf")


def _count_records(path: Path, header: Header, data_bytes: int, notes: list[Note]) -> int:
    held, spare = divmod(data_bytes, header.record_bytes)
    if held == header.n_records and not spare:
        return held
    lost = header.n_records * header.record_bytes - data_bytes
    if grew_in_text_mode(path, header.size) or (lost > 0 and spare and shrank_in_text_mode(path, lost)):
        raise RecordingError(f"the file {TEXT_MODE}")
    if not held:
        raise RecordingError("it is cut short before the end of its first data record. Copy or download it again.")
    length = spoken_duration(held * header.record_seconds)
    if header.n_records < 0:
        end = "; the unfinished last record was left out" if spare else ""
        notes.append(Note(f"The header leaves the length open; the file holds {length}{end}."))
        return held
    if lost > 0:
        notes.append(cut_short(held, header.n_records, 1 / header.record_seconds))
        return held
    promised = spoken_duration(header.n_records * header.record_seconds)
    text = f"The file holds {counted(-lost, 'byte')} more than the {promised} in its header; they were left out."
    notes.append(Note(text, warning=True))
    return header.n_records


def _pauses(header: Header, timing: Timing, n_records: int, notes: list[Note]) -> list[tuple[int, float]]:
    if abs(timing.drift) > _MOST_DRIFT_S:
        text = f"The times of its records drift {timing.drift:+.2g} s from its sampling rate"
        notes.append(Note(f"{text}: annotations near the end may be misplaced by as much.", warning=True))
    if header.variant == "+D":
        if timing.last_stamped < 0 or timing.unstamped:
            text = "The file is marked discontinuous, but not every record says when it starts: a pause may be missed."
            notes.append(Note(text, warning=True))
    elif len(timing.jumps) > max(n_records // 4, 1):
        text = "The file is marked continuous, and was read so, but the times of its records do not fit their length."
        notes.append(Note(f"{text} Check the sampling rate.", warning=True))
        return []
    elif timing.jumps:
        notes.append(Note("The file is marked continuous, but its records show pauses; read as breaks.", warning=True))
    if any(late < 0 for _, late in timing.jumps):
        notes.append(Note("The clock steps back between records; later annotations may be misplaced.", warning=True))
    return timing.jumps
