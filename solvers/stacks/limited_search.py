"""One problem under one limit: the best plan and bound, and the methods that take turns on them."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ...model import Plan, Problem
from ..core.budget import BudgetExhausted
from ..core.incumbent import Incumbent
from ..core.protocol import Context, Improvement, Outcome, TooLarge
from ..packing.decreasing import first_fit_decreasing
from .exact import MAX_PATTERNS, solve_exactly
from .limit import STEPS_PER_EVALUATION, StackLimit, limited_bound, one_at_a_time
from .piece_values import PieceValues
from .two_stacks import TwoStacks, suits_two_stacks
from .value_correction import ValueCorrection

_PATTERNS_PER_EVALUATION = 4
_SECONDS_PER_ORDER = 1e-5
"""Kept back for completing a beam search that the clock cuts short."""


class LimitedSearch(Incumbent):
    """An incumbent whose plans meet a stack limit, with the methods that improve it."""

    def __init__(self, problem: Problem, limit: StackLimit, context: Context) -> None:
        super().__init__(problem, context, bound=limited_bound(problem, limit))
        self.limit = limit
        self.budget.keep_back(_SECONDS_PER_ORDER * len(problem.sizes))
        self._values = PieceValues(problem, limit)
        self._two_stacks: TwoStacks | None = None

    @cached_property
    def _heuristic(self) -> ValueCorrection:
        return ValueCorrection(self.problem, self.limit, self._values, self.context.seed)

    def offer(self, plan: Plan | None) -> None:
        """Take any plan of the problem, if it is cheaper and meets the limit."""
        if plan is not None and self.improved_by(plan) and self.limit.allows(plan):
            super().offer(plan)

    def simple_plan(self) -> Plan | None:
        """First fit with as many pieces to a stock as there are stacks, or else one order."""
        most = min(self.limit.most, self.problem.piece_limit)
        plan = first_fit_decreasing(replace(self.problem, max_pieces=most)) if most > 1 else None
        if plan is None or not self.limit.allows(plan):
            plan = one_at_a_time(self.problem)
        return plan if plan is not None and self.limit.allows(plan) else None

    def improve(self, evaluations: float = math.inf) -> None:
        """Run the heuristic. It passes ``evaluations`` to finish a step, but never the budget."""
        if not self.running:
            return
        steps = self.budget.part(steps_per_unit=STEPS_PER_EVALUATION)
        if self.plan is not None:
            self._heuristic.consider(self.plan.cuts)
        first = self.budget.used
        while self.running and self.budget.used - first < evaluations:
            plan = self._heuristic.step(steps)
            if plan is not None and self.improved_by(plan) and self.limit.allows(plan):
                # It is traced at the least budget that would have let this step finish.
                needed = first + steps.used_at_last_check // STEPS_PER_EVALUATION + 1
                found_at = min(needed, self.budget.used)
                self.improvements.append(Improvement(plan, found_at, self.budget.seconds_used()))
                super().offer(plan)
            self.raise_bound(self._values.bound)

    def prove(self, evaluations: float = math.inf, patterns: int = MAX_PATTERNS) -> None:
        """Run the exact model, or raise `TooLarge`."""
        if not self.running:
            return
        budget = self.budget.part(most_work=evaluations)
        costs = range(self.bound, self.cutoff + 1)
        context = Context(self.context.seed, budget, lambda outcome: self.offer(outcome.plan))
        plan, bound = solve_exactly(self.problem, self.limit, costs, context, patterns)
        self.offer(plan)
        self.raise_bound(bound)

    def take_turn(self, evaluations: int) -> None:
        """Search, and then try for a proof if the model is small enough for the effort."""
        self.improve(evaluations)
        if self.limit == StackLimit(2) and suits_two_stacks(self.problem):
            with suppress(BudgetExhausted):
                self._chain_phases(evaluations)
        with suppress(TooLarge):
            self.prove(evaluations / 2, min(evaluations * _PATTERNS_PER_EVALUATION, MAX_PATTERNS))

    def _chain_phases(self, evaluations: int) -> None:
        """Run the dynamic programme, as wide as about twice these evaluations allow."""
        if not self.running or self.plan is None or (pricing := self._values.pricing) is None:
            return
        steps = self.budget.part(steps_per_unit=STEPS_PER_EVALUATION)
        stocks = self.cutoff // self.problem.costs[0]
        self._two_stacks = self._two_stacks or TwoStacks(self.problem, pricing, stocks, steps)
        plan, bound = self._two_stacks.search(stocks, 2 * evaluations * STEPS_PER_EVALUATION, steps)
        self.offer(plan)
        self.raise_bound(bound)

    def final_outcome(self) -> Outcome:
        """The run's answer. Raises `Infeasible` if it is proved that there is no plan."""
        return self.answer(self.limit.why_infeasible(), self.budget.stopping_limit())
