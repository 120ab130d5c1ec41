"""Every design on real recordings, against SciPy and MNE working from the run's tables."""

import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import eegbands

SCORES = [9.7, 29.35, 12.88, 31.0, 8.6, 20.71]  # made up, as is the split into two groups


@pytest.fixture(scope="module")
def run(recordings, tmp_path_factory):
    folder = tmp_path_factory.mktemp("eegmat")
    people = pd.read_csv(recordings / "eegmat-metadata.csv", dtype=str)
    number = people.subject.astype(int)
    people.assign(group=np.where(number < 3, "a", "b"), score=np.take(SCORES, number)).to_csv(folder / "people.csv")
    return eegbands.run_study(
        recordings / "eegmat", folder / "out", metadata=folder / "people.csv", report=False
    ).folder


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr("eegbands.report.comparison.page.render_comparison", lambda *_, **__: {})


def rest_and_task(run, result):
    """Each is subjects × the rows of the result's table."""
    table = result.table
    if table.measure[0] == "power_db":
        values = pd.read_csv(run / "bandpower.csv").pivot(index="recording", columns=["channel", "band"]).power_db
        values = values[list(zip(table.channel, table.band, strict=True))]
    else:
        values = pd.read_csv(run / "measures.csv").pivot(index="recording", columns=["measure", "site"]).value
        values = values[table.measure[0]][list(table.channel)]
    return values.to_numpy()[0::2], values.to_numpy()[1::2]


def assert_t_test(table, test):
    expected = [test.statistic, test.df, *test.confidence_interval(), np.mean(test.confidence_interval(), axis=0)]
    np.testing.assert_allclose(table[["t", "df", "ci_low", "ci_high", "effect"]].T, expected, rtol=1e-6, atol=1e-9)


def exact_p(samples, statistic, kind):
    """Each test's own p-value and that of the maximum statistic, from SciPy's list of all rearrangements."""
    found = stats.permutation_test(samples, statistic, permutation_type=kind, n_resamples=np.inf, vectorized=True)
    null, observed = np.abs(found.null_distribution), np.abs(found.statistic) - 1e-9
    return np.array([(null >= observed).mean(axis=0), (null.max(axis=1, keepdims=True) >= observed).mean(axis=0)])


def welch(a, b, axis):
    return stats.ttest_ind(b, a, axis=axis, equal_var=False).statistic


MEASURES = pytest.mark.parametrize("measure", [{}, {"measure": "theta_beta_ratio", "sites": "regions"}])


@MEASURES
def test_pairs(run, measure):
    result = eegbands.compare(run, "state", "rest,arithmetic", pair="subject", **measure)
    rest, task = rest_and_task(run, result)
    assert_t_test(result.table, stats.ttest_rel(task, rest))
    own, _ = exact_p((task - rest,), lambda x, axis: stats.ttest_1samp(x, 0, axis=axis).statistic, "samples")
    np.testing.assert_allclose(result.table.p_value, own)
    # MNE's "all" leaves out one of the sign flips. More than there are gives its exact test.
    _, corrected, _ = mne.stats.permutation_t_test(task - rest, n_permutations=1000, verbose="error")
    np.testing.assert_allclose(result.table.p_adjusted, corrected)


@MEASURES
@pytest.mark.parametrize("design", [{"where": "state=rest"}, {"change": "state=rest,arithmetic"}])
def test_groups(run, measure, design):
    result = eegbands.compare(run, "group", "a,b", **measure, **design)
    rest, task = rest_and_task(run, result)
    values = task - rest if "change" in design else rest
    assert_t_test(result.table, stats.ttest_ind(values[3:], values[:3], equal_var=False))
    relabelled = exact_p((values[:3], values[3:]), welch, "independent")
    wild = exact_p((values - values.mean(axis=0),), lambda x, axis: welch(*np.split(x, 2, axis), axis), "samples")
    np.testing.assert_allclose(result.table[["p_value", "p_adjusted"]].T, np.maximum(relabelled, wild))


@MEASURES
def test_correlation(run, measure):
    result = eegbands.compare(run, "score", where="state=rest", **measure)
    rest, _ = rest_and_task(run, result)
    np.testing.assert_allclose(result.table.effect, stats.spearmanr(SCORES, rest).statistic[0, 1:], atol=1e-9)
    ranks = stats.rankdata(SCORES)
    expected = exact_p(
        (stats.rankdata(rest, axis=0),), lambda x, axis: stats.pearsonr(x, ranks, axis=axis).statistic, "pairings"
    )
    np.testing.assert_allclose(result.table[["p_value", "p_adjusted"]].T, expected)
