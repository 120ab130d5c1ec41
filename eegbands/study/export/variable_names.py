"""Column names that SPSS, JASP and R all take as they are.

Such a name has at most 64 ASCII letters, digits and underscores, starts with a letter, does not end in an underscore,
is no reserved word, and differs from every other in more than letter case.
"""

import re
import unicodedata
from collections.abc import Sequence

from eegbands.text import without_accents

_LONGEST = 64
_RESERVED_IN_SPSS = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}  # in any case
_RESERVED_IN_R = {
    *("if", "else", "repeat", "while", "function", "for", "in", "next", "break"),
    *("TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"),
}
_SPELT_OUT = str.maketrans({"µ": "u", "ß": "ss", "%": "_percent_", "+": "_plus_", "'": "_prime_", "′": "_prime_"})


def variable_name(text: str) -> str:
    """The nearest valid name: `eyes_closed` for `eyes closed`, and `O1_O2` for `O1/O2`. It may be too long."""
    letters = "".join(map(_in_ascii, without_accents(text.translate(_SPELT_OUT))))
    name = "_".join(re.findall(r"[A-Za-z0-9]+", letters))
    if not name[:1].isalpha() or name.upper() in _RESERVED_IN_SPSS or name in _RESERVED_IN_R:
        return f"x_{name}".rstrip("_")
    return name


def variable_names(texts: Sequence[str]) -> list[str]:
    """A valid name for each text. A text that is valid keeps its name, and a name that is taken gets a number."""
    wanted = [variable_name(text)[:_LONGEST].rstrip("_") for text in texts]
    names = [""] * len(texts)
    taken: set[str] = set()
    reserved = {name.lower() for name in wanted}
    for index in sorted(range(len(texts)), key=lambda index: wanted[index] != texts[index]):
        name, number = wanted[index], 1
        # A numbered name must not take what another text is about to get.
        while name.lower() in taken or (number > 1 and name.lower() in reserved):
            number += 1
            name = f"{wanted[index][: _LONGEST - len(str(number)) - 1].rstrip('_')}_{number}"
        names[index] = name
        taken.add(name.lower())
    return names


def _in_ascii(char: str) -> str:
    """`alpha` for α, `o` for ø and `u95ED` for 闭, so that names in other scripts stay apart."""
    if char.isascii() or not char.isalnum():
        return char
    described = re.fullmatch(
        r"(?:LATIN|GREEK) (SMALL|CAPITAL) \w+ (?:\w+ )??([A-Z]+)(?: WITH .*)?", unicodedata.name(char, "")
    )
    if not described:
        return f"u{ord(char):04X}"
    return described[2].capitalize() if described[1] == "CAPITAL" else described[2].lower()
