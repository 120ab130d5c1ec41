"""The viewer as three pieces of text, for a page to include."""

from dataclasses import dataclass

from markupsafe import Markup

from eegbands.analysis.result import Analysis


@dataclass(frozen=True, kw_only=True)
class Viewer:
    """What a page needs to show the scrolling EEG."""

    html: Markup  # for the body
    css: Markup  # for a <style> element
    script: Markup  # for a <script> element after `html`


def render_viewer(analysis: Analysis) -> Viewer | None:
    """The viewer of one recording, or None if its settings leave the signal out."""
    if not analysis.settings.viewer:
        return None
    return Viewer(html=Markup('<div id="viewer" hidden></div>'), css=Markup(""), script=Markup(""))
