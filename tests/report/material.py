"""Simulated inputs whose answers are known, and ways to read what was rendered from them."""

import io
import re
from dataclasses import dataclass, replace
from html import unescape

import mne
import numpy as np
from PIL import Image
from scipy import signal

from eegbands.analysis.layout.positions import angles_between, scalp_directions, site_direction
from eegbands.analysis.output.overview import Overview
from eegbands.analysis.output.summary import Headline, Summary
from eegbands.report.comparison.record import Comparison, Design, Factor, Sample
from eegbands.report.study_page import StudyView
from eegbands.settings.resolve import resolve_settings
from eegbands.stats.differences import paired_test
from eegbands.study.execution.single import analyze_source

SFREQ = 128
TEN_TWENTY = [
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T3", "C3", "Cz"),
    *("C4", "T4", "T5", "P3", "Pz", "P4", "T6", "O1", "O2"),
]
BANDS = ("delta", "theta", "alpha", "beta", "gamma")
MARKUP, FORMULA = "<b id=zq>", ",=1+2"
AWKWARD = [MARKUP, FORMULA, "脑电通道", r"$\frac{a$", "W" * 150]


def signals(alpha_uv, seconds=40, sfreq=SFREQ):
    """Channels × samples: a 10 Hz sine of each amplitude, a 4 µV sine at 20 Hz, and 1 µV of noise."""
    times = np.arange(seconds * sfreq) / sfreq
    alpha = np.reshape(alpha_uv, (len(alpha_uv), -1)) * np.sin(2 * np.pi * 10 * times)
    return alpha + 4 * np.sin(2 * np.pi * 20 * times) + np.random.default_rng(0).standard_normal(alpha.shape)


def background(names, seconds=48, seed=0):
    """Channels × samples of about 10 µV RMS that falls with frequency, with a field as smooth as the brain's."""
    directions = scalp_directions(names, [None] * len(names))
    sources = np.random.default_rng(seed).standard_normal((len(names), seconds * SFREQ))
    mixing = np.exp(-((angles_between(directions, directions) / 40) ** 2))
    noise = signal.lfilter([1], [1, -0.85], mixing @ sources)
    return 10 * noise / noise.std(axis=1, keepdims=True)


def focal(names, centre, hz, uv, spans=((0, 48),), seconds=48, width=45):
    """Channels × samples: a sine of this amplitude at one site, which falls off over `width` degrees around it."""
    times = np.arange(seconds * SFREQ) / SFREQ
    gate = sum(np.clip(4 * np.minimum(times - start, end - times), 0, 1) for start, end in spans)
    apart = angles_between(scalp_directions(names, [None] * len(names)), site_direction(centre)[None])
    return uv * np.exp(-((apart / width) ** 2)) * gate * np.sin(2 * np.pi * hz * times)


def analysed(microvolts, names, annotations=(), sfreq=SFREQ, name="simulated.fif", **settings):
    raw = mne.io.RawArray(microvolts * 1e-6, mne.create_info(list(names), sfreq, "eeg"), verbose="error")
    if annotations:
        raw.set_annotations(mne.Annotations(*zip(*annotations, strict=True)))
    return analyze_source(raw, resolve_settings(settings), name=name)


def summary_of(name, *, peak=10.0, alpha=50.0, channels=TEN_TWENTY, site="posterior", reactivity=70.0):
    """Every channel has `alpha` µV² in every band."""
    row = {"recording": name, "status": "ok", "duration_s": 60.0, "channels_used": len(channels), "kept_share": 0.9}
    headline = Headline(site=site, peak_alpha=peak, alpha=alpha, beta=8.0, alpha_reactivity=reactivity)
    return Summary(row=row, headline=headline, channels=list(channels), power=[[alpha] * 5 for _ in channels])


def with_peak(name, hz, height, **overview):
    """One channel, whose spectrum is level but for one bin that is `height` times as high."""
    freqs = np.arange(0, 30, 0.5)
    spectrum = Overview(freqs=freqs.tolist(), density=np.where(freqs == hz, height, 1.0).tolist(), **overview)
    return replace(summary_of(name, peak=hz, channels=["O1"]), overview=spectrum)


def study_of(summaries, **changes):
    links = {own.name: f"recordings/{index}/report.html" for index, own in enumerate(summaries) if own.channels}
    plain = {"metadata_columns": (), "metadata": {}, "skipped": (), "notes": (), "methods": "The methods."}
    return StudyView(**{"summaries": summaries, "links": links, "settings": resolve_settings({}), **plain, **changes})


def comparison_of(effect, channels=TEN_TWENTY, levels=("rest", "task")):
    """Ten pairs whose mean difference is exactly `effect` (channels × bands, in dB)."""
    scatter = np.random.default_rng(0).normal(0, 0.3, (10, *effect.shape))
    values = np.zeros_like(scatter), effect + scatter - scatter.mean(axis=0)
    return Comparison(
        design=Design(by=Factor("state", levels), paired=True, condition="all"),
        measure="power_db",
        unit="dB",
        by_region=False,
        sites=tuple(channels),
        bands=BANDS,
        samples=tuple(Sample(subjects=tuple("abcdefghij"), values=own) for own in values),
        contrast=paired_test(*values),
        methods="The methods.",
    )


def words(html):
    """What a reader sees of some HTML, on one line."""
    return " ".join(unescape(re.sub(r"<(style|script)[^>]*>.*?</\1>|<[^>]*>", " ", html, flags=re.DOTALL)).split())


def pixels_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def where(pixels, colour):
    """The rows and columns that have exactly this RGB colour."""
    return np.nonzero((pixels == np.asarray(colour)[:3]).all(axis=2))


@dataclass
class Page:
    """The files that one of the render functions returned."""

    files: dict

    @property
    def html(self):
        return next(content for name, content in self.files.items() if name.endswith(".html")).decode()

    @property
    def text(self):
        return words(self.html)

    def part(self, element_id):
        """The HTML of a section or table."""
        return re.search(rf'<(section|table)[^>]* id="{element_id}".*?</\1>', self.html, re.DOTALL)[0]

    def rows(self, element_id):
        """The cells of a table's body, as text."""
        lines = re.findall(r"<tr>(.*?)</tr>", self.part(element_id), re.DOTALL)[1:]
        return [[words(cell) for cell in re.findall(r"<t[hd].*?</t[hd]>", line, re.DOTALL)] for line in lines]
