"""What the pictures show, read back from their pixels."""

import dataclasses
import io
import logging
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageColor

from eegbands.analysis.layout.reasons import Reason
from eegbands.filters.kinds import bandpass, highpass, lowpass
from eegbands.report.figures.by_channel import band_pictures
from eegbands.report.figures.canvas import DPI, Canvas
from eegbands.report.figures.encoding import palette_png
from eegbands.report.figures.maps import electrode_key
from eegbands.report.figures.panels import Scalp
from eegbands.report.figures.recording.responses import outline_of
from eegbands.report.figures.recording.timeline import rejection_picture, steady_power
from eegbands.report.figures.recording.trace_sheet import TIME_LEFT, TIME_WIDTH
from eegbands.report.figures.recording.traces import excerpt_pictures, trace_rows
from eegbands.report.figures.scales import difference_scale, power_scale, share_scale
from eegbands.report.kernel_figure import frequency_window, render_kernel
from eegbands.report.palette import ACCENT, CAUSES, INK
from eegbands.report.selection import Focus
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import analyze_source
from tests.report.material import SFREQ, TEN_TWENTY, analysed, pixels_of, signals, where

HIGHEST = power_scale(np.ones(1)).colours(np.array(1.0))


def first_head(analysis):
    """The top colour's mean place in the alpha power map, from -1 to 1 rightward and forward."""
    focus = Focus(analysis)
    picture = band_pictures(focus, Scalp(focus.power.channels, {}, focus.good))[0]
    head = pixels_of(picture.png)[picture.strip + round(0.22 * DPI) :][: round(2.3 * DPI), : round(2.5 * DPI)]
    rows, columns = where(head, HIGHEST)
    return 2 * columns.mean() / head.shape[1] - 1, 1 - 2 * rows.mean() / head.shape[0]


@pytest.mark.parametrize(("source", "right", "forward"), [("O1", -0.25, -0.75), ("F8", 0.6, 0.45)])
def test_a_map_is_brightest_where_the_rhythm_is(source, right, forward):
    microvolts = signals([30 if name == source else 10 for name in TEN_TWENTY], seconds=12)
    assert first_head(analysed(microvolts, TEN_TWENTY, bands=["alpha=8:13"])) == pytest.approx(
        (right, forward), abs=0.12
    )


def test_real_eyes_closed_alpha_is_occipital(recordings):
    analysis = analyze_source(recordings / "eegmmidb" / "S001R02.edf", resolve_settings({"preset": "alpha-beta"}))
    assert first_head(analysis)[1] < -0.55


def test_conditions_share_one_colour_scale(recording):
    """Only eyes closed, the second of three heads, holds the highest alpha."""
    pixels = pixels_of(recording.files["power-alpha.png"])
    heads = np.array_split(pixels[:, : round(4.32 * DPI)], 3, axis=1)
    assert [len(where(head, HIGHEST)[0]) > 0 for head in heads] == [False, True, False]


def test_every_step_of_a_colour_bar_keeps_its_colour(recording):
    pixels = pixels_of(recording.files["power-beta.png"])
    for scale in (power_scale(np.ones(1)), share_scale(np.ones(1))):
        assert all(len(where(pixels, colour)[0]) > 50 for colour in scale.colours(np.linspace(0, 1, scale.steps)))


def test_a_fall_is_blue_where_it_happened_and_all_bands_share_the_scale(comparison):
    scale = difference_scale(np.array([4.0]))
    alpha, beta = (pixels_of(comparison.files[f"figures/comparison-{band}.png"]) for band in ("alpha", "beta"))
    head = slice(round(2.5 * DPI))
    fall, rise = scale.colours(scale.position(np.array([-2.7, 3.5])))  # the very peaks lie under their dots
    rows, columns = where(alpha[head], fall)
    assert fall[2] > fall[0]
    assert rows.mean() > 1.9 * DPI
    assert columns.mean() < alpha.shape[1] / 2
    assert [len(where(band[head], rise)[0]) > 0 for band in (alpha, beta)] == [False, True]


