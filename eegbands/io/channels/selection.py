"""Deciding which signals are measured, with a reason for each that is not."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from eegbands.io.channels.labels import OLD_NAMES, is_electrode, standard_name
from eegbands.io.channels.types import doubts, other_kind
from eegbands.io.channels.units import parse_unit, states_no_unit
from eegbands.io.contents import Signal
from eegbands.io.recording import Channel, Note, ReadOptions
from eegbands.text import listed, printable, suggestion

SLOWEST_EEG_HZ = 16.0
_NEW_NAMES = {new: old for old, new in OLD_NAMES.items()}


def select_channels(signals: Sequence[Signal], options: ReadOptions) -> tuple[list[Channel], list[Note]]:
    """One Channel for each signal, and what the user should hear about the choice."""
    channels = _named(signals)
    guesses = _reasons_not_eeg(signals, channels, options)
    for index, (signal, channel) in enumerate(zip(signals, channels, strict=True)):
        channels[index] = _decided(channel, signal, guesses[index], options)
    return channels, _notes(channels, signals, options)


def unmatched_patterns(patterns: Sequence[str], channels: Sequence[Channel]) -> list[str]:
    """Those of the user's names and globs that match no channel."""
    return [pattern for pattern in patterns if not any(_matches_any([pattern], channel) for channel in channels)]


def is_excluded_by_user(channel: Channel, options: ReadOptions) -> bool:
    """Whether --exclude names this channel."""
    return _matches_any(options.exclude, channel)


def _named(signals: Sequence[Signal]) -> list[Channel]:
    channels, taken = [], set[str]()
    for number, signal in enumerate(signals, 1):
        label = printable(signal.label)
        name = base = standard_name(label) or f"Channel {number}"
        repeat = 1
        while name.lower() in taken:
            repeat += 1
            name = f"{base} ({repeat})"
        taken.add(name.lower())
        channels.append(
            Channel(
                name=name,
                label=label,
                status="used",
                reason=f"an earlier channel is also named {base}" if repeat > 1 else "",
                sfreq=signal.track.sfreq or None,
                unit=printable(signal.unit),
                highpass=signal.highpass,
                lowpass=signal.lowpass,
                position=signal.position,
            )
        )
    return channels


def _reasons_not_eeg(signals: Sequence[Signal], channels: Sequence[Channel], options: ReadOptions) -> list[str]:
    firm = [_firm_reason(signal) for signal in signals]
    weak = doubts([channel.name for channel in channels])
    has_voltages = any(parse_unit(s.unit) for s, reason in zip(signals, firm, strict=True) if not reason)
    for index, (signal, channel) in enumerate(zip(signals, channels, strict=True)):
        weak[index] = signal.doubt or weak[index]
        if parse_unit(signal.unit) or is_electrode(standard_name(channel.label)):
            continue
        if has_voltages and states_no_unit(signal.unit):
            weak[index] = weak[index] or "it has no unit and no electrode's name, unlike the EEG"
        elif has_voltages and options.unit:
            weak[index] = f"its unit, {channel.unit}, is not a voltage"
    if all(first or second for first, second in zip(firm, weak, strict=True)):
        return firm
    return [first or second for first, second in zip(firm, weak, strict=True)]


def _firm_reason(signal: Signal) -> str:
    reason = signal.unreadable or signal.not_eeg or other_kind(signal.label.strip())
    if not reason and signal.track.sfreq < SLOWEST_EEG_HZ:
        return f"at {signal.track.sfreq:g} Hz it is too slow for EEG"
    return reason


def _decided(channel: Channel, signal: Signal, guess: str, options: ReadOptions) -> Channel:
    left_out = guess
    if options.channels:
        left_out = "" if _matches_any(options.channels, channel) else "not named by --channels"
    if _matches_any(options.exclude, channel):
        left_out = "named by --exclude"
    if left_out and not _matches_any(options.references, channel):
        return replace(channel, status="excluded", reason=left_out)
    if signal.unreadable:
        return replace(channel, status="excluded", reason=signal.unreadable)
    if _is_no_voltage(signal, options):
        return replace(channel, status="excluded", reason=f"its unit, {channel.unit}, is not a voltage (see --unit)")
    if signal.fault:
        return replace(channel, status="bad", reason=signal.fault)
    if signal.marked_bad and not any(_is_named(pattern, channel) for pattern in options.channels):
        return replace(channel, status="bad", reason=signal.marked_bad)
    if left_out:
        return replace(channel, status="reference", reason="read only as the reference")
    if overruled := signal.marked_bad or guess:
        return replace(channel, reason=f"named by --channels, although {overruled}")
    return channel


def _is_no_voltage(signal: Signal, options: ReadOptions) -> bool:
    return not (options.unit or states_no_unit(signal.unit) or parse_unit(signal.unit))


def _spellings(channel: Channel) -> set[str]:
    parts = channel.name.split("-")
    aliases = ("-".join(table.get(part, part) for part in parts) for table in (OLD_NAMES, _NEW_NAMES))
    return {text.strip().lower() for text in (channel.name, channel.label, *aliases)}


def _is_named(pattern: str, channel: Channel) -> bool:
    return not _spellings(channel).isdisjoint({pattern.strip().lower(), standard_name(pattern).lower()})


def _matches_any(patterns: Sequence[str], channel: Channel) -> bool:
    return any(
        _is_named(pattern, channel) or any(fnmatchcase(text, pattern.strip().lower()) for text in _spellings(channel))
        for pattern in patterns
    )


def _notes(channels: Sequence[Channel], signals: Sequence[Signal], options: ReadOptions) -> list[Note]:
    notes = []
    names = [channel.name for channel in channels]
    for flag, patterns in (("--channels", options.channels), ("--exclude", options.exclude)):
        for pattern in unmatched_patterns(patterns, channels):
            text = f"{flag} '{pattern}' matches no channel.{suggestion(pattern, names)}"
            notes.append(Note(text, warning=flag == "--channels" or _looks_mistyped(pattern, names)))
    lost: dict[str, list[str]] = {}
    for channel, signal in zip(channels, signals, strict=True):
        chosen = _matches_any(options.channels, channel) if options.channels else not _firm_reason(signal)
        wanted = any(_is_named(pattern, channel) for pattern in options.channels) or (
            chosen and is_electrode(channel.name) and _is_no_voltage(signal, options)
        )
        unasked = channel.status == "excluded" and wanted and not is_excluded_by_user(channel, options)
        if channel.status == "bad" or unasked:
            lost.setdefault(channel.reason, []).append(channel.name)
    notes += [Note(f"Left out {listed(group)}: {reason}.", warning=True) for reason, group in lost.items()]
    renamed = (c for c in channels if c.label.strip() and c.name != standard_name(c.label))
    if twins := [channel.name for channel in renamed if channel.status == "used"]:
        notes.append(Note(f"Repeated channel names were numbered: {listed(twins)}."))
    return notes


def _looks_mistyped(pattern: str, names: Sequence[str]) -> bool:
    """Whether a pattern is a slip. A study's --exclude may well name real channels that this one file lacks."""
    meaningful = is_electrode(standard_name(pattern)) or other_kind(pattern) or set(pattern) & set("*?[")
    return not meaningful and bool(suggestion(pattern, names))
