"""`hybrid` under a setup cost: the point of the front in patterns whose total is least.

The front is that of the stocks' cost alone. A plan with p patterns lowers the total only if its
stocks cost less than the best total less p setups, so only those limits are searched at which the
front's bound allows that. The least of each limit's bound plus its setups is a bound on the total.
"""

from dataclasses import replace
from random import Random

from ...model import Problem
from ..core.incumbent import Incumbent
from ..core.protocol import Context, Outcome
from ..patterns.search import pattern_limits
from .pattern_limit import FRONT_SHARES, PatternLimits


class _SetupSearch(PatternLimits):
    """Searches the front in patterns where it could lower the total in ``incumbent``."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self.incumbent = Incumbent(problem, context)
        stocks_alone = problem.without_setups()
        self._setup = problem.setup_cost
        self._scale = stocks_alone.cost_unit // problem.cost_unit
        """One unit of the front's costs, in units of the total."""
        self._random = Random(context.seed)
        own = replace(context, report=lambda outcome: self.incumbent.offer(outcome.plan))
        super().__init__(stocks_alone, own, pattern_limits(problem))

    def has_open_limit(self) -> bool:
        """Whether the total may still fall, once its bound has been brought up to date."""
        starts = [span.start for span in self.best.spans(self.best.asked)]
        bounds = [
            self._scale * self.best.cost_bound(limit) + self._setup * limit
            for limit in starts
            if not self.best.infeasible(limit)
        ]
        self.incumbent.raise_bound(min(bounds, default=self.incumbent.problem.dearest_cost + 1))
        return not self.incumbent.closed

    def _allowed(self, limit: int) -> int:
        """The most that the stocks of a plan with so many patterns may cost and lower the total."""
        return (self.incumbent.cutoff - self._setup * limit) // self._scale

    def _open_limits(self) -> list[int]:
        """The numbers of patterns with which a lower total is not ruled out, tightest first.

        They go up to twice those of the plan with the cheapest stocks.
        """
        most = min(2 * self.limits()[-1], self.loosest)
        return [limit for limit in range(1, most + 1) if self._is_open(limit)]

    def _is_open(self, limit: int) -> bool:
        return self.best.cost_bound(limit) <= self._allowed(limit)

    def _run_round(self) -> None:
        plan = self.incumbent.plan
        if plan is None and super().has_open_limit():
            super()._run_round()
        elif plan is not None and (limits := self._open_limits()):
            self._seek_around(plan.patterns, limits)
            self._prove(limits)
        else:
            # Only a plan with many more patterns can still be better.
            self._solve_unlimited(share=1.0)

    def _seek_around(self, patterns: int, limits: list[int]) -> None:
        """One attempt with fewer patterns than the best plan, and one with cheaper stocks."""
        # Of limits that allow the same cost, the loosest is the likeliest to have a plan.
        targets = list({self._allowed(limit): limit for limit in limits}.values())
        fewer = [limit for limit in reversed(targets) if limit < patterns]
        more = [limit for limit in targets if limit >= patterns]
        for nearest_first in filter(None, (fewer, more)):
            self._seek(nearest_first)

    def _seek(self, limits: list[int]) -> None:
        """One attempt at a limit, whose place in the list is drawn on a logarithmic scale."""
        limit = limits[int((len(limits) + 1) ** self._random.random()) - 1]
        if self.budget.exhausted() or not self._is_open(limit):
            return
        if self._random.random() < 0.5:
            self.search.seek(limit, self._allowed(limit))
        else:
            self.search.lower_cost(limit)

    def _prove(self, limits: list[int]) -> None:
        """Rule out one limit after another, until an attempt at that fails."""
        for limit in limits:
            self.search.prove(limit, self._allowed(limit))
            if self._is_open(limit):
                return


def solve_with_setups(problem: Problem, context: Context) -> Outcome:
    """The plan whose stocks and setups cost the least that the budget finds, with a bound.

    Raises:
        Infeasible: It is proved that no plan keeps every rule.
    """
    search = _SetupSearch(problem, context)
    search.run(FRONT_SHARES)
    return search.incumbent.answer(search.why_infeasible, context.budget.stopping_limit())
