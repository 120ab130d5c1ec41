"""What is drawn is the signal: in size, sign and time."""

from dataclasses import replace

import numpy as np
import pytest

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.pipeline import analyze_recording
from eegbands.analysis.preprocessing.step import EyePattern
from eegbands.io.recording import Channel, Recording, Segment, SignalGroup
from eegbands.settings.resolve import resolve_settings
from tests.report.material import TEN_TWENTY, analysed, signals
from tests.report.viewer.driver import page_of
from tests.report.viewer.recordings import BURST_AT, SFREQ, burst, ward_samples


def sine(hz, times):
    return np.sin(2 * np.pi * hz * times)


def assert_follows(line, expected, noise):
    times, microvolts = line
    assert len(times) > 500
    assert np.sqrt(np.mean((microvolts - expected(times)) ** 2)) < noise


def test_a_trace_has_the_size_sign_and_time_of_the_samples_at_any_gain_and_time_scale(show, ward_page):
    viewer = show(ward_page)
    for gain, seconds, start in ((3, 10, 10), (15, 2, 13.5)):
        viewer.choose(gain=gain, seconds=seconds)
        viewer.go(start)
        assert_follows(viewer.trace("O1"), lambda times: 12 * sine(10, times) + 12 * sine(3, times), noise=1)
        times, microvolts = viewer.trace("C3")
        assert times[microvolts.argmax()] == pytest.approx(BURST_AT, abs=0.006)
        assert microvolts.max() == pytest.approx(40, abs=2.5)


def test_on_the_screen_a_positive_wave_points_down_by_the_scale_bars_measure(show, ward_page):
    viewer = show(ward_page)
    viewer.choose(gain=10)
    viewer.go(10)
    zero, column = viewer.on_canvas(BURST_AT, "C3")
    assert viewer["scale-words"].inner_text() in ("100 µV", "200 µV")
    per_microvolt = viewer["scale-bar"].bounding_box()["height"] / float(viewer["scale-words"].inner_text()[:3])
    red, _, blue, opacity = np.moveaxis(viewer.pixels()[zero - 20 : zero + 20, column - 1 : column + 2], 2, 0)
    inked = np.flatnonzero(((blue - red > 60) & (opacity > 60)).any(axis=1)) - 20
    assert inked.max() == pytest.approx(40 * per_microvolt, abs=1.5)
    assert inked.min() > 0


def test_the_other_montages_are_differences_of_the_samples(show, ward_page):
    viewer = show(ward_page)
    viewer.go(10)
    viewer.choose(montage="bipolar")
    assert viewer.labels[:4] == ["Fp1-F7", "F7-T3", "T3-T5", "T5-O1"]
    assert_follows(viewer.trace("F3-C3"), lambda times: -40 * burst(times), noise=1.3)
    assert_follows(viewer.trace("C3-P3"), lambda times: 40 * burst(times), noise=1.3)
    viewer.choose(montage="average")
    alpha_share = [np.mean(2 * values * sine(10, times)) for times, values in map(viewer.trace, ("O1", "Fz"))]
    assert alpha_share == pytest.approx([12 * 17 / 18, -12 / 18], abs=0.1)  # the dead T4 is no part of the mean


def test_a_band_is_laid_over_one_channel(show, ward_page):
    viewer = show(ward_page)
    viewer.go(10)
    viewer.choose(band=2, band_row="O1")
    assert_follows(viewer.line("O1", viewer.labels.index("O1") + 1), lambda times: 12 * sine(10, times), noise=0.3)
    assert viewer.tab.evaluate("lines.length") == 19 + 1
    assert "alpha, 8–13 Hz" in viewer["legend"].inner_text()


def test_shading_covers_just_the_rejected_time_and_annotations_stand_at_theirs(show, ward_page):
    viewer = show(ward_page)
    assert dict(viewer.tab.evaluate("written"))["cough"] == pytest.approx(viewer.on_canvas(3, "Cz")[1], abs=6)
    viewer.choose(gain=100)
    viewer.go(40)
    (row, first), (_, last) = viewer.on_canvas(44, "Cz"), viewer.on_canvas(46, "Cz")
    red, green, _, opacity = viewer.pixels()[row - 6].T
    shaded = np.flatnonzero((opacity == 255) & (green - red > 15))
    assert (shaded.min(), shaded.max()) == pytest.approx((first, last), abs=2)
    assert "marked bad in the file" in viewer.written
    assert "Left out: bad channel" in viewer["legend"].inner_text()


