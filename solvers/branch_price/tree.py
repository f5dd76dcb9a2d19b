"""Branch and price, in dives.

A dive branches on how many of a stock to buy, or else on how often to cut a pattern, as Belov and
Scheithauer do, and keeps the other branches for later. The next dive starts from the node with the
least bound and the fewest discrepancies. So the search begins as limited discrepancy search, and
if it runs to the end it is a proof.

A ``cutting`` tree is built for the proof. It adds subset-row cuts, goes depth first, and branches
on the orders that lately closed a node. When a few pieces are what makes a cost impossible, it then
refutes them again in a few nodes after each step back, and not below every choice for the others.
"""

import heapq
import math
from collections.abc import Iterable
from functools import partial
from itertools import count

import numpy as np

from ...model import Cut, Pattern, Plan
from ..core.incumbent import Incumbent
from ..kernels.jit import Words
from ..lp.duals import EPSILON
from .heuristics.rounding import round_solution
from .node import Node
from .relaxation import NodeSolution, Relaxation

_SEARCH_STEPS = 2
_ROOT_SEARCHES = 4
"""The local search gets this many times the steps at the root, where success saves a whole dive."""
_NODES_A_ROUNDING = 8
_ROUNDS_A_ROUNDING = 16
_ROOT_CUT_ROUNDS = 10
_MOST_WAITING = 20_000_000
"""About how many numbers the waiting nodes may hold."""
_CONFLICT_DECAY = 0.9
"""How much of an order's conflict score outlasts each further closed node."""


