"""Print the error that each simulated pattern leaves in band power, as a Markdown table for docs/validation.md."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))  # the simulated head is the tests' own
from tests.head import Head

SEEDS = range(100, 108)  # none that the tests use
MONTAGES = {
    "19 channels": (None, "as recorded"),
    "average": (None, "average"),
    "bipolar": (None, "bipolar"),
    "64 channels": ("biosemi64", "as recorded"),
}
# By name, the site that is judged, and the keywords of Head.trial.
PATTERNS: dict[str, tuple[str, Callable[[Head], dict[str, Any]]]] = {
    "nothing added": ("T7", lambda head: {}),
    "temporal slowing, 100 µV, 25% of the time": ("T7", lambda head: {"brain": head.focal_slowing("T7")}),
    "the same, frontal": ("F4", lambda head: {"brain": head.focal_slowing("F4")}),
    "the same, at a frontal pole": ("Fp1", lambda head: {"brain": head.focal_slowing("Fp1")}),
    "frontal rhythmic delta, 100 µV": ("F3", lambda head: {"brain": head.rhythmic_delta("F3", "Fz", "F4")}),
    "generalised slowing, 120 µV": ("C3", lambda head: {"brain": head.generalised_slowing()}),
    "triphasic waves, 150 µV": ("F3", lambda head: {"brain": head.triphasic_waves()}),
    "beta from drugs, 40 µV": ("F3", lambda head: {"brain": head.drug_beta(), "band": "beta"}),
    "burst-suppression": ("C3", lambda head: {"brain": head.burst_suppression() - head.rest}),
    "blinks, 150 µV, 10 a minute": ("Fp1", lambda head: {"artefact": head.blinks()}),
    "saccades, 60 µV, 12 a minute": ("F7", lambda head: {"artefact": head.saccades()}),
    "saccades, 30 µV, 100 a minute": ("F7", lambda head: {"artefact": head.saccades(30, every=0.6)}),
    "electrode pops, 150 µV": ("P3", lambda head: {"artefact": head.pops("P3")}),
    "movement, 400 µV": ("C3", lambda head: {"artefact": head.movement(400)}),
    "muscle, 25% of the time": ("T7", lambda head: {"artefact": head.muscle("T7", 25), "band": "beta"}),
    "steady muscle": ("T7", lambda head: {"artefact": head.muscle("T7", share=1), "band": "beta"}),
    "`--eyes correct`: blinks, 15 a minute": (
        "Fp1",
        lambda head: {"artefact": head.blinks(every=4), "eyes": "correct"},
    ),
    "`--eyes correct`: saccades, 30 a minute": (
        "F7",
        lambda head: {"artefact": head.saccades(every=2), "eyes": "correct"},
    ),
    "`--eyes correct`: blinks with frontal rhythmic delta": (
        "F3",
        lambda head: {
            "artefact": head.blinks(every=4),
            "brain": head.rhythmic_delta("F3", "Fz", "F4"),
            "eyes": "correct",
        },
    ),
}


def percent(shares: list[float]) -> str:
    """The median, signed. A channel that was left out has no error, and is not counted."""
    known = [share for share in shares if np.isfinite(share)]
    return f"{round(100 * np.median(known)):+d}%".replace("+0%", "0%").replace("-", "−") if known else "left out"


def row(name: str, site: str, build: Callable[[Head], dict[str, Any]]) -> list[str]:
    trials = {}
    for label, (cap, montage) in MONTAGES.items():
        heads = [Head(seed, cap) for seed in SEEDS]
        trials[label] = [head.trial(site, montage=montage, **build(head)) for head in heads]
    first, every = trials["19 channels"], [trial for own in trials.values() for trial in own]
    keywords = build(Head())
    return [
        name,
        f"{keywords.get('band', 'delta')} at {site}",
        "" if "eyes" in keywords else percent([trial.unrejected_error for trial in first]),
        *(percent([trial.error for trial in own]) for own in trials.values()),
        f"{np.median([trial.kept for trial in first]):.0%}",
        str(sum(bool(trial.result.warnings) for trial in every)),
        str(sum(abs(trial.error) > 0.25 and not trial.result.warnings for trial in every)),
    ]


if __name__ == "__main__":
    runs = len(SEEDS) * len(MONTAGES)
    heading = ["pattern", "power", "unrejected", *MONTAGES, "time kept", f"warned, of {runs}", "silently off"]
    print("| " + " | ".join(heading) + " |\n|" + "---|" * len(heading))
    for name, (site, build) in PATTERNS.items():
        print("| " + " | ".join(row(name, site, build)) + " |", flush=True)
