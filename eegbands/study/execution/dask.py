"""Tasks on a Dask cluster whose workers share this machine's file system."""

import os
import uuid
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from eegbands.errors import OutputError, SettingsError
from eegbands.study.execution.task import Outcome, Runner, Task, describe_error, run_task
from eegbands.study.storage.paths import digest
from eegbands.text import printable

_CONNECT_SECONDS = 10
_DEATHS_IN_COMPANY = 2  # one may be chance, such as a node that was taken away


@contextmanager
def connected(address: str) -> Iterator[Runner]:
    """Give a runner for the cluster. It connects at once, so that a wrong address is known before any work."""
    try:
        from distributed import Client
    except ImportError:
        raise SettingsError('--scheduler needs Dask. In the eegbands folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingsError(
            f"No Dask scheduler answers at {address} ({printable(str(error))}). "
            "Start one with `dask scheduler` and give the address it prints, such as tcp://node:8786."
        ) from None
    try:
        yield partial(_run_on, client)
    finally:
        client.close()


def _run_on(client: Any, tasks: Sequence[Task]) -> Generator[tuple[Task, Outcome], None, None]:
    """Yield outcomes as they finish.

    When a worker dies, Dask blames every task that it ran or had queued. So a task that dying workers have stopped is
    not failed at once: it is tried again at the end with the cluster to itself, where only it can be the cause.
    """
    suspects = []
    for task, outcome in _outcomes(client, tasks, most_deaths=_DEATHS_IN_COMPANY):
        if outcome is None:
            suspects.append(task)
        else:
            yield task, outcome
    for suspect in suspects:
        for task, outcome in _outcomes(client, [suspect], most_deaths=1):
            died = f"{task.name}: each worker that tried it died. Give the workers more memory, and run again."
            yield task, died if outcome is None else outcome


def _outcomes(client: Any, tasks: Sequence[Task], most_deaths: int) -> Iterator[tuple[Task, Outcome | None]]:
    """Run tasks side by side. The outcome is None for one that was given up because workers died."""
    from distributed import KilledWorker, as_completed

    futures = client.map(_attempt, tasks, pure=False, batch=uuid.uuid4().hex[:8], most_deaths=most_deaths)
    pending = dict(zip(futures, tasks, strict=True))
    for future in as_completed(futures, loop=client.loop):
        task = pending.pop(future)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = None
        except (CancelledError, OSError):
            raise OutputError(
                "The connection to the Dask scheduler was lost. Give the same command again: what was finished is kept."
            ) from None
        except Exception as error:
            cause = describe_error(error)
            outcome = f"{task.name}: a worker could not start on it ({cause}). Install eegbands on every worker."
        future.release()
        yield task, outcome


def _attempt(task: Task, *, batch: str, most_deaths: int) -> Outcome | None:
    """On a worker: run the task, unless `most_deaths` workers have already died while they ran it.

    Each attempt leaves a mark that only its death fails to remove. This stops a recording that kills its worker sooner
    than the scheduler's own count would, and so before those queued behind it use up theirs.
    """
    marks = (task.staging / f"{batch}-{digest(task.name)[:16]}-{number}" for number in range(most_deaths))
    mark = next((mark for mark in marks if not os.path.lexists(mark)), None)
    if mark is None:
        return None
    with suppress(OSError):  # `run_task` says why the folder cannot be written to
        mark.touch()
    outcome = run_task(task)
    with suppress(OSError):
        mark.unlink()
    return outcome
