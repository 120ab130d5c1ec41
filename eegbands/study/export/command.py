"""`eegbands filter`: the filtered signals, a file per band."""

import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from eegbands.analysis.engine.channel_groups import preprocess_groups
from eegbands.analysis.individual_bands import place_bands
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.errors import OutputError, RecordingError, SettingsError, name_in_errors
from eegbands.io.recording import Annotation, Note, Recording, SignalGroup
from eegbands.settings.model import AS_RECORDED, Settings
from eegbands.study.execution.single import open_source
from eegbands.study.execution.task import explain_failure
from eegbands.study.export.signals import FORMATS, write_filtered
from eegbands.study.progress import Observer
from eegbands.study.run import find_inputs, input_paths
from eegbands.study.storage.folder import OutputFolder, lock_output
from eegbands.study.storage.paths import distinct_paths
from eegbands.text import listed, suggestion
from eegbands.threads import usable_cores


def export_filtered(settings: Settings, output: Path, file_format: str, observer: Observer) -> list[str]:
    """Returns the names of the recordings that failed."""
    kind = file_format.lower().lstrip(".")
    if kind not in FORMATS:
        raise SettingsError(
            f"There is no format {file_format!r}.{suggestion(kind, FORMATS)} Choose from {listed(FORMATS)}."
        )
    found = find_inputs(settings)
    bare = {source.name: str(PurePosixPath(source.name).with_suffix("")) for source in found.recordings}
    repeats = Counter(bare.values())
    stems = {name: stem if repeats[stem] == 1 else name.replace(".", "_") for name, stem in bare.items()}
    names = distinct_paths(
        (f"{name}\n{band}", f"{stem}_{band.replace('/', '_')}")
        for name, stem in stems.items()
        for band in settings.bands
    )
    failed = []
    with lock_output(output, command="filter", inputs=input_paths(settings, found), tell=observer.noted) as folder:
        folder.require_free(stem + FORMATS[kind] for stem in names.values())
        observer.started(len(found.recordings), found.skipped, ())
        for source in found.recordings:
            targets = {band: names[f"{source.name}\n{band}"] for band in settings.bands}
            scratch = folder.scratch()
            try:
                warnings = _export_one(source.path, settings, kind, targets, scratch, folder)
            except Exception as error:
                if isinstance(error, OSError) and not isinstance(error, OutputError):
                    raise  # the disk, not the recording
                failed.append(source.name)
                observer.finished(source.name, "failed", explain_failure(source.name, error))
            else:
                observer.finished(source.name, "warning" if warnings else "ok", " ".join(warnings))
            shutil.rmtree(scratch, ignore_errors=True)
    return failed


def _export_one(
    path: Path, settings: Settings, kind: str, targets: dict[str, str], scratch: Path, folder: OutputFolder
) -> list[str]:
    recording = open_source(path, settings)
    with name_in_errors(recording.name):
        settings, _ = place_bands(recording, settings, threads=usable_cores())
        groups, told = _preprocessed(recording, settings)
    warnings = [note.text for note in (*recording.notes, *told) if note.warning]
    staged: dict[str, Path] = {}
    for index, (group, annotations) in enumerate(groups):
        bank = design_bank(settings, group.sfreq)
        # One file holds one sampling rate, and under preprocessing one set of gaps.
        earlier = sum(other.sfreq == group.sfreq for other, _ in groups[:index])
        rate = f"_{group.sfreq:g}Hz" * (len(recording.groups) > 1) + f"_{earlier + 1}" * (earlier > 0)
        bands = {f"{targets[band.name]}{rate}{FORMATS[kind]}": band for band in bank.bands if band.kernel}
        warnings += [
            f"No {band.name}{rate} file is written: {band.obstacle}." for band in bank.bands if not band.kernel
        ]
        if bands:
            with name_in_errors(recording.name):
                files, notes = write_filtered(group, annotations, bands, kind, scratch, usable_cores())
            staged |= files
            warnings += notes
    if not staged:
        raise RecordingError(
            f"{recording.name}: no band fits its sampling rate. {' '.join(warnings)} Choose other bands."
        )
    if taken := folder.foreign(staged):
        raise RecordingError(f"{recording.name}: {folder.in_the_way(taken)}")
    folder.install(staged, durable=False)
    return warnings


def _preprocessed(
    recording: Recording, settings: Settings
) -> tuple[list[tuple[SignalGroup, Sequence[Annotation]]], list[Note]]:
    """Each group as `run` would measure it, with its annotations. Without a step to fit, no survey is needed."""
    if settings.reference == AS_RECORDED and settings.eyes != "correct" and not settings.interpolate:
        return [(group, recording.annotations) for group in recording.groups], []
    sources, notes = preprocess_groups(recording, settings, usable_cores())
    return [
        (own.as_group(), [*filter(None, map(own.on_own_channels, recording.annotations))]) for own in sources
    ], notes
