"""From groups of pieces to a plan: removing surplus pieces and choosing each group's stock."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from ...model import Cut, Pieces, Plan, Problem

N = TypeVar("N", int, float)

_FEW_STOCKS = 64


def supply_or(problem: Problem, unlimited: N) -> list[N]:
    """The supply of each stock, with this number for a stock that has no limit."""
    return [unlimited if supply is None else supply for supply in problem.supply]


def usable_supply(problem: Problem) -> list[int]:
    """The most of each stock that a plan can use: its supply, and at most one for each piece."""
    pieces = problem.pieces
    return [min(supply, pieces) for supply in supply_or(problem, pieces)]


def ratio_key(top: int, bottom: int) -> tuple[float, Fraction]:
    """An exact sort key for a ratio. The float, which is quick, settles most comparisons."""
    return top / bottom, Fraction(top, bottom)


def by_value_for_money(problem: Problem) -> list[int]:
    """The stocks that have any capacity, by rising cost for it."""
    costs, rooms = problem.costs, problem.capacities
    stocks = (stock for stock, room in enumerate(rooms) if room)
    return sorted(stocks, key=lambda s: ratio_key(costs[s], rooms[s]))


class StockInventory:
    """The stock that is still available."""

    def __init__(self, problem: Problem) -> None:
        self._rooms = problem.capacities
        self._left = supply_or(problem, math.inf)
        stocks = [stock for stock, left in enumerate(self._left) if left]
        self._by_cost = sorted(stocks, key=lambda s: (problem.costs[s], problem.stock_lengths[s]))
        self._longest_last = sorted(self._by_cost, key=lambda s: -self._rooms[s])[::-1]
        self._rooms_by_cost = None
        """Where there are many stocks, an array to scan. A stock that is used up has no room."""
        if len(stocks) > _FEW_STOCKS:
            self._rooms_by_cost = np.array(self._rooms)[self._by_cost]

    def to_open(self, size: int, preferred: int | None) -> int | None:
        """The preferred stock if one is left and holds the size, else the longest that does."""
        if preferred is not None and self._left[preferred] and self._rooms[preferred] >= size:
            return preferred
        stocks = self._longest_last
        while stocks and not self._left[stocks[-1]]:
            stocks.pop()
        return stocks[-1] if stocks and self._rooms[stocks[-1]] >= size else None

    def cheapest(self, load: int) -> int | None:
        """The cheapest stock that holds the load, and the shortest among equals."""
        if (rooms := self._rooms_by_cost) is None:
            for stock in self._by_cost:
                if self._rooms[stock] >= load and self._left[stock]:
                    return stock
            return None
        while rooms[place := int((rooms >= load).argmax())] >= load:
            if self._left[self._by_cost[place]]:
                return self._by_cost[place]
            rooms[place] = -1
        return None

    def take(self, stock: int, wanted: int) -> int:
        """Remove as many as are wanted and there, and say how many that was."""
        taken = int(min(wanted, self._left[stock]))
        self._left[stock] -= taken
        return taken


def load_of(problem: Problem, pieces: Pieces) -> int:
    """The total size of the pieces."""
    return sum(problem.sizes[order] * count for order, count in pieces)


def restocked(problem: Problem, cuts: Iterable[Cut]) -> Plan | None:
    """The same groups in the same order on the cheapest stock, or None if supply cannot hold them.

    The fullest group chooses first. That is optimal, since a stock that holds it holds any other.
    """
    groups = list(cuts)
    inventory = StockInventory(problem)
    loads = [load_of(problem, cut.pieces) for cut in groups]
    placed: list[list[Cut]] = [[] for _ in groups]
    for index in sorted(range(len(groups)), key=loads.__getitem__, reverse=True):
        _, pieces, repeat = groups[index]
        while repeat:
            if (stock := inventory.cheapest(loads[index])) is None:
                return None
            taken = inventory.take(stock, repeat)
            placed[index].append(Cut(stock, pieces, taken))
            repeat -= taken
    return Plan(cut for parts in placed for cut in parts)


def without_surplus(problem: Problem, cuts: Iterable[Cut]) -> Iterator[Cut]:
    """The cuts less every piece beyond demand, and less any cut that this empties."""
    left = list(problem.demands)
    for stock, pieces, repeat in cuts:
        while repeat > 0 and (pieces := capped(pieces, left)):
            run = min(repeat, *(left[order] // count for order, count in pieces))
            for order, count in pieces:
                left[order] -= count * run
            yield Cut(stock, pieces, run)
            repeat -= run


def capped(pieces: Pieces, demands: Sequence[int]) -> Pieces:
    """The pattern with no more of any order than its demand."""
    return tuple((order, min(count, demands[order])) for order, count in pieces if demands[order])


def remainder(problem: Problem, cuts: Iterable[Cut]) -> Problem:
    """What is left to do after some cuts. A finished order stays, with a demand of zero."""
    demands, supply = list(problem.demands), list(problem.supply)
    for stock, pieces, repeat in cuts:
        if (available := supply[stock]) is not None:
            supply[stock] = max(available - repeat, 0)
        for order, count in pieces:
            demands[order] -= count * repeat
    return replace(problem, demands=tuple(demands), supply=tuple(supply))


def with_orders(problem: Problem, orders: Sequence[int], demands: Iterable[int]) -> Problem:
    """The problem of only these orders, numbered from zero, with these demands."""
    sizes = tuple([problem.sizes[order] for order in orders])
    lengths = tuple([problem.lengths[order] for order in orders])
    surplus = tuple([problem.surplus[order] for order in orders]) if problem.surplus else ()
    return replace(problem, sizes=sizes, lengths=lengths, demands=tuple(demands), surplus=surplus)


def part_of(
    problem: Problem, cuts: Iterable[Cut], others: Sequence[Cut]
) -> tuple[Problem, Plan, list[int]]:
    """The problem that the other cuts of a plan leave, these cuts as its plan, and its orders.

    An order that the others finish is left out, with any surplus pieces that these cuts give it.
    """
    rest = remainder(problem, others)
    orders = [order for order, demand in enumerate(rest.demands) if demand > 0]
    number = {order: index for index, order in enumerate(orders)}
    own = (
        Cut(stock, tuple([(number[o], count) for o, count in pieces if o in number]), repeat)
        for stock, pieces, repeat in cuts
    )
    plan = Plan(cut for cut in own if cut.pieces and cut.repeat)
    return with_orders(rest, orders, map(rest.demands.__getitem__, orders)), plan, orders


def renumbered(cuts: Iterable[Cut], stocks: Sequence[int], orders: Sequence[int]) -> list[Cut]:
    """The cuts of a subproblem whose stock s is ``stocks[s]`` and order o is ``orders[o]``."""
    return [
        Cut(stocks[stock], tuple(sorted([(orders[order], n) for order, n in pieces])), repeat)
        for stock, pieces, repeat in cuts
    ]


def cheapest_plan(problem: Problem, plans: Iterable[Plan | None]) -> Plan | None:
    """The first of the cheapest plans, if there is any."""
    return min((plan for plan in plans if plan is not None), key=problem.cost, default=None)
