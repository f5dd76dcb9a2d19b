"""The master LP over a fixed list of patterns, with a row for each split of a case."""

import math
from collections.abc import Sequence
from itertools import starmap
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...model import Pattern, Problem
from ..core.budget import Budget, BudgetExhausted
from ..kernels.jit import Ints
from ..lp.duals import Duals
from ..lp.master import HighsMaster
from ..lp.packed_patterns import totals
from . import checker

Step = dict[str, Any]
"""A step of a proof, as JSON."""
Subset = tuple[int, ...]
"""The sizes of a subset-row cut."""

PENALTY = 100.0
"""The cost of a piece that is left uncut, in dearest stocks."""
_INTERIOR = {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 1e-10}


class NoProof(Exception):
    """The search cannot refute some case."""


class WholePrices(NamedTuple):
    """The LP's duals as a step of a proof, with what the checker will work out from it."""

    step: Step
    need: int
    shortfalls: Ints
    """By how much each pattern is worth less than its stock's yield."""


class _AddedRow(NamedTuple):
    subset: Subset | None
    """None for the row of a split."""
    columns: Ints
    entries: Ints
    most: int


def solved(master: HighsMaster, budget: Budget) -> Duals:
    """The master's optimal duals. Raises `BudgetExhausted`, or `NoProof` if HiGHS fails."""
    budget.check_time()
    if (duals := master.solve(budget.seconds_left())) is None:
        raise BudgetExhausted("time") if master.out_of_time else NoProof
    return duals


class ListedLP(HighsMaster):
    """The LP over a list of patterns.

    Its splits and cuts share one sequence of rows, whose charges are the ``cut_duals``.
    The duals of an ``interior`` LP, which allows a surplus, are tight on as few patterns as can be.
    """

    def __init__(
        self, problem: Problem, listed: Sequence[checker.Pattern], interior: bool = False
    ) -> None:
        super().__init__(problem)
        self.add(Pattern(stock, tuple(pieces.items())) for stock, pieces in listed)
        self.penalise(PENALTY)
        if interior:
            for option, value in _INTERIOR.items():
                self._highs.setOptionValue(option, value)
        self._problem, self.listed, self._exactly = problem, listed, not interior
        matrix = self.packed.copies, self.packed.order, self.packed.start
        self.counts = csr_array(matrix, (len(listed), len(problem.sizes))).tocsc()
        """How many pieces each pattern has of each size."""
        self._added: list[_AddedRow] = []
        self._binding: set[Subset | None] = set()

    def _add_row(self, subset: Subset | None, entries: Ints, most: int) -> None:
        columns = np.flatnonzero(entries)
        self._added.append(_AddedRow(subset, columns, entries[columns], most))
        # Where a split asks for more than the patterns hold, uncut pieces keep the LP feasible.
        uncut = np.arange(self._orders if most < 0 else 0)
        values = np.append(-np.ones(len(uncut)), entries[columns])
        columns = np.append(uncut, self._fixed + columns)
        self._highs.addRow(-math.inf, most, len(columns), columns, values)

    def add_cut(self, subset: Subset) -> None:
        """Add the subset row of these sizes."""
        pairs = sum(self._problem.demands[size] for size in subset) // 2
        self._add_row(subset, self.counts[:, list(subset)].sum(axis=1) // 2, pairs)

    def binding_cuts(self) -> list[Subset]:
        """The cuts that had a dual in the last solution."""
        return [row.subset for row in self._added if row.subset and row.subset in self._binding]

    def enter(self, case: checker.Case, most_cuts: int) -> None:
        """Give the LP a case's rows. Beyond ``most_cuts``, cuts that do not bind are dropped."""
        splits = [place for place, row in enumerate(self._added) if row.subset is None]
        shared = splits[: max(len(case.rows) - 1, 0)]  # The cases come depth first.
        crowded = len(self._added) > most_cuts
        kept = [
            place in shared if subset is None else subset in self._binding or not crowded
            for place, (subset, *_) in enumerate(self._added)
        ]
        dropped = self._fixed + np.flatnonzero(np.logical_not(kept))
        self._highs.deleteRows(len(dropped), dropped)
        self._added = [row for row, keep in zip(self._added, kept, strict=True) if keep]
        for entry, most in case.rows[len(shared) :]:
            self._add_row(None, np.fromiter(starmap(entry, self.listed), np.int64), most)

    def duals(self, case: checker.Case, budget: Budget) -> Duals:
        """Solve the LP of the case that was entered."""
        high = list(map(float, case.high))
        self.require(np.array(self._problem.demands), case.low, high, self._exactly)
        duals = solved(self, budget)
        rows = zip(self._added, duals.cut_duals.tolist(), strict=True)
        self._binding = {row.subset for row, charge in rows if charge}
        return duals

    def yields(self, worth: Ints) -> Ints:
        """For each stock, the most that one of its patterns is worth, and at least zero."""
        yields = np.zeros(len(self._problem.costs), np.int64)
        np.maximum.at(yields, self.packed.stock, worth)
        return yields

    def whole_prices(self, duals: Duals, scale: float) -> WholePrices:
        """The last duals, multiplied by the scale and rounded."""
        prices = np.rint(duals.orders * scale).astype(np.int64)
        charges = np.rint(duals.cut_duals * scale).astype(np.int64).tolist()
        worth = totals(self.packed, prices)
        need = sum(map(mul, prices.tolist(), self._problem.demands))
        step: Step = {"prices": prices.tolist(), "subset_rows": [], "charges": []}
        for row, charge in zip(self._added, charges, strict=True):
            worth[row.columns] -= charge * row.entries
            need -= charge * row.most
            if row.subset is None:
                step["charges"].append(charge)
            elif charge:
                step["subset_rows"].append([charge, list(row.subset)])
        yields = self.yields(worth)
        step["yields"] = yields.tolist()
        return WholePrices(step, need, yields[self.packed.stock] - worth)
