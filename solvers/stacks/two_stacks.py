"""The least number of stocks with two stacks, by dynamic programming over the orders begun.

Such a plan is a chain of phases. Each begins one more order beside the open one, and ends when
either of the two is finished. A state is the orders begun, the open one and what is left of it.

The LP's duals give every piece a value and every stock a yield that no pattern passes. A phase
loses the yield of its stocks less the value of its pieces, and a plan of z stocks can lose no more
than z yields less the value of all pieces. Few states stay within that. Where too many do, those
that have lost least are kept, and the search is then a beam search that proves nothing.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model import Cut, Plan, Problem
from ...model.rules import PIECE_LIMIT, SUPPLY
from ..core.budget import Budget, now
from ..kernels.jit import Ints
from ..lp.duals import Pricing
from ..packing.stocks import without_surplus
from .exact import ExactResult

_MOST_ORDERS = 62
_MOST_CELLS = 30_000_000
_MOST_WORK = 600_000_000
_DROPPED_BITS = 20
"""Of the whole values, so that the yield of any number of stocks here fits 64 bits."""
_CHILDREN_A_STATE = 12
_STEPS_A_CHILD = 40
_SECONDS_A_PHASE = 4e-7
"""For sorting them, which cannot be interrupted."""
_MOST_WIDTH = 60_000
"""The clock is read only between two layers."""


def suits_two_stacks(problem: Problem) -> bool:
    """Whether the problem has one stock, no other rule, and tables of a moderate size."""
    if len(problem.costs) > 1 or SUPPLY.binds(problem) or PIECE_LIMIT.binds(problem):
        return False
    orders, room = len(problem.sizes), problem.capacities[0]
    cells = [orders * (demand + 1) ** 2 for demand in problem.demands]
    fits = [min(room // s, d) for s, d in zip(problem.sizes, problem.demands, strict=True)]
    small = sum(cells) <= _MOST_CELLS and sum(map(int.__mul__, cells, fits)) <= _MOST_WORK
    return small and orders <= _MOST_ORDERS and problem.costs[0] > 0


class _Phases(NamedTuple):
    """The phases that a plan can afford. Those that follow an open order with r pieces left are
    from ``start[offset[order] + r]`` up to the next start, by rising loss."""

    start: Ints
    loss: Ints
    stocks: Ints
    begun: Ints
    open: Ints
    left: Ints


class _States(NamedTuple):
    begun: Ints
    """One bit for each order."""
    open: Ints
    left: Ints
    stocks: Ints
    loss: Ints
    parent: Ints


class TwoStacks:
    """The tables of one problem, for searches of growing width."""

    def __init__(self, problem: Problem, pricing: Pricing, stocks: int, budget: Budget) -> None:
        """Build the tables for searches of at most so many stocks, or raise `BudgetExhausted`."""
        self._problem, self._demands = problem, np.array(problem.demands)
        self._sizes, self._room = np.array(problem.sizes), problem.capacities[0]
        self._values = pricing.values >> _DROPPED_BITS
        self._yield = pricing.yields[0] >> _DROPPED_BITS
        self._offset = np.append(0, np.cumsum(self._demands + 1))
        self._beside = []
        for order in range(len(self._sizes)):
            budget.check_time()
            self._beside.append(self._table(order))
        self._phases = self._list_phases(self._most_loss(stocks), budget)

    def _most_loss(self, stocks: int) -> int:
        return stocks * self._yield - int(self._values @ self._demands)

    def _beside_count(self, order: int, count: int) -> Ints:
        """How many of each order fit in a stock beside this count of one."""
        room = self._room - count * int(self._sizes[order])
        counts: Ints = np.minimum(room // self._sizes, self._demands)
        return counts

    def _counts(self, order: int) -> range:
        return range(1, min(self._demands[order], self._room // self._sizes[order]) + 1)

    def _table(self, order: int) -> Ints:
        """``[t, a, j]`` is the most pieces of j that fit in t stocks beside a of this order.

        Each stock holds some of this order, since others can wait. It is negative if none can be.
        """
        demand = self._demands[order]
        table = np.full((demand + 1, demand + 1, len(self._sizes)), -(2**30), np.int32)
        table[0, 0] = 0
        beside = [(n, self._beside_count(order, n).astype(np.int32)) for n in self._counts(order)]
        for stocks in range(1, demand + 1):
            for count, others in beside:
                cells = table[stocks, count:]
                np.maximum(cells, table[stocks - 1, : demand + 1 - count] + others, out=cells)
        return table

    def _list_phases(self, most_loss: int, budget: Budget) -> _Phases:
        demands, values, found = self._demands, self._values, []
        for order, table in enumerate(self._beside):
            budget.check_time()
            # The open order is finished, and the new one stays open.
            made, stocks = np.minimum(table, demands), np.arange(len(table))
            lost = stocks[:, None] * self._yield - stocks * values[order]
            loss = lost[:, :, None] - made * values
            t, r, new = np.nonzero((made >= 0) & (loss <= most_loss))
            key = self._offset[order] + r
            found.append((key, loss[t, r, new], t, new, new, demands[new] - made[t, r, new]))
            # This order is begun and finished beside an open one.
            for other, most in enumerate(table[:, -1].T):
                left = np.arange(demands[other] + 1)
                made = np.minimum(most[:, None], left)
                loss = lost[:, -1:] - made * values[other]
                t, r = np.nonzero((made >= 0) & (loss <= most_loss))
                same = np.zeros_like(t)
                key = self._offset[other] + r
                found.append((key, loss[t, r], t, same + order, same + other, r - made[t, r]))
        budget.keep_back(_SECONDS_A_PHASE * sum(len(part[0]) for part in found))
        budget.check_time()
        key, *columns = map(np.concatenate, zip(*found, strict=True))
        rank = np.lexsort((columns[0], key))
        start = np.searchsorted(key[rank], np.arange(self._offset[-1] + 1))
        return _Phases(start, *(column[rank] for column in columns))

    def search(self, stocks: int, work: int, budget: Budget) -> ExactResult:
        """A plan of at most this many stocks, or a proof that there is none, or neither.

        It is as wide as about this many steps of work allow.
        """
        most_loss, orders = self._most_loss(stocks), np.arange(len(self._sizes))
        layers = [_States(1 << orders, orders, self._demands, *np.zeros((3, len(orders)), int))]
        width = min(1 + work // (len(orders) * _STEPS_A_CHILD * _CHILDREN_A_STATE), _MOST_WIDTH)
        complete = True
        for _ in orders[1:]:
            budget.check()
            start = now()
            children, whole = self._children(layers[-1], most_loss, _CHILDREN_A_STATE * width)
            budget.spend(_STEPS_A_CHILD * (len(children.loss) + len(layers[-1].loss)))
            kept = _undominated(children)
            complete &= whole and len(kept) <= width
            kept = kept[np.argsort(children.loss[kept], kind="stable")[:width]]
            layers.append(_States(*(column[kept] for column in children)))
            budget.keep_back(2 * (now() - start))
        last = layers[-1]
        totals = last.stocks - (-last.left // (self._room // self._sizes[last.open]))
        least = min(int(totals.min(initial=stocks + 1)), stocks + 1)
        plan = self._plan(layers, int(totals.argmin())) if least <= stocks else None
        return ExactResult(plan, least * self._problem.costs[0] if complete else 0)

    def _children(self, states: _States, most_loss: int, most: int) -> tuple[_States, bool]:
        """The states after one more phase, and whether those are all that stay within the loss."""
        phases, key = self._phases, self._offset[states.open] + states.left
        first, end, whole = phases.start[key], phases.start[key + 1], True
        while True:
            counts = _count_up_to(phases.loss, first, end, most_loss - states.loss)
            if counts.sum() <= most or most_loss <= states.loss.min(initial=most_loss):
                break
            least = int(states.loss.min())
            most_loss, whole = least + (most_loss - least) * 2 // 3, False
        parent = np.repeat(np.arange(len(key)), counts)
        phase = np.arange(len(parent)) + (first - np.cumsum(counts) + counts)[parent]
        fresh = states.begun[parent] >> phases.begun[phase] & 1 == 0
        parent, phase = parent[fresh], phase[fresh]
        children = _States(
            states.begun[parent] | 1 << phases.begun[phase],
            phases.open[phase],
            phases.left[phase],
            states.stocks[parent] + phases.stocks[phase],
            states.loss[parent] + phases.loss[phase],
            parent,
        )
        return children, whole

    def _plan(self, layers: list[_States], index: int) -> Plan:
        order, left = int(layers[-1].open[index]), int(layers[-1].left[index])
        fit = self._counts(order)[-1]
        cuts = [Cut.of(0, {order: fit}, -(-left // fit))]
        for after, before in pairwise(reversed(layers)):
            parent = after.parent[index]
            new = int(after.begun[index] ^ before.begun[parent]).bit_length() - 1
            finished, pieces = before.open[parent], before.left[parent]
            if after.open[index] != new:
                finished, pieces = new, self._demands[new]
            stocks = after.stocks[index] - before.stocks[parent]
            cuts += self._phase(finished, pieces, after.open[index], stocks)
            index = parent
        return Plan(without_surplus(self._problem, cuts[::-1]))

    def _phase(self, order: int, pieces: int, other: int, stocks: int) -> tuple[Cut, ...]:
        """The cuts behind one entry of a table."""
        table, phase = self._beside[order][:, :, other], []
        for t in range(stocks, 0, -1):
            for count in self._counts(order):
                beside = self._beside_count(order, count)[other]
                if count <= pieces and table[t - 1, pieces - count] + beside == table[t, pieces]:
                    phase.append(Cut.of(0, {order: count, other: beside}))
                    pieces -= count
                    break
        return Plan(phase).grouped().cuts


def _count_up_to(rising: Ints, low: Ints, high: Ints, most: Ints) -> Ints:
    """How many entries of each slice from ``low`` to ``high`` are at most its ``most``."""
    first = low
    while (searching := low < high).any():
        middle = np.minimum((low + high) // 2, len(rising) - 1)
        within = searching & (rising[middle] <= most)
        low, high = np.where(within, middle + 1, low), np.where(searching & ~within, middle, high)
    return low - first


def _undominated(states: _States) -> Ints:
    """Of the states that differ only in what is left of the open order, the one with least."""
    rest = states.stocks * 64 + states.open
    rank = np.lexsort((rest << 20 | states.left, states.begun))
    begun, rest = states.begun[rank], rest[rank]
    first = np.ones(len(rank), bool)
    first[1:] = (begun[1:] != begun[:-1]) | (rest[1:] != rest[:-1])
    return rank[first]
