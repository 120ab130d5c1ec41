import logging
import warnings

import mne
import pytest

from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings, explain_errors
from tests.io.builders import make_raw, two_tones, write_set


def test_mne_warnings_become_notes_and_leave_no_trace(capsys):
    logger = logging.getLogger("mne")
    before = logger.level, list(logger.handlers), logger.propagate, list(warnings.filters)
    with capture_warnings() as notes:
        mne.utils.logger.info("chatter")
        mne.utils.warn("Odd gain in /home/some one/data/a.fif")
        mne.utils.warn("This filename does not conform to MNE naming conventions")
    assert [note.text for note in notes] == ["MNE warns: Odd gain in a.fif."]
    assert (logger.level, logger.handlers, logger.propagate, warnings.filters) == before
    assert capsys.readouterr() == ("", "")


def test_the_warnings_that_have_no_bearing_on_power_are_still_known_by_their_wording(tmp_path):
    def provoke():
        make_raw().save(tmp_path / "odd name.fif", overwrite=True)
        make_raw().set_annotations(mne.Annotations([3, 9], [5, 1], ["too long", "too late"]))
        mne.create_info(["O1", "O1"], 128)
        mne.io.read_raw_eeglab(write_set(tmp_path / "a.set", two_tones(), events=[("boundary", 99.5, 9)]))

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        provoke()
    assert len(caught) >= 5
    with capture_warnings() as notes:
        provoke()
    assert not notes


@pytest.mark.parametrize(
    ("error", "detail"),
    [
        (RuntimeError('  File "/lib/cnt.py", line 5, in read\n    raise it\nWARNING: no'), ""),
        (
            ValueError("The table is empty. Pass data_format='int16'. Try mne.io.read_raw_ant instead."),
            " (The table is empty)",
        ),
        (KeyError("chanlocs"), ""),
    ],
)
def test_no_message_quotes_a_traceback_or_another_librarys_options(error, detail):
    with pytest.raises(RecordingError) as caught, explain_errors("a.cnt"):
        raise error
    assert str(caught.value) == f"a.cnt: it cannot be decoded{detail}. Copy or export it again."
