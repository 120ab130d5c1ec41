import base64
import dataclasses
import re

import mne
import numpy as np
import pytest

from eegbands.io.recording import Note
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.recording.spectra import spectrum_pictures
from eegbands.report.findings.alpha import alpha_reactivity
from eegbands.report.recording_page import render_recording
from eegbands.report.recording_tables import region_table
from eegbands.report.selection import Focus
from tests.report.material import SFREQ, Page, analysed, signals, words


def page_of(analysis, **options):
    return Page(render_recording(analysis, index_link=None, **options))


def flags_above_the_methods(page):
    return re.findall(r"--[a-z][a-z-]+", words(page.html.partition('<section id="methods">')[0]))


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
    units = [column.unit for column in region_table(focus) if column.title == "Share"]
    assert units == ["of 1–45 Hz, so can pass 100%", "", "", ""]


def test_a_regions_share_is_the_mean_of_its_channels_shares_and_says_so():
    """Beside 8 µV² of beta and 0.7 of noise, alpha has 800 µV² at O1 and 8 at O2. Pooled, it would be 98%."""
    focus = Focus(analysed(signals([40, 4]), ["O1", "O2"]))
    assert region_table(focus)[6].cells[0].key == pytest.approx((800 / 808.7 + 8 / 16.7) / 2, abs=0.01)
    assert "the mean of each channel's own share" in focus.share_note(focus.main_parts, of_regions=True)


def test_a_64_channel_report_with_its_figures_is_under_2_mb():
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    noise = 8 * np.random.default_rng(1).standard_normal((64, 40 * SFREQ))
    page = page_of(analysed(signals([15] * 64) + noise, names, viewer=False))
    assert len(page.rows("channel-table")) == 64
    assert "These are 19 of the 64 good channels" in page.text
    assert sum(map(len, page.files.values())) < 2_000_000


def test_a_remedy_stands_under_the_methods_and_its_finding_at_the_top():
    analysis = analysed(signals([20], seconds=12), ["O1"])
    note = Note("The moon is full.", warning=True, remedy="Try --another-night.")
    page = page_of(dataclasses.replace(analysis, notes=(note,)))
    assert "The moon is full." in words(page.part("quality"))
    assert "The moon is full. Try --another-night." in words(page.part("methods"))
    assert flags_above_the_methods(page) == []


def test_no_real_warning_or_failure_names_a_flag_outside_the_methods():
    microvolts = signals([10] * 5, seconds=24)
    microvolts[0] = 0
    microvolts[1] += 600 * np.sin(2 * np.pi * 3 * np.arange(24 * SFREQ) / SFREQ)
    stages = [(0, 12, "Sleep stage W"), (12, 12, "Sleep stage N3")]
    names = ["F3", "F4", "C3", "O1", "O2"]
    troubled = analysed(microvolts, names, stages, exclude="C3", channels="F*,C3,O*,Pz9", unit=None, sfreq=SFREQ)
    for analysis in (troubled, analysed(microvolts[:1], ["O1"])):
        page = page_of(analysis)
        assert "--" in words(page.part("methods"))
        assert flags_above_the_methods(page) == []


def test_power_without_rejection_stands_beside_the_cleaned_value_where_they_differ():
    """The alpha amplitude is 10 µV in the half that is kept, and 30 µV in the half that is marked bad."""
    amplitudes = np.repeat([[10, 30]], 20 * SFREQ, axis=1)
    page = page_of(analysed(signals(amplitudes), ["O1"], [(19, 21, "BAD")]))
    for cells in (page.rows("regions")[0][5:8:2], page.rows("channel-table")[0][4:6]):
        alpha, beta = ([float(number) for number in re.findall(r"[\d.]+", cell)] for cell in cells)
        assert alpha == pytest.approx([10**2 / 2, (10**2 + 30**2) / 4], rel=0.03)
        assert beta == pytest.approx([4**2 / 2], rel=0.06)


def test_reactivity_is_given_both_ways_where_rejection_changed_it():
    """With eyes open the amplitude is half that with eyes closed, but the same in the part that is marked bad."""
    amplitudes = np.repeat([[20, 20, 20, 10]], 10 * SFREQ, axis=1)
    marks = [(0, 20, "eyes closed"), (20, 20, "eyes open"), (20, 10.5, "BAD")]
    found = alpha_reactivity(Focus(analysed(signals(amplitudes), ["O1"], marks)))
    assert (found.value, found.lines[-1].label) == ("75", "Without rejection")
    assert float(found.lines[-1].words.rstrip("%")) == pytest.approx(75 / 2, abs=1.5)


def test_each_decision_of_a_reader_is_listed_with_what_it_did(tmp_path):
    review = tmp_path / "review.csv"
    rows = ["reject,O2,,,loose", "reject,O1,10,4,<b id=zq>", "keep,O1,30,2,", "keep,Q1,,,"]
    review.write_text("\n".join(["recording,action,channel,onset,duration,note", *(f",{row}" for row in rows)]))
    page = page_of(analysed(signals([10] * 3), ["O1", "O2", "Pz"], review=[review]), excluded="drowsy")
    assert page.rows("review") == [
        ["Reject", "O2", "throughout", "left out 40 s more at O2", "loose"],
        ["Reject", "O1", "10.0 s to 14.0 s", "left out 4 s more at O1", "<b id=zq>"],
        ["Keep", "O1", "30.0 s to 32.0 s", "nothing: that time was kept already", ""],
        ["Keep", "Q1", "throughout", "nothing: the recording has no such channel or time", ""],
    ]
    assert "<b id=zq>" not in page.html
    assert "A reader left this recording out of the study “drowsy”" in words(page.part("excluded"))


def test_the_aperiodic_fit_is_drawn_along_the_background(monkeypatch):
    """Brownian noise with unit steps has the density 2 / (sfreq × (2 sin(π f / sfreq))²)."""
    drawn, draw = [], Plot.line
    monkeypatch.setattr(Plot, "line", lambda *args, **style: (drawn.append((*args[1:], style)), draw(*args, **style)))
    steps = np.random.default_rng(0).standard_normal((1, 120 * SFREQ))
    tone = 5 * np.sin(2 * np.pi * 10 * np.arange(120 * SFREQ) / SFREQ)
    spectrum_pictures(Focus(analysed(steps.cumsum(axis=1) + tone, ["O1"], reject=False)))
    ((freqs, levels),) = [(x, y) for x, y, style in drawn if "linestyle" in style]
    assert 10 ** np.interp(10, freqs, levels) == pytest.approx(
        2 / SFREQ / (2 * np.sin(np.pi * 10 / SFREQ)) ** 2, rel=0.1
    )


def test_a_cap_known_only_by_its_positions_gets_maps_and_regions_and_the_users_own():
    positions = mne.channels.make_standard_montage("GSN-HydroCel-32").get_positions()["ch_pos"]
    amplitudes = [20 if back < -0.03 else 2 for _, back, _ in positions.values()]
    settings = {"montage": "GSN-HydroCel-32", "regions": ["SMR=E5,E6"], "bands": ["alpha=iaf-2:iaf+2"]}
    page = page_of(analysed(signals(amplitudes, seconds=16), list(positions), reject=False, **settings))
    alpha = {row[0].split()[0]: float(row[1]) for row in page.rows("regions")}
    assert (alpha["Occipital"], alpha["SMR"]) == pytest.approx((20**2 / 2, 2**2 / 2), rel=0.06)
    assert "Scalp maps: Alpha, 8–12 Hz" in page.html
    assert "Individual bands around 10.0 Hz" in page.text
