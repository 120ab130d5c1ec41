"""Running sums over the clean time. Their size does not grow with a recording's length."""

import math
from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.judge import Verdict
from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.spans import within
from eegbands.analysis.result import EpochSums
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.analysis.spectral.welch import Periodograms
from eegbands.arrays import Bools, Floats

MOST_COLUMNS = 360


def column_edges(duration: float, epoch_seconds: float) -> Floats:
    """The bounds in seconds of the columns of a report's timeline: whole epochs, and few enough to draw."""
    width = epoch_seconds * math.ceil(duration / epoch_seconds / MOST_COLUMNS)
    return np.append(np.arange(max(math.ceil(duration / width - 1e-6), 1)) * width, duration)


def keeps_spans(plan: Plan) -> bool:
    """Whether each rejected span is wanted: a report shows them, and a time course leaves out the trials they touch."""
    return plan.settings.report or plan.settings.time_course is not None


@dataclass
class Sums:
    """The sums over one condition's clean time. Energies are in µV²·s, with the total after the bands."""

    energy: Floats  # channels × filters
    seconds: Floats  # channels
    unrejected_energy: Floats  # channels × filters, over all of the condition's time
    unrejected_seconds: Floats  # channels
    slow_wave_seconds: Floats  # channels: the clean time with a slow wave that stands out
    pair_energy: Floats  # pairs × (left, right) × filters, over the time clean on both sides
    pair_seconds: Floats  # pairs
    density: Floats  # channels × frequencies, summed over windows
    windows: Floats  # channels

    def add(self, other: "Sums") -> None:
        """Take in another block's share."""
        for name, values in vars(other).items():
            getattr(self, name).__iadd__(values)


@dataclass(frozen=True)
class BlockSums:
    """What one block adds to each of the accumulator's totals."""

    conditions: dict[int, Sums]  # by index, with 0 for `all`; only those that the block touches
    epochs: EpochSums
    doubtful_energy: Floats  # channels × filters, of the time lost to slow waves of unknown origin
    overruled: Floats  # decisions, in channel-seconds
    rejected: ChannelSpans | None  # both only where `keeps_spans`
    slow_waves: ChannelSpans | None
    window_times: Floats  # the middle of each window of the spectrum, in seconds
    window_density: Floats  # windows × frequencies, summed over the clean channels
    window_channels: Floats  # windows: how many channels are clean


def sum_block(plan: Plan, signals: BlockSignals, verdict: Verdict, spectra: Periodograms) -> BlockSums:
    """Sum a block's clean time by condition and epoch. Conditions select filtered time: nothing is spliced."""
    block, parts = signals.block, signals.parts
    clean = verdict.reasons == Reason.CLEAN
    energy = signals.band_energy * clean[:, None]
    pairs = np.array(plan.pairs, int).reshape(-1, 2)
    both_clean = clean[pairs].all(axis=1)
    pair_energy = energy[pairs]
    slow_waves = verdict.slow_waves[:, parts.time_bin] * (clean & parts.counted)

    def sums(chosen: Bools, chosen_windows: Bools) -> Sums:
        windows = (spectra.clean & chosen_windows).astype(np.float32)
        return Sums(
            energy=np.einsum("cfp,p->cf", energy, chosen.astype(float)),
            seconds=(clean * (parts.seconds * chosen)).sum(axis=1),
            unrejected_energy=np.einsum("cfp,p->cf", signals.band_energy, chosen.astype(float)),
            unrejected_seconds=np.full(len(clean), parts.seconds[chosen].sum()),
            slow_wave_seconds=((slow_waves > 0) * (parts.seconds * chosen)).sum(axis=1),
            pair_energy=np.einsum("asfp,ap->asf", pair_energy, (both_clean & chosen).astype(float)),
            pair_seconds=(both_clean * (parts.seconds * chosen)).sum(axis=1),
            density=np.einsum("cwf,cw->cf", spectra.density, windows).astype(float),
            windows=windows.sum(axis=1, dtype=float),
        )

    conditions = {0: sums(np.ones(len(parts.time_bin), bool), np.ones(len(spectra.starts), bool))}
    for index, spans in enumerate(plan.conditions.values(), start=1):
        bounds = block.bounds(spans)
        if len(bounds):
            entered = np.searchsorted(bounds, spectra.starts + 0.5, side="right")
            in_one_span = (entered % 2 == 1) & (entered == np.searchsorted(bounds, spectra.stops - 0.5))
            conditions[index] = sums(within(bounds, parts.middles), in_one_span)

    seconds = np.zeros((len(clean), len(Reason), block.count))
    for reason in np.flatnonzero(np.bincount(verdict.reasons.ravel())):
        seconds[:, reason] = np.add.reduceat((verdict.reasons == reason) * parts.seconds, parts.epoch_starts, axis=1)
    onsets = block.seconds(parts.bounds[parts.epoch_starts])
    drawn = slice(None if plan.settings.report else 0)  # only a report has a spectrogram
    part_bounds = block.seconds(parts.bounds)
    return BlockSums(
        conditions=conditions,
        epochs=EpochSums(onsets, np.add.reduceat(energy, parts.epoch_starts, axis=2), seconds),
        doubtful_energy=np.einsum("cfp,cp->cf", signals.band_energy, (verdict.reasons == Reason.SLOW_WAVE) * 1.0),
        overruled=verdict.overruled,
        rejected=ChannelSpans.of_runs(verdict.reasons * parts.counted, part_bounds) if keeps_spans(plan) else None,
        slow_waves=ChannelSpans.of_runs(slow_waves, part_bounds) if keeps_spans(plan) else None,
        window_times=block.seconds((spectra.starts + spectra.stops)[drawn] / 2),
        window_density=np.einsum("cwf,cw->wf", spectra.density[:, drawn], spectra.clean[:, drawn].astype(np.float32)),
        window_channels=spectra.clean[:, drawn].sum(axis=0, dtype=float),
    )


