"""Fixes triples and solves what is left, for a plan that meets the bound or a proof of none.

A few pieces can stop the reduction by offering other fillings that lead nowhere. So for plans
alone, a best-first search looks for the pieces to hold back from it, such that it leaves least.
"""

import heapq
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np

from ....model import Cut, Plan, Problem
from ...core.budget import Budget
from ...core.incumbent import Incumbent
from ...packing.stocks import load_of, remainder
from ..presolve import Presolved
from ..subproblem import SubproblemSolver
from .reduction import Reduced, TripleReduction, list_triples
from .values import revalued, slack_of, usual_loads

_MOST_LEFT = 0.25
"""Of the pieces, after the certain triples. More would take about as long as the whole."""
_SUSPECTS = 60
_MOST_HELD = 6
_GROWTH = 2
"""Holding one more piece back must divide what is left by this to be tried first."""
_MOST_WAITING = 200_000
_FEW_PIECES = 60
"""Holding back has succeeded if it leaves no more."""
_FREED_PIECES = 45
"""The last triples are the least sure, so they are given up until this many pieces are left."""
_EVALUATIONS = 400


def triple_search(incumbent: Incumbent, solver: SubproblemSolver) -> "TripleSearch | None":
    """The search, if the bound leaves so little slack that triples could settle the problem.

    There must be one kind of stock, and falling sizes.
    """
    problem, budget = incumbent.problem, incumbent.budget
    stocks = incumbent.bound // problem.costs[0]
    if 4 * _long_pieces_in_triples(problem, stocks, budget) < problem.pieces:
        return None
    relaxed = revalued(problem, stocks, budget)
    slack = slack_of(relaxed, stocks)
    if slack < 0:
        incumbent.raise_bound((stocks + 1) * problem.costs[0])
    # With more slack than the mean gap between sizes, every piece has other fillings.
    if not 0 <= slack * len(problem.sizes) <= relaxed.capacities[0]:
        return None
    return TripleSearch(incumbent, relaxed, solver)


def _long_pieces_in_triples(problem: Problem, stocks: int, budget: Budget) -> int:
    """The pieces of at least half the stock that are in a triple of little waste."""
    demands = np.array(problem.demands)
    long = 2 * np.array(problem.sizes) >= problem.capacities[0]
    if 4 * demands[long].sum() < problem.pieces or problem.pieces < 2.5 * stocks:
        return 0
    triples = list_triples(problem, usual_loads(problem, stocks), budget)
    return int((demands * long)[np.unique(triples[:, 0])].sum())


class TripleSearch:
    """A search that can be resumed, on a ``relaxed`` problem that has every pattern of the real."""

    def __init__(self, incumbent: Incumbent, relaxed: Problem, solver: SubproblemSolver) -> None:
        self._incumbent, self._solver = incumbent, solver
        self._bound = incumbent.bound
        self._stocks = incumbent.bound // incumbent.problem.costs[0]
        self._merged = Presolved(relaxed, reduce=False)
        self._relaxed = self._merged.problem
        slack = slack_of(relaxed, self._stocks)
        self._reduction = TripleReduction(self._relaxed, slack, incumbent.budget)
        self._serial = count(1)
        self._waiting: list[tuple[int, int, tuple[int, ...], Reduced]] = []
        """By priority: the orders to hold a piece back of, and the result without the last."""
        self._waiting.append((0, 0, (), self._reduction.start))
        self._seen: set[object] = set()

    def step(self) -> bool:
        """Reduce with one set of pieces held back, and say whether another is worth trying."""
        incumbent = self._incumbent
        if incumbent.bound > self._bound:
            return False
        incumbent.budget.begin_evaluation(200)
        _, _, held, parent = heapq.heappop(self._waiting)
        reduced = self._reduction.reduce(parent, held[-1:])
        pieces = self._relaxed.pieces
        left = pieces - 3 * len(reduced.triples)
        if not held and left <= _MOST_LEFT * pieces:
            self._settle(reduced)
        elif left <= _FEW_PIECES and len(reduced.triples) > len(parent.triples):
            self._complete(reduced.cuts(max(pieces - _FREED_PIECES, 0) // 3))
        if len(held) < _MOST_HELD and len(self._waiting) < _MOST_WAITING:
            self._add_children(held, reduced, left * _GROWTH ** len(held))
        return bool(self._waiting)

    def _add_children(self, held: tuple[int, ...], reduced: Reduced, priority: int) -> None:
        for suspect, _ in Counter(reduced.suspects).most_common(_SUSPECTS):
            more = (*held, suspect)
            if self._is_new(tuple(sorted(more))):
                heapq.heappush(self._waiting, (priority, next(self._serial), more, reduced))

    def _is_new(self, key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new

    def _settle(self, certain: Reduced) -> None:
        """Prove that the certain triples leave too much for the other stocks, or cut the rest."""
        incumbent, cost = self._incumbent, self._relaxed.costs[0]
        fixed = certain.cuts(self._stocks - 1)
        capacity = self._relaxed.capacities[0] + certain.tolerance
        rest = replace(remainder(self._relaxed, fixed), capacities=(capacity,))
        affordable = self._bound - len(fixed) * cost
        if rest.pieces and self._solver.solve(rest, _EVALUATIONS, None, affordable) > affordable:
            incumbent.raise_bound((self._stocks + 1) * cost)
        self._complete(fixed)

    def _complete(self, fixed: list[Cut]) -> None:
        """Offer plans of the real problem that begin with those of these cuts that fit."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        cuts = self._merged.postsolve(fixed)
        cuts = [cut for cut in cuts if load_of(problem, cut.pieces) <= problem.capacities[0]]
        rest = remainder(problem, cuts)
        if incumbent.closed or not self._is_new(np.array(rest.demands).tobytes()):
            return

        def found(others: list[Cut]) -> None:
            incumbent.offer(Plan(cuts + others))

        if rest.pieces:
            money = incumbent.cutoff - problem.cost(Plan(cuts))
            self._solver.solve(rest, _EVALUATIONS, found, money)
        else:
            found([])
