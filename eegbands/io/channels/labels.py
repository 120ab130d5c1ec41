"""From the labels that files use to standard electrode names."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}

# Rows of the 10-05 system (Oostenveld and Praamstra, 2001). Over the temporal lobe a row changes its letters.
_WHOLE_ROWS = ("AFp", "AF", "AFF", "F", "P", "PPO", "PO", "POO")
_SPLIT_ROWS = {"FFC": "FFT", "FC": "FT", "FCC": "FTT", "C": "T", "CCP": "TTP", "CP": "TP", "CPP": "TPP"}
_SHORT_ROWS = ("Fp", "O", "OI", "I", "N")


def _sites() -> Iterator[str]:
    rows = [(row, range(1, 11)) for row in _WHOLE_ROWS] + [(row, range(1, 3)) for row in _SHORT_ROWS]
    for inner, outer in _SPLIT_ROWS.items():
        rows += [(inner, range(1, 7)), (outer, range(7, 11))]
    for row, numbers in rows:
        yield from (f"{row}{number}{half}" for number in numbers for half in ("", "h"))
        if numbers.start == 1:
            yield f"{row}z"
    yield from ("O9", "O10", "A1", "A2", "M1", "M2")


_SITES = {name.lower(): name for name in _sites()} | {old.lower(): new for old, new in OLD_NAMES.items()}
# T1 and T2 are clinical electrodes with no place on the 10-05 grid.
_SPELLINGS = _SITES | {name.lower(): name for name in (*OLD_NAMES, "T1", "T2")}

_PREFIX = re.compile(r"^(?:(?:EEG|POL|RAW)[\s._:-]+|EEG(?=[a-z]))", re.IGNORECASE)
_SUFFIX = re.compile(r"[\s.]*[-_:]\s*(ref\d?|le|avg|ave?|ar|car|org|cms|g2)$", re.IGNORECASE)
_REFERENCES = {"le": "linked ears", **dict.fromkeys(("avg", "av", "ave", "ar", "car"), "average")}
_MOST_CONTACTS = 20  # on one depth shaft
_FEWEST_CONTACTS_BESIDE_SCALP = 6  # some caps have an O3 and an O4
_PAIR = re.compile(r"([a-z0-9]+)[\s.]*[-_:/–]\s*([a-z0-9]+)", re.IGNORECASE)


# The functions of one label are cached, since a study asks about the same few labels in every file.
@lru_cache(maxsize=4096)
def standard_name(label: str) -> str:
    """The standard name for a file's label.

    `EEG FP1-REF` is `Fp1`, `O1..` is `O1`, and `EEG Fpz-Cz` is `Fpz-Cz`. An unknown name stays, less such a suffix.
    """
    whole = " ".join(label.split())
    whole = _SUFFIX.sub("", whole.rstrip(". ")) or whole
    core = _PREFIX.sub("", whole)
    if core.lower() in _SPELLINGS:
        return _SPELLINGS[core.lower()]
    pair = _PAIR.fullmatch(core)
    if pair and all(part.lower() in _SPELLINGS for part in pair.groups()):
        return "-".join(_SPELLINGS[part.lower()] for part in pair.groups())
    return whole


def stated_reference(label: str) -> str:
    """The reference that a label's suffix states: `linked ears`, `average`, or nothing."""
    suffix = _SUFFIX.search(label.rstrip(". "))
    return _REFERENCES.get(suffix[1].lower(), "") if suffix else ""


def site(name: str) -> str | None:
    """The modern 10-05 name of a single electrode (`T3` is `T7`); None for a pair or an unknown name."""
    return _SITES.get(name.lower())


@lru_cache(maxsize=4096)
def electrodes(name: str) -> tuple[str, ...]:
    """The modern sites of a single electrode, or of both in a pair such as `C3-M2`; empty if unknown."""
    parts = name.split("-")
    sites = tuple(found for part in parts if (found := site(part)))
    return sites if len(sites) == len(parts) <= 2 else ()


@lru_cache(maxsize=4096)
def is_electrode(name: str) -> bool:
    """Whether a standard name is that of an EEG electrode, or of a pair of them."""
    return all(part.lower() in _SPELLINGS for part in name.split("-"))


@lru_cache(maxsize=4096)
def contact(name: str) -> tuple[str, int] | None:
    """The stem, in lower case, and the number of a name such as `LAT3`, `B'12` or `3RR`. A pair gives its first."""
    first = re.sub(r"[′’]", "'", _PREFIX.sub("", name).partition("-")[0].strip().lower())
    if found := re.fullmatch(r"([a-z]{1,6}'?)[ _]?(\d{1,3})", first):
        return found[1], int(found[2])
    found = re.fullmatch(r"(\d{1,2})([a-z]{1,2})", first)
    return (found[2], int(found[1])) if found else None


def numbered_series(names: Iterable[str]) -> dict[str, set[int]]:
    """By stem, the numbers that these names have."""
    series: dict[str, set[int]] = {}
    for stem, number in filter(None, map(contact, names)):
        series.setdefault(stem, set()).add(number)
    return series


def depth_shafts(names: Iterable[str]) -> set[str]:
    """The stems of the depth electrodes among these names, if the names show that there are any.

    Shafts are short runs of contacts, 1, 2, 3, 4 and on. They show by a prime (`B'3`) or by running through a scalp
    name and past it (`O1` to `O8`). A cap's rows have a midline, or are longer, as BioSemi's `A1` to `A32` is.
    """
    every = list(names)
    runs = {stem: numbers for stem, numbers in numbered_series(every).items() if numbers >= {1, 2, 3, 4}}
    primed = {stem for stem in runs if stem.endswith("'")}
    if any(max(numbers) > _MOST_CONTACTS for numbers in runs.values()):
        return primed
    on_grid = {stem: {f"{stem}{number}" in _SPELLINGS for number in numbers} for stem, numbers in runs.items()}
    if midline := {name[:-1].lower() for name in every if name.endswith("z") and electrodes(name)}:
        # Some scalp electrodes are often worn beside the shafts. A run that may be a row of theirs is left to them.
        runs = {stem: numbers for stem, numbers in runs.items() if stem not in midline and False in on_grid[stem]}
    long_enough = _FEWEST_CONTACTS_BESIDE_SCALP if midline else 0
    leaves_the_grid = any(len(on_grid[stem]) == 2 and len(numbers) >= long_enough for stem, numbers in runs.items())
    return set(runs) if primed or (leaves_the_grid and len(runs) > 1) else set()


def has_standard_names(names: Iterable[str]) -> bool:
    """Whether the names say where electrodes sit. In BioSemi's A1 to D32, `C3` is just the third of bundle C."""
    return _are_standard(tuple(names))


@lru_cache(maxsize=64)
def _are_standard(every: tuple[str, ...]) -> bool:
    shafts = depth_shafts(every)
    known = [name for name in every if electrodes(name) and not (shafts and (contact(name) or ("",))[0] in shafts)]
    numbered = [name for name in every if re.fullmatch(r"[A-H]\d+", name) and not site(name)]
    unmistakable = [name for name in known if not re.fullmatch(r"[ACFM]\d+", name)]
    return bool(known) and (len(numbered) < 3 or len(unmistakable) >= 3)
