"""Box plots with a box for each solver, in a panel for each instance."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...bench.analysis.inference.statistics import Floats
from ..document.parts import Figure
from .style import label, legend_below, series_style

# Inches.
_BOX, _TICKS, _PANEL = 0.2, 0.55, 1.25


class Box(NamedTuple):
    values: Floats
    remark: str = ""
    """Written above it, such as how many runs failed."""


def box_figure(
    caption: str, title: str, styles: Mapping[str, int], panels: Mapping[str, Sequence[Box]]
) -> Figure:
    """A figure of these panels, each with its own scale and a box for each solver."""
    looks: list[dict[str, Any]] = [
        series_style(style) | {"linestyle": ""} for style in styles.values()
    ]

    def draw(canvas: Canvas) -> None:
        width = canvas.get_figwidth()
        most = max(1, int((width - 0.2) / (_TICKS + _BOX * max(2, len(styles)))))
        rows = math.ceil(len(panels) / most)
        columns = math.ceil(len(panels) / rows)
        canvas.set_size_inches(width, max(1.8, _PANEL * rows))
        for place, (name, boxes) in enumerate(panels.items(), start=1):
            axes = canvas.add_subplot(rows, columns, place)
            axes.set_title(label(name, int(13 * width / columns)))
            for position, (box, look) in enumerate(zip(boxes, looks, strict=True)):
                _draw(axes, position, box, look["color"], look["marker"])
            _frame(axes, boxes)
        canvas.supylabel(title, size=8)
        legend_below(canvas, [Line2D([], [], **look) for look in looks], list(styles))

    return Figure("box", caption, draw)


def _draw(axes: Axes, position: int, box: Box, colour: str, marker: str) -> None:
    if box.remark:
        above = axes.get_xaxis_transform()
        axes.text(
            position, 1, box.remark, transform=above, rotation=90, ha="center", va="top", size=6
        )
    if not len(box.values):
        return
    line = {"color": colour, "linewidth": 0.8}
    axes.boxplot(
        box.values,
        positions=[position],
        widths=0.6,
        manage_ticks=False,
        patch_artist=True,
        boxprops={"edgecolor": colour, "facecolor": to_rgba(colour, 0.15), "linewidth": 0.8},
        whiskerprops=line,
        capprops=line,
        medianprops=line | {"linewidth": 1.2},
        flierprops={"marker": ".", "markersize": 2, "markeredgecolor": colour},
    )
    median = np.median(box.values)
    axes.plot(position, median, marker=marker, color=colour, markerfacecolor="white", zorder=3)


def _frame(axes: Axes, boxes: Sequence[Box]) -> None:
    axes.set(xticks=[], xlim=(-0.6, len(boxes) - 0.4))
    values = np.concatenate([box.values for box in boxes])
    if not len(values):
        axes.set_yticks([])
        return
    low, high = values.min(), values.max()
    whole = bool((values == values.round()).all())
    margin = 0.1 * (high - low) or (0.5 if whole else 0.01 * abs(high))
    headroom = 8 if any(box.remark and len(box.values) for box in boxes) else 1
    axes.set_ylim(low - margin, high + headroom * margin)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=whole, min_n_ticks=1))
    axes.ticklabel_format(axis="y", style="plain")
