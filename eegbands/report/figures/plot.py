"""A plot with fixed limits, drawn straight onto a canvas.

Setting up Matplotlib's own Axes and ticks takes longer than all of the drawing, and a study draws thousands of plots.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eegbands.arrays import Floats, true_runs
from eegbands.report.figures.canvas import SMALL, Canvas
from eegbands.report.figures.scales import Ticks
from eegbands.report.palette import GRID, MUTED, RULE

_TICK = 0.035  # inches
_FRAME: dict[str, Any] = {"color": RULE, "linewidth": 0.7}
_GRID: dict[str, Any] = {"color": GRID, "linewidth": 0.6, "zorder": 1.5}
_NO_TICKS: Ticks = ([], [])


@dataclass(frozen=True)
class Plot:
    """A frame on a canvas, in inches from its top left, and the values at the frame's sides."""

    canvas: Canvas
    left: float
    top: float
    width: float
    height: float
    x_range: tuple[float, float]  # at the left and at the right
    y_range: tuple[float, float]  # at the bottom and at the top

    @property
    def bottom(self) -> float:
        """The frame's lower side, in inches."""
        return self.top + self.height

    def across(self, x: ArrayLike) -> Floats:
        """How far from the canvas's left these values lie, in inches."""
        low, high = self.x_range
        return self.left + (np.asarray(x, float) - low) / (high - low) * self.width

    def down(self, y: ArrayLike) -> Floats:
        """How far from the canvas's top these values lie, in inches."""
        low, high = self.y_range
        return self.bottom - (np.asarray(y, float) - low) / (high - low) * self.height

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """A curve, or one for each row of `y`, cut off at the frame. It breaks at NaN."""
        self.canvas.line(*_strokes(self.across(x), self.down(y)), within=self._frame, **style)

    def stairs(self, edges: Floats, y: Floats, **style: Any) -> None:
        """A level line over each step between `edges`, joined to its neighbours."""
        self.line(np.repeat(edges, 2)[1:-1], np.repeat(y, 2), **style)

    def level(self, y: float, **style: Any) -> None:
        """A line from side to side."""
        self.line(self.x_range, [y, y], **style)

    def upright(self, x: float, **style: Any) -> None:
        """A line from bottom to top."""
        self.line([x, x], self.y_range, **style)

    def boxes(self, x_spans: ArrayLike, y_spans: ArrayLike | None = None, *, colour: str, alpha: float = 1.0) -> None:
        """Rectangles behind the lines, from n × 2 starts and ends. Without `y_spans` they fill the height."""
        x = self.across(x_spans).reshape(-1, 2)
        y = np.broadcast_to(self.down(self.y_range if y_spans is None else y_spans), x.shape)
        self.canvas.fill(x[:, [0, 1, 1, 0]], y[:, [0, 0, 1, 1]], colour, alpha=alpha, within=self._frame)

    def between(self, x: Floats, low: Floats, high: Floats, *, colour: str, alpha: float = 1.0) -> None:
        """The area between two curves, wherever both are known."""
        for start, stop in true_runs(np.isfinite(low + high)):
            around_x = np.append(x[start:stop], x[start:stop][::-1])
            around_y = np.append(low[start:stop], high[start:stop][::-1])
            self.canvas.fill(self.across([around_x]), self.down([around_y]), colour, alpha=alpha, within=self._frame)

    def x_axis(self, ticks: Ticks = _NO_TICKS, title: str = "", *, grid: bool = False) -> None:
        """The frame's lower side, with its ticks and title."""
        places = self.across(ticks[0])
        self.canvas.line([self.left, self.left + self.width], [self.bottom] * 2, **_FRAME)
        self.canvas.line(*_strokes(places[:, None], np.array([self.bottom, self.bottom + _TICK])), **_FRAME)
        if grid:
            self.canvas.line(*_strokes(places[:, None], np.array([self.top, self.bottom])), **_GRID)
        for place, words in zip(places, ticks[1], strict=True):
            self.canvas.text(place, self.bottom + 0.14, words, ha="center", size=SMALL, color=MUTED)
        self.canvas.text(self.left + self.width / 2, self.bottom + 0.32, title, ha="center", color=MUTED)

    def y_axis(self, ticks: Ticks = _NO_TICKS, *, grid: bool = False) -> None:
        """The frame's left side, with its ticks."""
        places = self.down(ticks[0])
        self.canvas.line([self.left] * 2, [self.top, self.bottom], **_FRAME)
        self.canvas.line(*_strokes(np.array([self.left - _TICK, self.left]), places[:, None]), **_FRAME)
        if grid:
            self.canvas.line(*_strokes(np.array([self.left, self.left + self.width]), places[:, None]), **_GRID)
        for place, words in zip(places, ticks[1], strict=True):
            self.canvas.text(self.left - 0.08, place, words, ha="right", size=SMALL, color=MUTED)

    @property
    def _frame(self) -> tuple[float, float, float, float]:
        return self.left, self.top, self.width, self.height


def _strokes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Curves × points as one curve, with NaN to lift the pen between them."""
    both = np.stack(np.broadcast_arrays(np.atleast_2d(x), np.atleast_2d(y)))
    lifted = np.concatenate([both, np.full((*both.shape[:2], 1), np.nan)], axis=2)
    return lifted[0].ravel(), lifted[1].ravel()
