"""Marks made in the page, saved, and applied."""

import csv

import numpy as np
import pytest

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.layout.review import Decision
from eegbands.settings.resolve import resolve_settings
from eegbands.study.discovery import Source
from eegbands.study.execution.single import analyze_source
from eegbands.study.review import exclusion, read_review
from tests.programs import cli, save_edf
from tests.report.material import AWKWARD, MARKUP, TEN_TWENTY, analysed, signals
from tests.report.viewer.driver import page_of
from tests.report.viewer.recordings import SFREQ, ward_samples
from tests.signals import eeg

MARKED = [(44, 2, "BAD_cable")]


def decisions_in(path, name="simulated.fif"):
    review = read_review([path], [Source(name, path.with_name("recording.fif"))])
    assert review.unmatched == []
    return review.decisions.get(name, [])


def verdicts(analysis):
    """Channels × hundredths of a second: each one's Reason."""
    spans, reasons = analysis.signals[0].rejected, np.zeros((len(TEN_TWENTY), 6000), int)
    for row, start, end, reason in zip(spans.channel, spans.start, spans.end, spans.value, strict=True):
        reasons[row, round(100 * start) : round(100 * end)] = reason
    return reasons


def test_a_span_marked_saved_and_applied_changes_just_that_time(show, tmp_path):
    before = analysed(ward_samples(), TEN_TWENTY, MARKED, sfreq=SFREQ)
    viewer = show(page_of(before))
    viewer.go(20)
    viewer.drag(26.5, 23.2, "Cz")
    viewer["note"].fill('Chewing, "I think"')
    viewer["reject"].click()
    viewer.go(40)
    viewer.tab.mouse.click(*viewer.point(45, "O2"))
    assert viewer["status"].inner_text() == "O2 left out: marked bad in the file"
    viewer.press("k")
    path = viewer.save(tmp_path)
    assert path.name == "simulated-review.csv"
    rejection, keeping = decisions_in(path)
    assert (rejection.onset, rejection.duration) == pytest.approx((23.2, 3.3), abs=0.015)
    assert (rejection.action, rejection.channel, rejection.note) == ("reject", "", 'Chewing, "I think"')
    assert keeping == Decision("keep", "O2", 44, 2)

    after = analysed(ward_samples(), TEN_TWENTY, MARKED, sfreq=SFREQ, review=[path])
    expected = verdicts(before)
    expected[:, round(100 * rejection.onset) : round(100 * (rejection.onset + rejection.duration))] = Reason.REVIEW
    expected[TEN_TWENTY.index("O2"), 4400:4600] = Reason.CLEAN
    np.testing.assert_array_equal(verdicts(after), expected)

    viewer = show(page_of(after))
    assert viewer["marks"].inner_text().count("already applied") == 2
    viewer.label("F8").click()
    viewer["reject"].click()
    assert decisions_in(viewer.save(tmp_path)) == [rejection, keeping, Decision("reject", "F8")]


def test_stepping_to_an_event_chooses_it_whole_and_a_click_on_it_changes_nothing(show, ward_page, tmp_path):
    viewer = show(ward_page)
    viewer.choose(kind="marked")
    viewer.press("n")
    viewer.tab.mouse.click(*viewer.point(45, "O2"))
    viewer["keep"].click()
    expected = [Decision("keep", name, 44, 2) for name in TEN_TWENTY if name != "T4"]
    assert decisions_in(viewer.save(tmp_path)) == expected


def test_a_step_neither_leaves_a_choice_out_of_sight_nor_takes_away_a_chosen_channel(show, ward_page):
    viewer = show(ward_page)
    viewer.choose(kind="marked")
    viewer.press("n", "Shift+ArrowRight")
    assert viewer["keep"].is_enabled()
    viewer.press("Home")
    assert viewer["keep"].is_disabled()
    viewer.label("F8").click()
    viewer.press("n")
    assert viewer["effect"].inner_text().startswith("Chosen: F8 throughout.")


def test_a_click_on_one_channel_of_an_event_says_how_many_it_leaves(show, ward_page):
    viewer = show(ward_page)
    viewer.go(40)
    viewer.tab.mouse.click(*viewer.point(45, "O2"))
    assert "on O2. Not chosen: 17 other channels" in viewer["effect"].inner_text()


def test_a_bipolar_trace_is_decided_by_its_electrodes_and_a_mark_can_be_taken_back(show, ward_page, tmp_path):
    viewer = show(ward_page)
    viewer.choose(montage="bipolar")
    viewer.label("F7-T3").click()
    viewer["scope"].select_option("span")
    viewer["from"].fill("58")
    viewer["to"].fill("57")
    assert viewer["reject"].is_disabled()
    viewer["to"].fill("99")
    viewer["reject"].click()
    viewer.choose(scope="channel", channel=TEN_TWENTY.index("Pz"))
    viewer["keep"].click()
    viewer.tab.get_by_label("Remove the mark on Pz throughout").click()
    assert decisions_in(viewer.save(tmp_path)) == [Decision("reject", "F7", 58, 2), Decision("reject", "T3", 58, 2)]


def test_a_recording_that_was_left_out_stays_out_when_its_review_is_saved_again(show, tmp_path):
    file = save_edf(tmp_path / "nap.edf", eeg(0, 2, 12, 128))
    viewer = show(page_of(analyze_source(file, resolve_settings({}))))
    viewer.choose(scope="recording")
    viewer["note"].fill("Asleep")
    viewer["reject"].click()
    cli("run", file, "-o", tmp_path / "results", "--review", viewer.save(tmp_path))
    (report,) = (tmp_path / "results").rglob("report.html")
    viewer = show(report.read_text(encoding="utf-8"))
    viewer.label(viewer.labels[0]).click()
    viewer["reject"].click()
    assert exclusion(decisions_in(viewer.save(tmp_path), "nap.edf")) == Decision("reject", note="Asleep")


@pytest.mark.parametrize(("marks", "saves", "asks"), [(False, False, False), (True, False, True), (True, True, False)])
def test_leaving_asks_first_only_with_unsaved_marks(show, ward_page, tmp_path, marks, saves, asks):
    viewer = show(ward_page)
    viewer.drag(1, 2, "Cz")
    if marks:
        viewer.press("r")
    if saves:
        viewer.save(tmp_path)
    viewer.leave()
    assert viewer.questions == ["beforeunload"] * asks


def test_hostile_text_stays_text_in_the_page_and_in_the_saved_file(show, tmp_path):
    attack = "</script><!--<script><img id=zq src=x onerror=alert(1)>"
    names, name, note = [*AWKWARD, attack], f"=cmd|{attack}.edf", f"=1+2;@SUM(A1);{MARKUP} é"
    annotations = [(1, 3, attack), (7, 0, MARKUP)]
    viewer = show(page_of(analysed(signals([10] * 6, seconds=10), names, annotations, name=name, channels="*")))
    assert viewer.labels == names
    assert {attack, MARKUP} <= set(viewer.written)
    viewer.choose(kind="annotation")
    viewer.press("n")
    assert viewer["status"].inner_text().startswith(attack)
    for label in names:
        viewer.label(label).click()
    viewer["note"].fill(note)
    viewer["keep"].click()
    path = viewer.save(tmp_path)
    assert viewer.tab.locator("#zq").count() == 0
    assert decisions_in(path, name) == [Decision("keep", channel, note=note) for channel in names]
    for delimiter in ",;":
        rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=delimiter)
        assert [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))] == []
