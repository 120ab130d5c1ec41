"""A BrainVision set, with its data file checked against its header."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegbands.errors import RecordingError
from eegbands.io.contents import (
    Contents,
    Decoder,
    Signal,
    Track,
    array_decoder,
    check_channel_count,
    check_sfreq,
    cut_short,
)
from eegbands.io.damage import TEXT_MODE, grew_in_text_mode, require_data
from eegbands.io.events.privacy import hide_old_names, identity_in, names_in_old_name
from eegbands.io.formats.brainvision.decoding import ascii_samples, binary_decoder
from eegbands.io.formats.brainvision.header import Link, Sections, encoding_notes, fields, linked_files, read_sections
from eegbands.io.formats.brainvision.markers import passbands, read_markers, start_time
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.recording import Annotation, Note, ReadOptions

_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_HEAD_RADIUS_M = 0.095


def read_brainvision(path: Path, _options: ReadOptions) -> Contents:
    """The contents of the set whose header is at `path`."""
    sections, comment = read_sections(path)
    links = linked_files(path, sections)
    old_names = [link.named for link in links if link.named]
    with hide_old_names(old_names, path) as hide:
        contents = _read_set(path, sections, comment, links)
    contents.notes += [note for file in (path, links[1].path) if file for note in encoding_notes(file)]
    contents.notes = [replace(note, finding=hide(note.finding)) for note in contents.notes]
    contents.private = identity_in(comment) + names_in_old_name(links[0].named, path.stem)
    contents.wall_clock = start_time(links[1].path) if links[1].path else None
    return contents


def _read_set(path: Path, sections: Sections, comment: str, links: tuple[Link, Link]) -> Contents:
    common = sections.get("common infos", {})
    count = _whole(common, "NumberOfChannels")
    check_channel_count(count)
    interval = _decimal(common.get("samplinginterval", ""))
    if not interval > 0:
        raise RecordingError("its header gives no SamplingInterval, so it has no sampling rate. Export it again.")
    sfreq = 1e6 / interval
    check_sfreq(sfreq)
    if abs(sfreq - round(sfreq)) < 1e-6 * sfreq:  # the interval of 300 Hz, say, is written rounded
        sfreq = float(round(sfreq))
    _refuse_unsupported(sections)

    data, markers = links
    if data.path is None:
        raise RecordingError(f"its data file {data.named or path.stem + '.eeg'} is missing. Put it beside the header.")
    require_data(data.path, f"its data file {data.path.name}")
    notes = [link.note for link in (data, markers) if link.note]
    orientation = common.get("dataorientation", "MULTIPLEXED").upper()
    sample_format = sections.get("binary infos", {}).get("binaryformat", "INT_16").upper()
    if is_text := common.get("dataformat", "BINARY").upper() == "ASCII":
        values = ascii_samples(data.path, count, orientation, sections.get("ascii infos", {}))
        n_samples, stored = values.shape[1], array_decoder(values)
        if n_samples < (promised := _whole(common, "DataPoints", 0)):
            notes.append(cut_short(n_samples, promised, sfreq))
    else:
        stored_count = count + (path.suffix.lower() == ".ahdr")  # such a set stores one channel more than it lists
        n_samples = _count_samples(data.path, stored_count * _SAMPLE_BYTES[sample_format], sfreq, common, notes)
        stored = binary_decoder(data.path, stored_count, orientation, sample_format)

    track = Track.unbroken(sfreq, n_samples)
    signals, resolutions = _signals(sections, comment, count, track, notes)
    annotations = _annotations(markers, common, signals, notes)
    if late := [a for a in annotations if a.onset > n_samples / sfreq + 1]:
        if orientation == "VECTORIZED" and "datapoints" not in common:
            raise _channels_shifted(data.path)
        text = f"Markers go on to {late[-1].onset:.0f} s, past the end of the data: the data file may be cut short."
        notes.append(Note(text, warning=True))
    if common.get("averaged", "").upper() == "YES":
        notes.append(Note("It is an average of segments, whose power is not that of the ongoing EEG.", warning=True))

    def decoder(rows: Sequence[int]) -> Decoder:
        return Decoder(stored(rows).read, np.array([resolutions[row] for row in rows]))

    return Contents(
        format="BrainVision",
        signals=signals,
        decoder=decoder,
        annotations=annotations,
        notes=notes,
        holds_floats=is_text or sample_format == "IEEE_FLOAT_32",
    )


def _decimal(text: str) -> float:
    return parse_number(text.replace(",", "."), ".")


def _whole(entries: dict[str, str], key: str, default: int | None = None) -> int:
    text = entries.get(key.lower(), "")
    if not text and default is not None:
        return default
    number = _decimal(text)
    if not (number.is_integer() and number >= 0):
        raise RecordingError(f"its header gives no whole number for {key}. Check that it is a BrainVision header.")
    return int(number)


def _refuse_unsupported(sections: Sections) -> None:
    """Settings of the format that MNE would pass over, giving numbers that mean nothing."""
    common, binary = sections.get("common infos", {}), sections.get("binary infos", {})
    allowed = [
        (common, "DataType", ["TIMEDOMAIN"]),
        (common, "DataOrientation", ["MULTIPLEXED", "VECTORIZED"]),
        (common, "DataFormat", ["BINARY", "ASCII"]),
        (binary, "BinaryFormat", list(_SAMPLE_BYTES)),
        (binary, "UseBigEndianOrder", ["NO"]),
        *((binary, key, ["0"]) for key in ("DataOffset", "ChannelOffset", "SegmentHeaderSize", "TrailerSize")),
    ]
    for entries, key, values in allowed:
        if (value := entries.get(key.lower(), values[0])).upper() not in values:
            raise RecordingError(f"{key}={value[:30]} is not supported. Export it with {key}={values[0]}.")
    if common.get("dataformat", "").upper() != "ASCII" and "binaryformat" not in binary:
        raise RecordingError("its header gives no BinaryFormat. Copy or export it again.")


def _channels_shifted(data: Path) -> RecordingError:
    return RecordingError(
        f"its data file {data.name} is cut short or not its own, and stores one channel after another (VECTORIZED), "
        "so channels would be mixed. Copy or download it again."
    )


def _count_samples(data: Path, frame_bytes: int, sfreq: float, common: dict[str, str], notes: list[Note]) -> int:
    held, spare = divmod(data.stat().st_size, frame_bytes)
    promised = _whole(common, "DataPoints", 0)
    if (spare or held != promised) and grew_in_text_mode(data):
        raise RecordingError(f"its data file {data.name} {TEXT_MODE}")
    if common.get("dataorientation", "").upper() == "VECTORIZED":
        if spare or (promised and held != promised):
            raise _channels_shifted(data)
        if not promised:
            text = (
                "The header gives no DataPoints for VECTORIZED data: were the file cut short, channels would be mixed."
            )
            notes.append(Note(text, warning=True))
    elif held < promised:
        notes.append(cut_short(held, promised, sfreq))
    elif promised and held > promised:
        raise RecordingError(
            f"its data file {data.name} holds {held:,} samples, and the header says {promised:,}. Check that the two "
            "belong together."
        )
    elif spare:
        text = f"{data.name} ends in the middle of a sample: it is cut short, or does not belong to this header."
        notes.append(Note(text, warning=True))
    if not held:
        raise RecordingError(f"its data file {data.name} is cut short before its first sample. Copy it again.")
    return held


def _signals(
    sections: Sections, comment: str, count: int, track: Track, notes: list[Note]
) -> tuple[list[Signal], list[float]]:
    entries, filters = sections.get("channel infos", {}), passbands(comment)
    if f"ch{count + 1}" in entries:
        raise RecordingError(f"its header lists more channels than its NumberOfChannels, {count}. Export it again.")
    signals, resolutions, defaulted = [], [], False
    for number in range(1, count + 1):
        entry = entries.get(f"ch{number}")
        label, _, resolution, unit, rest = fields(entry or "", 5)
        if resolution.isdecimal() and unit.isdecimal():  # a decimal comma
            resolution, unit = f"{resolution}.{unit}", rest
        gain = parse_number(resolution or "1", ".")
        calibrated = entry is not None and 0 < abs(gain) < math.inf
        defaulted |= calibrated and not unit
        highpass, lowpass = filters.get(number, (None, None))
        resolutions.append(gain)
        signals.append(
            Signal(
                label=label,
                track=track,
                unit=unit or "µV",
                fault="" if calibrated else "the header gives no resolution, so no calibration",
                highpass=highpass,
                lowpass=lowpass,
                position=_position(sections.get("coordinates", {}).get(f"ch{number}", "")),
            )
        )
    if defaulted:
        notes.append(Note("Channels with no unit were read as µV, which is BrainVision's default."))
    return signals, resolutions


def _position(entry: str) -> tuple[float, float, float] | None:
    """From a radius in mm (1 for an ideal head, 0 for unknown) and two angles in degrees."""
    radius, theta, phi = map(parse_number, fields(entry, 3))
    if not (radius > 0 and math.isfinite(radius + theta + phi)):
        return None
    metres, theta, phi = _HEAD_RADIUS_M if radius == 1 else radius / 1000, math.radians(theta), math.radians(phi)
    return metres * math.sin(theta) * math.cos(phi), metres * math.sin(theta) * math.sin(phi), metres * math.cos(theta)


def _annotations(markers: Link, common: dict[str, str], signals: list[Signal], notes: list[Note]) -> list[Annotation]:
    track = signals[0].track
    annotations = []
    if markers.path:
        annotations = read_markers(markers.path, track.sfreq, [signal.label for signal in signals])
    elif markers.named:
        text = f"Its marker file {markers.named} is missing, so pauses and events are not known."
        notes.append(Note(text, warning=True))
    segment = _whole(common, "SegmentDataPoints", 0)
    if segment and common.get("segmentationtype", "NOTSEGMENTED").upper() != "NOTSEGMENTED":
        annotations += [
            Annotation(start / track.sfreq, 0, "New Segment") for start in range(0, track.n_samples, segment)
        ]
    return annotations
