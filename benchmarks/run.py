"""Times whole processes in turn, and prints medians as Markdown: python benchmarks/run.py [SECTION ...].

Needs Linux or macOS, the `bench` extra, and 11 GB of disk.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
WORK = HERE / "work"
OUTPUT = WORK / "output"

Command = list[str | Path]


class Cost(NamedTuple):
    seconds: float
    cores: float  # processor time over wall time
    mebibytes: float  # the peak of the largest single process


def measure(command: Command, *, keep_output: bool = False) -> Cost:
    if not keep_output:
        shutil.rmtree(OUTPUT, ignore_errors=True)
    began = time.perf_counter()
    with (WORK / "log.txt").open("wb") as log:
        process = subprocess.Popen([sys.executable, *command], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} failed:\n{(WORK / 'log.txt').read_text()[-2000:]}")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(seconds, (usage.ru_utime + usage.ru_stime) / seconds, peak)


def inputs(name: str) -> Path:
    """Made in another process, since a child's peak memory starts from its parent's."""
    if not (WORK / name).exists():
        subprocess.run([sys.executable, HERE / "inputs.py", name, WORK / name], check=True)
    return WORK / name


def ours(workload: str, *flags: str, command: str = "run") -> Command:
    return ["-m", "eegbands", command, inputs(workload), "-o", OUTPUT, *flags]


def peer(name: str, workload: str) -> Command:
    return [HERE / "peers.py", name, inputs(workload), OUTPUT]


def table(title: str, commands: dict[str, Command], rounds: int, *, again: str = "") -> None:
    """Each ratio is to the first command's time in the same round. `again` keeps the output of the one before it."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            costs[name].append(measure(command, keep_output=name == again))
    first = next(iter(costs.values()))
    print(f"\n{title}\n\n| | seconds | ratio | cores busy | peak MiB |\n|---|--:|--:|--:|--:|")
    for name, own in costs.items():
        seconds, cores, peak = map(statistics.median, zip(*own, strict=True))
        ratio = statistics.median(cost.seconds / base.seconds for cost, base in zip(own, first, strict=True))
        print(f"| {name} | {seconds:.2f} | {ratio:.2f} | {cores:.1f} | {peak:,.0f} |", flush=True)


def against_peers(workload: str, rounds: int) -> None:
    names = {
        "luna": "Luna",
        "yasa": "YASA",
        "mne_psd": "MNE compute_psd",
        "mne_filter": "MNE filter_data",
        "floor": "floor",
    }
    others = {label: peer(name, workload) for name, label in names.items()}
    table(workload, {"eegbands": ours(workload, "--no-report"), **others}, rounds)


def hour(rounds: int) -> None:
    against_peers("hour", rounds)


def night(rounds: int) -> None:
    against_peers("night", rounds)


def length(rounds: int) -> None:
    table("ten times the length", {name: ours(name, "--no-report") for name in ("hour", "ten-hours")}, rounds)


def batch(rounds: int) -> None:
    tables = ours("minutes-200", "--no-report")
    commands = {"eegbands": tables, "again, unchanged": tables, "Luna": peer("luna", "minutes-200")}
    table("200 one-minute files", commands | {"YASA": peer("yasa", "minutes-200")}, rounds, again="again, unchanged")
    table("the same with reports", dict.fromkeys(("eegbands", "again"), ours("minutes-200")), 1, again="again")


def scale(rounds: int) -> None:
    table("short recordings", {name: ours(name, "--no-report") for name in ("short-100", "short-1000")}, rounds)


def reports(rounds: int) -> None:
    table("one 64-channel report", {"without": ours("caps-1", "--no-report"), "with": ours("caps-1")}, rounds)
    sizes = {path.name: path.stat().st_size / 1e6 for path in OUTPUT.glob("recordings/*/*")}
    print(f"\nreport.html is {sizes['report.html']:.2f} MB, and {sum(sizes.values()):.2f} MB with its PNG files.")
    table("reports in one worker", {name: ours(name, "--jobs", "1") for name in ("caps-5", "caps-30")}, 1)


def filtering(rounds: int) -> None:
    commands = {
        "eegbands, FIF": ours("hour", command="filter"),
        "eegbands, EDF": ours("hour", "--format", "edf", command="filter"),
        "MNE, FIF": peer("mne_save", "hour"),
        "eegbands, ten hours, one band, EDF": ours(
            "ten-hours", "--band", "alpha=8:13", "--format", "edf", command="filter"
        ),
    }
    table("five filtered bands of the hour, saved", commands, rounds)


def startup(rounds: int) -> None:
    commands: dict[str, Command] = {"eegbands --help": ["-m", "eegbands", "--help"], "import mne": ["-c", "import mne"]}
    table("start-up", commands, 5 * rounds)


SECTIONS = {section.__name__: section for section in (hour, night, length, batch, scale, reports, filtering, startup)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    WORK.mkdir(exist_ok=True)
    for chosen in arguments.sections or SECTIONS:
        SECTIONS[chosen](arguments.rounds)
    shutil.rmtree(OUTPUT, ignore_errors=True)
