"""Check kernels, band power and its change around a cue against known answers and other tools.

Prints tables of docs/validation.md. Those of real recordings need EEGBANDS_TEST_DATA and the `bench` extra.
"""

import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import mne
import numpy as np
from peers import BANDS
from scipy import signal

import eegbands

SFREQ, SECONDS = 250, 300
TIMES = np.arange(SFREQ * SECONDS) / SFREQ


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table as Markdown, with proper minus signs."""
    print(f"\n{title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print(re.sub(r"(?<= )-(?=\d)", "−", "| " + " | ".join(map(str, cells)) + " |"))


def recordings_folder() -> Path | None:
    """The folder of the public recordings, or None after saying how to name it."""
    if folder := os.environ.get("EEGBANDS_TEST_DATA"):
        return Path(folder)
    print("\nSet EEGBANDS_TEST_DATA for the tables of real recordings; docs/validation.md says what it holds.")
    return None


def textbook() -> None:
    rows = []
    for window in ("blackman", "hamming", "hann", "bartlett", "rectangular"):
        kernel = eegbands.lowpass(0.14, 1, taps=101, window=window)
        scipys = signal.firwin(101, 0.14, fs=1, window=window.replace("rectangular", "boxcar"))
        response = kernel.response
        width = "ripple over 1%" if response.transition is None else f"{100 * response.transition:.2f}"
        rows.append((window, f"{response.attenuation:.1f}", width, f"{np.abs(kernel.taps - scipys).max():.0e}"))
    show("Windows", ("window", "stopband, dB", "99% to 1% width × M", "largest difference from SciPy's taps"), rows)

    narrow = eegbands.bandpass(1960, 2040, 10_000, transition=50)
    twice = eegbands.lowpass(0.14, 1, taps=101, passes=2)
    curve = np.abs(np.fft.rfft(eegbands.lowpass(1000.5, 5000, taps=32_001).taps, 5_000_000))
    ripple, leak = np.abs(curve[:1_000_001] - 1).max(), curve[1_001_000:].max()
    rows = [
        (
            "band-pass 1960–2040 Hz at 10 kHz, 50 Hz transition",
            f"{len(narrow)} taps, gains {narrow.gain([1960, 2040]).round(4)}",
        ),
        ("two Blackman passes of 101 taps", f"{len(twice)} taps, {twice.response.attenuation:.1f} dB"),
        (
            "32,001 taps, 1000.5 Hz at 5 kHz",
            f"within {ripple:.3%} of 1 up to 1000 Hz, under {leak:.3%} from 1001 Hz",
        ),
    ]
    show("Examples", ("kernel", "measured"), rows)


def known_signals() -> None:
    def sine(frequency: float, amplitude: float) -> np.ndarray:
        return amplitude * np.sin(2 * np.pi * frequency * TIMES + 1)

    spiked = sine(10, 20)
    spiked[len(spiked) // 2] += 200_000
    cases = [
        ("10 Hz, 20 µV", sine(10, 20), "alpha", 200),
        ("20 Hz, 6 µV, beside 20 µV of alpha", sine(10, 20) + sine(20, 6), "beta", 18),
        ("8 Hz, 20 µV: on an edge", sine(8, 20), "alpha", 100),
        ("the same", sine(8, 20), "theta", 100),
        ("40 Hz, 2 µV, under 1 mV of 50 Hz hum", sine(40, 2) + sine(50, 1000), "gamma", 2),
        ("2.5 Hz, 10 µV, on a 50 mV offset that drifts", sine(2.5, 10) + 50_000 + 20 * TIMES, "delta", 50),
        ("10 Hz, 20 µV, with one sample of 200 mV", spiked, "alpha", 200),
    ]
    rows = []
    for name, values, band, expected in cases:
        found = eegbands.analyze(values, sfreq=SFREQ, unit="uV").band_power.set_index("band").power_uv2[band]
        rows.append((name, band, expected, f"{found:.2f}"))
    show("Known signals", ("signal", "band", "true µV²", "measured"), rows)


def known_change() -> None:
    """Print the change of a rhythm whose amplitude is scaled for 4 s after each cue."""
    cues = np.arange(5, SECONDS - 10, 10)
    after_a_cue = ((cues[:, None] <= TIMES) & (cues[:, None] + 4 > TIMES)).any(axis=0)
    conditions = ["move=cue@0.5:3.5", "rest=cue@-3:-1"]
    rows = []
    for name, factor in (("halves", 0.5), ("stays", 1), ("doubles", 2)):
        volts = 20e-6 * np.sin(2 * np.pi * 10 * TIMES) * np.where(after_a_cue, factor, 1)
        raw = mne.io.RawArray(volts[None], mne.create_info(["O1"], SFREQ, "eeg"))
        raw.set_annotations(mne.Annotations(cues, 0, "cue"))
        result = eegbands.analyze(raw, conditions=conditions, baseline="rest", time_course=(-2, 5))
        chosen = "condition == 'move' and band == 'alpha'"
        in_table = result.band_power.query(chosen).change_percent.item()
        in_curve = result.time_course.query(f"{chosen} and time_s == 2").change_percent.item()
        rows.append((name, f"{100 * (factor**2 - 1):+g}%", f"{in_table:+z.1f}%", f"{in_curve:+z.1f}%"))
    show("Known change", ("the amplitude", "true change", "in `bandpower.csv`", "in the curve at 2 s"), rows)


def real_change(path: Path) -> None:
    """Print the change of beta power with movement, beside that from a Butterworth filter and the Hilbert transform."""
    conditions = ["move=T1,T2@0.5:3.5", "rest=T0@0.5:3.5"]
    result = eegbands.analyze(path, conditions=conditions, baseline="rest", time_course=(-2, 4), reject=False)
    raw = mne.io.read_raw_edf(path, include=["C3..", "C4.."], verbose="error")
    beta = signal.sosfiltfilt(signal.butter(16, (12.8, 30.4), "bandpass", fs=160, output="sos"), 1e6 * raw.get_data())
    marks = raw.annotations
    at_rest = np.zeros(raw.n_times, bool)
    for onset in marks.onset[marks.description == "T0"]:
        at_rest |= (raw.times >= onset + 0.5) & (raw.times < onset + 3.5)
    cues = marks.onset[marks.description != "T0"]

    rows = []
    for channel, power in zip(("C3", "C4"), np.abs(signal.hilbert(beta)) ** 2 / 2, strict=True):
        chosen = f"condition == 'move' and band == 'beta' and channel == '{channel}'"
        ours = result.time_course.query(chosen)
        moments = cues[:, None, None] + ours.time_s.to_numpy()[:, None] + np.linspace(-0.024, 0.024, 25)
        theirs = 100 * (np.interp(moments, raw.times, power).mean(axis=(0, 2)) / power[at_rest].mean() - 1)
        in_table = result.band_power.query(chosen).change_percent.item()
        in_window = theirs[ours.time_s.between(0.5, 3.5)].mean()
        correlation = np.corrcoef(ours.change_percent, theirs)[0, 1]
        difference = np.sqrt(np.mean((ours.change_percent - theirs) ** 2))
        rows.append((channel, f"{in_table:.1f}%", f"{in_window:.1f}%", f"{correlation:.3f}", f"{difference:.1f}"))
    header = ("channel", "eegbands", "SciPy", "correlation of the curves", "their RMS difference, points")
    show("Change of beta with movement", header, rows)


def welch(raw: Any, _: Path) -> np.ndarray:
    size = round(4 * raw.info["sfreq"])
    freqs, density = signal.welch(raw.get_data() * 1e6, raw.info["sfreq"], "hann", size, size * 3 // 4)
    inside = [(freqs >= low) & (freqs <= high) for low, high in BANDS.values()]
    return np.transpose([np.trapezoid(density[:, bins], freqs[bins]) for bins in inside])


def yasa_power(raw: Any, **options: Any) -> np.ndarray:
    import yasa

    bands = [(*edges, name) for name, edges in BANDS.items()]
    return yasa.bandpower(raw.get_data() * 1e6, raw.info["sfreq"], bands=bands, relative=False, **options)[
        list(BANDS)
    ].to_numpy()


def luna_power(raw: Any, path: Path, *, share_edges: bool) -> np.ndarray:
    import lunapi

    project = lunapi.proj(verbose=False)
    project.silence(True)
    instance = project.inst(path.stem)
    instance.attach_edf(str(path))
    instance.eval(
        "PSD sig=* spectrum max=50 " + " ".join(f"{name}={low}-{high}" for name, (low, high) in BANDS.items())
    )
    channels = [label.replace(" ", "_").replace("-", "_") for label in raw.ch_names]

    def by_channel(strata: str, column: str) -> Any:
        table = instance.table("PSD", strata)
        return (
            table.assign(CH=table.CH.str.replace("-", "_"))
            .pivot(index="CH", columns=column, values="PSD")
            .loc[channels]
        )

    power = by_channel("B_CH", "B")[[name.upper() for name in BANDS]].to_numpy(float)
    spectrum = by_channel("CH_F", "F").rename(columns=float)
    # Luna gives the whole 0.25 Hz bin on a band's lower edge to the band, and none of the bin on its upper edge.
    lows, highs = (spectrum[list(edges)].to_numpy(float) for edges in zip(*BANDS.values(), strict=True))
    return power + share_edges * 0.25 * (highs - lows) / 2


def mne_filter(raw: Any, _: Path) -> np.ndarray:
    filtered = (mne.filter.filter_data(raw.get_data(), raw.info["sfreq"], *edges) for edges in BANDS.values())
    return np.transpose([values.var(axis=1) * 1e12 for values in filtered])


def real_recordings(folder: Path) -> None:
    methods = {
        "Welch (SciPy)": welch,
        "YASA, defaults": lambda raw, _: yasa_power(raw),
        "YASA, mean of Hann windows": lambda raw, _: yasa_power(
            raw, welch_kwargs={"average": "mean", "window": "hann"}
        ),
        "Luna": lambda raw, path: luna_power(raw, path, share_edges=False),
        "Luna, edge bins shared": lambda raw, path: luna_power(raw, path, share_edges=True),
        "MNE's default band-pass": mne_filter,
    }
    differences: dict[str, list[np.ndarray]] = defaultdict(list)

    def band_power(source: Any) -> np.ndarray:
        table = eegbands.analyze(source, reject=False).band_power
        return table.query("condition == 'all'").power_uv2.to_numpy().reshape(-1, len(BANDS))

    for path in sorted([*folder.glob("eegmmidb/*.edf"), *folder.glob("eegmat/*.edf")]):
        labels = eegbands.analyze(path, reject=False).channels.query("status == 'used'").label.tolist()
        raw, ours = mne.io.read_raw_edf(path, include=labels, preload=True), band_power(path)
        unpadded = raw.copy().crop(0, raw.times[-1] - 3)
        differences["Welch, both without the last 3 s"].append(welch(unpadded, path) / band_power(unpadded) - 1)
        for name, method in methods.items():
            differences[name].append(method(raw, path) / ours - 1)
    rows = []
    for name, parts in differences.items():
        percent = 100 * np.concatenate(parts)
        sizes = np.percentile(np.abs(percent), [50, 95])
        rows.append(
            (name, *(f"{value:+.1f}" for value in np.median(percent, axis=0)), *(f"{size:.1f}" for size in sizes))
        )
    title = f"Real recordings: {len(parts)} files, {len(percent)} channels. Differences from eegbands in %"
    show(title, ("method", *BANDS, "median size", "95th percentile"), rows)


if __name__ == "__main__":
    mne.set_log_level("error")
    warnings.simplefilter("ignore")
    textbook()
    known_signals()
    known_change()
    if folder := recordings_folder():
        real_change(folder / "eegmmidb/S001R03.edf")
        real_recordings(folder)
