"""A simulated head, and the brain activity and artefacts that it can be given.

Fields are those of dipoles in a uniform conductor, at the electrodes of MNE's caps. So they owe nothing to the fields
that the checks expect. Signals are electrodes × samples in µV.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import mne
import numpy as np
from scipy import signal

import eegbands
from tests.signals import TEN_TWENTY, pink

SFREQ = 200
BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}
CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
_EYES = np.array([[-0.33, 0.72, -0.42], [0.33, 0.72, -0.42]])  # in head radii: to the right, forward, up
_DEPTH = 0.5  # a source this far from the centre has a field as broad as the skull makes the cortex's


@cache
def _directions(cap):
    """By name, each electrode's unit vector from the centre of the sphere that fits the cap."""
    places = mne.channels.make_standard_montage(cap).get_positions()["ch_pos"]
    points = np.array(list(places.values()))
    centre = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1))[0][:3]
    return {name: (place - centre) / np.linalg.norm(place - centre) for name, place in places.items()}


def _site(name):
    return _directions("biosemi64")[name]


def _filtered(samples, low, high):
    return signal.sosfiltfilt(signal.butter(3, (low, high), "bandpass", fs=SFREQ, output="sos"), samples)


class Head:
    """A cap on a head with a resting EEG. `cap` is one of MNE's, or None for the 19 sites of the 10-20 system."""

    def __init__(self, seed=0, cap=None, seconds=120):
        self.cap, self.seconds, self.rng = cap, seconds, np.random.default_rng(seed)
        places = _directions(cap) if cap else {name: _site(name) for name in TEN_TWENTY}
        self.names = [name for name, place in places.items() if place[2] > -0.25]
        self.places = np.array([places[name] for name in self.names])
        self.time = np.arange(seconds * SFREQ) / SFREQ
        sources = self.rng.standard_normal((60, 3))
        sources[:, 2] = np.abs(sources[:, 2]) - 0.3
        fields = np.hstack([self._radial(source / np.linalg.norm(source)) for source in sources])
        fields /= np.sqrt((fields**2).sum(axis=1).mean())
        background = fields @ pink(seed, len(sources), seconds, SFREQ, exponent=1.3, at_1hz=25)
        alpha = 8 * (self.under("O1") + self.under("O2")) / 2 * self.noise(9, 11)
        self.rest = background + alpha + self.rng.standard_normal(background.shape)

    def nearest(self, site):
        """The name of this cap's electrode that lies nearest to a 10-20 site."""
        return self.names[int((self.places @ _site(site)).argmax())]

    def row(self, site):
        return self.names.index(self.nearest(site))

    # Fields, electrodes × 1

    def _dipole(self, place, moment, at=None):
        offsets = (self.places if at is None else at) - place
        return (offsets @ moment / np.linalg.norm(offsets, axis=1) ** 3)[:, None]

    def _radial(self, direction):
        return self._dipole(_DEPTH * direction, direction) * (1 - _DEPTH) ** 2

    def under(self, *sites):
        """Of the cortex under these sites, 1 at its largest."""
        field = sum(self._radial(_site(site)) for site in sites)
        return field / field.max()

    def _eyes(self, moment, unit_site):
        def field(at):
            return sum(self._dipole(eye, np.array(moment), at) for eye in _EYES)

        return field(self.places) / field(_site(unit_site)[None])

    def alone(self, site):
        return (np.arange(len(self.names)) == self.row(site))[:, None]

    # Time courses

    def noise(self, low, high, rows=1):
        """Of unit SD."""
        samples = _filtered(self.rng.standard_normal((rows, len(self.time) + 8 * SFREQ)), low, high)
        samples = samples[:, 4 * SFREQ : -4 * SFREQ]
        return samples / samples.std(axis=1, keepdims=True)

    def onsets(self, every):
        """About every so many seconds."""
        regular = np.arange(every / 2 + 1, self.seconds - every / 2 - 1, every)
        return regular + self.rng.uniform(-0.3, 0.3, len(regular)) * every

    def runs(self, share, seconds=3.0):
        """1 in runs of this length that fill `share` of the time, with soft edges."""
        inside = sum(np.abs(self.time - onset) < seconds / 2 for onset in self.onsets(seconds / share))
        edge = np.hanning(SFREQ // 3)
        return np.convolve(inside > 0, edge / edge.sum(), "same")

    # Brain activity. Sizes are from peak to peak, which is 4 SD for irregular waves.

    def focal_slowing(self, site, uv=100, share=0.25):
        return uv / 4 * self.under(site) * self.noise(1, 3.5) * self.runs(share)

    def rhythmic_delta(self, *sites, uv=100):
        return uv / 2 * self.under(*sites) * np.sin(2 * np.pi * 2.2 * self.time) * self.runs(0.15)

    def generalised_slowing(self, uv=120):
        sites = ("F3", "F4", "T7", "Cz", "T8", "P3", "P4", "Oz")
        waves = np.hstack([self.under(site) for site in sites]) @ self.noise(1, 4, len(sites))
        return uv / 4 * (0.7 * waves + 0.6 * self.under(*sites) * self.noise(1, 4)) * self.runs(0.3, 5)

    def triphasic_waves(self, uv=150):
        phase = self.time % 0.55
        phases = ((-0.25, 0.1, 0.025), (0.7, 0.2, 0.04), (-0.3, 0.37, 0.07))
        wave = sum(size * np.exp(-0.5 * ((phase - at) / width) ** 2) for size, at, width in phases)
        return uv * self.under("F3", "Fz", "F4") * wave * self.runs(0.3, 5)

    def drug_beta(self, uv=40):
        return uv / 4 * self.under("F3", "Cz", "F4") * self.noise(20, 28) * self.runs(0.3, 1.5)

    def burst_suppression(self):
        """A whole EEG, not something to add to `rest`."""
        return (0.1 + 3 * self.runs(0.3, 2)) * self.rest

    # Artefacts

    def lids(self, every=6.0):
        """The time course of blinks, which close quickly and open slowly, with a peak of about 1."""
        since = np.clip(self.time - self.onsets(every)[:, None], 0, None) / 0.12
        return self.rng.uniform(0.7, 1.3, len(since)) @ (since**2 * np.exp(2 - 2 * since))

    def blinks(self, uv=150, every=6.0, lids=None):
        return uv * self._eyes((0, 0.5, 1), "Fp1") * (self.lids(every) if lids is None else lids)

    def saccades(self, uv=60, every=5.0):
        """The gaze jumps to and fro, by about `uv` at F7, through an amplifier that cuts at 0.3 Hz."""
        onsets = self.onsets(every)
        jumps = (-1.0) ** np.arange(len(onsets)) * self.rng.uniform(0.7, 1.3, len(onsets))
        gaze = jumps @ np.clip((self.time - onsets[:, None]) / 0.04, 0, 1)
        return uv * self._eyes((1, 0, 0), "F7") * signal.lfilter(*signal.butter(1, 0.3, "highpass", fs=SFREQ), gaze)

    def pops(self, site, uv=150):
        since = self.time - self.onsets(10)[:, None]
        return uv * self.alone(site) * ((since > 0) * np.exp(-np.abs(since) / 0.25)).sum(axis=0)

    def movement(self, uv=200):
        return uv / 4 * self.rng.standard_normal((len(self.names), 1)) * self.noise(0.5, 3) * self.runs(0.1, 2)

    def muscle(self, site, rms=15, share=0.25):
        tone = self.runs(share, 5) if share < 1 else 1
        return rms * self.under(site) ** 2 * self.noise(18, 90, len(self.names)) * tone

    def heart(self):
        """An ECG with R waves of 1."""
        since = self.time - np.cumsum(self.rng.uniform(0.75, 0.95, int(self.seconds / 0.75)))[:, None]
        return (np.exp(-0.5 * (since / 0.012) ** 2) + 0.15 * np.exp(-0.5 * ((since - 0.25) / 0.05) ** 2)).sum(axis=0)

    def poor_contact(self, site):
        return self.alone(site) * pink(self.rng.integers(1000, 2000), 1, self.seconds, SFREQ, 1.3, at_1hz=150)

    def bridged(self, first, second):
        """A whole EEG, in which two electrodes carry their mean."""
        rows, data = [self.row(first), self.row(second)], self.rest.copy()
        data[rows] = data[rows].mean(axis=0) + 0.3 * self.rng.standard_normal((2, len(self.time)))
        return data

    # Measuring

    def analyze(self, data, extra=None, **settings):
        """`extra` is further channels by name, such as an ECG."""
        extra, montage = extra or {}, {"montage": self.cap} if self.cap else {}
        data, names = np.vstack([data, *extra.values()]), [*self.names, *extra]
        return eegbands.analyze(data, sfreq=SFREQ, unit="uV", ch_names=names, jobs=1, **montage, **settings)

    def trial(self, site, *, brain=0, artefact=0, band="delta", montage="as recorded", **settings):
        """Add both to the resting EEG, and compare the power at a site with that of the brain's part alone.

        `montage` is `as recorded`, `average`, `vertex` (a file recorded against Cz) or `bipolar` (a file of pairs).
        """
        truth = self.rest + brain
        data, names, row = truth + artefact, self.names, self.row(site)
        if montage == "average":
            truth, settings = truth - truth.mean(axis=0), {**settings, "reference": "average"}
        elif montage != "as recorded":
            chains = [chain.split() for chain in CHAINS]
            pairs = [pair for chain in chains for pair in pairwise(chain)]
            vertex = self.nearest("Cz")
            pairs = pairs if montage == "bipolar" else [(name, vertex) for name in names if name != vertex]
            weights = np.array([[(name == plus) - (name == minus) for name in names] for plus, minus in pairs])
            row = next(index for index, pair in enumerate(pairs) if pair[0] == names[row])
            names = ["-".join(pair) if montage == "bipolar" else pair[0] for pair in pairs]
            data, truth = weights @ data, weights @ truth
        settings |= {"montage": self.cap} if self.cap else {}
        result = eegbands.analyze(data, sfreq=SFREQ, unit="uV", ch_names=names, jobs=1, **settings)
        cell = result.band_power.set_index(["condition", "band", "channel"]).loc["all", band, names[row]]
        true = true_power(truth[row], band)
        return Trial(
            result, cell.power_uv2 / true - 1, cell.unrejected_uv2 / true - 1, cell.seconds_used / self.seconds
        )


@dataclass
class Trial:
    result: eegbands.Result
    error: float  # of the cleaned power, as a share of the true one
    unrejected_error: float
    kept: float  # share of the time


def true_power(samples, band):
    """In µV², from SciPy's periodogram of the whole signal, which gives every moment the same weight."""
    freqs, density = signal.periodogram(samples, SFREQ)
    edges = np.append(freqs, freqs[-1] + freqs[1]) - freqs[1] / 2
    return density @ np.diff(np.clip(edges, *BANDS[band]))
