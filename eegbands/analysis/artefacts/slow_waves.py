"""Sorting a block's slow waves by origin. A wave is put down to an artefact only on evidence, and is otherwise kept."""

import numpy as np

from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.artefacts.eye_events import EyeEvents, eog_events, find_eye_events
from eegbands.analysis.artefacts.eye_fields import blink_field, glance_field
from eegbands.analysis.artefacts.wave_fields import against_median, is_rough, is_uniform, on_one_electrode
from eegbands.analysis.artefacts.wave_shapes import is_lone
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Floats, Ints
from eegbands.filters.subband import energy

_SOURCES_PER_EPOCH = 2  # a blink and a pop can share an epoch
# A channel's own slow activity resembles any waveform by about 0.08 of its energy, so ask for more than spill does.
_SHARED_MARGIN = 1.5
# Where the eyes' field is this large, less is tolerated: a size is surer there, and small blinks come often.
_NEAR_EYES, _NEAR_EYES_MARGIN = 0.25, 0.7
_FIELD_ERROR = 0.1  # how far a person's eye field may lie from the model's, as a share of its peak
_WAVES_PER_SECOND = 4.0  # independent values in the slow signal
_STIRRED = 2.0  # times its usual slow power: a channel that takes part in a movement
_BY_THE_EYES = 0.7  # of the eyes' largest field on this montage
_FRONTAL = 0.3  # of a blink's field at Fp1, which takes in the F row


def sort_slow_waves(plan: Plan, signals: BlockSignals, baseline: Baseline, inner_bins: Bools) -> Ints:
    """Channels × epochs of Reason: BLINK, EYE_MOVEMENT, MOVEMENT, SLOW_WAVE where the montage cannot tell, or CLEAN."""
    slow = signals.slow * inner_bins[:, None]
    sorter = _Sorter(plan, baseline, slow)
    for events in find_eye_events(slow, baseline, plan.settings.quality, wide=signals.wide):
        sorter.take_out_eyes(events)
    for eog, kind, usual in zip(signals.eog * inner_bins[:, None], plan.eog, baseline.eog_sd, strict=True):
        sorter.take_out_eyes(eog_events(eog, kind.name, usual, slow, plan.settings.quality))
    if baseline.scalp.shows_fields:
        sorter.judge_fields()
    else:
        sorter.reject_unknown(np.arange(signals.block.epochs))
    return sorter.reasons


