"""Statistics across instances: ranks, Friedman's test, and each pair of solvers."""

import math
from collections.abc import Sequence
from itertools import groupby

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import featured, finished_values, set_means
from ...bench.analysis.inference import statistics
from ...bench.analysis.inference.intervals import LEAST_SAMPLE, confidence_interval
from ...bench.analysis.inference.sample_size import instances_needed
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...bench.analysis.ranking import Ranking
from ...model.text import listed
from ..document.citations import sources
from ..document.parts import Block, Cited, Figure, Section, slug
from ..document.table import MISSING, Cell, Cells, Table, count, key_columns, number
from ..figures.ranks import critical_difference_figure
from ..tables.bold import embolden
from ..tables.captions import (
    budget_note,
    compared,
    group_phrase,
    group_stem,
    group_title,
    limits_note,
)
from ..tables.decimals import mean_decimals, visible_number
from ..tables.estimates import (
    INTERVAL_NOTE,
    PAIR_TEST,
    interval_or_reason,
    p_or_reason,
    p_phrase,
    table_or_words,
)
from ..tables.notes import order_note
from .pairs import equal_cost_table, pair_blocks, pair_table

_MOST_RANK_ROWS = 300


def across_section(comparison: Comparison, rankings: Sequence[Ranking]) -> Section:
    """The tables and diagrams of the ``rankings``, and the tests that they really used."""
    tests = ["Friedman's test"] if any(r.friedman.p is not None for r in rankings) else []
    if any(pair.test.p is not None for ranking in rankings for pair in ranking.pairs):
        tests.append("Wilcoxon's signed-rank tests with Holm's correction")
    used = "Across instances, we compared one median for each solver and instance by "
    method = Cited(used, listed(tests), sources("demsar2006"), ".") if tests else None
    return Section("Statistics across instances", _blocks(comparison, rankings), method)


def _blocks(comparison: Comparison, rankings: Sequence[Ranking]) -> list[Block]:
    if not rankings:
        return ["No two solvers share two instances, so nothing is tested across instances."]
    if sum(len(r.ranks) for r in rankings if r.metric == rankings[0].metric) > _MOST_RANK_ROWS:
        rankings = [ranking for ranking in rankings if ranking.group.overall]
    shown = featured(r.group for r in rankings if r.metric == rankings[0].metric)
    friedman = friedman_table(comparison, rankings)
    blocks: list[Block] = [table_or_words(friedman, [-1], "Friedman's test")]
    for on_metric in _by_metric(rankings):
        chosen = [ranking for ranking in on_metric if ranking.group in shown]
        blocks.append(rank_table(comparison, on_metric))
        blocks += pair_blocks(comparison, on_metric, chosen)
        blocks += [rank_diagram(comparison, r) for r in chosen if r.friedman.p is not None]
    return blocks


def complete_tables(comparison: Comparison, rankings: Sequence[Ranking]) -> list[Table]:
    """Every pair in every group, however many they are."""
    tables = []
    for on_metric in _by_metric(rankings):
        tables.append(pair_table(comparison, on_metric))
        if at_equal_cost(on_metric[0].metric):
            tables.append(equal_cost_table(comparison, on_metric))
    return tables


def _by_metric(rankings: Sequence[Ranking]) -> list[list[Ranking]]:
    return [list(on_metric) for _, on_metric in groupby(rankings, lambda ranking: ranking.metric)]


def friedman_table(comparison: Comparison, rankings: Sequence[Ranking]) -> Table:
    """A row for each ranking, with Friedman's test."""
    rows: list[Cells] = []
    for ranking in rankings:
        test = ranking.friedman
        row: Cells = [compared(ranking.metric), group_title(ranking.group)]
        row += [count(len(ranking.ranks)), number(test.statistic, 1)]
        rows.append([*row, p_or_reason(test)])
    columns = key_columns("metric", "set")
    caption = "Friedman's test of whether the solvers differ."
    notes = [limits_note(comparison), order_note(comparison, {r.metric for r in rankings})]
    notes.append(f"Bold: p is below {statistics.ALPHA}.")
    return Table("friedman", caption, [*columns, "solvers", "χ²", "p"], rows, notes)


