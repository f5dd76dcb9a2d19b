"""The restricted master LP, for PuLP 3 and 4 alike.

minimise    sum_p cost(p) x_p
subject to  sum_p count(p, i) x_p >= demand(i)    for each order i
            sum_{p on stock s} x_p <= supply(s)   for each stock s with a finite supply
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np
import pulp

from ...model import Pattern, Problem
from ..lp.duals import Duals, scaled_costs
from ..lp.threads import ONE_THREAD, own_thread_pool
from ..packing.stocks import capped

# What a piece left uncut costs, in dearest stocks. It keeps the LP feasible under a finite supply.
_SHORTFALL_COST = 1e4
_TOLERANCE = 1e-9
_COLUMNS_PER_ROW = 4
_SECONDS_PER_ENTRY = 1e-5
_OPTIONS = {**ONE_THREAD, "presolve": "off", "dual_feasibility_tolerance": _TOLERANCE}

# PuLP 3 and 4 differ in how a sum is made from (variable, coefficient) pairs.
_sum = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class PulpMaster:
    """A master that keeps only its best columns, since PuLP builds it afresh for each solve."""

    def __init__(self, problem: Problem, spare_columns: int) -> None:
        self._problem, self._objective = problem, math.inf
        self._most_columns = _COLUMNS_PER_ROW * np.count_nonzero(problem.demands) + spare_columns
        self.patterns: dict[Pattern, None] = {}
        self.usage: dict[Pattern, float] = {}
        """The patterns that the last solution uses, and how often."""

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Add the patterns that are new once cut down to the demand, and count them."""
        before = len(self.patterns)
        for stock, pieces in patterns:
            pieces = capped(pieces, self._problem.demands)
            if pieces and self._problem.supply[stock] != 0:
                self.patterns[Pattern(stock, pieces)] = None
        return len(self.patterns) - before

    def solve(self, seconds: float) -> Duals | None:
        """The optimal duals, or None if they were not reached in time."""
        if (solution := _solve(self._problem, self.patterns, seconds)) is None:
            return None
        duals, self.usage = solution
        # Dropping columns only after progress rules out cycling.
        progress = duals.objective < self._objective * (1 - 1e-9)
        if progress and len(self.patterns) > self._most_columns:
            ranked = sorted(self.patterns, key=duals.reduced_cost)
            self.patterns = dict.fromkeys([*self.usage, *ranked[: self._most_columns]])
        self._objective = duals.objective
        return duals


def _solve(
    problem: Problem, columns: Collection[Pattern], seconds: float
) -> tuple[Duals, dict[Pattern, float]] | None:
    # PuLP cannot be stopped while it builds the LP, or while it hands it to HiGHS.
    entries = sum(len(pieces) + 2 for _, pieces in columns) + 4 * len(problem.demands)
    if (seconds := seconds - entries * _SECONDS_PER_ENTRY) <= 0:
        return None
    model = pulp.LpProblem("master", pulp.LpMinimize)
    costs = scaled_costs(problem)
    # PuLP 3 orders variables by name and PuLP 4 by age. These names give both the same LP.
    x = {column: model.add_variable(f"x{j:07}", lowBound=0) for j, column in enumerate(columns)}
    objective = [(variable, costs[stock]) for (stock, _), variable in x.items()]
    demand_rows, supply_rows = defaultdict(list), defaultdict(list)
    for (stock, pieces), variable in x.items():
        for order, count in pieces:
            demand_rows[order].append((variable, count))
        if problem.supply[stock] is not None:
            supply_rows[stock].append((variable, 1))

    orders = [order for order, demand in enumerate(problem.demands) if demand]
    for order in orders:
        if supply_rows or not demand_rows[order]:
            shortfall = model.add_variable(f"y{order:07}", lowBound=0)
            objective.append((shortfall, _SHORTFALL_COST))
            demand_rows[order].append((shortfall, 1))
        model += _sum(demand_rows[order]) >= problem.demands[order], f"demand{order}"
    for stock, row in supply_rows.items():
        model += _sum(row) <= problem.supply[stock], f"supply{stock}"
    model.setObjective(_sum(objective))

    limit = None if seconds == math.inf else max(seconds, 1e-3)
    with own_thread_pool():
        model.solve(pulp.HiGHS(msg=False, mip=False, timeLimit=limit, **_OPTIONS))
    # PuLP 3 calls a run that timed out optimal, and PuLP 4 has other statuses: ask HiGHS.
    if model.solverModel.getModelStatus().name != "kOptimal":
        return None

    duals = np.zeros(len(problem.demands))
    duals[orders] = [model.get_constraint_by_name(f"demand{order}").pi for order in orders]
    for stock in supply_rows:
        costs[stock] -= model.get_constraint_by_name(f"supply{stock}").pi
    usage = {column: used for column, v in x.items() if (used := v.value() or 0.0) > _TOLERANCE}
    return Duals(model.objective.value(), duals, np.array(costs)), usage
