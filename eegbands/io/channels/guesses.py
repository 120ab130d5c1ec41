"""Guessing which signals are EEG, from their stated types, their labels, their units and their fellows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from eegbands.io.channels.fellows import Fellows
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.types import INTRACRANIAL, doubts, other_kind
from eegbands.io.channels.units import parse_unit, states_no_unit
from eegbands.io.contents import Signal
from eegbands.io.recording import ReadOptions
from eegbands.text import printable

SLOWEST_EEG_HZ = 16.0


@dataclass(frozen=True)
class Guess:
    """What is made of one signal where the user names no channels."""

    reason: str = ""  # why it is left out; nothing if it is measured
    only_if_better: bool = False  # the reason holds only where the recording has other EEG
    may_be_eeg: bool = False  # it is left out, but the guess could be wrong
    misgiving: str = ""  # why it may not be EEG, although it is measured


def guess_eeg(signals: Sequence[Signal], options: ReadOptions) -> list[Guess]:
    """A guess for each signal. What the file states outranks what the label suggests."""
    names = [standard_name(signal.label) for signal in signals]
    stated = [_stated_reason(signal) for signal in signals]
    by_label = [other_kind(signal.label.strip()) for signal in signals]
    spare = doubts(names)
    candidates = [name for name, *reasons in zip(names, stated, by_label, spare, strict=True) if not any(reasons)]
    fellows = Fellows(names, candidates)
    has_voltages = any(
        parse_unit(s.unit) for s, *reasons in zip(signals, stated, by_label, strict=True) if not any(reasons)
    )

    def guess(row: int) -> Guess:
        signal, name = signals[row], names[row]
        if stated[row]:
            return Guess(stated[row])
        if signal.stated_type in INTRACRANIAL:
            return Guess(f"its type is given as {signal.stated_type.upper()}", only_if_better=True, may_be_eeg=True)
        if signal.stated_type == "eeg":
            is_disputed = by_label[row] and not (fellows.is_electrode(name) or fellows.could_be_electrode(name))
            return Guess(misgiving=f"only its stated type says so: {by_label[row]}" if is_disputed else "")
        is_overruled = (by_label[row] or spare[row]) and fellows.is_electrode(name)
        if by_label[row] and not is_overruled:
            return Guess(by_label[row], may_be_eeg=fellows.could_be_electrode(name))
        if doubt := (has_voltages and _unit_doubt(signal, options)) or ("" if is_overruled else spare[row]):
            return Guess(doubt, only_if_better=True)
        if fellows.is_stranger(name) and not signal.position:
            unknown = "the label is no electrode's name, unlike the rest"
            return Guess(unknown, may_be_eeg=True) if fellows.strangers_are_few else Guess(misgiving=unknown)
        return Guess()

    guesses = [guess(row) for row in range(len(signals))]
    if all(each.reason for each in guesses):
        return [Guess() if each.only_if_better else each for each in guesses]
    # Spare inputs that outnumber the EEG may well be more of it.
    if sum(each.only_if_better for each in guesses) > sum(not each.reason for each in guesses):
        return [replace(each, may_be_eeg=True) if each.only_if_better else each for each in guesses]
    return guesses


def _stated_reason(signal: Signal) -> str:
    """Why the file itself rules a signal out, or nothing."""
    reason = signal.unreadable or signal.not_eeg
    if not reason and signal.track.sfreq < SLOWEST_EEG_HZ:
        return other_kind(signal.label.strip()) or f"at {signal.track.sfreq:g} Hz it is too slow for EEG"
    return reason


def _unit_doubt(signal: Signal, options: ReadOptions) -> str:
    """Why a signal's unit sets it apart, where the others are voltages."""
    if parse_unit(signal.unit) or is_electrode(standard_name(signal.label)):
        return ""
    if states_no_unit(signal.unit):
        return "it has no unit and no electrode's name, unlike the EEG"
    return f"its unit, {printable(signal.unit)}, is not a voltage" if options.unit else ""
