"""Packed traces have a bounded size, and the page's script reads them back."""

import json
from importlib.resources import files

import numpy as np
import pytest

from eegbands.report.viewer.packing import bits_per_sample, low_rank, pack

RANDOM = np.random.default_rng(0)
TRACES = np.array(
    [
        RANDOM.normal(0, 20, 625),
        RANDOM.normal(0, 1e-3, 625),
        RANDOM.standard_cauchy(625) * 1e4,
        np.zeros(625),
        np.where(np.arange(625) == 300, -1e6, 0),
        np.resize([-500, 500], 625),
        np.linspace(-3e5, 3e5, 625),
    ]
)


@pytest.mark.parametrize("low_bits", [4, 6])
def test_no_signal_takes_more_than_its_allowance(low_bits):
    for trace in TRACES:
        assert 6 * len(pack(trace[None], low_bits)) <= 625 * bits_per_sample(low_bits) + 32


def test_the_script_reads_each_sample_back_to_half_its_stated_step(show):
    script = (files("eegbands.report.viewer") / "templates" / "signal.js").read_text(encoding="utf-8")
    tab = show(f'<meta charset="utf-8"><script>{script}</script>').tab
    for low_bits in (4, 5, 6):
        unpacked = f"unpack({json.dumps(pack(TRACES, low_bits))}, {len(TRACES)}, 625, {low_bits})"
        traces, steps = tab.evaluate(f"(({{ traces, steps }}) => [traces.map((own) => [...own]), steps])({unpacked})")
        assert (np.abs(traces - TRACES).max(axis=1) <= 0.501 * np.array(steps)).all()
        assert steps[0] < 0.2 * TRACES[0].std()


@pytest.mark.parametrize("rank", [0, 2, 19])
def test_a_difference_takes_as_many_traces_as_it_has_patterns(rank):
    difference = RANDOM.normal(size=(19, rank)) @ RANDOM.normal(0, 50, (rank, 625))
    weights, sources = low_rank(difference, tolerance=0.01)
    assert len(sources) == rank
    np.testing.assert_allclose(weights @ sources, difference, atol=0.01)
