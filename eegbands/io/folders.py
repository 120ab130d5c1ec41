"""Finding a file's neighbours whatever their letter case, without listing a folder again for each."""

import time
from functools import lru_cache
from pathlib import Path, PureWindowsPath

_CLOCK_GRAIN_NS = 2_000_000_000  # FAT's; within it a folder can change and keep its time stamp


def _list(folder: Path) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in sorted(path.name for path in folder.iterdir()):
        names.setdefault(name.lower(), []).append(name)
    return names


@lru_cache(maxsize=64)
def _remembered(folder: Path, _modified: int) -> dict[str, list[str]]:
    return _list(folder)


class Folder:
    """The names in a folder at one moment. Empty if it cannot be listed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            modified = path.stat().st_mtime_ns
            just_changed = abs(time.time_ns() - modified) < _CLOCK_GRAIN_NS
            self._names = _list(path) if just_changed else _remembered(path.absolute(), modified)
        except (OSError, ValueError):
            self._names = {}

    def find(self, *names: str) -> Path | None:
        """The first of these names that is here. An exact spelling wins over one in another case."""
        for name in names:
            if spellings := self._names.get(name.lower()):
                return self.path / (name if name in spellings else spellings[0])
        return None

    def ending_in(self, ending: str) -> list[Path]:
        """The files whose names end so, in any case. `ending` is in lower case."""
        return [self.path / spellings[0] for name, spellings in self._names.items() if name.endswith(ending)]


def last_part(written: str) -> str:
    """The file name in a path that a header holds, whichever system wrote it."""
    return PureWindowsPath(written.strip().strip('"')).name
