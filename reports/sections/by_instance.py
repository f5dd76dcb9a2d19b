"""The tables with a row for each instance and solver."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import is_sampled
from ...bench.analysis.measures.metrics import FROM_FRONT
from ...bench.analysis.standings import instance_standings, occurs
from ..document.table import NOT_APPLICABLE, Cell, Series, Table, text_column
from ..tables.captions import abridgement, brief_budgets
from ..tables.notes import NOT_HONOURED, evidence, table_notes
from .lines import Lines, topic_tables

MOST_ROWS = 1000
ABRIDGED_ROWS = 200


def shown_instances(comparison: Comparison) -> list[str]:
    """All the instances, or the hardest if a table of all would be too long to read."""
    if len(comparison.summary) <= MOST_ROWS:
        return list(comparison.instances.index)
    rows_each = len(comparison.summary) / len(comparison.instances)
    return comparison.hardest(max(1, int(ABRIDGED_ROWS / rows_each)))


def instance_tables(comparison: Comparison, shown: Sequence[str]) -> list[Table]:
    """A report's tables of the ``shown`` instances, one for each topic of its metrics."""
    lines = _lines(comparison, shown, [*comparison.metrics, comparison.cost_metric])
    # Only the first table lists the budgets.
    budgets = iter([_budgets(comparison, shown, lines)] if comparison.limits_vary else [])

    def columns(metrics: list[str]) -> list[Series]:
        found = [lines.count("runs"), *lines.nonzero_counts("failed", "unsupported")]
        for metric in metrics:
            if metric == "gap":
                found += [*_gaps(comparison, shown, lines), *lines.successes()]
            elif metric in ("seconds", *FROM_FRONT):
                found.append(lines.mean(metric))
            else:
                found += [lines.statistic(metric, "mean"), lines.statistic(metric, "sd")]
                found.append(_best_runs(comparison, shown, lines, metric))
        found += budgets
        if "gap" in metrics:
            found += _if_varied(lines, "optimum", evidence(comparison)[list(shown)])
        return found

    scope = "by instance." + abridgement(len(comparison.instances), shown)
    return topic_tables(comparison, lines, comparison.metrics, scope, columns)


def brief_instance_table(comparison: Comparison, shown: Sequence[str]) -> Table:
    """The ``shown`` instances in one table that fits a terminal."""
    others = ["stocks", "max_open", "max_stacks", "patterns", "seconds"]
    lines = _lines(comparison, shown, ["waste", "gap", *others])
    series = [lines.count("runs"), *lines.nonzero_counts("failed")]
    series += [_mean_waste(lines), lines.statistic("waste", "best")]
    if comparison.priced:
        series.append(lines.mean("cost"))
    series += [*_gaps(comparison, shown, lines), *map(lines.mean, others)]
    notes = table_notes(comparison, lines.rows, ["gap", *others])
    if occurs(lines.rows, "unsupported"):
        notes.append(NOT_HONOURED)
    caption = "Waste and contiguity by instance: means over the runs that gave a plan."
    caption += abridgement(len(comparison.instances), shown)
    return lines.table("by-instance", caption, series, notes)


def all_instances(comparison: Comparison) -> pd.DataFrame:
    """The figures of the tables by instance as one frame, however many its rows."""
    figures = [f"{m}_{kind}" for m in comparison.metrics for kind in ("mean", "sd", "best")]
    counts = ["runs", "failed", "unsupported", "reached", "proved", "claimed_proofs", "on_front"]
    columns = ["time_limit", "evaluation_limit", *counts, *figures]
    summary = comparison.summary[columns].reset_index()
    facts = comparison.instances[["set", "stack_limit", "reference", "reference_kind"]]
    frame = summary.astype({"instance": str}).join(facts, on="instance")
    frame["reference_source"] = frame["instance"].map(evidence(comparison))
    if "primal_integral" in comparison.metrics:
        frame["sampled_traces"] = comparison.by_pair(is_sampled(comparison.runs)).sum().to_numpy()
    return frame


def _lines(comparison: Comparison, shown: Sequence[str], metrics: Iterable[str]) -> Lines:
    return Lines([row.without_absent() for row in instance_standings(comparison, shown, metrics)])


def _best_runs(comparison: Comparison, shown: Sequence[str], lines: Lines, metric: str) -> Series:
    """Each cell opens the plan of a run that attained its value: of those, the cheapest."""
    runs = comparison.runs_on(shown)
    runs = runs[runs["planned"]].sort_values(["cost", "max_stacks"], kind="stable")
    order = comparison.scores(metric)[runs.index].sort_values(kind="stable").index
    best = runs.loc[order, ["instance", "solver"]].drop_duplicates()
    plans = {(instance, solver): str(run) for run, instance, solver in best.itertuples(name=None)}
    series = lines.statistic(metric, "best")
    pairs = zip(lines.keys, series.cells, strict=True)
    cells = [cell._replace(plan=plans[key]) if key in plans else cell for key, cell in pairs]
    return Series(series.column, cells)


def _mean_waste(lines: Lines) -> Series:
    """It reads n/a for a solver that does not support the instance."""
    series = lines.statistic("waste", "mean")
    pairs = zip(lines.entries, series.cells, strict=True)
    return Series(series.column, [NOT_APPLICABLE if e.unsupported else cell for e, cell in pairs])


def _gaps(comparison: Comparison, shown: Sequence[str], lines: Lines) -> list[Series]:
    """The mean gap, and what it is measured from if the instances differ in that."""
    facts = comparison.instances.loc[list(shown)]
    kinds = facts.loc[~facts["impossible"], "reference_kind"]
    return [lines.mean("gap"), *_if_varied(lines, "gap to", kinds)]


def _if_varied(lines: Lines, title: str, texts: "pd.Series[str]") -> list[Series]:
    """A column of each instance's text, beside the solvers with a plan, if the texts differ."""
    cells = [
        Cell(texts.get(instance, "") if entry.counts["planned"] else "")
        for (instance, _), entry in zip(lines.keys, lines.entries, strict=True)
    ]
    return [Series(text_column(title), cells)] if texts.nunique() > 1 else []


def _budgets(comparison: Comparison, shown: Sequence[str], lines: Lines) -> Series:
    budgets = brief_budgets(comparison, shown)
    return Series(text_column("budget"), [Cell(budgets.get(key, "")) for key in lines.keys])
