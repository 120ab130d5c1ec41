"""Files that are not what their name promises, and copies that were damaged on the way."""

import re
from dataclasses import dataclass
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.recording import Note
from eegbands.text import printable


@dataclass(frozen=True)
class NotData:
    """What a file is in place of data."""

    what: str  # to follow the file's name in a sentence
    remedy: str
    stands_for_data: bool = False  # it took the place of the real file, in a clone or a download


_SAMPLE_BYTES = 1 << 20
_ANNEX = NotData(
    "is a git-annex pointer, not the data", "Fetch it with `datalad get` or `git annex get`.", stands_for_data=True
)
_IMPOSTORS = {
    rb"version https://(git-lfs|hawser)": NotData(
        "is a Git LFS pointer, not the data", "Fetch it with `git lfs pull`.", stands_for_data=True
    ),
    rb"(\.\./)*(\.git)?/annex/objects/": _ANNEX,
    rb"(?i)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!--|!doctype html|html|head|body|meta|script|title|div|h1|error)": (
        NotData(
            "is a web page (HTML), not a recording; a download probably met a login or error page",
            "Download it again.",
            stands_for_data=True,
        )
    ),
    rb"PK\x03\x04": NotData("is a ZIP archive or a spreadsheet", "Unpack it, or save the sheet as CSV."),
    rb"\xd0\xcf\x11\xe0": NotData("is an Office document", "Save the sheet as CSV."),
    rb"\x00\x05\x16\x07": NotData(
        "is a macOS resource file", "Give the file of the same name without the leading `._`."
    ),
}
TEXT_MODE = (
    "is damaged: it was copied in text mode, which changed bytes among its samples. Copy or download it again in "
    "binary mode."
)


def first_bytes(path: Path, count: int = 1024, offset: int = 0) -> bytes:
    """Up to `count` bytes of a file, from `offset` on."""
    with path.open("rb") as file:
        file.seek(offset)
        return file.read(count)


def why_not_data(path: Path) -> NotData | None:
    """What the file is in place of data, or None if it may be data."""
    if not path.exists():
        if not path.is_symlink():
            return NotData("does not exist", "Check the name.")
        broken = NotData("is a link to a file that is not there", "Mend the link.")
        return _ANNEX if "annex" in path.readlink().parts else broken
    if path.is_dir():
        return None
    if not path.is_file():
        return NotData("is not a regular file", "Save the data as one.")
    head = first_bytes(path)
    if not head:
        return NotData("is empty (0 bytes)", "Copy or download it again.")
    return next((found for pattern, found in _IMPOSTORS.items() if re.match(pattern, head)), None)


def require_data(path: Path, subject: str = "the file") -> None:
    """Raise a RecordingError, in which `subject` names the file, unless the file may be data."""
    if found := why_not_data(path):
        raise RecordingError(f"{subject} {found.what}. {found.remedy}")


def ignored_file(path: Path, error: Exception) -> Note:
    """The warning for a file beside a recording that cannot be used. Such a file never fails the recording."""
    cause = f"it cannot be read ({error.strerror})." if isinstance(error, OSError) else str(error)
    cause = cause.removeprefix(f"{printable(path.name)}: ")
    return Note(f"{path.name} lies beside the recording, but was ignored: {cause}", warning=True)


def grew_in_text_mode(path: Path, offset: int = 0) -> bool:
    """Whether binary samples look as they do after LF became CRLF, or after an editor saved them as UTF-8."""
    sample = first_bytes(path, _SAMPLE_BYTES, offset)
    if 12 <= sample.count(b"\n") == sample.count(b"\r\n"):
        return True
    try:
        text = sample[:-4].decode("utf-8")
    except UnicodeDecodeError as error:
        if error.start < len(sample) - 8:
            return False
        text = sample[: error.start].decode("utf-8")
    return len(sample) - len(text) > 100


def shrank_in_text_mode(path: Path, lost: int) -> bool:
    """Whether CRLF becoming LF explains `lost` bytes: chance would have made about that many, and few are left."""
    size = path.stat().st_size
    sample = first_bytes(path, _SAMPLE_BYTES, size // 3)
    by_chance = sample.count(b"\r") * sample.count(b"\n") / max(len(sample), 1) ** 2 * size
    if lost > 3 * by_chance + 3:
        return False
    left = sum(first_bytes(path, _SAMPLE_BYTES + 1, at).count(b"\r\n") for at in range(0, size, _SAMPLE_BYTES))
    return left <= lost / 8
