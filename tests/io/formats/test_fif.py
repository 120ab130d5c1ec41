import tracemalloc

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats import epochs as layout
from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    make_raw,
    opened,
    samples,
    two_tones,
    warnings_of,
)


def test_a_split_fif_is_read_whole_and_its_parts_are_companions(tmp_path):
    values = np.tile(two_tones(), 400)
    make_raw(values).save(tmp_path / "a_raw.fif", split_size="2MB", buffer_size_sec=20)
    assert_allclose(samples(opened(tmp_path / "a_raw.fif")), values, atol=1e-4)
    assert companion_files(tmp_path / "a_raw.fif") == [tmp_path / "a_raw-1.fif"]
    (tmp_path / "a_raw-1.fif").unlink()
    with pytest.raises(RecordingError, match=r"a_raw-1\.fif"):
        opened(tmp_path / "a_raw.fif")


def test_a_fif_cut_short_is_read_as_far_as_it_goes(tmp_path):
    make_raw().save(path := tmp_path / "a_raw.fif", buffer_size_sec=1)
    path.write_bytes(path.read_bytes()[:-1500])
    recording = opened(path)
    assert_allclose(samples(recording), two_tones(2), atol=1e-4)
    assert recording.notes[0].warning
    assert str(tmp_path) not in warnings_of(recording)


def test_an_annotation_comes_back_in_its_own_script(tmp_path):
    make_raw().set_annotations(mne.Annotations([1], [1], ["глаза & é"])).save(tmp_path / "a_raw.fif")
    assert opened(tmp_path / "a_raw.fif").annotations[0].text == "глаза & é"


@pytest.mark.parametrize("projected", [False, True])
def test_saved_epochs_are_read_as_saved_and_not_held_whole(tmp_path, monkeypatch, projected):
    monkeypatch.setattr(layout, "_BATCH_VALUES", 5000)
    values = np.random.default_rng(0).normal(0, 20e-6, (150, 4, 500))
    epochs = mne.EpochsArray(values, mne.create_info(["O1", "O2", "Cz", "Pz"], 250, "eeg"))
    if projected:  # without Pz, applying the projector again would change the rest
        epochs.set_eeg_reference(projection=True).apply_proj().drop_channels("Pz")
    epochs.save(tmp_path / "a-epo.fif")
    assert_allclose(samples(opened(tmp_path / "a-epo.fif")), np.hstack(epochs.get_data()) * 1e6, rtol=1e-6)
    tracemalloc.start()
    recording = opened(tmp_path / "a-epo.fif")
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(recording.groups[0].segments) == 150
    assert projected or held < values.nbytes / 3
