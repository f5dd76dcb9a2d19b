"""Values for the pieces under which a plan with so many stocks has the least slack.

Give each piece a whole value, and let no pattern be worth more than K. Then the patterns of a plan
with m stocks fall short of K by m K less the value of all the pieces, which is the slack. With the
sizes as values, that is the waste. With the LP's optimal duals it is least, and it does not change
when kerf or a finer unit moves the sizes but lets the same patterns fit.

Those duals are slow to reach by the simplex method just where the slack matters. But by
complementary slackness they give every pattern of a best solution the same value, and here these
are taken to be the patterns that waste least. So the duals are fitted to those by least squares.
K then comes from an exact knapsack, so a bad fit can only give a larger slack.
"""

from dataclasses import replace

import numpy as np

from ....model import Problem
from ...core.budget import Budget
from ...kernels.jit import Floats, Ints
from ...lp.knapsack import DEFAULT_WORK, STATES_PER_SECOND, price
from .listing import SinglePieces, list_patterns

_COUNTS = (2, 3, 4)
"""The pieces in the patterns that are fitted."""
_MOST_PATTERNS, _EFFORT = 30_000, 500_000
_RIDGE = 1e-7
_ALIKE = 1e-9
"""Duals that are nearer than this get one value."""
_TOP_VALUE = 2.0**38
_WORTHWHILE = 10
"""A fit must promise to divide the slack by this."""


def slack_of(problem: Problem, stocks: int) -> int:
    """What a plan with so many stocks leaves unused. There must be one kind of stock."""
    return stocks * problem.capacities[0] - problem.total_size


def usual_loads(problem: Problem, stocks: int) -> range:
    """The loads that waste no more than one and a half times the mean of such a plan."""
    capacity = problem.capacities[0]
    return range(capacity - 3 * slack_of(problem, stocks) // (2 * stocks), capacity + 1)


def revalued(problem: Problem, stocks: int, budget: Budget) -> Problem:
    """The problem with duals for sizes, and K for the capacity, if that leaves it less slack.

    Every pattern of the problem is then a pattern of the result. Sizes must be in falling order.
    """
    capacity = problem.capacities[0]
    wasted = slack_of(problem, stocks) / capacity
    if not wasted:
        return problem
    duals, misfit = _fitted_duals(problem, stocks, budget)
    if _WORTHWHILE * misfit * stocks > wasted:
        return problem
    values = _whole_values(duals)
    sizes, demands = np.array(problem.sizes), np.array(problem.demands)
    work = int(min(4 * DEFAULT_WORK, budget.seconds_left() * STATES_PER_SECOND))
    best = next(price(sizes, values, demands, [capacity], work=work))
    relaxed = replace(problem, sizes=tuple(values.tolist()), capacities=(best.upper,))
    return relaxed if slack_of(relaxed, stocks) / best.upper < wasted else problem


def _fitted_duals(problem: Problem, stocks: int, budget: Budget) -> tuple[Floats, float]:
    """The duals nearest to the sizes that add up to the stocks, and to 1 in each usual pattern.

    Also gives the most by which one of those patterns passes 1.
    """
    sizes, demands = np.array(problem.sizes), np.array(problem.demands)
    pieces, loads = SinglePieces.of(sizes, demands), usual_loads(problem, stocks)
    lists = [list_patterns(pieces, n, loads, _MOST_PATTERNS, _EFFORT, budget) for n in _COUNTS]
    start, orders = sizes * (stocks / problem.total_size), len(sizes)
    normal = np.outer(demands, demands) / orders + _RIDGE * np.eye(orders)
    residuals = np.zeros(orders)
    for patterns, _, _ in lists:
        np.add.at(normal, (patterns[:, :, None], patterns[:, None, :]), 1.0)
        np.add.at(residuals, patterns, 1 - start[patterns].sum(axis=1, keepdims=True))
    budget.ticks += 20_000 + orders**3 // 30_000
    duals = start + np.linalg.solve(normal, residuals)
    return duals, max(duals[patterns].sum(axis=1).max(initial=1) for patterns, _, _ in lists) - 1


def _whole_values(duals: Floats) -> Ints:
    """Positive whole values that never rise from one order to the next."""
    values = np.clip(np.round(duals * _TOP_VALUE), 1, _TOP_VALUE).astype(np.int64)
    alike = np.diff(duals, prepend=np.inf) > -_ALIKE
    return np.minimum.accumulate(np.where(alike, values.max(), values))
