"""Moving through the recording by keys, buttons, touch, and from the report's pictures."""

import numpy as np
import pytest

from tests.report.viewer.driver import page_of


def test_keys_and_buttons_turn_the_page_and_stop_at_the_ends(show, ward_page):
    viewer = show(ward_page)
    for key, start in (("ArrowLeft", 0), ("ArrowRight", 10), ("Shift+ArrowRight", 11), ("End", 50), ("ArrowRight", 50)):
        viewer.press(key)
        assert viewer.start == start
    for button, start in (("back", 40), ("step-back", 39), ("on", 49), ("step-on", 50)):
        viewer[button].click()
        assert viewer.start == start
    viewer.choose(gain=50)
    viewer.press("ArrowUp", "-", "m")
    assert [viewer[name].input_value() for name in ("gain", "seconds", "montage")] == ["30", "15", "bipolar"]
    viewer.go("soon")
    assert (viewer.start, viewer["status"].inner_text()[:11]) == (45, "Type a time")


def test_typing_a_note_works_no_key(show, ward_page):
    viewer = show(ward_page)
    viewer["note"].press_sequentially("m n+k")
    assert [viewer[name].input_value() for name in ("note", "montage", "time")] == ["m n+k", "analysed", "0:00"]


def test_next_steps_through_one_cause(show, ward_page):
    viewer = show(ward_page)
    viewer.choose(kind="marked")
    said = []
    for button in ("next", "next", "next", "previous"):
        viewer[button].click()
        said.append(viewer["status"].inner_text())
    first = "Marked bad in the file at 18 channels, 0:44 to 0:46 (1 of 2)"
    assert said == [
        first,
        "Marked bad in the file at 18 channels, 0:52 to 0:53 (2 of 2)",
        "There is no later one.",
        first,
    ]
    assert viewer.start == 40


def test_a_finger_turns_the_page_or_draws_a_span(show, ward_page):
    viewer = show(ward_page, "phone")
    assert viewer.tab.evaluate("document.documentElement.scrollWidth") <= 390
    viewer.swipe(viewer.point(4, "F7"), viewer.point(1, "F7"))
    assert viewer.start == 5
    viewer["draw"].tap()
    viewer.swipe(viewer.point(6, "C3"), viewer.point(8.5, "C3"))
    assert viewer.start == 5
    assert [float(viewer[name].input_value()) for name in ("from", "to")] == pytest.approx([6, 8.5], abs=0.03)


def test_a_click_on_the_reports_time_axes_goes_there(show, recording):
    viewer = show(recording.html)
    pictures = viewer.tab.locator("[data-time-start]").all()
    assert len(pictures) >= 2
    for picture, time in zip(pictures, (27, 12), strict=False):
        start, end, left, right = (
            float(picture.get_attribute(f"data-time-{name}")) for name in ("start", "end", "left", "right")
        )
        box = picture.bounding_box()
        x = np.interp(time, (start, end), (left, right)) * box["width"]
        picture.click(position={"x": x, "y": box["height"] / 2})
        assert viewer.start == time - 5
        assert 0 < viewer["stage"].bounding_box()["y"] < 400


def test_chosen_pages_say_what_they_lack_and_never_pass_for_another_time(show, hour):
    viewer = show(page_of(hour, budget=150 * 110))  # 110 s of two channels at 100 Hz and 6 bits
    assert "too long to fit here whole" in viewer["lacks"].inner_text()
    viewer.go("21:40")
    assert viewer["status"].inner_text() == "This report does not hold 21:40. This is the nearest page."
    assert 1195 <= viewer.start <= 1200
    viewer.press("Shift+ArrowRight", "Shift+ArrowRight")
    assert "Not in this report" in viewer.written
    assert viewer.trace("C3")[0].max() <= 1210
