"""Cheap lower bounds on cost, in exact integer arithmetic."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model import Problem
from .stocks import ratio_key

_COVER_NODES = 300
_COVER_DEPTH = 64
_FUNCTIONS = 20


def lower_bound(problem: Problem) -> int:
    """A bound on the cost of any plan, in multiples of ``cost_unit``. It ignores a stack limit."""
    if not problem.sizes:
        return 0
    smallest = min(problem.sizes)
    rooms = [room if room >= smallest else 0 for room in problem.capacities]
    by_length = least_cover(problem, rooms, problem.total_size)
    by_count = least_cover(problem, [min(room, 1) for room in rooms], fewest_stocks(problem))
    by_pieces = 0 if problem.max_pieces is None else _piece_bound(problem, rooms)
    return max(by_length or 0, by_count or 0, by_pieces)


def _piece_bound(problem: Problem, rooms: Sequence[int]) -> int:
    """Every piece needs one of a stock's places, and so many pieces fill only so much of it."""
    limit, longest = problem.piece_limit, 0
    places = [min(room // min(problem.sizes), limit) for room in rooms]
    for size, demand in sorted(zip(problem.sizes, problem.demands, strict=True), reverse=True):
        longest, limit = longest + size * min(demand, limit), max(limit - demand, 0)
    by_length = least_cover(problem, [min(room, longest) for room in rooms], problem.total_size)
    return max(by_length or 0, least_cover(problem, places, problem.pieces) or 0)


def fewest_stocks(problem: Problem) -> int:
    """A bound on the number of stocks, were they all as long as the longest available.

    It is the best of Fekete and Schepers' dual feasible functions, each combined with every
    threshold t that counts pieces under t as nothing and those over capacity − t as a whole stock.
    With the identity as the function, that is Martello and Toth's L2.
    """
    room = problem.largest_capacity
    if not problem.sizes or max(problem.sizes) > room:
        return 0
    order = np.argsort(problem.sizes)
    sizes, demands = np.array(problem.sizes)[order], np.array(problem.demands)[order]
    thresholds = np.append(0, sizes[2 * sizes <= room])
    first = np.searchsorted(sizes, thresholds)
    end = np.searchsorted(sizes, room - thresholds, side="right")
    pieces = np.append(0, np.cumsum(demands))
    whole = pieces[-1] - pieces[end]

    # Row k is for the k-th function, and row 0 for the identity.
    k = np.arange(_FUNCTIONS + 1)[:, None]
    steps, rest = np.divmod((k + 1) * sizes, room)
    weights, full = steps * (k + (rest > 0)), k * (k + 1)
    weights[0], full[0] = sizes, room
    total = np.zeros((len(k), len(sizes) + 1), np.int64)
    np.cumsum(weights * demands, axis=1, out=total[:, 1:])
    return int((whole - (total[:, first] - total[:, end]) // full).max())


def too_few_stocks(problem: Problem, stocks: int) -> bool:
    """Whether counting pieces shows that so many stocks, all as long as the longest, are too few.

    Shared out as evenly as can be, some stocks get one piece more than the others. In any plan,
    that many of the stocks hold at least as many pieces together, so the shortest must fit them.
    """
    each, fuller = divmod(problem.pieces, stocks)
    wanted, shortest = fuller * (each + 1), 0
    for size, demand in sorted(zip(problem.sizes, problem.demands, strict=True)):
        shortest += size * min(demand, wanted)
        wanted -= min(demand, wanted)
    return shortest > fuller * max(problem.capacities)


class _Offer(NamedTuple):
    cost: int
    value: int
    supply: int


def least_cover(problem: Problem, values: Sequence[int], need: int) -> int | None:
    """A bound on the cost of stocks, within supply, whose ``values`` add up to ``need``.

    It is that least cost itself where a short search proves it, else the fractional relaxation
    rounded up. None means that the whole supply falls short.
    """
    if need <= 0:
        return 0
    offers = [
        _Offer(cost, value, -(-need // value) if supply is None else supply)
        for cost, value, supply in zip(problem.costs, values, problem.supply, strict=True)
        if value > 0 and supply != 0
    ]
    offers.sort(key=lambda offer: ratio_key(offer.cost, offer.value))
    relaxed = _fractional_cover(offers, need)
    if relaxed is None or len(offers) > _COVER_DEPTH:
        return relaxed
    return _whole_cover(offers, need, relaxed)


def _fractional_cover(offers: Sequence[_Offer], need: int) -> int | None:
    spent = 0
    for cost, value, count in offers:
        if value * count >= need:
            return spent - (-need * cost // value)
        spent, need = spent + cost * count, need - value * count
    return None


def _whole_cover(offers: Sequence[_Offer], need: int, relaxed: int) -> int:
    """Branch and bound on how many of each offer to take, the best value for money first."""
    best = sum(offer.cost * offer.supply for offer in offers)
    nodes = 0

    def branch(index: int, spent: int, need: int) -> None:
        nonlocal best, nodes
        cost, value, count = offers[index]
        for taken in range(min(count, -(-need // value)), -1, -1):
            nodes += 1
            paid, left = spent + taken * cost, need - taken * value
            if left <= 0:
                best = min(best, paid)
                continue
            rest = _fractional_cover(offers[index + 1 :], left)
            if rest is None or paid + rest >= best or best == relaxed or nodes > _COVER_NODES:
                return
            branch(index + 1, paid, left)

    branch(0, 0, need)
    return best if nodes <= _COVER_NODES else relaxed