def rank_table(comparison: Comparison, rankings: Sequence[Ranking]) -> Table:
    """Each solver's mean rank, record and mean, in ``rankings`` on one metric."""
    metric = rankings[0].metric
    rows: list[Cells] = []
    for ranking in rankings:
        ranks = [number(rank) for rank in ranking.ranks.values()]
        means = _means(comparison, ranking)
        for solver, rank in zip(ranking.ranks, embolden(ranks), strict=True):
            decided = [p for p in ranking.pairs if p.winner and solver in (p.first, p.second)]
            won = sum(pair.winner == solver for pair in decided)
            record = [count(won), count(len(decided) - won)] if ranking.decisive else [MISSING] * 2
            rows.append([group_title(ranking.group), solver, rank, *record, *means[solver]])
    columns = ["mean rank", "beats", "beaten by", "instances averaged"]
    columns += [f"mean {RUN_METRICS[metric].title}", "95% interval"]
    if at_equal_cost(metric):
        columns.append("mean gap %")
    needed = [instances_needed(len(r.pairs)) for r in rankings if not r.decisive]
    notes = [
        limits_note(comparison),
        f"{order_note(comparison, [metric])} Rank 1 is best, and the best is bold.",
    ]
    if comparison.runs["failed"].any():
        notes.append("A solver's mean leaves out each instance on which one of its runs failed.")
    empty = []
    if len(needed) == len(rankings):
        empty += ["beats", "beaten by"]
        notes.append(f"There are too few instances to test each pair ({min(needed)} needed).")
    else:
        notes.append(f"Beats and beaten by count the solvers that differ from it by {PAIR_TEST}.")
        if needed:
            notes.append(f"A dash there means too few instances (up to {max(needed)} needed).")
    if all(len(ranking.group.instances) < LEAST_SAMPLE for ranking in rankings):
        empty.append("95% interval")
    else:
        notes.append(INTERVAL_NOTE)
    name, caption = f"ranks-{slug(metric)}", f"Ranks by {compared(metric)}."
    table = Table(name, caption, [*key_columns("set", "solver"), *columns], rows, notes)
    return table.hiding(empty)


def _means(comparison: Comparison, ranking: Ranking) -> dict[str, list[Cell]]:
    """Each solver's instances, mean and interval, and its gap if the metric depends on cost."""
    group, column = ranking.group, f"{ranking.metric}_mean"
    values, means = finished_values(comparison, group, column), set_means(comparison, group, column)
    gaps = set_means(comparison, group, "gap_mean")
    decimals = max(2, mean_decimals(ranking.metric, means))
    found = {solver: [MISSING] * 3 for solver in group.solvers}
    for solver, cells in found.items():
        if not math.isnan(means[solver]):
            own = values[solver].dropna()
            cells[:2] = count(len(own)), visible_number(means[solver], decimals)
            if len(own) >= LEAST_SAMPLE:
                cells[2] = interval_or_reason(confidence_interval(own, "instances"), decimals)
        if at_equal_cost(ranking.metric):
            cells.append(visible_number(gaps[solver], 2))
    return found


def rank_diagram(comparison: Comparison, ranking: Ranking) -> Figure:
    """The critical difference diagram of one ranking."""
    group, p = ranking.group, ranking.friedman.p or 0
    differ = statistics.significant(p)
    finding = "finds no significant difference, so one bar joins all the solvers"
    if differ:
        finding = (
            "finds a difference. A bar joins solvers whose mean ranks are within Nemenyi's "
            f"critical difference (CD) at the {statistics.ALPHA:.0%} level, which may judge a pair "
            "otherwise than Wilcoxon's test"
        )
    caption = (
        f"Mean ranks by {compared(ranking.metric)} on {group_phrase(group)}. Friedman's test "
        f"({p_phrase(p)}) {finding}. {order_note(comparison, [ranking.metric])} "
        + budget_note(comparison, group.instances, group.solvers)
    )
    name = f"critical-difference-{slug(ranking.metric)}-{group_stem(group)}"
    difference = statistics.critical_difference(len(group.solvers), len(group.instances))
    return critical_difference_figure(name, caption, ranking.ranks, difference, differ)
