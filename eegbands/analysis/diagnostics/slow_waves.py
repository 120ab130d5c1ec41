"""Warnings about slow waves that were left out and may be the brain's."""

import re
from collections.abc import Iterator, Sequence

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import scalp_sites
from eegbands.analysis.result import ChannelRecord
from eegbands.io.recording import Note
from eegbands.text import listed

_OVER_THE_EYES = re.compile(r"(Fp|AF|N).*")
_BESIDE_THE_EYES = re.compile(r"F(7|8|9|10)|FT(9|10)")
_UNEXPLAINED_SHARE = 0.12  # of a channel's time, lost to slow waves beyond what the eyes' electrodes lost


def slow_wave_notes(records: Sequence[ChannelRecord]) -> Iterator[Note]:
    """Focal slowing has the shape of movement, but unlike blinks it is not largest over the eyes."""
    measured = [(record.name, record.seconds) for record in records if record.seconds is not None]
    at_eyes, elsewhere = [0.0], {}
    for (name, seconds), sites in zip(measured, scalp_sites([name for name, _ in measured]), strict=True):
        lost = seconds[Reason.BLINK] / seconds.sum()
        if any(map(_OVER_THE_EYES.fullmatch, sites)):
            at_eyes.append(lost)
        elif sites and not any(map(_BESIDE_THE_EYES.fullmatch, sites)):
            elsewhere[name] = lost
    if names := [name for name, lost in elsewhere.items() if lost > max(at_eyes) + _UNEXPLAINED_SHARE]:
        yield Note(
            f"Slow waves that blinking does not explain were left out at {listed(names)}, in up to "
            f"{max(elsewhere.values()):.0%} of the time. If they are brain activity and not movement, delta and theta "
            "read low there: look at the EEG, and compare with --no-reject.",
            warning=True,
        )
