"""From the bytes of a text file to its text."""

import codecs
import re
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.text import printable

MAX_TEXT_BYTES = 1 << 30

_SAMPLE_BYTES = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ONE_BYTE_PAGES = ["cp1252", "cp1251", "cp1253"]
_TWO_BYTE_PAGES = ["cp932", "gb18030", "cp949", "big5"]


def read_text(path: Path, most_bytes: int = MAX_TEXT_BYTES) -> tuple[str, str | None]:
    """A file's text, and the code page if one had to be guessed."""
    if path.stat().st_size > most_bytes:
        raise RecordingError(
            f"it is larger than {most_bytes >> 20:,} MiB, the limit for text, which is read whole. Split it, or save "
            "a recording as EDF."
        )
    return decode(path.read_bytes())


def guessed_encoding_note(name: str, code_page: str) -> str:
    """The sentence that puts a guessed encoding on record."""
    return printable(f"{name} is not UTF-8; its encoding was guessed to be {code_page}.")


def decode(content: bytes) -> tuple[str, str | None]:
    """The text, with LF for every line end, and the code page if one had to be guessed."""
    encoding = marked_encoding(content)
    guessed = None
    try:
        text = content.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError as error:
        if not _is_mostly_utf8(content[max(error.start - _SAMPLE_BYTES, 0) : error.start + _SAMPLE_BYTES]):
            guessed = _code_page(content)
        text = content.decode(guessed or "utf-8", "replace")
    return with_plain_lines(text), guessed


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a file's first bytes show, if they show one."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide_encoding(content)


def with_plain_lines(text: str) -> str:
    """The text with LF for every line end, and without byte-order marks and padding."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 without its mark: in a table, nearly every other byte is zero."""
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _is_mostly_utf8(sample: bytes) -> bool:
    """So that a stray byte, or an end cut off, does not garble every accent."""
    text = sample.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    return len(re.findall(r"[^\0-\x7f]", text)) - faults >= faults


def _code_page(content: bytes) -> str:
    """Western text has its accents one or two at a time, too few to guess from. Other scripts come in runs."""
    sample = content[:_SAMPLE_BYTES]
    if not re.search(rb"[\x80-\xff]{3}", sample):
        # Windows has punctuation, or nothing, where a Mac has its accented small letters.
        return "mac_roman" if re.search(rb"[a-zA-Z][\x80-\x90\x9a\x9d\x9f][a-z]", sample) else "cp1252"
    from charset_normalizer import from_bytes

    unusual = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    pages = _ONE_BYTE_PAGES if b"\xb5V" in sample else _ONE_BYTE_PAGES + _TWO_BYTE_PAGES  # µV is two letters
    best = from_bytes(unusual, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"
