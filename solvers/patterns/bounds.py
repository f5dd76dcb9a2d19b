"""What is known before any search: a least number of patterns, and the worth of a stock's room."""

import math
from dataclasses import replace

import numpy as np

from ...model import Cut, Plan, Problem
from ..branch_price.search import solve_unlimited
from ..core.budget import Budget
from ..core.protocol import Context
from ..kernels.jit import Floats
from ..lp.duals import cost_scale
from ..packing.stocks import restocked, with_orders
from ..stacks.limit import STEPS_PER_EVALUATION, StackLimit, longest_available
from ..stacks.piece_values import PieceValues
from .arrays import zeros

_TABLE_BITS = 13


def without_pattern_limit(problem: Problem) -> Problem:
    """The problem with any number of patterns, and so with no use for surplus pieces.

    Its bounds hold under every limit on patterns, and its plans are plans of the problem.
    """
    return replace(problem, max_patterns=None, surplus=())


def one_of_each(problem: Problem, context: Context) -> tuple[Plan | None, int]:
    """A plan with few patterns at any cost, and a bound on the patterns of every plan.

    The patterns of a plan hold one piece of each order between them, which is bin packing. Each
    bin is then repeated, and an order leaves it when it may have no more pieces.
    """
    longest = longest_available(problem)
    single = replace(
        without_pattern_limit(problem),
        demands=(1,) * len(problem.sizes),
        capacities=(problem.capacities[longest],),
        stock_lengths=(problem.stock_lengths[longest],),
        costs=(1,),
        supply=(None,),
        max_stacks=None,
        max_pieces=min(filter(None, (problem.max_pieces, problem.max_stacks)), default=None),
    )
    packed = solve_unlimited(single, context)
    demands, most, cuts = problem.demands, problem.most_pieces, []
    for cut in packed.plan.cuts if packed.plan else ():
        orders, made = [order for order, _ in cut.pieces], 0
        while orders := [order for order in orders if demands[order] > made]:
            needed = max(demands[order] for order in orders)
            until = min(needed, *(most[order] or needed for order in orders))
            cuts.append(Cut.of(longest, orders, until - made))
            made = until
    return restocked(problem, cuts) if cuts else None, max(math.ceil(packed.bound or 0), 1)


def lp_values(problem: Problem, budget: Budget) -> tuple[Floats, int]:
    """What a piece of each order is worth by the LP's duals, in units of cost, and the LP's bound.

    If the budget ends first, pieces are valued by their size.
    """
    unlimited = replace(without_pattern_limit(problem), max_stacks=None)
    duals = PieceValues(unlimited, StackLimit.of(unlimited))
    solving = budget.part(steps_per_unit=STEPS_PER_EVALUATION)
    while not duals.settled and not solving.exhausted():
        duals.refine(solving)
    return duals.orders * cost_scale(problem), duals.bound


class ValueTables:
    """For several ways of valuing a piece, the most that the later orders are worth in a room.

    Any values give true bounds. These are the size, 1, and the duals of the LP. Sizes and rooms
    are rounded down to a few thousand steps, which can only let more pieces fit.
    """

    def __init__(self, problem: Problem, duals: Floats) -> None:
        sizes, demands = problem.sizes, problem.demands
        self.orders = sorted(range(len(sizes)), key=lambda order: -sizes[order])
        self.problem = with_orders(problem, self.orders, [demands[o] for o in self.orders])
        """The problem with its orders as they are searched."""
        longest = max(problem.capacities)
        self.scale = max(longest.bit_length() - _TABLE_BITS, 0)
        """The bits by which a size or a room is shifted to the right."""
        steps = np.array(self.problem.sizes, np.int64) >> self.scale
        by_duals = duals[self.orders] * (2**_TABLE_BITS / max(duals.max(), 1e-30))
        self.values = np.array([steps, np.ones_like(steps), by_duals], np.int64) * (steps > 0)
        """By table and order."""
        self.best = zeros(len(self.values), len(sizes) + 1, (longest >> self.scale) + 1)
        """By table, first order and room."""
        for order in reversed(range(len(sizes))):
            best, step = self.best[:, order], int(steps[order])
            best[:] = self.best[:, order + 1]
            left, lot = min(self.problem.demands[order], longest // self.problem.sizes[order]), 1
            while step and (lot := min(lot, left)):
                shift, value = lot * step, lot * self.values[:, order, None]
                np.maximum(best[:, shift:], best[:, :-shift] + value, out=best[:, shift:])
                left, lot = left - lot, 2 * lot
