"""What ``mip`` and ``arcflow`` share: a greedy start, the model, a back end, and the answer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, Protocol

from ...model import Cut, Plan, Problem
from ...model.rules import PRICES, SEVERAL_STOCKS, SUPPLY, Rule
from ..core.budget import Budget, BudgetExhausted, Limits
from ..core.incumbent import Incumbent
from ..core.method import Method
from ..core.protocol import Context, Infeasible, Outcome
from ..packing.bounds import lower_bound
from ..packing.decreasing import best_decreasing
from ..packing.stocks import restocked, without_surplus
from .cp_sat import solve_with_cp_sat
from .model import IntegerModel
from .scip import solve_with_scip

_BACKENDS = {"scip": solve_with_scip, "cp-sat": solve_with_cp_sat}


class Formulation(Protocol):
    model: IntegerModel

    def cuts(self, values: Sequence[int]) -> Iterable[Cut]:
        """The cuts of a solution. They may hold surplus pieces."""


Formulate = Callable[[Problem, Plan | None, Budget], Formulation]
"""Builds a model whose hint is the given plan. It may raise `TooLarge` or `BudgetExhausted`."""


@dataclass(frozen=True)
class IntegerParameters:
    backend: Literal["scip", "cp-sat"] = "scip"


def integer_method(
    formulate: Formulate, *more_rules: Rule, default_seconds: float
) -> Method[IntegerParameters]:
    return Method(
        partial(_solve, formulate),
        IntegerParameters(),
        {SEVERAL_STOCKS, PRICES, SUPPLY, *more_rules},
        default_budget=lambda problem: Limits(time_limit=default_seconds),
        warm_up=lambda problem: _warm_up(),
    )


def _solve(
    formulate: Formulate, problem: Problem, context: Context, parameters: IntegerParameters
) -> Outcome:
    incumbent = Incumbent(problem, context, lower_bound(problem))
    start = best_decreasing(problem, context.budget.part(time_share=0.5))
    incumbent.offer(start)
    if incumbent.closed and start is not None:
        return incumbent.outcome()

    def offer(values: Sequence[int], late: bool) -> None:
        plan = restocked(problem, without_surplus(problem, formulation.cuts(values)))
        if plan is not None and incumbent.improved_by(plan):
            incumbent.sampled |= late
            incumbent.offer(plan.grouped())

    try:
        formulation = formulate(problem, start, context.budget)
        model = formulation.model
        model.bound_cost(incumbent.bound)
        # The back ends' own seeds stay fixed, so that one run stands for every seed.
        solution = _BACKENDS[parameters.backend](model, context.budget, offer)
    except BudgetExhausted as exhausted:
        return incumbent.outcome(exhausted.stopped_by)
    if solution.infeasible and start is None:
        raise Infeasible("the supply of stock is too small: the integer model has no solution")
    incumbent.raise_bound(solution.bound)
    return incumbent.outcome(solution.stopped_by)


@cache
def _warm_up() -> None:
    model = IntegerModel()
    model.row([(model.variable(0, 1, cost=1), 1)], low=1)
    for solve in _BACKENDS.values():
        solve(model, Budget())
