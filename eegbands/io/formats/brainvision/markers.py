"""The marker file of a BrainVision set, and the filter tables in its header."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.damage import first_bytes, require_data
from eegbands.io.formats.brainvision.header import fields, read_sections
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.recording import Annotation

Passband = tuple[float | None, float | None]


def read_markers(path: Path, sfreq: float, labels: Sequence[str]) -> list[Annotation]:
    """The markers in a .vmrk. Texts are `Type/Description`, as MNE and mne-bids write them."""
    require_data(path, f"its marker file {path.name}")
    entries = {key: fields(entry, 5) for key, entry in read_sections(path)[0].get("marker infos", {}).items()}
    # Positions count from 1, but ANT's exporter counts all except New Segment from 0, which a position of 0 betrays.
    counts_from_zero = any(entry[2] == "0" for entry in entries.values())
    annotations = []
    for key, (kind, description, *numbers) in entries.items():
        position, size, channel = map(parse_number, numbers)
        if not math.isfinite(position):
            raise RecordingError(f"marker {key[:12]} in {path.name} has no position. Copy the file again.")
        text = f"{kind}/{description}" if kind and description else kind or description
        lasts = size > 1 or (size == 1 and kind.lower().startswith("bad"))  # a point has the size 1
        channels = (labels[int(channel) - 1],) if 1 <= channel <= len(labels) else ()
        sample = position if counts_from_zero and kind != "New Segment" else position - 1
        annotations.append(Annotation(max(sample, 0) / sfreq, size / sfreq if lasts else 0.0, text, channels))
    return annotations


def start_time(path: Path) -> datetime | None:
    """When the recording began by the recorder's clock, which the first New Segment marker may say."""
    stamp = re.search(rb"(?m)^Mk\d+=New Segment,[^,]*,[01],\d*,\d*,(\d{20})", first_bytes(path, 1 << 14))
    try:
        return datetime.strptime(stamp[1].decode(), "%Y%m%d%H%M%S%f") if stamp else None
    except ValueError:
        return None


def passbands(comment: str) -> dict[int, Passband]:
    """By channel number from 1, the narrowest passband in Recorder's amplifier and software filter tables."""
    found: dict[int, Passband] = {}
    for table in re.finditer(r"(?m)^#.*Low Cutoff \[(s|Hz)\].*High Cutoff \[(s|Hz)\].*\n((?:\d.*\n?)+)", comment):
        of_amplifier = "Resolution" in table[0].split("\n")[0]
        for row in table[3].splitlines():
            # In the amplifier's table a name, a number and a resolution with its unit come before the cutoffs.
            before = r".*?\s\d+\s+[\d.]+(?:\s+[^\d\s]\S*(?<!DC))?" if of_amplifier else ""
            if cells := re.match(rf"(\d{{1,4}})\b{before}\s+(\S+)\s+(\S+)", row):
                low, high = _hertz(cells[2], table[1]), _hertz(cells[3], table[2])
                highpass, lowpass = found.get(int(cells[1]), (None, None))
                found[int(cells[1])] = (
                    max(filter(None, (low, highpass)), default=None),
                    min(filter(None, (high, lowpass)), default=None),
                )
    return found


def _hertz(cell: str, unit: str) -> float | None:
    value = parse_number(cell)
    if not 0 < value < math.inf:  # `DC` and `Off`
        return None
    return value if unit == "Hz" else 1 / (2 * math.pi * value)
