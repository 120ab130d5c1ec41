"""A page of EEG as clinicians see it: a trace for each channel, negative up, with a line at each second."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.result import Excerpt, GroupSignals
from eegbands.arrays import Floats
from eegbands.report.figures.canvas import SMALL, WIDE, Canvas, Key, legend_height, patch_key
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import round_up, tick_text
from eegbands.report.palette import CAUSES, INK, KEPT_SLOW_WAVE, MUTED
from eegbands.report.selection import Focus, starred

TIME_LEFT, TIME_WIDTH = 1.0, 8.6  # inches; figures with a time axis line up
PAGE_SECONDS = 10.0  # a shorter excerpt is not stretched, since the eye judges frequency by width
_LEAST_STEP_UV = 1.0
_SHADE = 0.25
_UNDERLINE = (0.36, 0.48)  # in rows below a trace


class TraceSheet:
    """The paper for an excerpt's traces, with their names, a scale bar, and the verdict on each moment.

    The gain suits the `typical` row, or else the livelier channels. With `marks`, rejected time is shaded by its cause
    and kept slow waves are underlined. `labels` take the place of the channels' names.
    """

    def __init__(
        self,
        title: str,
        focus: Focus,
        excerpt: Excerpt,
        *,
        colours: Sequence[str] = (),
        labels: Sequence[str] = (),
        keys: Sequence[Key] = (),
        marks: GroupSignals | None = None,
        typical: int | None = None,
    ) -> None:
        self._excerpt = excerpt
        self._times = np.arange(excerpt.eeg.shape[1]) / excerpt.sfreq
        self.centred: Floats = excerpt.eeg - np.median(excerpt.eeg, axis=1, keepdims=True)
        swings = 2 * np.percentile(np.abs(self.centred), 99, axis=1)
        swing = np.percentile(swings, 80) if typical is None else swings[typical]
        self._step = round_up(max(float(swing), _LEAST_STEP_UV))  # µV from one trace to the next

        count = len(self.centred)
        self._pitch = float(np.clip(4.6 / count, 0.27, 0.62))  # inches from one trace to the next
        top = np.clip(self.centred[0].min() / self._step - 0.05, -2, -0.7)
        bottom = count - 1 + np.clip(self.centred[-1].max() / self._step + 0.05, 0.7, 2)
        height = self._pitch * (bottom - top)
        shaded = list(self._marked(marks)) if marks else []
        keys = [*keys, *((words, {**patch_key(colour), "alpha": alpha}) for words, colour, alpha, _, _ in shaded)]
        self.canvas = Canvas(title, height + 0.52 + legend_height(keys, WIDE - TIME_LEFT), WIDE)
        seconds = max(len(self._times) / excerpt.sfreq, PAGE_SECONDS)
        self._plot = Plot(self.canvas, TIME_LEFT, 0.05, TIME_WIDTH, height, (0, seconds), (bottom, top))
        whole = range(int(seconds + 0.01) + 1)
        self._plot.x_axis((list(whole), list(map(str, whole))), "Seconds", grid=True)
        for _, colour, alpha, times, rows in shaded:
            self._plot.boxes(times, rows, colour=colour, alpha=alpha)
        self.canvas.legend(keys, TIME_LEFT, height + 0.5)

        self.name_key = ""  # for the caption, where a name could not be drawn as it is
        for row, label in enumerate(labels or self._channel_labels(focus)):
            colour = colours[row] if colours else INK
            self.canvas.text(TIME_LEFT - 0.08, float(self._plot.down(row)), label, ha="right", size=SMALL, color=colour)
        self._scale_bar()

    def draw(self, microvolts: Floats, colours: Sequence[str]) -> None:
        """Draw channels × samples, each about its own line."""
        levels = np.arange(len(microvolts))[:, None] + microvolts / self._step
        for level, colour in zip(levels, colours, strict=True):
            self._plot.line(self._times, level, color=colour, linewidth=0.6)

    def _channel_labels(self, focus: Focus) -> list[str]:
        every = fitted_names(focus.power.channels, 0.8, "#", points=SMALL)
        rows = [focus.power.channels.index(name) for name in self._excerpt.channels]
        self.name_key = stand_in_key(self._excerpt.channels, [every[row] for row in rows])
        self.name_key += " A star marks an interpolated channel." * bool(focus.interpolated[rows].any())
        return [starred(every[row], focus.interpolated[row]) for row in rows]

    def _marked(self, signals: GroupSignals) -> Iterator[tuple[str, str, float, Floats, Floats]]:
        """Each kind of mark's words, colour and opacity, and the seconds and rows of its boxes."""
        onset, names = self._excerpt.onset, signals.source.montage.names
        row_of = np.array(
            [self._excerpt.channels.index(name) if name in self._excerpt.channels else -1 for name in names]
        )
        length = len(self._times) / self._excerpt.sfreq

        def on_the_page(spans: ChannelSpans) -> ChannelSpans:
            spans = spans.overlapping(onset, onset + length)
            return spans.select(row_of[spans.channel] >= 0)

        def boxes(spans: ChannelSpans, within_row: tuple[float, float]) -> tuple[Floats, Floats]:
            seconds = np.clip(np.column_stack([spans.start, spans.end]) - onset, 0, length)
            return seconds, row_of[spans.channel][:, None] + np.array(within_row)

        rejected, kept = on_the_page(signals.rejected), on_the_page(signals.slow_waves)
        for cause in map(Reason, np.unique(rejected.value).astype(int).tolist()):
            yield cause.words, CAUSES[cause], _SHADE, *boxes(rejected.select(rejected.value == cause), (-0.5, 0.5))
        if len(kept):
            yield "slow waves that were kept", KEPT_SLOW_WAVE, 0.8, *boxes(kept, _UNDERLINE)

    def _scale_bar(self) -> None:
        bar = round_up(0.4 * self._step, (1, 2, 5))
        x, y, inches = TIME_LEFT + TIME_WIDTH + 0.1, self._plot.bottom - 0.08, self._pitch * bar / self._step
        self.canvas.line([x, x], [y, y - inches], color=INK, linewidth=1.6, solid_capstyle="butt")
        words = f"{tick_text(bar)} µV" if bar < 1000 else f"{tick_text(bar / 1000)} mV"
        self.canvas.text(x + 0.06, y - inches / 2, words, size=SMALL, color=MUTED)
