"""Getting a table's text: out of an archive, in parts, and with a row for each sample."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.contents import MAX_CHANNELS
from eegbands.io.formats.text.decoding import MAX_TEXT_BYTES, decode, marked_encoding, with_plain_lines
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import DELIMITERS

_PART_BYTES = 1 << 21
_MOST_CHANNEL_LINES = MAX_CHANNELS + 50  # with a title above them
_FEWEST_SAMPLES = 64  # in a row, for it to be a channel
_FIRST_CELL = re.compile(r'"?([^\t;,|"]{0,40}?)"?( *[\t;,|]| +(?=[-+.\d]+[ eE]))')


def zipped_table(path: Path) -> zipfile.ZipInfo | None:
    """The table in a .zip that holds one and nothing else, as Mind Monitor shares its recordings."""
    if path.suffix.lower() != ".zip" or not path.is_file():
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            members = [
                m for m in archive.infolist() if not m.is_dir() and not PurePosixPath(m.filename).name.startswith(".")
            ]
    except zipfile.BadZipFile:
        return None
    is_table = len(members) == 1 and members[0].filename.lower().endswith((".csv", ".tsv", ".txt"))
    return members[0] if is_table and not members[0].flag_bits & 1 else None  # that bit asks for a password


class TableText:
    """The text of a table, plain or zipped, which is read in parts of whole lines.

    Attributes
    ----------
    head
        The first part, which for a small file is all of it.
    guessed_encoding
        The code page, if one had to be guessed for that part.
    """

    def __init__(self, path: Path, head_bytes: int | None = None) -> None:
        head_bytes = head_bytes or _PART_BYTES
        self._path, self._member = path, zipped_table(path)
        with self._open() as file:
            self._start = file.read(head_bytes)
        self.head, self.guessed_encoding = decode(self._start)
        self.is_whole = len(self._start) < head_bytes

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        try:
            with ExitStack() as stack:
                archive = stack.enter_context(zipfile.ZipFile(self._path)) if self._member else None
                yield stack.enter_context(
                    archive.open(self._member) if archive and self._member else self._path.open("rb")
                )
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
            raise RecordingError("the archive is damaged. Copy or download it again.") from None

    def count_lines(self) -> float:
        """The number of lines, or infinity as soon as a long text has too many for them to be channels."""
        count = 0
        for part in self.parts():
            count += part.count("\n")
            if count > _MOST_CHANNEL_LINES and not self.is_whole:
                return math.inf
        return count

    def parts(self) -> Iterator[str]:
        """The whole text, in parts that each end with a line, bar the last."""
        if self.is_whole:
            yield self.head
            return
        if (self._member.file_size if self._member else self._path.stat().st_size) > MAX_TEXT_BYTES:
            raise RecordingError(
                f"it is larger than {MAX_TEXT_BYTES >> 20:,} MiB, the limit for text. Split it, or save it as EDF."
            )
        with self._open() as file:
            encoding = marked_encoding(self._start) or self.guessed_encoding or "utf-8"
            text = io.TextIOWrapper(file, encoding, errors="replace", newline="")
            rest = ""
            while more := text.read(_PART_BYTES):
                rest += more
                # A last carriage return may be the first half of a line end.
                end = rest.rfind("\n") + 1 or rest.rstrip("\r").rfind("\r") + 1
                yield with_plain_lines(rest[:end])
                rest = rest[end:]
            yield with_plain_lines(rest)


def transposed_table(source: TableText, n_lines: float) -> str | None:
    """A table with a row for each channel, named in its first cell, turned to a row for each sample. Else None.

    Short lines above it, such as a title or the sampling rate, stay there.
    """
    long_lines = [line for line in source.head.split("\n", 50)[:50] if len(line) > 2 * _FEWEST_SAMPLES]
    starts = [found for line in long_lines if (found := _FIRST_CELL.match(line))]
    named = [found for found in starts if re.search(r"[^\W\d]", found[1]) and math.isnan(parse_number(found[1]))]
    if not named or len(named) < len(long_lines) - 1:
        return None
    delimiter = named[-1][2].strip(" ") or " "
    if n_lines > _MOST_CHANNEL_LINES:
        return None
    text = "".join(source.parts())
    lines = [line for line in text.split("\n") if line.strip(DELIMITERS)]
    rows = [line.split() if delimiter == " " else line.rstrip(delimiter + " ").split(delimiter) for line in lines]
    first = next((index for index, row in enumerate(rows) if len(row) > _FEWEST_SAMPLES), len(rows))
    rows = rows[first:]
    names = [row[0].strip(' "') for row in rows]
    has_electrodes = any(is_electrode(standard_name(name)) for name in names)
    if not rows or len(rows[0]) <= len(rows) or (len(set(names)) < len(names) and not has_electrodes):
        return None
    if _is_header(rows[0]):
        if len(rows) < 2 or not has_electrodes:
            return None
        rows = rows[1:]
    if len({len(row) for row in rows}) > 1:
        raise RecordingError("it has a row for each channel, but the rows differ in length. Export it again.")
    if re.fullmatch(r"(?i)(ch|chan|channel|electrode|label|name)s?", rows[0][0].strip(' "')):
        rows[0][0] = ""  # it heads the names, and the rest of its row numbers the samples
    return "\n".join([*lines[:first], *map(delimiter.join, zip(*rows, strict=True)), ""])


def _is_header(row: list[str]) -> bool:
    """Whether a row holds words, such as `V1` or `sample_1`, where a channel would hold numbers."""
    return all(re.search(r"[a-df-z]", cell, re.IGNORECASE) for cell in row[1:_FEWEST_SAMPLES])
