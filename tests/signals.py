"""Simulated signals with known content, and a plain reference filter."""

import mne
import numpy as np

import eegbands

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905


def times(seconds=60, sfreq=250):
    return np.arange(round(seconds * sfreq)) / sfreq


def tone(frequency, amplitude, seconds=60, sfreq=250, phase=0.3):
    return amplitude * np.sin(2 * np.pi * frequency * times(seconds, sfreq) + phase)


def pink(seed, channels=1, seconds=60, sfreq=250, exponent=1.0, at_1hz=40.0):
    """Gaussian noise with a density of `at_1hz` / f^exponent µV²/Hz, level below 0.3 Hz."""
    count = round(seconds * sfreq)
    density = at_1hz / np.maximum(np.fft.rfftfreq(count, 1 / sfreq), 0.3) ** exponent
    white = np.random.default_rng(seed).standard_normal((channels, count))
    return np.fft.irfft(np.fft.rfft(white) * np.sqrt(density * sfreq / 2), count)


def eeg(seed, channels=1, seconds=60, sfreq=250):
    """1/f noise with a 10 Hz rhythm."""
    return pink(seed, channels, seconds, sfreq) + tone(10, 10, seconds, sfreq)


def blink(at, amplitude=150, seconds=60, sfreq=250):
    return amplitude * np.exp(-0.5 * ((times(seconds, sfreq) - at) / 0.08) ** 2)


def as_raw(microvolts, names=None, sfreq=250, annotations=(), first_samp=0):
    """`annotations` are (onset, duration, text)."""
    data = np.atleast_2d(microvolts)
    info = mne.create_info(list(names or ["O1", "O2", "P3", "P4"][: len(data)]), sfreq, "eeg")
    raw = mne.io.RawArray(data * 1e-6, info, first_samp=first_samp, verbose="error")
    if annotations:
        raw.set_annotations(mne.Annotations(*zip(*annotations, strict=True)), verbose="error")
    return raw


def analyze(microvolts, names=None, sfreq=250, annotations=(), **settings):
    return eegbands.analyze(as_raw(microvolts, names, sfreq, annotations), **settings)


def cell(result, channel="O1", band="alpha", condition="all", column="power_uv2"):
    table = result if hasattr(result, "columns") else result.band_power
    (value,) = table[(table.channel == channel) & (table.band == band) & (table.condition == condition)][column]
    return value


def kept(result, channel="O1"):
    return result.channels.set_index("channel").seconds_used[channel]


def measure(result, name, site="O1", condition="all"):
    table = result.measures
    (value,) = table[(table.measure == name) & (table.site == site) & (table.condition == condition)].value
    return value


def direct_convolution(signal, taps):
    """The definition: mirror the ends, then multiply and add."""
    return np.convolve(np.pad(signal, len(taps) // 2, mode="reflect"), taps, mode="valid")
