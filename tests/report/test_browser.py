"""The pages in headless Chromium, opened as files."""

import io
from unicodedata import normalize

import pytest
from pypdf import PdfReader

KINDS = ["recording", "study", "comparison"]
WITH_AWKWARD = KINDS + [f"awkward_{kind}" for kind in KINDS]
WITHOUT_VIEWER = """
    document.documentElement.classList.remove("has-viewer");
    document.querySelectorAll("#viewer, .ev-only").forEach((part) => part.remove());
"""
A4_POINTS, PRINTED_WIDTH_PX = (595, 842), 688


@pytest.fixture
def visit(browser, request, tmp_path):
    """Opens a page with no other file beside it. Any error or request fails the test."""
    tabs, trouble = [], []

    def opened(kind, *, scripts=True):
        path = tmp_path / "page.html"
        path.write_text(request.getfixturevalue(kind).html, encoding="utf-8")
        tab = browser.new_page(java_script_enabled=scripts, offline=True, viewport={"width": 1440, "height": 900})
        tabs.append(tab)
        tab.on("console", lambda message: trouble.append(message.text))
        tab.on("pageerror", lambda error: trouble.append(error))
        tab.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda asked: asked.url.endswith("/page.html") or trouble.append(asked.url))
        tab.goto(path.as_uri())
        return tab

    yield opened
    for tab in tabs:
        tab.close()
    assert trouble == []


def column(tab, index):
    return tab.locator(f".sortable tbody tr:visible > :nth-child({index + 1})").all_inner_texts()


@pytest.mark.parametrize("kind", WITH_AWKWARD)
def test_a_page_loads_whole_and_never_scrolls_sideways(visit, kind):
    tab = visit(kind)
    images = tab.evaluate("[...document.images].map((image) => [image.naturalWidth, image.alt])")
    assert images
    assert all(width > 0 and len(alt) > 20 for width, alt in images)
    assert tab.locator("#zq").count() == 0
    assert tab.evaluate("[...document.querySelectorAll('nav a')].every((a) => document.querySelector(a.hash))")
    for width in (1440, 800, 390):
        tab.set_viewport_size({"width": width, "height": 900})
        assert tab.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(("kind", "index"), [("recording", 4), ("study", 6), ("comparison", 2)])
def test_numbers_sort_by_value_with_dashes_last(visit, kind, index):
    tab = visit(kind)
    before = column(tab, index)
    heading = tab.locator(".sortable thead button").nth(index)
    for descending, press in ((False, heading.click), (True, lambda: heading.press("Enter"))):
        press()
        cells = column(tab, index)
        numbers = [float(cell.replace("−", "-").replace(",", "")) for cell in cells[: len(cells) - before.count("–")]]
        assert numbers == sorted(numbers, reverse=descending)
        assert sorted(cells) == sorted(before)


def test_names_sort_as_people_count(visit):
    tab = visit("study")
    tab.locator(".sortable thead button").first.click()
    assert column(tab, 0)[:40] == [f"sub-{number}.edf" for number in range(40)]


@pytest.mark.parametrize(
    ("kind", "typed", "found"),
    [("recording", "FLAT", "T4"), ("study", "control sub-37", "sub-37.edf"), ("comparison", "o1 alpha", "O1")],
)
def test_search_keeps_the_rows_that_hold_every_word(visit, kind, typed, found):
    tab = visit(kind)
    everything = column(tab, 0)
    tab.get_by_role("searchbox").fill(typed)
    assert column(tab, 0) == [found]
    assert tab.locator("output").inner_text() == f"1 of {len(everything)} rows"
    tab.get_by_role("searchbox").fill("")
    assert column(tab, 0) == everything


@pytest.mark.parametrize("kind", KINDS)
def test_without_scripts_only_the_search_box_and_the_viewer_are_missing(visit, kind):
    plain, scripted = visit(kind, scripts=False), visit(kind)
    for tab in (plain, scripted):
        tab.evaluate(WITHOUT_VIEWER)
    assert plain.inner_text("body").split() == scripted.inner_text("body").split()
    assert plain.locator("img:visible").count() == scripted.locator("img").count()
    assert [tab.get_by_role("searchbox").count() for tab in (plain, scripted)] == [0, 1]


@pytest.mark.parametrize("kind", KINDS)
def test_it_prints_on_a4_with_no_figure_split_and_no_table_cut(visit, kind):
    tab = visit(kind)
    tab.emulate_media(media="print")
    sheets = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True))).pages
    assert all(tuple(map(float, canvas.mediabox.upper_right)) == pytest.approx(A4_POINTS, abs=1) for canvas in sheets)
    # An image that is split is drawn on both sheets.
    drawn = [
        own.get_object()["/Subtype"] for canvas in sheets for own in canvas["/Resources"].get("/XObject", {}).values()
    ]
    assert drawn.count("/Image") == tab.locator("img").count()
    printed = ["".join(normalize("NFKC", canvas.extract_text()).split()) for canvas in sheets]
    for figure in tab.locator("figure").all_inner_texts():
        lines = ["".join(normalize("NFKC", line).split()) for line in figure.splitlines()]
        assert any(all(line in text for line in lines) for text in printed), figure
    assert column(tab, 0)[-1] in "".join(printed[-3:])

    tab.set_viewport_size({"width": PRINTED_WIDTH_PX, "height": 1000})
    assert tab.evaluate(
        "[...document.querySelectorAll('.scroll')].every((box) => box.scrollWidth <= box.clientWidth + 1)"
    )
