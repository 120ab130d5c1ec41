"""A real scheduler and worker process, with a stand-in for measuring that starts at once."""

import os
from types import SimpleNamespace

from eegbands.study.execution import dask


def test_only_the_recording_that_kills_its_worker_fails(tmp_path):
    from distributed import Client, LocalCluster, WorkerPlugin

    class StandIn(WorkerPlugin):
        def setup(self, worker):
            from eegbands.study.execution import dask

            dask.run_task = lambda task: os._exit(1) if task.name == "huge" else f"measured {task.name}"

    tasks = [SimpleNamespace(name=name, staging=tmp_path) for name in ("huge", "a", "b", "c")]
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path, "silence_logs": 60}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        cluster.scheduler.allowed_failures = 0  # so one death condemns all that the worker had queued
        cluster.scheduler.WORKER_SATURATION = float("inf")
        client.register_plugin(StandIn())
        outcomes = {task.name: outcome for task, outcome in dask._run_on(client, tasks)}
    assert "each worker that tried it died" in outcomes.pop("huge")
    assert outcomes == {name: f"measured {name}" for name in "abc"}
