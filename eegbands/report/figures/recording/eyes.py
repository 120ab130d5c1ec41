"""What was subtracted as eye activity: its field over the scalp, and the EEG before and after."""

import numpy as np

from eegbands.analysis.engine.excerpt import read_excerpt
from eegbands.analysis.preprocessing.step import EyePattern
from eegbands.report.figures.by_channel import channel_picture
from eegbands.report.figures.canvas import house_style, line_key
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.recording.trace_sheet import TraceSheet
from eegbands.report.figures.scales import change_scale
from eegbands.report.numbers import amount, clock
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT, ALERT, INK
from eegbands.report.selection import Focus

_WORDS = {"blink": ("Blinks", "blink"), "saccade": ("Eye movements", "eye movement")}
_MOST_TRACES = 6


@house_style()
def eye_pictures(focus: Focus, scalp: Scalp) -> list[Picture]:
    """A map of each pattern, and then a typical example of each."""
    patterns = focus.analysis.eye_patterns
    examples = [_example(focus, pattern) for pattern in patterns] if focus.analysis.signals else []
    return [*(_field(focus, scalp, pattern) for pattern in patterns), *examples]


def _field(focus: Focus, scalp: Scalp, pattern: EyePattern) -> Picture:
    by_name = dict(zip(pattern.channels, 100 * pattern.weights, strict=True))
    values = np.array([[by_name.get(name, np.nan) for name in focus.power.channels]])
    largest = pattern.channels[int(np.abs(pattern.weights).argmax())]
    panel = Panel(
        title="Size at each channel",
        unit="% of the largest",
        values=values,
        scale=change_scale(values),
        colour=ACCENT,
        interpolated=focus.interpolated,
    )
    caption = f"About {amount(pattern.per_minute, 0)} a minute, typically {amount(pattern.size_uv, 0)} µV at {largest}."
    title = f"{_WORDS[pattern.kind][0]}: the pattern that was subtracted"
    return channel_picture(f"eyes-{pattern.kind}", title, scalp, [panel], caption)


def _example(focus: Focus, pattern: EyePattern) -> Picture:
    """The channels that the pattern is largest in, and the one that it is smallest in."""
    signals = focus.analysis.signals[0]
    by_size = [pattern.channels[row] for row in np.argsort(-np.abs(pattern.weights), kind="stable")]
    by_size = [name for name in by_size if name in signals.source.montage.names]
    names = list(dict.fromkeys(by_size[: _MOST_TRACES - 1] + by_size[-1:]))
    before, after = (
        read_excerpt(source, names, pattern.example, pattern.example)
        for source in (signals.uncorrected, signals.source)
    )
    title = f"A typical {_WORDS[pattern.kind][1]}, before and after"
    keys = [("as recorded", line_key(ALERT)), ("after subtraction", line_key(INK))]
    sheet = TraceSheet(title, focus, before, keys=keys, marks=signals)
    middles = np.median(after.eeg, axis=1, keepdims=True)
    sheet.draw(before.eeg - middles, [ALERT] * len(names))
    sheet.draw(after.eeg - middles, [INK] * len(names))
    caption = f"From {clock(after.onset)} into the recording. Negative is up. Shaded time was still left out."
    alt = f"EEG traces of {len(names)} channels, before and after eye activity was subtracted."
    return sheet.canvas.picture(f"eyes-{pattern.kind}-traces", alt, caption + sheet.name_key)
