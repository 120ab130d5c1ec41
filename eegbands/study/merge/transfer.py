"""Copying a recording's results from its own result folder into the cache of another, perhaps under a new name."""

import hashlib
import shutil
from dataclasses import replace
from pathlib import Path

from eegbands.study.execution.task import ENTRY_FILE, index_link
from eegbands.study.merge.members import Member
from eegbands.study.storage.cache import Entry, copy_entry
from eegbands.study.storage.paths import safe_part
from eegbands.study.storage.store import PAGE, Store, shelf_path


def transfer(member: Member, name: str, page_folder: str, store: Store, scratch: Path) -> Entry:
    """Add the recording to `store`, and return its entry. That has no pages if its report is missing or edited."""
    pages = {f"{page_folder}/{file}": content for file, content in _pages(member, page_folder).items()}
    staged = {page: scratch / str(number) for number, page in enumerate(pages)}
    for page, content in pages.items():
        staged[page].write_bytes(content)
    checksums = {page: hashlib.sha256(content).hexdigest() for page, content in pages.items()}
    entry = replace(_renamed(member.entry, name), pages=checksums)
    copy_entry(member.entry_file, scratch / ENTRY_FILE, entry, earlier_name=member.name)
    store.add(entry, scratch / ENTRY_FILE, staged)
    shutil.rmtree(scratch, ignore_errors=True)
    return entry


def _renamed(entry: Entry, name: str) -> Entry:
    summary = entry.summary
    if name == summary.name:
        return entry
    row = summary.row | {"recording": name}
    # An analysis opens its failure with the name in the tables, while a reader uses the file's own name.
    if summary.kernels and row["message"].startswith(f"{summary.name}: "):
        row["message"] = name + row["message"].removeprefix(summary.name)
    # Its report keeps the earlier name, so a run into the joined folder must not take it as up to date.
    return replace(entry, summary=replace(summary, row=row), cache_key="")


def _pages(member: Member, page_folder: str) -> dict[str, bytes]:
    """The report's files by their own names, linking back to the study page from `page_folder`; or none at all."""
    pages = {}
    for name, checksum in member.entry.pages.items():
        earlier_folder, _, file = name.rpartition("/")
        if not member.part.settings.report or any(part != safe_part(part) for part in name.split("/")):
            return {}
        content = _content(checksum, member.part.path / name, shelf_path(member.part.path, name, checksum))
        if content is None:
            return {}
        if file == PAGE:
            content = content.replace(_link(earlier_folder), _link(page_folder))
        pages[file] = content
    return pages


def _content(checksum: str, *places: Path) -> bytes | None:
    """The content of the first of these files that has this SHA-256."""
    contents = (path.read_bytes() for path in places if path.is_file())
    return next((content for content in contents if hashlib.sha256(content).hexdigest() == checksum), None)


def _link(page_folder: str) -> bytes:
    return f'href="{index_link(page_folder)}"'.encode()
