"""A map must not invent data."""

import mne
import numpy as np
import pytest

from eegbands.report.figures.panels import Scalp
from eegbands.report.figures.positions import scalp_positions
from eegbands.report.figures.surface import Surface
from tests.report.material import TEN_TWENTY

RADIUS, PIXELS = 1.3, 260


def scalp_of(names, positions=None):
    return Scalp(names, positions or {}, np.ones(len(names), bool))


def at(image, point):
    x, y = (np.asarray(point) * [1, -1] / RADIUS + 1) / 2 * PIXELS
    return image[int(y), int(x)]


def test_standard_names_lie_where_the_10_20_system_puts_them():
    places = {"Cz": (0, 0), "Fpz": (0, 1), "Oz": (0, -1), "T3": (-1, 0), "T8": (1, 0), "C3": (-0.5, 0), "Pz": (0, -0.5)}
    assert scalp_positions(list(places), {}) == pytest.approx(np.array(list(places.values())), abs=0.08)


def test_an_ear_reference_keeps_an_electrode_in_its_place_and_a_bipolar_pair_has_none():
    referenced, alone, *others = scalp_positions(["C3-A2", "C3", "C3-P3", "A1", "A2-A1"], {})
    assert (referenced == alone).all()
    assert np.isnan(others).all()


def test_a_bipolar_montage_is_not_mapped_even_with_positions():
    names = [f"{name}-Oz" for name in TEN_TWENTY]
    positions = mne.channels.make_standard_montage("biosemi32").get_positions()["ch_pos"].values()
    assert not scalp_of(names, dict(zip(names, positions, strict=False))).mappable


def test_biosemi_numbers_are_placed_by_the_file_and_never_by_name():
    positions = mne.channels.make_standard_montage("biosemi128").get_positions()["ch_pos"]
    names = list(positions)
    assert not scalp_of(names).placed.any()
    scalp = scalp_of(names, {name: point + np.array([0, 0.01, 0.04]) for name, point in positions.items()})
    assert scalp.mappable
    assert scalp.points[names.index("A1")] == pytest.approx((0, 0), abs=0.01)  # the vertex
    assert scalp.points[names.index("B26")] == pytest.approx((1, 0), abs=0.05)  # over the right ear


@pytest.mark.parametrize(
    "names",
    [TEN_TWENTY[:11], ["Fpz", "AFpz", "AFz", "AFFz", "Fz", "FFCz", "FCz", "FCCz", "Cz", "CCPz", "CPz", "Pz", "Oz"]],
    ids=["too few", "one line"],
)
def test_electrodes_that_cover_no_area_give_bars(names):
    assert scalp_of(names).placed.all()
    assert not scalp_of(names).mappable


def test_positions_that_outline_no_head_are_not_used():
    flat = {f"E{index}": (0.02 * (index % 4), 0.02 * (index // 4), 0.05) for index in range(16)}
    assert not scalp_of(list(flat), flat).placed.any()


def test_the_surface_meets_each_electrode_and_stays_within_their_range():
    points, values = scalp_positions(TEN_TWENTY, {}), np.random.default_rng(0).uniform(size=len(TEN_TWENTY))
    image = Surface(points, RADIUS, PIXELS).through(values)
    assert [at(image, point) for point in points] == pytest.approx(values, abs=0.04)
    assert values.min() - 1e-6 <= image.min() <= image.max() <= values.max() + 1e-6


def test_there_is_colour_only_among_and_near_the_electrodes():
    whole = Surface(scalp_positions(TEN_TWENTY, {}), RADIUS, PIXELS).opacity
    ring = Surface(scalp_positions([name for name in TEN_TWENTY if name[-1] != "z"], {}), RADIUS, PIXELS).opacity
    assert (at(whole, (0, 0)), at(whole, (0.25, 0.25)), at(whole, (0, -1.2))) == (1, 1, 0)
    assert (at(ring, (0, 0)), at(ring, (0.6, 0))) == (0, 1)
