"""Each pair of solvers across instances: by the order of the ranks, and at equal cost."""

from collections.abc import Sequence

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.inference.sample_size import instances_needed
from ...bench.analysis.inference.statistics import FEWEST_INSTANCES
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.ranking import PairwiseTest, Ranking, equal_cost_tests
from ..document.parts import Block, slug
from ..document.table import (
    MISSING,
    Cell,
    Cells,
    Table,
    count,
    key_columns,
    number,
    p_value,
    text_column,
)
from ..tables.captions import (
    budget_note,
    compared,
    descriptive_stem,
    group_phrase,
    group_stem,
    group_title,
    limits_note,
    prose,
)
from ..tables.decimals import mean_decimals
from ..tables.estimates import PAIR_TEST, p_or_reason, table_or_words
from ..tables.notes import EQUAL_COST, order_note

_MOST_ROWS = 45
_NARROWEST_MATRIX, _WIDEST_MATRIX = 5, 24


def pair_blocks(
    comparison: Comparison, everywhere: list[Ranking], chosen: list[Ranking]
) -> list[Block]:
    """The tables of pairs on one metric, with a row for each pair if that fits a page.

    Otherwise only the ``chosen`` rankings are shown, and those of many solvers as matrices.
    """
    metric = everywhere[0].metric
    long = sum(len(ranking.pairs) for ranking in everywhere) > _MOST_ROWS
    blocks: list[Block] = []
    if chosen and at_equal_cost(metric):
        blocks.append(equal_cost_table(comparison, chosen if long else everywhere, long))
    if not long or all(len(r.group.instances) < FEWEST_INSTANCES for r in everywhere):
        subject = f"any test of two solvers by {compared(metric)}"
        return [*blocks, table_or_words(pair_table(comparison, everywhere), [-3, -2], subject)]
    small = [ranking for ranking in chosen if len(ranking.ranks) < _NARROWEST_MATRIX]
    large = [r for r in chosen if _NARROWEST_MATRIX <= len(r.ranks) <= _WIDEST_MATRIX]
    blocks += [wins_matrix(comparison, ranking) for ranking in large]
    return [*blocks, pair_table(comparison, small)] if small else blocks


def pair_table(comparison: Comparison, rankings: Sequence[Ranking]) -> Table:
    """Each pair of solvers with its test, in ``rankings`` on one metric."""
    metric = rankings[0].metric
    rows = [_row(r, pair, [p_value(pair.test.p)]) for r in rankings for pair in r.pairs]
    caption = f"Pairs of solvers by {compared(metric)}."
    return _table(comparison, "pairs", metric, caption, ["p"], rows)


def equal_cost_table(
    comparison: Comparison, rankings: Sequence[Ranking], abridged: bool = False
) -> Table:
    """The table on which claims about stacks or patterns rest.

    If ``abridged``, it has only the pairs of each ranking's first solver.
    """
    metric = rankings[0].metric
    rows = []
    for ranking in rankings:
        for pair, means in equal_cost_tests(comparison, ranking.group, metric):
            if not abridged or ranking.order[0] in (pair.first, pair.second):
                shown = [number(mean, mean_decimals(metric, means)) for mean in means]
                rows.append(_row(ranking, pair, [count(pair.instances), *shown]))
    caption = f"Pairs of solvers by {prose(metric)}, on the instances where their costs are equal."
    if abridged:
        caption += " It shows the pairs of each group's first solver, and the CSV file has all."
    titles = ["instances", "mean", "mean against"]
    return _table(comparison, "equal-cost", metric, f"{caption} {EQUAL_COST}", titles, rows)


def _row(ranking: Ranking, pair: PairwiseTest, figures: list[Cell]) -> Cells:
    row: Cells = [group_title(ranking.group), pair.first, pair.second]
    row += map(count, (pair.wins, pair.ties, pair.losses))
    return [*row, *figures, p_or_reason(pair.adjusted), pair.winner or ""]


def _table(
    comparison: Comparison,
    kind: str,
    metric: str,
    caption: str,
    titles: list[str],
    rows: list[Cells],
) -> Table:
    """``titles`` are those of the figures in each `_row`."""
    keys, record = key_columns("set", "solver", "against"), ["wins", "ties", "losses"]
    notes = [
        order_note(comparison, [metric]),
        "Wins, ties and losses count instances, for the solver on the left.",
        f"The better solver is named where the two differ by {PAIR_TEST}.",
        limits_note(comparison),
    ]
    name, better = f"{kind}-{slug(metric)}", text_column("better")
    return Table(name, caption, [*keys, *record, *titles, "Holm p", better], rows, notes)


def wins_matrix(comparison: Comparison, ranking: Ranking) -> Table:
    """Stands in for a table of pairs that would run to pages."""
    group, wins = ranking.group, {}
    for pair in ranking.pairs:
        wins[pair.first, pair.second] = count(pair.wins, pair.winner == pair.first)
        wins[pair.second, pair.first] = count(pair.losses, pair.winner == pair.second)
    numbers = [str(place) for place in range(1, len(group.solvers) + 1)]
    rows: list[Cells] = [
        [count(place), solver, *(wins.get((solver, other), MISSING) for other in group.solvers)]
        for place, solver in enumerate(group.solvers, start=1)
    ]
    notes = [
        budget_note(comparison, group.instances, group.solvers),
        "An entry counts the instances that the row's solver wins against the column's. Its "
        f"losses are the mirrored entry, and the rest of the {len(group.instances):,} are ties.",
        order_note(comparison, [ranking.metric]),
        f"Bold: the row's solver is better by {PAIR_TEST}."
        if ranking.decisive
        else f"With so many pairs, a test needs {instances_needed(len(ranking.pairs))} instances.",
    ]
    return Table(
        f"wins-{slug(ranking.metric)}-{group_stem(group)}",
        f"Wins by {compared(ranking.metric)} on {group_phrase(group)}.",
        ["no.", text_column("solver"), *numbers],
        rows,
        notes,
        alias=f"wins-{slug(ranking.metric)}-{descriptive_stem(group)}",
    )
