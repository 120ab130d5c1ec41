"""How a long job tells of its progress."""

from collections.abc import Sequence


class Observer:
    """Receives the progress of a job. This one says nothing; the command line overrides it."""

    def started(self, total: int, skipped: Sequence[tuple[str, str]], notes: Sequence[str]) -> None:
        """The recordings are known. `skipped` has the name and reason of each file that is not one."""

    def finished(self, name: str, status: str, message: str, *, reused: bool = False) -> None:
        """One recording is done. `status` is `ok`, `warning`, `failed` or `excluded`."""

    def noted(self, text: str) -> None:
        """The work is over, and has moved or dropped something that the user should know about."""
