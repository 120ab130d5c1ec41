import numpy as np
import pytest

from eegbands.analysis.layout.scalp import Scalp
from tests.signals import TEN_TWENTY


def scalp(names, left_out=()):
    return Scalp(names, [None] * len(names), left_out)


def test_neighbours_are_the_nearest_sites():
    around_cz = scalp(TEN_TWENTY).neighbours[TEN_TWENTY.index("Cz")]
    assert {TEN_TWENTY[index] for index in around_cz} == {"Fz", "C3", "C4", "Pz"}


def test_ears_and_channels_left_out_have_no_place():
    assert scalp(["A1", "O1", "O2", "Cz"], left_out=[3]).rows == [1, 2]


def test_pairs_are_worked_back_to_their_electrodes():
    chain = scalp(["Fp1-F7", "F7-T7", "T7-P7", "P7-O1"])
    pairs = np.array([1.0, -4.0, 2.0, 0.5])
    assert chain.is_bipolar
    assert -np.diff(chain.to_electrodes @ pairs) == pytest.approx(pairs)


@pytest.mark.parametrize(
    ("names", "shows"), [(TEN_TWENTY, True), (TEN_TWENTY[:8], False), ([f"ch{n}" for n in range(64)], False)]
)
def test_fields_need_a_dozen_placed_electrodes(names, shows):
    assert scalp(names).shows_fields == shows
