import mne
import numpy as np
import pytest

from eegbands.io.recording import Annotation
from eegbands.io.writers.fif import FifWriter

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
