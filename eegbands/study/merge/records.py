"""The settings, methods and provenance of a joined study, from those of its folders."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from eegbands.analysis.output.methods_text import methods_text
from eegbands.errors import SettingsError
from eegbands.settings.file import joined_differences, settings_toml, without_detours
from eegbands.settings.model import Settings
from eegbands.study.merge.members import Member
from eegbands.study.merge.parts import Part
from eegbands.study.merge.rows import joined_names, unmatched_decisions
from eegbands.study.storage.cache import BESIDE_THE_NUMBERS, Entry
from eegbands.study.storage.decisions import UNMATCHED
from eegbands.study.storage.provenance import NAMED
from eegbands.study.storage.publish import METHODS, SETTINGS
from eegbands.text import counted, printable
from eegbands.version import __version__

_Item = TypeVar("_Item")

_SELECTING = ("inputs", "subjects", "tasks")
_ONE_FOR_ALL = ("metadata", "name_pattern", "events")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z0-9])")


def joined_settings(parts: Sequence[Part]) -> tuple[Settings, list[str]]:
    """The settings of one run over all the folders' inputs, and those that may keep it from giving their results."""
    each = {key: _distinct(_resolved(getattr(part.settings, key)) for part in parts) for key in BESIDE_THE_NUMBERS}
    joined: dict[str, Any] = {key: each[key][0] if len(each[key]) == 1 else None for key in _ONE_FOR_ALL}
    for key in (*_SELECTING, "review"):
        takes_all = key in ("subjects", "tasks") and () in each[key]
        joined[key] = () if takes_all else tuple(dict.fromkeys(item for items in each[key] for item in items))
    joined |= {"report": any(each["report"]), "viewer": any(part.settings.viewer for part in parts)}

    selecting = [key for key in _SELECTING if len(each[key]) > 1]
    varied = [key for key in _ONE_FOR_ALL if len(each[key]) > 1] + selecting * (len(selecting) > 1)
    # One path may have held other content in each run, and one run would give every review to every recording.
    varied += [key for key in ("metadata", "review") if len(_distinct(_contents(part, key) for part in parts)) > 1]
    varied += [key for part in parts for key in joined_differences((part.path / SETTINGS).read_text("utf-8-sig"))]
    return parts[0].settings.model_copy(update=joined), _distinct(varied)


def joined_settings_text(parts: Sequence[Part], settings: Settings, output: Path) -> str:
    """The content of settings.toml. For another release's folders, it has only the keys that this release knew."""
    if _is_of_this_release(parts):
        return settings_toml(settings, output)
    text = (parts[0].path / SETTINGS).read_text("utf-8-sig")
    stored, joined = tomllib.loads(text), settings.stored()
    values = {
        key: joined.get(key) if key in (*BESIDE_THE_NUMBERS, "montage") else value
        for key, value in stored.items()
        if key != "original_paths"
    }
    comment = "".join(re.findall(r"\A#.*\n", text))  # release 1.0 is known by it
    return comment + tomli_w.dumps({key: value for key, value in values.items() if value is not None})


def joined_methods(parts: Sequence[Part], settings: Settings, entries: Sequence[Entry]) -> str:
    """The methods as plain text. What another release did is told in its own words, since ours would be untrue."""
    if _is_of_this_release(parts):
        return methods_text(settings, [entry.summary for entry in entries])
    told = [_SENTENCE_END.split(_stored_methods(part)) for part in parts]
    shared = [sentence for sentence in told[0] if all(sentence in sentences for sentences in told)]
    opening = (
        f"The results of {counted(len(entries), 'recording')} were joined from {counted(len(parts), 'run')} of "
        f"eegbands {parts[0].provenance['versions']['eegbands']} with the same settings."
    )
    apart = [
        f"Run {number} alone: {' '.join(own)}"
        for number, sentences in enumerate(told, start=1)
        if (own := [sentence for sentence in sentences if sentence not in shared])
    ]
    return " ".join([opening, *["In each run:"] * bool(shared), *shared, *apart])


def joined_origin(parts: Sequence[Part], members: Mapping[str, Member]) -> dict[str, Any]:
    """What provenance.json says about the study as a whole."""
    records = [part.provenance for part in parts]
    pythons = _distinct(str(record["versions"].get("python")) for record in records)
    return {
        "versions": records[0]["versions"] | {"python": ", ".join(pythons)},
        "platform": ", ".join(_distinct(str(record.get("platform")) for record in records)),
        **{
            key: _distinct(file for record in records for file in record.get(key, ()))
            for key in ("metadata_files", "montage_files", "review_files")
        },
        UNMATCHED: unmatched_decisions(parts, members),
        NAMED: joined_names(parts, members),
        "merged_by": __version__,
        "merged_from": [
            {"folder": printable(part.path.resolve().name), "notes": part.provenance.get("notes", [])} for part in parts
        ],
    }


def _contents(part: Part, key: str) -> list[str]:
    """The checksums of the folder's `metadata` or `review` files, apart from a participants.tsv that was found."""
    given = part.settings.review if key == "review" else filter(None, [part.settings.metadata])
    names = {printable(path.name) for path in given}
    return [file["sha256"] for file in part.provenance.get(f"{key}_files", ()) if file["name"] in names]


def _is_of_this_release(parts: Sequence[Part]) -> bool:
    return bool(parts[0].provenance["versions"].get("eegbands") == __version__)


def _stored_methods(part: Part) -> str:
    try:
        markdown = (part.path / METHODS).read_text("utf-8-sig", errors="replace")
    except OSError as error:
        message = f"{part.path / METHODS} cannot be read ({error.strerror}). Restore it, or run that folder again."
        raise SettingsError(printable(message)) from None
    return " ".join(re.sub(r"\\(.)", r"\1", markdown.removeprefix("# Methods")).split())


def _resolved(value: Any) -> Any:
    """A setting with one spelling for each path, whichever folder's settings file led there."""
    if isinstance(value, tuple):
        return tuple(map(_resolved, value))
    return without_detours(value) if isinstance(value, Path) else value


def _distinct(items: Iterable[_Item]) -> list[_Item]:
    """Each item once, in order. They need not be hashable."""
    return list({repr(item): item for item in items}.values())
