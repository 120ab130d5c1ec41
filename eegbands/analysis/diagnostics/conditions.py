"""Where the checks or the method may have given a plausible number that is not the one wanted."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.regions import scalp_sites
from eegbands.analysis.measures.aperiodic import power_between
from eegbands.analysis.result import ChannelRecord, Power
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.io.recording import Note
from eegbands.settings.bands import PRESETS
from eegbands.settings.model import Settings
from eegbands.text import listed

_OVER_THE_EYES = re.compile(r"(Fp|AF|N).*")
_BESIDE_THE_EYES = re.compile(r"F(7|8|9|10)|FT(9|10)")
_UNEXPLAINED_SHARE = 0.12  # of a channel's time, lost to slow waves beyond what the eyes' electrodes lost
_ASLEEP = re.compile(r"\b((sleep|stage) ?(stage )?[nrs]?[1-4r]|n?rem|sws|n3)\b")
_LITTLE_SHARE, _LITTLE_SECONDS = 0.3, 4.0
_SCORING_SECONDS = 10.0  # epochs this long are chosen to match a scoring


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
            True,
        )


def condition_notes(power: Power, spans: Mapping[str, Floats], plan: Plan) -> Iterator[Note]:
    """Conditions with little clean time, sleep under waking limits, and epochs out of step with the conditions."""
    settings = plan.settings
    good = power.seconds[0] > 0
    segments = plan.group.segments
    onsets = np.array([segment.onset for segment in segments])
    ends = np.array([segment.time_of(segment.stop, plan.group.sfreq) for segment in segments])
    bounds = np.column_stack([onsets, ends]).ravel()
    elapsed = np.repeat(np.append(0, np.cumsum(ends - onsets)), 2)[1:-1]  # recorded seconds at each bound
    scarce = []
    for (name, own), seconds in zip(spans.items(), power.seconds[1:], strict=True):
        recorded = np.diff(np.interp(own, bounds, elapsed)).sum()
        if good.any() and (kept := seconds[good].mean()) < max(_LITTLE_SECONDS, _LITTLE_SHARE * recorded):
            scarce.append(f"{name} ({kept:,.0f} of {recorded:,.0f} s)")
    if scarce:
        yield Note(f"Too little clean signal for steady values is left in {listed(scarce)}.", True)

    waking_limits = settings.reject and settings.quality.slow_min_uv < PRESETS["sleep"]["quality"]["slow_min_uv"] / 2
    if waking_limits and any(_ASLEEP.search(name.casefold().replace("_", " ")) for name in spans):
        text = "The recording has sleep stages, but was judged by waking limits, which leave out slow waves."
        yield Note(f"{text} Use --preset sleep.", True)

    if settings.per_epoch and settings.epoch >= _SCORING_SECONDS and spans:
        starts = np.concatenate([own[:, 0] for own in spans.values()])
        into = (starts - onsets[np.maximum(np.searchsorted(onsets, starts, side="right") - 1, 0)]) % settings.epoch
        if np.mean(np.minimum(into, settings.epoch - into) > 0.05 * settings.epoch) > 0.5:
            text = f"The conditions do not start on the {settings.epoch:g} s epochs, so rows of the per-epoch table mix"
            yield Note(f"{text} them. The other tables are not affected. A shorter --epoch would mix less.", True)


def drift_notes(power: Power, settings: Settings) -> Iterator[Note]:
    """A low-pass band holds all that is slower than its edge; the spectrum, with no drift in it, shows how much."""
    for (band, edges), filtered in zip(settings.bands.items(), power.absolute[0].T, strict=True):
        if edges.low == 0 and edges.high > 1:
            rhythmic = power_between(power.freqs, power.density[0], 0, edges.high + settings.transition / 2)
            if len(rows := np.flatnonzero(filtered > 2 * rhythmic + 1)):
                text = f"Over half of the {band} power at {listed((power.channels[row] for row in rows), 4)} is drift"
                yield Note(f"{text} below 0.5 Hz, which a low-pass band keeps. Give the band a lower edge.", True)
