import edfio
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.io.recording import Annotation
from eegbands.io.writers.edf import write_edf


def written(path, labels, sfreq=100, n_samples=1000, annotations=()):
    """The samples given, and the file's header and records."""
    values = np.random.default_rng(0).uniform(-50, 50, (len(labels), n_samples))
    with path.open("wb") as file:
        write_edf(
            file,
            lambda start, stop: values[:, start:stop],
            n_samples=n_samples,
            sfreq=sfreq,
            labels=labels,
            extremes=np.tile([-50.0, 50.0], (len(labels), 1)),
            annotations=annotations,
        )
    content = path.read_bytes()
    size, count = int(content[184:192]), int(content[236:244])
    return values, content[:size], [row.tobytes() for row in np.frombuffer(content[size:], "u1").reshape(count, -1)]


@pytest.mark.parametrize(("channels", "sfreq"), [(2, 256), (64, 500), (256, 2048), (64, 600.615)])
def test_records_keep_to_the_formats_size_and_the_rate(tmp_path, channels, sfreq):
    values, _, records = written(tmp_path / "a.edf", [f"E{n}" for n in range(channels)], sfreq, 2001)
    assert len(records[0]) <= 61440
    last = edfio.read_edf(tmp_path / "a.edf").signals[-1]
    assert last.sampling_frequency == pytest.approx(sfreq, rel=1e-12 if sfreq % 1 == 0 else 1e-6)
    assert_allclose(last.data[:2001], values[-1], atol=1e-3)


def test_the_header_is_printable_ascii(tmp_path):
    assert all(32 <= byte <= 126 for byte in written(tmp_path / "a.edf", ["O\t1", "Ö2", "眼"])[1])


def test_an_annotation_is_in_the_record_of_its_onset(tmp_path):
    records = written(tmp_path / "a.edf", ["O1"], annotations=[Annotation(7.5, 0, "tap")])[2]
    assert [number for number, record in enumerate(records) if b"+7.5\x14tap\x14\0" in record] == [7]


def test_a_crowd_of_annotations_does_not_swell_every_record(tmp_path):
    records = written(tmp_path / "a.edf", ["O1"], annotations=[Annotation(n / 1000, 0, "tap") for n in range(500)])[2]
    assert len(records[0]) < 1000
    assert len(edfio.read_edf(tmp_path / "a.edf").annotations) == 500


def test_an_annotation_keeps_its_channels(tmp_path):
    written(tmp_path / "a.edf", ["O1", "O2", "Cz"], annotations=[Annotation(1, 2, "BAD_pop", ("O1", "Cz"))])
    (mark,) = mne.io.read_raw_edf(tmp_path / "a.edf", verbose="error").annotations
    assert (mark["description"], set(mark["ch_names"])) == ("BAD_pop", {"O1", "Cz"})
