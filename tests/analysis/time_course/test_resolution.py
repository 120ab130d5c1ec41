from pathlib import Path

import numpy as np
import pytest

import eegbands
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.analysis.time_course.resolution import band_resolutions, time_resolution
from eegbands.settings.resolve import resolve_settings


@pytest.mark.parametrize("band", [(1, 4), (8, 13), (13, 30)])
def test_that_long_before_noise_begins_a_fortieth_of_its_power_shows(band):
    kernel = eegbands.bandpass(*band, 100)
    noise = np.random.default_rng(0).standard_normal((3000, 1000)) * (np.arange(1000) >= 500)
    power = np.mean(kernel.apply(noise) ** 2, axis=0)
    before = round(500 - 100 * time_resolution(kernel))
    assert power[before - 1] / power[750:].mean() < 0.027
    assert power[before + 1] / power[750:].mean() > 0.023


def test_the_manual_has_the_resolution_of_the_standard_bands():
    cells = " | ".join(f"±{own:.2f} s" for own in band_resolutions([design_bank(resolve_settings({}), 500)]))
    assert cells in (Path(__file__).parents[3] / "docs/conditions.md").read_text("utf-8")
