"""The declaration of `hybrid`.

The searches under limits are imported only when they are needed, since CP-SAT is slow to load.
"""

from collections.abc import Callable

from ...model import Problem
from ...model.rules import (
    PATTERN_LIMIT,
    PIECE_LIMIT,
    PRICES,
    SETUP_COST,
    SEVERAL_STOCKS,
    STACK_LIMIT,
    SUPPLY,
    SURPLUS,
    Rule,
    patterns_matter,
)
from ..branch_price import search
from ..branch_price.parameters import DEFAULTS, HybridParameters
from ..core.budget import Limits
from ..core.method import Method
from ..core.protocol import Context, Outcome, Unsupported


def _solve(problem: Problem, context: Context, parameters: HybridParameters) -> Outcome:
    if (special := _special_search(problem)) is None:
        return search.solve_unlimited(problem, context, parameters)
    rule, solve = special
    if parameters != DEFAULTS:
        raise Unsupported(f"hybrid cannot switch parts off under {rule.words}")
    return solve(problem, context)


def _special_search(problem: Problem) -> tuple[Rule, Callable[[Problem, Context], Outcome]] | None:
    """The first binding rule that has a search of its own, and that search."""
    if SETUP_COST.binds(problem):
        from .setup_cost import solve_with_setups

        return SETUP_COST, solve_with_setups
    if PATTERN_LIMIT.binds(problem):
        from .pattern_limit import solve_within_patterns

        return PATTERN_LIMIT, solve_within_patterns
    if STACK_LIMIT.binds(problem):
        from .stack_limit import solve_limited

        return STACK_LIMIT, solve_limited
    return None


def _warm_up(problem: Problem) -> None:
    search.warm_up()
    _special_search(problem)  # This imports it.
    if STACK_LIMIT.binds(problem):
        from . import stack_limit

        stack_limit.warm_up()
    if patterns_matter(problem):
        from ..patterns import search as patterns

        patterns.warm_up()


HYBRID = Method(
    _solve,
    DEFAULTS,
    {SEVERAL_STOCKS, PRICES, SUPPLY, STACK_LIMIT, PIECE_LIMIT, PATTERN_LIMIT, SURPLUS, SETUP_COST},
    stochastic=True,
    default_budget=lambda problem: Limits(time_limit=10),
    warm_up=_warm_up,
)
