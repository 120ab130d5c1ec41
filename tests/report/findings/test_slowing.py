import re

import numpy as np
import pytest

from eegbands.report.findings.slowing import slowing
from eegbands.report.selection import Focus
from tests.report.material import SFREQ, TEN_TWENTY, analysed, background, focal

RUNS = [(start, start + 3) for start in (4, 16, 28, 40)]  # a quarter of the time


def finding(added, names=TEN_TWENTY, annotations=(), **settings):
    found = slowing(Focus(analysed(background(names) + added, names, annotations, **settings)))
    return found, {line.label: line for line in found.lines}


@pytest.mark.parametrize(("centre", "where"), [("T7", "left temporal: T3"), ("P4", "right parietal: P4")])
def test_runs_of_slow_waves_are_placed_and_timed(centre, where):
    found, lines = finding(focal(TEN_TWENTY, centre, 2.5, 50, RUNS))
    assert float(found.value) == pytest.approx(25, abs=5)
    assert lines["Where"].words.startswith(where)
    assert any(start - 0.6 < lines["Largest"].time < end for start, end in RUNS)


@pytest.mark.parametrize(
    ("centre", "spans"),
    [("T7", [(30, 33)]), ("Fp2", [(start, start + 2) for start in (10, 40, 70, 100)])],
    ids=["one short run", "a few just above an eye"],
)
def test_a_few_slow_waves_are_not_headlined_but_can_be_found(centre, spans):
    added = focal(TEN_TWENTY, centre, 2.5, 50, spans, seconds=120, width=25)
    found = slowing(Focus(analysed(background(TEN_TWENTY, 120) + added, TEN_TWENTY, reject=False)))
    assert (found.value, found.lead) == ("", "Few large slow waves")
    largest = next(line for line in found.lines if line.label == "Largest")
    assert any(start - 0.6 < largest.time < end for start, end in spans)


@pytest.mark.parametrize(("spans", "least", "most"), [([(0, 48)], 95, 100), (RUNS, 25, 50)])
def test_a_steady_focus_is_told_from_one_that_comes_in_runs(spans, least, most):
    """Each run of 3 s touches two bins of 2 s, and the background alone is lopsided in a few more."""
    _, lines = finding(focal(TEN_TWENTY, "T7", 2.5, 50, spans))
    assert least <= int(re.search(r"(\d+)% of the time", lines["One-sided"].words)[1]) <= most


def test_a_steady_focus_of_small_waves_is_headlined_by_its_power():
    found, lines = finding(focal(TEN_TWENTY, "T8", 6, 14))
    assert (found.value, found.lead) == ("100", "of the time, T4 has over twice the theta of T3")
    assert lines["Where"].words.startswith("right temporal: T4")


def test_steady_slowing_of_the_whole_head_is_headlined_by_its_share():
    """The background has 100 µV², and a sine of 40 µV has 800, so at least 8/9 of the power is slow."""
    found, lines = finding(focal(TEN_TWENTY, "Cz", 6, 40, width=1e4), reject=False)
    assert found.lead == "of the power is delta and theta, over all channels"
    assert float(found.value) >= 100 * 8 / 9
    assert lines["Where"].words == "widespread: 19 of 19 channels"


def test_the_largest_wave_is_one_of_the_focus():
    stray = focal(TEN_TWENTY, "P4", 2.5, 120, [(22, 23)], width=25)
    _, lines = finding(focal(TEN_TWENTY, "T7", 2.5, 50, RUNS) + stray, reject=False)
    assert lines["Largest"].channel == "T3"


def test_slow_waves_everywhere_are_called_widespread():
    _, lines = finding(focal(TEN_TWENTY, "Cz", 2.5, 70, RUNS, width=150), reject=False)
    assert lines["Where"].words == "widespread: 19 of 19 channels"


def test_without_slow_waves_there_is_no_number_but_the_slow_bands_share():
    found, lines = finding(0)
    assert (found.value, found.lead) == ("", "No large slow waves")
    assert re.fullmatch(r"\d+% of the power at \w+, and \d+% over all channels", lines["Delta and theta"].words)
    assert "Without rejection" not in lines


def test_what_rejection_took_is_given_beside_what_is_left():
    """A sine of 50 µV has 1,250 µV². It is on for 6 of the 24 s that are kept, and for 29 of all 48 s."""
    added = focal(TEN_TWENTY, "T7", 2.5, 50, [*RUNS[:2], (25, 48)])
    _, lines = finding(added, annotations=[(24, 24, "BAD")], reject=False)
    unrejected, cleaned = map(
        float, re.findall(r"([\d.]+) µV² in place of ([\d.]+)", lines["Without rejection"].words)[0]
    )
    assert unrejected - cleaned == pytest.approx(1250 * (29 / 48 - 6 / 24), rel=0.08)


def test_the_sleep_preset_states_its_limit_and_gives_no_share_over_100_percent():
    found, lines = finding(focal(TEN_TWENTY, "Fz", 0.75, 80), preset="sleep")
    assert found.lead == "No slow waves over 400 µV"
    assert "µV² at Fz" in lines["Delta and theta"].words


def test_slow_waves_are_sought_without_a_delta_band():
    found, lines = finding(focal(TEN_TWENTY, "T7", 2.5, 50, RUNS), preset="alpha-beta", reject=False)
    assert found.lead.endswith("at T3")
    assert set(lines) == {"Where", "Largest"}


@pytest.mark.parametrize(("hz", "value"), [(7.5, "7.5"), (4.5, "4.5"), (8.0, ""), (10.0, "")])
def test_a_posterior_rhythm_under_8_hz_is_the_main_value(hz, value):
    found, lines = finding(focal(TEN_TWENTY, "Oz", hz, 12), reject=False)
    assert found.value == value
    assert found.lead == ("the posterior rhythm is under 8 Hz" if value else "No large slow waves")
    assert not value or lines["Waves"].words == "no large slow waves"


def test_a_slow_rhythm_stands_beside_a_focus():
    found, lines = finding(focal(TEN_TWENTY, "Oz", 7, 12) + focal(TEN_TWENTY, "F7", 2.5, 60, RUNS), reject=False)
    assert found.lead.endswith("at F7")
    assert lines["Posterior rhythm"].words == "7.0 Hz, which is under 8 Hz"


def test_one_huge_wave_that_was_left_out_is_told_at_the_channel_that_lost_most():
    """A Hann-shaped second of a 200 µV sine has 3/8 of 20,000 µV², which is spread over 120 s."""
    names, times = ["AF7", "TP9", "AF8", "TP10"], np.arange(120 * SFREQ) / SFREQ
    wave = np.sin(2 * np.pi * 3 * times) * np.sin(np.pi * np.clip(times - 60.5, 0, 1)) ** 2
    microvolts = background(names, 120) / 2 + np.outer([70, 200, 0, 120], wave)
    found = slowing(Focus(analysed(microvolts, names)))
    lines = {line.label: line.words for line in found.lines}
    assert found.lead == "No large slow waves were kept"
    assert lines["Left out"].endswith("in 2% of the time at TP9")
    unrejected, cleaned = re.findall(r"at TP9: ([\d.]+) µV² in place of ([\d.]+)", lines["Without rejection"])[0]
    assert float(unrejected) - float(cleaned) == pytest.approx(3 / 8 * 200**2 / 2 / 120, rel=0.1)


def test_finding_nothing_in_little_clean_time_says_how_little():
    found, _ = finding(0, annotations=[(12, 36, "BAD")], reject=False)
    assert found.lead == "No large slow waves in only 12 s of clean time"
