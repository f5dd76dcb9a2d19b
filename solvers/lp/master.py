"""The restricted master of Gilmore and Gomory's LP, kept warm in HiGHS.

    minimise    Σ cost(p) x(p)
    subject to  Σ count(p, o) x(p) ≥ demand(o)                    for each order o
                low(s) ≤ Σ x(p) over the patterns of s ≤ high(s)  for each stock s
                Σ ⌊count(p, T) / 2⌋ x(p) ≤ ⌊demand(T) / 2⌋        for some triples T of orders

The last rows are subset-row cuts.

Costs are divided by the largest. The LP is always feasible, since a piece can be left uncut at a
penalty and a stock can be bought and left empty.
"""

import math
from collections.abc import Iterable, Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from ...model import Pattern, Problem
from ..kernels.jit import Floats, Ints
from ..packing.stocks import supply_or
from .duals import EPSILON, Duals, cost_scale
from .packed_patterns import joined, pack, totals
from .threads import ONE_THREAD, own_thread_pool

PENALTY = 2.0
_DUAL, _PRIMAL = 1, 4
_OPTIMAL, _OUT_OF_TIME = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit
_OUT_OF_NODES = highspy.HighsModelStatus.kSolutionLimit
_OPTIONS = {
    **ONE_THREAD,
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "dual_feasibility_tolerance": 1e-9,
}
_WHOLE = {"presolve": "on", "solver": "choose", "mip_rel_gap": 0.0}
"""The options that differ for an integer programme."""


