"""A plan with as few stocks as the bound, from a list of the patterns that waste little.

A dive lists such patterns, those of fewest pieces first, and chooses among them by `beliefs`. When
none is left it lists again for the pieces that remain, which now reaches patterns of more pieces.
Many short pieces are thus kept for the last stocks, where they give the most ways to fill them.
"""

from typing import NamedTuple

import numpy as np

from ....model import Cut, Problem
from ...core.incumbent import Incumbent
from ...kernels.jit import Ints, Words
from ...kernels.rng import below
from ...lp.rounding import completed
from .beliefs import Candidates, choose_patterns
from .listing import SinglePieces, Subsets, list_patterns
from .values import slack_of


class Breadth(NamedTuple):
    """How much a dive lists, and how far it relies on that list."""

    enough: int
    """With this many patterns for each stock, those of more pieces are not listed."""
    most: int
    """The most patterns of any one number of pieces."""
    effort: int
    """The most pieces in all the heads, or all the tails, of a listing."""
    uncovered: float
    """The weight of a piece that is left to a later list."""


BREADTHS = (
    Breadth(enough=5, most=4000, effort=200_000, uncovered=0.01),
    Breadth(enough=100, most=30_000, effort=2_000_000, uncovered=4.0),
)
"""The first is quick, and suits stocks that all hold equally few pieces."""

_MOST_PIECES = 40
"""In a pattern."""
_BEGINNINGS = (0, 0.5, 0.75)
"""The shares of a stock that the longest pieces are given in turn, to leave fewer to list."""
_WASTE = 2
"""The most that a pattern may waste, as a multiple of the mean that the plan can afford."""
_NOISE = 0.5
_TOP_WEIGHT = 1e9
_MESSAGES_A_TICK = 140


def rarity(problem: Problem, stocks: int) -> float:
    """The stock's length over the waste that a plan with so many can afford in each."""
    return problem.capacities[0] / (1 + slack_of(problem, stocks) / stocks)


class CoverSearch:
    """Dives that differ by random weights. There must be one kind of stock, and falling sizes."""

    def __init__(self, incumbent: Incumbent, breadth: Breadth, rng: Words) -> None:
        self._incumbent, self._breadth = incumbent, breadth
        self._random = np.random.default_rng(below(rng, 2**53))
        self._sizes = np.array(incumbent.problem.sizes)
        self._capacity = incumbent.problem.capacities[0]
        self._bound = incumbent.bound
        self._first_list: Candidates | None = None
        self._dives = 0

    def step(self) -> bool:
        """Make one dive, and say whether another could succeed."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        if incumbent.bound > self._bound:
            return False
        incumbent.budget.begin_evaluation(100 + problem.pieces)
        left, stocks = np.array(problem.demands), self._bound // problem.costs[0]
        candidates = self._first_list = self._first_list or self._list(left, stocks)
        chosen: list[Ints] = []
        while candidates is not None:
            patterns = self._choose(candidates, left, stocks)
            chosen += [candidates.orders[p, : candidates.counts[p]] for p in patterns]
            stocks -= len(patterns)
            candidates = self._list(left, stocks) if stocks > 1 else None
        if stocks <= 1 or not self._dives:
            incumbent.offer(completed(problem, [Cut.of(0, orders.tolist()) for orders in chosen]))
        self._dives += 1
        return bool(chosen)

    def _slack(self, left: Ints, stocks: int) -> int:
        return stocks * self._capacity - int(self._sizes @ left)

    def _list(self, left: Ints, stocks: int) -> Candidates | None:
        """Patterns for the pieces left. Where they are too many to list, all begin alike."""
        pieces = SinglePieces.of(self._sizes, left)
        for share in _BEGINNINGS:
            taken = np.searchsorted(pieces.before, share * self._capacity, side="right") - 1
            lists = self._lists(left, stocks, pieces.orders[:taken])
            if any(len(found.loads) for found in lists):
                return _joined(lists, self._capacity)
            if all(found.complete for found in lists):
                break
        return None

    def _lists(self, left: Ints, stocks: int, beginning: Ints) -> list[Subsets]:
        """Patterns of ever more pieces, until there are enough or a list is cut short."""
        budget, (enough, most, effort, _) = self._incumbent.budget, self._breadth
        pieces = SinglePieces.of(self._sizes, left - np.bincount(beginning, minlength=len(left)))
        slack, begun = self._slack(left, stocks), int(self._sizes[beginning].sum())
        room = self._capacity - begun
        loads = range(room - min(_WASTE * slack // stocks, slack), room + 1)
        mean_count = int(left.sum()) // stocks
        lists, listed = list[Subsets](), 0
        for count in range(1, min(mean_count + 3, _MOST_PIECES) + 1):
            found = list_patterns(pieces, count, loads, most, 2 * effort // (count + 1), budget)
            if listed and len(found.loads) == most:
                break  # It would be mostly patterns of the longest pieces.
            orders = np.hstack([np.tile(beginning, (len(found.loads), 1)), found.orders])
            lists.append(Subsets(orders, found.loads + begun, found.complete))
            listed += len(found.loads)
            if not listed and count >= mean_count:
                break  # Some stock has no more pieces than the mean.
            if listed >= enough * stocks or (listed and not found.complete):
                break
        return lists

    def _choose(self, candidates: Candidates, left: Ints, stocks: int) -> Ints:
        slack = self._slack(left, stocks)
        scale = 1 + slack / stocks
        noise = self._random.normal(0, _NOISE * bool(self._dives), len(candidates.wastes))
        without_waste = min(self._capacity / scale, _TOP_WEIGHT)
        weights = without_waste * np.exp(noise - candidates.wastes / scale)
        uncovered = self._breadth.uncovered
        patterns, sent = choose_patterns(candidates, weights, uncovered, left, stocks, slack)
        self._incumbent.budget.ticks += 50 + sent // _MESSAGES_A_TICK
        return patterns


def _joined(lists: list[Subsets], capacity: int) -> Candidates:
    """The patterns of lists that are in rising number of pieces."""
    loads = np.concatenate([subsets.loads for subsets in lists])
    orders = np.zeros((len(loads), lists[-1].orders.shape[1]), np.int64)
    counts = np.empty(len(loads), np.int64)
    start = 0
    for subsets in lists:
        rows, count = subsets.orders.shape
        orders[start : start + rows, :count] = subsets.orders
        counts[start : start + rows] = count
        start += rows
    return Candidates(orders, counts, capacity - loads)
