"""`hybrid` under a limit on patterns, and the least cost at every such limit."""

from ...model import Plan, Problem
from ...model.rules import STACK_LIMIT
from ...model.text import counted, for_display
from ..branch_price.search import solve_unlimited
from ..core.protocol import Context, Outcome
from ..patterns.bounds import without_pattern_limit
from ..patterns.search import PatternSearch, pattern_limits
from .limit_search import LimitSearch

_LIMIT_SHARES = (0.25, 0.8)
FRONT_SHARES = (0.25, 0.3)
"""For solving with any number of patterns."""


class PatternLimits(LimitSearch):
    """Takes the turns of a `PatternSearch`: attempts at cheaper plans, and then at a proof."""

    def __init__(self, problem: Problem, context: Context, asked: range) -> None:
        self.search = PatternSearch(problem, context, asked)
        super().__init__(self.search.best, too_few_patterns(asked[-1]))

    def _unlimited_outcome(self, context: Context) -> Outcome:
        problem = without_pattern_limit(self.problem)
        if STACK_LIMIT.binds(problem):
            from .stack_limit import solve_limited  # CP-SAT is slow to load.

            return solve_limited(problem, context)
        return solve_unlimited(problem, context)

    def _offer(self, plan: Plan) -> None:
        self.search.offer(plan)

    def _run_round(self) -> None:
        limits = self.limits()
        # Of limits that share their best plan, the loosest is the likeliest to improve.
        loosest = [point.limit - 1 for point in self.best.front if point.limit in limits[1:]]
        for limit in [*loosest, limits[-1]]:
            if not self.best.settled(limit) and not self.budget.exhausted():
                self.search.lower_cost(limit)
        self.search.raise_bound(limits)


def solve_within_patterns(problem: Problem, context: Context) -> Outcome:
    """The cheapest plan that the budget finds within the problem's limit on patterns.

    Raises:
        Infeasible: It is proved that no plan meets the limit.
    """
    search = PatternLimits(problem, context, asked=pattern_limits(problem)[-1:])
    search.run(_LIMIT_SHARES)
    return search.final_outcome()


def pattern_front(problem: Problem, context: Context) -> LimitSearch:
    """Search for the least cost at every limit on patterns, up to the problem's own.

    Returns:
        The search when it has ended, whose `spans` are the front.

    Raises:
        Infeasible: There is no plan even with any number of patterns.
    """
    search = PatternLimits(problem, context, asked=pattern_limits(problem))
    search.run(FRONT_SHARES, for_front=True)
    return search


def too_few_patterns(limit: int) -> str:
    """The message for a proof that no plan meets this limit."""
    return for_display(f"no plan keeps every rule with at most {counted(limit, 'pattern')}")
