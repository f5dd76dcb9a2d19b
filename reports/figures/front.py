"""The least waste or cost at each limit on contiguity: alone, or beside what solvers found."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from ...bench.analysis.inference.statistics import Floats
from ..document.parts import Figure
from .panels import BACKGROUND, Chart
from .style import label, legend_below

_STACKS = "most open stacks"
_DODGE = 0.13
"""Stacks between the markers of neighbouring solvers, so that equal runs all show."""


class Staircase(NamedTuple):
    """The points of a front as they are drawn."""

    stacks: list[int]
    values: list[float]
    proved: list[bool]
    """Whether each value is proved to be the least for its stacks."""
    fewest: list[bool] | None = None
    """Whether its stacks are also proved to be the fewest for that value, if that is claimed."""

    def draw(self, axes: Axes) -> list[Artist]:
        """Draw a black step line, and give its filled markers (proved) and its hollow ones.

        A point whose value is proved, but not its stacks, is half filled.
        """
        axes.step(self.stacks, self.values, where="post", color="black", linewidth=0.9)
        points, proved = np.array([self.stacks, self.values]), np.array(self.proved, dtype=bool)
        both = proved & np.array(self.fewest or self.proved, dtype=bool)
        half = {"fillstyle": "bottom", "markerfacecoloralt": "white"}
        axes.plot(*points[:, proved & ~both], "o", color="black")[0].update(half)
        return [
            axes.plot(*points[:, chosen], "o", color="black", markerfacecolor=face)[0]
            for chosen, face in ((both, "black"), (~proved, "white"))
        ]


class Surfaces(NamedTuple):
    """What one solver's runs attain. Each has a row of stacks and waste for each corner."""

    best: Floats
    median: Floats
    worst: Floats
    """It has no rows if a run gave no plan, and nor has ``median`` if most did."""


def staircase_figure(caption: str, title: str, labels: tuple[str, str], front: Staircase) -> Figure:
    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        markers = front.draw(axes)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel=labels[0], ylabel=labels[1], title=label(title))
        legend_below(canvas, markers, [f"{labels[1]} proved", "not proved"])

    return Figure("front", caption, draw)


def tradeoff_chart(
    styles: Mapping[str, int], runs: Sequence[Floats], front: Staircase, title: str
) -> Chart:
    """A marker for each row of stacks and waste in each solver's ``runs``, over the front."""

    def draw(axes: Axes, index: int, style: dict[str, Any]) -> Artist:
        stacks, values = runs[index].T
        if chart.apart:
            style = style | {"markersize": 6}
            if not len(stacks):
                _remark(axes, "no plan")
        else:
            stacks = stacks + _DODGE * (index - (len(runs) - 1) / 2)
            style = style | {"markersize": 5.5}
        style["linestyle"] = ""
        return axes.plot(stacks, values, zorder=5, **style)[0]

    chart = Chart(styles, (_STACKS, title), _frame(runs, front), draw)
    return chart


def attainment_chart(
    styles: Mapping[str, int], surfaces: Sequence[Surfaces], front: Staircase, title: str
) -> Chart:
    """A line for each solver's median surface, in a band from its best to its worst."""

    def draw(axes: Axes, index: int, style: dict[str, Any]) -> Artist:
        best, median, worst = surfaces[index]
        right, top = axes.get_xlim()[1], axes.get_ylim()[1]
        edges = np.unique([*best[:, 0], *worst[:, 0], right])
        low, high = (
            np.append(top, corners[:, 1])[np.searchsorted(corners[:, 0], edges, side="right")]
            for corners in (best, worst)
        )
        axes.fill_between(edges, low, high, step="post", color=style["color"], alpha=0.15, lw=0)
        if not len(median):
            if chart.apart:
                _remark(axes, "most runs failed" if len(best) else "no plan")
            return axes.plot([], [], **style)[0]
        stacks, values = median.T
        line = [stacks[0], *stacks, right], [top, *values, values[-1]]
        corners = list(range(1, len(median) + 1))
        style = style | {"markersize": 6, "markevery": corners}
        return axes.plot(*line, drawstyle="steps-post", zorder=5, **style)[0]

    frame = _frame([corners for own in surfaces for corners in own], front)
    chart = Chart(styles, (_STACKS, title), frame, draw)
    return chart


def _frame(runs: Sequence[Floats], front: Staircase) -> Callable[[Axes, bool], None]:
    """Draws the front, on axes that also hold all these rows of stacks and waste."""
    everything = np.concatenate([*runs, np.column_stack([front.stacks, front.values])])
    (left, low), (right, high) = everything.min(axis=0), everything.max(axis=0)
    room, margin = max(0.6, 0.06 * (right - left)), 0.12 * (high - low) or 0.1 * high or 1

    def frame(axes: Axes, panel: bool) -> None:
        if panel:
            others = np.unique(everything, axis=0).T
            axes.plot(*others, linestyle="", marker="o", markersize=1.5, color=BACKGROUND)
        front.draw(axes)
        ends = [front.stacks[-1], right + room]
        axes.plot(ends, [front.values[-1]] * 2, color="black", linewidth=0.6, linestyle=":")
        axes.set(xlim=(left - room, right + room), ylim=(low - margin, high + margin))
        axes.xaxis.set_major_locator(MaxNLocator(4 if panel else 8, integer=True, min_n_ticks=1))
        whole = bool((everything == everything.round()).all())
        axes.yaxis.set_major_locator(MaxNLocator(3 if panel else 6, integer=whole, min_n_ticks=1))
        axes.ticklabel_format(axis="y", style="plain")

    return frame


def _remark(axes: Axes, text: str) -> None:
    axes.text(0.97, 0.8, text, transform=axes.transAxes, ha="right", size=6.5)
