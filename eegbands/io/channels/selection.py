"""Deciding which signals are measured, with a reason for each that is not."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from eegbands.io.channels.guesses import Guess, guess_eeg
from eegbands.io.channels.labels import OLD_NAMES, contact, depth_shafts, is_electrode, standard_name
from eegbands.io.channels.types import INTRACRANIAL, other_kind
from eegbands.io.channels.units import parse_unit, states_no_unit
from eegbands.io.contents import Signal
from eegbands.io.recording import Channel, Note, ReadOptions
from eegbands.text import listed, printable, suggestion

_NEW_NAMES = {new: old for old, new in OLD_NAMES.items()}


def select_channels(signals: Sequence[Signal], options: ReadOptions) -> tuple[list[Channel], list[Note]]:
    """One Channel for each signal, and what the user should hear about the choice."""
    guesses = guess_eeg(signals, options)
    channels, notes = _off_the_scalp(_named(signals), signals, options)
    for index, (signal, channel) in enumerate(zip(signals, channels, strict=True)):
        channels[index] = _decided(channel, signal, guesses[index].reason, options)
    if not options.channels:
        notes += _doubt_notes(channels, guesses, options)
    return channels, _notes(channels, signals, guesses, options) + notes


def _off_the_scalp(
    channels: Sequence[Channel], signals: Sequence[Signal], options: ReadOptions
) -> tuple[list[Channel], list[Note]]:
    """The channels with the intracranial ones marked, by their stated type or else by their labels."""
    shafts = set() if options.montage else depth_shafts(channel.name for channel in channels)
    marked, guessed = [], []
    for channel, signal in zip(channels, signals, strict=True):
        on_shaft = (
            bool(shafts)
            and not signal.stated_type
            and (found := contact(channel.name)) is not None
            and found[0] in shafts
        )
        guessed += [channel.name] * on_shaft
        is_inside = on_shaft or signal.stated_type in INTRACRANIAL
        marked.append(replace(channel, on_scalp=False, position=None) if is_inside else channel)
    text = f"By their labels, {listed(guessed, 4)} are depth contacts, so they get no scalp regions or maps."
    return marked, [Note(text)] if guessed else []


def _doubt_notes(channels: Sequence[Channel], guesses: Sequence[Guess], options: ReadOptions) -> list[Note]:
    """A warning for each guess that could have left out EEG, or let something else in."""
    dropped: dict[str, list[str]] = {}
    kept: dict[str, list[str]] = {}
    for channel, guess in zip(channels, guesses, strict=True):
        if guess.may_be_eeg and channel.status == "excluded" and not is_excluded_by_user(channel, options):
            dropped.setdefault(guess.reason, []).append(channel.name)
        elif guess.misgiving and channel.status == "used":
            kept.setdefault(guess.misgiving, []).append(channel.name)
    put_back = "If that is wrong, name the EEG with --channels. If it is right, --exclude ends this warning."
    take_out = "If that is wrong, use --exclude."
    return [
        *(Note(f"Left out {listed(names)}: {why}.", warning=True, remedy=put_back) for why, names in dropped.items()),
        *(
            Note(f"Measured {listed(names)} as EEG, but {why}.", warning=True, remedy=take_out)
            for why, names in kept.items()
        ),
    ]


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
        return replace(channel, status="excluded", reason=f"its unit, {channel.unit}, is not a voltage")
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


def _notes(
    channels: Sequence[Channel], signals: Sequence[Signal], guesses: Sequence[Guess], options: ReadOptions
) -> list[Note]:
    notes = []
    names = [channel.name for channel in channels]
    for flag, patterns in (("--channels", options.channels), ("--exclude", options.exclude)):
        for pattern in unmatched_patterns(patterns, channels):
            matters = flag == "--channels" or _looks_mistyped(pattern, names)
            remedy = f"Check {flag}.{suggestion(pattern, names)}"
            notes.append(Note(f"The name '{pattern}' matches no channel.", warning=matters, remedy=remedy))
    lost: dict[tuple[str, str], list[str]] = {}
    for channel, signal, guess in zip(channels, signals, guesses, strict=True):
        chosen = _matches_any(options.channels, channel) if options.channels else not guess.reason
        wanted = any(_is_named(pattern, channel) for pattern in options.channels) or (
            chosen and is_electrode(channel.name) and _is_no_voltage(signal, options)
        )
        unasked = channel.status == "excluded" and wanted and not is_excluded_by_user(channel, options)
        if channel.status == "bad" or unasked:
            remedy = "If it is EEG, give its unit with --unit." if _is_no_voltage(signal, options) else ""
            lost.setdefault((channel.reason, remedy), []).append(channel.name)
    for (reason, remedy), group in lost.items():
        notes.append(Note(f"Left out {listed(group)}: {reason}.", warning=True, remedy=remedy))
    renamed = (c for c in channels if c.label.strip() and c.name != standard_name(c.label))
    if twins := [channel.name for channel in renamed if channel.status == "used"]:
        notes.append(Note(f"Repeated channel names were numbered: {listed(twins)}."))
    return notes


def _looks_mistyped(pattern: str, names: Sequence[str]) -> bool:
    """Whether a pattern is a slip. A study's --exclude may well name real channels that this one file lacks."""
    meaningful = is_electrode(standard_name(pattern)) or other_kind(pattern) or set(pattern) & set("*?[")
    return not meaningful and bool(suggestion(pattern, names))
