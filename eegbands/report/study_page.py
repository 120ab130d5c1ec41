"""The study's page, which lists every recording."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from urllib.parse import quote

from eegbands.analysis.layout.regions import POSTERIOR
from eegbands.analysis.output.summary import Summary
from eegbands.report.columns import Cell, Column, filled, number_column
from eegbands.report.figures.distributions import distribution_picture
from eegbands.report.figures.group_maps import mean_course_pictures, mean_pictures
from eegbands.report.group.course import group_time_course
from eegbands.report.group.mean import group_mean
from eegbands.report.group.outliers import FENCE, Distribution, common_site, metrics, spreads
from eegbands.report.numbers import MISSING, fixed, percent
from eegbands.report.pages import page_files
from eegbands.report.peak_context import PeakContext, peak_contexts
from eegbands.report.selection import lead_bands, site_words, without_flags, without_name
from eegbands.report.subject.recordings import SUBJECT, Subject, subjects_of
from eegbands.settings.model import Settings
from eegbands.text import spoken_duration

MOST_METADATA_COLUMNS = 6
_LEAST_FOR_DISTRIBUTIONS = 3
_STATUS_WORDS = {"failed": "Failed", "excluded": "Excluded", "warning": "Warning", "ok": "Measured"}  # as they sort
_UNMEASURED = ("failed", "excluded")
_FILES = {
    "bandpower.csv": "power by recording, condition, channel and band",
    "measures.csv": "alpha peaks, ratios, asymmetries and reactivity",
    "recordings.csv": "each recording's status and time kept",
    "channels.csv": "every signal, used or not, and why",
    "epochs.csv": "power epoch by epoch",
    "spectra.csv": "each channel's spectrum and its aperiodic fit",
    "time_course.csv": "power around the events",
    "review_applied.csv": "what each of a reader's decisions did",
    "settings.toml": "the settings, to repeat this run",
    "provenance.json": "versions, checksums and filter parameters",
    "methods.md": "the methods text",
}


@dataclass(frozen=True, kw_only=True)
class StudyView:
    """What the page shows."""

    summaries: Sequence[Summary]
    links: Mapping[str, str]  # by recording, the percent-encoded relative URL of its page, if it has one
    settings: Settings
    metadata_columns: Sequence[str]
    metadata: Mapping[str, Mapping[str, str]]  # by recording, then column
    skipped: Sequence[tuple[str, str]]  # file, reason
    notes: Sequence[str]
    methods: str
    subject_files: Mapping[str, str] = field(default_factory=dict)  # by subject, the path that its page would have

    @cached_property
    def unmeasured(self) -> list[Summary]:
        """The recordings that failed, or that a reader left out."""
        return [summary for summary in self.summaries if summary.status in _UNMEASURED]

    @cached_property
    def peaks(self) -> dict[str, PeakContext]:
        """By recording, what lies behind its alpha peak."""
        contexts = peak_contexts(self.summaries, [self.metadata.get(own.name, {}) for own in self.summaries])
        return {own.name: context for own, context in zip(self.summaries, contexts, strict=True)}

    @cached_property
    def subjects(self) -> list[Subject]:
        """Those who get a page of their own."""
        return [own for own in subjects_of(self.summaries, self.metadata) if own.name in self.subject_files]


def render_study(study: StudyView) -> dict[str, bytes]:
    """Contents by path below the output folder."""
    measured = [summary for summary in study.summaries if summary.status not in _UNMEASURED]
    site = common_site(measured)
    peaks = {own.name: study.peaks[own.name] for own in measured if own.headline.site == site}
    unlike = _unlike_peaks(peaks)
    found = spreads(measured, study.settings, unlike)
    distributions = [distribution_picture(own) for own in found if len(own.names) >= _LEAST_FOR_DISTRIBUTIONS]
    mean = group_mean(measured) if measured else None
    scalp, maps = mean_pictures(mean, study.settings.bands) if mean else (None, [])
    course = group_time_course(measured)
    curves = mean_course_pictures(course, study.settings.bands) if course else []
    return page_files(
        "index.html",
        "study.html",
        [*distributions, *maps, *curves],
        "figures/",
        study=study,
        counts=Counter(summary.status for summary in study.summaries),
        measured=measured,
        failures=[(summary.name, _message(summary)) for summary in study.summaries if summary.status == "failed"],
        exclusions=[(own.name, _message(own)) for own in study.summaries if own.status == "excluded"],
        remedies=_remedies(study),
        subject_links=_subject_links(study),
        interpolated=sum(bool(summary.overview.interpolated) for summary in measured),
        spreads=found,
        unlike_peaks=len(unlike),
        pooled_peaks=[own for name, own in peaks.items() if name not in unlike],
        outliers=_outliers(found),
        fence=FENCE,
        site=site_words(site),
        posterior=site == POSTERIOR,
        elsewhere=sum(summary.headline.site != site for summary in measured),
        leads=lead_bands(study.settings.bands),
        table=_recording_table(study, found, site),
        hidden_columns=study.metadata_columns[MOST_METADATA_COLUMNS:],
        distributions=distributions,
        mean=mean,
        scalp=scalp,
        maps=maps,
        course=course,
        curves=curves,
        files=_files(study.settings),
    )


def _unlike_peaks(peaks: Mapping[str, PeakContext]) -> set[str]:
    """The recordings whose peak is from open eyes, if there are peaks from closed eyes to describe the study by."""
    has_closed = any(own.eyes == "closed" for own in peaks.values())
    return {name for name, own in peaks.items() if has_closed and own.eyes == "open"}


def _files(settings: Settings) -> dict[str, str]:
    """The other files that this run wrote, with what each holds."""
    asked_for = {
        "epochs.csv": settings.per_epoch,
        "spectra.csv": settings.spectra,
        "time_course.csv": settings.time_course,
        "review_applied.csv": settings.review,
    }
    return {name: words for name, words in _FILES.items() if asked_for.get(name, True)}


def _subject_links(study: StudyView) -> dict[str, str]:
    return {subject.name: quote(study.subject_files[subject.name]) for subject in study.subjects}


def _message(summary: Summary) -> str:
    """Why it has no values, or its warnings. A warning's remedy is on the recording's own page."""
    if summary.status == "warning" and summary.overview.warnings:
        return " ".join(summary.overview.warnings)
    return without_name(summary.row.get("message") or "", summary.name)


def _detail(summary: Summary) -> str:
    """What stands under a recording's name in the table. A reader's own note stays as it was typed."""
    return _message(summary) if summary.status == "excluded" else without_flags(_message(summary))


def _remedies(study: StudyView) -> list[str]:
    """In full, the messages that the page shortened because they name a flag."""
    messages = [f"{own.name}: {_message(own)}" for own in study.summaries if _detail(own) != _message(own)]
    others = [*study.notes, *(f"{name}: {reason}" for name, reason in study.skipped)]
    return messages + [text for text in others if without_flags(text) != text]


def _outliers(found: Sequence[Distribution]) -> dict[str, list[str]]:
    """By recording, what sets it apart; the farthest first."""
    phrases: dict[str, list[str]] = {}
    far = [(spread, row) for spread in found for row in spread.apart.nonzero()[0]]
    for spread, row in sorted(far, key=lambda item: -item[0].remoteness[item[1]]):
        metric = spread.metric
        phrase = f"{metric.title.lower()} {metric.words(spread.values[row])} (median {metric.words(spread.median)})"
        phrases.setdefault(spread.names[row], []).append(phrase)
    return phrases


def _recording_table(study: StudyView, found: Sequence[Distribution], site: str) -> list[Column]:
    ranks = list(_STATUS_WORDS)
    rows = sorted(study.summaries, key=lambda summary: summary.status != "failed")
    apart = {(own.metric.key, own.names[row]) for own in found for row in own.apart.nonzero()[0]}

    def cells(column: str) -> list[float | None]:
        return [summary.row.get(column) for summary in rows]

    def metadata_column(name: str) -> Column:
        links = _subject_links(study) if name == SUBJECT else {}
        texts = (study.metadata.get(summary.name, {}).get(name, "") for summary in rows)
        return Column(name, [Cell(text, link=links.get(text)) for text in texts], kind="label")

    values = []
    for metric in metrics(study.settings):
        style = (lambda value: percent(value and value / 100)) if metric.key == "kept" else metric.style
        column = number_column(
            metric.title, metric.unit * metric.by_site, map(metric.of, rows), None if metric.is_log else style
        )
        if metric.key == "peak":
            noted = zip(column.cells, rows, strict=True)
            column = replace(column, cells=[replace(cell, detail=study.peaks[own.name].words) for cell, own in noted])
        other = [
            metric.by_site and summary.headline.site != site and metric.of(summary) is not None for summary in rows
        ]
        far = [(metric.key, summary.name) in apart for summary in rows]
        values.append(column.toned("flagged" if a else "elsewhere" * b for a, b in zip(far, other, strict=True)))
    whole = partial(fixed, decimals=0)
    return filled(
        [
            Column("Recording", [Cell(s.name, link=study.links.get(s.name), detail=_detail(s)) for s in rows]),
            Column(
                "Status",
                [Cell(_STATUS_WORDS[s.status], ranks.index(s.status), tone=f"status {s.status}") for s in rows],
                kind="rank",
            ),
            *(metadata_column(name) for name in study.metadata_columns[:MOST_METADATA_COLUMNS]),
            number_column("Length", "", cells("duration_s"), lambda own: spoken_duration(own) if own else MISSING),
            number_column("Channels", "good", cells("channels_used"), whole),
            *values,
        ]
    )
