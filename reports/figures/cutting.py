"""A cutting diagram: a bar for each cut, in order, beside the stacks that are open."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.figure import SubFigure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...model import Instance, Plan
from ...model.numbers import show
from ...model.stacks import stack_profile
from ...model.text import printable
from ..document.parts import COLUMN_WIDTH, Figure
from ..plans.layout import Span, shade, spans
from ..plans.text import describe
from .style import label, legend_below, save_figure

_ROW = 0.15
_TALLEST = 7.5
_TALLEST_FILE = 150
MOST_DIVIDED = 40
"""More pieces of one order than this are drawn as one block."""
_MOST_BLOCKS = 20_000
_CHARACTER = 0.052
"""Inches, at the size of the labels."""


def cutting_figure(instance: Instance, plan: Plan, caption: str) -> Figure:
    """The diagram of one plan, for a report."""

    def draw(canvas: Canvas) -> None:
        _draw_plan(canvas, canvas.get_size_inches()[0], instance, plan, title="")
        _draw_legend(canvas)

    return Figure("cutting-plan", caption, draw, _size(instance, plan))


def _size(instance: Instance, plan: Plan) -> tuple[float, float]:
    labelled = any(item.label for item in instance.items)
    crowded = any(sum(count for _, count in cut.pieces) > 12 for cut in plan.cuts)
    width = 2 * COLUMN_WIDTH if labelled or crowded else COLUMN_WIDTH
    return width, min(_ROW * max(len(plan.cuts), 3), _TALLEST) + 0.9


def save_cutting_diagrams(plans: Sequence[tuple[Instance, Plan]], path: Path) -> None:
    """Write one file with the diagrams one under another, each with a title."""
    sizes = [_size(*pair) for pair in plans]
    width, heights = max(size[0] for size in sizes), [size[1] + 0.4 for size in sizes]

    def draw(canvas: Canvas) -> None:
        parts = canvas.subfigures(len(plans), squeeze=False, height_ratios=heights)
        for part, pair in zip(parts[:, 0], plans, strict=True):
            _draw_plan(part, width, *pair, _title(*pair))
        _draw_legend(canvas)

    save_figure(Figure("cutting", "", draw, (width, min(sum(heights), _TALLEST_FILE))), path)


def _title(instance: Instance, plan: Plan) -> str:
    return "\n".join(filter(None, [label(instance.name), label(describe(instance, plan), 52)]))


def _draw_plan(
    canvas: Canvas | SubFigure, width: float, instance: Instance, plan: Plan, title: str
) -> None:
    bars, profile = canvas.subplots(1, 2, sharey=True, width_ratios=(width - 1.3, 0.7))
    if title:
        canvas.suptitle(title, fontsize=8)
    rows = len(plan.cuts)
    roomy = rows * _ROW * 0.7 <= _TALLEST
    longest = max((float(instance.stocks[cut.stock].length) for cut in plan.cuts), default=1.0)
    bars.set(xlim=(0, longest * 1.005), ylim=(max(rows, 1) + 0.6, 0.4))
    bars.set_xlabel(f"length ({printable(instance.unit)})" if instance.unit else "length")
    _draw_bars(bars, instance, plan, (width - 1.4) / longest, roomy)
    if roomy:
        bars.set_yticks(range(1, rows + 1), [f"{cut.repeat:,} ×" for cut in plan.cuts])
        bars.tick_params(axis="y", length=0, labelsize=6.5)
        bars.spines["left"].set_visible(False)
    else:
        bars.set_ylabel("cut")
    _draw_profile(profile, plan, roomy)


def _draw_legend(canvas: Canvas) -> None:
    keys = [
        Patch(facecolor="white", edgecolor="0.3", hatch="//////", linewidth=0.4),
        Patch(facecolor="0.75"),
        Patch(facecolor="0.25"),
    ]
    legend_below(canvas, keys, ["waste", "during cut", "after cut"])


def _draw_bars(axes: Axes, instance: Instance, plan: Plan, inches: float, roomy: bool) -> None:
    """``inches`` is the width on paper of one unit of length."""
    half, kerf = 0.4 if roomy else 0.5, float(instance.kerf)
    every = max(1, math.ceil(sum(len(cut.pieces) for cut in plan.cuts) / _MOST_BLOCKS))
    stocks, blocks, colours = [], [], []

    def box(row: int, start: float, length: float) -> list[tuple[float, float]]:
        top, bottom, end = row - half, row + half + every - 1, start + length
        return [(start, top), (end, top), (end, bottom), (start, bottom)]

    for row, cut in list(enumerate(plan.cuts, start=1))[::every]:
        stocks.append(box(row, 0, float(instance.stocks[cut.stock].length)))
        for order, pieces, start, pitch in spans(instance, cut):
            divided = roomy and pieces <= MOST_DIVIDED
            parts, step = (pieces, pitch) if divided else (1, pitch * pieces)
            blocks += [box(row, start + part * step, step - kerf) for part in range(parts)]
            colours += [shade(order)] * parts
            if roomy:
                _name_pieces(axes, instance, Span(order, pieces, start, pitch), row, inches)
    line = 0.4 if roomy else 0
    edges: dict[str, Any] = {"edgecolors": "0.3", "linewidths": line}
    axes.add_collection(PolyCollection(stocks, facecolors="white", hatch="//////", **edges))
    axes.add_collection(PolyCollection(blocks, facecolors=colours, **edges))


def _name_pieces(axes: Axes, instance: Instance, span: Span, row: int, inches: float) -> None:
    """On each piece if there is room, else once for all of them, else not at all."""
    item = instance.items[span.order]
    names = [printable(f"{show(item.length)} {item.label}".strip()), show(item.length)]
    choices = [(name, span.pieces, span.pitch) for name in names]
    choices += [(f"{span.pieces}×{name}", 1, span.pitch * span.pieces) for name in names]
    for text, times, room in choices:
        if len(text) * _CHARACTER + 0.02 <= room * inches:
            # A label for several pieces lies across the lines between them.
            ground = {"color": shade(span.order), "pad": 0.2, "linewidth": 0}
            for index in range(times):
                centre = span.start + (index + 0.5) * room - float(instance.kerf) / 2
                axes.text(
                    *(centre, row, text),
                    ha="center",
                    va="center_baseline",
                    fontsize=6,
                    bbox=None if times == span.pieces else ground,
                    in_layout=False,
                )
            return


def _draw_profile(axes: Axes, plan: Plan, roomy: bool) -> None:
    stacks = list(stack_profile(plan.cuts))
    edges = [row + 0.5 for row in range(len(stacks) + 1)]
    for values, grey in ([s.during for s in stacks], "0.75"), ([s.after for s in stacks], "0.25"):
        if roomy:
            axes.barh(range(1, len(stacks) + 1), values, height=0.8, color=grey)
        else:
            axes.stairs(values, edges, orientation="horizontal", fill=True, color=grey)
    axes.set_xlim(0, max((stack.during for stack in stacks), default=1))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.set_xlabel("open stacks")
    axes.tick_params(axis="y", length=0)
