"""An output folder that one process holds at a time, and in which nothing is lost.

A command replaces or removes only its own files, and never one of its inputs. A file of its own that someone has
changed is first moved to `set-aside/`. Each file is written under `.eegbands/staging` and renamed into place, so it is
either whole or absent.
"""

import itertools
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, KeysView, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from eegbands.errors import EegbandsError, OutputError, SettingsError
from eegbands.study.storage.checksums import sha256_of
from eegbands.study.storage.ledger import OUTPUT_MARK, Ledger, Written
from eegbands.study.storage.paths import new_folder
from eegbands.study.storage.published import PROVENANCE, read_provenance
from eegbands.text import listed, printable

SET_ASIDE = "set-aside"
_MAY_AMEND = {("compare", "index.html")}  # it adds its link to the run's page
_EDITED = "Files that had been edited"
_UNCHECKABLE = "Files from release 1.0, which cannot be checked for edits,"


class OutputFolder:
    """A locked folder; get one from `lock_output`. Names are relative to it, with forward slashes."""

    def __init__(self, path: Path, command: str, inputs: Iterable[Path]) -> None:
        self.path = path
        self.private = path / OUTPUT_MARK
        self.staging = self.private / "staging"
        self._command = command
        self._inputs = {_identity(file) for file in inputs}
        self._ledger = Ledger(path)
        self._aside = ""  # this command's own folder within `set-aside`, once it needs one
        self._moved: dict[str, list[str]] = {}  # the names that were set aside, by reason

    @property
    def owned(self) -> KeysView[str]:
        """The names that any command of eegbands wrote."""
        return self._ledger.files.keys()

    @property
    def lacks_checksums(self) -> bool:
        """Whether release 1.0 wrote any of the files."""
        return any(not own.checksums and own.command != SET_ASIDE for own in self._ledger.files.values())

    def is_intact(self, name: str) -> bool:
        """Whether the file is there, with the content that was written."""
        return name in self.owned and sha256_of(self.path / name) in self._ledger.files[name].checksums

    def vouch_for(self, checksums: Mapping[str, str]) -> None:
        """Supply from another source the checksums that a list from release 1.0 lacks."""
        for name in checksums.keys() & self.owned:
            if not self._ledger.files[name].checksums:
                self._ledger.files[name] = Written(self._command, frozenset([checksums[name]]))

    def foreign(self, names: Iterable[str]) -> list[str]:
        """Those that this command may not write, since something else is in their place."""

        def blocked(name: str) -> bool:
            target = self.path / name
            if any(os.path.lexists(self.path / up) and not (self.path / up).is_dir() for up in Path(name).parents):
                return True
            return os.path.lexists(target) and (not self._may_change(name) or target.is_dir())

        return [name for name in names if blocked(name)]

    def require_free(self, names: Iterable[str]) -> None:
        """Refuse before any work is done."""
        if taken := self.foreign(names):
            raise SettingsError(self.in_the_way(taken))

    def require_still_free(self, names: Iterable[str]) -> None:
        """Refuse once the work is done, which makes it a failure to write and not a wrong call."""
        if taken := self.foreign(names):
            raise OutputError(self.in_the_way(taken))

    def in_the_way(self, names: list[str]) -> str:
        """The message for foreign files."""
        if inputs := [name for name in names if self._is_input(name)]:
            return (
                f"This command would write over its own input: {listed(inputs, 4)} in {self.path}. "
                "Give it a copy under another name, or choose another folder with -o."
            )
        if PROVENANCE not in self.owned and read_provenance(self.path):
            return (
                f"{self.path} seems to hold results of eegbands, but their list in the hidden {OUTPUT_MARK} folder is "
                f"missing, so they cannot be told from your own files: {listed(names, 4)}. Restore the content of "
                f"{OUTPUT_MARK}, move the results away, or choose another folder with -o."
            )
        writer = "this command" if any(name in self.owned for name in names) else "eegbands"
        return (
            f"{self.path} holds something that {writer} did not write in the place of {listed(names, 4)}, "
            "and will not overwrite it. Move it away, or choose another folder with -o."
        )

    def scratch(self) -> Path:
        """A new, empty folder on the same disk. It is removed when the output folder is let go."""
        return new_folder(self.staging)

    def stage(self, contents: Mapping[str, bytes]) -> dict[str, Path]:
        """Write files where `install` can take them from."""
        scratch = self.scratch()
        staged = {name: scratch / str(index) for index, name in enumerate(contents)}
        for name, path in staged.items():
            path.write_bytes(contents[name])
        return staged

    def install(self, staged: Mapping[str, Path], *, durable: bool = True) -> None:
        """Move staged files into place, in order. `durable` first makes sure that they would outlast a power cut."""
        self.require_still_free(staged)
        checksums = {name: sha256_of(source) or "" for name, source in staged.items()}
        for name, checksum in checksums.items():
            if os.path.lexists(self.path / name) and (present := sha256_of(self.path / name)) != checksum:
                self._keep_if_changed(name, present)
        self._ledger.add({name: Written(self._writer(name), frozenset([checksums[name]])) for name in staged})
        for name, source in staged.items():
            if durable:
                _sync(source)
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            source.replace(self.path / name)

    def write(self, contents: Mapping[str, bytes]) -> None:
        """Stage and install."""
        self.install(self.stage(contents))

    def remove(self, names: Iterable[str], shelf: Callable[[str, str], Path] | None = None) -> None:
        """Take this command's own files away, in order, with the folders that this leaves empty.

        They are deleted, unless `shelf` gives a place for each from its name and its SHA-256.
        """
        for name in [name for name in dict.fromkeys(names) if self._may_change(name)]:
            file = self.path / name
            if os.path.lexists(file) and not self._keep_if_changed(name, checksum := sha256_of(file)):
                if shelf and checksum:
                    file.replace(shelf(name, checksum))
                else:
                    file.unlink()
            self._forget(name)
        self._ledger.save()

    def set_aside(self, names: Iterable[str], reason: str) -> None:
        """Move files out of the way, whichever command wrote them. `reason` is the subject of the note to the user."""
        for name in sorted(names):
            if os.path.lexists(self.path / name) and not self._is_input(name):
                self._move_aside(name, reason)
            self._forget(name)
        self._ledger.save()

    def notes(self) -> list[str]:
        """Whether release 1.0 has been shut out; and what has been set aside, and why."""
        upgrade = (
            f"{printable(str(self.path))} came from eegbands 1.0, which can no longer run or compare in it now that a "
            "later release has written there. To go on with 1.0, run it into another folder."
        )
        place = printable(str(self.path / self._aside))
        return [upgrade] * self._ledger.was_upgraded + [
            f"{reason} were moved to {place}: {listed(_main_first(names))}." for reason, names in self._moved.items()
        ]

    def _is_input(self, name: str) -> bool:
        return bool(self._inputs) and _identity(self.path / name) in self._inputs

    def _may_change(self, name: str) -> bool:
        if name not in self.owned or self._is_input(name):
            return False
        writer = self._ledger.files[name].command
        return not (writer and self._command) or writer == self._command or (self._command, name) in _MAY_AMEND

    def _writer(self, name: str) -> str:
        """The command that a file belongs to once this one has written it."""
        amends = (self._command, name) in _MAY_AMEND or not self._command
        return self._ledger.files.get(name, Written()).command if amends else self._command

    def _keep_if_changed(self, name: str, checksum: str | None) -> bool:
        """Set the file aside unless it surely is what was written, and say whether that was done."""
        known = self._ledger.files[name].checksums
        # Without a checksum, only a figure is taken on trust: its page holds a copy of it.
        if checksum in known or (checksum and not known and name.endswith(".png")):
            return False
        self._move_aside(name, _EDITED if known else _UNCHECKABLE)
        return True

    def _move_aside(self, name: str, reason: str) -> None:
        if not self._aside:
            numbered = (f"{SET_ASIDE}/{number}" for number in itertools.count(1))
            self._aside = next(place for place in numbered if not os.path.lexists(self.path / place))
        # Under a new name, so that a script which gathers `**/bandpower.csv` cannot take it for a current table.
        target = Path(self._aside, name).with_name(f"old-{Path(name).name}").as_posix()
        (self.path / target).parent.mkdir(parents=True, exist_ok=True)
        self._ledger.add({target: Written(SET_ASIDE)})
        (self.path / name).rename(self.path / target)
        self._moved.setdefault(reason, []).append(name)

    def _forget(self, name: str) -> None:
        self._ledger.files.pop(name, None)
        with suppress(OSError):
            for parent in Path(name).parents[:-1]:
                (self.path / parent).rmdir()


