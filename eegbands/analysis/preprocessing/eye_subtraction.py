"""Subtracting fitted eye activity from any run of samples, only around the moments at which the eyes move."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.eye_events import EyeEvents, eog_events, find_eye_events
from eegbands.analysis.artefacts.wave_shapes import find_steps, step_sizes
from eegbands.analysis.layout.preprocessed import read_segment
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.band_power import subband
from eegbands.analysis.spectral.block_signals import centred, quick_spectrum, row_chunks
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Complexes, Floats, running_max, running_mean
from eegbands.filters.convolution import fast_size
from eegbands.filters.kinds import lowpass
from eegbands.filters.sinc import gain_on_grid
from eegbands.io.recording import Segment

_TOP_HZ, _TOP_TRANSITION_HZ = 15.0, 8.0  # the eyes have little power above this, and beta stays as it was
_DRIFT_SECONDS = 4.0  # the mean over this long is offset and drift, and is left in the signal
_REACH_BINS = 5  # on each side of an event
_SEEN_SECONDS = 4.5  # how far the verdict on one moment, and the subtraction around it, look to each side
_STEP_SDS = 2.0  # a saccade is subtracted if it is this much larger than the steps that chance makes
_NOISE_MARGIN = 2.0  # a source is subtracted only as far as its power is over this many times its noise


@dataclass(frozen=True, kw_only=True)
class Subtracted:
    """One kind of eye activity: `pattern × (weights · rows)` is its part of the recorded rows."""

    pattern: Floats  # rows
    weights: Floats  # rows
    noise: float  # µV² of the brain's slow signal in the source


def events_to_subtract(slow: Floats, eog: Floats, plan: Plan, baseline: Baseline) -> dict[Reason, EyeEvents]:
    """The blinks and eye movements in the slow signal. A vertical EOG shows blinks where the EEG's field cannot."""
    limits = plan.settings.quality
    found: dict[Reason, EyeEvents] = {
        own.reason: own for own in find_eye_events(slow, baseline, limits) if own.reason != Reason.SLOW_WAVE
    }
    for signal, channel, usual in zip(eog, plan.eog, baseline.eog_sd, strict=False):
        events = eog_events(signal, channel.name, usual, slow, limits)
        if events.reason == Reason.BLINK:
            found.setdefault(Reason.BLINK, events)
    return found


class EyeSubtraction:
    """A Correction. The result for a sample does not depend on which run of samples it was read in."""

    def __init__(self, plan: Plan, baseline: Baseline, subtracted: Mapping[Reason, Subtracted]) -> None:
        self._plan, self._baseline, self._subtracted = plan, baseline, subtracted
        grid = plan.grid
        # Time bins must fall where they do in every other read, so up to an epoch is skipped to reach one's start.
        self.margin = grid.epoch + math.ceil(_SEEN_SECONDS * grid.sfreq)
        drift = np.hanning(2 * round(_DRIFT_SECONDS * grid.sfreq / 2) + 1)
        self._drift = drift / drift.sum()
        has_top = grid.sfreq > 2 * (_TOP_HZ + _TOP_TRANSITION_HZ)
        self._top = lowpass(_TOP_HZ, grid.sfreq, transition=_TOP_TRANSITION_HZ).taps if has_top else np.ones(1)
        self._passbands: dict[int, Floats] = {}

    def apply(self, recorded: Floats, segment: Segment, start: int) -> None:
        """Subtract from rows × samples in place. Rows that were added after the fit are left alone."""
        plan, grid = self._plan, self._plan.grid
        skipped = -start % grid.epoch
        rows = recorded[: len(plan.montage.names), skipped:]
        epochs = fast_size(math.ceil(rows.shape[1] / grid.epoch))
        size, bins = epochs * grid.epoch, epochs * grid.bins_per_epoch
        slow_filter = subband(plan.slow_kernel, size, bins, 1)

        weights = np.array([own.weights for own in self._subtracted.values()], np.float32)  # kinds × rows
        slow, source_spectra = [], np.zeros((len(weights), size // 2 + 1), np.complex64)
        for few in row_chunks(len(rows), size):
            spectrum = quick_spectrum(centred(rows[few], size))
            slow.append(slow_filter.signal(spectrum).real)
            source_spectra += (weights[:, few] @ spectrum.view(np.float32)).view(np.complex64)
        eog: Floats = np.zeros((0, bins, 1))
        if plan.eog and Reason.BLINK not in self._baseline.eyes.seen:
            samples = [read_segment(own.read, segment, start + skipped, start + recorded.shape[1]) for own in plan.eog]
            eog = slow_filter.signal(quick_spectrum(centred(np.vstack(samples), size))).real
        events = events_to_subtract(np.concatenate(slow), eog, plan, self._baseline)

        sources = np.zeros((len(weights), rows.shape[1]), rows.dtype)
        for source, spectrum, kind in zip(sources, source_spectra, self._subtracted, strict=True):
            # Small saccades never stand out, so there the field alone decides.
            active = running_max(events[kind].bins if kind == Reason.BLINK else events[kind].ocular, _REACH_BINS)
            if active.any():
                source[:] = self._ocular_part(kind, spectrum, active)[: len(source)]
        patterns = np.array([own.pattern for own in self._subtracted.values()], rows.dtype).T
        for few in row_chunks(len(rows), size):
            rows[few] -= patterns[few] @ sources

    def _ocular_part(self, kind: Reason, spectrum: Complexes, active: Bools) -> Floats:
        """The samples in µV to subtract of one source, from its spectrum and the time bins in which the eyes move."""
        grid, noise = self._plan.grid, _NOISE_MARGIN * self._subtracted[kind].noise
        bins = len(active)
        size = bins // grid.bins_per_epoch * grid.epoch
        passband = self._passband(size)
        rest = np.fft.irfft(spectrum * passband, size, norm="forward")
        steps: Floats = np.zeros(size)
        if kind == Reason.EYE_MOVEMENT:
            gaze_spectrum = np.fft.rfft(self._gaze(rest, active), norm="forward")
            steps = np.fft.irfft(gaze_spectrum * passband, size, norm="forward")
            spectrum, rest = spectrum - gaze_spectrum.astype(spectrum.dtype), rest - steps
        # The filter passes some of the brain too, so the rest is subtracted only as far as it stands out.
        slow = subband(self._plan.slow_kernel, size, bins, 1).signal(spectrum[None])[0].real
        power = running_mean(np.mean(slow**2, axis=1), 2)
        share = running_mean(active.astype(float), 1) * (1 - noise / np.maximum(power, noise + 1e-12))
        bin_middles = (np.arange(bins) + 0.5) * grid.bin_samples
        return steps + rest * np.interp(np.arange(size), bin_middles, share)

    def _passband(self, size: int) -> Floats:
        """The gain with which a source is subtracted, at each frequency of an FFT of this size."""
        if size not in self._passbands:
            self._passbands[size] = gain_on_grid(self._top, size) * (1 - gain_on_grid(self._drift, size))
        return self._passbands[size]

    def _gaze(self, source: Floats, active: Bools) -> Floats:
        """A staircase in µV with a step at each saccade of the source that falls in an `active` time bin."""
        grid = self._plan.grid
        places = find_steps(source, grid.sfreq, _STEP_SDS * self._baseline.step_sd)
        places = places[active[(places / grid.bin_samples).astype(int)]]
        jumps = np.zeros(len(source))
        jumps[places] = step_sizes(source[None], places, grid.sfreq)[0]
        return np.cumsum(jumps)
