"""The many spellings of a voltage."""

import re
from functools import lru_cache

# Also what µ becomes when UTF-8, Shift JIS, GBK or a DOS code page is read as Latin-1, or is lost altogether.
_MICRO = ("u", "µ", "μ", "micro", "mikro", "mu", "mc", "âµ", "î¼", "\x83ê", "ƒê", "¦ì", "æ", "?", "??", "\ufffd")
_PREFIXES = {"": 1e6, "m": 1e3, "milli": 1e3, "n": 1e-3, "nano": 1e-3} | dict.fromkeys(_MICRO, 1.0)
_CYRILLIC = {"мкв": 1.0, "ìêâ": 1.0, "мв": 1e3}
_NO_UNIT = {"", "-", "--", "?", ".", "n/a", "na", "nan", "none", "unknown", "unspecified"}
_NAMES = {1e-3: "nV", 1.0: "µV", 1e3: "mV", 1e6: "V"}


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> float | None:
    """The factor from this unit to µV, or None if it is not a voltage. Case is ignored: EEG has no megavolts."""
    word = re.sub(r"[\s\0_()\[\]-]", "", text).lower()
    volts = re.fullmatch(r"(.*?)v(?:olts?)?\.?", word)
    return _PREFIXES.get(volts[1]) if volts else _CYRILLIC.get(word)


def states_no_unit(text: str) -> bool:
    """Whether a unit field is blank, or holds a placeholder."""
    return text.strip().lower() in _NO_UNIT


def unit_name(factor: float) -> str:
    """The usual spelling of the unit for which `parse_unit` gave this factor."""
    return _NAMES[factor]
