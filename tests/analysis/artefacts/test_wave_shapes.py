import numpy as np
import pytest

from eegbands.analysis.artefacts.wave_shapes import find_steps, is_lone, is_rhythmic, step_sizes
from tests.signals import blink, times, tone


def test_a_step_is_found_at_its_sample_with_its_size():
    signal = 20 * np.tanh((times(10) - 3) / 0.01) - 35 * np.tanh((times(10) - 7) / 0.01)
    places = find_steps(signal * np.minimum(np.minimum(times(10), 10 - times(10)), 1), 250, 20)
    assert places.tolist() == [750, 1750]
    assert step_sizes(signal[None], places, 250)[0] == pytest.approx([40, -70], rel=0.05)


@pytest.mark.parametrize("frequency", [1, 2, 3, 3.5])
def test_no_flank_of_a_slow_wave_is_a_step(frequency):
    assert len(find_steps(tone(frequency, 60, 10) * np.hanning(2500), 250, 20)) == 0


def test_a_rhythm_is_told_from_blinks_at_odd_times():
    blinks = sum(blink(at, seconds=10, sfreq=40) for at in (1, 2.7, 5.5, 6.6, 9))
    assert is_rhythmic(tone(2.2, 50, 10, 40).reshape(40, 10)).all()
    assert not is_rhythmic(blinks.reshape(40, 10)).any()


def test_a_wave_is_lone_unless_others_of_its_size_surround_it():
    peaks = np.ones(60)
    peaks[10] = peaks[30:50] = 10
    assert is_lone(peaks)[[10, 40]].tolist() == [True, False]
