import os
import stat

import pytest

from eegbands.errors import OutputError, SettingsError
from eegbands.study.storage.folder import lock_output


def write(path, command, **contents):
    told = []
    with lock_output(path, command=command, tell=told.append) as folder:
        folder.write({name: text.encode() for name, text in contents.items()})
    return told


def test_a_command_neither_replaces_nor_removes_what_another_wrote(tmp_path):
    write(tmp_path, "filter", signal="filtered")
    with lock_output(tmp_path, command="run") as folder:
        folder.remove(["signal"])
        with pytest.raises(OutputError, match="this command did not write"):
            folder.write({"signal": b"other"})
    assert (tmp_path / "signal").read_text() == "filtered"


def test_an_input_is_safe_even_from_the_command_that_wrote_it(tmp_path):
    write(tmp_path / "out", "filter", signal="filtered")
    with lock_output(tmp_path / "out", command="filter", inputs=[tmp_path / "out/../out/signal"]) as folder:
        folder.remove(["signal"])
        with pytest.raises(SettingsError, match="its own input: signal"):
            folder.require_free(["signal"])
    assert (tmp_path / "out/signal").read_text() == "filtered"


def test_each_edited_version_is_set_aside_and_an_untouched_file_is_not(tmp_path):
    write(tmp_path, "run", text="first")
    assert write(tmp_path, "run", text="second") == []
    for edit in ("mine", "mine again"):
        (tmp_path / "text").write_text(edit)
        (note,) = write(tmp_path, "run", text="third")
    assert str(tmp_path / "set-aside" / "2") in note
    assert [path.read_text() for path in sorted(tmp_path.glob("set-aside/*/old-text"))] == ["mine", "mine again"]
    assert (tmp_path / "text").read_text() == "third"


def test_after_a_crash_between_the_list_and_the_file_either_content_is_ours(tmp_path, monkeypatch):
    write(tmp_path, "run", text="first")
    with monkeypatch.context() as patch:
        patch.setattr("eegbands.study.storage.folder._sync", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            write(tmp_path, "run", text="second")
    assert (tmp_path / "text").read_text() == "first"
    assert write(tmp_path, "run", text="third") == []


def test_a_list_cannot_name_a_file_outside_its_folder(tmp_path):
    write(tmp_path / "out", "run", text="first")
    with (tmp_path / "out/.eegbands/files.txt").open("a") as ledger:
        ledger.write("../mine\trun\t-\na/../../mine\trun\t-\n/mine\trun\t-\n")
    with lock_output(tmp_path / "out", command="run") as folder:
        assert list(folder.owned) == ["text"]


def test_the_command_that_shuts_release_1_out_of_a_folder_says_so(tmp_path):
    (tmp_path / ".eegbands").mkdir()
    (tmp_path / ".eegbands/files.txt").write_text("eegbands files, format 1\n")
    with lock_output(tmp_path, command="compare") as folder:
        assert folder.notes() == []
    (note,) = write(tmp_path, "compare", text="first")
    assert "eegbands 1.0, which can no longer" in note
    assert write(tmp_path, "compare", text="second") == []


def test_a_list_in_a_later_format_is_refused(tmp_path):
    write(tmp_path, "run")
    (tmp_path / ".eegbands/files.txt").write_text("eegbands files, format 9\n")
    with pytest.raises(SettingsError, match="later eegbands"):
        write(tmp_path, "run")


@pytest.mark.skipif(os.name != "posix", reason="reads POSIX modes")
def test_scratch_folders_have_the_usual_rights(tmp_path):
    before = os.umask(0o022)
    try:
        with lock_output(tmp_path) as folder:
            assert stat.S_IMODE(folder.scratch().stat().st_mode) == 0o755
    finally:
        os.umask(before)
