"""A subject's recordings side by side: maps on one scale, and spectra overlaid."""

import numpy as np

from eegbands.report.figures.by_channel import band_file_name, channel_picture
from eegbands.report.figures.canvas import SMALL, house_style, line_key
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.maps import series_room
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import log10, power_scale
from eegbands.report.figures.spectrum_plot import shown_frequencies, spectrum_plot
from eegbands.report.group.outliers import common_site
from eegbands.report.pages import Picture
from eegbands.report.palette import SERIES, band_colours
from eegbands.report.selection import MOST_BANDS, band_order, band_title, site_words
from eegbands.report.subject.recordings import Subject
from eegbands.settings.model import Settings

MOST_RECORDINGS = len(SERIES)


@house_style()
def subject_maps(subject: Subject, settings: Settings) -> tuple[Scalp, list[Picture]]:
    """A picture for each band, in which the recordings share one scale."""
    shown, bands = slice(MOST_RECORDINGS), list(settings.bands)
    scalp = Scalp(subject.channels, subject.positions, np.asarray(subject.has_values[shown].any(axis=0)))
    labels = subject.labels[shown]
    series = fitted_names(labels, series_room(len(labels)) if scalp.mappable else 2, "recording ", points=SMALL)
    pictures: list[Picture] = []
    for band in band_order(bands)[:MOST_BANDS]:
        values = subject.power[shown, :, band]
        if not np.isfinite(scalp.shown(values)).any():
            continue
        panel = Panel(
            title="Power",
            unit="µV²",
            values=values,
            scale=power_scale(scalp.shown(values)),
            colour=band_colours(bands)[band],
            series=series,
            interpolated=subject.interpolated[shown],
        )
        title = f"{band_title(bands[band])}, {settings.bands[bands[band]].describe()}"
        caption = "" if pictures else stand_in_key(labels, series)
        pictures.append(channel_picture(f"power-{band_file_name(bands, band)}", title, scalp, [panel], caption))
    return scalp, pictures


@house_style()
def subject_spectra(subject: Subject, settings: Settings) -> list[Picture]:
    """One picture with a curve for each recording, or none where no recording has a spectrum."""
    recordings, labels = subject.recordings[:MOST_RECORDINGS], subject.labels[:MOST_RECORDINGS]
    site, names = common_site(recordings), fitted_names(labels, 2, "recording ", points=SMALL)
    curves = {}
    for index, own in enumerate(recordings):
        freqs, density = np.array(own.overview.freqs), np.array(own.overview.density, float)
        if own.headline.site == site and np.isfinite(density).any():
            shown = shown_frequencies(settings, freqs)
            curves[index] = freqs[shown], density[shown]
    if not curves:
        return []
    every_freq, every_density = np.concatenate(list(curves.values()), axis=1)
    keys = [(names[index], line_key(SERIES[index])) for index in curves]
    title = f"Mean spectrum of {site_words(site)}"
    plot = spectrum_plot(title, settings.bands, float(every_freq.max()), every_density, keys)
    for index, (freqs, density) in curves.items():
        plot.line(freqs, log10(density), color=SERIES[index])
    caption = "From each recording's own good channels and kept time."
    caption += " A recording with no spectrum there is not drawn." * (len(curves) < len(recordings))
    alt = f"Power against frequency for {site_words(site)}, with a curve for each recording."
    return [plot.canvas.picture("spectrum", alt, caption + stand_in_key(labels, names))]
