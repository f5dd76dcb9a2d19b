"""Least cost with ``max_open`` at most one, as a CP-SAT model that is far tighter than the general.

An order that one stock holds *whole* is never open. The others are cut one after another, and the
stock that ends one may begin the next. So a pattern holds at most two orders in part, one that does
hold two is a *link* and is cut once, and the links form paths. With a limit of zero there are only
whole orders.
"""

from collections import defaultdict

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from ...model import Cut, Plan, Problem
from ..core.budget import Budget
from ..integer.cp_sat import Solution
from ..packing.stocks import without_surplus
from .model import minimise_cost
from .patterns import PatternGroups, Support

_OUTSIDE = -1
"""The node at which every path begins and ends."""


class ChainModel:
    """The model ``sat``, which minimises ``cost``, and the way back from a solution to a plan."""

    def __init__(self, problem: Problem, groups: PatternGroups, budget: Budget) -> None:
        self._problem, self.sat = problem, CpModel()
        self._repeats: dict[Support, list[tuple[Cut, IntVar]]] = defaultdict(list)
        """By the orders that the pattern holds in part."""
        self._arcs: dict[tuple[int, int], IntVar] = {}
        demands = problem.demands
        for support, cuts in groups.items():
            budget.check_time()
            for cut in cuts:
                parts = tuple(order for order, count in cut.pieces if count < demands[order])
                most = demands[parts[0]] if len(parts) == len(support) == 1 else 1
                self._repeats[parts].append((cut, self.sat.new_int_var(0, most, "")))
        self._add_sums()

    def _add_sums(self) -> None:
        """Add the rows and the objective that sum over the patterns."""
        sat, problem = self.sat, self._problem
        made: list[list[LinearExpr]] = [[] for _ in problem.sizes]
        used: list[list[IntVar]] = [[] for _ in problem.costs]
        for parts, repeats in self._repeats.items():
            for cut, repeat in repeats:
                used[cut.stock].append(repeat)
                for order, count in cut.pieces:
                    made[order].append(count * repeat)
            if len(parts) == 2:
                either_way = self._arc(*parts) + self._arc(*parts[::-1])
                sat.add(LinearExpr.sum([repeat for _, repeat in repeats]) == either_way)
        for order, demand in enumerate(problem.demands):
            sat.add(LinearExpr.sum(made[order]) >= demand)
            self._arc(_OUTSIDE, order)
            self._arc(order, _OUTSIDE)
        sat.add_multiple_circuit([(a + 1, b + 1, arc) for (a, b), arc in self._arcs.items()])
        self.cost = minimise_cost(sat, problem, used)

    def _arc(self, tail: int, head: int) -> IntVar:
        self._arcs[tail, head] = self.sat.new_bool_var("")
        return self._arcs[tail, head]

    def plan(self, solver: Solution) -> Plan:
        """The cuts of the solver's solution, path by path."""
        arcs = [pair for pair, arc in self._arcs.items() if solver.value(arc)]
        following, visits = dict(arcs), list[Support]([()])
        for order in (head for tail, head in arcs if tail == _OUTSIDE):
            while order != _OUTSIDE:
                visits += [(order,), tuple(sorted((order, following[order])))]
                order = following[order]
        cuts = [
            cut._replace(repeat=solver.value(repeat))
            for parts in visits
            for cut, repeat in self._repeats.get(parts, ())
            if solver.value(repeat)
        ]
        # An order that some stock holds whole must be cut there, and nowhere else.
        demands = self._problem.demands
        homes = {o: cut for cut in cuts for o, count in cut.pieces if count == demands[o]}
        kept = (
            cut._replace(pieces=tuple(p for p in cut.pieces if homes.get(p[0], cut) is cut))
            for cut in cuts
        )
        return Plan(without_surplus(self._problem, kept))
