"""Writes datasets/simulated.edf, its report in reports/example, and the README's picture of that. Needs chromium."""

import io
import shutil
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from eegbands.datasets.simulate import simulated_files
from eegbands.report.figures.encoding import palette_png
from eegbands.report.recording_page import render_recording
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import analyze_source

root = Path(__file__).resolve().parent.parent
sample, example = root / "datasets/simulated.edf", root / "reports/example"
sample.write_bytes(next(simulated_files())[1])
example.mkdir(parents=True, exist_ok=True)
page, picture = example / "report.html", example / "report.png"
page.write_bytes(render_recording(analyze_source(sample, resolve_settings({})), index_link=None)["report.html"])

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    tab = browser.new_page(viewport={"width": 1200, "height": 940})
    tab.goto(page.as_uri())
    screenshot = Image.open(io.BytesIO(tab.screenshot())).convert("RGBA")
    browser.close()
picture.write_bytes(palette_png(np.asarray(screenshot), dpi=96))
