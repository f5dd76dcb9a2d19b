"""Suite ``paper-crossover``: the paper's Figure 2, and whether crossover hurts the order GA."""

from functools import partial
from typing import TYPE_CHECKING

from ....bench.analysis.inference.statistics import Sample, mean_interval
from ....bench.analysis.stored.stored_runs import StoredRuns
from ....bench.replication.conclusions import (
    crossover_batch,
    first_is_higher,
    published_row,
    without_and_with_crossover,
)
from ....bench.replication.published import DECIMALS
from ...document.parts import Block, Figure, Section
from ...document.table import Cells, Table, count, interval, key_columns, number
from .conclusions import METHOD, claim_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_ROWS = [published_row(solver, "hk4a") for solver in ("order-ga", "order-ga-contiguity")]
_PERCENTS = range(0, 101, 10)
_TESTED = (50, 100)

_Sweeps = dict[str, dict[int, Sample]]
"""Each GA's final fitness at each percentage of crossover."""


def sections(results: StoredRuns) -> list[Section]:
    sweeps: _Sweeps = {}
    for row in _ROWS:
        for percent in _PERCENTS:
            if batch := crossover_batch(results, row, percent):
                sweeps.setdefault(row.solver, {})[percent] = Sample.of(batch.fitness)
    blocks: list[Block] = []
    if sweeps:
        budgets = ", ".join(f"{row.solver} {row.evaluations}" for row in _ROWS)
        caption = f"Mean best fitness on hk4a against the crossover rate (evaluations: {budgets})"
        figure = f"{caption}, with 95% intervals. The curve of order-ga is the paper's Figure 2."
        blocks += [
            Figure("paper-figure-2", figure, partial(_draw, sweeps)),
            _table(caption, sweeps),
        ]
    claims = [
        claim_table(
            f"crossover-{percent}",
            f"At the paper's budgets, order-ga is fitter with no crossover than with {percent}%",
            ("none", f"{percent}%"),
            first_is_higher(pairs),
        )
        for percent in _TESTED
        if (pairs := without_and_with_crossover(results, percent))
    ]
    blocks += [METHOD, *claims] if claims else []
    return [Section("Crossover in the order GA", blocks or ["No run of the sweep has been made."])]


def _table(caption: str, sweeps: _Sweeps) -> Table:
    rows: list[Cells] = []
    for solver, samples in sweeps.items():
        for percent, sample in samples.items():
            estimate = number(sample.mean, DECIMALS), interval(mean_interval(sample), DECIMALS)
            rows.append([solver, count(percent), count(sample.size), *estimate])
    figures = ["crossover %", "runs", "mean", "95% interval"]
    return Table("paper-crossover", f"{caption}.", [*key_columns("GA"), *figures], rows)


def _draw(sweeps: _Sweeps, canvas: "Canvas") -> None:
    from ...figures.style import legend_below, series_style

    axes, handles = canvas.subplots(), []
    for index, samples in enumerate(sweeps.values()):
        style = series_style(index)
        handles += axes.plot(list(samples), [s.mean for s in samples.values()], **style)
        lows, highs = zip(
            *(mean_interval(s) or (s.mean, s.mean) for s in samples.values()), strict=True
        )
        axes.fill_between(list(samples), lows, highs, color=style["color"], alpha=0.15, linewidth=0)
    axes.set(xlabel="children from crossover (%)", ylabel="mean best fitness (each GA's own)")
    legend_below(canvas, handles, list(sweeps))
