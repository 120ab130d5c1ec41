"""Warnings about bad channels and too little clean time."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.artefacts.bad_channels import clean_share, main_loss
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.result import ChannelRecord, Power
from eegbands.io.recording import Note, Recording
from eegbands.text import listed, spoken_duration

_LITTLE_SHARE = 0.5
_LITTLE_SHARE_ONE_CHANNEL = 0.3  # the electrodes over the eyes often lose half their time to ordinary blinking
_LITTLE_SECONDS = 9.9


def quality_notes(recording: Recording, records: Sequence[ChannelRecord], power: Power) -> Iterator[Note]:
    """Channels found bad, and channels or conditions with little clean time."""
    already_told = {channel.name for channel in recording.channels if channel.status == "bad"}
    by_fault: dict[tuple[str, str], list[str]] = {}
    for record in records:
        if record.status == "bad" and record.is_finding and record.name not in already_told:
            by_fault.setdefault((record.reason, record.advice), []).append(record.name)
    for (reason, advice), names in by_fault.items():
        text = f"{listed(names)} {'is' if len(names) == 1 else 'are'} left out: {reason}."
        yield Note(text, warning=True, remedy=advice)

    good = {record.name: record.seconds for record in records if record.has_values and record.seconds is not None}
    if not good:
        return
    seconds = np.mean(list(good.values()), axis=0)
    kept = seconds[Reason.CLEAN]
    scarce = [name for name, own in good.items() if clean_share(own) < _LITTLE_SHARE_ONE_CHANNEL]
    if kept < _LITTLE_SHARE * seconds.sum():
        text = f"Little clean signal is left: {spoken_duration(kept)} of {spoken_duration(seconds.sum())}"
        yield Note(f"{text} in the average channel. The largest loss is to {main_loss(seconds).words}.", warning=True)
    elif scarce:
        loss = main_loss(np.sum([good[name] for name in scarce], axis=0))
        text = f"Little clean signal is left at {listed(scarce)}: under {_LITTLE_SHARE_ONE_CHANNEL:.0%} of the time"
        yield Note(f"{text}. The largest loss is to {loss.words}.", warning=True)
    elif kept < _LITTLE_SECONDS:
        yield Note(f"Only {spoken_duration(kept)} of signal was measured, too little for steady values.", warning=True)


def failure(records: Sequence[ChannelRecord], power: Power) -> str | None:
    """Why there is no value at all, if that is so."""
    if np.isfinite(power.absolute).any() or np.isfinite(power.total).any():
        return None
    reason = main_loss(np.sum([record.seconds for record in records if record.seconds is not None], axis=0))
    if reason == Reason.MARKED:
        return "all of it is marked bad by its own annotations. Remove those marks if the signal is sound."
    if reason in (Reason.FLAT, Reason.BAD_CHANNEL):
        return "no clean signal is left: the channels are flat. Check the recording and its unit (--unit)."
    return (
        f"no clean signal is left; the largest loss is to {reason.words}. "
        "Check the recording and its unit (--unit), or measure it regardless with --no-reject."
    )
