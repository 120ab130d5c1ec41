"""Sharing array work between cores. NumPy releases the interpreter lock, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")

MOST_THREADS = 4  # reading is serial, so more only cost memory: each holds a block


def usable_cores() -> int:
    """The cores that this process may run on, which under a batch scheduler are fewer than the machine has."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def map_in_order(function: Callable[[_Item], _Outcome], items: Iterable[_Item], threads: int) -> Iterator[_Outcome]:
    """Like `map`, but on threads, and never far ahead of the caller, so that memory stays flat."""
    threads = min(threads, MOST_THREADS)
    if threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[_Outcome]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def one_thread_per_library() -> None:
    """Keep NumPy's linear algebra from adding a thread per core to ours. Works only before NumPy is imported."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
