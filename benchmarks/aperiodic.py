"""Set the aperiodic fit beside specparam, and change around a cue beside SciPy. Prints tables of docs/validation.md.

It needs the `bench` extra. The last two tables need EEGBANDS_TEST_DATA, with the folders `eegmat` and `eegmmidb`.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np
from scipy import signal
from specparam import SpectralModel

import eegbands
from eegbands.arrays import Floats

SFREQ, SECONDS, CHANNELS = 200, 120, 24
EXPONENT, AT_1_HZ = 1.5, 50.0
FIT_HZ = [2, 40]
PEER_SETTINGS = {"peak_width_limits": (1, 12), "max_n_peaks": 6, "min_peak_height": 0.1}


def bell(freqs: Floats, centre: float, sd: float) -> Floats:
    """A Gaussian of height 1."""
    return np.exp(-0.5 * ((freqs - centre) / sd) ** 2)


def background(freqs: Floats) -> Floats:
    """The true aperiodic density in µV²/Hz."""
    return AT_1_HZ / freqs**EXPONENT


# The density of each kind of rhythm in µV²/Hz, which is added to the background.
RHYTHMS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda f: 0 * f,
    "alpha": lambda f: 15 * bell(f, 10, 1),
    "alpha and narrow beta": lambda f: 15 * bell(f, 10, 1) + bell(f, 20, 2),
    "theta, alpha and beta": lambda f: 10 * bell(f, 6, 0.8) + 15 * bell(f, 10, 1) + bell(f, 20, 3),
    "broad strong beta (SD 4 Hz)": lambda f: 15 * bell(f, 10, 1) + 7 * bell(f, 22, 4),
    "broader strong beta (SD 5 Hz)": lambda f: 15 * bell(f, 10, 1) + 7 * bell(f, 22, 5),
    "even beta over 13–30 Hz": lambda f: 15 * bell(f, 10, 1) + 2.0 * ((f > 13) & (f < 30)),
}


def fits(result: eegbands.Result) -> dict[str, Floats]:
    """By method, channels × (offset, exponent). All are fitted to the same spectra, those of eegbands."""
    ours = result.measures.query("condition == 'all'").pivot(index="site", columns="measure", values="value")
    found: dict[str, list[Floats]] = {"eegbands": [], "specparam": []}
    for channel, spectrum in result.spectrum.query("condition == 'all' and frequency_hz > 0").groupby("channel"):
        if spectrum.density_uv2_per_hz.notna().all():
            found["eegbands"].append(ours.loc[channel, ["aperiodic_offset", "aperiodic_exponent"]].to_numpy(float))
            model = SpectralModel(verbose=False, **PEER_SETTINGS)
            model.fit(spectrum.frequency_hz.to_numpy(), spectrum.density_uv2_per_hz.to_numpy(), FIT_HZ)
            found["specparam"].append(model.get_params("aperiodic"))
    return {name: np.array(own) for name, own in found.items()}


def mean_and_sd(values: Floats) -> str:
    """`−0.02 ± 0.03`."""
    return f"{np.nanmean(values):+.2f} ± {np.nanstd(values):.2f}".replace("-", "−")


def known_spectra() -> None:
    """Print each method's error in the exponent of simulated noise."""
    print("| rhythms on the background | eegbands | specparam |\n|---|---|---|")
    freqs = np.maximum(np.fft.rfftfreq(SECONDS * SFREQ, 1 / SFREQ), 0.3)
    names = [f"E{number}" for number in range(CHANNELS)]
    for seed, (name, rhythms) in enumerate(RHYTHMS.items()):
        white = np.random.default_rng(seed).standard_normal((CHANNELS, SECONDS * SFREQ))
        noise = np.fft.irfft(np.fft.rfft(white) * np.sqrt((background(freqs) + rhythms(freqs)) * SFREQ / 2))
        result = eegbands.analyze(noise, sfreq=SFREQ, unit="uV", ch_names=names, reject=False)
        print(f"| {name} | {' | '.join(mean_and_sd(own[:, 1] - EXPONENT) for own in fits(result).values())} |")


def real_spectra(folder: Path) -> None:
    """Print how far the fits of real recordings lie from those of specparam."""
    print("\n| recordings | spectra | exponent, less specparam's | correlation | offset, less specparam's |")
    print("|---|---|---|---|---|")
    for name in ("eegmat", "eegmmidb"):
        found = [fits(eegbands.analyze(path)) for path in sorted((folder / name).glob("*.edf"))]
        ours, theirs = (np.concatenate([own[method] for own in found]) for method in ("eegbands", "specparam"))
        fitted = np.isfinite(ours + theirs).all(axis=1)
        ours, theirs = ours[fitted], theirs[fitted]
        offsets, exponents = map(mean_and_sd, (ours - theirs).T)
        correlation = np.corrcoef(ours[:, 1], theirs[:, 1])[0, 1]
        print(f"| {name} | {len(ours)} | {exponents} | {correlation:.2f} | {offsets} |")


def movement(path: Path) -> None:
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

    print("\n| channel | eegbands | SciPy | correlation of the curves | their RMS difference |\n|---|---|---|---|---|")
    for channel, power in zip(("C3", "C4"), np.abs(signal.hilbert(beta)) ** 2 / 2, strict=True):
        chosen = f"condition == 'move' and band == 'beta' and channel == '{channel}'"
        ours = result.time_course.query(chosen)
        moments = cues[:, None, None] + ours.time_s.to_numpy()[:, None] + np.linspace(-0.024, 0.024, 25)
        theirs = 100 * (np.interp(moments, raw.times, power).mean(axis=(0, 2)) / power[at_rest].mean() - 1)
        in_table = result.band_power.query(chosen).change_percent.item()
        in_window = theirs[ours.time_s.between(0.5, 3.5)].mean()
        correlation = np.corrcoef(ours.change_percent, theirs)[0, 1]
        difference = np.sqrt(np.mean((ours.change_percent - theirs) ** 2))
        print(f"| {channel} | {in_table:.1f}% | {in_window:.1f}% | {correlation:.3f} | {difference:.1f} points |")


if __name__ == "__main__":
    known_spectra()
    if not (folder := os.environ.get("EEGBANDS_TEST_DATA")):
        sys.exit("Set EEGBANDS_TEST_DATA for the tables of real recordings.")
    real_spectra(Path(folder))
    movement(Path(folder) / "eegmmidb/S001R03.edf")
