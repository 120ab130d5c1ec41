"""Turning the sums of all groups into means, on one list of channels in the file's order."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegbands.analysis.artefacts.bad_channels import LEAST_SECONDS
from eegbands.analysis.engine.channel_groups import GroupResult, Measured
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.measures.asymmetry import PairPower
from eegbands.analysis.result import ChannelRecord, Power, Timeline
from eegbands.arrays import Floats, ratio
from eegbands.io.recording import Channel, Recording
from eegbands.settings.conditions import EVERYTHING

_UNDIMMED_SHARE_OF_NYQUIST = 0.8  # above it, an anti-aliasing filter usually bends the spectrum


class Averages:
    """The means of all groups together. Arrays with a channel axis follow `names`."""

    def __init__(self, recording: Recording, measured: Measured) -> None:
        self._recording, self._measured = recording, measured
        self._groups = measured.groups
        rows = [(group, row) for group in self._groups for row in range(len(group.plan.montage.names))]
        place = {channel.name: index for index, channel in enumerate(recording.channels)}
        self._order = sorted(range(len(rows)), key=lambda at: place.get(rows[at][0].plan.montage.names[rows[at][1]], 0))
        self._rows = [rows[at] for at in self._order]
        self.names = tuple(group.plan.montage.names[row] for group, row in self._rows)
        self.sources: list[Channel] = [
            group.plan.group.channels[group.plan.montage.rows[row]] for group, row in self._rows
        ]
        self._good = np.array([row not in group.bad for group, row in self._rows])
        self._has_kernel = np.array([group.plan.bank.measurable for group, _ in self._rows])
        self._freqs = max((group.plan.freqs for group in self._groups), key=len)

    def power(self) -> Power:
        """Mean squares and spectra by condition."""
        plan = self._groups[0].plan
        energy, seconds, windows = (self._by_condition(name) for name in ("energy", "seconds", "windows"))
        seconds, windows = seconds * self._good, windows * self._good
        means = ratio(energy, (seconds * (seconds >= LEAST_SECONDS))[:, :, None] * self._has_kernel)
        spectra = [
            self._on_common_freqs(group, np.stack([sums.density for sums in group.accumulator.conditions], axis=1))
            for group in self._groups
        ]
        means[means <= 0] = np.nan
        whole_seconds = self._by_condition("unrejected_seconds")
        whole_seconds = (whole_seconds * (whole_seconds >= LEAST_SECONDS))[:, :, None] * self._has_kernel
        return Power(
            conditions=(EVERYTHING, *plan.conditions),
            channels=self.names,
            bands=tuple(plan.settings.bands),
            absolute=means[:, :, :-1],
            unrejected=ratio(self._by_condition("unrejected_energy"), whole_seconds)[:, :, :-1],
            slow_wave_share=ratio(self._by_condition("slow_wave_seconds"), seconds * (seconds >= LEAST_SECONDS)),
            total=means[:, :, -1],
            seconds=seconds,
            freqs=self._freqs,
            density=ratio(self._joined(spectra).swapaxes(0, 1), windows[:, :, None]),
            windows=windows,
        )

    def pairs(self) -> PairPower:
        """The power of left-right pairs. Only channels of one group share a timeline, so only they are paired."""
        channels, powers = [], []
        for group in self._groups:
            index = [self.names.index(name) for name in group.plan.montage.names]
            found = [(index[left], index[right]) for left, right in group.plan.pairs]
            sound = np.array([self._good[[left, right]].all() for left, right in found], bool)
            seconds = np.array([sums.pair_seconds for sums in group.accumulator.conditions]) * sound
            energy = np.array([sums.pair_energy for sums in group.accumulator.conditions])
            usable = (
                (seconds * (seconds >= LEAST_SECONDS))[:, :, None, None] * self._has_kernel[index[0]] * (energy > 0)
            )
            channels += found
            powers.append(ratio(energy, usable)[..., :-1])
        return PairPower(channels, np.concatenate(powers, axis=1))

    def passed_hz(self) -> Floats:
        """Channels × 2: the lowest and highest frequencies that each one's filters and sampling rate pass undimmed."""
        limits = [_UNDIMMED_SHARE_OF_NYQUIST * group.plan.group.sfreq / 2 for group, _ in self._rows]
        tops = np.minimum(limits, [source.lowpass or np.inf for source in self.sources])
        return np.column_stack([[source.highpass or 0 for source in self.sources], tops])

    def timeline(self, edges: Floats, conditions: Mapping[str, Floats]) -> Timeline:
        """Power and lost time in the columns between `edges`. The spectrogram is the largest group's."""
        seconds = self._seconds_by_column()
        energy = self._joined([group.accumulator.column_energy for group in self._groups])
        main = self._groups[0]
        density = ratio(main.accumulator.column_density, main.accumulator.column_windows)
        return Timeline(
            edges=edges,
            power=ratio(energy, seconds[:, None, Reason.CLEAN] * self._has_kernel[:, :, None])[:, :-1],
            seconds=seconds,
            density=self._on_common_freqs(main, density.T).T,
            conditions=conditions,
        )

    def channel_records(self) -> tuple[ChannelRecord, ...]:
        """A record for every signal in the file, and then for any channel that is derived from them."""
        seconds = self._seconds_by_column().sum(axis=2)
        mains = self._joined([group.baseline.mains_uv for group in self._groups])
        records = {}
        for channel in self._recording.channels:
            status, reason = self._measured.outcomes.get(channel.name, (channel.status, channel.reason))
            records[channel.name] = ChannelRecord(
                name=channel.name,
                label=channel.label,
                status=status,
                reason=reason,
                sfreq=channel.sfreq,
                unit=channel.unit,
                position=channel.place,
            )
        for index, (name, source, (group, row)) in enumerate(zip(self.names, self.sources, self._rows, strict=True)):
            derived, fault = name != source.name, group.bad.get(row)
            rebuilt = group.why_interpolated(row)
            records[name] = ChannelRecord(
                name=name,
                label="" if derived else source.label,
                status="bad" if fault else "interpolated" if rebuilt else "used",
                reason=fault.words if fault else rebuilt or ("derived by re-referencing" if derived else source.reason),
                is_finding=not fault or fault.is_finding,
                advice=fault.advice if fault else "",
                sfreq=group.plan.group.sfreq,
                unit=source.unit,
                position=None if group.plan.montage.minus else source.place,
                seconds=seconds[index],
                mains_uv=float(mains[index]),
            )
        return tuple(records.values())

    def _seconds_by_column(self) -> Floats:
        seconds = self._joined([group.accumulator.column_seconds for group in self._groups])
        seconds[~self._good, Reason.BAD_CHANNEL] += seconds[~self._good, Reason.CLEAN]
        seconds[~self._good, Reason.CLEAN] = 0
        return seconds

    def _joined(self, parts: Sequence[Floats]) -> Floats:
        return np.concatenate(parts)[self._order]

    def _by_condition(self, name: str) -> Floats:
        parts = [
            np.stack([getattr(sums, name) for sums in group.accumulator.conditions], axis=1) for group in self._groups
        ]
        return self._joined(parts).swapaxes(0, 1)

    def _on_common_freqs(self, group: GroupResult, density: Floats) -> Floats:
        own = group.plan.freqs
        if np.array_equal(own, self._freqs):
            return density
        return np.apply_along_axis(lambda values: np.interp(self._freqs, own, values, right=np.nan), -1, density)
