"""One series for each solver: on shared axes if they are few, else in a small panel each.

Solvers tie often, and a dozen lines that lie on each other cannot be told apart in grey.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from ..document.parts import COLUMN_WIDTH, Figure, joined
from .style import label, legend_below, series_style

MOST_TOGETHER = 4
MOST_PROFILES_TOGETHER = 8
"""Profiles have no bands, and are read against each other."""
MOST_PANELS = 24
BACKGROUND = "0.8"

_COLUMNS = 3
"""Of panels, in the width of a journal's column."""
_TITLE_CHARACTERS, _TITLE_SIZE = 19, 6.5
# Inches.
_PANEL, _TITLE_LINE, _FOOT, _SIDE = 0.62, 0.11, 0.38, 0.06


class Chart(NamedTuple):
    """What to draw for some solvers, whether on shared axes or in panels."""

    styles: Mapping[str, int]
    """Each solver's `series_style`, which keeps its look the same in every figure."""
    labels: tuple[str, str]
    frame: Callable[[Axes, bool], None]
    """Sets scales and limits, and draws what all share. It is told whether the axes are a panel."""
    draw: Callable[[Axes, int, dict[str, Any]], Artist]
    """Gets a solver's position and keywords for ``Axes.plot``, and returns its line."""
    most_together: int = MOST_TOGETHER
    sampled: Collection[str] = ()
    """The names of the solvers whose lines rest on sampled traces, and are marked so."""

    @property
    def apart(self) -> bool:
        return len(self.styles) > self.most_together


def chart_figure(name: str, caption: str, chart: Chart, closing: str = "") -> Figure:
    """The chart as a figure. Its caption gains how to read any panels, and then ``closing``."""
    if chart.apart:
        caption += " Each panel shows one solver, with the others in light grey."
    if len(chart.styles) > MOST_PANELS:
        caption += f" Only the first {MOST_PANELS} of the {len(chart.styles)} solvers have a panel."
    lay_out = _apart if chart.apart else _together
    return Figure(name, joined(caption, closing), lambda c: lay_out(c, chart), (COLUMN_WIDTH, 2.2))


def grid_figure(
    name: str, caption: str, titles: Sequence[str], rows: Sequence[Sequence[Chart]]
) -> Figure:
    """Charts of the same solvers in a grid, with a title for each column and one legend."""

    def lay_out(canvas: Canvas) -> None:
        grid = canvas.subplots(len(rows), len(titles), sharex=True, sharey="row", squeeze=False)
        for row, charts in zip(grid, rows, strict=True):
            for axes, chart in zip(row, charts, strict=True):
                lines = _draw_together(axes, chart)
                axes.label_outer()
        for axes, title in zip(grid[0], titles, strict=True):
            axes.set_title(title)
        legend_below(canvas, lines, list(rows[0][0].styles))

    return Figure(name, caption, lay_out, (COLUMN_WIDTH, 2.8))


def _together(canvas: Canvas, chart: Chart) -> None:
    names = [f"{name} (sampled)" if name in chart.sampled else name for name in chart.styles]
    legend_below(canvas, _draw_together(canvas.subplots(), chart), names)


def _draw_together(axes: Axes, chart: Chart) -> list[Artist]:
    chart.frame(axes, False)
    lines = [
        chart.draw(axes, n, series_style(style)) for n, style in enumerate(chart.styles.values())
    ]
    axes.set(xlabel=chart.labels[0], ylabel=chart.labels[1])
    return lines


def _apart(canvas: Canvas, chart: Chart) -> None:
    """Laid out by arithmetic, which is several times quicker than matplotlib's solver."""
    canvas.set_layout_engine(None)
    names = list(chart.styles)[:MOST_PANELS]
    titles = [label(name, _TITLE_CHARACTERS) for name in names]
    pitch = _PANEL + 0.1 + _TITLE_LINE * max(title.count("\n") + 1 for title in titles)
    width = canvas.get_figwidth()
    columns = max(1, min(round(_COLUMNS * width / COLUMN_WIDTH - 0.3), len(titles)))
    rows = math.ceil(len(titles) / columns)
    height = rows * pitch + _FOOT
    canvas.set_size_inches(width, height)
    panels = [canvas.add_axes((0, 0, 1, 1)) for _ in titles]
    for index, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        chart.frame(axes, True)
        chart.draw(axes, index, series_style(chart.styles[names[index]]))
        axes.set_title(title, fontsize=_TITLE_SIZE, pad=2.5, y=1)
        if names[index] in chart.sampled:
            axes.text(1, 0.5, "sampled", transform=axes.transAxes, ha="right", size=5.5)
        lowest, leftmost = index + columns >= len(titles), index % columns == 0
        axes.tick_params(labelsize=6, length=2, pad=1.5, labelbottom=lowest, labelleft=leftmost)
    left = 0.27 + 0.052 * max(len(text.get_text()) for text in panels[0].get_yticklabels())
    step = (width - left) / columns
    for index, axes in enumerate(panels):
        row, column = divmod(index, columns)
        x, y = left + column * step, _FOOT + (rows - 1 - row) * pitch
        box = x / width, y / height, (step - 2 * _SIDE) / width, _PANEL / height
        axes.set_position(box)
    _fit_titles(panels, (step - _SIDE) * canvas.dpi)
    canvas.supxlabel(chart.labels[0], x=0.5 + left / width / 2, y=0.04 / height, size=8)
    canvas.supylabel(chart.labels[1], x=0.01, y=0.5 + _FOOT / height / 2, size=8)


def _fit_titles(panels: Sequence[Axes], pixels: float) -> None:
    """Make all the titles smaller if one of them is wider than this."""
    widest = max(axes.title.get_window_extent().width for axes in panels)
    if widest > pixels:
        for axes in panels:
            axes.title.set_fontsize(_TITLE_SIZE * pixels / widest)
