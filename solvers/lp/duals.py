"""The duals of a floating-point LP, and a bound from them that no rounding error can break.

Give each order any whole value. The pieces ordered are then worth a known total, and no stock can
yield more than its best pattern. So every plan buys stocks whose best patterns cover that total.
This holds for any values, so the LP's errors can only weaken it. With one stock length it is
Farley's bound.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import mul, sub
from typing import NamedTuple

import numpy as np

from ...model import Pattern, Problem
from ...model.rules import PIECE_LIMIT
from ..core.budget import Budget
from ..kernels.jit import Floats, Ints
from ..packing.bounds import least_cover
from .knapsack import DEFAULT_WORK, BestPatterns, Knapsack, price

EPSILON = 1e-6
"""A value of the LP that is this near to a whole number counts as whole."""

_TOP_VALUE = 2.0**48
_IMPROVING = -1e-8


def cost_scale(problem: Problem) -> int:
    """The LP's unit of cost, which is the dearest stock."""
    return max(problem.costs) or 1


def scaled_costs(problem: Problem) -> list[float]:
    scale = cost_scale(problem)
    return [cost / scale for cost in problem.costs]


class Duals(NamedTuple):
    """An optimal dual solution of the master, in units of `cost_scale`."""

    objective: float
    orders: Floats
    stocks: Floats
    """Each stock's cost, corrected by the dual of its supply."""
    cut_duals: Floats = np.zeros(0)
    """Those of the subset-row cuts, negated."""

    def reduced_cost(self, pattern: Pattern) -> float:
        """The pattern's reduced cost, in a master without subset-row cuts."""
        worth = sum(self.orders[order] * count for order, count in pattern.pieces)
        return float(self.stocks[pattern.stock] - worth)

    def improving(self, patterns: Iterable[Pattern]) -> list[Pattern]:
        """Those whose `reduced_cost` is negative by more than the LP's tolerance."""
        return [pattern for pattern in patterns if self.reduced_cost(pattern) < _IMPROVING]


class Pricing(NamedTuple):
    """What a round of pricing found, with the duals rounded down to whole values."""

    patterns: list[Pattern]
    need: int
    """The worth of the pieces that are to be cut."""
    yields: list[int]
    """For each stock, at least the worth of any of its patterns."""
    scale: float
    """Whole values to one unit of the duals."""
    values: Ints
    """Of a piece of each order."""

    def bound(self, problem: Problem) -> int | None:
        """A bound on the cost of any plan. None proves that there is no plan."""
        return least_cover(problem, self.yields, self.need)

    def bound_between(
        self, problem: Problem, low: Sequence[int], high: Sequence[int]
    ) -> int | None:
        """`bound` for the plans that buy from ``low`` to ``high`` of each stock."""
        beyond_low = self._replace(need=self.need - sum(map(mul, self.yields, low)))
        rest = beyond_low.bound(replace(problem, supply=tuple(map(sub, high, low))))
        return None if rest is None else sum(map(mul, problem.costs, low)) + rest


def price_duals(
    problem: Problem,
    duals: Floats,
    columns: int = 1,
    work: int = DEFAULT_WORK,
    budget: Budget | None = None,
    knapsack: Knapsack = price,
) -> Pricing:
    """Price every stock by knapsack at the duals of the demand rows, whatever their scale.

    Once the budget's time is up, the stocks that are left get only the fractional bound.
    """
    sizes, demands = np.array(problem.sizes), np.array(problem.demands)
    longest = max(problem.capacities)
    duals = np.where((demands > 0) & (sizes <= longest) & (duals > 0), duals, 0.0)
    scale = _TOP_VALUE / max(float(np.max(duals / sizes)) * longest, 1e-30)
    values = np.floor(duals * scale).astype(np.int64)
    max_pieces = problem.max_pieces if PIECE_LIMIT.binds(problem) else None
    stocks = []
    for best in knapsack(sizes, values, demands, problem.capacities, columns, work, max_pieces):
        stocks.append(best)
        if budget is not None and budget.out_of_time():
            break
    rate = float(np.max(values / sizes)) * (1 + 1e-12)
    stocks += [BestPatterns(int(rate * room) + 1, []) for room in problem.capacities[len(stocks) :]]
    return Pricing(
        [Pattern(stock, pieces) for stock, best in enumerate(stocks) for pieces in best.patterns],
        sum(map(mul, values.tolist(), problem.demands)),
        [best.upper for best in stocks],
        scale,
        values,
    )
