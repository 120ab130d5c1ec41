"""Pages that many tests read, each rendered once."""

import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from eegbands.analysis.output.summary import failed_summary
from eegbands.report.comparison.page import render_comparison
from eegbands.report.recording_page import render_recording
from eegbands.report.study_page import render_study
from tests.report.material import (
    AWKWARD,
    FORMULA,
    MARKUP,
    SFREQ,
    TEN_TWENTY,
    Page,
    analysed,
    comparison_of,
    signals,
    study_of,
    summary_of,
)

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("no chromium, chromium-browser or google-chrome on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def clinic():
    """Eyes closed, alpha is 40 µV at O1, 20 at O2 and 10 elsewhere; eyes open, half that. T4 is dead."""
    closed = np.array([{"O1": 40, "O2": 20}.get(name, 10) for name in TEN_TWENTY])
    microvolts = signals(np.outer(closed, np.repeat([0.5, 1], 20 * SFREQ)))
    microvolts[TEN_TWENTY.index("T4")] = 0
    return analysed(microvolts, TEN_TWENTY, [(0, 20, "eyes open"), (20, 20, "eyes closed")])


@pytest.fixture(scope="session")
def recording(clinic):
    return Page(render_recording(clinic, index_link="../index.html"))


@pytest.fixture(scope="session")
def awkward_recording():
    conditions = [(4 * index, 4, name) for index, name in enumerate([*AWKWARD, *"abcde"])]
    bands = ["θ波=4:8", f"{MARKUP}=8:13", "../../x=13:20", f"{'W' * 40}=20:30"]
    name = f"</title><script>alert(1)</script>'\"{MARKUP}{FORMULA}{'_long' * 40}.edf"
    analysis = analysed(signals([10] * 5), AWKWARD, conditions, name=name, channels="*", bands=bands)
    return Page(render_recording(analysis, index_link=None))


@pytest.fixture(scope="session")
def study():
    """Forty recordings, with peaks from 9.5 to 10.5 Hz but for one at 6 Hz and one with none, and a failure."""
    peaks = [6.0, None, *np.linspace(10.5, 9.5, 38).tolist()]
    summaries = [
        summary_of(f"sub-{index}.edf", peak=peak, alpha=5.0 * (index + 10)) for index, peak in enumerate(peaks)
    ]
    summaries.append(failed_summary("zero.edf", "zero.edf: the file is empty. Copy it again."))
    metadata = {own.name: {"group": ("patient", "control")[index % 2]} for index, own in enumerate(summaries)}
    return Page(render_study(study_of(summaries, metadata_columns=["group"], metadata=metadata)))


@pytest.fixture(scope="session")
def awkward_study():
    summaries = [summary_of(name, channels=AWKWARD) for name in AWKWARD] + [failed_summary(f"{MARKUP}2", FORMULA)]
    metadata = {name: dict.fromkeys(AWKWARD, name) for name in AWKWARD}
    texts = {"skipped": [(MARKUP, FORMULA)], "notes": AWKWARD, "methods": MARKUP}
    return Page(render_study(study_of(summaries, metadata_columns=AWKWARD, metadata=metadata, **texts)))


@pytest.fixture(scope="session")
def comparison():
    """Alpha falls by 3 dB at O1 and by 2 dB at P3, and beta rises by 4 dB at F4."""
    effect = np.zeros((len(TEN_TWENTY), 5))
    for channel, band, decibels in (("O1", 2, -3), ("P3", 2, -2), ("F4", 3, 4)):
        effect[TEN_TWENTY.index(channel), band] = decibels
    return Page(render_comparison(comparison_of(effect), index_link="index.html"))


@pytest.fixture(scope="session")
def awkward_comparison():
    return Page(render_comparison(comparison_of(np.ones((5, 5)), AWKWARD, (MARKUP, FORMULA)), index_link=None))
