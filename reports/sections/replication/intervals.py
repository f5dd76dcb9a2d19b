"""The paper's interval statistics: the mean and deviation of a batch's fitness as it evolves."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ....bench.analysis.inference.statistics import Sample
from ....bench.replication.batches import Batch
from ....bench.replication.published import DECIMALS, INTERVALS, ROWS, PublishedRow
from ...document.parts import COLUMN_WIDTH, Block, Figure, slug
from ...document.table import Cells, Table, number, text_column
from ...tables.captions import prose

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_SOLVERS = list(dict.fromkeys(row.solver for row in ROWS))
_ACROSS = 5

_Curves = dict[PublishedRow, list[Sample]]


def interval_blocks(batches: Sequence[Batch]) -> list[Block]:
    """The table of the best fitness at the end of each interval, and a figure for each fitness."""
    curves = {b.row: [Sample.of(b.fitness_after(n)) for n in b.row.interval_ends] for b in batches}
    blocks: list[Block] = [_table(curves)]
    for metric in dict.fromkeys(row.metric for row in curves):
        own = {row: samples for row, samples in curves.items() if row.metric == metric}
        lines = -(-len({row.instance for row in own}) // _ACROSS)
        caption = (
            f"Our mean best {prose(metric)} at the end of each interval, with a band of one "
            "standard deviation. The filled marker and bar are the paper's final mean and "
            "deviation."
        )
        size = 2 * COLUMN_WIDTH, 1.5 * lines + 0.3
        blocks.append(Figure(f"paper-intervals-{slug(metric)}", caption, partial(_draw, own), size))
    return blocks


def _table(curves: _Curves) -> Table:
    rows: list[Cells] = []
    for row, samples in curves.items():
        means = [number(s.mean, DECIMALS) for s in samples]
        deviations = [number(s.deviation if s.size > 1 else None, DECIMALS) for s in samples]
        rows += [[row.solver, row.instance, "mean", *means]]
        rows += [[row.solver, row.instance, "sd", *deviations]]
    names = [text_column("GA", grouped=True), text_column("problem", grouped=True)]
    return Table(
        "paper-intervals",
        f"Our best fitness after each of {INTERVALS} equal intervals that follow the first "
        "population.",
        [*names, text_column("statistic"), *map(str, range(1, INTERVALS + 1))],
        rows,
    )


def _draw(curves: _Curves, canvas: "Canvas") -> None:
    # matplotlib is slow to import, and `cutbench run` draws nothing.
    from ...figures.style import legend_below, series_style

    instances = list(dict.fromkeys(row.instance for row in curves))
    shape = -(-len(instances) // _ACROSS), min(len(instances), _ACROSS)
    panels = {name: canvas.add_subplot(*shape, n) for n, name in enumerate(instances, 1)}
    handles = {}
    for row, samples in curves.items():
        axes, ends = panels[row.instance], row.interval_ends
        style = series_style(_SOLVERS.index(row.solver) % 2)
        (handles[row.solver],) = axes.plot(ends, [s.mean for s in samples], **style, markersize=3)
        lows, highs = ([min(s.mean + k * s.deviation, 1) for s in samples] for k in (-1, 1))
        axes.fill_between(ends, lows, highs, color=style["color"], alpha=0.15, linewidth=0)
        # The paper's figure stands just after the end of the run, clear of ours.
        longest = max(other.evaluations for other in curves if other.instance == row.instance)
        place = row.evaluations + longest * (0.08 + 0.08 * (_SOLVERS.index(row.solver) % 2))
        axes.errorbar(
            place, row.mean, row.deviation, color=style["color"], marker=style["marker"], capsize=2
        )
    for name, axes in panels.items():
        axes.set(title=name, xlim=(0, None))
        axes.locator_params("x", nbins=2)
        axes.locator_params("y", nbins=4, steps=[1, 2, 5, 10])
    canvas.supylabel(prose(next(iter(curves)).metric), fontsize=8)
    for name in instances[-_ACROSS:]:
        panels[name].set_xlabel("evaluations")
    legend_below(canvas, list(handles.values()), list(handles))
