"""The graph whose paths from the source are the cutting patterns.

A node is a position along the stock, and an arc is a piece. As in Valério de Carvalho's model,
pieces come longest first and a run of one order is no longer than its demand. As in Brandão and
Pedroso's compression, every node is then pushed as far right as its onward paths allow, and pulled
as far left as its inward paths allow, and nodes that meet are merged.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ...model import Pieces, Problem
from ..core.budget import Budget
from ..core.protocol import TooLarge
from ..packing.decreasing import longest_first

_MAX_RAW_ARCS = 1_000_000
_MAX_ARCS = 250_000


class Arc(NamedTuple):
    tail: int
    head: int
    order: int


class FlowGraph:
    """The compressed graph. Node 0 is the source, and no path to node n is longer than n."""

    def __init__(self, problem: Problem, room_sizes: list[int], budget: Budget) -> None:
        self._sizes = problem.sizes
        self._rank = {order: rank for rank, order in enumerate(longest_first(problem))}
        tails = self._raw_arcs(problem, room_sizes[-1], budget)

        right: dict[int, int] = {}
        for node in sorted(tails, reverse=True):
            budget.check_time()
            onward = (
                right[node + self._sizes[order]] - self._sizes[order] for order in tails[node]
            )
            right[node] = min((room_sizes[bisect_left(room_sizes, node)], *onward)) if node else 0

        pushed: dict[int, set[tuple[int, int]]] = {node: set() for node in right.values()}
        for node, orders in tails.items():
            budget.check_time()
            pushed[right[node]].update((right[node + self._sizes[o]], o) for o in orders)
        left = dict.fromkeys(pushed, 0)
        for node in sorted(pushed):
            budget.check_time()
            for head, order in pushed[node]:
                left[head] = max(left[head], left[node] + self._sizes[order])

        self._node = {position: left[node] for position, node in right.items()}
        self.nodes = sorted(set(left.values()))
        self.arcs: list[Arc] = []
        for tail, merged in groupby(sorted(pushed, key=left.__getitem__), left.__getitem__):
            budget.check_time()
            onwards = {(left[head], order) for node in merged for head, order in pushed[node]}
            self.arcs += [Arc(tail, head, order) for head, order in sorted(onwards)]
            if len(self.arcs) > _MAX_ARCS:
                raise TooLarge(f"the compressed graph passes the limit of {_MAX_ARCS:,} arcs")

    def _raw_arcs(self, problem: Problem, room: int, budget: Budget) -> dict[int, list[int]]:
        """For each position that a pattern can reach, the orders that may start there."""
        tails: dict[int, list[int]] = {0: []}
        arcs = 0
        for order in self._rank:
            budget.check_time()
            size = self._sizes[order]
            seen = set(frontier := [node for node in tails if node + size <= room])
            for _ in range(min(problem.demands[order], room // size)):
                arcs += len(frontier)
                if arcs > _MAX_RAW_ARCS:
                    raise TooLarge(f"the arc-flow graph passes the limit of {_MAX_RAW_ARCS:,} arcs")
                for node in frontier:
                    tails[node].append(order)
                    tails.setdefault(node + size, [])
                heads = (node + size for node in frontier if node + 2 * size <= room)
                if not (frontier := [head for head in heads if head not in seen]):
                    break
                seen.update(frontier)
        return tails

    def path(self, pieces: Pieces) -> Iterator[Arc]:
        """The arcs of a pattern that has no more of any order than its demand."""
        position = 0
        for order, count in sorted(pieces, key=lambda piece: self._rank[piece[0]]):
            for _ in range(count):
                yield Arc(self._node[position], self._node[position + self._sizes[order]], order)
                position += self._sizes[order]
