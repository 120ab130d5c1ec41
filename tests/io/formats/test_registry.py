import mne
import pytest

from eegbands.errors import RecordingError
from eegbands.io import opening
from eegbands.io.formats.companions import companion_files, header_of
from eegbands.io.formats.registry import FORMATS, MneReader, load_function
from tests.io.builders import (
    opened,
)


def test_a_missing_reader_comes_with_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "find_spec", lambda name: None)
    (tmp_path / "a.cnt").write_bytes(b"RF64\0\0\0\0\0\0\0\0CNT ")
    with pytest.raises(RecordingError, match=r'pip install "\.\[ant\]"'):
        opened(tmp_path / "a.cnt")


@pytest.mark.parametrize("known", FORMATS, ids=lambda known: known.name)
def test_every_function_that_a_format_names_exists(known):
    by_mne = isinstance(known.reader, MneReader)
    assert callable(getattr(mne.io, known.reader.function) if by_mne else load_function(known.reader))
    assert not known.linked_files or callable(load_function(known.linked_files))


@pytest.mark.parametrize(("part", "header"), [("a.CDT.dpa", "a.cdt"), ("a.rs3", "a.dap"), ("a.head", "a.data")])
def test_a_companion_leads_to_its_recording_and_back(tmp_path, part, header):
    for name in (part, header):
        (tmp_path / name).write_bytes(b"1")
    assert header_of(tmp_path / part) == tmp_path / header
    assert companion_files(tmp_path / header) == [tmp_path / part]
