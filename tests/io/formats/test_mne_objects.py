import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.io.builders import (
    make_raw,
    marks,
    notes_of,
    opened,
    samples,
    segments,
    signal,
    tone,
    two_tones,
    used,
    warnings_of,
    write_edf,
)


def test_the_callers_raw_and_array_are_not_changed():
    raw, array = make_raw(), two_tones()
    for source in (raw, array):
        block = samples(opened(source, sfreq=128))
        assert_allclose(block, two_tones())
        block[:] = 0
    assert_array_equal(raw.get_data(), two_tones() * 1e-6)
    assert_array_equal(array, two_tones())


@pytest.mark.parametrize("date", [None, 1e9])
def test_onsets_count_from_the_first_sample(tmp_path, date):
    raw = make_raw(first_samp=1000).set_meas_date(date)
    raw.set_annotations(mne.Annotations([1], [0.5], ["BAD_move"], ch_names=[["O2"]])).save(tmp_path / "a.fif")
    for recording in (opened(raw), opened(tmp_path / "a.fif")):
        assert marks(recording.annotations) == [(1, 0.5, "BAD_move")]
        assert recording.annotations[0].channels == ("O2",)
        assert not warnings_of(recording)


def test_joined_raws_are_two_segments():
    recording = opened(mne.concatenate_raws([make_raw(), make_raw()]))
    assert segments(recording) == [(0, 512, 0), (512, 1024, 4)]
    assert not recording.annotations


def test_a_channel_marked_bad_is_measured_only_if_named_exactly():
    raw = make_raw()
    raw.info["bads"] = ["O2"]
    assert used(opened(raw)) == used(opened(raw, channels=("O*",))) == ["O1"]
    assert "O2" in warnings_of(opened(raw))
    assert used(opened(raw, channels=("o2",))) == ["O2"]


def test_channel_types_are_respected_unless_none_was_set():
    assert used(opened(make_raw(kinds=["eeg", "eog"]))) == ["O1"]
    assert_allclose(samples(opened(make_raw(kinds="misc"))), two_tones())


def test_a_callers_edf_of_mixed_rates_is_not_resampled_by_block(tmp_path):
    raw = mne.io.read_raw_edf(write_edf(tmp_path / "a.edf", [signal("O1"), signal("ECG", sfreq=512)]))
    assert_allclose(opened(raw).groups[0].read(701, 1303)[0], tone(sfreq=512)[701:1303], atol=0.02)
    assert not raw.preload


@pytest.mark.parametrize("saved", [False, True])
def test_each_epoch_is_a_named_segment(tmp_path, saved):
    raw = make_raw().set_annotations(mne.Annotations([2.5], [0.25], ["BAD_x"]))
    events = [[0, 0, 1], [256, 0, 2], [500, 0, 1]]
    epochs = mne.Epochs(raw, events, {"open": 1, "shut": 2}, 0, 191 / 128, baseline=None, reject_by_annotation=False)
    if saved:
        epochs.copy().load_data().save(tmp_path / "a-epo.fif", fmt="double")
    recording = opened(tmp_path / "a-epo.fif" if saved else epochs)
    assert segments(recording) == [(0, 192, 0), (192, 384, 1.5)]
    assert marks(recording.annotations) == [(0, 1.5, "open"), (1.5, 1.5, "shut"), (2, 0.25, "BAD_x")]
    assert_allclose(recording.groups[0].read(100, 300), two_tones()[:, np.r_[100:192, 256:364]])
    assert saved or len(epochs.events) == 3


def test_a_boundary_inside_an_epoch_is_a_break():
    raw = make_raw(two_tones(12))
    raw.set_annotations(mne.Annotations([8], [0], ["boundary"]))
    epochs = mne.make_fixed_length_epochs(raw, 6, preload=True, verbose="error")
    assert [start for start, _, _ in segments(opened(epochs))] == [0, 6 * 128, 8 * 128]


def test_projectors_and_earlier_references_are_on_record():
    waiting = make_raw().set_eeg_reference(projection=True)
    assert "never applied" in warnings_of(opened(waiting))
    assert not warnings_of(opened(waiting, is_rereferenced=True))
    assert_allclose(samples(opened(waiting)), two_tones())
    assert opened(waiting).prior_reference == opened(make_raw()).prior_reference == ""
    assert opened(waiting.apply_proj()).prior_reference == "the average"
    assert not warnings_of(opened(waiting))
    assert "does not name" in opened(make_raw().set_eeg_reference()).prior_reference
    cleaned = make_raw().add_proj(mne.compute_proj_raw(make_raw(), n_eeg=1))
    assert "1 projector for the EEG, never applied" in warnings_of(opened(cleaned))
    assert "cleaned earlier with 1 projector" in notes_of(opened(cleaned.apply_proj()))
