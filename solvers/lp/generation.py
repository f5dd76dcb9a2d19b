"""Column generation: solve the master, price each stock, add the columns that would improve it."""

import math
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ...model import Pattern, Problem
from ..core.budget import Budget
from ..kernels.jit import Floats
from ..packing.stocks import supply_or
from .duals import Duals, Pricing, price_duals, scaled_costs
from .knapsack import DEFAULT_WORK, STATES_PER_SECOND, Knapsack, price

_PRICING_SHARE = 0.25
"""Of the time left. It takes longer still to add the patterns to the master."""


class Master(Protocol):
    """A restricted master LP."""

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Add the patterns that are new, and count them."""

    def solve(self, seconds: float) -> Duals | None:
        """The optimal duals, or None if they were not reached."""


class ColumnGeneration:
    """Solves the LP of one problem, a round at a time.

    Duals are smoothed towards those with the best bound so far (Wentges), which damps their swings.
    Each weight of ``smoothing`` is tried in turn, until one yields an improving column. A round
    prices up to ``columns`` patterns of each stock, with at most ``work`` states of the knapsack.
    """

    def __init__(
        self,
        problem: Problem,
        master: Master,
        columns: int,
        smoothing: Sequence[float] = (0.8, 0.4, 0.0),
        work: int = DEFAULT_WORK,
        knapsack: Knapsack = price,
    ) -> None:
        self._problem, self._master, self._knapsack = problem, master, knapsack
        self._columns, self._smoothing, self._work = columns, smoothing, work
        self._costs = scaled_costs(problem)
        stocks = zip(self._costs, problem.capacities, strict=True)
        self._centre = np.array(problem.sizes) * min(cost / room for cost, room in stocks if room)
        self._centre_value = -math.inf
        self.duals: Duals | None = None
        self.bound: float = 0
        """A proved bound on cost, in multiples of ``cost_unit``. Infinite if there is no plan."""
        self.converged = False
        self.pricing: Pricing | None = None
        """The round whose duals gave the best bound."""

    def round(self, budget: Budget) -> bool:
        """One solve of the master and its pricing. False if the master was not solved."""
        if (duals := self._master.solve(budget.seconds_left())) is None:
            return False
        self.duals = duals
        for weight in self._smoothing:
            pricing = budget.part(time_share=_PRICING_SHARE)
            found = self._price(weight * self._centre + (1 - weight) * duals.orders, pricing)
            added = self._master.add(duals.improving(found))
            if added or pricing.timed_out or budget.out_of_time():
                break
        else:
            self.converged = True
        closed = self._centre_value >= duals.objective * (1 - 1e-9)
        self.converged |= closed or self.bound == math.inf
        if self.converged and self.bound > self._problem.dearest_cost:
            self.bound = math.inf
        return True

    def _price(self, duals: Floats, budget: Budget) -> list[Pattern]:
        work = int(min(self._work, budget.seconds_left() * STATES_PER_SECOND))
        pricing = price_duals(self._problem, duals, self._columns, work, budget, self._knapsack)
        bound = pricing.bound(self._problem)
        self.bound = max(self.bound, math.inf if bound is None else bound)
        if (value := self._lagrangian(duals, pricing)) > self._centre_value:
            self._centre, self._centre_value, self.pricing = duals, value, pricing
        return pricing.patterns

    def _lagrangian(self, duals: Floats, pricing: Pricing) -> float:
        """The LP bound from these duals, in floating point. It only steers the search."""
        need, spent = float(np.maximum(duals, 0) @ self._problem.demands), 0.0
        yields = [worth / pricing.scale for worth in pricing.yields]
        stocks = zip(self._costs, yields, supply_or(self._problem, math.inf), strict=True)
        for rate, worth, supply in sorted((cost / y, y, n) for cost, y, n in stocks if y > 0):
            taken = min(need, worth * supply)
            need, spent = need - taken, spent + rate * taken
        return spent
