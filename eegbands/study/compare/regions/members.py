"""Which channels each region of a finished run holds. The tables do not say."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from eegbands.analysis.layout.regions import channel_groups
from eegbands.analysis.layout.review import is_named
from eegbands.settings.values import parse_regions
from eegbands.study.compare.tables import stored_setting
from eegbands.study.storage.cache import read_entry
from eegbands.study.storage.published import entry_file, read_provenance
from eegbands.study.storage.serialise import text_cell


class RegionMembers:
    """Looks them up one recording at a time, since most studies need few."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def of(self, recording: str, channels: Sequence[str]) -> dict[str, list[str]]:
        """By region, some of the recording's `channels`, all as the tables spell them.

        They come from its cache entry. Release 1.0 stored none, and a folder may be copied without its cache, so
        otherwise they are guessed from the names.
        """
        record = self._records.get(recording)
        entry = record and read_entry(entry_file(self._folder, record), check_rows=False)
        regions = (entry and entry.summary.regions) or self._by_name(channels)
        return {text_cell(region): list(map(text_cell, names)) for region, names in regions.items()}

    def _by_name(self, channels: Sequence[str]) -> dict[str, list[str]]:
        standard = {region: [channels[at] for at in rows] for region, rows in channel_groups(channels).items()}
        return standard | {
            region: [name for name in channels if any(is_named(own, name, "") for own in typed)]
            for region, typed in self._own_regions.items()
        }

    @cached_property
    def _records(self) -> dict[str, Mapping[str, Any]]:
        return {text_cell(own["recording"]): own for own in (read_provenance(self._folder) or {}).get("recordings", ())}

    @cached_property
    def _own_regions(self) -> dict[str, tuple[str, ...]]:
        try:
            return parse_regions(stored_setting(self._folder, "regions") or {})
        except ValueError:
            return {}
