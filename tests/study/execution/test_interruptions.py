"""Real processes, stopped in the ways that happen."""

import os
import random
import signal
import subprocess
import sys
import time

import psutil
import pytest

import eegbands
from eegbands.study.storage.folder import lock_output
from tests.programs import TABLES, cli, finish, make_study, rows, start, tables, wait_for

RECORDINGS = 16
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or resource limits")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return make_study(tmp_path_factory.mktemp("study"), RECORDINGS)


@pytest.fixture(scope="module")
def undisturbed(study, tmp_path_factory):
    return tables(eegbands.run_study(study, tmp_path_factory.mktemp("undisturbed"), jobs=1, report=False).folder)


def begin(study, out, *flags, **options):
    return start("run", study, "-o", out, "--no-report", "--jobs", "2", *flags, **options)


def finished(out):
    return len(list(out.glob(".eegbands/cache/*.zip")))


def workers_of(process):
    return [
        child for child in psutil.Process(process.pid).children() if "resource_tracker" not in " ".join(child.cmdline())
    ]


def test_tables_are_the_same_bytes_for_any_number_of_jobs(study, undisturbed, tmp_path):
    _, progress = finish(start("run", study, "-o", tmp_path, "--no-report", "--jobs", "3"))
    assert tables(tmp_path) == undisturbed
    assert len(progress.splitlines()) == RECORDINGS + 1
    assert "\x1b" not in progress


def test_killed_at_random_moments_and_resumed_it_gives_the_same_tables(study, undisturbed, tmp_path):
    chance = random.Random(1)
    for reached in (2, 8, RECORDINGS):
        process = begin(study, tmp_path)
        wait_for(lambda reached=reached: finished(tmp_path) >= reached)
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        process.communicate(timeout=60)  # returns only once the workers, which share its pipes, are gone too
        for name in TABLES:
            assert not (tmp_path / name).exists() or (tmp_path / name).read_bytes() == undisturbed[name]
    finish(begin(study, tmp_path))
    assert tables(tmp_path) == undisturbed


@posix_only
def test_ctrl_c_ends_it_cleanly_and_keeps_what_was_finished(study, undisturbed, tmp_path):
    process = begin(
        study, tmp_path, start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_for(lambda: finished(tmp_path))
    os.killpg(process.pid, signal.SIGINT)
    assert "Interrupted" in finish(process, code=130)[1]
    assert "unchanged" in finish(begin(study, tmp_path))[1]
    assert tables(tmp_path) == undisturbed


def test_a_worker_that_dies_fails_one_recording(study, undisturbed, tmp_path):
    process = begin(study, tmp_path)
    victim = wait_for(lambda: len(found := workers_of(process)) == 2 and found)[0]
    victim.suspend()  # so that it surely holds a recording when it dies
    wait_for(lambda: finished(tmp_path) == RECORDINGS - 1)
    victim.kill()
    finish(process, code=1)
    (failed,) = (row for row in rows(tmp_path / "recordings.csv") if row["status"] == "failed")
    assert "worker process" in failed["message"]
    finish(begin(study, tmp_path))
    assert tables(tmp_path) == undisturbed


@posix_only
@pytest.mark.parametrize("largest_file", [1000, 12_000])
def test_a_full_disk_leaves_the_last_results_whole(study, undisturbed, tmp_path, largest_file):
    def limit_file_size():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))

    eegbands.run_study(study / "r00.edf", tmp_path, report=False)
    before = tables(tmp_path)
    assert "Free some space" in finish(begin(study, tmp_path, preexec_fn=limit_file_size), code=1)[1]
    assert tables(tmp_path) == before
    finish(begin(study, tmp_path))
    assert tables(tmp_path) == undisturbed


def test_two_runs_cannot_share_a_folder(study, tmp_path):
    with lock_output(tmp_path):
        assert "Another eegbands run" in finish(begin(study, tmp_path), code=2)[1]


def test_a_script_with_threads_gets_spawned_workers_and_needs_no_main_guard(study, tmp_path):
    script = tmp_path / "script.py"
    inputs = [str(study / "r00.edf"), str(study / "r01.edf")]
    script.write_text(
        "import os, threading, eegbands\n"
        "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "os.fork = None\n"  # a fork would copy whatever locks that thread holds
        f"print(eegbands.run_study({inputs!r}, 'out', jobs=2, report=False).failed)"
    )
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=120, check=True
    )
    assert done.stdout.split() == ["{}"]


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_bytes(study, undisturbed, tmp_path):
    def dask(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        cluster.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    from distributed import Client

    cluster, out, address_file = [], tmp_path / "out", tmp_path / "scheduler.json"
    try:
        dask("scheduler", "--port", "0", "--scheduler-file", address_file)
        for _ in range(2):
            dask(
                "worker",
                "--scheduler-file",
                address_file,
                "--nthreads",
                "1",
                "--no-nanny",
                "--local-directory",
                tmp_path,
            )
        with Client(scheduler_file=str(address_file), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        process = begin(study, out, "--scheduler", address)
        wait_for(lambda: finished(out) >= 2)
        cluster[1].kill()
        assert finished(out) < RECORDINGS
        finish(process)
    finally:
        for member in cluster:
            member.kill()
            member.wait()
    assert tables(out) == undisturbed


def test_without_dask_the_message_gives_the_install_command(study, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli("run", study, "-o", tmp_path / "out", "--scheduler", "tcp://127.0.0.1:8786", code=2)
    assert 'pip install ".[cluster]"' in result.stderr
    assert not (tmp_path / "out").exists()
