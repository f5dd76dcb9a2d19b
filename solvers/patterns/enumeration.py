"""Deciding exactly whether a plan exists with a given number of patterns and a given cost.

The stock and the repeat of every pattern are fixed first, in every way that matters. What is left
is a multiple-choice knapsack problem with a constraint for each pattern, which a depth-first search
solves one order at a time. All arithmetic is in integers.

Three arguments shorten the lists of repeats. No repeat need pass the largest demand. A plan with
too few patterns can list one twice, so a list is short only if all its repeats are 1. And where
any surplus is allowed, a list in which a repeat could be raised is no better than the raised one.
"""

from typing import NamedTuple

import numpy as np

from ...model import Plan, Problem
from ...model.rules import STACK_LIMIT
from ..core.budget import Budget
from ..kernels.jit import Ints, kernel_without_allocation
from .arrays import UNLIMITED, PatternProblem, cuts_of, zeros
from .bounds import ValueTables

_MAX_ORDERS, _MAX_PATTERNS, _MAX_SEQUENCED_PATTERNS = 100, 24, 12
_STEPS_PER_WORK, _WORK_BETWEEN_CHECKS = 50, 4000

# The places in `_Repeats.state`.
_ROW, _ROWS, _CELL, _ENTERING = range(4)


class _Repeats(NamedTuple):
    """The list that is being tried, by falling repeat and then by rising stock."""

    repeat: Ints
    stock: Ints
    state: Ints
    """The row that changes next, or −1 at the end. Then the length of the list whose cells are
    being filled, or 0; the cell to go on with; and whether that cell is yet to get a count."""
    least_cost: int
    most_cost: int
    dearest: int
    cheapest: int
    any_surplus: bool


class _Cells(NamedTuple):
    """The pieces so far. A cell is an order and a row, and the first four arrays are by cell."""

    counts: Ints
    fewest: Ints
    """The least count with which the later rows can still meet the order's demand."""
    later: Ints
    """The most pieces that the later rows can give the order."""
    tied: Ints
    """Whether the row equals the one before it in its stock, repeat and earlier orders."""
    need: Ints
    """For each order, its demand less its pieces."""
    room: Ints
    pieces: Ints
    masks: Ints
    """For each order, a bit for each row that holds it."""
    required: Ints
    """By table, row and order, the right side of the inequality in `_may_fit`."""
    last_row: Ints
    """For each set of rows that can be cut first within the stack limit, which to cut last."""


def can_enumerate(problem: Problem, patterns: int) -> bool:
    """Whether the search has a chance, and its sums fit 64 bits."""
    most = _MAX_SEQUENCED_PATTERNS if STACK_LIMIT.binds(problem) else _MAX_PATTERNS
    small = len(problem.sizes) <= _MAX_ORDERS and patterns <= most
    return small and patterns * max(problem.demands) * max(problem.costs) < UNLIMITED