class Tree:
    """A search that can be resumed, whose first LP has the patterns of ``start``."""

    def __init__(
        self,
        incumbent: Incumbent,
        start: Iterable[Cut],
        local_search: bool,
        rng: Words,
        cutting: bool = False,
    ) -> None:
        self._incumbent, self._rng, self._cutting = incumbent, rng, cutting
        self._search_steps = _SEARCH_STEPS if local_search else 0
        self._relaxation = Relaxation(incumbent, start)
        self._relaxation.on_round = self._follow_root
        self._open: list[tuple[int, int, int, Node]] = []
        self._serial = count()
        self._next: Node | None = Node.root(incumbent.problem, incumbent.bound)
        self._abandoned = math.inf
        """The least bound of a node that was neither closed nor split."""
        self._depth = 0
        self._conflict_scores = np.zeros(len(incumbent.problem.sizes))
        self.root: NodeSolution | None = None

    def step(self) -> bool:
        """Solve one node, and say whether any is left."""
        incumbent, node = self._incumbent, self._next
        if node is None:
            node, self._depth = heapq.heappop(self._open)[-1], 0
        self._next = None
        if node.bound <= incumbent.cutoff:
            self._visit(node)
        waiting = self._open[0][0] if self._open else math.inf
        diving = math.inf if self._next is None else self._next.bound
        incumbent.raise_bound(int(min(waiting, diving, self._abandoned, incumbent.cutoff + 1)))
        return self._next is not None or bool(self._open)

    def run(self, evaluations: int) -> bool:
        """`step` until the search is closed or these evaluations are used."""
        incumbent, end = self._incumbent, self._incumbent.budget.used + evaluations
        while (more := self.step()) and not incumbent.closed and incumbent.budget.used < end:
            pass
        return more

    def finish_dive(self) -> bool:
        """`step` until the search is closed or the dive ends, and say whether any node is left."""
        while self._next is not None and not self._incumbent.closed:
            self.step()
        return bool(self._open)

    def _follow_root(self, round_: int, bound: int) -> None:
        """The root may outlast the budget, so its bound and its plans are taken as they come."""
        self._incumbent.raise_bound(min(bound, self._incumbent.cutoff + 1))
        if round_ % _ROUNDS_A_ROUNDING == 0 and not self._cutting and not self._incumbent.closed:
            solution = self._relaxation.solution()
            round_solution(self._incumbent, (), solution, self._search_steps, self._rng)

    def _visit(self, node: Node) -> None:
        incumbent = self._incumbent
        if not node.demands.any():
            incumbent.offer(Plan(node.cuts()))
            return
        rounds = (1 if self.root else _ROOT_CUT_ROUNDS) if self._cutting else 0
        solution = self._relaxation.solve(node, rounds)
        if self.root is None:
            self.root, self._relaxation.on_round = solution, None
        if solution.bound > incumbent.cutoff and node.branch:
            self._conflict_scores *= _CONFLICT_DECAY
            self._conflict_scores[[order for order, _ in node.branch]] += 1
        node = node._replace(bound=solution.bound)
        if solution.usage:
            due = self._depth % _NODES_A_ROUNDING == 0 and not self._cutting
            if due or all(_is_whole(x) for x in solution.usage.values()):
                steps = self._search_steps * (_ROOT_SEARCHES if solution is self.root else 1)
                round_solution(incumbent, node.cuts(), solution, steps, self._rng)
        self._depth += 1
        if node.bound > incumbent.cutoff:
            return
        if children := self._by_stock(node, solution) or self._by_pattern(node, solution):
            self._next = children[0]
            self._keep(children[1]._replace(discrepancies=node.discrepancies + 1))
        else:
            self._abandoned = min(self._abandoned, node.bound)

    def _keep(self, node: Node) -> None:
        serial = next(self._serial)
        rank = (0, -serial) if self._cutting else (node.discrepancies, serial)
        heapq.heappush(self._open, (node.bound, *rank, node))
        numbers_a_node = len(node.demands) + 2 * len(node.high) + len(node.caps) + 200
        if len(self._open) * numbers_a_node > _MOST_WAITING:
            self._open.sort()
            half = len(self._open) // 2
            self._abandoned = min(self._abandoned, self._open[half][0])
            del self._open[half:]

    def _by_stock(self, node: Node, solution: NodeSolution) -> tuple[Node, Node] | None:
        """Two children, the more promising first, if the LP buys part of a stock."""
        if len(node.high) == 1 or not solution.usage:
            return None
        bought = solution.bought.tolist()
        stock = max(range(len(bought)), key=lambda s: abs(bought[s] - round(bought[s])))
        fewer, low, high = math.floor(bought[stock]), node.low[stock], node.high[stock]
        if abs(bought[stock] - round(bought[stock])) < 1e-4 or not low <= fewer < high:
            return None
        down, up = node.buying(stock, low, fewer), node.buying(stock, fewer + 1, high)
        return (up, down) if bought[stock] - fewer >= 0.5 else (down, up)

    def _by_pattern(self, node: Node, solution: NodeSolution) -> tuple[Node, Node] | None:
        for_proof = partial(self._for_proof, self._conflict_scores.tolist())
        priority = for_proof if self._cutting else _for_plans
        ranked = sorted(solution.usage.items(), key=lambda used: priority(*used), reverse=True)
        for pattern, x in ranked:
            if repeat := min(math.ceil(x - EPSILON), node.most_copies(pattern)):
                cut, node = Cut(*pattern, repeat), node._replace(branch=pattern.pieces)
                return node.after(cut, self._incumbent.problem.costs[cut.stock]), node.without(cut)
        return None

    def _for_proof(self, conflict_scores: list[float], pattern: Pattern, x: float) -> float:
        """Orders whose branches lately failed; else a half-used pattern with no short piece."""
        if _is_whole(x):
            return -1.0
        pieces, sizes = pattern.pieces, self._incumbent.problem.sizes
        promise = (x % 1) * (1 - x % 1) * sizes[pieces[-1][0]] / sizes[0]
        return sum([conflict_scores[order] for order, _ in pieces]) / len(pieces) + promise / 1000


def _for_plans(pattern: Pattern, x: float) -> float:
    """The pattern that is nearest to one more whole copy."""
    return (x + EPSILON) % 1


def _is_whole(x: float) -> bool:
    return abs(x - round(x)) < EPSILON
