"""Simulated recordings to time: python inputs.py NAME FOLDER.

They have 10-20 names, 1/f noise that neighbours share, alpha, mains hum, blinks, glances and bursts of muscle. So the
artefact rules and the eye correction have as much to do as on a waking EEG.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.positions import angles_between, direction, site_direction
from eegbands.io.recording import Annotation
from eegbands.io.writers.edf import write_edf

SITES_8 = "Fp1 Fp2 C3 C4 P7 P8 O1 O2"
SITES_19 = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
SITES_64 = (
    f"{SITES_19} Fpz AF7 AF3 AFz AF4 AF8 F5 F1 F2 F6 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 C5 C1 C2 C6 TP7 CP5 CP3 CP1 "
    "CPz CP2 CP4 CP6 TP8 P9 P5 P1 P2 P6 P10 PO7 PO3 POz PO4 PO8 Oz Iz"
)
LOOP_SECONDS = 180  # longer recordings repeat this much signal
SEGMENT_SECONDS = 2  # of an epoch, and from one break to the next
SECONDS_PER_BLINK, SECONDS_PER_GLANCE, SECONDS_PER_BURST = 10, 20, 60


class Workload(NamedTuple):
    files: int
    seconds: int
    sites: str
    sfreq: int
    form: str = "edf"  # a key of WRITERS


WORKLOADS = {
    "hour": Workload(1, 3600, SITES_64, 500),
    "night": Workload(1, 8 * 3600, SITES_19, 256),
    "ten-hours": Workload(1, 36_000, SITES_64, 500),
    "minutes-200": Workload(200, 60, SITES_19, 256),
    "minutes-20": Workload(20, 60, SITES_19, 256),
    "short-100": Workload(100, 20, SITES_19, 128),
    "short-1000": Workload(1000, 20, SITES_19, 128),
    "caps-1": Workload(1, 120, SITES_64, 250),
    "caps-5": Workload(5, 120, SITES_64, 250),
    "caps-30": Workload(30, 120, SITES_64, 250),
    "epochs": Workload(1, 5000 * SEGMENT_SECONDS, SITES_19, 256, "epochs"),
    "breaks": Workload(1, 5000 * SEGMENT_SECONDS, SITES_19, 256, "breaks"),
    "text-10": Workload(1, 600, SITES_8, 250, "text"),
    "text-100": Workload(1, 6000, SITES_8, 250, "text"),
}


def simulate(seed: int, names: list[str], seconds: int, sfreq: int) -> np.ndarray:
    """Channels × samples in µV. The signal is periodic, so that it can be repeated without a seam."""
    rng = np.random.default_rng(seed)
    times = np.arange(seconds * sfreq) / sfreq
    freqs = np.maximum(np.fft.rfftfreq(len(times), 1 / sfreq), 0.5)
    places = np.array([site_direction(name) for name in names])

    def noise(density: np.ndarray) -> np.ndarray:
        """Independent in each channel, with this density in µV²/Hz."""
        white = np.fft.rfft(rng.standard_normal((len(names), len(times))))
        return np.fft.irfft(white * np.sqrt(density * sfreq / 2))

    def field(azimuth: float, elevation: float) -> np.ndarray:
        """A column of how strongly each channel shows a source outside the skull."""
        return np.exp(-angles_between(places, direction(azimuth, elevation)[None]) / 32)

    def moments(seconds_apart: int) -> np.ndarray:
        return rng.uniform(2, seconds - 4, max(seconds // seconds_apart, 1))

    posterior = np.array([[name[0] in "OPI"] for name in names])
    blur = np.exp(-0.5 * (angles_between(places, places) / 30) ** 2)
    blur /= np.linalg.norm(blur, axis=1, keepdims=True)
    brain = blur @ noise(40 / freqs**1.2 + (5 + 80 * posterior) * np.exp(-0.5 * ((freqs - 10) / 0.6) ** 2))
    amplifier = noise(np.full(len(freqs), 0.02)) + 5 * np.sin(2 * np.pi * 50 * times)

    blinks = sum(np.exp(-0.5 * ((times - at) / 0.08) ** 2) for at in moments(SECONDS_PER_BLINK))
    glances = sum(np.tanh((times - at) / 0.01) - np.tanh((times - at - 1) / 0.01) for at in moments(SECONDS_PER_GLANCE))
    bursts = sum(np.exp(-(((times - at) / 0.8) ** 4)) for at in moments(SECONDS_PER_BURST))
    eyes = 160 * (field(-18, -10) + field(18, -10)) * blinks + 50 * (field(-48, -12) - field(48, -12)) * glances
    muscle = (field(-90, 0) + field(90, 0)) * noise(8.0 * (freqs > 20)) * bursts
    return brain + amplifier + eyes + muscle


def repeated(loop: np.ndarray, start: int, stop: int) -> np.ndarray:
    return loop.take(range(start, stop), axis=1, mode="wrap")


def as_edf(stem: Path, loop: np.ndarray, workload: Workload, annotations: tuple[Annotation, ...] = ()) -> None:
    with stem.with_suffix(".edf").open("wb") as file:
        write_edf(
            file,
            lambda start, stop: repeated(loop, start, stop),
            n_samples=workload.seconds * workload.sfreq,
            sfreq=workload.sfreq,
            labels=workload.sites.split(),
            extremes=np.tile([-1000.0, 1000.0], (len(loop), 1)),
            annotations=annotations,
        )


def with_breaks(stem: Path, loop: np.ndarray, workload: Workload) -> None:
    """An EDF file whose segments last from half to one and a half times SEGMENT_SECONDS, few of them alike."""
    joins = np.arange(SEGMENT_SECONDS, workload.seconds, SEGMENT_SECONDS)
    joins = joins + np.random.default_rng(0).uniform(-0.24, 0.24, len(joins)) * SEGMENT_SECONDS
    as_edf(stem, loop, workload, tuple(Annotation(round(join, 3), 0, "boundary") for join in joins.tolist()))


def as_epochs(stem: Path, loop: np.ndarray, workload: Workload) -> None:
    import mne

    samples = repeated(loop * 1e-6, 0, workload.seconds * workload.sfreq)
    epochs = samples.reshape(len(loop), -1, SEGMENT_SECONDS * workload.sfreq).swapaxes(0, 1)
    info = mne.create_info(workload.sites.split(), workload.sfreq, "eeg")
    mne.EpochsArray(epochs, info, verbose="error").save(f"{stem}-epo.fif", overwrite=True, verbose="error")


def as_text(stem: Path, loop: np.ndarray, workload: Workload) -> None:
    """A CSV file with a column of seconds."""
    with stem.with_suffix(".csv").open("w") as file:
        print("time", *workload.sites.split(), sep=",", file=file)
        total = workload.seconds * workload.sfreq
        for start in range(0, total, loop.shape[1]):
            stop = min(start + loop.shape[1], total)
            rows = np.column_stack([np.arange(start, stop) / workload.sfreq, repeated(loop, start, stop).T])
            np.savetxt(file, rows, fmt="%.3f", delimiter=",")


WRITERS: dict[str, Callable[[Path, np.ndarray, Workload], None]] = {
    "edf": as_edf,
    "breaks": with_breaks,
    "epochs": as_epochs,
    "text": as_text,
}


def generate(workload: Workload, folder: Path) -> None:
    draft = folder.with_suffix(".draft")
    draft.mkdir(parents=True, exist_ok=True)
    for number in range(workload.files):
        loop = simulate(number, workload.sites.split(), min(workload.seconds, LOOP_SECONDS), workload.sfreq)
        WRITERS[workload.form](draft / f"{number:04d}", loop, workload)
    draft.rename(folder)


if __name__ == "__main__":
    generate(WORKLOADS[sys.argv[1]], Path(sys.argv[2]))
