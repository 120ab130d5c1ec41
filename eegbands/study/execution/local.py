"""Tasks on this machine's cores.

Each worker has a pipe of its own and one task at a time. A pool would lose every running task when one worker dies,
and could not say whose fault it was.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import wait
from types import ModuleType
from typing import Any

from eegbands.study.execution.task import Outcome, Task, run_task
from eegbands.threads import one_thread_per_library

_MOST_PIPES_AT_ONCE = 60  # Windows cannot wait for more than 63 things in one call
_TURN_SECONDS = 0.01


def run_locally(tasks: Sequence[Task], jobs: int) -> Generator[tuple[Task, Outcome], None, None]:
    """Yield outcomes in the order in which they finish. Cores left over by too few tasks become threads."""
    if len(tasks) <= 1:
        yield from ((task, run_task(replace(task, threads=jobs))) for task in tasks)
        return
    count = min(jobs, len(tasks))
    waiting = deque(replace(task, threads=jobs // count) for task in tasks)
    workers = [_Worker() for _ in range(count)]
    try:
        for worker in workers:
            worker.give(waiting.popleft())
        while busy := {worker.pipe: worker for worker in workers if worker.task}:
            for pipe in _ready(list(busy)):
                finished = busy[pipe].collect()
                if waiting:
                    busy[pipe].give(waiting.popleft())
                yield finished
    finally:
        for worker in workers:
            worker.stop()


def _ready(pipes: Sequence[Any]) -> list[Any]:
    """Wait for pipes that have something to read. Where there are too many for one call, batches take turns."""
    batches = [pipes[start : start + _MOST_PIPES_AT_ONCE] for start in range(0, len(pipes), _MOST_PIPES_AT_ONCE)]
    timeout = _TURN_SECONDS if len(batches) > 1 else None
    ready: list[Any] = []
    while not ready:
        ready = [pipe for batch in batches for pipe in wait(batch, timeout)]
    return ready


class _Worker:
    """A process that is started again whenever it is found dead."""

    def __init__(self) -> None:
        self.task: Task | None = None
        self.pipe: Any = None
        self._process: Any = None

    def give(self, task: Task) -> None:
        if self._process is None or not self._process.is_alive():
            self.stop()
            context = multiprocessing.get_context("spawn")  # the same on every system, and safe beside threads
            self.pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end,), daemon=True)
            with _clean_start():
                process.start()
            self._process = process
            far_end.close()
        self.task = task
        with suppress(OSError):  # `collect` will find that it died
            self.pipe.send(task)

    def collect(self) -> tuple[Task, Outcome]:
        task, self.task = self.task, None
        assert task is not None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            return task, (
                f"{task.name}: the worker process that was measuring it died, perhaps for lack of memory. "
                "Run again to retry it, with fewer --jobs if it happens again."
            )

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self.pipe.close()
            self._process = None


@contextmanager
def _clean_start() -> Iterator[None]:
    """A worker must not run the caller's script again, start a thread per core, or answer Ctrl-C itself."""
    main, before = sys.modules["__main__"], set(os.environ)
    in_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main_thread else None
    sys.modules["__main__"] = ModuleType("__main__")
    one_thread_per_library()
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        for name in set(os.environ) - before:
            del os.environ[name]
        if handler is not None:
            signal.signal(signal.SIGINT, handler)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_task(pipe.recv()))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
