import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.io.builders import SFREQ, make_raw, marks, opened, samples, segments, two_tones


def noisy_raw(**options):
    return make_raw(np.random.default_rng(0).normal(0, 20, (2, 12 * SFREQ)), **options)


@pytest.mark.parametrize(("baseline", "decimate"), [(None, 1), ((None, None), 1), (None, 2)])
def test_time_that_epochs_share_counts_once(baseline, decimate):
    raw = noisy_raw(first_samp=500)
    events = mne.make_fixed_length_events(raw, duration=2, overlap=1.5)
    epochs = mne.Epochs(raw, events, None, 0, 2 - 1 / SFREQ, baseline=baseline, preload=True).decimate(decimate)
    recording = opened(epochs)
    assert segments(recording) == [(0, 12 * SFREQ // decimate, 0)]
    difference = samples(recording) - 1e6 * raw.get_data()[:, ::decimate]
    assert np.ptp(difference, axis=1).max() < 1e-9  # the first epoch's baseline stays subtracted
    assert_allclose(recording.groups[0].read(100, 333), samples(recording)[:, 100:333])


@pytest.mark.parametrize("values", [np.random.default_rng(0).normal(0, 20, (3, 2, 256)), [two_tones(2)] * 3])
def test_the_placeholder_events_of_an_array_show_no_overlap(values):
    epochs = mne.EpochsArray(np.array(values) * 1e-6, mne.create_info(["O1", "O2"], SFREQ, "eeg"))
    assert segments(opened(epochs)) == [(0, 256, 0), (256, 512, 2), (512, 768, 4)]


@pytest.mark.parametrize("date", [None, 1e9])
def test_a_mark_on_one_channel_stays_on_it(date):
    raw = noisy_raw(first_samp=500).set_meas_date(date)
    raw.set_annotations(mne.Annotations([6.5], [1], ["BAD_pop"], ch_names=[["O2"]]))
    events = [[500, 0, 1], [500 + 6 * SFREQ, 0, 1]]
    epochs = mne.Epochs(raw, events, None, 0, 2 - 1 / SFREQ, baseline=None, reject_by_annotation=False, preload=True)
    (mark,) = (mark for mark in opened(epochs.resample(64)).annotations if mark.is_bad)
    assert (marks([mark]), mark.channels) == ([(2.5, 1, "BAD_pop")], ("O2",))
