"""The search under a limit on stacks or patterns, at one limit or along a whole front.

The problem is first solved without the limit. That bound holds at every limit, and those plans are
where the search starts. The limits that are still open then get rounds of work, until all are
settled or the budget is spent. A subclass supplies the methods that suit its metric.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from ...model import Plan
from ..core.best_plans import BestPlans
from ..core.protocol import Context, Infeasible, Outcome

_LAST_SHARE = 0.8
"""Of the budget that a settled front leaves, for solving without the limit once more."""


class Span(NamedTuple):
    """Neighbouring limits with the same plan and bound."""

    limits: range
    outcome: Outcome | None
    """None if it is proved that no plan meets these limits."""


class LimitSearch(ABC):
    """Fills a `BestPlans` at the limits that it asks for."""

    def __init__(self, best: BestPlans, why_infeasible: str) -> None:
        self.best = best
        self.why_infeasible = why_infeasible
        """The message for a proof that no plan meets the loosest limit."""
        self.problem = best.problem
        self.budget = best.context.budget
        self.seed = best.context.seed
        self.loosest = best.asked[-1]

    @abstractmethod
    def _unlimited_outcome(self, context: Context) -> Outcome:
        """Solve the problem with all its rules but this limit, or raise `Infeasible`."""

    @abstractmethod
    def _run_round(self) -> None:
        """Work once on the open limits."""

    @abstractmethod
    def _offer(self, plan: Plan) -> None:
        """Take in a plan that was made without regard to the limit."""

    def run(self, shares: Sequence[float], *, for_front: bool = False) -> None:
        """Search until every limit is settled or the budget is spent.

        Args:
            shares: Of the budget then left, for each attempt to solve without the limit. A further
                attempt is made only if the budget, and not the limit, is what held the last back.
            for_front: The bound without any limit is wanted too, even once all is settled.

        Raises:
            Infeasible: There is no plan even without the limit.
        """
        finished = False
        for share in shares:
            if not for_front and self.best.settled(self.loosest):
                break
            if self.best.cheapest(self.loosest) and self.budget.out_of_time():
                break
            finished = self._solve_unlimited(share)
            if finished or self._limit_bars_cheapest_plan() or self.budget.exhausted():
                break
        self._settle()
        if for_front and not finished and not self.budget.exhausted():
            self._solve_unlimited(_LAST_SHARE)
            self._settle()

    def limits(self) -> range:
        """Those that are asked for, up to the first that allows the cheapest plan."""
        front, tightest = self.best.front, self.best.asked.start
        enough = front[-1].limit if front else 2 * len(self.problem.sizes)
        last = min(max(enough, tightest), self.loosest)
        return range(tightest, last + 1)

    def spans(self) -> list[Span]:
        """What is known at each of `limits`, tightest first."""
        spans = self.best.spans(self.limits())
        return [Span(limits, self._outcome_at(limits.start)) for limits in spans]

    def final_outcome(self) -> Outcome:
        """The answer at the loosest limit. Raises `Infeasible` if it is proved to have no plan."""
        outcome = self._outcome_at(self.loosest)
        if outcome is None:
            raise Infeasible(self.why_infeasible)
        return outcome

    def has_open_limit(self) -> bool:
        """Whether any of `limits` is not settled."""
        return next(self.best.open_limits(self.limits()), None) is not None

    def _outcome_at(self, limit: int) -> Outcome | None:
        if self.best.infeasible(limit):
            return None
        point = self.best.cheapest(limit)
        return Outcome(
            None if point is None else point.plan,
            self.best.cost_bound(limit),
            self.budget.used,
            "finished" if self.best.settled(limit) else self.budget.stopping_limit(),
        )

    def _settle(self) -> None:
        while self.has_open_limit() and not self.budget.exhausted():
            self._run_round()

    def _limit_bars_cheapest_plan(self) -> bool:
        front = self.best.front
        return bool(front) and front[-1].limit > self.loosest

    def _solve_unlimited(self, share: float) -> bool:
        """Solve without the limit on a share of the budget, and say whether that finished."""

        def keep(outcome: Outcome) -> None:
            for earlier in outcome.improvements:
                self._offer(earlier.plan)
            if outcome.plan is not None:
                self._offer(outcome.plan)
            self.best.raise_bound(math.ceil(outcome.bound or 0))

        budget = self.budget.part(share)
        outcome = self._unlimited_outcome(Context(self.seed, budget, keep))
        keep(outcome)
        return outcome.stopped_by == "finished"
