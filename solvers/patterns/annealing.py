"""Seeking a plan with a given number of patterns and a given cost.

As in Umetani, Yagiura and Ibaraki (2003), the number of patterns is fixed and the demands may be
missed. Here pieces and repeats move by Metropolis' rule, and the temperature is replaced by a
weight for each order, which rises while the order is missed and falls while it is met. That keeps
two or three orders missed on average, whatever the scale of the problem, until by chance none is.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model import Cut, Problem
from ..core.budget import Budget
from ..kernels.jit import Words, kernel_without_allocation
from ..kernels.rng import uniform
from .arrays import PatternProblem, cuts_of, zeros
from .moves import (
    PatternRows,
    Penalties,
    RowSequence,
    add_pieces,
    change_stocks,
    exchange_pieces,
    miss,
    shift_repeats,
    swap_rows,
)

_EXCHANGES, _SHIFTS, _STOCK_CHANGES, _SWAPS = 100, 25, 10, 4
"""The moves of one sweep."""
_LIGHTEST, _HEAVIEST = 1e-7, 300.0
_WORK_BETWEEN_CHECKS, _SETTING_UP_WORK = 4000, 300
_MISSED_ORDERS, _RATE, _STEP, _FIRST_WEIGHT = (1.5, 3.0), (0.01, 0.08), (0.5, 3.0), (0.5, 20.0)
"""Each attempt draws its settings from these ranges, since no one value suits every problem."""


class Weighting(NamedTuple):
    """The factors of an order's weight after a sweep."""

    if_missed: float
    if_met: float


def anneal(
    problem: Problem,
    start: Sequence[Cut],
    outside: Sequence[int],
    cost: int,
    rng: Words,
    budget: Budget,
) -> list[Cut] | None:
    """Cuts that meet the demands within the cost, no more in number than those of the start.

    The orders must be by rising size. The start must keep every rule but the demands, and its cuts
    may be empty. ``outside`` is that of `RowSequence`. The budget counts work of about a
    microsecond, and None says that it ran out.
    """
    arrays, rows, orders = PatternProblem.of(problem), len(start), len(problem.sizes)
    plan = _empty_rows(arrays, start, cost)
    weights = arrays.size * (_drawn(_FIRST_WEIGHT, rng) / arrays.size.mean())
    penalty = Penalties(np.zeros(orders), weights, zeros(orders), _drawn(_STEP, rng))
    for row, cut in enumerate(start):
        for order, count in cut.pieces:
            add_pieces(arrays, plan, penalty, row, order, count)
    places = np.arange(rows, dtype=np.int64)
    sequence = RowSequence(places, np.array(outside, np.int64), zeros(orders, 2), zeros(rows + 1))
    share, rate = min(_drawn(_MISSED_ORDERS, rng) / orders, 0.5), _drawn(_RATE, rng)
    weighting = Weighting(math.exp(rate * (1 - share)), math.exp(-rate * share))
    work = 8 + orders // (2 if arrays.max_stacks < orders else 50)
    budget.spend(_SETTING_UP_WORK)
    while not budget.exhausted():
        sweeps = 1 + int(min(budget.left, _WORK_BETWEEN_CHECKS)) // work
        done = _sweep(arrays, plan, penalty, sequence, weighting, sweeps, rng)
        budget.spend(done * work)
        if not penalty.miss.any():
            return cuts_of(plan.stock[places], plan.counts[places], plan.repeat[places])
    return None


def _drawn(ends: tuple[float, float], rng: Words) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** uniform(rng))


def _empty_rows(problem: PatternProblem, cuts: Sequence[Cut], cost: int) -> PatternRows:
    """Rows with the stocks and repeats of the cuts, and no pieces yet."""
    rows, orders = len(cuts), len(problem.size)
    stock = np.array([cut.stock for cut in cuts], np.int64)
    repeat = np.array([cut.repeat for cut in cuts], np.int64)
    supply = problem.supply.copy()
    np.subtract.at(supply, stock, repeat)
    return PatternRows(
        counts=zeros(rows, orders),
        members=zeros(rows, orders),
        distinct=zeros(rows),
        room=problem.capacity[stock],
        pieces=zeros(rows),
        repeat=repeat,
        stock=stock,
        made=zeros(orders),
        supply_left=supply,
        cost_left=np.array([cost - problem.cost[stock] @ repeat], np.int64),
    )


@kernel_without_allocation
def _sweep(
    problem: PatternProblem,
    plan: PatternRows,
    penalty: Penalties,
    sequence: RowSequence,
    weighting: Weighting,
    sweeps: int,
    rng: Words,
) -> int:
    """Change the weights and make moves, until no order is missed. Returns the sweeps done."""
    orders, several_stocks = len(problem.size), len(problem.cost) > 1
    for sweep in range(sweeps):
        missed, heaviest = 0, 0.0
        for order in range(orders):
            penalty.miss[order] = miss(problem, penalty, order, plan.made[order])
            factor = weighting.if_met
            if penalty.miss[order]:
                penalty.missed[missed] = order
                missed, factor = missed + 1, weighting.if_missed
            penalty.weight[order] = max(penalty.weight[order] * factor, _LIGHTEST)
            heaviest = max(heaviest, penalty.weight[order])
        if heaviest > _HEAVIEST:
            for order in range(orders):
                penalty.weight[order] *= _HEAVIEST / heaviest
        if (
            missed == 0
            or exchange_pieces(problem, plan, penalty, sequence, missed, _EXCHANGES, rng)
            or shift_repeats(problem, plan, penalty, _SHIFTS, rng)
            or (several_stocks and change_stocks(problem, plan, penalty, _STOCK_CHANGES, rng))
        ):
            return sweep + 1
        if problem.max_stacks < orders:
            for _ in range(_SWAPS):
                swap_rows(plan, sequence, problem.max_stacks, rng)
    return sweeps
