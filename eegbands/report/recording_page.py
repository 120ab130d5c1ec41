"""A recording's report: one page that needs no other file, and its figures as PNGs."""

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.output.methods_text import methods_text
from eegbands.analysis.output.summary import summarise
from eegbands.analysis.result import Analysis
from eegbands.report import recording_tables as tables
from eegbands.report.figures.by_channel import band_pictures
from eegbands.report.figures.canvas import house_style
from eegbands.report.figures.maps import electrode_key
from eegbands.report.figures.panels import Scalp
from eegbands.report.figures.recording.change import change_pictures, course_pictures
from eegbands.report.figures.recording.eyes import eye_pictures
from eegbands.report.figures.recording.responses import filter_picture
from eegbands.report.figures.recording.spectra import spectrum_pictures
from eegbands.report.figures.recording.timeline import course_picture, rejection_picture
from eegbands.report.figures.recording.traces import excerpt_pictures
from eegbands.report.findings.alpha import alpha_peak, alpha_reactivity
from eegbands.report.findings.asymmetry import asymmetry, limit_words, unnamed_asymmetries
from eegbands.report.findings.finding import MUCH
from eegbands.report.findings.losses import losses
from eegbands.report.findings.slowing import slowing
from eegbands.report.pages import Picture, page_files
from eegbands.report.review_table import decision_table
from eegbands.report.selection import Focus, site_words, without_flags, without_name
from eegbands.report.viewer.embed import render_viewer


def render_recording(analysis: Analysis, *, index_link: str | None, excluded: str | None = None) -> dict[str, bytes]:
    """The page and its figures, by file name.

    `index_link` is the study page's URL, relative to this one. `excluded` is the note, which may be empty, of a reader
    who left the recording out of the study.
    """
    focus, summary = Focus(analysis), summarise(analysis)
    in_depth = {own.name for signals in analysis.signals for own in signals.source.group.channels if not own.on_scalp}
    scalp = Scalp(analysis.power.channels, summary.positions, focus.good, off_scalp=in_depth)
    pictures, unnamed = _pictures(focus, scalp), unnamed_asymmetries(focus)
    return page_files(
        "report.html",
        "recording.html",
        (picture for section in pictures.values() for picture in section),
        analysis=analysis,
        failure=without_name(analysis.failure or "", analysis.name),
        remedies=[own.text for own in analysis.notes if own.warning and own.text != without_flags(own.finding)],
        running_head=analysis.name,
        focus=focus,
        scalp=scalp,
        site=site_words(focus.site),
        seconds_kept=analysis.seconds[Reason.CLEAN],
        losses=losses(analysis),
        findings=[]
        if analysis.failure
        else [alpha_peak(focus), slowing(focus), alpha_reactivity(focus, index_link), asymmetry(focus)],
        asymmetry_notes=[limit_words(focus), *unnamed] if unnamed else [],
        much=MUCH,
        decisions=decision_table(analysis),
        pictures=pictures,
        tables=tables,
        methods=methods_text(analysis.settings, [summary]),
        index_link=index_link,
        excluded=excluded,
        viewer=render_viewer(analysis),
    )


@house_style()
def _pictures(focus: Focus, scalp: Scalp) -> dict[str, list[Picture]]:
    """By the section that shows them."""
    measured = not focus.analysis.failure
    key = electrode_key(scalp, focus.good, focus.interpolated) if scalp.mappable else None
    return {
        "bands": band_pictures(focus, scalp) + ([key] if key else []),
        "spectra": spectrum_pictures(focus) if measured else [],
        "events": course_pictures(focus),
        "change": change_pictures(focus, scalp),
        "eyes": eye_pictures(focus, scalp),
        "eeg": excerpt_pictures(focus),
        "time": [course_picture(focus)] if measured else [],
        "rejection": [rejection_picture(focus)],
        "filters": [filter_picture(focus)],
    }
