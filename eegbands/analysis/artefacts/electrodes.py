"""Faults of single electrodes that only their neighbours reveal: poor contact, and bridges of gel between two."""

from collections.abc import Collection, Sequence

import numpy as np

from eegbands.analysis.layout.scalp import Scalp
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.arrays import Floats, short_median, short_sums
from eegbands.filters.subband import energy

_MOST_EPOCHS, _LEAST_EPOCHS = 24, 4
_SHARED_CORRELATION, _SHARED_SIZE = 0.6, 0.25
_LEAST_PEERS, _PEERS = 8, 4
_LOUDER = 2.2  # times the neighbours' power, in slow and in fast activity alike
_OWN_SHARE, _PEERS_OWN_SHARE = 0.6, 0.45  # of its power that neighbours do not explain: its own, and at most theirs
_CONTRAST = 0.25  # or this much under its own
_BRIDGED_SHARE, _BRIDGED_UV2 = 0.02, 2.0  # of the usual electrical distance to the nearest channel, and at most this


def sampled_epochs(survey: Sequence[BlockSignals]) -> Floats:
    """Epochs × channels × samples of the wide signal in µV: a few whole epochs spread through the survey."""
    per_bin = min(signals.wide.shape[2] for signals in survey)
    places = [
        (signals, signals.block.grid.left + epoch)
        for signals in survey
        if signals.wide.shape[2] == per_bin
        for epoch in range((signals.block.body[1] - signals.block.body[0]) // signals.block.grid.epoch)
    ]
    chosen = [places[index] for index in np.linspace(0, len(places) - 1, min(len(places), _MOST_EPOCHS), dtype=int)]
    channels, samples = len(survey[0].wide), per_bin * survey[0].block.grid.bins_per_epoch
    epochs = [signals.wide.reshape(channels, -1, samples)[:, epoch] for signals, epoch in chosen]
    return np.array(epochs, np.float32).reshape(len(chosen), channels, samples)


def shared_with_neighbours(slow: Floats, row: int, scalp: Scalp) -> bool:
    """Whether a channel of channels × bins × samples shows at a neighbour too, or at any other if it has no place."""
    others = [other for other in range(len(slow)) if other != row]
    if row in scalp.rows and not scalp.is_bipolar:
        others = [scalp.rows[near] for near in scalp.neighbours[scalp.rows.index(row)]] or others
    signals = slow.reshape(len(slow), -1)
    own, around = signals[row].astype(float), signals[others].astype(float)
    products = np.abs(around @ own)
    in_step = products > _SHARED_CORRELATION * np.sqrt(energy(around) * energy(own))
    # Both pairs that hold a loose electrode show it at one size, while a pair next to a focus shows less.
    one_electrode = scalp.is_bipolar & (np.abs(products / energy(own) - 1) < 0.05)
    return bool((in_step & (products > _SHARED_SIZE * energy(own)) & ~one_electrode).any())


def find_poor_contact(epochs: Floats, scalp: Scalp, left_out: Collection[int]) -> list[int]:
    """The channels of an electrode that is louder than its neighbours, with noise that they do not explain.

    Both must hold for slow and for fast activity. So focal slowing and muscle pass, and so does the louder EEG over a
    gap in the skull, which its neighbours share. Without positions, the likest channels count as neighbours.
    """
    rows = scalp.rows if scalp.shows_fields else [row for row in range(epochs.shape[1]) if row not in left_out]
    if len(rows) < _LEAST_PEERS or len(epochs) < _LEAST_EPOCHS:
        return []
    potentials = epochs[:, rows]
    if scalp.shows_fields:
        mixing, neighbours = scalp.mixing, scalp.neighbours
        potentials = scalp.to_electrodes.astype(np.float32) @ potentials if scalp.is_bipolar else potentials
    else:
        products = np.abs((potentials @ potentials.transpose(0, 2, 1)).sum(axis=0))
        likeness = products / np.sqrt(np.maximum(np.diag(products), 1e-12))
        np.fill_diagonal(likeness, -1)
        mixing, neighbours = np.eye(len(rows)), np.argsort(-likeness, axis=1)[:, :_PEERS]

    whole = potentials.shape[2] // 8 * 8  # a mean of 8 samples keeps what is under about 5 Hz
    slow = short_sums(potentials[:, :, :whole].reshape(*potentials.shape[:2], -1, 8)) / 8
    suspects = np.ones(len(neighbours), bool)
    for signal in (slow, np.diff(potentials)):
        power = short_median(energy(signal), 0)
        suspects &= power > _LOUDER * short_median(power[neighbours], 1)
        for electrode in np.flatnonzero(suspects).tolist():
            others = [
                _own_share(signal, near, [n for n in neighbours[near] if n != electrode])
                for near in neighbours[electrode]
            ]
            own = _own_share(signal, electrode, neighbours[electrode].tolist())
            suspects[electrode] = own > _OWN_SHARE and np.median(others) < max(_PEERS_OWN_SHARE, own - _CONTRAST)
    return [rows[index] for index in np.flatnonzero(mixing[:, suspects].any(axis=1))]


def find_bridges(epochs: Floats, rows: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs among `rows` whose electrical distance, the variance of their difference, is far too small.

    The measure is Tenke and Kayser's (2001). The median over epochs keeps artefacts out of it.
    """
    if len(rows) < _PEERS or len(epochs) < _LEAST_EPOCHS:
        return []
    signals = epochs[:, list(rows)].astype(float)
    products = signals @ signals.transpose(0, 2, 1) / signals.shape[2]
    power = np.einsum("ecc->ec", products)
    distances = short_median(power[:, :, None] + power[:, None] - 2 * products, 0)
    np.fill_diagonal(distances, np.inf)
    # The second nearest is unmoved even where many electrodes have one partner each.
    usual = float(np.median(np.sort(distances, axis=1)[:, 1]))
    close = np.triu(distances < min(_BRIDGED_SHARE * usual, _BRIDGED_UV2)) & (usual > 1e-3 * np.median(power))
    return [(rows[first], rows[second]) for first, second in zip(*np.nonzero(close), strict=True)]


def _own_share(signal: Floats, electrode: int, around: list[int]) -> float:
    """The share of an electrode's power in the median epoch that regression on `around` leaves."""
    own, others = signal[:, electrode], signal[:, around].transpose(0, 2, 1)
    weights = np.linalg.lstsq(others.reshape(-1, len(around)).astype(float), own.ravel().astype(float))[0]
    return float(np.median(energy(own - others @ weights) / np.maximum(energy(own), 1e-12)))
