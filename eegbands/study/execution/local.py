"""Tasks on this machine's cores.

Each worker has a pipe of its own and one task at a time. A pool would lose every running task when one worker dies,
and could not say whose fault it was.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import wait
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from eegbands.study.execution.task import Outcome, Runner, Task, run_task
from eegbands.threads import one_thread_per_library

_MOST_PIPES_AT_ONCE = 60  # Windows cannot wait for more than 63 things in one call
_TURN_SECONDS = 0.01


@contextmanager
def local_workers(jobs: int, recordings: int) -> Iterator[Runner]:
    """Give a runner for at most this many recordings. Enter it before starting a thread or taking a lock.

    A forked worker is ready at once, while a spawned one must import everything again. Forking is safe only while
    this process has a single thread, so it is done here or not at all.
    """
    workers = [_Worker() for _ in range(min(jobs, recordings))]
    try:
        for worker in workers if recordings > 1 and _may_fork() else ():
            with suppress(OSError):  # it will be spawned, if it is needed
                worker.start("fork")
        yield partial(_run_on, workers, jobs)
    finally:
        for worker in workers:
            worker.stop()


def _may_fork() -> bool:
    """Whether this is Linux and no other thread runs, not even one that a compiled library has started."""
    threads = Path("/proc/self/task")
    return sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == 1


def _run_on(
    workers: Sequence["_Worker"], jobs: int, tasks: Sequence[Task]
) -> Generator[tuple[Task, Outcome], None, None]:
    """Yield outcomes in the order in which they finish. Cores left over by too few tasks become threads."""
    if len(tasks) <= 1:
        yield from ((task, run_task(replace(task, threads=jobs))) for task in tasks)
        return
    needed = workers[: len(tasks)]
    waiting = deque(replace(task, threads=jobs // len(needed)) for task in tasks)
    try:
        for worker in needed:
            worker.give(waiting.popleft())
        while busy := {worker.pipe: worker for worker in needed if worker.task}:
            for pipe in _ready(list(busy)):
                finished = busy[pipe].collect()
                if waiting:
                    busy[pipe].give(waiting.popleft())
                yield finished
    finally:
        for worker in workers:  # before the folder that they write into is let go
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

    def start(self, method: Literal["fork", "spawn"]) -> None:
        self.stop()
        context: Any = multiprocessing.get_context(method)
        self.pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end, gc.get_threshold()), daemon=True)
        with _clean_start():
            process.start()
        self._process = process
        far_end.close()

    def give(self, task: Task) -> None:
        if self._process is None or not self._process.is_alive():
            self.start("spawn")  # on every system, and safe beside threads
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


def _serve(pipe: Any, gc_threshold: tuple[int, int, int]) -> None:
    gc.set_threshold(*gc_threshold)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_task(pipe.recv()))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
