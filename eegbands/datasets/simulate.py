"""A simulated eyes-open / eyes-closed study. No person was recorded."""

import io
from collections.abc import Iterator

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.recording import Annotation
from eegbands.io.writers.edf import write_edf

SUBJECTS = 6
SFREQ = 128.0
LEVELS = ("eyes open", "eyes closed")
_STATE_SECONDS = 30.0
_PEAKS_HZ = (10.2, 9.4, 11.0, 10.0, 7.6, 10.6)  # the fifth is a slowed rhythm
_DEAD_CHANNEL = {1: "T8"}
# The 10-20 sites on a disc, seen from above with the nose up.
_SITES = {
    **{"Fp1": (-0.31, 0.95), "Fp2": (0.31, 0.95)},
    **{"F7": (-0.81, 0.59), "F3": (-0.41, 0.51), "Fz": (0, 0.5), "F4": (0.41, 0.51), "F8": (0.81, 0.59)},
    **{"T7": (-1, 0), "C3": (-0.5, 0), "Cz": (0, 0), "C4": (0.5, 0), "T8": (1, 0)},
    **{"P7": (-0.81, -0.59), "P3": (-0.41, -0.51), "Pz": (0, -0.5), "P4": (0.41, -0.51), "P8": (0.81, -0.59)},
    **{"O1": (-0.31, -0.95), "O2": (0.31, -0.95)},
}


def simulated_files(subjects: int = SUBJECTS) -> Iterator[tuple[str, bytes]]:
    """Each recording's file name and EDF+ content; the same every time."""
    for subject in range(1, subjects + 1):
        signal, annotations = _recording(subject)
        file = io.BytesIO()
        write_edf(
            file,
            lambda start, stop, signal=signal: signal[:, start:stop],  # type: ignore[misc]
            n_samples=signal.shape[1],
            sfreq=SFREQ,
            labels=list(_SITES),
            extremes=np.tile([-500.0, 500.0], (len(signal), 1)),
            annotations=annotations,
        )
        yield f"simulated-{subject:02d}.edf", file.getvalue()


def _recording(subject: int) -> tuple[Floats, list[Annotation]]:
    rng = np.random.default_rng(subject)
    annotations = [Annotation(index * _STATE_SECONDS, _STATE_SECONDS, LEVELS[index % 2]) for index in range(4)]
    times = np.arange(round(4 * _STATE_SECONDS * SFREQ)) / SFREQ
    freqs = np.fft.rfftfreq(len(times), 1 / SFREQ)
    closed = (1 - np.tanh(20 * np.sin(np.pi * (times - 0.2) / _STATE_SECONDS))) / 2

    def noise(shape: Floats, rows: int = 1) -> Floats:
        """Gaussian noise of 1 µV RMS with this amplitude spectrum."""
        values = np.fft.irfft(np.fft.rfft(rng.standard_normal((rows, len(times)))) * shape, len(times))
        return values / values.std(axis=1, keepdims=True)

    def rhythm(centre: float, width: float) -> Floats:
        return noise(np.exp(-0.25 * ((freqs - centre) / width) ** 2))

    mixing = np.hstack([_spread(place, 0.4) for place in _SITES.values()])
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
    background = noise(np.maximum(freqs, 0.7) ** -rng.uniform(0.6, 0.75), len(_SITES))
    signal = rng.uniform(10, 13) * np.einsum("cs,st->ct", mixing, background) + rng.standard_normal(background.shape)

    peak, strength = _PEAKS_HZ[(subject - 1) % len(_PEAKS_HZ)], rng.uniform(13, 21)
    shared = rhythm(peak, 0.45)
    for side in (-1, 1):
        alpha = (0.8 * shared + 0.6 * rhythm(peak, 0.45)) * (0.25 + 0.75 * closed) * rng.uniform(0.85, 1.15)
        signal += strength * (_spread((0.4 * side, -0.85), 0.45) + 0.08) * alpha
        signal += rng.uniform(2.5, 4) * _spread((0.4 * side, 0.15), 0.5) * rhythm(20, 2.5)

    for onset in np.cumsum(rng.uniform(4, 12, 30)):
        if onset < times[-1] and closed[round(onset * SFREQ)] < 0.5:
            signal += rng.uniform(110, 180) * _spread((0, 1.25), 0.5) * np.exp(-0.5 * ((times - onset) / 0.08) ** 2)
    burst = np.exp(-(((times - rng.uniform(35, 110)) / 0.9) ** 4))
    for side in (-1, 1):
        signal += 25 * _spread((side, 0.1), 0.35) * noise((freqs > 20) * 1.0) * burst
    signal += rng.uniform(0.5, 3, (len(signal), 1)) * np.sin(2 * np.pi * 50 * times)
    if subject in _DEAD_CHANNEL:
        signal[list(_SITES).index(_DEAD_CHANNEL[subject])] = 0
    return signal, annotations


def _spread(source: tuple[float, float], width: float) -> Floats:
    """A column of how strongly each electrode sees a source."""
    distance = np.linalg.norm(np.array(list(_SITES.values())) - source, axis=1, keepdims=True)
    return np.exp(-0.5 * (distance / width) ** 2)
