"""The answer in brief: what the comparison shows, the solvers side by side, and what failed.

It is the first page of a report, and most of what ``cutbench run`` prints.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import ComparisonGroup, featured, part_groups
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...bench.analysis.ranking import rank_group, ranked_metrics
from ...bench.analysis.standings import group_standings, occurs
from ...model.text import counted
from ..document.parts import Block, Section, joined
from ..document.table import (
    NOT_APPLICABLE,
    Cell,
    Column,
    Series,
    Table,
    number,
    series_table,
    text_column,
)
from ..tables.bold import embolden
from ..tables.captions import (
    budget_note,
    count_note,
    group_phrase,
    group_title,
    limits_in_use,
    limits_note,
)
from ..tables.estimates import PAIR_TEST
from ..tables.notes import equal_cost_note, gap_note, order_note, source_note
from .failures import caveats, outcome_sentences
from .lines import Lines
from .verdicts import subject, verdict

_MOST_GROUPS = 3
_MOST_METRICS = 3
_MOST_PARTS = 4
_KINDS = ("one stock length", "several stock lengths")


def leading_groups(
    comparison: Comparison, groups: Sequence[ComparisonGroup]
) -> list[tuple[ComparisonGroup, list[str]]]:
    """The few groups that answer the question, the main one first, each with its metrics."""
    chosen = featured(groups, fewest_instances=1)
    chosen.sort(key=lambda group: (bool(group.limits), not group.main))
    found = []
    for group in chosen[:_MOST_GROUPS]:
        metrics = ranked_metrics(comparison, group)
        if "primal_integral" in metrics and not comparison.same_horizon():
            metrics.remove("primal_integral")
        if metrics:
            # Another group than the main one repeats much of it, so its first metric is enough.
            found.append((group, metrics[: _MOST_METRICS if group.main else 1]))
    return found


def overview_section(comparison: Comparison, groups: Sequence[ComparisonGroup]) -> Section:
    """A report's summary: the verdicts on the leading groups, and the tables that they rest on."""
    leading = leading_groups(comparison, groups)
    blocks: list[Block] = [*caveats(comparison), *(verdict(comparison, *each) for each in leading)]
    blocks.append(joined(*outcome_sentences(comparison), count_note(comparison)))
    if leading:
        blocks.append(_ranking_table(comparison, *leading[0]))
    parts = stock_parts(comparison)
    if len(parts) > 1 and not comparison.selection.metrics:
        notes = [equal_cost_note(["max_stacks"]), budget_note(comparison)]
        blocks.append(side_by_side(comparison, parts, notes))
    return Section("Summary", blocks)


def stock_parts(comparison: Comparison) -> list[ComparisonGroup]:
    """A few groups with one stock length or with several, which together show every solver."""
    lengths = comparison.instances["digest"].map(comparison.results.stock_lengths)
    kinds = pd.Series([_KINDS[len(own) > 1] for own in lengths], lengths.index)
    groups = sorted(part_groups(comparison, kinds), key=lambda g: (bool(g.limits), g.narrowed))
    needed: list[ComparisonGroup] = []
    shown: set[str] = set()
    for group in groups:
        if not shown.issuperset(group.solvers) or not (group.limits or group.narrowed):
            needed.append(group)
            shown.update(group.solvers)
    spare = [group for group in groups if group not in needed and not group.narrowed]
    return sorted([*needed, *spare][:_MOST_PARTS], key=groups.index)


def side_by_side(
    comparison: Comparison, parts: Sequence[ComparisonGroup], notes: Sequence[str]
) -> Table:
    """A row for each solver, the cheapest first, with waste and contiguity on each of the parts."""
    metrics = ["gap", "max_stacks"]
    if len(parts) <= 2 and comparison.instances["set"].nunique() == 1:  # Sets differ in units.
        metrics.insert(0, comparison.cost_metric)
    rows = [group_standings(comparison, part, metrics) for part in parts]
    solvers = comparison.solvers
    series = [Series(text_column("solver"), [Cell(solver) for solver in solvers])]
    for part, row in zip(parts, rows, strict=True):
        lines, heading = Lines([row]), group_title(part, sized=False)
        if not part.narrowed:
            heading += f" ({part.total:,})"
        for own in [*map(lines.mean, metrics), *lines.nonzero_counts("failed")]:
            pairs = zip(solvers, own.cells, strict=True)
            cells = [cell if solver in part.solvers else NOT_APPLICABLE for solver, cell in pairs]
            series.append(Series(Column(f"{heading} {own.column.title}", family=heading), cells))
    seconds, decimals = comparison.matrix("seconds_mean").mean(), RUN_METRICS["seconds"].decimals
    series.append(Series(Column("seconds"), [number(seconds[s], decimals) for s in solvers]))

    def merit(place: int) -> list[float]:
        entries = [row.entries[place] for row in rows]
        means = [
            entry.figures[metric, "mean"] if entry.contends else math.nan
            for metric in ("gap", "max_stacks")
            for entry in entries
        ]
        return [math.inf if math.isnan(mean) else mean for mean in means]

    shown = list(dict.fromkeys(label for part in parts for label in part.instances))
    own_notes = [gap_note(comparison, shown)]
    if any(len(part.solvers) < len(solvers) for part in parts):
        own_notes.append("n/a: unsupported or not run there. Seconds cover the instances run.")
    if occurs(rows, "failed"):
        own_notes.append("A solver's means leave out the instances where one of its runs failed.")
    own_notes += [
        f"{rule.symbol.capitalize()} is {rule.meaning}."
        for rule in limits_in_use(comparison, shown)
    ]
    if omitted := len(comparison.instances) - len(shown):
        own_notes.append(f"Not shown: {counted(omitted, 'instance')}.")
    caption = "Waste and contiguity: means over seeds and instances (their number in brackets)."
    table = series_table("side-by-side", caption, series, [*own_notes, *notes])
    ordered = tuple(table.rows[place] for place in sorted(range(len(solvers)), key=merit))
    return replace(table, rows=ordered, divisible=True)


def _ranking_table(comparison: Comparison, group: ComparisonGroup, metrics: list[str]) -> Table:
    """A row for each solver of the group, the best first."""
    rankings = [rank_group(comparison, group, metric) for metric in metrics]
    shown = list(dict.fromkeys([*metrics, "gap", "seconds"]))
    row = group_standings(comparison, group, shown)
    entries = [entry for entry in row.entries if entry.solver in group.solvers]
    entries.sort(key=lambda entry: [ranking.ranks[entry.solver] for ranking in rankings])
    lines = Lines([row._replace(entries=entries)])
    series = [Series(text_column("solver"), [Cell(entry.solver) for entry in entries])]
    for ranking in rankings:
        ranks = embolden([number(ranking.ranks[entry.solver]) for entry in entries])
        series.append(Series(Column(f"{subject(comparison, ranking.metric)} rank"), ranks))
    series += [lines.mean(metric, "mean ") for metric in shown]
    if occurs(lines.rows, "failed"):
        series += [lines.count("failed"), lines.count("averaged")]
    notes = [
        f"{order_note(comparison, metrics)} A rank is the mean over the instances, and 1 is best.",
        gap_note(comparison, group.instances),
        source_note(comparison, group.instances),
        equal_cost_note(metrics),
        f"Significance is judged by {PAIR_TEST}." if len(entries) > 1 else "",
        limits_note(comparison, group.instances, group.solvers),
    ]
    table = series_table("ranking", f"Ranking on {group_phrase(group)}.", series, notes)
    return table.hiding([f"{subject(comparison, m)} rank" for m in metrics if at_equal_cost(m)])
