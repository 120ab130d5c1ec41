"""Times whole processes in turn, and prints medians as Markdown: python benchmarks/run.py [SECTION ...].

Needs Linux or macOS, the `bench` extra, and 11 GB of disk.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent


class Command(NamedTuple):
    arguments: list[str | Path]  # of Python
    checkout: Path = HERE.parent  # the folder whose eegbands is run
    keeps_output: bool = False  # of the command before it


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float  # of all processes together
    mebibytes: float  # the peak of the largest single process


class Bench:
    """Makes the inputs, and runs commands on them."""

    def __init__(self, work: Path, scratch: Path, rounds: int, against: Path | None) -> None:
        self.work, self.rounds, self.against = work, rounds, against
        self.output, self.log = scratch / "output", scratch / "log.txt"
        # Installed programs have bytecode. Without it, Luna's import alone would take several seconds.
        self.environment = os.environ | {"PYTHONPYCACHEPREFIX": str(work / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}

    def warm_up(self) -> None:
        """Run every program once on a small file, so that no timed run has to compile its modules."""
        small = self.ours("caps-1")
        peers = [self.peer(name, "caps-1") for name in ("luna", "yasa", "mne_save")]
        for command in (small, *self.other_checkout(small).values(), *peers):
            self.measure(command)

    def inputs(self, workload: str) -> Path:
        """Made in another process, since a child's peak memory starts from its parent's."""
        if not (self.work / workload).exists():
            self.measure(Command([HERE / "inputs.py", workload, self.work / workload]))
        return self.work / workload

    def ours(self, workload: str, *flags: str, command: str = "run") -> Command:
        return Command(["-m", "eegbands", command, self.inputs(workload), "-o", self.output, *flags])

    def peer(self, name: str, workload: str) -> Command:
        return Command([HERE / "peers.py", name, self.inputs(workload), self.output])

    def other_checkout(self, command: Command) -> dict[str, Command]:
        """A table's row for the same command in the checkout of --against; no row without that."""
        if not self.against:
            return {}
        asked = [sys.executable, "-c", "import eegbands; print(eegbands.__version__)"]
        version = subprocess.check_output(asked, cwd=self.against, text=True).strip()
        return {f"eegbands {version}": command._replace(checkout=self.against)}

    def measure(self, command: Command) -> Cost:
        if not command.keeps_output:
            shutil.rmtree(self.output, ignore_errors=True)
        environment = self.environment | {"PYTHONPATH": str(command.checkout)}
        began = time.perf_counter()
        with self.log.open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, *command.arguments], stdout=log, stderr=log, cwd=command.checkout, env=environment
            )
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{command.arguments} failed:\n{self.log.read_text()[-2000:]}")
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Cost(seconds, usage.ru_utime + usage.ru_stime, peak)

    def table(self, title: str, commands: dict[str, Command], rounds: int | None = None) -> None:
        """Each ratio is to the first command's time in the same round."""
        rounds = rounds or self.rounds
        costs: dict[str, list[Cost]] = {name: [] for name in commands}
        for _ in range(rounds):
            for name, command in commands.items():
                costs[name].append(self.measure(command))
        first = next(iter(costs.values()))
        print(f"\n{title} ({rounds} round{'s' * (rounds > 1)}):\n")
        print("| | seconds | ratio | processor seconds | peak MiB |\n|---|--:|--:|--:|--:|")
        for name, own in costs.items():
            seconds, processor_seconds, peak = map(statistics.median, zip(*own, strict=True))
            ratio = statistics.median(cost.seconds / base.seconds for cost, base in zip(own, first, strict=True))
            print(f"| {name} | {seconds:.2f} | {ratio:.2f} | {processor_seconds:.2f} | {peak:,.0f} |", flush=True)


def hour(bench: Bench) -> None:
    plain = bench.ours("hour", "--no-report")
    luna = {"Luna, `PSD sig=*`": bench.peer("luna", "hour")}
    bench.table("The hour", {"eegbands": plain, **bench.other_checkout(plain), **luna})


def eyes(bench: Bench) -> None:
    commands = {
        "eegbands, `--eyes correct`": bench.ours("hour", "--no-report", "--eyes", "correct"),
        "Luna, `PSD sig=*`": bench.peer("luna", "hour"),
    }
    bench.table("The hour with eye correction", commands)


def night(bench: Bench) -> None:
    commands = {"eegbands": bench.ours("night", "--no-report"), "Luna, `PSD sig=*`": bench.peer("luna", "night")}
    bench.table("The night", commands)


