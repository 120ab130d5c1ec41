"""Tasks on a Dask cluster whose workers share this machine's file system."""

from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from eegbands.errors import OutputError, SettingsError
from eegbands.study.execution.task import Outcome, Task, describe_error, run_task
from eegbands.text import printable

Runner = Callable[[Sequence[Task]], Generator[tuple[Task, Outcome], None, None]]

_CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[Runner]:
    """Connects at once, so that a wrong address is known before anything is started."""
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
    """The scheduler gives a dead worker's tasks to another, and gives up on one that kills several."""
    from distributed import KilledWorker, as_completed

    pending = dict(zip(client.map(run_task, tasks, pure=False), tasks, strict=True))
    for future in as_completed(list(pending), loop=client.loop):
        task = pending.pop(future)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = f"{task.name}: each worker that tried it died. Give the workers more memory, and run again."
        except (CancelledError, OSError):
            raise OutputError(
                "The connection to the Dask scheduler was lost. Give the same command again: what was finished is kept."
            ) from None
        except Exception as error:
            cause = describe_error(error)
            outcome = f"{task.name}: a worker could not start on it ({cause}). Install eegbands on every worker."
        future.release()
        yield task, outcome
