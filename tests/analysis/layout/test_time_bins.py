from itertools import pairwise

import numpy as np
import pytest

from eegbands.analysis.layout.blocks import Grid
from eegbands.analysis.layout.time_bins import BinParts
from eegbands.io.recording import Segment


def parts_of(sfreq, samples, cut_seconds=()):
    """The one block of a segment that starts at 0 s, with epochs of 2 s, and its parts."""
    (block,) = Grid(sfreq, 2.0, 4 * sfreq + 1, 1).blocks([Segment(0, samples, 0.0)])
    return block, BinParts(block, np.round(np.array(cut_seconds) * sfreq) - block.origin)


def test_bins_are_cut_at_each_cut_and_at_the_end_of_the_segment():
    block, parts = parts_of(100, 260, [0.3, 0.4, 1.0])
    expected = [0, 0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.6]
    np.testing.assert_allclose(block.seconds(parts.bounds), expected)
    np.testing.assert_allclose(parts.seconds, np.diff(expected))
    assert (parts.time_bin - parts.time_bin[0]).tolist() == [0, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    assert parts.epoch_starts.tolist() == [0, 10]
    assert parts.has_cuts


def test_cuts_in_the_margins_change_nothing():
    _, parts = parts_of(100, 400, [-1.1, 4.6])
    np.testing.assert_allclose(parts.seconds, [0.25] * 16)
    assert not parts.has_cuts


@pytest.mark.parametrize("sfreq", [100, 250, 173])  # 25, 62.5 and 43.25 samples in a bin
def test_every_sample_is_counted_once_and_on_its_own_side_of_a_cut(sfreq):
    block, parts = parts_of(sfreq, 5 * sfreq + 7, [1.13, 1.14, 3.5])
    signal = np.random.default_rng(0).standard_normal((2, block.samples))
    energy, _ = parts.from_samples(signal)
    edges = [0, round(1.13 * sfreq), round(1.14 * sfreq), round(3.5 * sfreq), 5 * sfreq + 7]
    for start, stop in pairwise(np.array(edges) - block.origin):
        inside = (parts.middles > start) & (parts.middles < stop)
        np.testing.assert_allclose(energy[:, inside].sum(axis=1), (signal[:, start:stop] ** 2).sum(axis=1) / sfreq)
        np.testing.assert_allclose(parts.totals(signal)[:, inside].sum(axis=1), signal[:, start:stop].sum(axis=1))


def test_the_power_of_a_bin_is_its_mean_square():
    block, parts = parts_of(100, 400)
    levels = np.arange(block.bins, dtype=float)
    _, power = parts.from_samples(np.repeat(levels, 25)[None])
    np.testing.assert_allclose(power[0], levels**2)


def test_a_coarse_sample_is_shared_between_the_parts_on_both_sides_of_a_cut():
    block, parts = parts_of(100, 200, [0.07])  # two fifths into the second of five samples of 0.05 s
    signal = np.tile(np.array([1, 2j, 3, 0, 1], np.complex64), (1, block.bins, 1))
    energy, power = parts.from_bins(signal)
    np.testing.assert_allclose(energy[0, :3], 0.05 * np.array([1 + 0.4 * 4, 0.6 * 4 + 9 + 1, 15]), rtol=1e-6)
    np.testing.assert_allclose(power, 3)