class HighsMaster:
    """The master of one problem. Column p is ``patterns[p]``, also ``packed`` for kernels."""

    def __init__(self, problem: Problem) -> None:
        self._orders, stocks = len(problem.sizes), len(problem.costs)
        # The rows before the cuts, and the columns before the patterns.
        self._fixed = self._orders + stocks
        self.cost_scale = cost_scale(problem)
        self._true_costs = self._costs = np.array(problem.costs) / self.cost_scale
        self.patterns: list[Pattern] = []
        self.packed = pack([])
        self.column: dict[Pattern, int] = {}
        self.triples = np.zeros((0, 3), np.int64)
        self.pivots = 0
        """The simplex iterations of the last solve."""
        self._limits = np.zeros(0)
        self._strategy = _DUAL
        self._highs = highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        n, rows = self._fixed, np.arange(self._fixed, dtype=np.int32)
        highs.addRows(n, np.zeros(n), np.zeros(n), 0, rows[:0], rows[:0], np.zeros(0))
        costs = np.append(np.full(self._orders, PENALTY), self._costs)
        highs.addCols(n, costs, np.zeros(n), np.full(n, math.inf), n, rows, rows, np.ones(n))
        self.require(np.array(problem.demands), [0] * stocks, supply_or(problem, math.inf))

    def require(
        self, demands: Ints, low: Sequence[float], high: Sequence[float], exactly: bool = False
    ) -> None:
        """Set the demands, and the least and most of each stock. ``exactly`` forbids a surplus."""
        halves = demands[self.triples].sum(axis=1) // 2
        lower = np.concatenate([demands, low, np.full(len(halves), -math.inf)])
        upper = np.concatenate([demands if exactly else demands + math.inf, high, halves])
        rows = np.arange(len(lower), dtype=np.int32)
        self._highs.changeRowsBounds(len(rows), rows, lower, upper)
        self._strategy = _DUAL

    def limit(self, limits: Floats) -> None:
        """Set the most times that each pattern may be cut: zero switches its column off."""
        changed = np.flatnonzero(limits != self._limits)
        columns = (changed + self._fixed).astype(np.int32)
        self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), limits[changed])
        self._limits, self._strategy = limits, _DUAL

    def penalise(self, penalty: float) -> None:
        """Set the cost of an uncut piece. If it is infinite, nothing else has a cost."""
        self._costs = self._true_costs * (penalty < math.inf)
        uncut = np.full(self._orders, penalty if penalty < math.inf else 1.0)
        costs = np.concatenate([uncut, self._costs, self._costs[self.packed.stock]])
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._strategy = _PRIMAL

    def add(self, patterns: Iterable[Pattern]) -> int:
        """Add the patterns that are new, and count them. None may be empty."""
        fresh = [pattern for pattern in dict.fromkeys(patterns) if pattern not in self.column]
        if not fresh:
            return 0
        n, new = len(fresh), pack(fresh)
        each = np.arange(n)
        columns = [np.repeat(each, np.diff(new.start)), each]
        rows, values = [new.order, self._orders + new.stock], [new.copies, np.ones(n, np.int64)]
        if len(self.triples):
            halves = totals(new, self._members(self.triples)) // 2
            column, cut = np.nonzero(halves)
            columns, rows = [*columns, column], [*rows, self._fixed + cut]
            values.append(halves[column, cut])
        entries = _compressed(n, *map(np.concatenate, (columns, rows, values)))
        limits = np.full(n, math.inf)
        self._highs.addCols(n, self._costs[new.stock], np.zeros(n), limits, *entries)
        self.column |= {pattern: p for p, pattern in enumerate(fresh, len(self.patterns))}
        self.patterns += fresh
        self.packed, self._limits = joined(self.packed, new), np.append(self._limits, limits)
        return n

    def add_cuts(self, triples: Ints, demands: Ints) -> None:
        halves = totals(self.packed, self._members(triples)).T // 2
        cut, column = np.nonzero(halves)
        n = len(triples)
        entries = _compressed(n, cut, column + self._fixed, halves[cut, column])
        self._highs.addRows(n, np.full(n, -math.inf), demands[triples].sum(axis=1) // 2, *entries)
        self.triples, self._strategy = np.concatenate([self.triples, triples]), _DUAL

    def _members(self, triples: Ints) -> Ints:
        members = np.zeros((self._orders, len(triples)), np.int64)
        members[triples.T, np.arange(len(triples))] = 1
        return members

    def drop(self, unwanted: NDArray[np.bool_]) -> None:
        """Remove patterns. The basis survives if none of them is in it."""
        columns = (np.flatnonzero(unwanted) + self._fixed).astype(np.int32)
        self._highs.deleteCols(len(columns), columns)
        self.patterns = [self.patterns[p] for p in np.flatnonzero(~unwanted).tolist()]
        self.column = {pattern: p for p, pattern in enumerate(self.patterns)}
        self.packed, self._limits = pack(self.patterns), self._limits[~unwanted]

    def drop_cuts(self, unwanted: NDArray[np.bool_]) -> None:
        rows = (np.flatnonzero(unwanted) + self._fixed).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.triples = self.triples[~unwanted]

    @own_thread_pool()
    def solve(self, seconds: float = math.inf) -> Duals | None:
        """The optimal duals, or None if time ran out or HiGHS failed even from a fresh start."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.setOptionValue("simplex_strategy", self._strategy)
        highs.run()
        if highs.getModelStatus() not in (_OPTIMAL, _OUT_OF_TIME):
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", _DUAL)
            highs.run()
        if highs.getModelStatus() != _OPTIMAL:
            return None
        self.pivots = highs.getInfoValue("simplex_iteration_count")[1]
        self._strategy, self._solution = _PRIMAL, highs.getSolution()
        duals, orders, fixed = np.array(self._solution.row_dual), self._orders, self._fixed
        stocks, cut_duals = self._costs - duals[orders:fixed], np.maximum(-duals[fixed:], 0.0)
        return Duals(highs.getObjectiveValue(), duals[:orders], stocks, cut_duals)

    @own_thread_pool()
    def solve_whole(
        self, cutoff: int, nodes: int, seconds: float
    ) -> tuple[dict[Pattern, float], bool]:
        """Search for whole x that meets the demand exactly, at a cost of at most ``cutoff``.

        The master is of no further use as an LP.

        Returns:
            The `usage` that was found, or an empty one, and whether a limit stopped the search.
        """
        highs, count = self._highs, self._fixed + len(self.patterns)
        columns, zeros = np.arange(count, dtype=np.int32), np.zeros(self._fixed)
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.changeColsBounds(self._fixed, columns[: self._fixed], zeros, zeros)
        highs.setOptionValue("objective_bound", (cutoff + 0.5) / self.cost_scale)
        for option, value in {**_WHOLE, "mip_max_nodes": nodes, "time_limit": seconds}.items():
            highs.setOptionValue(option, value)
        highs.run()
        self.pivots = highs.getInfoValue("simplex_iteration_count")[1]
        self._solution = highs.getSolution()
        stopped = highs.getModelStatus() in (_OUT_OF_NODES, _OUT_OF_TIME)
        return self.usage() if self._solution.value_valid else {}, stopped

    @property
    def out_of_time(self) -> bool:
        return bool(self._highs.getModelStatus() == _OUT_OF_TIME)

    def values(self) -> tuple[float, Floats, Floats]:
        """In the last solution: the pieces left uncut, the stocks bought, and x."""
        values = np.array(self._solution.col_value)
        x, empty = values[self._fixed :], values[self._orders : self._fixed]
        bought = empty + np.bincount(self.packed.stock, x, len(empty))
        return float(values[: self._orders].sum()), bought, x

    def usage(self) -> dict[Pattern, float]:
        """The patterns that the last solution uses, and how often."""
        _, _, x = self.values()
        used = np.flatnonzero(x > EPSILON)
        return {self.patterns[p]: n for p, n in zip(used.tolist(), x[used].tolist(), strict=True)}

    def reduced_costs(self) -> Floats:
        """The reduced cost of each pattern, in the last solution."""
        return np.array(self._solution.col_dual)[self._fixed :]


def _compressed(
    lines: int, line: Ints, index: Ints, value: Ints
) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    """A matrix as HiGHS takes it: the number of entries, the lines' starts, indices and values."""
    order = np.argsort(line, kind="stable")
    starts = np.searchsorted(line[order], np.arange(lines)).astype(np.int32)
    return len(line), starts, index[order].astype(np.int32), value[order].astype(np.float64)
