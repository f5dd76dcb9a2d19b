"""Least cost under a limit on contiguity, as a CP-SAT model.

Time runs in stages. Each order is open over an interval of them, and at most K intervals overlap.

    x(p)      the repeats of pattern p, which holds at most K orders
    u(S, i)   the pieces of order i that are kept from the patterns whose orders are exactly S
    b(i, j)   true only if the intervals of i and j share a stage

    u(S, i) ≤ Σ count(p, i) x(p) over the patterns of S
    Σ u(S, i) over all S = demand(i)
    Σ u(S, i) over the S that hold j ≤ demand(i) b(i, j)

Intervals that overlap pairwise share a point, so every pattern that is used fits in some stage. An
interval graph on m vertices with no clique above K has at most K(K − 1)/2 + (m − K)(K − 1) edges,
and that limit on Σ b is what gives the LP its strength.

``max_open`` does not count an order in the cut that finishes it. So under that measure a *bridge*
comes before each stage: one stock, which may hold any order whose interval reaches it from either
side. An interval may then be empty. Only a cut that begins an order needs to be a bridge, so m are
enough.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from ...model import Cut, Plan, Problem
from ..core.budget import Budget
from ..integer.cp_sat import Solution
from ..packing.stocks import usable_supply, without_surplus
from .limit import StackLimit
from .patterns import PatternGroups, Support


class _Group(NamedTuple):
    """The patterns of one set of orders."""

    repeats: list[tuple[Cut, IntVar]]
    kept: dict[int, IntVar]


class _Bridge(NamedTuple):
    stocks: list[IntVar]
    counts: list[IntVar]


def minimise_cost(sat: CpModel, problem: Problem, used: list[list[IntVar]]) -> IntVar:
    """Keep each stock's uses within its supply, and make their cost the objective."""
    totals = []
    for uses, most in zip(used, usable_supply(problem), strict=True):
        totals.append(sat.new_int_var(0, most, ""))
        sat.add(totals[-1] == LinearExpr.sum(uses))
    cost = sat.new_int_var(0, problem.dearest_cost, "")
    sat.add(cost == LinearExpr.weighted_sum(totals, problem.costs))
    sat.minimize(cost)
    return cost


