"""A subject's page: one file that sets that person's recordings side by side."""

from collections.abc import Iterator

from eegbands.report.pages import page_files
from eegbands.report.selection import without_flags
from eegbands.report.study_page import StudyView
from eegbands.report.subject.figures import MOST_RECORDINGS, subject_maps, subject_spectra
from eegbands.report.subject.reactivity import reactivity_findings
from eegbands.report.subject.recordings import SUBJECT, Subject
from eegbands.report.subject.table import subject_table


def render_subjects(study: StudyView) -> Iterator[tuple[str, bytes]]:
    """The path below the output folder and the content of each subject's page, one at a time."""
    for subject in study.subjects:
        yield from _render(subject, study).items()


def _render(subject: Subject, study: StudyView) -> dict[str, bytes]:
    scalp, maps = subject_maps(subject, study.settings)
    own_warnings = [
        f"{own.name}: {without_flags(text)}"
        for own in subject.recordings
        for text in own.overview.warnings or _older_warning(own.status)
    ]
    others = [own for own in study.unmeasured if study.metadata.get(own.name, {}).get(SUBJECT) == subject.name]
    return page_files(
        study.subject_files[subject.name],
        "subject.html",
        [],
        subject=subject,
        running_head=f"Subject {subject.name}",
        index_link="../index.html",
        alike={
            column: value
            for column, value in subject.metadata[0].items()
            if value and column not in (SUBJECT, *subject.differing_columns)
        },
        references=list(subject.references(range(len(subject.recordings)))),
        differences=list(subject.differences()),
        own_warnings=own_warnings,
        others=others,
        findings=reactivity_findings(subject, list(study.settings.bands)),
        table=subject_table(subject, study.settings, study.links),
        scalp=scalp,
        maps=maps,
        spectra=subject_spectra(subject, study.settings),
        most_drawn=MOST_RECORDINGS,
    )


def _older_warning(status: str) -> list[str]:
    """Release 1.0 stored its warnings only together with their remedies."""
    return ["It has warnings, which its own page gives."] * (status == "warning")