def test_only_clear_differences_get_a_large_dot(comparison):
    def ink(band):
        return len(
            where(pixels_of(comparison.files[f"figures/comparison-{band}.png"])[DPI // 2 :], ImageColor.getrgb(INK))[0]
        )

    assert ink("alpha") - ink("theta") == pytest.approx(2 * (ink("beta") - ink("theta")), rel=0.2)
    assert ink("beta") > ink("theta") + 50


def test_the_rejection_map_shows_the_cause_at_its_channel_and_time():
    microvolts = signals([10] * 4)
    microvolts[2, 10 * SFREQ : 20 * SFREQ] = 0
    pixels = pixels_of(rejection_picture(Focus(analysed(microvolts, ["F3", "F4", "O1", "O2"]))).png)[
        round(0.65 * DPI) :
    ]
    rows, columns = where(pixels, ImageColor.getrgb(CAUSES[Reason.FLAT]))
    every_row = where(pixels, ImageColor.getrgb(CAUSES[Reason.CLEAN]))[0]
    seconds = (np.array([columns.min(), columns.max()]) / DPI - TIME_LEFT) / TIME_WIDTH * 40
    assert seconds == pytest.approx([10, 20], abs=0.1)
    assert (rows.mean() - every_row.min()) / np.ptp(every_row) == pytest.approx(2.5 / 4, abs=0.02)


def test_traces_are_negative_up_and_true_to_their_scale_bar(monkeypatch):
    analysis = analysed(signals([10]), ["Cz"])
    pulse = np.zeros((1, 10 * SFREQ))
    pulse[0, 4 * SFREQ : 6 * SFREQ] = -70
    excerpt = dataclasses.replace(analysis.excerpt, eeg=pulse, bands={})
    written, write = [], Canvas.text
    monkeypatch.setattr(Canvas, "text", lambda *args, **style: (written.append(args[3]), write(*args, **style)))
    (picture,) = excerpt_pictures(Focus(dataclasses.replace(analysis, excerpt=excerpt)))
    dark = pixels_of(picture.png)[picture.strip : -round(0.47 * DPI)].max(axis=2) < 160

    def rows_at(inches):
        return np.flatnonzero(dark[:, round((TIME_LEFT + inches) * DPI)])

    bar_uv = float(next(found[1] for text in written if (found := re.fullmatch(r"(\d+) µV", text))))
    rise = rows_at(0.15 * TIME_WIDTH).mean() - rows_at(0.45 * TIME_WIDTH).mean()
    assert rise / len(rows_at(TIME_WIDTH + 0.1)) * bar_uv == pytest.approx(70, rel=0.05)


def test_traces_follow_the_clinical_chains_and_stay_few():
    def shown(names):
        focus = Focus(analysed(signals([10] * len(names), seconds=6), names, reject=False, channels="*"))
        return [names[row] for row in trace_rows(focus, names)]

    assert shown(TEN_TWENTY)[:8] == ["F7", "T3", "T5", "F8", "T4", "T6", "Fp1", "F3"]
    assert 20 <= len(shown([f"X{number}" for number in range(70)])) <= 24


def test_the_palette_keeps_pale_shades_apart():
    pixels = np.random.default_rng(0).integers(0, 256, (60, 100, 4), dtype=np.uint8) | np.uint8([0, 0, 0, 255])
    pixels[:20, :, :3], pixels[20:40, :, :3] = (232, 246, 242), (232, 242, 248)
    assert (pixels_of(palette_png(pixels, DPI))[:40] == pixels[:40, :, :3]).all()


def test_drawing_neither_heeds_nor_changes_global_settings_even_on_threads(clinic, recording):
    theirs = {"font.size": 30, "text.usetex": True, "axes.facecolor": "black", "font.family": "No Such Font"}
    with matplotlib.rc_context(theirs):
        before = matplotlib.rcParams.copy(), list(warnings.filters), logging.getLogger("matplotlib").level
        with ThreadPoolExecutor(3) as pool:
            drawn = list(pool.map(lambda _: rejection_picture(Focus(clinic)).png, range(3)))
        assert before == (matplotlib.rcParams.copy(), list(warnings.filters), logging.getLogger("matplotlib").level)
    assert drawn == [recording.files["rejection.png"]] * 3


@pytest.mark.parametrize(
    "kernel", [lowpass(14, 100, taps=3), highpass(14, 100, window="rectangular"), bandpass(8, 13, 5000, taps=100_001)]
)
def test_a_kernel_is_drawn_in_four_views(kernel):
    pixels = np.asarray(Image.open(io.BytesIO(render_kernel(kernel))).convert("RGB")).astype(int)
    curve = np.abs(pixels - ImageColor.getrgb(ACCENT)).max(axis=2) < 40
    assert all(view.sum() > 200 for half in np.array_split(curve, 2) for view in np.array_split(half, 2, axis=1))


def test_a_narrow_band_at_a_high_rate_fills_its_frequency_axis():
    start, stop = frequency_window(bandpass(8, 13, 5000))
    assert start < 7 < 14 < stop < 25
    assert frequency_window(lowpass(14, 100, transition=4)) == (0, 50)


def test_a_thinned_curve_keeps_its_extremes():
    values = np.zeros(1_000_001)
    values[[123_457, 876_543]] = 5, -3
    drawn = outline_of(values)
    assert len(drawn) < 5000
    assert {0, 123_457, 876_543, 1_000_000} <= set(drawn.tolist())


def test_a_sliver_of_time_at_the_end_is_not_drawn_as_power():
    timeline = analysed(signals([20], seconds=21)[:, : 20 * SFREQ + 4], ["O1"], reject=False).timeline
    alpha = steady_power(timeline)[0, 2]
    assert np.isfinite(timeline.power[0, 2, -1])
    assert np.isnan(alpha[-1])
    assert alpha[:-1] == pytest.approx(20**2 / 2, rel=0.1)


def test_the_outline_of_the_head_stops_short_of_a_name(monkeypatch):
    places = {}
    monkeypatch.setattr(Canvas, "text", lambda _, x, y, words, **style: places.update({words: (x, y)}))
    names = [*TEN_TWENTY, "T9", "T10", "Iz"]
    good = np.ones(len(names), bool)
    picture = electrode_key(Scalp(names, {}, good), good, ~good)
    pixels = pixels_of(picture.png)[picture.strip :]
    for name in names:
        column, row = (round(DPI * inches) for inches in places[name])
        assert pixels[row - 7 : row + 8, column - 7 : column + 8].min() > 245
