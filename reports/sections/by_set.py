"""The tables with a row for each instance set and solver."""

from collections.abc import Sequence

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import MOST_SETS, ComparisonGroup
from ...bench.analysis.measures.metrics import across_instances
from ...bench.analysis.standings import Standings, group_standings
from ..document.table import Series, Table
from ..tables.notes import table_notes
from .lines import Lines, topic_tables

_MOST_ABSENT = 4


def set_tables(comparison: Comparison, groups: Sequence[ComparisonGroup]) -> list[Table]:
    """A report's tables of the ``groups``, one for each topic of its metrics."""
    chosen = across_instances(comparison.metrics)
    lines = Lines([_row(comparison, group, chosen) for group in groups])

    def columns(metrics: list[str]) -> list[Series]:
        found = _counts(lines)
        for metric in metrics:
            if metric == "seconds":
                found.append(lines.mean(metric))
            else:
                found += [lines.statistic(metric, each) for each in ("mean", "sd", "best")]
            if metric == "gap":
                found += lines.successes()
        return found

    return topic_tables(comparison, lines, chosen, _scope(comparison), columns) if groups else []


def brief_set_tables(comparison: Comparison, groups: Sequence[ComparisonGroup]) -> list[Table]:
    """The ``groups`` in one table that fits a terminal, or none if no group has two instances."""
    if all(len(group.instances) < 2 for group in groups):
        return []
    others = ["max_open", "max_stacks", "patterns", "seconds"]
    lines = Lines([_row(comparison, group, ["gap", *others]) for group in groups])
    series = [*_counts(lines), lines.mean("gap"), *lines.successes(), *map(lines.mean, others)]
    notes = table_notes(comparison, lines.rows, ["gap", *others])
    return [lines.table("by-set", f"Means {_scope(comparison)}", series, notes)]


def _scope(comparison: Comparison) -> str:
    """The end of a caption."""
    sets = comparison.instances["set"].nunique()
    return "by instance set." if sets <= MOST_SETS else f"over {sets:,} sets, too many to list."


def _row(comparison: Comparison, group: ComparisonGroup, metrics: list[str]) -> Standings:
    """Many solvers that cannot take part, as under a stack limit, share one entry."""
    row = group_standings(comparison, group, metrics).without_absent()
    excused = [entry for entry in row.entries if entry.solver not in group.solvers]
    if len(excused) <= _MOST_ABSENT:
        return row
    counts = dict(excused[0].counts)
    counts["unsupported"] = sum(entry.counts["unsupported"] for entry in excused)
    together = excused[0]._replace(solver=f"{len(excused)} other solvers", counts=counts)
    competing = [entry for entry in row.entries if entry.solver in group.solvers]
    return row._replace(entries=[*competing, together])


def _counts(lines: Lines) -> list[Series]:
    return [*lines.nonzero_counts("failed", "unsupported"), lines.count("averaged")]