class _Sorter:
    """Takes the waves that it can explain out of `rest`, so that what else happens in their epoch can be seen."""

    def __init__(self, plan: Plan, baseline: Baseline, slow: Floats) -> None:
        limits = plan.settings.quality
        self._grid, self._scalp = plan.grid, baseline.scalp
        self._slow, self._eyes = slow, baseline.eyes
        self._limit = baseline.slow_limit(limits)[:, None]
        self._limit[[*baseline.outliers, *plan.montage.interpolated]] = np.inf
        self._usual = np.maximum(baseline.slow_sd, limits.flat_uv)[:, None] ** 2
        self._tolerated = _SHARED_MARGIN * limits.spill_share * self._usual
        epochs = slow.shape[1] // plan.grid.bins_per_epoch
        self.rest = slow.reshape(len(slow), epochs, -1).copy()  # channels × epochs × samples
        self.reasons: Ints = np.zeros(self.rest.shape[:2], np.uint8)

    def take_out_eyes(self, events: EyeEvents) -> None:
        """Reject the epochs of these events in each channel that they add more than the tolerated power to."""
        epochs = np.flatnonzero(events.bins.reshape(self.rest.shape[1], -1).any(axis=1))
        if not len(epochs):
            return
        source = events.signal.reshape(self.rest.shape[1], -1)[epochs]
        sizes = self._take_out(source, epochs)
        power = energy(source) / source.shape[1]
        tolerated = self._tolerated.copy()
        if events.field is not None:
            # Large slowing resembles any blink by chance. Its channels must not lose more time for that than they
            # would without it, so the less certain a size is, the more it is taken from the model.
            rows, waves = self._scalp.rows, _WAVES_PER_SECOND * self._grid.epoch_seconds
            doubt = energy(self.rest[rows][:, epochs]) / source.shape[1] / np.maximum(power * waves, 1e-9)
            trust = _FIELD_ERROR**2 / (_FIELD_ERROR**2 + doubt)
            model = np.broadcast_to(events.field[:, None], trust.shape)
            if not self._scalp.is_bipolar:
                model = model + np.average(sizes[rows] - model, axis=0, weights=trust)  # what the reference adds
            # What stays uncertain counts too, or a glance could cancel the large blink that it comes with.
            uncertain = np.minimum(np.abs(events.field[:, None]), _FIELD_ERROR) * np.sqrt(1 - trust)
            sizes[rows] = np.hypot(model + trust * (sizes[rows] - model), uncertain)
            tolerated[np.array(rows)[np.abs(events.field) > _NEAR_EYES]] *= _NEAR_EYES_MARGIN / _SHARED_MARGIN
        self._reject(sizes**2 * power > tolerated, epochs, events.reason)

    def judge_fields(self) -> None:
        """Reject the waves that stand out and have no field of the brain's."""
        scalp = self._scalp
        placed = np.isin(np.arange(len(self.rest)), scalp.rows)[:, None]
        standing = np.abs(self.rest).max(axis=2) > self._limit
        epochs: Ints = np.flatnonzero((standing & placed).any(axis=0))
        for _ in range(_SOURCES_PER_EPOCH):
            if not len(epochs):
                break
            channels = self.rest[scalp.rows][:, epochs].transpose(1, 0, 2)
            potentials = scalp.to_electrodes @ channels if scalp.is_bipolar else channels
            largest = np.abs(against_median(potentials)).max(axis=2).argmax(axis=1)
            lone = on_one_electrode(potentials, largest, scalp) & scalp.has_neighbours[largest]
            general = is_rough(potentials, scalp) | (not scalp.is_bipolar and is_uniform(potentials))
            stirred = energy(self.rest[:, epochs]) / self.rest.shape[2] > _STIRRED * self._usual
            self._reject(stirred & general, epochs, Reason.MOVEMENT)
            self.reject_unknown(epochs[~lone & ~general & self._cannot_tell()[largest]])
            epochs = self._mend(potentials[lone], largest[lone], epochs[lone])
        self._reject(standing & ~placed, np.arange(standing.shape[1]), Reason.SLOW_WAVE)

    def reject_unknown(self, epochs: Ints) -> None:
        """Reject every wave that stands out in these epochs, with its copies in other channels.

        A lone wave that is largest at the front is taken for a blink. Of the others, nothing can be said.
        """
        scalp = self._scalp
        frontal = np.zeros(len(self.rest), bool)
        frontal[scalp.rows] = (np.abs(scalp.mixing) * blink_field(scalp.directions)).max(axis=1, initial=0) > _FRONTAL
        for turn in range(_SOURCES_PER_EPOCH + 1):
            peaks = np.abs(self.rest[:, epochs]).max(axis=2)
            peaks[peaks <= self._limit] = 0
            active = peaks.any(axis=0)
            epochs, peaks = epochs[active], peaks[:, active]
            largest = peaks.argmax(axis=0)
            found = peaks > 0
            if turn < _SOURCES_PER_EPOCH:
                source = self.rest[largest, epochs]
                found |= self._take_out(source, epochs) ** 2 * energy(source) / source.shape[1] > self._tolerated
            lone = self._is_lone(largest, epochs)
            self._reject(found & frontal[largest] & lone, epochs, Reason.BLINK)
            self._reject(found, epochs, Reason.SLOW_WAVE)

    def _cannot_tell(self) -> Bools:
        """The electrodes at which a wave may be an artefact that this montage cannot show."""
        scalp = self._scalp
        blind = ~scalp.has_neighbours
        for kind, field in ((Reason.BLINK, blink_field), (Reason.EYE_MOVEMENT, glance_field)):
            if kind not in self._eyes.seen:
                size = np.abs(field(scalp.directions))
                blind |= size > _BY_THE_EYES * size.max()
        return blind

    def _mend(self, potentials: Floats, loose: Ints, epochs: Ints) -> Ints:
        """Reject each epoch's loose electrode, and put its neighbours' mean in its place.

        Returns the epochs in which another wave still stands out.
        """
        scalp, each = self._scalp, np.arange(len(epochs))
        around = potentials[each[:, None], scalp.neighbours[loose]].mean(axis=1)
        weights = np.zeros((len(self.rest), len(epochs)))
        weights[scalp.rows] = scalp.mixing[:, loose]
        self.rest[:, epochs] -= weights[:, :, None] * (potentials[each, loose] - around)
        self._reject(weights != 0, epochs, Reason.MOVEMENT)
        standing = (np.abs(self.rest[:, epochs]).max(axis=2) > self._limit) & (weights == 0)
        return epochs[standing[scalp.rows].any(axis=0)]

    def _is_lone(self, channel: Ints, epochs: Ints) -> Bools:
        """Whether the largest wave of each epoch, in its one `channel`, is a lone one."""
        rows, row_of = np.unique(channel, return_inverse=True)
        peaks = np.abs(self._slow[rows]).max(axis=2)
        shape = (len(rows), self.rest.shape[1], self._grid.bins_per_epoch)
        return is_lone(peaks).reshape(shape)[row_of, epochs, peaks.reshape(shape)[row_of, epochs].argmax(axis=1)]

    def _take_out(self, source: Floats, epochs: Ints) -> Floats:
        """Regress a waveform, epochs × samples, out of every channel. Returns its size in channels × epochs."""
        sizes = np.einsum("ces,es->ce", self.rest[:, epochs], source) / np.maximum(energy(source), 1e-12)
        self.rest[:, epochs] -= sizes[:, :, None] * source
        return sizes

    def _reject(self, found: Bools, epochs: Ints, reason: Reason) -> None:
        known = self.reasons[:, epochs]
        self.reasons[:, epochs] = np.where(found & (known == Reason.CLEAN), reason, known)
