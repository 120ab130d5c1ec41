"""Warnings about heartbeat in the EEG, where the file has an ECG channel to show it."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.diagnostics.affected import affected, ear_channels, in_bands
from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.spectral.block_signals import auxiliary_signals
from eegbands.arrays import Bools, Complexes, Floats, any_along, ratio
from eegbands.io.recording import Auxiliary, Note

_LEAST_WINDOWS, _MOST_WINDOWS = 10, 90
_LEAST_KURTOSIS = 4.0  # an ECG is spiky. A lead that is not attached shows the reference's EEG, which has 3.
# Most EEG has some pulse in its slow bands, so there a small share is a note and not a warning.
_QRS_HZ, _SERIOUS_FAST, _SERIOUS_SLOW = 12.0, 0.12, 0.35


def heartbeat_notes(group: GroupResult) -> Iterator[Note]:
    """The bands of which much is coherent with the ECG, in the surveyed clean time."""
    leads = [signal for signal in group.plan.group.auxiliary if signal.kind == "ecg"]
    shares = next((found for lead in leads[:2] if (found := _coherent_shares(group, lead)) is not None), None)
    if shares is None:
        return
    shares[[*group.bad, *ear_channels(group)]] = 0
    serious = shares > [_SERIOUS_FAST if band.edges.low >= _QRS_HZ else _SERIOUS_SLOW for band in group.plan.bank.bands]
    if where := affected(shares, group, _SERIOUS_FAST):
        finding = f"Heartbeat, as the ECG shows it, makes {where}."
        if serious.any():
            yield Note(f"{finding} It stays in the values.", warning=True, remedy="Another --reference may hold less.")
        else:
            yield Note(f"{finding} That much pulse is common in the slow bands, so it is no warning.")


def _coherent_shares(group: GroupResult, lead: Auxiliary) -> Floats | None:
    """Channels × bands: the share of power that the lead explains, less what chance would. None if it is no ECG."""
    plan, length = group.plan, group.plan.grid.window_bins
    eeg: list[Complexes] = []
    ecg: list[Complexes] = []
    clean: list[Bools] = []
    kurtoses: list[Floats] = []
    for signals in group.survey.signals:
        body = np.flatnonzero(signals.block.bins_touching(*signals.block.body))
        bins = body[: min(len(body) // length, _MOST_WINDOWS - sum(map(len, kurtoses))) * length]
        if not len(bins):
            continue
        samples = length * signals.wide.shape[2]
        heart = auxiliary_signals([lead], signals.block, plan.wide_kernel)[:, bins].reshape(1, -1, samples)
        slopes = np.diff(heart[0]).astype(float)
        kurtoses.append(ratio(np.mean(slopes**4, axis=1), np.mean(slopes**2, axis=1) ** 2))
        taper = np.hanning(samples).astype(np.float32)
        for spectra, windows in ((eeg, signals.wide[:, bins].reshape(len(signals.wide), -1, samples)), (ecg, heart)):
            spectra.append(np.fft.rfft(windows * taper, norm="forward")[:, :, : len(plan.freqs)])
        clean.append(group.survey.judged(signals.block)[1].clean_bins[:, bins].reshape(len(signals.wide), -1, length))
    if not eeg or not np.median(np.nan_to_num(np.concatenate(kurtoses))) > _LEAST_KURTOSIS:
        return None

    kept = ~any_along(~np.concatenate(clean, axis=1), 2)
    channels, heart = np.concatenate(eeg, axis=1) * kept[:, :, None], np.concatenate(ecg, axis=1)[0]
    power = (np.abs(channels) ** 2).sum(axis=1)
    coherent = ratio(np.abs(np.einsum("cwf,wf->cf", channels, heart.conj())) ** 2, kept @ np.abs(heart) ** 2)
    windows = kept.sum(axis=1, keepdims=True)
    beyond_chance = ratio(windows * np.nan_to_num(coherent) - power, (windows - 1.0) * (windows >= _LEAST_WINDOWS))
    return ratio(in_bands(group, beyond_chance), in_bands(group, power))
