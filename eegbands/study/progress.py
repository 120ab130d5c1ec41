"""How a long job tells of its progress."""

from collections.abc import Sequence


class Observer:
    """Says nothing. The command line overrides it."""

    def started(self, total: int, skipped: Sequence[tuple[str, str]], notes: Sequence[str]) -> None:
        """The recordings are known. `skipped` has the name and reason of each file that is not one."""

    def finished(self, name: str, status: str, message: str, *, reused: bool = False) -> None:
        """One recording is done."""
