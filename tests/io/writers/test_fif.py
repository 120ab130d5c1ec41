import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.io.recording import Annotation
from eegbands.io.writers.fif import FifWriter
from tests.io.builders import two_tones

LABELS = [f"E{number}" for number in range(64)]
SAMPLES = 20_000  # five buffers, the last of them short


@pytest.mark.parametrize(
    ("name", "largest_file", "parts"),
    [("a_raw.fif", 2**30, 1), ("é.v-2_raw.fif", 2_500_000, 3), ("记录-1.b_raw.fif", 1_500_000, 5)],
)
def test_pieces_written_in_any_order_read_back_as_one_recording(tmp_path, name, largest_file, parts):
    signal = np.random.default_rng(0).normal(0, 30, (len(LABELS), SAMPLES))
    events = [Annotation(0.5, 0, "early"), Annotation(70, 5, "late", ("E3",))]
    writer = FifWriter(
        tmp_path / name,
        n_samples=SAMPLES,
        sfreq=250,
        labels=LABELS,
        annotations=events,
        description="alpha",
        largest_file=largest_file,
    )
    even, odd = list(range(0, 64, 2)), list(range(1, 64, 2))
    writer.write(list(range(64)), 9001, signal[:, 9001:])
    writer.write(odd, 0, signal[odd, :9001])
    writer.write(even, 100, signal[even, 100:9001])
    writer.write(even, 0, signal[even, :100])

    assert sorted(tmp_path.iterdir()) == sorted(writer.paths)
    assert len(writer.paths) == parts
    assert max(path.stat().st_size for path in writer.paths) <= largest_file
    raw = mne.io.read_raw_fif(tmp_path / name, verbose="warning")
    np.testing.assert_allclose(raw.get_data(units="uV"), signal, rtol=1e-6)
    assert (raw.ch_names, raw.info["sfreq"], raw.info["description"], raw.first_samp) == (LABELS, 250, "alpha", 0)
    assert [(a["onset"], a["duration"], a["description"], a["ch_names"]) for a in raw.annotations] == [
        (0.5, 0, "early", ()),
        (70, 5, "late", ("E3",)),
    ]


def test_any_label_is_written_with_the_passband_positions_and_annotations(tmp_path, monkeypatch):
    appends, append = [], mne.Annotations.append
    monkeypatch.setattr(mne.Annotations, "append", lambda *args, **named: appends.append(append(*args, **named)))
    writer = FifWriter(
        tmp_path / "a_raw.fif",
        n_samples=512,
        sfreq=128,
        labels=["Réf1", "Ref1"],
        annotations=[Annotation(number / 100, 0, "é", ("Ref1",)) for number in range(300)],
        description="",
        passband=(8, 13),
        positions=[None, (0.01, 0.02, 0.09)],
    )
    assert len(appends) == 1  # MNE sorts them all again at each
    monkeypatch.undo()
    writer.write([0, 1], 0, two_tones())
    raw = mne.io.read_raw_fif(tmp_path / "a_raw.fif")
    assert (raw.ch_names, raw.info["highpass"], raw.info["lowpass"]) == (["Ref1", "Ref1#2"], 8, 13)
    assert_allclose(raw.info["chs"][1]["loc"][:3], (0.01, 0.02, 0.09), atol=1e-7)
    assert list(raw.annotations.ch_names) == [("Ref1#2",)] * 300
