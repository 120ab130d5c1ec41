"""The text files of a BrainVision set, and which files a header stands for."""

import re
from dataclasses import dataclass
from pathlib import Path

from eegbands.io.damage import first_bytes
from eegbands.io.folders import Folder, last_part
from eegbands.io.formats.text.decoding import decode, guessed_encoding_note
from eegbands.io.recording import Note

_MAX_BYTES = 64 << 20

Sections = dict[str, dict[str, str]]


def read_sections(path: Path) -> tuple[Sections, str]:
    """Entries by section and key, both in lower case; and the free text under [Comment]."""
    text = decode(first_bytes(path, min(path.stat().st_size, _MAX_BYTES)))[0]
    settings, *comment = re.split(r"(?im)^[ \t]*\[Comment\]", text, maxsplit=1)
    sections: Sections = {}
    entries: dict[str, str] = {}
    for line in map(str.strip, settings.split("\n")):
        if heading := re.match(r"\[(.+?)\]", line):
            entries = sections.setdefault(heading[1].strip().lower(), {})
        elif "=" in line and not line.startswith(";"):
            key, _, value = line.partition("=")
            key = key.strip().lower()
            if key in entries and key.startswith("mk"):  # markers added by hand often repeat a number
                key += f" ({len(entries)})"
            entries[key] = re.sub(r'^"(.*)"$', r"\1", value.strip())
    return sections, "".join(comment)


def encoding_notes(path: Path) -> list[Note]:
    """A note if a header or marker file is not UTF-8. `Codepage=ANSI` does not say which code page it is in."""
    guessed = decode(first_bytes(path, min(path.stat().st_size, _MAX_BYTES)))[1]
    return [Note(guessed_encoding_note(path.name, guessed))] if guessed else []


def fields(entry: str, count: int) -> list[str]:
    r"""The first fields of an entry. A comma inside one is written `\1`."""
    return [field.replace("\\1", ",").strip() for field in (entry.split(",") + [""] * count)[:count]]


@dataclass(frozen=True)
class Link:
    """A file that a header names: the name as written, the file that was found, and any doubt about it."""

    named: str
    path: Path | None
    note: Note | None = None


def linked_files(path: Path, sections: Sections | None = None) -> tuple[Link, Link]:
    """The data file and the marker file."""
    common = (sections or read_sections(path)[0]).get("common infos", {})
    return (
        _link(path, common.get("datafile", ""), (".eeg", ".dat", ".seg")),
        _link(path, common.get("markerfile", ""), (".vmrk", ".amrk")),
    )


def _link(header: Path, written: str, suffixes: tuple[str, ...]) -> Link:
    """The file to read. A renamed set's header holds the old names, which may by now be another recording's."""
    folder = Folder(header.parent)
    name = last_part(written).replace("$b", header.stem)  # the format's placeholder for the header's own name
    named = folder.find(name)
    own = folder.find(*(header.stem + suffix for suffix in (Path(name).suffix or suffixes[0], *suffixes)))
    if own and name and own != named:
        text = f"The header names another file, as if the set was renamed; {own.name}, which shares its name, was read."
        return Link(name, own, Note(text, warning=True))
    if named and not own and folder.find(named.stem + header.suffix):
        text = (
            f"The {named.suffix} file that the header names has a header of its own: this may be that recording again."
        )
        return Link(name, named, Note(text, warning=True))
    return Link(name, own or named)