class StackModel:
    """The model ``sat``, which minimises ``cost``, and the way back from a solution to a plan."""

    def __init__(
        self, problem: Problem, limit: StackLimit, groups: PatternGroups, budget: Budget
    ) -> None:
        self._problem, self._limit = problem, limit
        self.sat = sat = CpModel()
        orders = len(problem.sizes)
        self._bridged = limit.measure == "max_open"
        stages = orders if self._bridged else orders - limit.most + 1
        # Order i is open in the stages from begins[i] up to ends[i].
        self._begins = [sat.new_int_var(0, stages - 1, "") for _ in range(orders)]
        self._ends = [sat.new_int_var(0, stages, "") for _ in range(orders)]
        spans = [sat.new_int_var(0 if self._bridged else 1, stages, "") for _ in range(orders)]
        intervals = [
            sat.new_interval_var(*parts, "")
            for parts in zip(self._begins, spans, self._ends, strict=True)
        ]
        sat.add_cumulative(intervals, [1] * orders, limit.most)
        self._bridges = [self._bridge(stage) for stage in range(stages if self._bridged else 0)]
        self._groups = [self._group(support, cuts, budget) for support, cuts in groups.items()]
        self._add_sums()

    def _bridge(self, stage: int) -> _Bridge:
        sat, problem = self.sat, self._problem
        stocks = [sat.new_bool_var("") for _ in problem.costs]
        sat.add_at_most_one(stocks)
        counts, longest = [], max(problem.capacities)
        for order, size in enumerate(problem.sizes):
            most = min(problem.demands[order], longest // size)
            count, present = sat.new_int_var(0, most, ""), sat.new_bool_var("")
            sat.add(count <= most * present)
            sat.add(self._begins[order] <= stage).only_enforce_if(present)
            sat.add(self._ends[order] >= stage).only_enforce_if(present)
            counts.append(count)
        load = LinearExpr.weighted_sum(counts, problem.sizes)
        sat.add(load <= LinearExpr.weighted_sum(stocks, problem.capacities))
        if problem.max_pieces is not None:
            sat.add(LinearExpr.sum(counts) <= problem.piece_limit)
        return _Bridge(stocks, counts)

    def _group(self, support: Support, cuts: list[Cut], budget: Budget) -> _Group:
        budget.check_time()
        sat, demands = self.sat, self._problem.demands
        most = min(demands[order] for order in support)
        repeats = [sat.new_int_var(0, most, "") for _ in cuts]
        kept = {order: sat.new_int_var(0, demands[order], "") for order in support}
        for place, order in enumerate(support):
            counts = [cut.pieces[place][1] for cut in cuts]
            sat.add(kept[order] <= LinearExpr.weighted_sum(repeats, counts))
        return _Group(list(zip(cuts, repeats, strict=True)), kept)

    def _add_sums(self) -> None:
        """Add the rows and the objective that sum over the patterns."""
        sat, problem = self.sat, self._problem
        made: list[list[IntVar]] = [[] for _ in problem.sizes]
        used: list[list[IntVar]] = [[] for _ in problem.costs]
        for repeats, kept in self._groups:
            for order, pieces in kept.items():
                made[order].append(pieces)
            for cut, repeat in repeats:
                used[cut.stock].append(repeat)
        for order, demand in enumerate(problem.demands):
            staged = LinearExpr.sum(made[order])
            sat.add(staged + sum(bridge.counts[order] for bridge in self._bridges) == demand)
            if self._bridged:
                sat.add(staged <= demand * self._overlap(order, order))
        for bridge in self._bridges:
            for stock, chosen in enumerate(bridge.stocks):
                used[stock].append(chosen)
        self.cost = minimise_cost(sat, problem, used)
        if self._bridged or self._limit.most < len(problem.sizes):
            self._link_pairs()

    def _link_pairs(self) -> None:
        sat, demands, most = self.sat, self._problem.demands, self._limit.most
        beside: dict[tuple[int, ...], list[IntVar]] = defaultdict(list)
        for group in self._groups:
            for pair in permutations(group.kept, 2):
                beside[pair].append(group.kept[pair[0]])
        edges = []
        for one, other in sorted({pair for g in self._groups for pair in combinations(g.kept, 2)}):
            edges.append(self._overlap(one, other))
            for pair in ((one, other), (other, one)):
                sat.add(LinearExpr.sum(beside[pair]) <= demands[pair[0]] * edges[-1])
        if edges:
            most_edges = most * (most - 1) // 2 + (len(demands) - most) * (most - 1)
            sat.add(LinearExpr.sum(edges) <= most_edges)

    def _overlap(self, one: int, other: int) -> IntVar:
        shared = self.sat.new_bool_var("")
        for first, second in {(one, other), (other, one)}:
            self.sat.add(self._begins[first] < self._ends[second]).only_enforce_if(shared)
        return shared

    def plan(self, solver: Solution) -> Plan:
        """The cuts of the solver's solution, by stage."""
        value, timed = solver.value, []
        for stage, (stocks, counts) in enumerate(self._bridges):
            if pieces := {order: value(n) for order, n in enumerate(counts) if value(n)}:
                timed.append((stage, Cut.of([value(s) for s in stocks].index(1), pieces)))
        for repeats, kept in self._groups:
            if wanted := {order: value(n) for order, n in kept.items() if value(n)}:
                stage = max(value(self._begins[order]) for order in wanted)
                demands = tuple(wanted.get(order, 0) for order in range(len(self._begins)))
                cuts = (cut._replace(repeat=value(repeat)) for cut, repeat in repeats)
                trimmed = without_surplus(replace(self._problem, demands=demands), cuts)
                timed += [(stage, cut) for cut in trimmed]
        return Plan(cut for _, cut in sorted(timed, key=lambda entry: entry[0]))
