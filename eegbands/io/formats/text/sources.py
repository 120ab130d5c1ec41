"""Getting a table's text into the usual shape: out of an archive, and with a row for each sample."""

import math
import re
import zipfile
from pathlib import Path, PurePosixPath

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.contents import MAX_CHANNELS
from eegbands.io.damage import first_bytes
from eegbands.io.formats.text.decoding import MAX_TEXT_BYTES, decode, read_text
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import DELIMITERS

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


def table_text(path: Path, most_bytes: int | None = None) -> tuple[str, str | None]:
    """A table's text, or that of its first bytes, and the code page if one had to be guessed."""
    if not (member := zipped_table(path)):
        return decode(first_bytes(path, most_bytes)) if most_bytes else read_text(path)
    if member.file_size > MAX_TEXT_BYTES and not most_bytes:
        raise RecordingError(f"its table is larger than {MAX_TEXT_BYTES >> 20:,} MiB, the limit for text. Split it.")
    try:
        with zipfile.ZipFile(path) as archive, archive.open(member) as file:
            return decode(file.read(most_bytes or -1))
    except Exception:  # each kind of compression fails in its own way
        raise RecordingError("the archive is damaged. Copy or download it again.") from None


def transposed_table(text: str) -> str | None:
    """A table with a row for each channel, named in its first cell, turned to a row for each sample. Else None.

    Short lines above it, such as a title or the sampling rate, stay there.
    """
    head = [line for line in text[: 1 << 18].split("\n", 50)[:50] if len(line) > 2 * _FEWEST_SAMPLES]
    starts = [found for line in head if (found := _FIRST_CELL.match(line))]
    named = [found for found in starts if re.search(r"[^\W\d]", found[1]) and math.isnan(parse_number(found[1]))]
    if not named or len(named) < len(head) - 1:
        return None
    delimiter = named[-1][2].strip(" ") or " "
    if text.count("\n") > MAX_CHANNELS + 50:
        return None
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
