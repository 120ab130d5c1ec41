import multiprocessing
from multiprocessing.connection import wait

from eegbands.study.execution import local


def test_more_workers_than_windows_can_wait_for_at_once_are_all_heard(monkeypatch):
    def wait_as_on_windows(pipes, timeout):
        if len(pipes) > 63:
            raise ValueError("need at most 63 handles")
        return wait(pipes, timeout)

    monkeypatch.setattr(local, "wait", wait_as_on_windows)
    near, far = zip(*(multiprocessing.Pipe() for _ in range(100)), strict=True)
    for number in (3, 99):
        far[number].send("done")
    assert local._ready(near) == [near[3], near[99]]
