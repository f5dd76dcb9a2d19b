"""What a stock and a piece are worth to the search, on a scale where the dearest stock costs 1.

A piece is first valued by its size, and later by its dual in Gilmore and Gomory's LP. Where the
limit keeps orders from sharing a stock, that LP is over the patterns of at most K orders, and its
bound is stronger than the one without the limit.
"""

import math
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ...model import Problem
from ...model.rules import PIECE_LIMIT
from ..core.budget import Budget
from ..kernels.jit import Floats, Ints
from ..lp.duals import Pricing, cost_scale
from ..lp.generation import ColumnGeneration
from ..lp.knapsack import price
from ..lp.master import HighsMaster
from ..packing.decreasing import first_fit_decreasing
from .limit import StackLimit, least_share, longest_available, one_at_a_time
from .pricing import on_grid, price_few_orders, table_work

Array = TypeVar("Array", Floats, Ints)

_MAX_SIZES, _MAX_STOCKS = 600, 2000
_COLUMNS = 20
_PRICING_WORK = 5_000_000
_SIZE_SHARE = 0.1
"""Of a value. It keeps a piece with a dual of zero from being left to the end."""
_LEAST_COST = 1e-6
_SPARE_MARKUP = 3


def _limits_patterns(problem: Problem, limit: StackLimit) -> bool:
    """Whether a stock could hold more orders than there are stacks, and no piece limit binds."""
    crowded = sorted(problem.sizes)[: limit.most + 1]
    fits = len(crowded) > limit.most and sum(crowded) <= max(problem.capacities)
    return fits and limit.measure == "max_stacks" and not PIECE_LIMIT.binds(problem)


class PieceValues:
    """The values of orders and stocks. The last stock is a spare: the longest, without limit."""

    def __init__(self, problem: Problem, limit: StackLimit) -> None:
        self._problem = problem
        rooms, longest = np.array(problem.capacities), longest_available(problem)
        costs = np.array(problem.costs) / cost_scale(problem)
        costs = np.maximum(costs, _LEAST_COST * rooms / rooms.max())
        scarce = problem.supply[longest] is not None
        self.costs = np.append(costs, _SPARE_MARKUP * costs.max() if scarce else costs[longest])
        self.supply_duals = np.zeros_like(self.costs)
        """What the LP would pay beyond its cost for one more of each stock."""
        few = on_grid(problem, limit.most) if _limits_patterns(problem, limit) else None
        self._places = None if few is None else limit.most
        self._relaxed = few or problem.merged(longest_first=False)
        price_of_room = costs[longest] / rooms[longest]
        self.orders = np.maximum(problem.sizes, least_share(problem)) * price_of_room
        self.bound = 0
        self.settled = len(self._relaxed.sizes) > _MAX_SIZES or len(costs) > _MAX_STOCKS
        self.work = 0

    @cached_property
    def _lp(self) -> ColumnGeneration:
        problem, places = self._relaxed, self._places
        master, columns = HighsMaster(problem), 1 + _COLUMNS // len(problem.costs)
        if start := one_at_a_time(problem) if places else first_fit_decreasing(problem):
            master.add(cut.pattern for cut in start.cuts)
        knapsack = partial(price_few_orders, places) if places else price
        return ColumnGeneration(problem, master, columns, [0.0], _PRICING_WORK, knapsack)

    @property
    def pricing(self) -> Pricing | None:
        """Once the LP is done, each order's value, and yields that no allowed pattern passes."""
        if not (self.settled and self.work) or (pricing := self._lp.pricing) is None:
            return None
        return pricing._replace(values=self._by_order(pricing.values))

    def _by_order(self, of_rows: Array) -> Array:
        if self._places:
            return of_rows
        return of_rows[np.searchsorted(self._relaxed.sizes, self._problem.sizes)]

    def refine(self, budget: Budget) -> None:
        """One round of column generation. The values change when the last round is done."""
        problem, places = self._relaxed, self._places
        table = min(len(problem.sizes) * max(problem.capacities), _PRICING_WORK)
        table = table_work(problem, places) // 8 if places else table
        work = 100_000 * (1 + len(problem.costs)) + 30 * len(problem.sizes) ** 2 + table
        self.work += work
        budget.spend(work)
        if not self._lp.round(budget) or (duals := self._lp.duals) is None:
            self.settled = not budget.exhausted()
            return
        if self._lp.bound < math.inf:
            self.bound = int(self._lp.bound)
        if not self._lp.converged:
            return
        self.settled = True
        shadow, demands = self._by_order(np.maximum(duals.orders, 0)), self._problem.demands
        if (total := shadow @ demands) > 0:
            by_size = self.orders * total / (self.orders @ demands)
            self.orders = (1 - _SIZE_SHARE) * shadow + _SIZE_SHARE * by_size
            self.supply_duals[:-1] = np.maximum(duals.stocks - self.costs[:-1], 0)
