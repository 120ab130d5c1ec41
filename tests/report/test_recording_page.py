import base64
import re

import mne
import numpy as np
import pytest

from eegbands.report.recording_page import render_recording
from eegbands.report.recording_tables import region_table
from eegbands.report.selection import Focus
from tests.report.material import SFREQ, Page, analysed, signals, words


def page_of(analysis):
    return Page(render_recording(analysis, index_link=None))


def test_every_figure_is_both_embedded_and_a_file(recording):
    embedded = {base64.b64decode(code) for code in re.findall(r'src="data:image/png;base64,([^"]+)"', recording.html)}
    assert embedded == {content for name, content in recording.files.items() if name != "report.html"}
    assert {"spectrum.png", "power-alpha.png", "power-beta.png", "filters.png", "eeg.png"} <= set(recording.files)


def test_alpha_and_beta_come_first(recording):
    assert re.findall(r"<h3>(\w+), \d", recording.part("bands")) == ["Alpha", "Beta", "Delta", "Theta", "Gamma"]


def test_the_verdict_names_the_bad_channel(recording):
    assert "1 bad channel , left out of every value: T4." in words(recording.part("quality"))
    assert "Channels 18 good of 19" in recording.text


def test_the_peak_is_given_for_each_side_with_eyes_closed(recording):
    left, right = (np.sqrt((occipital**2 + 2 * 10**2) / 3) for occipital in (40, 20))  # with P3 and T5, or P4 and T6
    results = words(recording.part("results"))
    assert f"Left 10.0 Hz, {left:.0f} µV Right 10.0 Hz, {right:.0f} µV" in results
    assert "during “eyes closed”" in results


def test_halving_the_amplitude_is_a_reactivity_of_75_percent(recording):
    assert "Alpha reactivity 75 % less alpha power with eyes open" in recording.text


def test_a_region_shows_the_mean_power_of_its_channels(recording):
    by_region = {row[0]: row for row in recording.rows("regions")}
    alpha, _, beta = by_region["Occipital O1, O2"][5:8]
    assert float(alpha) == pytest.approx((40**2 + 20**2) / 2 / 2 * (1 + 0.25) / 2, rel=0.02)
    assert float(beta) == pytest.approx(4**2 / 2, rel=0.06)
    assert "Temporal 3 channels" in by_region


def test_conditions_are_listed_with_their_own_power(recording):
    alpha = {row[0]: float(row[3]) for row in recording.rows("conditions")}
    assert alpha["eyes closed"] == pytest.approx((40**2 + 20**2 + 5 * 10**2) / 7 / 2, rel=0.02)
    assert alpha["eyes closed"] / alpha["eyes open"] == pytest.approx(4, rel=0.03)


def test_a_bad_channel_has_dashes_and_never_zeros(recording):
    row = next(row for row in recording.rows("channel-table") if row[0] == "T4")
    assert set(row[3:-1]) == {"–"}
    assert row[-1] == "bad: flat"


def test_only_a_few_of_many_conditions_are_side_by_side_and_the_page_says_so(awkward_recording):
    assert "Shown here: 3 of the 10 conditions" in awkward_recording.text
    assert len(awkward_recording.rows("conditions")) == 11


def test_without_alpha_or_known_names_the_page_says_what_it_cannot_give(awkward_recording):
    assert "No alpha band was asked for." in awkward_recording.text
    assert "neither the channel names nor the file say where the electrodes were" in awkward_recording.text


def test_the_link_to_the_study_is_there_only_when_given(recording, awkward_recording):
    assert '<a href="../index.html">All recordings</a>' in recording.html
    assert "All recordings" not in awkward_recording.html


def test_a_wholly_rejected_recording_shows_why_and_no_values():
    page = page_of(analysed(np.zeros((2, 20 * SFREQ)), ["O1", "O2"]))
    assert "Nothing could be measured" in page.text
    assert "the channels are flat" in page.text
    assert set(page.files) == {"report.html", "eeg.png", "rejection.png", "filters.png"}
    assert 'id="results"' not in page.html


def test_a_low_rate_a_gap_and_a_lone_condition_are_each_explained():
    microvolts = signals([20], sfreq=64)
    microvolts[:, 10 * 64 : 20 * 64] = np.nan
    page = page_of(analysed(microvolts, ["Pz-Oz"], [(0, 40, "awake")], sfreq=64))
    assert "No value could be measured for gamma" in page.text
    assert "power-gamma.png" not in page.files
    assert "A share is" not in page.text
    assert "40 s, with 10 s of gaps" in page.text
    assert "White is a pause" in page.text
    assert "Marked throughout as awake" in page.text
    assert 'id="conditions"' not in page.html
    assert "a bipolar channel lies between two electrodes" in page.text


def test_numbered_parts_add_up_to_alpha():
    alpha = region_table(Focus(analysed(signals([20]), ["O1"], preset="ipeg")))[5]
    assert (alpha.title, alpha.unit) == ("Alpha", "8.5–12.5 Hz, µV²")
    assert alpha.cells[0].key == pytest.approx(20**2 / 2, rel=0.02)


def test_a_share_that_can_pass_100_percent_is_explained():
    focus = Focus(analysed(signals([20]), ["O1"], preset="sleep"))
    assert "does not hold all of delta, so it can pass 100%" in focus.share_note(focus.bands)
    assert focus.share_note(focus.lead_parts) == "A share is of the power in 1–45 Hz."


def test_a_64_channel_report_with_its_figures_is_under_2_mb():
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    noise = 8 * np.random.default_rng(1).standard_normal((64, 40 * SFREQ))
    page = page_of(analysed(signals([15] * 64) + noise, names, viewer=False))
    assert len(page.rows("channel-table")) == 64
    assert "These are 19 of the 64 good channels" in page.text
    assert sum(map(len, page.files.values())) < 2_000_000
