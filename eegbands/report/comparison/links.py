"""The study page's links to the comparisons beside it. Importing this does not import Matplotlib."""

import re
from collections.abc import Iterable
from html import escape
from urllib.parse import quote

_SLOT = "<!-- comparison -->"
_LINK = r'<a class="onward" href="comparison[^"]*\.html">[^<]*</a>'
_SLOT_OR_LINKS = re.compile(rf"{_SLOT}|{_LINK}(?:\n{_LINK})*")
_PAGE = re.compile(r"comparison(?:-([\w-]+))?\.html")


def link_comparisons(index_html: str, files: Iterable[str]) -> str:
    """Return the study page with a link to each comparison page among `files`, in place of any earlier links."""
    names = sorted({page[1] or "" for file in files if (page := _PAGE.fullmatch(file))})
    return _SLOT_OR_LINKS.sub(lambda _: "\n".join(map(_link, names)) or _SLOT, index_html, count=1)


def _link(name: str) -> str:
    if not name:
        return '<a class="onward" href="comparison.html">See the group comparison</a>'
    return f'<a class="onward" href="comparison-{quote(name)}.html">See the comparison “{escape(name)}”</a>'
