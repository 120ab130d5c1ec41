"""Recordings written byte by byte from the formats' specifications, with a signal whose every sample is known."""

import struct

import mne
import numpy as np
from scipy.io import savemat

from eegbands.io.opening import open_recording
from eegbands.io.recording import ReadOptions

SFREQ = 128


def tone(seconds=4, sfreq=SFREQ, hz=10.0, amplitude=20.0):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * sfreq)) / sfreq + 0.3)


def two_tones(seconds=4, sfreq=SFREQ):
    return np.array([tone(seconds, sfreq), tone(seconds, sfreq, hz=7.3, amplitude=35)])


def opened(source, events=None, ch_names=None, **options):
    return open_recording(source, ReadOptions(**options), events=events, ch_names=ch_names)


def samples(recording, group=0):
    return recording.groups[group].read(0, recording.groups[group].n_samples)


def used(recording):
    return [channel.name for channel in recording.channels if channel.status == "used"]


def warnings_of(recording):
    return " ".join(note.text for note in recording.notes if note.warning)


def notes_of(recording):
    return " ".join(note.text for note in recording.notes)


def with_labels(labels, **options):
    return opened(np.tile(tone(), (len(labels), 1)), ch_names=labels, sfreq=SFREQ, **options)


def segments(recording, group=0):
    return [(s.start, s.stop, round(s.onset, 3)) for s in recording.groups[group].segments]


def marks(annotations):
    return [(round(a.onset, 4), round(a.duration, 4), a.text) for a in annotations]


def _field(value, width):
    return (value if isinstance(value, bytes) else str(value).encode()).ljust(width)


def signal(label, values=None, *, unit="uV", limit=500, sfreq=SFREQ, prefilter="", limits=None):
    values = tone(sfreq=sfreq) if values is None else values
    return {"label": label, "values": values, "unit": unit, "limit": limit, "sfreq": sfreq} | {
        "prefilter": prefilter,
        "limits": limits,
    }


def write_edf(
    path,
    signals=None,
    *,
    bdf=False,
    variant="",
    tals=None,
    n_records=None,
    seconds="1",
    start="01.02.2010.00.00",
    patient="X X X X",
):
    """Records of one second. `tals` holds the bytes of each record's annotation signal."""
    signals = [signal("O1"), signal("O2", two_tones()[1])] if signals is None else signals
    width = 3 if bdf else 2
    top = 2 ** (8 * width - 1) - 1
    count = len(signals[0]["values"]) // signals[0]["sfreq"] if signals else len(tals)
    table, records = [], []
    for s in signals:
        limits = s["limits"] or (-s["limit"], s["limit"])
        table.append([s["label"], "", s["unit"], *limits, -top, top, s["prefilter"], s["sfreq"], ""])
        digital = np.round(np.asarray(s["values"]) / s["limit"] * top).astype("<i4")
        records.append(digital.view("u1").reshape(-1, 4)[:, :width].reshape(count, -1))
    if tals:
        size = max(map(len, tals)) // width + 2
        table.append(["BDF Annotations" if bdf else "EDF Annotations", "", "", -1, 1, -top - 1, top, "", size, ""])
        records.append(np.array([list(tal.ljust(size * width, b"\0")) for tal in tals], dtype="u1"))
    head = [(b"\xffBIOSEMI" if bdf else 0, 8), (patient, 80), ("Startdate X X X X", 80), (start, 16)]
    head += [(256 * (len(table) + 1), 8), (variant, 44), (count if n_records is None else n_records, 8)]
    head += [(seconds, 8), (len(table), 4)]
    head += [(row[column], size) for column, size in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)) for row in table]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(_field(*entry) for entry in head) + np.hstack(records).tobytes())
    return path


def timekeeping(starts, *events):
    """Each record's time stamp, with these annotation lists in the first record."""
    tals = [f"+{start}\x14\x14\0".encode() for start in starts]
    return [tals[0] + b"".join(event + b"\x14\0" for event in events), *tals[1:]]


def write_brainvision(
    path, values=None, *, unit="µV", resolution=1, markers=(), vectorized=False, named=None, common="", tail=""
):
    values = two_tones() if values is None else values
    named = named or path.stem
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={named}.eeg\nMarkerFile={named}.vmrk\nDataFormat=BINARY\n"
        f"DataOrientation={'VECTORIZED' if vectorized else 'MULTIPLEXED'}\nNumberOfChannels=2\n"
        f"SamplingInterval={1e6 / SFREQ}\n{common}\n[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n"
        f"[Channel Infos]\nCh1=O1,,{resolution},{unit}\nCh2=O2,,{resolution},{unit}\n{tail}",
        encoding="utf-8",
    )
    entries = "".join(f"Mk{n}={entry}\n" for n, entry in enumerate(["New Segment,,1,1,0", *markers], 1))
    path.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n{entries}", encoding="utf-8"
    )
    path.with_suffix(".eeg").write_bytes((values if vectorized else values.T).astype("<f4").tobytes())
    return path


