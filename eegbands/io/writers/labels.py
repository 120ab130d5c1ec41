"""Channel labels as the headers of EDF and FIF files can hold them."""

import re
from collections.abc import Sequence

from eegbands.text import without_accents


def ascii_labels(labels: Sequence[str], longest: int = 200) -> list[str]:
    """The labels in at most `longest` printable ASCII characters, each still unlike the others: `Réf1` is `Ref1`."""
    unique: list[str] = []
    for label in labels:
        candidate = plain = re.sub("[^ -~]", "?", without_accents(label))[:longest]
        number = 1
        while candidate in unique:
            number += 1
            candidate = f"{plain[: longest - 1 - len(str(number))]}#{number}"
        unique.append(candidate)
    return unique
