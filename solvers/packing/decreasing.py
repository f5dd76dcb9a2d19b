"""First-fit and best-fit decreasing, in time that follows the patterns rather than the pieces.

With several stock lengths the longest is opened, and each group then moves to the cheapest stock
that holds it. Both accept orders with a demand of zero, so they can finish a partial plan.
"""

from bisect import bisect_left, insort
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from ...model import Cut, Plan, Problem
from ...model.rules import PIECE_LIMIT, PRICES, SEVERAL_STOCKS, SUPPLY
from ..core.budget import Budget
from ..core.method import Method
from ..core.protocol import Context, Outcome
from .stocks import StockInventory, by_value_for_money, cheapest_plan, restocked

Heuristic = Callable[[Problem, int | None], Plan | None]

_OPENINGS = 16


def longest_first(problem: Problem) -> list[int]:
    """The orders that still have demand, by falling size."""
    orders = (order for order, demand in enumerate(problem.demands) if demand)
    return sorted(orders, key=problem.sizes.__getitem__, reverse=True)


def next_unfinished(skip: list[int], position: int) -> int:
    """The first position from here on with ``skip[p] == p``. A finished one points further on."""
    while skip[position] != position:
        skip[position] = skip[skip[position]]
        position = skip[position]
    return position


def first_fit_decreasing(
    problem: Problem, opening: int | None = None, wanted: int = 0
) -> Plan | None:
    """Fill one stock at a time with the longest pieces that fit, which is what first fit does.

    ``opening`` is a stock to open rather than the longest, wherever it can be. None is returned if
    the supply runs out, which does not prove that no plan exists.

    Under a piece limit, first fit leaves the short pieces to stocks that they cannot fill. With
    ``wanted``, each stock keeps room for enough of the shortest to reach that many pieces.
    """
    orders = longest_first(problem)
    keys = [-problem.sizes[order] for order in orders]
    left = [problem.demands[order] for order in orders]
    end = len(orders)
    skip = list(range(end + 1))
    inventory, cuts = StockInventory(problem), []
    limit, last = problem.piece_limit, end - 1
    while (position := next_unfinished(skip, 0)) < end:
        if (stock := inventory.to_open(-keys[position], opening)) is None:
            return None
        room, group, repeat = problem.capacities[stock], [], left[position]
        while wanted and not left[last]:
            last -= 1
        placed = 0
        while position < end and placed < limit:
            size = -keys[position]
            count = min(left[position], room // size, limit - placed)
            if placed < wanted and size > (shortest := -keys[last]):
                spare = room - (wanted - placed) * shortest
                count = min(count, max(spare // (size - shortest), 1))
            free = room = room - count * size
            placed += count
            if placed < wanted:
                free = min(room, max(room + (wanted - placed - 1) * keys[last], -keys[last]))
            repeat = min(repeat, left[position] // count)
            group.append((position, count))
            position = next_unfinished(skip, bisect_left(keys, -free, position + 1))
        stock = inventory.cheapest(problem.capacities[stock] - room)
        assert stock is not None
        repeat = inventory.take(stock, repeat)
        for position, count in group:
            left[position] -= count * repeat
            if not left[position]:
                skip[position] = position + 1
        cuts.append(Cut(stock, tuple(sorted([(orders[p], n) for p, n in group])), repeat))
    return Plan(cuts) if set(problem.supply) == {None} else restocked(problem, cuts)


def best_fit_decreasing(problem: Problem, opening: int | None = None) -> Plan | None:
    """Put each piece where it leaves the least room. Arguments are as for first fit."""
    inventory = StockInventory(problem)
    batches: list[Cut] = []  # Stocks that are filled alike so far.
    by_room: list[tuple[int, int]] = []  # (room, batch) of those that can take another piece.
    places: list[int] = []  # How many more pieces a stock of each batch may take.
    smallest = min(problem.sizes, default=0)

    def keep(batch: Cut, room: int, more: int) -> None:
        if room >= smallest and more:
            insort(by_room, (room, len(batches)))
        batches.append(batch)
        places.append(more)

    for order in longest_first(problem):
        size, left = problem.sizes[order], problem.demands[order]
        while left:
            position = bisect_left(by_room, (size, 0))
            if position < len(by_room):
                room, index = by_room[position]
                stock, pieces, alike = batches[index]
                count = min(left, room // size, more := places[index])
                repeat = min(alike, left // count)
                batches[index] = Cut(stock, pieces, alike - repeat)
                if repeat == alike:
                    del by_room[position]
            elif (opened := inventory.to_open(size, opening)) is not None:
                stock, pieces, room = opened, (), problem.capacities[opened]
                count = min(left, room // size, more := problem.piece_limit)
                repeat = inventory.take(stock, left // count)
            else:
                return None
            # The stock that took a piece is then the best fit for as long as another fits.
            keep(Cut(stock, (*pieces, (order, count)), repeat), room - count * size, more - count)
            left -= count * repeat
    cuts = [Cut(stock, tuple(sorted(pieces)), n) for stock, pieces, n in batches if n]
    return Plan(cuts) if len(problem.costs) == 1 else restocked(problem, cuts)


def over_openings(
    heuristic: Heuristic, problem: Problem, budget: Budget | None = None
) -> Plan | None:
    """The cheapest plan from opening the longest stock, or any of those of best value for money.

    Only the first is tried if the budget has no time left.
    """
    longest, plans = max(problem.capacities), [heuristic(problem, None)]
    if len(problem.costs) > 1:
        shorter = [s for s in by_value_for_money(problem) if problem.capacities[s] < longest]
        for stock in shorter[:_OPENINGS]:
            if budget is not None and budget.out_of_time():
                break
            plans.append(heuristic(problem, stock))
    return cheapest_plan(problem, plans)


def best_decreasing(problem: Problem, budget: Budget | None = None) -> Plan | None:
    """The best plan that first or best fit gives in the time: the start of the exact methods."""
    plans = [over_openings(first_fit_decreasing, problem, budget)]
    if plans == [None] or budget is None or not budget.out_of_time():
        plans.append(over_openings(best_fit_decreasing, problem, budget))
    return cheapest_plan(problem, plans)


@dataclass(frozen=True)
class DecreasingParameters:
    opening: Literal["longest", "each"] = "longest"


def _solve(
    heuristic: Heuristic, problem: Problem, context: Context, parameters: DecreasingParameters
) -> Outcome:
    if parameters.opening == "each":
        plan = over_openings(heuristic, problem, context.budget)
        return Outcome(plan, stopped_by="time" if context.budget.timed_out else "finished")
    return Outcome(heuristic(problem, None))


_HANDLES = {SEVERAL_STOCKS, PRICES, SUPPLY, PIECE_LIMIT}
FFD = Method(partial(_solve, first_fit_decreasing), DecreasingParameters(), _HANDLES)
BFD = Method(partial(_solve, best_fit_decreasing), DecreasingParameters(), _HANDLES)
