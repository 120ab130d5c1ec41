"""Short segments that share a block must come out as if each had been filtered by itself."""

from itertools import pairwise

import numpy as np
import pytest

from eegbands.analysis.engine import passes
from eegbands.analysis.layout import blocks
from eegbands.analysis.layout.blocks import Grid
from eegbands.analysis.layout.packs import Pack, packed
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.io.recording import Segment
from eegbands.settings.resolve import resolve_settings
from tests.signals import TEN_TWENTY, analyze, blink, cell, direct_convolution, eeg

JOINS = np.cumsum([0, *[280, 500, 333, 751, 1500, 260, 3000, 500] * 2])  # samples at 250 Hz
SECONDS = JOINS[-1] / 250
BREAKS = [(join / 250, 0, "boundary") for join in JOINS[1:-1]]


@pytest.fixture(autouse=True)
def long_for_a_survey(monkeypatch):
    """Only a recording too long to be surveyed whole is packed."""
    monkeypatch.setattr(blocks, "_SURVEY_SECONDS", 10.0)


def test_only_runs_of_short_segments_that_lie_close_are_packed():
    bounds = [(0, 200), (200, 350), (350, 2000), (2000, 2100), (900_000, 900_100), (900_100, 900_300)]
    grid = Grid(100, 2.0, 401, 1)
    found = list(packed(grid.blocks([Segment(start, stop, start / 100) for start, stop in bounds])))
    assert [len(block.members) if isinstance(block, Pack) else 1 for block in found] == [2, 1, 1, 2]


def test_a_slot_holds_its_segment_mirrored_and_knows_its_time():
    segments = [Segment(0, 130, 5.0), Segment(140, 390, 60.0)]
    (pack,) = packed(Grid(100, 2.0, 401, 1).blocks(segments))
    recorded = np.random.default_rng(0).standard_normal((1, 390))
    samples = pack.read(lambda start, stop: recorded[:, start:stop])[0]
    for segment, (start, stop) in zip(segments, pack.body_bounds.astype(int).reshape(-1, 2), strict=True):
        expected = np.pad(recorded[0, segment.start : segment.stop], 200, mode="reflect")
        np.testing.assert_allclose(np.diff(samples[start - 200 : stop + 200]), np.diff(expected), atol=1e-12)
    np.testing.assert_allclose(pack.seconds(pack.body_bounds), [5, 6.3, 60, 62.5])


@pytest.mark.parametrize("loudest", [1, 1e5])
def test_each_segment_equals_direct_convolution_whatever_its_neighbours_hold(loudest):
    pieces = np.split(eeg(1, 1, SECONDS)[0], JOINS[1:-1])
    pieces = [piece * (loudest if index % 2 else 1) + 5000 * index for index, piece in enumerate(pieces)]
    quiet = [(start / 250, (stop - start) / 250, "quiet") for start, stop in list(pairwise(JOINS))[::2]]
    result = analyze(np.concatenate(pieces), annotations=BREAKS + quiet, reject=False, conditions=["quiet"])
    for band in design_bank(resolve_settings({}), 250).bands:
        filtered = np.concatenate([direct_convolution(piece, band.kernel.taps) for piece in pieces[::2]])
        assert cell(result, band=band.name, condition="quiet") == pytest.approx(np.mean(filtered**2), rel=1e-4)


@pytest.mark.parametrize("settings", [{"reference": "average"}, {"preset": "sleep", "epoch": 0.7}], ids=str)
def test_packing_changes_no_verdict_and_no_value(settings, monkeypatch, tmp_path):
    signal = eeg(2, 19, SECONDS)
    signal[:7] += np.array([[1], [1], [0.4], [0.4], [0.4], [0.4], [0.4]]) * blink(9, 200, SECONDS)
    signal[9, 1000] += 900
    signal[12, 700:900] = 3
    review = tmp_path / "review.csv"
    review.write_text("recording,action,channel,onset,duration\n,reject,O1,29,4.1\n,keep,Cz,2,4\n")
    events = [*BREAKS, (2.5, 1.3, "BAD"), (30.2, 9, "task")]

    def run():
        return analyze(signal, TEN_TWENTY, annotations=events, per_epoch=True, review=[review], **settings)

    together = run()
    monkeypatch.setattr(passes, "packed", iter)
    apart = run()
    assert apart.channels.seconds_used.nunique() > 2
    for name in ("channels", "band_power", "epochs"):
        found, expected = (getattr(own, name).select_dtypes("number") for own in (together, apart))
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-5, err_msg=name)
