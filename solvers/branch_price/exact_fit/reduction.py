"""Triples that some plan with so many stocks must have, if there is such a plan.

In `values`, the patterns of that plan miss the capacity by no more than the slack in all. Take a
triple (a, b, c). If every way to fill the stock beside a, to within the slack, holds a piece like
b or c, the rest of that filling can change places with the other of the two. This may overfill
another stock, so the slack is read as a limit on the total deviation, either way. That total
grows by at most the triple's own deviation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....model import Cut, Problem
from ...core.budget import Budget
from ...kernels.jit import Ints
from .listing import SinglePieces, list_patterns
from .subset_sums import near_subset

_MOST_TRIPLES, _EFFORT = 50_000, 2_000_000

Triple = tuple[int, int, int]


class Reduced(NamedTuple):
    """Some triples that are fixed, and the pieces that they leave."""

    triples: tuple[Triple, ...]
    left: Ints
    tolerance: int
    """The most by which the other stocks may miss the capacity in all, either way."""
    suspects: list[int]
    """The pieces, by order, that kept further triples from being fixed."""

    def cuts(self, most: int) -> list[Cut]:
        """The first triples as cuts."""
        return [Cut.of(0, triple) for triple in self.triples[:most]]


def list_triples(problem: Problem, loads: range, budget: Budget) -> Ints:
    """The orders of the triples with these loads, longest first, as the sizes must be."""
    pieces = SinglePieces.of(np.array(problem.sizes), np.array(problem.demands))
    return list_patterns(pieces, 3, loads, _MOST_TRIPLES, _EFFORT, budget).orders


class TripleReduction:
    """Fixes triples for plans with so much slack. It needs one kind of stock, and falling sizes.

    The argument needs another stock beside the triple's, so it does not hold for a plan's last.
    """

    def __init__(self, problem: Problem, slack: int, budget: Budget) -> None:
        self._sizes, self._capacity = np.array(problem.sizes), problem.capacities[0]
        self._budget = budget
        loads = range(self._capacity - slack, self._capacity + 1)
        self._triples = list_triples(problem, loads, budget)
        self._other_fillings: dict[Triple, list[int]] = {}
        self.start = Reduced((), np.array(problem.demands), slack, [])

    def reduce(self, earlier: Reduced, ignored: Sequence[int] = ()) -> Reduced:
        """Fix further triples for as long as one is certain, were the ignored pieces not there."""
        fixed, left, tolerance = list(earlier.triples), earlier.left.copy(), earlier.tolerance
        np.subtract.at(left, list(ignored), 1)
        triples = self._triples
        while True:
            triples, before, suspects = _available(triples, left), len(fixed), list[int]()
            self._budget.ticks += 60 + len(triples) // 20
            choices = np.bincount(triples[:, 0])[triples[:, 0]]
            for a, b, c in triples[choices == 1].tolist():
                if not _has(left, [a, b, c]):
                    continue
                if (filling := self._other_filling((a, b, c), left, tolerance)) is not None:
                    suspects += filling
                    continue
                fixed.append((a, b, c))
                np.subtract.at(left, [a, b, c], 1)
                tolerance += self._capacity - int(self._sizes[[a, b, c]].sum())
            if len(fixed) == before:
                suspects += triples[choices == 2, 1:].ravel().tolist()
                return Reduced(tuple(fixed), left, tolerance, suspects)

    def _other_filling(self, triple: Triple, left: Ints, tolerance: int) -> list[int] | None:
        """Pieces unlike the triple's last two that fill the stock beside its first, if any may."""
        a, b, c = triple
        known = self._other_fillings.get(triple)
        if known is not None and _has(left, [a, *known]):
            return known
        others = left.copy()
        others[a] -= 1
        others[b] = others[c] = 0
        room = self._capacity - int(self._sizes[a])
        filling = near_subset(self._sizes, others, room, tolerance, self._budget)
        if filling is not None:
            self._other_fillings[triple] = filling
        return filling


def _has(left: Ints, orders: list[int]) -> bool:
    return all(left[order] >= orders.count(order) for order in orders)


def _available(triples: Ints, left: Ints) -> Ints:
    """The triples that the pieces left can make."""
    a, b, c = triples.T
    enough = (left[a] > 0) & (left[b] > (b == a)) & (left[c] > (c == b).astype(int) + (c == a))
    return np.compress(enough, triples, axis=0)