def write_table(path, columns=None, *, delimiter=",", decimal=".", above="", encoding="utf-8", newline="\n"):
    """`columns` maps a header to its cells."""
    if columns is None:
        columns = {"time": np.arange(4 * SFREQ) / SFREQ} | dict(zip(("O1", "O2"), two_tones(), strict=True))

    def cell(value):
        return value if isinstance(value, str) else f"{value:.15g}".replace(".", decimal)

    lines = [delimiter.join(columns), *(delimiter.join(map(cell, row)) for row in zip(*columns.values(), strict=True))]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((above + "\n".join(lines) + "\n").replace("\n", newline).encode(encoding))
    return path


def write_gdf(path, channels, *, version=2):
    """`channels` holds a label, a unit (its code in version 2), a limit, a rate and values, for 16-bit samples."""
    labels, units, limits, rates, values = zip(*channels, strict=True)
    count, records = len(labels), len(values[0]) // rates[0]
    fixed = bytearray(256)
    fixed[:8] = b"GDF 2.20" if version == 2 else b"GDF 1.25"
    struct.pack_into("<q", fixed, 184, count + 1 if version == 2 else 256 * (count + 1))
    struct.pack_into("<qIII", fixed, 236, records, 1, 1, count)
    table = b"".join(_field(label, 16) for label in labels) + bytes(80 * count)
    if version == 2:
        table += bytes(6 * count) + np.array(units, "<u2").tobytes()
    else:
        table += b"".join(_field(unit, 8) for unit in units)
    table += np.outer([-1, 1], limits).astype("<f8").tobytes()
    table += np.repeat([-32767, 32767], count).astype("<f8" if version == 2 else "<i8").tobytes()
    table += bytes(80 * count) + np.array([*rates, *[3] * count], "<i4").tobytes() + bytes(32 * count)
    data = [
        np.round(v / limit * 32767).astype("<i2").reshape(records, -1) for v, limit in zip(values, limits, strict=True)
    ]
    path.write_bytes(fixed + table + np.hstack(data).tobytes() + (b"" if version == 2 else b"\0"))
    return path


def write_xdf(path, streams, described=""):
    """Each stream is a name, a type, a rate, labels, time stamps and rows of numbers or of texts."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    content = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, rate, labels, stamps, rows) in enumerate(streams, 1):
        is_text = len(rows) and isinstance(rows[0], str)
        channels = "".join(
            f"<channel><label>{label}</label><unit>microvolts</unit>{described}</channel>" for label in labels
        )
        header = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(labels)}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{'string' if is_text else 'double64'}"
            f"</channel_format><desc><channels>{channels}</channels></desc></info>"
        )
        body = b"".join(
            struct.pack("<Bd", 8, stamp)
            + (bytes([1, len(row)]) + row.encode() if is_text else row.astype("<f8").tobytes())
            for stamp, row in zip(stamps, rows, strict=True)
        )
        content += chunk(2, struct.pack("<I", number) + header.encode())
        content += chunk(3, struct.pack("<IBI", number, 4, len(stamps)) + body)
        content += chunk(4, struct.pack("<Idd", number, 0, 0))
    path.write_bytes(content)
    return path


def make_raw(values=None, kinds="eeg", **options):
    values = two_tones() if values is None else values
    return mne.io.RawArray(values * 1e-6, mne.create_info(["O1", "O2"], 128, kinds), **options)


def write_set(path, values, *, named=None, events=(), trials=1, **more):
    """With `named`, the samples go to a .fdt of the set's own name, while the set names that one."""
    fields = {"nbchan": 2, "pnts": values.shape[1] // trials, "trials": trials, "srate": 128.0, "xmin": 0.0}
    fields |= {"xmax": (fields["pnts"] - 1) / 128, "data": named or values}
    fields["chanlocs"] = np.array([("O1",), ("O2",)], dtype=[("labels", object)])
    fields["event"] = np.array(list(events), dtype=[("type", object), ("latency", float), ("duration", float)])
    savemat(path, {"EEG": fields | more}, appendmat=False)
    if named:
        path.with_suffix(".fdt").write_bytes(values.T.astype("<f4").tobytes())
    return path