@contextmanager
def lock_output(
    path: Path, *, command: str = "", inputs: Iterable[Path] = (), tell: Callable[[str], object] | None = None
) -> Iterator[OutputFolder]:
    """Create and lock the folder. A failure to write while it is held becomes an OutputError.

    Parameters
    ----------
    command
        The one that writes, such as `filter`. It may not replace or remove the files of another.
    inputs
        The files that it reads. They are never replaced or removed, whoever wrote them.
    tell
        Gets each of the folder's `notes` when it is let go.
    """
    path = path.absolute()
    try:
        (path / OUTPUT_MARK).mkdir(parents=True, exist_ok=True)
        lock = _lock(path / OUTPUT_MARK / "lock")
    except Timeout:
        raise SettingsError(
            f"Another eegbands run is using {path}. Wait for it, or choose another folder with -o."
        ) from None
    except OSError as error:
        raise SettingsError(
            f"The folder {path} cannot be written to ({error.strerror}). Choose another with -o."
        ) from None
    staging, folder = path / OUTPUT_MARK / "staging", None
    try:
        folder = OutputFolder(path, command, inputs)
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir(exist_ok=True)
        yield folder
    except EegbandsError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        lock.release()
        if folder and tell:
            for note in folder.notes():
                tell(note)


def cannot_write(path: Path, error: OSError) -> OutputError:
    """The error for a full disk, a lost share, or a table that a spreadsheet holds open."""
    return OutputError(
        f"Writing to {path} failed ({error.strerror or error}). Free some space, check the permissions and close any "
        "table that is open, then give the same command again: what was finished is kept."
    )


def _identity(path: Path) -> str:
    """The same for every way to one file."""
    return os.path.normcase(os.path.realpath(path))


def _main_first(names: Iterable[str]) -> list[str]:
    """Files at the top of the folder before those below it, since a long list is cut short."""
    return sorted(names, key=lambda name: (name.count("/"), name))


def _lock(path: Path) -> "FileLock | SoftFileLock":
    lock: FileLock | SoftFileLock = FileLock(path, timeout=0)
    try:
        lock.acquire()
    except NotImplementedError:  # some cluster file systems have no locks of their own
        lock = SoftFileLock(path.with_suffix(".soft"), timeout=0)
        lock.acquire()
    return lock


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
