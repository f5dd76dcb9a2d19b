"""Column generation and subset-row cuts at one node, over a master that every node shares."""

import math
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from ...model import Cut, Pattern
from ..core.budget import BudgetExhausted
from ..core.incumbent import Incumbent
from ..kernels.jit import Floats
from ..lp.duals import EPSILON, Duals
from ..lp.master import PENALTY, HighsMaster
from ..lp.rounding import Usage
from .node import Node
from .pricing.pricer import Pricer
from .pricing.restrictions import Restrictions, mark_allowed
from .subset_row_cuts import violated_triples

_PENALTIES = (PENALTY, 100.0, 10_000.0, math.inf)
"""Tried in turn until the LP leaves no piece uncut. The last can prove that it must."""
_COLUMNS_AN_ORDER = 12
_SPARE_COLUMNS = 200
_MOST_CUTS = 60


class NodeSolution(NamedTuple):
    bound: int
    usage: Usage
    """Empty if the node is closed, or if the LP failed."""
    bought: Floats


class Relaxation:
    """The LP of one node after another."""

    def __init__(self, incumbent: Incumbent, start: Iterable[Cut]) -> None:
        self._incumbent, self._problem = incumbent, incumbent.problem
        self._sizes = np.array(self._problem.sizes)
        self._master = HighsMaster(self._problem)
        self._pricer = Pricer(self._problem, incumbent.budget)
        self._master.add(cut.pattern for cut in start)
        self._duals: Duals | None = None
        self._capped: dict[Pattern, int] = {}
        self._bound = 0
        self.on_round: Callable[[int, int], None] | None = None
        """It is told each round's number and bound, and may ask for that round's `solution`."""

    def solve(self, node: Node, cut_rounds: int = 0) -> NodeSolution:
        """Solve a node's LP, and then add subset-row cuts for at most so many rounds."""
        master = self._master
        self._drop_unused()
        restrictions, self._bound = self._enter(node), node.bound
        for penalty in _PENALTIES:
            if penalty != PENALTY:
                master.penalise(penalty)
            self._generate(node, restrictions, penalty, fully=cut_rounds > 0)
            if self._ended or master.values()[0] < EPSILON:
                break
        for _ in range(cut_rounds):
            if self._ended:
                break
            self._incumbent.budget.ticks += 5 * len(self._sizes)
            _, _, x = master.values()
            if not len(triples := violated_triples(master.packed, x, node.demands)):
                break
            master.add_cuts(triples, node.demands)
            self._generate(node, restrictions, penalty, fully=True)
        solution = NodeSolution(self._bound, {}, np.zeros(0)) if self._ended else self.solution()
        if penalty != PENALTY:
            master.penalise(PENALTY)
        return solution

    def solution(self) -> NodeSolution:
        return NodeSolution(self._bound, self._master.usage(), self._master.values()[1])

    def affordable_patterns(self, most: int) -> list[Pattern]:
        """The patterns whose reduced cost at the root is within the gap, or more than ``most``."""
        master, cutoff = self._master, self._incumbent.cutoff
        node = Node.root(self._problem, self._incumbent.bound)
        self._generate(node, self._enter(node), PENALTY, fully=True)
        if (duals := self._duals) is None:
            return []
        gap = cutoff / master.cost_scale - duals.objective + EPSILON
        cheaper = duals._replace(stocks=duals.stocks - gap)
        listed: dict[Pattern, int] = {}
        while len(listed) <= most:
            unlisted = node._replace(caps=listed).restrictions(self._problem, self._sizes, cutoff)
            if not (found := self._pricer.price(unlisted, cheaper, master.triples, {}).patterns):
                break
            listed |= dict.fromkeys(found, 0)
        return list(listed)

    @property
    def _ended(self) -> bool:
        """Whether the LP has failed, or its bound has closed the node."""
        return self._duals is None or self._bound > self._incumbent.cutoff

    def _enter(self, node: Node) -> Restrictions:
        """Make the master that of this node."""
        master = self._master
        restrictions = node.restrictions(self._problem, self._sizes, self._incumbent.cutoff)
        self._capped = {
            p: most for p, cap in node.caps.items() if cap > 0 and (most := node.most_copies(p))
        }
        master.add(self._capped)
        limits = np.full(len(master.patterns), math.inf)
        mark_allowed(restrictions, master.packed, limits)
        for pattern, cap in self._capped.items():
            limits[master.column[pattern]] = cap
        # The root converges faster if it may cut a surplus. Other nodes get stronger bounds if not.
        exactly = bool(node.trail or node.caps or len(master.triples))
        master.require(node.demands, node.low, node.high, exactly)
        master.limit(limits)
        return restrictions

    def _generate(
        self, node: Node, restrictions: Restrictions, penalty: float, fully: bool
    ) -> None:
        """Add columns until none is left or, unless ``fully``, none could raise the bound."""
        master, pricer, incumbent = self._master, self._pricer, self._incumbent
        for number in count(1):
            if (duals := self._solve_master()) is None:
                return
            cost = node.spent + duals.objective * master.cost_scale
            settled = not fully and penalty < math.inf and cost <= self._bound + EPSILON
            if settled and master.values()[0] < EPSILON:
                return
            pricing = pricer.price(restrictions, duals, master.triples, self._capped)
            rest = pricing.bound_between(self._problem, node.low, node.high)
            bound = incumbent.cutoff + 1 if rest is None else node.spent + rest
            self._bound = max(self._bound, bound)
            if self.on_round:
                self.on_round(number, self._bound)
            if self._ended or not (master.add(pricing.patterns) or pricer.refine()):
                return

    def _solve_master(self) -> Duals | None:
        master, budget, orders = self._master, self._incumbent.budget, len(self._sizes)
        budget.begin_evaluation(400 + 4 * orders)
        self._duals = master.solve(budget.seconds_left())
        if master.out_of_time:
            raise BudgetExhausted("time")
        budget.ticks += master.pivots * (10 + orders // 6)
        return self._duals

    def _drop_unused(self) -> None:
        """Keep the master small, since each pivot visits all of it."""
        master, duals = self._master, self._duals
        if duals is None:
            return
        if len(master.patterns) > _COLUMNS_AN_ORDER * len(self._sizes) + _SPARE_COLUMNS:
            costs = np.abs(master.reduced_costs())
            master.drop(costs > max(np.median(costs), EPSILON))
        if len(master.triples) > _MOST_CUTS:
            master.drop_cuts(duals.cut_duals == 0)
        self._duals = None
