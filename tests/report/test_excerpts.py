"""The excerpts beside the cleanest one show the right moment, with the verdict on it."""

import numpy as np
import pytest
from PIL import ImageColor

from eegbands.analysis.engine.excerpt import read_excerpt
from eegbands.analysis.layout.reasons import Reason
from eegbands.report.excerpts import largest_slow_wave, typical_rejection
from eegbands.report.figures.canvas import DPI
from eegbands.report.figures.recording.trace_sheet import TIME_LEFT, TIME_WIDTH
from eegbands.report.figures.recording.traces import excerpt_pictures
from eegbands.report.palette import CAUSES
from eegbands.report.selection import Focus
from tests.report.material import SFREQ, TEN_TWENTY, analysed, background, focal, pixels_of, signals


def test_the_typical_rejection_is_of_median_length_and_is_shaded_where_it_lies():
    marks = [(2, 1, "BAD"), (21, 4, "BAD"), (31, 7, "BAD")]
    analysis = analysed(signals([10, 10]), ["O1", "O2"], marks)
    moment = typical_rejection(analysis)
    assert (moment.value, moment.start, moment.end) == pytest.approx((Reason.MARKED, 21, 25), abs=0.02)

    picture = next(own for own in excerpt_pictures(Focus(analysis)) if own.name == "eeg-rejected.png")
    assert picture.title == "Typically left out: marked bad in the file"
    assert picture.caption.startswith("From 0:18 into")
    shade = 255 - (255 - np.array(ImageColor.getrgb(CAUSES[Reason.MARKED]))) / 4
    row = pixels_of(picture.png)[picture.strip + round(0.5 * DPI) : picture.strip + round(0.9 * DPI)]
    columns = np.flatnonzero((np.abs(row - shade).max(axis=2) <= 2).sum(axis=0) > 5)
    assert (columns[[0, -1]] / DPI - TIME_LEFT) / TIME_WIDTH * 10 == pytest.approx([3, 7], abs=0.05)


def test_the_largest_kept_slow_waves_are_not_those_that_were_rejected():
    waves = [focal(TEN_TWENTY, "T7", 2.5, uv, [span]) for uv, span in ((50, (5, 8)), (100, (20, 23)), (200, (40, 43)))]
    analysis = analysed(background(TEN_TWENTY) + sum(waves), TEN_TWENTY, [(38, 8, "BAD")], reject=False)
    moment = largest_slow_wave(analysis)
    assert moment.channel == "T3"
    assert (moment.start, moment.end) == pytest.approx((20, 23), abs=0.6)
    assert moment.value == pytest.approx(100, rel=0.2)


def test_a_clean_recording_has_only_the_cleanest_excerpt():
    analysis = analysed(signals([10, 10]), ["O1", "O2"], reject=False)
    assert [own.name for own in excerpt_pictures(Focus(analysis))] == ["eeg.png", "eeg-bands.png"]


@pytest.mark.parametrize(
    ("span", "onset"), [((1, 2), 0), ((13, 14), 5), ((21, 22), 20), ((29, 31), 25), ((39, 40), 30)]
)
def test_an_excerpt_holds_its_span_stays_within_a_segment_and_is_true_to_the_samples(span, onset):
    times = np.arange(40 * SFREQ) / SFREQ
    chirp = 20 * np.sin(2 * np.pi * (5 + times / 8) * times)
    microvolts = np.where((times >= 15) & (times < 20), np.nan, [chirp, -2 * chirp])
    excerpt = read_excerpt(analysed(microvolts, ["O1", "O2"]).signals[0].source, ["O2"], *span)
    assert excerpt.onset == pytest.approx(onset)
    inside = slice(2 * SFREQ, 8 * SFREQ)
    assert excerpt.eeg[0, inside] == pytest.approx(-2 * chirp[onset * SFREQ :][inside], abs=0.5)
