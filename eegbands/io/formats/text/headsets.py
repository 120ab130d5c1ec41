"""The tables that headsets' own programs write, which leave their columns, units or rate unsaid."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.folders import Folder
from eegbands.io.formats.text.decoding import read_text
from eegbands.io.formats.text.layout import Layout
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.timing import stated_rate

_MUSE_NAMES = ("TP9", "AF7", "AF8", "TP10")
_MUSE_ROW = re.compile(r"(?m)^(\d{9,10}\.\d+), *[\w/]*/eeg *(,.*)$")
# By the column of the time stamp, how many columns of EEG follow the counter: Ganglion, Cyton, and Cyton with Daisy.
_BRAINFLOW_EEG = {13: 4, 22: 8, 30: 16}
_NEUROELECTRICS_EEG = (8, 20, 32)


@dataclass(frozen=True, kw_only=True)
class Headset:
    """What is known of a program's tables beyond what they say."""

    format: str
    names: list[str]  # for the columns, where the table has no header row
    unit: str = "µV"  # of the EEG
    sfreq: float | None = None
    if_too_slow: str = ""  # the remedy, where the program can be set to save only some of the samples


def muse_player_header(head: str) -> str:
    """The header row for the EEG of a MusePlayer file that starts so, or nothing for another text."""
    if not (first := _MUSE_ROW.search(head, 0, 1 << 16)):
        return ""
    extra = (f"Aux {number + 1}" for number in range(first[2].count(",") - len(_MUSE_NAMES)))
    return ",".join(["Timestamp", *(f"{name} (uV)" for name in _MUSE_NAMES), *extra]) + "\n"


def muse_player_eeg(text: str) -> str:
    """The rows of EEG, as a plain table has them. MusePlayer puts the rows of all its sensors in one file."""
    return "".join(f"{row[1]}{row[2]}\n" for row in _MUSE_ROW.finditer(text))


def recognise_headset(path: Path, layout: Layout) -> Headset | None:
    """The program that wrote a table, if it is one of those known."""
    recognisers: list[Callable[[Path, Layout], Headset | None]] = [_openbci, _mind_monitor, _emotiv, _easy, _brainflow]
    return next(filter(None, (recognise(path, layout) for recognise in recognisers)), None)


def _openbci(_path: Path, layout: Layout) -> Headset | None:
    """The GUI's old layout has no header row. Its columns get the names that the new one gives them."""
    if not any(line.lstrip('"').startswith("%OpenBCI") for line in layout.preamble):
        return None
    stated = re.search(r"Number of channels = (\d{1,3})", "\n".join(layout.preamble))
    count = int(stated[1]) if stated else next((count for count in (16, 8) if layout.width >= count + 4), 4)
    names = ["Sample Index", *(f"EXG Channel {number}" for number in range(count))]
    for number, cell in enumerate(layout.rows[min(1, len(layout.rows) - 1)][len(names) :]):  # the first may be zeros
        if ":" in cell or re.fullmatch(r"\d{13}|1\.\d+E12|1\d{9}\.\d+|1\.\d+E9", cell):
            names.append("Timestamp (Formatted)" if ":" in cell else "Timestamp")
        else:
            names.append(f"Accel Channel {number}" if number < 3 else f"Aux Channel {number - 3}")
    return Headset(format="OpenBCI", names=names)


def _mind_monitor(_path: Path, layout: Layout) -> Headset | None:
    if not {"TimeStamp", "RAW_TP9"} <= set(layout.names):
        return None
    remedy = "In Mind Monitor's settings, set the recording interval to Constant, and record again."
    return Headset(format="Mind Monitor", names=[], if_too_slow=remedy)


def _emotiv(_path: Path, layout: Layout) -> Headset | None:
    """TestBench names the columns only in its title line, after `labels:`. EmotivPRO has a header row below it."""
    title = next((line for line in layout.preamble if line.lstrip('"').startswith("title:")), "")
    if title and any(name.startswith("EEG.") for name in layout.names):
        return Headset(format="Emotiv", names=[])
    labels = re.search(r"\blabels:([^,;]+)", title)
    if not labels or layout.names:
        return None
    if len(names := labels[1].split()) != layout.width:
        raise RecordingError(
            f"its title line names {len(names)} columns, and its rows have {layout.width}. Export it again."
        )
    return Headset(format="Emotiv", names=names)


def _easy(path: Path, layout: Layout) -> Headset | None:
    """Neuroelectrics: EEG in nV, perhaps three axes of motion, a marker and the time. A .info names the channels."""
    if path.suffix.lower() != ".easy":
        return None
    described = Folder(path.parent).find(f"{path.stem}.info")
    try:
        info = read_text(described)[0] if described else ""
    except (OSError, RecordingError):
        info = ""
    stated = re.search(r"Number of EEG channels: *(\d{1,3})", info)
    usual = next((count for count in _NEUROELECTRICS_EEG[::-1] if 0 <= layout.width - 2 - count <= 4), layout.width - 2)
    count = int(stated[1]) if stated and int(stated[1]) <= layout.width - 2 else usual
    labels = dict(re.findall(r"(?m)^\s*Channel (\d+): *(\S.*?)\s*$", info)[::-1])
    names = [labels.get(str(number), f"Channel {number}") for number in range(1, count + 1)]
    names += [f"Aux {number + 1}" for number in range(layout.width - 2 - count)]
    rate = stated_rate([line for line in info.split("\n") if line.lstrip().startswith("EEG")])
    unit = re.search(r"EEG units: *([nuµm]V)", info)
    return Headset(
        format="Neuroelectrics", names=[*names, "Marker", "Timestamp"], unit=unit[1] if unit else "nV", sfreq=rate
    )


def _brainflow(_path: Path, layout: Layout) -> Headset | None:
    """No header: a counter, the EEG, other inputs, Unix time, and in newer versions a marker."""
    if layout.names or layout.preamble:
        return None
    rows = [
        [parse_number(cell, layout.decimal) for cell in row] for row in layout.rows[:20] if len(row) == layout.width
    ]
    for time_column, count in _BRAINFLOW_EEG.items():
        fits = time_column < layout.width <= time_column + 2
        if fits and rows and all(row[0] in range(256) and 1e9 < row[time_column] < 5e9 for row in rows):
            others = (f"Aux {number + 1}" for number in range(time_column - count - 1))
            eeg = (f"EXG Channel {number}" for number in range(count))
            return Headset(format="BrainFlow", names=["Sample Index", *eeg, *others, "Timestamp", "Marker"])
    return None