def peers(bench: Bench) -> None:
    labels = {
        "yasa": "YASA, `bandpower`",
        "mne_psd": "MNE, `compute_psd`",
        "mne_filter": "MNE, `filter_data`, five Blackman bands",
        "floor": "the floor: import MNE and read the file",
    }
    others = {label: bench.peer(name, "hour") for name, label in labels.items()}
    bench.table("The hour in other tools", {"eegbands": bench.ours("hour", "--no-report"), **others})


def length(bench: Bench) -> None:
    commands = {"the hour": bench.ours("hour", "--no-report"), "ten hours": bench.ours("ten-hours", "--no-report")}
    bench.table("Ten times the length", commands)


def breaks(bench: Bench) -> None:
    for workload, title in {"epochs": "5,000 epochs", "breaks": "5,000 breaks"}.items():
        plain = bench.ours(workload, "--no-report")
        bench.table(title, {"eegbands": plain, **bench.other_checkout(plain)})


def text(bench: Bench) -> None:
    long = bench.ours("text-100", "--no-report")
    before = {f"100 minutes, {name}": command for name, command in bench.other_checkout(long).items()}
    bench.table("A text table", {"100 minutes": long, "10 minutes": bench.ours("text-10", "--no-report"), **before})


def batch(bench: Bench) -> None:
    plain = bench.ours("minutes-200", "--no-report")
    commands = {
        "eegbands": plain,
        "the same again, nothing changed": plain._replace(keeps_output=True),
        **bench.other_checkout(plain),
        "Luna, on every core": bench.peer("luna", "minutes-200"),
        "YASA, on every core": bench.peer("yasa", "minutes-200"),
        "the floor: import MNE and read the files": bench.peer("floor", "minutes-200"),
    }
    bench.table("200 one-minute files with `--no-report`", commands)


def batch_reports(bench: Bench) -> None:
    full = bench.ours("minutes-200")
    commands = {"eegbands": full, "the same again, nothing changed": full._replace(keeps_output=True)}
    bench.table("200 one-minute files with reports", commands | bench.other_checkout(full), rounds=1)


def few_reports(bench: Bench) -> None:
    full = bench.ours("minutes-20")
    bench.table("20 one-minute files with reports", {"eegbands": full, **bench.other_checkout(full)})


def scale(bench: Bench) -> None:
    commands = {f"{count:,} files": bench.ours(f"short-{count}", "--no-report") for count in (100, 1000)}
    bench.table("Recordings of 20 seconds", commands)


def report(bench: Bench) -> None:
    commands = {"without a report": bench.ours("caps-1", "--no-report"), "with a report": bench.ours("caps-1")}
    bench.table("Two minutes of 64 channels", commands)
    sizes = {path.name: path.stat().st_size / 1e6 for path in bench.output.glob("recordings/*/*")}
    print(f"\nreport.html is {sizes['report.html']:.2f} MB, and {sum(sizes.values()):.2f} MB with its PNG files.")
    commands = {f"{count} reports": bench.ours(f"caps-{count}", "--jobs", "1") for count in (5, 30)}
    bench.table("Such reports in one worker", commands, rounds=1)


def filtering(bench: Bench) -> None:
    one_band = ("--band", "alpha=8:13", "--format", "edf")
    commands = {
        "`eegbands filter` (FIF)": bench.ours("hour", command="filter"),
        "`eegbands filter --format edf`": bench.ours("hour", "--format", "edf", command="filter"),
        "MNE, `filter` and `save` (FIF)": bench.peer("mne_save", "hour"),
        "eegbands, one band of ten hours (EDF)": bench.ours("ten-hours", *one_band, command="filter"),
    }
    bench.table("Five filtered bands of the hour, saved", commands)


def startup(bench: Bench) -> None:
    commands = {
        "`eegbands --help`": Command(["-m", "eegbands", "--help"]),
        "`import mne`": Command(["-c", "import mne"]),
        "`import lunapi`": Command(["-c", "import lunapi"]),
    }
    bench.table("Start-up", commands, rounds=3 * bench.rounds)


_LONG_FILES = (hour, eyes, night, peers, length, breaks, text)
_STUDIES = (batch, batch_reports, few_reports, scale, report)
SECTIONS: dict[str, Callable[[Bench], None]] = {
    section.__name__: section for section in (*_LONG_FILES, *_STUDIES, filtering, startup)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="another checkout of eegbands to time as well")
    parser.add_argument("--work", type=Path, default=HERE / "work", metavar="FOLDER", help="where the inputs are kept")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    against = arguments.against and arguments.against.resolve()
    if against and not (against / "eegbands" / "__main__.py").is_file():
        parser.error(f"{against} is no checkout of eegbands")
    arguments.work.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=arguments.work) as scratch:
        bench = Bench(arguments.work.resolve(), Path(scratch).resolve(), arguments.rounds, against)
        bench.warm_up()
        for chosen in arguments.sections or SECTIONS:
            SECTIONS[chosen](bench)
