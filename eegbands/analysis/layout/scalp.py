"""The geometry of a montage: which electrodes its channels are made of, and which are neighbours."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.positions import Position, angles_between, scalp_directions, site_direction
from eegbands.analysis.layout.regions import EARS
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names
from eegbands.io.recording import Channel

_NEIGHBOURS = 4
_NEAR_DEGREES = 56.0  # the 10-20 system's neighbours are 30 to 50 degrees apart
_LEAST_ELECTRODES = 12  # with fewer, a field cannot be told from chance
_LOWEST = np.sin(np.radians(-30))  # under this height lie the ears, cheeks and neck
_FACE = np.sin(np.radians(-15)), np.cos(np.radians(60))  # under this height and this far forward, the eyes' field flips
# The brain's fields are taken as a sum of broad and local ones, with these widths in head radii and these variances.
_FIELD_WIDTHS, _FIELD_VARIANCES = (0.8, 0.35), (1.0, 0.15)
_OWN_VARIANCE = 0.003  # for each electrode there is, so that a dense cap does not trust finer detail than a sparse one


class Scalp:
    """The channels of a montage that have a place on the scalp.

    Attributes
    ----------
    rows : the placed channels, by their index in the montage
    directions : electrodes × 3 unit vectors
    mixing : rows × electrodes; a bipolar channel has 1 and -1, and any other a single 1
    covariance : rows × rows that smooth fields of the brain would give, in no unit
    to_electrodes : electrodes × rows, which gives each electrode's potential up to a constant
    neighbours : electrodes × a few: the indices of the nearest ones
    has_neighbours : electrodes; whether at least two others are near
    far_half : electrodes × electrodes: the weights of a mean over the half that lies farthest from each
    """

    def __init__(self, names: Sequence[str], positions: Sequence[Position | None], left_out: Collection[int]) -> None:
        self.rows, self.directions, self.mixing = _electrodes_of(names, positions, left_out)
        count = len(self.directions)
        squared_distances = 2 - 2 * self.directions @ self.directions.T
        fields = _OWN_VARIANCE * count * np.eye(count)
        for width, variance in zip(_FIELD_WIDTHS, _FIELD_VARIANCES, strict=True):
            fields += variance * np.exp(-squared_distances / (2 * width**2))
        self.covariance = self.mixing @ fields @ self.mixing.T
        self.is_bipolar = bool((self.mixing < 0).any())
        # Chains of pairs that share no electrode are joined by the smoothest field that fits them all.
        self.to_electrodes = (
            fields @ self.mixing.T @ np.linalg.pinv(self.covariance, rcond=1e-9) if self.is_bipolar else self.mixing.T
        )
        angles = angles_between(self.directions, self.directions).round(3)
        is_far = angles >= np.sort(angles, axis=1)[:, count // 2 : count // 2 + 1]
        self.far_half = is_far / is_far.sum(axis=1, keepdims=True)
        np.fill_diagonal(angles, np.inf)
        self.neighbours = np.argsort(angles, axis=1, kind="stable")[:, : min(_NEIGHBOURS, max(count - 1, 0))]
        self.has_neighbours = (angles < _NEAR_DEGREES).sum(axis=1) >= 2

    @property
    def shows_fields(self) -> bool:
        """Whether there are enough electrodes, close enough together, to judge a wave by its field."""
        return int(self.has_neighbours.sum()) >= _LEAST_ELECTRODES


def scalp_of(channels: Sequence[Channel], montage: Montage, left_out: Collection[int] = ()) -> Scalp:
    """The geometry of a montage over these recorded channels, without its channels in `left_out`.

    Interpolated channels are left out too: they would seem to confirm whatever their neighbours show.
    """
    sources = [channels[row] for row in montage.rows]
    off_scalp = {index for index, source in enumerate(sources) if not source.on_scalp}
    positions = tuple(source.place for source in sources)
    return _cached_scalp(montage.names, positions, frozenset({*left_out, *off_scalp, *montage.interpolated}))


_cached_scalp = lru_cache(maxsize=16)(Scalp)  # a study has few caps


def _electrodes_of(
    names: Sequence[str], positions: Sequence[Position | None], left_out: Collection[int]
) -> tuple[list[int], Floats, Floats]:
    """The placed rows, their electrodes' directions, and the mixing of those into the rows."""
    sites = [electrodes(name) for name in names] if has_standard_names(names) else [()] * len(names)
    is_pair = [len(own) == 2 and own[1] not in EARS for own in sites]
    single_directions = scalp_directions(names, [None] * len(names) if any(is_pair) else positions)
    # A file may hold both kinds, but they share no reference, so only the commoner kind is placed.
    bipolar = sum(is_pair) > len(names) / 2
    index_of: dict[object, int] = {}
    directions: list[Floats] = []
    links: dict[int, list[int]] = {}
    for row, own in enumerate(sites):
        ends = [site_direction(site) for site in own] if is_pair[row] else [single_directions[row]]
        keys: Sequence[object] = own if is_pair[row] else [row]
        if row in left_out or is_pair[row] != bipolar or not all(map(_is_on_scalp, ends)):
            continue
        for key, end in zip(keys, ends, strict=True):
            if index_of.setdefault(key, len(directions)) == len(directions):
                directions.append(end)
        links[row] = [index_of[key] for key in keys]
    mixing = np.zeros((len(links), len(directions)))
    for weights, link in zip(mixing, links.values(), strict=True):
        weights[link] = [1, -1][: len(link)]
    return list(links), np.array(directions).reshape(-1, 3), mixing


def _is_on_scalp(direction: Floats) -> bool:
    _, forward, height = direction
    return bool(height > _LOWEST and not (height < _FACE[0] and forward > _FACE[1]))
