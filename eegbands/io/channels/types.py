"""Telling EEG from the other signals in a file, by label."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from eegbands.io.channels.labels import is_electrode, standard_name

INTRACRANIAL = ("ecog", "seeg", "dbs", "ieeg")

# Each pattern matches one whole word of a label. Digits and changes of case end a word.
_KINDS = {
    "ECG": r"\w*(ecg|ekg)\w*|heart\w*|hr|ibi|rr|bpm",
    "EOG": r"\w*eog\w*|loc|roc|luc|rlc|heo[lr]?|veo[lu]?|eyes?|gaze|pupil|blink",
    "EMG": r"\w*emg\w*|chin[lrz]?|[lr]chin|(sub)?ment(al|alis|on)?|[lr]?legs?|[lr]?arms?|lat|rat|tib\w*|plm[lr]?",
    "oximetry or pulse": r"spo|sao|osat|sat|oxi\w*|ox|plet\w*|ppg|pulse\w*|pr|bvp|ptt",
    "breathing": r"resp\w*|\w*flow|nasal|cannula|therm\w*|tho|thor\w*|chest|abd\w*|snor\w*|effort|cpap|(et|tc)?co"
    r"|breath\w*|rip|airway|leak|pres|press\w*",
    "a photic or other stimulus": r"phot\w*|flash|sti|stim\w*|vns|erg|audio|sound|mic|light|lux",
    "a trigger or marker": r"trig\w*|trg|status|marks?|markers?|mkr|events?|sync|ttl|annotations?|digital|button",
    "a motion sensor": r"acc|acc[xyz]|accel\w*|gyro?[xyz]?|gyroscope|mag[xyz]?|magnetometer|mot|motion|pos|position"
    r"|body|activity|quaternion",
    "a skin or temperature sensor": r"gsr|eda|scr|temp|temperature",
    "an auxiliary input": r"aux|auxiliary|dc|analog|misc|unused|used|other",
    "a device reading": r"batt\w*|(raw)?cq|eq|hsi|quality|imp|impedances?|interpolated|rssi|validation|headband"
    r"|bursts|suppr",
    "a counter": r"counter|count|index|idx|packet|package|frame|seq|sequence|row|samples?",
    "a clock": r"time|times|timestamps?|date|datetime",
    "a label": r"class|labels?|target|condition|trial|epoch|stage|state|subject|participant|session|id|hypno\w*",
    "a derived value": r"delta|theta|alpha|beta|gamma|pow|power|pm|attention|meditation|aeeg|mellow|concentration",
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _KINDS.items()}
# Inputs that hold whatever was plugged in: BioSemi's EXG, ANT's BIP, Nihon Kohden's X, E and POL, ground and reference.
_SPARE_INPUT = re.compile(r"(eeg )?((exg|bip|x|pg) ?\d+|e|x|y|z|ref|gnd|ground|cms|drl)|pol .*", re.IGNORECASE)
# The voltages themselves, as against a heart rate or an eye tracker's output.
_ECG_WORD = re.compile(r"\w*(ecg|ekg)\w*")
_EOG_WORD = re.compile(r"\w*eog\w*|loc|roc|luc|rlc|heo[lr]?|veo[lu]?|eyes?")
_DERIVED_WORD = re.compile(r"hr|rr|ibi|bpm|rate|gaze|pupil|blink|state|track\w*|quality|imp|impedances?")
_OPEN_TYPES = ("", "eeg", "exg", "misc", "bio", "other", "data", "signal", "signals")  # these leave it to the label


@lru_cache(maxsize=4096)
def other_kind(label: str) -> str:
    """Why this label is not one of EEG, or nothing if it may be."""
    if is_electrode(standard_name(label)):
        return ""
    if label and not re.search(r"[^\W_]", label.removesuffix("0") if label.startswith("-") else label):
        return "a dummy channel"
    if re.search(r"\$A[12V]", label):
        return "the amplifier's own reference signal"
    words = _words(label)
    for kind, pattern in _PATTERNS.items():
        if any(pattern.fullmatch(word) for word in words):
            return f"its label marks it as {kind}"
    return ""


def auxiliary_kind(label: str, stated_type: str, names: Sequence[str]) -> Literal["eog", "ecg"] | None:
    """Whether a signal is an EOG or an ECG, by its stated type or else by its label among the recording's `names`."""
    if stated_type in ("eog", "heog", "veog"):
        return "eog"
    if stated_type in ("ecg", "ekg"):
        return "ecg"
    if stated_type not in _OPEN_TYPES or is_electrode(standard_name(label)):
        return None
    words = _words(label)
    if any(_DERIVED_WORD.fullmatch(word) for word in words):
        return None
    if any(_ECG_WORD.fullmatch(word) for word in words):
        return "ecg"
    return "eog" if any(_EOG_WORD.fullmatch(word) for word in words) or _is_sleep_eog(label, names) else None


def is_other_biosignal(label: str) -> bool:
    """Whether a label spells out ECG, EOG or EMG, which no electrode's name does."""
    return bool(re.search(r"e[cko]g|emg", label, re.IGNORECASE)) and "ecog" not in label.lower()


def chosen_types(labels: Sequence[str], types: Sequence[str]) -> list[str]:
    """The stated types without each `eeg` that is merely a default, as in MNE and in LSL's streams.

    It counts as chosen where other channels were given types of their own, unless its label spells out another.
    """
    were_chosen = not set(types) <= {*_OPEN_TYPES, "stim"}
    return [
        "" if kind == "eeg" and (not were_chosen or is_other_biosignal(label)) else kind
        for label, kind in zip(labels, types, strict=True)
    ]


def _words(label: str) -> list[str]:
    return re.findall(r"[a-z]+", label.lower()) + [word.lower() for word in re.findall(r"[A-Z][a-z]{2,}", label)]


def _is_sleep_eog(name: str, names: Sequence[str]) -> bool:
    """E1 and E2 are a sleep montage's eye electrodes, unless a net's E3 and so on are there too."""
    return bool(re.match(r"(EEG )?E[12]\b", name)) and not any(re.fullmatch(r"E([3-9]|\d\d+)", n) for n in names)


def doubts(names: Sequence[str]) -> list[str]:
    """For each standard name, why it is probably not EEG when other channels are."""

    def doubt(name: str) -> str:
        if _is_sleep_eog(name, names):
            return "E1 and E2 are the eye electrodes of a sleep montage"
        return "its label marks it as a spare input" if _SPARE_INPUT.fullmatch(name) else ""

    return [doubt(name) for name in names]