class Enumeration:
    """A search that can be resumed, for at most ``patterns`` patterns and at most ``cost``.

    ``bound`` is a cost that no plan with so few patterns is below.
    """

    def __init__(self, tables: ValueTables, patterns: int, bound: int, cost: int) -> None:
        problem = tables.problem
        self.cost, self._tables = cost, tables
        self._arrays = arrays = PatternProblem.of(problem)
        costs, any_surplus = problem.costs, set(problem.most_pieces) == {None}
        limits = bound, cost, max(costs), min(costs), any_surplus
        self._list = _Repeats(zeros(patterns), zeros(patterns), zeros(4), *limits)
        affordable = cost // min(costs) if min(costs) else UNLIMITED
        self._list.repeat[0] = min(arrays.max_repeat, affordable)
        self._list.stock[0] = -1
        orders = len(problem.sizes)
        self._cells = _Cells(
            counts=zeros(orders, patterns),
            fewest=zeros(orders, patterns),
            later=zeros(orders, patterns),
            tied=zeros(orders, patterns),
            need=arrays.least.copy(),
            room=zeros(patterns),
            pieces=zeros(patterns),
            masks=zeros(orders),
            required=zeros(len(tables.values), patterns, orders + 1),
            last_row=zeros(1 << patterns if arrays.max_stacks < orders else 0),
        )

    @property
    def refuted(self) -> bool:
        """Whether it is proved that there is no such plan."""
        return bool(self._list.state[_ROW] < 0)

    def run(self, budget: Budget) -> Plan | None:
        """Go on until a plan is found, or it is `refuted`, or the budget is spent."""
        tables, state = self._tables, self._list.state
        while not self.refuted and not budget.exhausted():
            steps = _STEPS_PER_WORK * int(1 + min(budget.left, _WORK_BETWEEN_CHECKS))
            bounds = tables.values, tables.best, tables.scale
            done = _search(self._arrays, self._list, self._cells, *bounds, steps)
            budget.spend(1 + done // _STEPS_PER_WORK)
            if state[_ROWS] and state[_CELL] == state[_ROWS] * len(self._arrays.size):
                return self._plan(int(state[_ROWS]))
        return None

    def _plan(self, rows: int) -> Plan:
        sequence = list(range(rows))
        if len(self._cells.last_row):
            done = (1 << rows) - 1
            for place in reversed(range(rows)):
                sequence[place] = int(self._cells.last_row[done])
                done ^= 1 << sequence[place]
        counts = self._cells.counts[np.argsort(self._tables.orders)].T[sequence]
        return Plan(cuts_of(self._list.stock[sequence], counts, self._list.repeat[sequence]))


@kernel_without_allocation
def _search(
    problem: PatternProblem,
    repeats: _Repeats,
    cells: _Cells,
    values: Ints,
    best: Ints,
    scale: int,
    steps: int,
) -> int:
    """Take about this many steps, unless the search ends first. Returns how many it took."""
    state, orders, done = repeats.state, len(problem.size), 0
    while done < steps and state[_ROW] >= 0:
        rows = state[_ROWS]
        if rows == 0:
            done, rows = done + 2, _next_list(problem, repeats)
            if rows:
                _start_list(problem, repeats, cells, values, rows)
                state[_ROWS], state[_CELL], state[_ENTERING] = rows, 0, 1
                done += rows * orders // 2
        elif state[_CELL] == rows * orders:
            break
        else:
            done += _fill(problem, repeats, cells, best, scale, steps - done)
    return done


@kernel_without_allocation
def _next_list(problem: PatternProblem, repeats: _Repeats) -> int:
    """Try the next choice for one row. Returns the length of the list if it is whole, else 0."""
    row, stocks = repeats.state[_ROW], len(problem.cost)
    repeats.stock[row] += 1
    if repeats.stock[row] == stocks:
        repeats.stock[row] = 0
        repeats.repeat[row] -= 1
    repeat, stock, rest = repeats.repeat[row], repeats.stock[row], len(repeats.repeat) - row - 1
    spent, supply = 0, problem.supply[stock] - repeat
    for earlier in range(row):
        spent += repeats.repeat[earlier] * problem.cost[repeats.stock[earlier]]
        supply -= repeats.repeat[earlier] * (repeats.stock[earlier] == stock)
    if repeat < 1 or spent + (rest + 1) * repeat * repeats.dearest < repeats.least_cost:
        repeats.state[_ROW] -= 1
        return 0
    spent += repeat * problem.cost[stock]
    left = repeats.most_cost - spent
    if left < 0 or supply < 0:
        return 0
    affordable = left - problem.cost[stock] >= rest * repeat * repeats.dearest
    can_be_raised = affordable and supply > rest * repeat and repeat < problem.max_repeat
    if repeats.any_surplus and can_be_raised:
        if stocks == 1:  # Any lower repeat could be raised too.
            repeats.state[_ROW] -= 1
        return 0
    if rest:
        following = min(repeat, left // repeats.cheapest) if repeats.cheapest else repeat
        repeats.repeat[row + 1] = following
        repeats.stock[row + 1] = stock - 1 if following == repeat else -1
        repeats.state[_ROW] += 1
    whole = rest == 0 or repeats.repeat[0] == 1
    return int(row + 1) if whole and spent >= repeats.least_cost else 0


@kernel_without_allocation
def _start_list(
    problem: PatternProblem, repeats: _Repeats, cells: _Cells, values: Ints, rows: int
) -> None:
    repeat, stock = repeats.repeat, repeats.stock
    for row in range(rows):
        cells.room[row] = problem.capacity[stock[row]]
        cells.tied[0, row] = row and repeat[row] == repeat[row - 1] and stock[row] == stock[row - 1]
    for order in range(len(problem.size) - 1, -1, -1):
        whole, rest = divmod(problem.least[order], repeat[0])
        for row in range(rows):
            least = whole * repeat[row] + min(rest, repeat[row])
            for table in range(len(values)):
                later = cells.required[table, row, order + 1]
                cells.required[table, row, order] = later + least * values[table, order]


@kernel_without_allocation
def _may_fit(
    repeat: Ints, room: Ints, required: Ints, best: Ints, scale: int, rows: int, order: int
) -> bool:
    """Whether the rooms can still hold the value of the orders from this one on.

    Count a piece in a row min(repeat, t) times. If the highest repeat goes q times into a demand
    and leaves r, the order then counts at least q t + min(r, t). Each repeat is tried as t.
    """
    for table in range(len(best)):
        all_rows = lower_rows = 0
        for row in range(rows):
            all_rows += best[table, order, room[row] >> scale]
        for row in range(rows - 1, -1, -1):
            if lower_rows + repeat[row] * all_rows < required[table, row, order]:
                return False
            value = best[table, order, room[row] >> scale]
            all_rows, lower_rows = all_rows - value, lower_rows + repeat[row] * value
    return True


@kernel_without_allocation
def _can_sequence(masks: Ints, last_row: Ints, rows: int, orders: int, max_stacks: int) -> bool:
    """Whether the rows have a cutting sequence in which the first orders keep the stack limit."""
    for cut in range(1, 1 << rows):
        last_row[cut] = -1
        for row in range(rows):
            before = cut & ~(1 << row)
            if before != cut and last_row[before] >= 0:
                stacks = 0
                for order in range(orders):
                    stacks += (masks[order] & cut != 0) & (masks[order] & ~before != 0)
                if stacks <= max_stacks:
                    last_row[cut] = row
                    break
    return bool(last_row[(1 << rows) - 1] >= 0)


@kernel_without_allocation
def _fill(
    problem: PatternProblem, repeats: _Repeats, cells: _Cells, best: Ints, scale: int, steps: int
) -> int:
    """Give each cell its counts from the most down. Returns the steps taken.

    No order gets a piece that it could do without, since taking one away breaks no rule.
    """
    state, repeat, counts = repeats.state, repeats.repeat, cells.counts
    rows, entering, done = state[_ROWS], state[_ENTERING] == 1, 0
    order, row = divmod(state[_CELL], rows)
    while done < steps and 0 <= order < len(problem.size):
        done += 1
        size, need, count = problem.size[order], cells.need[order], counts[order, row] - 1
        if entering and row == 0:
            done += rows
            if not _may_fit(repeat, cells.room, cells.required, best, scale, rows, order):
                order, row, entering = order - 1, rows - 1, False
                continue
            later = 0
            for each in range(rows - 1, -1, -1):
                cells.later[order, each] = later
                fits = min(cells.room[each] // size, problem.max_pieces - cells.pieces[each], need)
                later = min(later + fits * repeat[each], need)
                if order and each:
                    same = counts[order - 1, each] == counts[order - 1, each - 1]
                    cells.tied[order, each] = cells.tied[order - 1, each] and same
        if entering:
            count = cells.fewest[order, row] = 0
            if need > 0:
                count = min(cells.room[row] // size, problem.max_pieces - cells.pieces[row])
                count = min(count, -(-need // repeat[row]))
                count -= count * repeat[row] - need > problem.most[order] - problem.least[order]
                if cells.tied[order, row]:
                    count = min(count, counts[order, row - 1])
                lacking = need - cells.later[order, row]
                cells.fewest[order, row] = max(-(-lacking // repeat[row]), 0)
        entering = count >= cells.fewest[order, row]
        change = (count if entering else 0) - counts[order, row]
        counts[order, row] += change
        cells.need[order] -= change * repeat[row]
        cells.room[row] -= change * size
        cells.pieces[row] += change
        if not entering:
            order, row = (order, row - 1) if row else (order - 1, rows - 1)
        elif row + 1 < rows:
            row += 1
        else:
            if len(cells.last_row):
                cells.masks[order] = 0
                for each in range(rows):
                    cells.masks[order] |= (counts[order, each] > 0) << each
                done += (order << rows) // 8
                stacks = problem.max_stacks
                entering = _can_sequence(cells.masks, cells.last_row, rows, order + 1, stacks)
            if entering:
                order, row = order + 1, 0
    state[_CELL], state[_ENTERING] = order * rows + row, entering
    if order < 0:
        state[_ROWS] = 0
    return done