def test_kept_slow_waves_are_marked_and_found_by_size(show, ward):
    rows = np.array([TEN_TWENTY.index("F7"), TEN_TWENTY.index("T3")])
    waves = ChannelSpans(channel=rows, start=np.array([5.0, 31]), end=np.array([6.0, 33]), value=np.array([80.0, 140]))
    viewer = show(page_of(replace(ward, signals=(replace(ward.signals[0], slow_waves=waves),))))
    viewer.choose(kind="largest_slow_wave")
    viewer["next"].click()
    assert viewer["status"].inner_text() == "Slow waves kept at T3, up to 140 µV at T3, 0:31 to 0:33 (1 of 2)"
    (row, first), (_, last) = viewer.on_canvas(31, "T3"), viewer.on_canvas(33, "T3")
    red, green, blue, _ = np.moveaxis(viewer.pixels()[row : row + 16], 2, 0)
    marked = np.flatnonzero(((green - red > 60) & (green > blue)).any(axis=0))
    assert (marked.min(), marked.max()) == pytest.approx((first, last), abs=2)


class WithoutBurst:
    """Stands in for eye correction: it takes the burst out of C3, and half of it out of F3."""

    margin = 0

    def apply(self, channels, segment, start):
        shape = 40 * burst((start + np.arange(channels.shape[1])) / SFREQ)
        channels -= np.outer([{"C3": 1, "F3": 0.5}.get(name, 0) for name in TEN_TWENTY], shape)


def test_both_versions_are_drawn_after_eye_correction(show, ward, ward_page):
    assert not show(ward_page)["version"].is_visible()
    (group,) = ward.signals
    corrected = replace(group, source=replace(group.source, corrections=(WithoutBurst(),)))
    pattern = EyePattern(kind="blink", channels=(), weights=np.zeros(0), per_minute=1, size_uv=40, example=BURST_AT)
    viewer = show(page_of(replace(ward, signals=(corrected,), eye_patterns=(pattern,))))
    viewer.go(10)
    before = 2 * viewer.labels.index("C3")
    assert_follows(viewer.line("C3", before), lambda times: 40 * burst(times), noise=1)
    assert_follows(viewer.line("C3", before + 1), np.zeros_like, noise=1)
    for version, size in (("after", -20), ("before", 0)):
        viewer.choose(version=version)
        assert_follows(viewer.trace("F3"), lambda times, size=size: size * burst(times), noise=1)


def group_of(names, sfreq, hz, missing=None):
    """A sine in the recording's own time, 20 µV in the first channel, 40 in the next. Paused from 20 s to 75.5 s."""
    half = 20 * sfreq
    times = np.append(np.arange(half), np.arange(half) + 75.5 * sfreq) / sfreq
    samples = np.outer(20 * np.arange(1, len(names) + 1), sine(hz, times))
    return SignalGroup(
        channels=tuple(Channel(name=name, label=name, status="used", sfreq=sfreq) for name in names),
        sfreq=sfreq,
        n_samples=2 * half,
        segments=(Segment(0, half, 0.0), Segment(half, 2 * half, 75.5)),
        read=lambda start, stop: samples[:, start:stop].copy(),
        missing=missing or {},
    )


def test_several_rates_pauses_and_gaps_keep_their_times(show):
    groups = (group_of(["P3", "O1"], 512, 21, missing={1: np.array([[513, 1537]])}), group_of(["Cz"], 100, 7))
    channels = tuple(channel for group in groups for channel in group.channels)
    recording = Recording(name="paused", format="simulated", channels=channels, groups=groups)
    viewer = show(page_of(analyze_recording(recording, resolve_settings({"reject": False}))))
    assert "Cz: from 0.3 Hz up (the file holds up to 50 Hz), at 100 samples a second" in viewer["facts"].inner_text()
    viewer.go(6)
    viewer.choose(montage="bipolar")  # of two channels whose samples were resampled from different starts
    assert_follows(viewer.trace("P3-O1"), lambda times: -20 * sine(21, times), noise=0.3)
    viewer.choose(montage="analysed")
    viewer.press("ArrowRight")
    assert viewer.trace("Cz")[0].max() == pytest.approx(20, abs=0.011)
    assert "Not recorded" in viewer.written
    viewer.press("ArrowRight")
    assert (viewer.start, viewer["status"].inner_text()) == (75, "Skipped 0:49 that was not recorded.")
    viewer.go(80)
    assert_follows(viewer.trace("O1"), lambda times: 40 * sine(21, times), noise=0.3)
    assert_follows(viewer.trace("Cz"), lambda times: 20 * sine(7, times), noise=0.3)


def test_a_channel_that_a_new_reference_dropped_can_still_be_seen(show):
    viewer = show(page_of(analysed(ward_samples(), TEN_TWENTY, sfreq=SFREQ, reference="average")))
    assert "T4: a bad channel" in viewer.label("T4").get_attribute("title")
    times, microvolts = viewer.trace("T4")
    assert np.mean(2 * microvolts * sine(10, times)) == pytest.approx(-12 / 18, abs=0.1)


def test_a_rebuilt_channel_is_marked(show):
    analysis = analysed(signals([10, 10], seconds=10), ["C3", "C4"])
    records = (replace(analysis.channels[0], status="interpolated"), analysis.channels[1])
    viewer = show(page_of(replace(analysis, channels=records)))
    assert viewer.labels == ["C3*", "C4"]
    assert "* Rebuilt from its neighbours: C3" in viewer["legend"].inner_text()
