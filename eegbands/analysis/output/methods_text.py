"""A paragraph for a paper, made from what really ran."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from eegbands.analysis.layout.blocks import WINDOW_SECONDS
from eegbands.analysis.measures.aperiodic import FIT_HZ
from eegbands.analysis.measures.peaks import PEAK_HZ
from eegbands.analysis.output.summary import Summary
from eegbands.analysis.spectral.plan import FAST_HZ, SLOW_HZ
from eegbands.settings.model import AS_RECORDED, AVERAGE, BIPOLAR, Settings
from eegbands.text import counted, listed
from eegbands.version import __version__

_KINDS = {"bandpass": "band-pass", "lowpass": "low-pass", "highpass": "high-pass"}
_REFERENCES = {
    AS_RECORDED: "Signals kept the reference they were recorded with.",
    AVERAGE: "Signals were re-referenced to the average of the good channels.",
    BIPOLAR: "Signals were re-referenced to the longitudinal bipolar montage.",
}


def methods_text(settings: Settings, summaries: Sequence[Summary]) -> str:
    """Plain text. Figures that differ between recordings are given as ranges, or as the worst case."""
    measured = [summary for summary in summaries if summary.status != "failed"] or [s for s in summaries if s.kernels]
    if not measured:
        return f"No recording could be measured with eegbands {__version__}."
    named = f"Signals were re-referenced to {'the mean of ' * (len(settings.reference_channels) > 1)}"
    sentences = [
        _opening(measured, len(summaries)),
        _REFERENCES.get(settings.reference, f"{named}{listed(settings.reference_channels, 99)}."),
        *_filtering(settings, [kernel for summary in measured for kernel in summary.kernels if not kernel["is_total"]]),
        "Band power is the mean square of the filtered signal over the time kept, in µV², with the offset removed; "
        f"relative power divides it by the power over {settings.total.describe()}.",
        _rejection(settings),
        _time_kept(measured),
        f"Spectra of the same time (Welch's method, {WINDOW_SECONDS:g} s Hann windows, 50% overlap) gave the aperiodic "
        f"fit ({_hertz(FIT_HZ)}) and the alpha peak ({_hertz(PEAK_HZ)}).",
    ]
    differences = [value for summary in measured if (value := summary.row["spectrum_difference"]) is not None]
    if differences:
        sentences.append(f"Band power from these spectra differed by a median of {statistics.median(differences):.1%}.")
    return " ".join(sentences)


def _opening(measured: Sequence[Summary], attempted: int) -> str:
    rates = _spread((kernel["sfreq_hz"] for summary in measured for kernel in summary.kernels), "g")
    failed = f" {attempted - len(measured):,} more could not be measured." if attempted > len(measured) else ""
    scope = f" in {counted(len(measured), 'recording')}" if attempted > 1 else ""
    return f"Band power was measured{scope} with eegbands {__version__}, at the recorded rate of {rates} Hz.{failed}"


def _filtering(settings: Settings, kernels: Sequence[dict[str, Any]]) -> list[str]:
    used = {kernel["band"] for kernel in kernels}
    bands = [f"{name} ({edges.describe()})" for name, edges in settings.bands.items() if name in used]
    kinds = listed(dict.fromkeys(_KINDS[kernel["kind"]] for kernel in kernels))
    passes = "one pass" if settings.passes == 1 else f"{settings.passes} passes convolved into one kernel"
    if settings.edges == "half-power":
        outward = (
            abs(a - b) for k in kernels for a, b in zip(k["half_amplitude_hz"], k["half_power_hz"], strict=False)
        )
        distance = _spread(outward, ".2f")
        edges = f"half-power (−3 dB) points; the half-amplitude (−6 dB) cutoffs lay {distance} Hz outside them"
    else:
        edges = "half-amplitude (−6 dB) cutoffs" + (" of each pass" if settings.passes > 1 else "")

    def known(key: str) -> list[float]:
        return [kernel[key] for kernel in kernels if kernel[key] is not None]

    figures = []
    if len(known("transition_hz")) == len(kernels):
        figures.append(f"a 99%-to-1% transition width of {_spread(known('transition_hz'), '.2f')} Hz")
    if known("ripple"):
        figures.append(f"passband ripple of at most {100 * max(known('ripple')):.2g}%")
    if known("attenuation_db"):
        figures.append(f"stopband attenuation of at least {int(min(known('attenuation_db')))} dB")
    return [
        f"Each channel was filtered into {listed(bands, len(bands))} with linear-phase windowed-sinc FIR {kinds} "
        f"filters ({settings.window.capitalize()} window, {_spread(known('taps'), ',')} taps, {passes}).",
        f"Band edges were {edges}.",
        f"Measured from their taps, the filters had {listed(figures)}.",
        f"Their delay ({_spread(known('delay_s'), '.3g')} s) was removed, and each unbroken segment was filtered by "
        "itself, mirrored at its ends.",
    ]


def _rejection(settings: Settings) -> str:
    if not settings.reject:
        return (
            "No automatic artefact rejection was applied; time marked bad, and filter ringing out of it, was excluded."
        )
    limits = settings.quality
    slow = f"{limits.slow_max_uv:g} µV"
    if limits.slow_min_uv < limits.slow_max_uv:
        slow = f"{limits.slow_ratio:g} times the channel's usual level, held within {limits.slow_min_uv:g}–{slow}"
    return (
        f"After filtering, {settings.epoch:g} s epochs were excluded channel by channel for flat signal (constant for "
        f"{limits.flat_seconds:g} s, or under {limits.flat_uv:g} µV RMS), clipping, spikes or jumps (a step over "
        f"{limits.jump_ratio:g} times the epoch's usual step and {limits.jump_min_uv:g} µV), blinks or movement "
        f"({_hertz(SLOW_HZ)} peaks over {slow}, and their copies in other channels), muscle activity "
        f"({_hertz(FAST_HZ)} RMS over {limits.muscle_ratio:g} times the usual level, held within "
        f"{limits.muscle_min_uv:g}–{limits.muscle_max_uv:g} µV) or amplitude over {limits.large_uv:g} µV RMS, as were "
        f"time marked bad and filter ringing beside any of these. Channels with under {limits.min_clean_share:.0%} "
        f"clean time, or over {limits.noisy_ratio:g} times as noisy as the median channel, or almost silent beside "
        "it, were dropped."
    )


def _time_kept(measured: Sequence[Summary]) -> str:
    shares = [100 * summary.row["kept_share"] for summary in measured]
    seconds = statistics.median(summary.row["seconds_used"] for summary in measured)
    bad = sum(summary.row["channels_bad"] for summary in measured)
    dropped = f"{counted(bad, 'channel')} {'was' if bad == 1 else 'were'} bad" if bad else "no channel was bad"
    if len(measured) == 1:
        return f"The average channel kept {shares[0]:.0f}% of its time ({seconds:,.0f} s), and {dropped}."
    extent = f", range {spread}%" if "–" in (spread := _spread(shares, ".0f")) else ""
    return (
        f"Recordings kept a median of {statistics.median(shares):.0f}% of their time ({seconds:,.0f} s{extent}), "
        f"and in all {dropped}."
    )


def _spread(values: Iterable[float], style: str) -> str:
    """`160`, or `160–500`."""
    numbers = list(values) or [0]
    return "–".join(dict.fromkeys(format(end, style) for end in (min(numbers), max(numbers))))


def _hertz(edges: tuple[float, float]) -> str:
    return f"{edges[0]:g}–{edges[1]:g} Hz"
