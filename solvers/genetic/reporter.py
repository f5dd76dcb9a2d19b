"""How the best plans of a GA, or of a search through the evaluator, reach the harness."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any

from ...model import Plan, Problem
from ..core.budget import StoppedBy, now
from ..core.incumbent import Incumbent
from ..core.protocol import Context, Improvement, Outcome

REPORTING_SHARE = 0.05
"""Fitness improves so often that reports are held to this share of a run."""
TRACING_SHARE, LEAST_TRACING_SECONDS = 0.1, 0.25
"""The part of a time limit that may be set aside for plans that are still to be verified."""


@dataclass
class Best(ABC):
    """What a search has found. It becomes a plan only when that is asked for."""

    bound: int | None = None
    """A cost that ends the search. One that seeks a fitness or a front has none."""
    urgent: bool = False
    """Whether a change of cost is reported at once."""
    cost: int | None = None
    """The best chromosome's cost, on any scale."""
    found_at: int | None = None
    history: list[tuple[int, float]] = field(default_factory=list)
    """The evaluation and the fitness at each improvement of fitness."""
    front: list[Any] = field(default_factory=list)

    @abstractmethod
    def plan(self) -> Plan:
        """The plan of the best chromosome."""

    def further_plans(self) -> tuple[Plan, ...]:
        """The other plans of the front."""
        return ()


class Reporter(Incumbent):
    """Hands over a plan for each change in the best chromosome's cost, dated to its evaluation.

    To verify a plan takes as long as a hundred evaluations, so plans wait and go in batches. A run
    that would set too much of its time limit aside for them skips some, and is marked as sampled.
    """

    def __init__(self, problem: Problem, context: Context, best: Best) -> None:
        super().__init__(problem, context, best.bound or 0, reports_found_at=True)
        self._best = best
        allowed = TRACING_SHARE * self.budget.seconds_left()
        self._most_seconds_to_trace = max(allowed, LEAST_TRACING_SECONDS)
        self._traced_cost: int | None = None
        self._reported_at: int | None = None
        self._seconds_per_plan = 0.0
        self._last_report = now()

    @property
    def closed(self) -> bool:
        return self._best.bound is not None and super().closed

    def update(self) -> None:
        """Follow the evaluations just spent, and report if that is due."""
        best = self._best
        if best.cost != self._traced_cost:
            self._trace()
        if best.found_at != self._reported_at and self._is_report_due():
            self.report_best()
        # Allow for the plans that wait, for the front, and for the last chunk.
        plans = len(self.improvements) + max(len(best.front), 1) + 1
        self.budget.keep_back(self._seconds_per_plan * plans)

    def report_best(self) -> None:
        """Report the best plan and those that wait, unless that has been done."""
        if self._best.found_at == self._reported_at:
            return
        start, plans = now(), max(len(self.improvements), 1)
        self._take_best()
        self.report()
        self._reported_at, self._last_report = self.found_at, now()
        self._seconds_per_plan = (self._last_report - start) / plans

    def outcome(self, stopped_by: StoppedBy | None = None) -> Outcome:
        best, outcome = self._best, super().outcome(stopped_by)
        return replace(outcome, bound=best.bound, history=tuple(best.history))

    def final_outcome(self) -> Outcome:
        """The last outcome. Only it holds the front, which therefore does not depend on timing."""
        stopped_by = self.budget.exhausted()
        self._take_best()
        return replace(self.outcome(stopped_by), plans=self._best.further_plans())

    def _trace(self) -> None:
        """Let the best plan wait for the next report, with the moment at which it was found."""
        if self.improvements and self._seconds_to_report() > self._most_seconds_to_trace:
            self.sampled = True
            return
        seconds, plan = self.budget.seconds_used(), self._best.plan()
        self.take(plan)
        self.found_at, self._traced_cost = self._best.found_at, self._best.cost
        self.improvements.append(Improvement(plan, self.budget.used, seconds))

    def _take_best(self) -> None:
        """Bring the plan up to date. If it was found just now, the report itself dates it."""
        if self._best.found_at != self.found_at:
            self.take(self._best.plan())
            self.found_at = self._best.found_at
        if self.improvements and self.improvements[-1].evaluations == self.budget.used:
            self.improvements.pop()

    def _is_report_due(self) -> bool:
        if self._best.urgent and self.improvements:
            return True
        has_waited = self._seconds_to_report() <= REPORTING_SHARE * (now() - self._last_report)
        return has_waited and not self.budget.exhausted()  # The final outcome is about to follow.

    def _seconds_to_report(self) -> float:
        return self._seconds_per_plan * (len(self.improvements) + 1)
