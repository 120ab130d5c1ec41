"""Simulated recordings, and their viewers open in Chromium."""

import numpy as np
import pytest

from tests.report.material import TEN_TWENTY, analysed
from tests.report.viewer.driver import Driver, page_of
from tests.report.viewer.recordings import SFREQ, ward_samples


@pytest.fixture(scope="session")
def ward():
    annotations = [(3, 0, "cough"), (20, 20, "eyes closed"), (44, 2, "BAD_cable"), (52, 1, "BAD_cable")]
    return analysed(ward_samples(), TEN_TWENTY, annotations, sfreq=SFREQ)


@pytest.fixture(scope="session")
def ward_page(ward):
    return page_of(ward)


@pytest.fixture(scope="session")
def hour():
    """Two channels for an hour. The only event lies at 50 minutes, and the only marked span at 20."""
    noise = np.random.default_rng(0).normal(0, 10, (2, 3600 * 100))
    return analysed(noise, ["C3", "C4"], [(1200, 2, "BAD_cable"), (3000, 30, "task")], sfreq=100)


@pytest.fixture(scope="module")
def tabs(browser):
    """One tab with a mouse and one with a touch screen, since opening a tab costs more than loading a page."""
    desk = browser.new_page(offline=True, viewport={"width": 1440, "height": 900})
    phone = browser.new_page(offline=True, viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    yield {"desk": desk, "phone": phone}
    desk.close()
    phone.close()


@pytest.fixture
def show(tabs, tmp_path):
    """Opens a page with no other file beside it. Any error, message or request fails the test."""
    drivers = []

    def opened(html, device="desk"):
        for driver in drivers:
            driver.leave()
        path = tmp_path / f"page-{len(drivers)}.html"
        path.write_text(html, encoding="utf-8")
        drivers.append(Driver(tabs[device], path))
        return drivers[-1]

    yield opened
    for driver in drivers:
        driver.leave()
    assert [trouble for driver in drivers for trouble in driver.trouble] == []
