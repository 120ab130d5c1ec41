"""Simulated signals whose every value is known."""

import numpy as np

from tests.report.material import TEN_TWENTY

SFREQ = 250
BURST_AT = 14.3  # seconds


def burst(times):
    """A 6 Hz wave packet of unit size, whose largest swing is positive and at BURST_AT."""
    since = times - BURST_AT
    return np.exp(-((since / 0.15) ** 2)) * np.cos(2 * np.pi * 6 * since)


def ward_samples():
    """A minute of 19 channels: 1 µV of noise on an offset, 12 µV of alpha at O1, a 40 µV burst at C3, and T4 dead."""
    times = np.arange(60 * SFREQ) / SFREQ
    samples = 5000 + np.random.default_rng(0).standard_normal((len(TEN_TWENTY), len(times)))
    samples[TEN_TWENTY.index("O1")] += 12 * np.sin(2 * np.pi * 10 * times) + 12 * np.sin(2 * np.pi * 3 * times)
    samples[TEN_TWENTY.index("C3")] += 40 * burst(times)
    samples[TEN_TWENTY.index("T4")] = 0
    return samples
