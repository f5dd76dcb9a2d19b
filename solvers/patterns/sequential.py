"""Building a plan from its most repeated pattern down, after Haessler (1975).

Each step takes the highest repeat for which a knapsack finds a pattern that loses no more than its
share of what the plan may lose in all. A loss is a stock's cost less the LP's value of its pieces.
These patterns fill their stocks more exactly than the annealing's, so they leave it the waste to
work with.
"""

from collections.abc import Iterator
from heapq import nsmallest
from random import Random

import numpy as np

from ...model import Cut, Plan, Problem
from ..branch_price.search import solve_unlimited
from ..core.budget import Budget
from ..core.protocol import Context, Infeasible
from ..kernels.jit import Floats, Ints
from ..lp.knapsack import price
from ..packing.stocks import remainder, supply_or
from .arrays import UNLIMITED

_TOP_VALUE = 2.0**40
_REPEAT_FACTOR = 0.9
_MOST_STOCKS = 32
_KNAPSACK_WORK, _CELLS_PER_WORK, _MOST_CELLS = 150, 2000, 5_000_000
_FINISHING_EVALUATIONS, _FINISHING_TRIES = 8, 3


def sequential_plan(
    problem: Problem, values: Floats, cost: int, random: Random, budget: Budget, steps: int
) -> Plan | None:
    """A plan with no surplus, which may miss the cost. It knows no limit on stacks or patterns.

    ``values`` are in units of cost. ``steps`` microseconds of work make one of the budget's
    evaluations. What the repeated patterns leave is solved for the least cost, and if that is too
    high the last of them are given up.
    """
    cuts = list(_repeated_cuts(problem, values, cost, random, budget.part(steps_per_unit=steps)))
    plan = None
    for _ in range(_FINISHING_TRIES):
        if budget.exhausted() or not cuts:
            break
        context = Context(random.getrandbits(63), budget.part(most_work=_FINISHING_EVALUATIONS))
        try:
            rest = solve_unlimited(remainder(problem, cuts), context).plan
        except Infeasible:
            rest = None
        if rest is not None and problem.cost(plan := Plan([*cuts, *rest.cuts])) <= cost:
            break
        del cuts[len(cuts) * 2 // 3 :]
    return plan


def _repeated_cuts(
    problem: Problem, values: Floats, cost: int, random: Random, budget: Budget
) -> Iterator[Cut]:
    sizes, left = np.array(problem.sizes, np.int64), np.array(problem.demands, np.int64)
    supply, repeat = supply_or(problem, UNLIMITED), int(left.max())
    boldness = 0.2 * 10 ** random.random()
    # Ties go to long pieces, since short ones fill the last patterns more easily.
    noise = np.array([random.random() for _ in sizes]) + sizes / sizes.max()
    worth = values * (1 + noise * 10 ** random.uniform(-4, -2))
    scale = _TOP_VALUE / (worth / sizes).max() / max(problem.capacities)
    prices = (worth * scale).astype(np.int64)
    cells = min(len(sizes) * max(problem.capacities), _MOST_CELLS)
    while repeat > 1 and (needed := float(values @ left)) > 0 and not budget.exhausted():
        budget.spend(_KNAPSACK_WORK + cells // _CELLS_PER_WORK)
        options = _best_cuts(problem, sizes, prices, left, repeat, supply)
        rated = [(problem.costs[c.stock] / _value(values, c), c) for c in options]
        if rated and min(rated)[0] - 1 <= boldness * max(cost / needed - 1, 0) + 1e-9:
            yield (cut := min(rated)[1])
            for order, count in cut.pieces:
                left[order] -= count * cut.repeat
            supply[cut.stock] -= cut.repeat
            cost -= problem.costs[cut.stock] * cut.repeat
        else:
            repeat = int(repeat * _REPEAT_FACTOR)


def _best_cuts(
    problem: Problem, sizes: Ints, prices: Ints, left: Ints, repeat: int, supply: list[int]
) -> Iterator[Cut]:
    """For each stock, its best pattern that can have this repeat, repeated as often as it can.

    Of a large rack, only the stocks that are the best value for money are tried.
    """
    rooms, costs = problem.capacities, problem.costs
    stocks = [stock for stock, room in enumerate(rooms) if room and supply[stock] >= repeat]
    if not stocks:
        return
    stocks = nsmallest(_MOST_STOCKS, stocks, key=lambda s: (costs[s] / rooms[s], -rooms[s]))
    own_rooms = [rooms[stock] for stock in stocks]
    best = price(sizes, prices, left // repeat, own_rooms, 1, _MOST_CELLS, problem.max_pieces)
    for stock, found in zip(stocks, best, strict=True):
        if found.patterns:
            pieces = found.patterns[0]
            most = min(int(left[order]) // count for order, count in pieces)
            yield Cut(stock, pieces, min(most, supply[stock]))


def _value(values: Floats, cut: Cut) -> float:
    return float(sum(values[order] * count for order, count in cut.pieces))
