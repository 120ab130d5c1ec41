"""What the page carries, how large it is, and what it says it lacks."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.io.recording import Segment
from eegbands.report.recording_page import render_recording
from eegbands.report.viewer.embed import render_viewer
from tests.report.material import SFREQ, analysed, signals, words
from tests.report.viewer.driver import content_of, page_of

REST_OF_THE_PAGE = 2_000_000  # bytes; tests/report/test_recording_page.py holds it to that


def lengthened(analysis, seconds, sfreq):
    """The same verdicts over a longer signal of white noise, without measuring it."""
    (signals,) = analysis.signals
    noise = np.random.default_rng(0).normal(0, 30, (len(signals.source.group.channels), 200 * sfreq))
    count = seconds * sfreq
    group = replace(
        signals.source.group,
        sfreq=sfreq,
        n_samples=count,
        segments=(Segment(0, count, 0.0),),
        read=lambda start, stop: noise[:, : stop - start].copy(),
    )
    return replace(analysis, duration=seconds, signals=(replace(signals, source=replace(signals.source, group=group)),))


def size_of(viewer):
    return len((viewer.html + viewer.css + viewer.script).encode())


def test_half_an_hour_of_19_channels_fits_whole_in_8_mb(ward):
    viewer = render_viewer(lengthened(ward, 1800, sfreq=200))
    content = content_of(viewer.html)
    assert (content["carried"], content["lacks"]) == ([[0, 1800]], "")
    assert size_of(viewer) < 8_000_000 - REST_OF_THE_PAGE


def test_a_report_of_a_minute_of_64_channels_is_under_3_mb():
    analysis = analysed(signals([10] * 64, seconds=60, sfreq=256), [f"E{index}" for index in range(64)], sfreq=256)
    page = render_recording(analysis, index_link=None)["report.html"]
    assert content_of(page.decode())["whole"]
    assert len(page) < 3_000_000


def test_memory_and_size_do_not_grow_with_the_recording(hour):
    peaks = []
    for hours in (1, 200):
        analysis = lengthened(hour, 3600 * hours, sfreq=100)
        tracemalloc.start()
        size = size_of(render_viewer(analysis, budget=50_000))
        peaks.append((size, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    assert np.divide(peaks[1], peaks[0]).max() < 1.2


def test_chosen_pages_show_each_cause_the_largest_slow_wave_and_each_condition(hour):
    starts = np.arange(100.0, 3500, 7)
    sizes = np.where(starts == 2200, 300.0, 50)
    waves = ChannelSpans(channel=np.zeros(len(starts), int), start=starts, end=starts + 1, value=sizes)
    analysis = replace(hour, signals=(replace(hour.signals[0], slow_waves=waves),))
    content = content_of(render_viewer(analysis, budget=150 * 130).html)  # 130 s of two channels at 100 Hz and 6 bits
    starts, ends = np.transpose(content["carried"])
    for time in (1201, 2200.5, 3015):
        assert ((starts + 5 <= time) & (time <= ends - 5)).any()
    held = (ends - starts).sum()
    assert held == pytest.approx(120, abs=10)
    assert sum(piece["count"] for piece in content["groups"][0]["pieces"]) == 100 * held
    assert "of its 1 h, in" in content["lacks"]


def test_the_setting_leaves_the_viewer_out(clinic, recording):
    without = replace(clinic, settings=clinic.settings.model_copy(update={"viewer": False}))
    assert render_viewer(without) is None
    assert content_of(recording.html)["groups"][0]["pieces"]


def test_its_text_names_no_flag_and_gives_no_diagnosis(ward):
    viewer = render_viewer(ward)
    content = content_of(viewer.html)
    text = " ".join([words(viewer.html), content["filter"], content["lacks"]])
    assert "from 0.3 Hz to 70 Hz, at 200 samples a second (recorded at 250)" in text
    assert "--" not in text
    assert "normal" not in text + viewer.script


@pytest.mark.parametrize(("marked", "least", "most"), [(2, 0, 0), (8, 8, 30)])
def test_the_viewer_opens_at_the_start_unless_most_of_that_page_was_left_out(marked, least, most):
    opening = content_of(page_of(analysed(signals([10] * 2), ["O1", "O2"], [(0, marked, "BAD")])))["opening"]
    assert least <= opening["time"] <= most
    assert ("words" in opening) == (least > 0)


@pytest.mark.parametrize(("rms", "is_told"), [(3, False), (40, True)])
def test_strong_hum_that_the_traces_hide_is_told_under_them(rms, is_told):
    hum = rms * np.sqrt(2) * np.sin(2 * np.pi * 50 * np.arange(20 * 256) / 256)
    analysis = analysed(signals([10] * 2, seconds=20, sfreq=256) + hum, ["O1", "O2"], sfreq=256)
    assert (f"has {rms} µV RMS" in content_of(page_of(analysis))["lacks"]) == is_told


@pytest.mark.parametrize(("drift", "swing"), [(0, 5.5 * np.sqrt(59)), (100, 2.75 * np.sqrt(5059))])
def test_the_opening_gain_leaves_room_for_drift_below_the_bands(drift, swing):
    """The channels have 50 + 8 + 1 µV², and half of them a sine at 2 Hz, which lies under the only band."""
    slow = np.outer([0, 0, drift, drift], np.sin(4 * np.pi * np.arange(40 * SFREQ) / SFREQ))
    settings = {"reject": False, "bands": {"wide": (4, 45)}, "total": (4, 45)}
    analysis = analysed(signals([10] * 4) + slow, ["O1", "O2", "F3", "F4"], **settings)
    assert content_of(page_of(analysis))["opening"]["swing"] == pytest.approx(swing, rel=0.02)
