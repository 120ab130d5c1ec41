"""The list of the files that eegbands wrote into a folder: which command wrote each, and with what content.

After a header, each line holds a name, a command and a SHA-256, separated by tabs. A line is added before its file is
put in place, so after a crash a name may have two lines, and either content is ours. Format 1 held names alone.
"""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from eegbands.errors import SettingsError

OUTPUT_MARK = ".eegbands"
_FILE = "files.txt"
_HEADER = "eegbands files, format 2"
_FIRST_HEADER = "eegbands files, format 1"
_UNKNOWN = "-"
# No part of a name can be `..` or a drive, so a list from elsewhere cannot name a file outside its folder.
_NAME = r"\.bidsignore|\w[\w.\-]*(?:/\w[\w.\-]*)*"
_LINE = re.compile(rf"({_NAME})\t([a-z\-]+)\t([0-9a-f]{{64}}|-)")


@dataclass(frozen=True)
class Written:
    """What is known about one of our files. Release 1.0 kept neither fact, which leaves both empty."""

    command: str = ""
    checksums: frozenset[str] = frozenset()


class Ledger:
    """The list of a folder that is locked. `files` is by name, relative to the folder and with forward slashes."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / OUTPUT_MARK / _FILE
        self.files: dict[str, Written] = {}
        if not self._path.exists():
            self.save()
        header, self.files = _read(self._path)
        if header not in (_HEADER, _FIRST_HEADER):
            raise SettingsError(
                f"{folder} was written by a later eegbands, or its {OUTPUT_MARK} folder is damaged. "
                "Upgrade eegbands, or choose another folder with -o."
            )
        self._was_current_format = self._is_current_format = header == _HEADER

    @property
    def was_upgraded(self) -> bool:
        """Whether a list from release 1.0 has been rewritten, so that that release can no longer read it."""
        return self._is_current_format and not self._was_current_format

    def add(self, new: Mapping[str, Written]) -> None:
        """Note files that are about to be put in place. Their earlier content stays known until `save`."""
        if not self._is_current_format:
            self.save()
        with self._path.open("a", encoding="utf-8", newline="\n") as file:
            # The leading line end keeps a line that a full disk cut short from swallowing the next.
            file.write("\n" + "".join(_lines(new)))
            file.flush()
            os.fsync(file.fileno())
        self.files.update(new)

    def save(self) -> None:
        """Write the whole list anew."""
        draft = self._path.with_suffix(".new")
        with draft.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines([f"{_HEADER}\n", *_lines(self.files)])
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._path)
        self._is_current_format = True


def written_by_us(folder: Path) -> dict[Path, Written]:
    """The files that the folder's list names, if it has one. Takes no lock and changes nothing."""
    try:
        return {folder / name: written for name, written in _read(folder / OUTPUT_MARK / _FILE)[1].items()}
    except OSError:
        return {}


def _read(path: Path) -> tuple[str, dict[str, Written]]:
    """The header, and the files."""
    header, *lines = path.read_text("utf-8", errors="replace").splitlines() or [""]
    if header == _FIRST_HEADER:
        return header, {name: Written() for name in lines if re.fullmatch(_NAME, name)}
    files: dict[str, Written] = {}
    for name, command, checksum in (found.groups() for found in map(_LINE.fullmatch, lines) if found):
        checksums = files.get(name, Written()).checksums | {checksum}
        files[name] = Written(command.strip(_UNKNOWN), checksums - {_UNKNOWN})
    return header, files


def _lines(files: Mapping[str, Written]) -> Iterable[str]:
    for name, written in sorted(files.items()):
        for checksum in sorted(written.checksums) or [_UNKNOWN]:
            yield f"{name}\t{written.command or _UNKNOWN}\t{checksum}\n"
