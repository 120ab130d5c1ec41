import numpy as np
import pytest
from scipy.signal import periodogram

from eegbands.analysis.engine.accumulate import MOST_COLUMNS, column_edges
from eegbands.analysis.engine.channel_groups import measure_groups
from eegbands.analysis.layout import blocks
from eegbands.analysis.layout.reasons import Reason
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import open_source
from tests.signals import as_raw, direct_convolution, eeg

ALPHA = 2  # among the standard bands
SIGNAL = eeg(1, 2, 41) * [[1], [2]]  # O1 and O2, which are a pair
TIMES = np.arange(SIGNAL.shape[1]) / 250
TASK = (TIMES >= 5.1) & (TIMES < 33.3)
MARKED = (TIMES >= 19) & (TIMES < 22.6)
CLEAN = np.array([~MARKED, np.ones(len(TIMES), bool)])


def measured(threads=1):
    """Three blocks of 20 s, a task across two of them, and a mark on O1 alone. Nothing else is rejected."""
    raw = as_raw(SIGNAL)
    raw.annotations.append(19, 3.6, "BAD", ch_names=[["O1"]])
    settings = resolve_settings({"reject": False, "per_epoch": True, "quality": {"spill_share": 1.0}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_SAMPLES", 1)
        conditions, columns = {"task": np.array([[5.1, 33.3]])}, np.array([0, 10, 30, 41])
        return measure_groups(open_source(raw, settings), settings, conditions, columns, threads).groups[0]


@pytest.fixture(scope="module")
def group():
    return measured()


@pytest.fixture(scope="module")
def alpha(group):
    """Channels × samples of energy in µV²·s."""
    return np.array([direct_convolution(row, group.plan.bank.bands[ALPHA].kernel.taps) for row in SIGNAL]) ** 2 / 250


@pytest.mark.parametrize(("condition", "chosen"), [(0, TIMES >= 0), (1, TASK)], ids=["all", "task"])
def test_a_condition_sums_its_own_clean_samples(group, alpha, condition, chosen):
    sums = group.accumulator.conditions[condition]
    assert len(group.accumulator.epochs) > 1
    np.testing.assert_allclose(sums.seconds, (CLEAN & chosen).sum(axis=1) / 250)
    np.testing.assert_allclose(sums.energy[:, ALPHA], (alpha * (CLEAN & chosen)).sum(axis=1), rtol=1e-6)
    np.testing.assert_allclose(sums.unrejected_seconds, chosen.sum() / 250)
    np.testing.assert_allclose(sums.unrejected_energy[:, ALPHA], alpha[:, chosen].sum(axis=1), rtol=1e-6)


def test_a_pair_sums_only_the_time_that_is_clean_on_both_sides(group, alpha):
    sums = group.accumulator.conditions[0]
    np.testing.assert_allclose(sums.pair_seconds, [41 - 3.6])
    np.testing.assert_allclose(sums.pair_energy[0, :, ALPHA], alpha[:, ~MARKED].sum(axis=1), rtol=1e-6)


def test_the_spectrum_sums_the_windows_that_lie_wholly_in_clean_time_of_the_condition(group):
    sums = group.accumulator.conditions[1]
    for row in range(2):
        starts = [start for start in range(0, 40 * 250, 250) if (CLEAN[row] & TASK)[start : start + 500].all()]
        freqs, density = periodogram([SIGNAL[row, start : start + 500] for start in starts], 250, "hann", detrend=False)
        compared = slice(*np.searchsorted(freqs, [3, 45]))
        assert sums.windows[row] == len(starts)
        np.testing.assert_allclose(sums.density[row, compared], density.sum(axis=0)[compared], rtol=0.01)


def test_columns_and_epochs_divide_the_same_sums(group, alpha):
    accumulator, kept = group.accumulator, alpha * CLEAN
    np.testing.assert_allclose(accumulator.column_seconds[0, Reason.MARKED], [0, 3.6, 0])
    np.testing.assert_allclose(accumulator.column_seconds.sum(axis=1), [[10, 20, 11]] * 2)
    by_column = np.add.reduceat(kept, [0, 10 * 250, 30 * 250], axis=1)
    np.testing.assert_allclose(accumulator.column_energy[:, ALPHA], by_column, rtol=1e-6)
    by_epoch = np.concatenate([own.energy[:, ALPHA] for own in accumulator.epochs], axis=1)
    np.testing.assert_allclose(by_epoch, np.add.reduceat(kept, range(0, len(TIMES), 500), axis=1), rtol=1e-6)
    np.testing.assert_allclose(np.concatenate([own.onsets for own in accumulator.epochs]), range(0, 41, 2))


def test_threads_change_no_digit(group):
    for alone, shared in zip(group.accumulator.conditions, measured(threads=3).accumulator.conditions, strict=True):
        np.testing.assert_equal(vars(shared), vars(alone))


def test_columns_hold_whole_epochs_and_are_few_enough_to_draw():
    assert column_edges(7, 2).tolist() == [0, 2, 4, 6, 7]
    assert column_edges(6, 2).tolist() == [0, 2, 4, 6]
    assert np.diff(column_edges(2 * MOST_COLUMNS + 1, 2)).tolist() == [4] * (MOST_COLUMNS // 2) + [1]
