"""An output folder that one process holds at a time, and in which only our own files are ever replaced.

Each file is written under `.eegbands/staging` and renamed into place, so it is either whole or absent. Its name goes
into `.eegbands/files.txt` before the rename, so that after a crash no file of ours is taken for the user's.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from eegbands.errors import EegbandsError, OutputError, SettingsError
from eegbands.text import listed

OUTPUT_MARK = ".eegbands"
_LEDGER = "files.txt"
LEDGER_HEADER = "eegbands files, format 1"
_PLAIN_PART = re.compile(r"\w[\w.\-]*")


class OutputFolder:
    """Names are relative to the folder, with forward slashes. Get one from `holding`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.private = path / OUTPUT_MARK
        self.staging = self.private / "staging"
        self._ledger = self.private / _LEDGER
        self.owned = self._read_ledger()

    def foreign(self, names: Iterable[str]) -> list[str]:
        """Those that something not written by us is in the way of."""

        def blocked(name: str) -> bool:
            target = self.path / name
            if any(os.path.lexists(self.path / up) and not (self.path / up).is_dir() for up in Path(name).parents):
                return True
            return os.path.lexists(target) and (name not in self.owned or target.is_dir())

        return [name for name in names if blocked(name)]

    def require_free(self, names: Iterable[str]) -> None:
        """Refuse before any work is done."""
        if taken := self.foreign(names):
            raise SettingsError(self.in_the_way(taken))

    def in_the_way(self, names: list[str]) -> str:
        """The message for foreign files."""
        return (
            f"{self.path} holds something that eegbands did not write in the place of {listed(names, 4)}, "
            "and will not overwrite it. Move it away, or choose another folder with -o."
        )

    def scratch(self) -> Path:
        """A new, empty folder on the same disk. It is removed when the output folder is let go."""
        return Path(tempfile.mkdtemp(dir=self.staging))

    def stage(self, contents: Mapping[str, bytes]) -> dict[str, Path]:
        """Write files where `install` can take them from."""
        scratch = self.scratch()
        staged = {name: scratch / str(index) for index, name in enumerate(contents)}
        for name, path in staged.items():
            path.write_bytes(contents[name])
        return staged

    def install(self, staged: Mapping[str, Path], *, durable: bool = True) -> None:
        """Move staged files into place, in order. `durable` first makes sure that they would outlast a power cut."""
        if taken := self.foreign(staged):
            raise OutputError(self.in_the_way(taken))
        if new := [name for name in staged if name not in self.owned]:
            with self._ledger.open("a", encoding="utf-8", newline="\n") as ledger:
                # The leading line end keeps a line that a full disk cut short from swallowing the next.
                ledger.write("".join(f"\n{name}" for name in new) + "\n")
                ledger.flush()
                os.fsync(ledger.fileno())
            self.owned.update(new)
        for name, source in staged.items():
            if durable:
                _sync(source)
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            source.replace(self.path / name)

    def write(self, contents: Mapping[str, bytes]) -> None:
        """Stage and install."""
        self.install(self.stage(contents))

    def remove(self, names: Iterable[str]) -> None:
        """Delete those that are ours, and the folders that this leaves empty."""
        ours = [name for name in names if name in self.owned]
        for name in ours:
            with suppress(FileNotFoundError, NotADirectoryError):
                (self.path / name).unlink()
            with suppress(OSError):
                for parent in Path(name).parents[:-1]:
                    (self.path / parent).rmdir()
        self.owned.difference_update(ours)
        self._write_ledger(self.owned)

    def _read_ledger(self) -> set[str]:
        if not self._ledger.exists():
            self._write_ledger(())
        header, *names = self._ledger.read_text("utf-8", errors="replace").splitlines() or [""]
        if header != LEDGER_HEADER:
            raise SettingsError(
                f"{self.path} was written by a later eegbands, or its {OUTPUT_MARK} folder is damaged. "
                "Upgrade eegbands, or choose another folder with -o."
            )
        # A folder from elsewhere must not be able to name a file outside itself.
        return {name for name in names if all(map(_PLAIN_PART.fullmatch, name.split("/")))}

    def _write_ledger(self, names: Iterable[str]) -> None:
        draft = self._ledger.with_suffix(".new")
        draft.write_text("\n".join([LEDGER_HEADER, *sorted(names), ""]), "utf-8", newline="\n")
        _sync(draft)
        draft.replace(self._ledger)


def written_by_us(folder: Path) -> set[Path]:
    """The files that the folder's list names, if it has one. Takes no lock and changes nothing."""
    try:
        names = (folder / OUTPUT_MARK / _LEDGER).read_text("utf-8", errors="replace").splitlines()[1:]
    except OSError:
        return set()
    return {folder / name for name in names if name}


@contextmanager
def lock_output(path: Path) -> Iterator[OutputFolder]:
    """Create and lock the folder. A failure to write while it is held becomes an OutputError."""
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
    staging = path / OUTPUT_MARK / "staging"
    try:
        folder = OutputFolder(path)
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


def cannot_write(path: Path, error: OSError) -> OutputError:
    """For a full disk, a lost share, or a table that a spreadsheet holds open."""
    return OutputError(
        f"Writing to {path} failed ({error.strerror or error}). Free some space, check the permissions and close any "
        "table that is open, then give the same command again: what was finished is kept."
    )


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