class Accumulator:
    """A group's totals. Blocks are added in order, so the sums are the same for any number of threads.

    The `column_` arrays divide the time among the columns of a report's timeline, which are their last axis.
    """

    def __init__(self, plan: Plan, edges: Floats) -> None:
        channels, filters, freqs = len(plan.montage.names), len(plan.bank.measurable), len(plan.freqs)
        self.conditions = [  # `all` first
            Sums(
                energy=np.zeros((channels, filters)),
                seconds=np.zeros(channels),
                unrejected_energy=np.zeros((channels, filters)),
                unrejected_seconds=np.zeros(channels),
                slow_wave_seconds=np.zeros(channels),
                pair_energy=np.zeros((len(plan.pairs), 2, filters)),
                pair_seconds=np.zeros(len(plan.pairs)),
                density=np.zeros((channels, freqs)),
                windows=np.zeros(channels),
            )
            for _ in range(len(plan.conditions) + 1)
        ]
        self._edges = edges
        self._keep_epochs = plan.settings.per_epoch
        columns = len(edges) - 1
        self.column_energy = np.zeros((channels, filters, columns))  # µV²·s of the clean time
        self.column_seconds = np.zeros((channels, len(Reason), columns))
        self.column_density = np.zeros((freqs, columns))  # µV²/Hz, summed over clean windows and channels
        self.column_windows = np.zeros(columns)  # how many spectra are in that sum
        self.doubtful_energy = np.zeros((channels, filters))
        self.overruled = np.zeros(len(plan.decisions))
        self.rejected: list[ChannelSpans] = []
        self.slow_waves: list[ChannelSpans] = []
        self.epochs: list[EpochSums] = []  # only for a per-epoch table
        self.outline: list[Floats] = []  # by epoch: onset, seconds, and the mean over channels of clean seconds

    def add(self, part: BlockSums) -> None:
        """Take in the next block."""
        for index, sums in part.conditions.items():
            self.conditions[index].add(sums)
        lengths = part.epochs.seconds[0].sum(axis=0)
        middles = part.epochs.onsets + lengths / 2
        self._add_to_columns(self.column_energy, part.epochs.energy, middles)
        self._add_to_columns(self.column_seconds, part.epochs.seconds, middles)
        self._add_to_columns(self.column_density, part.window_density.T, part.window_times)
        self._add_to_columns(self.column_windows, part.window_channels, part.window_times)
        self.outline.append(np.stack([part.epochs.onsets, lengths, part.epochs.seconds[:, Reason.CLEAN].mean(axis=0)]))
        self.doubtful_energy += part.doubtful_energy
        self.overruled += part.overruled
        if part.rejected is not None and part.slow_waves is not None:
            self.rejected.append(part.rejected)
            self.slow_waves.append(ChannelSpans.joined([part.slow_waves], whatever_value=True))
        if self._keep_epochs:
            self.epochs.append(part.epochs)

    def _add_to_columns(self, totals: Floats, values: Floats, times: Floats) -> None:
        if len(times):
            columns = np.searchsorted(self._edges[1:-1], times, side="right")
            firsts = np.flatnonzero(np.diff(columns, prepend=-1))
            totals[..., columns[firsts]] += np.add.reduceat(values, firsts, axis=-1)
