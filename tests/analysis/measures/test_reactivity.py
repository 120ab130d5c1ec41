import numpy as np
import pytest

from tests.signals import analyze, measure, times, tone


@pytest.mark.parametrize("names", [("eyes open", "eyes closed"), ("EO", "EC"), ("rest_EyesOpen", "rest_EyesClosed")])
def test_reactivity_is_the_share_of_alpha_that_opening_the_eyes_removes(names):
    result = analyze(tone(10, 1) * np.where(times() < 30, 10, 20), annotations=[(0, 30, names[0]), (30, 30, names[1])])
    assert measure(result, "alpha_reactivity", "posterior") == pytest.approx(75, abs=0.5)
