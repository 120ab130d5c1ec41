"""A bar with an estimate on a terminal, and a plain line per recording anywhere else."""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from eegbands.cli.messages import say
from eegbands.study.progress import Observer
from eegbands.text import counted, listed, spoken_duration

if TYPE_CHECKING:
    from rich.progress import Progress

_SETTLING_SECONDS = 3.0  # an earlier estimate would take the workers' start for their pace


class TerminalProgress(Observer):
    """Shows the progress of a run. Warnings and failures are always printed."""

    def __init__(self) -> None:
        self.bar: Progress | None = None
        self._statuses: Counter[str] = Counter()
        self.total = self._reused = 0
        self._work_began = time.monotonic()

    def started(self, total: int, skipped: Sequence[tuple[str, str]], notes: Sequence[str]) -> None:
        self.total = total
        by_reason: dict[str, list[str]] = {}
        for name, reason in skipped:
            by_reason.setdefault("part of a recording" if reason.startswith("part of") else reason, []).append(name)
        for reason, names in by_reason.items():
            say(f"skipped {listed(names, 3)}: {reason}")
        for note in notes:
            say(f"note: {note}")
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

            columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
            self.bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self.bar.add_task("", total=total)
            self.bar.start()

    def finished(self, name: str, status: str, message: str, *, reused: bool = False) -> None:
        self._statuses[status] += 1
        done = self._statuses.total()
        if reused:  # these take no time, so they must not count towards the pace
            self._reused += 1
            self._work_began = time.monotonic()
        spent = time.monotonic() - self._work_began
        left = spent / max(done - self._reused, 1) * (self.total - done) if spent >= _SETTLING_SECONDS else 0
        estimate = f"about {spoken_duration(left)} left" if left >= 1 else ""
        if self.bar:
            self.bar.update(self.bar.task_ids[0], completed=done, description=estimate)
        if message or not self.bar:
            count = "" if self.bar else f"[{done}/{self.total}{', ' * (left >= 10)}{estimate * (left >= 10)}] "
            cause = message.removeprefix(f"{name}: ").removeprefix(f"{name.rpartition('/')[2]}: ")
            say(f"{count}{name}: {status}{' (unchanged)' * reused}{': ' * bool(cause)}{cause}")

    def noted(self, text: str) -> None:
        say(f"note: {text}")

    def tally(self) -> str:
        """The count by status: `3 recordings: 2 ok, 1 failed.`"""
        words = {"ok": "ok", "warning": "with warnings", "excluded": "excluded by review", "failed": "failed"}
        parts = [f"{self._statuses[status]:,} {word}" for status, word in words.items() if self._statuses[status]]
        reused = f" ({self._reused:,} unchanged, and not measured again)" if self._reused else ""
        return f"{counted(self.total, 'recording')}: {', '.join(parts)}{reused}."


@contextmanager
def show_progress() -> Iterator[TerminalProgress]:
    """An observer for the terminal, whose bar is taken down however the work ends."""
    progress = TerminalProgress()
    try:
        yield progress
    finally:
        if progress.bar:
            progress.bar.stop()
