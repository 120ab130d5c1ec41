"""The same job in other tools, each as its users would write it: python peers.py NAME FOLDER OUTPUT.

Several files are shared out among all the cores, as eegbands does with them.
"""

import importlib
import multiprocessing
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}
BLACKMAN = {"l_trans_bandwidth": 1, "h_trans_bandwidth": 1, "fir_window": "blackman", "verbose": "error"}


def read(path: Path, *, preload: bool = True) -> Any:
    import mne

    return mne.io.read_raw_edf(path, preload=preload, verbose="error")


def luna(path: Path, _: Path) -> Any:
    import lunapi

    project = lunapi.proj(verbose=False)
    project.silence(True)
    instance = project.inst(path.stem)
    instance.attach_edf(str(path))
    instance.eval("PSD sig=*")
    return instance.table("PSD", "B_CH")


def yasa(path: Path, _: Path) -> Any:
    from yasa import bandpower

    return bandpower(read(path), bands=[(*edges, name) for name, edges in BANDS.items()], relative=False)


def mne_psd(path: Path, _: Path) -> Any:
    raw = read(path)
    size = round(4 * raw.info["sfreq"])
    spectrum = raw.compute_psd(fmin=1, fmax=45, n_fft=size, n_overlap=size // 2, verbose="error")
    return [spectrum.get_data(fmin=low, fmax=high).sum(axis=1) for low, high in BANDS.values()]


def mne_filter(path: Path, _: Path) -> Any:
    from mne.filter import filter_data

    raw = read(path)
    data, sfreq = raw.get_data(), raw.info["sfreq"]
    return [filter_data(data, sfreq, *edges, **BLACKMAN).var(axis=1) for edges in BANDS.values()]


def mne_save(path: Path, output: Path) -> None:
    raw = read(path)
    output.mkdir(exist_ok=True)
    for name, edges in BANDS.items():
        raw.copy().filter(*edges, **BLACKMAN).save(output / f"{name}_raw.fif", verbose="error")


def floor(path: Path, _: Path) -> None:
    """Import MNE and read the file a minute at a time."""
    raw = read(path, preload=False)
    step = round(60 * raw.info["sfreq"])
    for start in range(0, raw.n_times, step):
        raw.get_data(start=start, stop=min(start + step, raw.n_times))


PEERS = {function.__name__: function for function in (luna, yasa, mne_psd, mne_filter, mne_save, floor)}

LIBRARIES = {"luna": "lunapi", "yasa": "yasa"}


def run_one(name: str, output: Path, path: Path) -> None:
    PEERS[name](path, output)


def run_all(name: str, folder: Path, output: Path) -> None:
    files = sorted(folder.glob("*.edf"))
    if len(files) == 1:
        run_one(name, output, files[0])
        return
    importlib.import_module(LIBRARIES.get(name, "mne"))  # before the fork, so that the peer pays for it only once
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = multiprocessing.get_context("fork").Pool(cores)
    pool.map(partial(run_one, name, output), files, chunksize=5)
    pool.close()
    pool.join()  # so that the workers' processor time and memory are counted


if __name__ == "__main__":
    run_all(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
