"""Which format a file is in: by its first bytes where they tell, and otherwise by its name."""

import re
from pathlib import Path

from eegbands.io.damage import first_bytes

_BY_FIRST_BYTES = {
    "EDF": rb"(?s)\xffBIOSEMI|0[ \0]{7}.{244}[ \d\0]{4}(?<![ \0]{4})",
    "GDF": rb"GDF [12]\.",
    "BrainVision": rb"(\xef\xbb\xbf)?Brain ?Vision[ \w-]* Header File",
    "FIF": rb"\0\0\0\x64\0\0\0\x1f",
    "XDF": rb"XDF:",
    "Nihon Kohden": rb"(EEG-\d{4}|QI-403A|DAE-2100D).{1,3}V0\d\.\d\d",
    "ANT": rb"(?s)(RIFF|RF64).{4,8}CNT ",
    "BCI2000": rb"BCI2000V=|HeaderLen=",
}
SUFFIXES = {
    **dict.fromkeys((".edf", ".bdf", ".rec"), "EDF"),
    **dict.fromkeys((".vhdr", ".ahdr"), "BrainVision"),
    **dict.fromkeys((".fif", ".fif.gz"), "FIF"),
    **dict.fromkeys((".xdf", ".xdfz", ".xdf.gz"), "XDF"),
    **dict.fromkeys((".csv", ".tsv", ".txt"), "table"),
    **dict.fromkeys((".cdt", ".dap"), "Curry"),
    **dict.fromkeys((".sqd", ".con"), "KIT"),
    ".gdf": "GDF",
    ".set": "EEGLAB",
    ".eeg": "Nihon Kohden",
    ".cnt": "Neuroscan",
    ".mff": "EGI",
    ".lay": "Persyst",
    ".nxe": "eXimia",
    ".nedf": "NEDF",
    ".ns3": "Blackrock",
    ".mefd": "MEF",
    ".ds": "CTF",
}
FOLDER_SUFFIXES = (".mff", ".mefd", ".ds")
# Suffixes that many programs use: such a file is a recording only if its content says so.
SHARED_SUFFIXES = (".dat", ".raw", ".data")


def split_name(path: Path) -> tuple[str, str]:
    """The stem, and the suffix in lower case. `.fif.gz` is one suffix."""
    suffix = "".join(path.suffixes[-2:] if path.suffix.lower() == ".gz" else path.suffixes[-1:])
    return path.name[: len(path.name) - len(suffix)], suffix.lower()


def format_by_content(path: Path) -> str | None:
    if not path.is_file():
        return None
    head = first_bytes(path, 256)
    suffix = path.suffix.lower()
    if suffix == ".raw" and re.match(rb"\0\0\0[\x02-\x07]\x07", head):  # a version, then a year
        return "EGI"
    if suffix == ".data" and path.with_suffix(".head").exists():
        return "Nicolet"
    found = next((name for name, pattern in _BY_FIRST_BYTES.items() if re.match(pattern, head)), None)
    # A table of aligned columns can start as an EDF does, but an EDF header has no line ends.
    return None if found == "EDF" and SUFFIXES.get(suffix) == "table" and re.search(rb"[\r\n]", head) else found


def format_of(path: Path) -> str | None:
    return format_by_content(path) or SUFFIXES.get(split_name(path)[1])
