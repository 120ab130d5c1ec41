"""Set the aperiodic fit beside specparam, and check periodic power. Prints tables of docs/validation.md.

It needs the `bench` extra. The last table needs EEGBANDS_TEST_DATA, with the folders `eegmat` and `eegmmidb`.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from specparam import SpectralModel
from validation import recordings_folder, show

import eegbands
from eegbands.arrays import Floats

SFREQ, SECONDS, CHANNELS = 200, 120, 24
EXPONENT, AT_1_HZ = 1.5, 50.0
FIT_HZ = [2, 40]
PEER_SETTINGS = {"peak_width_limits": (1, 12), "max_n_peaks": 6, "min_peak_height": 0.1}


def bell(freqs: Floats, centre: float, sd: float) -> Floats:
    """A Gaussian of height 1."""
    return np.exp(-0.5 * ((freqs - centre) / sd) ** 2)


def background(freqs: Floats) -> Floats:
    """The true aperiodic density in µV²/Hz."""
    return AT_1_HZ / freqs**EXPONENT


# The density of each kind of rhythm in µV²/Hz, which is added to the background.
RHYTHMS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda f: 0 * f,
    "alpha": lambda f: 15 * bell(f, 10, 1),
    "alpha and narrow beta": lambda f: 15 * bell(f, 10, 1) + bell(f, 20, 2),
    "theta, alpha and beta": lambda f: 10 * bell(f, 6, 0.8) + 15 * bell(f, 10, 1) + bell(f, 20, 3),
    "broad strong beta (SD 4 Hz)": lambda f: 15 * bell(f, 10, 1) + 7 * bell(f, 22, 4),
    "broader strong beta (SD 5 Hz)": lambda f: 15 * bell(f, 10, 1) + 7 * bell(f, 22, 5),
    "even beta over 13–30 Hz": lambda f: 15 * bell(f, 10, 1) + 2.0 * ((f > 13) & (f < 30)),
}


def fits(result: eegbands.Result) -> dict[str, Floats]:
    """By method, channels × (offset, exponent). All are fitted to the same spectra, those of eegbands."""
    ours = result.measures.query("condition == 'all'").pivot(index="site", columns="measure", values="value")
    found: dict[str, list[Floats]] = {"eegbands": [], "specparam": []}
    for channel, spectrum in result.spectrum.query("condition == 'all' and frequency_hz > 0").groupby("channel"):
        if spectrum.density_uv2_per_hz.notna().all():
            found["eegbands"].append(ours.loc[channel, ["aperiodic_offset", "aperiodic_exponent"]].to_numpy(float))
            model = SpectralModel(verbose=False, **PEER_SETTINGS)
            model.fit(spectrum.frequency_hz.to_numpy(), spectrum.density_uv2_per_hz.to_numpy(), FIT_HZ)
            found["specparam"].append(model.get_params("aperiodic"))
    return {name: np.array(own) for name, own in found.items()}


def mean_and_sd(values: Floats) -> str:
    """`-0.02 ± 0.03`."""
    return f"{np.nanmean(values):+z.2f} ± {np.nanstd(values):.2f}"


def simulated(seed: int, rhythms: Callable[[Floats], Floats], sine_uv: float = 0) -> eegbands.Result:
    """Measure noise that has the background's density plus that of some rhythms, with a 10 Hz sine added."""
    freqs = np.maximum(np.fft.rfftfreq(SECONDS * SFREQ, 1 / SFREQ), 0.3)
    white = np.random.default_rng(seed).standard_normal((CHANNELS, SECONDS * SFREQ))
    noise = np.fft.irfft(np.fft.rfft(white) * np.sqrt((background(freqs) + rhythms(freqs)) * SFREQ / 2))
    sine = sine_uv * np.sin(2 * np.pi * 10 * np.arange(SECONDS * SFREQ) / SFREQ)
    names = [f"E{number}" for number in range(CHANNELS)]
    return eegbands.analyze(noise + sine, sfreq=SFREQ, unit="uV", ch_names=names, reject=False)


def known_spectra() -> None:
    """Print each method's error in the exponent of simulated noise."""
    rows = [
        (name, *(mean_and_sd(own[:, 1] - EXPONENT) for own in fits(simulated(seed, rhythms)).values()))
        for seed, (name, rhythms) in enumerate(RHYTHMS.items())
    ]
    show("Error in the exponent", ("rhythms on the background", "eegbands", "specparam"), rows)


def periodic_power() -> None:
    """Print the power in the alpha band of a sine on the background, with and without the background's own."""
    rows = []
    for seed, amplitude in enumerate((0, 5, 10, 20)):
        result = simulated(seed, RHYTHMS["none"], amplitude)
        whole = result.band_power.query("band == 'alpha'").power_uv2
        periodic = result.measures.query("measure == 'periodic_alpha' and site != 'global'").value
        measured = (f"{own.mean():z.1f} ± {own.std():.1f}" for own in (periodic, whole))
        rows.append((f"{amplitude} µV" if amplitude else "none", f"{amplitude**2 / 2:g}", *measured))
    show("Periodic power", ("sine at 10 Hz", "its true µV²", "`periodic_alpha`", "band power"), rows)


def real_spectra(folder: Path) -> None:
    """Print how far the fits of real recordings lie from those of specparam."""
    rows = []
    for name in ("eegmat", "eegmmidb"):
        found = [fits(eegbands.analyze(path)) for path in sorted((folder / name).glob("*.edf"))]
        ours, theirs = (np.concatenate([own[method] for own in found]) for method in ("eegbands", "specparam"))
        fitted = np.isfinite(ours + theirs).all(axis=1)
        ours, theirs = ours[fitted], theirs[fitted]
        offsets, exponents = map(mean_and_sd, (ours - theirs).T)
        correlation = np.corrcoef(ours[:, 1], theirs[:, 1])[0, 1]
        rows.append((name, len(ours), exponents, f"{correlation:.2f}", offsets))
    header = ("recordings", "spectra", "exponent, less specparam's", "its correlation", "offset, less specparam's")
    show("Fits of real recordings", header, rows)


if __name__ == "__main__":
    known_spectra()
    periodic_power()
    if folder := recordings_folder():
        real_spectra(folder)
