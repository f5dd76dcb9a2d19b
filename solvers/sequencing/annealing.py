"""Local search: take one pattern out, price every place for it in one sweep, and put it back.

A pattern cut with d stacks in use costs ``weight × d + penalty[d]``. The new place is drawn from
those within a random threshold of the cheapest, and the threshold falls as the search goes on.
"""

import math
from typing import NamedTuple

import numpy as np

from ..core.budget import Budget
from ..kernels.jit import Floats, Ints, Words, kernel_without_allocation
from ..kernels.rng import below, uniform
from .incidence import Incidence, score, stacks_by_place

_CHUNK = 1_000_000
_STAGES = 24


class Goal(NamedTuple):
    weights: Floats
    penalty: Floats
    limit: int
    """Peaks up to this count as equal."""


class _State(NamedTuple):
    """Arrays by place, except ``place``."""

    sequence: Ints
    place: Ints
    during: Ints
    opening: Ints
    """The orders whose first pattern is here."""
    begin: Ints
    end: Ints
    """The orders of the pattern taken out whose first, or last, other pattern is here."""
    costs: Floats
    best: Ints
    best_score: Floats


def fewer_stacks(matrix: Incidence, peak: int) -> Goal:
    """A steep and smooth cost, since the peak alone gives the search no slope to follow."""
    stacks = np.arange(len(matrix.holder_starts)) / peak
    return Goal(np.zeros_like(matrix.repeats), stacks**4 * peak / 4, 0)


def less_open(matrix: Incidence, limit: int) -> Goal:
    """The mean, with a price on passing the limit that still lets the search cross it."""
    excess = np.maximum(np.arange(len(matrix.holder_starts)) - limit, 0)
    return Goal(matrix.repeats / matrix.repeats.mean(), 4.0 * excess, limit)


def anneal(
    matrix: Incidence, start: Ints, goal: Goal, heat: float, moves: int, rng: Words, budget: Budget
) -> Ints:
    """The best sequence met in that many moves, by peak and then by sum."""
    count = len(start)
    peak, total = score(matrix, start)
    opening, during = stacks_by_place(matrix, start)
    state = _State(
        start.copy(),
        np.argsort(start),
        during,
        opening,
        begin=np.zeros(count, np.int64),
        end=np.zeros(count, np.int64),
        costs=np.zeros(count + 1),
        best=start.copy(),
        best_score=np.array([max(peak, goal.limit), total]),
    )
    work = _move_work(matrix)
    step = max(1, min(moves // _STAGES, _CHUNK // work))
    for done in range(0, moves, step):
        if budget.exhausted():
            break
        _run(matrix, goal, state, heat * (1 - done / moves) ** 2, step, rng)
        budget.spend(step * work)
    return state.best


def _move_work(matrix: Incidence) -> int:
    """The steps in an average move."""
    holders = np.diff(matrix.holder_starts)
    return 40 + 4 * len(matrix.repeats) + int(holders @ holders) // len(matrix.repeats)


@kernel_without_allocation
def _run(matrix: Incidence, goal: Goal, state: _State, heat: float, moves: int, rng: Words) -> None:
    count = len(state.sequence)
    for _ in range(moves):
        source = below(rng, count)
        pattern = state.sequence[source]
        size = matrix.starts[pattern + 1] - matrix.starts[pattern]
        shared = _take_out(matrix, state, source)
        ceiling = _price_gaps(goal, state, goal.weights[pattern], size, shared)
        ceiling += 1e-9 - heat * math.log(1.0 - uniform(rng))
        gap = choices = 0
        for other in range(count):
            if state.costs[other] <= ceiling:
                choices += 1
                gap = gap if below(rng, choices) else other
        _put_back(state, pattern, gap, size, shared)
        peak, total = goal.limit, 0.0
        for place in range(count):
            peak = max(peak, state.during[place])
            total += state.during[place] * matrix.repeats[state.sequence[place]]
        best_peak, best_total = state.best_score[0], state.best_score[1]
        if peak < best_peak or (peak == best_peak and total < best_total):
            state.best_score[0], state.best_score[1] = peak, total
            for place in range(count):
                state.best[place] = state.sequence[place]


@kernel_without_allocation
def _take_out(matrix: Incidence, state: _State, source: int) -> int:
    """Close up the sequence without one pattern. Returns how many of its orders others hold."""
    count, pattern, shared = len(state.sequence), state.sequence[source], 0
    for place in range(source, count - 1):
        state.sequence[place] = state.sequence[place + 1]
        state.during[place] = state.during[place + 1]
        state.opening[place] = state.opening[place + 1]
        state.place[state.sequence[place]] = place
    for place in range(count):
        state.begin[place] = state.end[place] = 0
    for entry in range(matrix.starts[pattern], matrix.starts[pattern + 1]):
        order, first, last = matrix.orders[entry], count, -1
        for holder in range(matrix.holder_starts[order], matrix.holder_starts[order + 1]):
            if matrix.holders[holder] != pattern:
                place = state.place[matrix.holders[holder]]
                first, last = min(first, place), max(last, place)
        if last >= 0:
            shared += 1
            state.begin[first] += 1
            state.end[last] += 1
            state.opening[first] += first >= source
    early, late = shared, 0
    for place in range(count - 1):
        early -= state.begin[place]
        state.during[place] -= early if place >= source else late
        late += state.end[place]
    return shared


@kernel_without_allocation
def _price_gaps(goal: Goal, state: _State, weight: float, size: int, shared: int) -> float:
    """Cost each gap, up to a constant, and return the least.

    The pattern keeps its orders open early over the places after it, and late over those before.
    """
    last = len(state.sequence) - 1
    early, late, passed, least = shared, 0, 0.0, np.inf
    for gap in range(last + 1):
        across = state.during[gap] - state.opening[gap] if gap < last else 0
        own = across + size - shared + early + late
        state.costs[gap] = passed + weight * own + goal.penalty[own]
        least = min(least, state.costs[gap])
        if gap < last:
            early -= state.begin[gap]
            stacks = state.during[gap]
            passed += goal.weights[state.sequence[gap]] * (late - early)
            passed += goal.penalty[stacks + late] - goal.penalty[stacks + early]
            late += state.end[gap]
    return least


@kernel_without_allocation
def _put_back(state: _State, pattern: int, gap: int, size: int, shared: int) -> None:
    last = len(state.sequence) - 1
    across = state.during[gap] - state.opening[gap] if gap < last else 0
    early = 0
    for place in range(last - 1, gap - 1, -1):
        state.sequence[place + 1] = state.sequence[place]
        state.during[place + 1] = state.during[place] + early
        state.opening[place + 1] = state.opening[place] - state.begin[place]
        state.place[state.sequence[place]] = place + 1
        early += state.begin[place]
    late = 0
    for place in range(gap):
        state.during[place] += late
        late += state.end[place]
    state.sequence[gap], state.place[pattern] = pattern, gap
    state.opening[gap] = size - shared + early
    state.during[gap] = across + state.opening[gap] + late
