"""Solving the exact model: a cheaper plan than the one in hand, or the proof that there is none."""

from dataclasses import replace
from typing import NamedTuple

from ortools.sat.python import cp_model

from ...model import Cut, Plan, Problem
from ...model.rules import SUPPLY
from ..core.budget import Budget, BudgetExhausted
from ..core.protocol import Context, Outcome, TooLarge
from ..integer.cp_sat import Solution, run_cp_sat
from ..packing.stocks import renumbered, with_orders
from .chain import ChainModel
from .limit import StackLimit
from .model import StackModel
from .patterns import full_patterns

MAX_PATTERNS = 30_000

_BUILDING_SHARE = 0.5
"""Of the time. CP-SAT needs about as long again to read a model, and cannot be stopped in that."""


class ExactResult(NamedTuple):
    plan: Plan | None = None
    bound: int = 0
    """On the plans within the range of costs. It is past that range if there are none."""


def solve_exactly(
    problem: Problem,
    limit: StackLimit,
    costs: range,
    context: Context,
    patterns: int = MAX_PATTERNS,
) -> ExactResult:
    """The cheapest plan with a cost in the range, which must start at a proved bound.

    Each plan is also reported as CP-SAT finds it.
    """
    if limit == StackLimit(1) and len(problem.sizes) > 1 and not SUPPLY.binds(problem):
        return _order_by_order(problem, context)
    try:
        model = _built(problem, limit, patterns, context.budget.part(time_share=_BUILDING_SHARE))
    except BudgetExhausted:
        return ExactResult()
    model.sat.add_linear_constraint(model.cost, costs.start, costs.stop - 1)

    def report(solution: Solution) -> None:
        context.report(Outcome(model.plan(solution)))

    status, solver = run_cp_sat(model.sat, context.budget, report, context.seed)
    if status == cp_model.INFEASIBLE:
        return ExactResult(None, costs.stop)
    plan = None if status == cp_model.UNKNOWN else model.plan(solver)
    bound = min(solver.response_proto.inner_objective_lower_bound, costs.stop)
    return ExactResult(plan, bound)


def _built(
    problem: Problem, limit: StackLimit, patterns: int, budget: Budget
) -> ChainModel | StackModel:
    orders, after_only = len(problem.sizes), limit.measure == "max_open"
    chain = after_only and limit.most <= 1
    if after_only and not chain and orders * (orders + len(problem.costs)) > patterns:
        raise TooLarge(f"{orders:,} orders are too many for the model")
    places = 2 * limit.most if chain else limit.most
    groups = full_patterns(problem, places, patterns, budget, chain)
    model = (
        ChainModel(problem, groups, budget) if chain else StackModel(problem, limit, groups, budget)
    )
    budget.check_time()
    return model


def _order_by_order(problem: Problem, context: Context) -> ExactResult:
    """With one stack and enough supply, no order has any bearing on another."""
    cuts: list[Cut] = []
    bound = 0
    context = replace(context, report=lambda outcome: None)  # One order's cuts are no plan.
    for order, demand in enumerate(problem.demands):
        if context.budget.exhausted():
            return ExactResult(None, bound)
        costs = range(demand * max(problem.costs) + 1)
        alone = with_orders(problem, [order], [demand])
        answer = solve_exactly(alone, StackLimit(1), costs, context)
        bound += answer.bound
        if answer.plan is None:
            return ExactResult(None, bound)
        cuts += renumbered(answer.plan.cuts, range(len(problem.costs)), [order])
    return ExactResult(Plan(cuts), bound)
