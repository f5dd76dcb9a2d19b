"""The tests of each method against the control, in the rows of a table."""

from collections.abc import Sequence
from typing import NamedTuple

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.contrasts import (
    UNEQUAL_COST,
    Contrast,
    Sign,
    against_summary,
    over_instances,
    over_seeds,
    scores_by_instance,
    signs,
)
from ...bench.analysis.inference.statistics import Sample
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.standings import Standings
from .quoted import QuotedColumns


class RowTests(NamedTuple):
    """Each method against the control on one metric, row by row."""

    metric: str
    equal_cost: bool
    """Whether only plans of equal cost were compared."""
    contrasts: list[dict[str, Contrast]]
    signs: list[dict[str, Sign]]

    @property
    def shown(self) -> bool:
        """A test of "cheaper first, then stacks" says little of stacks, so only data has it."""
        return self.equal_cost or not at_equal_cost(self.metric)


def row_tests(
    comparison: Comparison,
    rows: Sequence[Standings],
    quoted: Sequence[QuotedColumns],
    metric: str,
    control: str,
    equal_cost: bool,
) -> RowTests:
    """For each row, every solver and quoted method that can be set against the control."""
    contrasts: list[dict[str, Contrast]] = [{} for _ in rows]
    if all(row.compares(metric) for row in rows):
        instances = [row.instances[0] for row in rows if row.group is None]
        groups = [row.group for row in rows if row.group]
        contrasts = _by_instance(comparison, instances, quoted, metric, control, equal_cost)
        contrasts += [over_instances(comparison, g, metric, control, equal_cost) for g in groups]
    return RowTests(metric, equal_cost, contrasts, list(map(signs, contrasts)))


def _by_instance(
    comparison: Comparison,
    instances: Sequence[str],
    quoted: Sequence[QuotedColumns],
    metric: str,
    control: str,
    equal_cost: bool,
) -> list[dict[str, Contrast]]:
    scores = scores_by_instance(comparison, instances, metric, equal_cost)
    same_cost = {solver: comparison.equal_cost(solver, control) for solver in comparison.solvers}
    testable = [each for each in quoted if metric in each.quotes and each.comparable(metric)]
    found: list[dict[str, Contrast]] = []
    for index, instance in enumerate(instances):
        others = dict(scores.get(instance, {}))
        if (ours := others.pop(control, None)) is None:
            found.append({})
            continue
        contrasts = {}
        for solver, own in others.items():
            comparable = not equal_cost or same_cost[solver][instance]
            contrasts[solver] = over_seeds(own, ours) if comparable else UNEQUAL_COST
        for each in testable:
            quote = each.quotes[metric][index]
            if quote and quote.deviation is not None and quote.runs:
                sample = Sample(quote.mean, quote.deviation, quote.runs)
                if contrast := against_summary(metric, sample, quote.decimals, ours):
                    contrasts[each.title] = contrast
        found.append(contrasts)
    return found
