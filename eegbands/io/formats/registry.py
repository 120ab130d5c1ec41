"""The formats that eegbands reads, one record each, and which of them a file is in."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from eegbands.io.damage import first_bytes


@dataclass(frozen=True)
class MneReader:
    """A function of `mne.io` that reads a format, and what is known of its results."""

    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    in_volts: bool = False  # the file holds volts, and not µV that MNE converts
    holds_floats: bool = False  # so samples may be NaN
    scale: float = 1.0  # from what MNE gives to volts
    record_samples: int = 1  # MNE fails on a read that starts within a record of this many samples


@dataclass(frozen=True, kw_only=True)
class Format:
    """How to recognise a format, find its other files and read it.

    Functions are named as `module:function` within this package and imported on first use, since most readers bring a
    large library with them.
    """

    name: str
    reader: str | MneReader  # a function takes the path and the ReadOptions, and gives Contents
    suffixes: tuple[str, ...] = ()  # a file so named is taken to be in this format, unless its content tells otherwise
    shared_suffixes: tuple[str, ...] = ()  # many programs use these, so the content must tell
    first_bytes: bytes = b""  # a pattern for the start of the file
    recognises: Callable[[Path, bytes], bool] = lambda _path, _head: True  # a further test of the path and first bytes
    is_folder: bool = False
    companions: tuple[str, ...] = ()  # the endings of its other files, which share the recording's stem
    unread_companions: tuple[str, ...] = ()  # the same, for those that have no bearing on what is read
    linked_files: str = ""  # a function from the path to its other files, where the stem alone does not find them
    extra: tuple[str, str] | None = None  # the optional package that it needs, and what to tell pip


def _is_no_aligned_table(path: Path, head: bytes) -> bool:
    """A table of aligned columns can start as an EDF does, but an EDF header has no line ends."""
    return not (path.suffix.lower() in TEXT_TABLE.suffixes and re.search(rb"[\r\n]", head))


EDF = Format(
    name="EDF",
    reader="edf.reader:read_edf",
    suffixes=(".edf", ".bdf", ".rec"),
    first_bytes=rb"(?s)\xffBIOSEMI|0[ \0]{7}.{244}[ \d\0]{4}(?<![ \0]{4})",
    recognises=_is_no_aligned_table,
)
FIF = Format(
    name="FIF",
    reader="fif:read_fif",
    suffixes=(".fif", ".fif.gz"),
    first_bytes=rb"\0\0\0\x64\0\0\0\x1f",
    linked_files="companions:later_parts",
)
NIHON_KOHDEN = Format(
    name="Nihon Kohden",
    reader="nihon_kohden:read_nihon_kohden",
    suffixes=(".eeg",),
    first_bytes=rb"(EEG-\d{4}|QI-403A|DAE-2100D).{1,3}V0\d\.\d\d",
    companions=(".21e", ".pnt", ".log"),
    unread_companions=(".11d", ".cmt", ".cn2", ".cn3", ".bft"),
)
TEXT_TABLE = Format(
    name="text table",
    reader="text.reader:read_table",
    suffixes=(".csv", ".tsv", ".txt"),
    shared_suffixes=(".dat", ".asc", ".tab", ".text"),
)
_CURRY_EXTRA = ("curryreader", '".[curry]"')

# Where two formats share a suffix or a companion's ending, the earlier one has it unless the content tells.
FORMATS = (
    EDF,
    Format(
        name="BrainVision",
        reader="brainvision.reader:read_brainvision",
        suffixes=(".vhdr", ".ahdr"),
        first_bytes=rb"(\xef\xbb\xbf)?Brain ?Vision[ \w-]* Header File",
        companions=(".eeg", ".dat", ".seg", ".vmrk", ".amrk"),
        linked_files="companions:brainvision_files",
    ),
    Format(
        name="EEGLAB",
        reader="eeglab.reader:read_eeglab",
        suffixes=(".set",),
        companions=(".fdt",),
        linked_files="companions:eeglab_files",
    ),
    FIF,
    Format(name="GDF", reader="gdf:read_gdf", suffixes=(".gdf",), first_bytes=rb"GDF [12]\."),
    Format(name="XDF", reader="xdf:read_xdf", suffixes=(".xdf", ".xdfz", ".xdf.gz"), first_bytes=rb"XDF:"),
    TEXT_TABLE,
    Format(name="Neuroelectrics", reader="text.reader:read_table", suffixes=(".easy",), companions=(".info",)),
    NIHON_KOHDEN,
    Format(name="Neuroscan", reader="neuroscan:read_neuroscan", suffixes=(".cnt",)),
    Format(
        name="ANT",
        reader=MneReader("read_raw_ant"),
        suffixes=(".cnt",),
        first_bytes=rb"(?s)(RIFF|RF64).{4,8}CNT ",
        companions=(".evt", ".trg", ".seg"),
        extra=("antio", '".[ant]"'),
    ),
    Format(
        name="EGI",
        reader=MneReader("read_raw_egi", holds_floats=True),
        shared_suffixes=(".raw",),
        first_bytes=rb"\0\0\0[\x02-\x07]\x07",  # a version, then a year
        recognises=lambda path, _: path.suffix.lower() == ".raw",
    ),
    Format(
        name="EGI",
        reader=MneReader("read_raw_egi", holds_floats=True),
        suffixes=(".mff",),
        is_folder=True,
        extra=("mffpy", '".[egi]"'),
    ),
    Format(
        name="Persyst",
        reader=MneReader("read_raw_persyst"),
        suffixes=(".lay",),
        companions=(".dat",),
        linked_files="companions:persyst_files",
    ),
    Format(
        name="Curry",
        reader=MneReader("read_raw_curry", holds_floats=True),
        suffixes=(".cdt",),
        companions=(".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
        extra=_CURRY_EXTRA,
    ),
    Format(
        name="Curry",
        reader=MneReader("read_raw_curry", holds_floats=True),
        suffixes=(".dap",),
        companions=(".dat", ".rs3", ".cef", ".ceo"),
        extra=_CURRY_EXTRA,
    ),
    Format(
        name="Nicolet",
        reader=MneReader("read_raw_nicolet", {"ch_type": "eeg"}),
        shared_suffixes=(".data",),
        first_bytes=rb"(?s).",  # the samples start at once, and only the header beside them tells
        recognises=lambda path, _: path.suffix.lower() == ".data" and path.with_suffix(".head").exists(),
        companions=(".head",),
    ),
    Format(name="eXimia", reader=MneReader("read_raw_eximia", scale=1e-6), suffixes=(".nxe",)),
    Format(name="NEDF", reader=MneReader("read_raw_nedf", record_samples=5), suffixes=(".nedf",)),
    Format(name="Blackrock", reader=MneReader("read_raw_nsx"), suffixes=(".ns3",)),
    Format(
        name="MEF",
        reader=MneReader("read_raw_mef", holds_floats=True),
        suffixes=(".mefd",),
        is_folder=True,
        extra=("pymef", "pymef"),
    ),
    Format(name="CTF", reader=MneReader("read_raw_ctf", in_volts=True), suffixes=(".ds",), is_folder=True),
    Format(name="KIT", reader=MneReader("read_raw_kit", in_volts=True), suffixes=(".sqd", ".con")),
    Format(
        name="BCI2000", reader="vendors:refuse_bci2000", shared_suffixes=(".dat",), first_bytes=rb"BCI2000V=|HeaderLen="
    ),
)

SUFFIXES = {suffix: known for known in reversed(FORMATS) for suffix in known.suffixes}
FOLDER_SUFFIXES = tuple(suffix for known in FORMATS if known.is_folder for suffix in known.suffixes)
# A file with one of these, met in a search, is a recording only if its first bytes say so.
SHARED_SUFFIXES = tuple(suffix for known in FORMATS if known.first_bytes for suffix in known.shared_suffixes)


def load_function(name: str) -> Any:
    """The function that a Format names as `module:function`."""
    return resolve_name(f"{__package__}.{name}")


def split_name(path: Path) -> tuple[str, str]:
    """A file's stem, and its suffix in lower case. `.fif.gz` is one suffix."""
    suffix = "".join(path.suffixes[-2:] if path.suffix.lower() == ".gz" else path.suffixes[-1:])
    return path.name[: len(path.name) - len(suffix)], suffix.lower()


def format_by_content(path: Path) -> Format | None:
    """The format that a file's first bytes show, if they show one."""
    if not path.is_file():
        return None
    head = first_bytes(path, 256)
    fitting = (known for known in FORMATS if known.first_bytes and re.match(known.first_bytes, head))
    return next((known for known in fitting if known.recognises(path, head)), None)


def format_of(path: Path) -> Format | None:
    """A file's format: by its first bytes where they tell, and otherwise by its name."""
    suffix = split_name(path)[1]
    by_name = TEXT_TABLE if suffix in TEXT_TABLE.shared_suffixes else SUFFIXES.get(suffix)
    return format_by_content(path) or by_name
