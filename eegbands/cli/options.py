"""The flags that more than one command has. None stands for "not given", so that a settings file can fill in."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer


def flag(name: str, metavar: str, text: str) -> Any:
    """An option that takes a value."""
    return typer.Option(*name.split(), metavar=metavar, help=text, show_default=False)


def switch(name: str, text: str) -> Any:
    """An option that takes none."""
    return typer.Option(name, help=text, show_default=False)


def expand_wildcards(paths: Iterable[Path] | None) -> list[Path] | None:
    """The files that `*.edf` stands for, where the shell has left it as typed. A path that exists is taken as it is."""
    if not paths:
        return None
    expanded: list[Path] = []
    for path in paths:
        matches = [] if os.path.lexists(path) else glob.glob(str(path), recursive=True)  # noqa: PTH207 (may be absolute)
        expanded += map(Path, sorted(matches)) if matches else [path]
    return expanded


Window = Annotated[str | None, flag("--window", "NAME", "blackman (default), hamming, hann, bartlett or rectangular.")]
Transition = Annotated[float | None, flag("--transition", "HZ", "Width of the filter's edges (default 1).")]
Passes = Annotated[int | None, flag("--passes", "N", "Apply the kernel N times, for N times the dB (default 1).")]
Preset = Annotated[str | None, flag("--preset", "NAME", "standard (default), alpha-beta, split, sleep or ipeg.")]
Band = Annotated[
    list[str] | None,
    flag(
        "--band",
        "NAME=LOW:HIGH",
        "A band in Hz; repeat for more. slow=:14 is a low-pass, fast=14: a high-pass, and alpha=iaf-2:iaf+2 follows "
        "each recording's own alpha peak. "
        "Replaces the default bands, or adds to those of --preset.",
    ),
]
Edges = Annotated[str | None, flag("--edges", "RULE", "What a band edge is: half-power (default) or half-amplitude.")]
Channels = Annotated[
    list[str] | None, flag("--channels", "LIST", 'Take these as EEG, in place of the guess: O1,O2 or "P*".')
]
Exclude = Annotated[list[str] | None, flag("--exclude", "LIST", "Leave these channels out.")]
Sfreq = Annotated[float | None, flag("--sfreq", "HZ", "The sampling rate of tables with no rate in their header.")]
Unit = Annotated[str | None, flag("--unit", "UNIT", "uV, mV, V or nV, where a file's unit is missing or wrong.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")]
Reference = Annotated[
    str | None, flag("--reference", "REF", "as-recorded (default), average, bipolar, or channels such as A1,A2.")
]
Eyes = Annotated[
    str | None,
    flag("--eyes", "ACTION", "Blinks and eye movements: reject (default), or correct by subtraction."),
]
Interpolate = Annotated[bool, switch("--interpolate", "Rebuild bad channels from their neighbours.")]
Montage = Annotated[
    str | None, flag("--montage", "NAME|FILE", "Electrode positions: one of MNE's caps, such as biosemi64, or a file.")
]
