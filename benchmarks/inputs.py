"""Simulated recordings to time: 1/f noise, alpha, mains hum, and a blink every few seconds."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegbands.io.writers.edf import write_edf

SITES_19 = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
SITES_64 = (
    f"{SITES_19} Fpz AF7 AF3 AFz AF4 AF8 F5 F1 F2 F6 FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8 C5 C1 C2 C6 TP7 CP5 CP3 CP1 "
    "CPz CP2 CP4 CP6 TP8 P9 P5 P1 P2 P6 P10 PO7 PO3 POz PO4 PO8 Oz Iz"
)
LOOP_SECONDS = 180  # longer recordings repeat this much signal


class Workload(NamedTuple):
    files: int
    seconds: int
    sites: str
    sfreq: int


WORKLOADS = {
    "hour": Workload(1, 3600, SITES_64, 500),
    "night": Workload(1, 8 * 3600, SITES_19, 256),
    "ten-hours": Workload(1, 36_000, SITES_64, 500),
    "minutes-200": Workload(200, 60, SITES_19, 256),
    "short-100": Workload(100, 20, SITES_19, 128),
    "short-1000": Workload(1000, 20, SITES_19, 128),
    "caps-1": Workload(1, 120, SITES_64, 250),
    "caps-5": Workload(5, 120, SITES_64, 250),
    "caps-30": Workload(30, 120, SITES_64, 250),
}


def simulate(seed: int, names: list[str], seconds: int, sfreq: int) -> np.ndarray:
    """Periodic, so that it can be repeated without a seam."""
    rng = np.random.default_rng(seed)
    times = np.arange(seconds * sfreq) / sfreq
    freqs = np.maximum(np.fft.rfftfreq(len(times), 1 / sfreq), 0.5)
    posterior = np.array([[name[0] in "OPI"] for name in names])
    density = 40 / freqs**1.2 + (5 + 80 * posterior) * np.exp(-0.5 * ((freqs - 10) / 0.6) ** 2)
    signal = np.fft.irfft(np.fft.rfft(rng.standard_normal((len(names), len(times)))) * np.sqrt(density * sfreq / 2))
    frontal = np.array([[1.0 if name[:2] in ("Fp", "AF") else 0.3 if name[0] == "F" else 0.03] for name in names])
    blinks = sum(150 * np.exp(-0.5 * ((times - at) / 0.08) ** 2) for at in rng.uniform(1, seconds - 1, seconds // 10))
    return signal + frontal * blinks + 5 * np.sin(2 * np.pi * 50 * times)


def generate(workload: Workload, folder: Path) -> None:
    names = workload.sites.split()
    draft = folder.with_suffix(".draft")
    draft.mkdir(parents=True, exist_ok=True)
    for number in range(workload.files):
        loop = simulate(number, names, min(workload.seconds, LOOP_SECONDS), workload.sfreq)
        with (draft / f"{number:04d}.edf").open("wb") as file:
            write_edf(
                file,
                lambda start, stop, loop=loop: loop.take(range(start, stop), axis=1, mode="wrap"),
                n_samples=workload.seconds * workload.sfreq,
                sfreq=workload.sfreq,
                labels=names,
                extremes=np.tile([-1000.0, 1000.0], (len(names), 1)),
                annotations=[],
            )
    draft.rename(folder)


if __name__ == "__main__":
    generate(WORKLOADS[sys.argv[1]], Path(sys.argv[2]))
