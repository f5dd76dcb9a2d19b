"""Pricing at a node: a depth-first search, pruned by a table of knapsack values.

The table ignores bans and subset-row cuts, which can only lower a pattern's value, and for long
stocks it rounds sizes down to a grid. The search uses the true sizes, in integers, so it is exact.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats, Ints, kernel_without_allocation
from ...lp.knapsack import add_lot
from ...lp.packed_patterns import PackedPatterns
from .restrictions import Restrictions, banned

UNREACHABLE = -(2**62)
"""Worth less than any pattern, however many values are added to it."""
TOP_VALUE = 2**59
"""No sum of values may pass this."""
_USES = 2
"""The most patterns of one round that an order may appear in."""


class WholeDuals(NamedTuple):
    """The duals as whole numbers. Order o is in the subset-row cuts ``cut[start[o]:start[o + 1]]``,
    and a pattern loses a cut's dual for every two of its pieces that are in the cut."""

    values: Ints
    start: Ints
    cut: Ints
    cut_duals: Ints


class CompletionTable(NamedTuple):
    """Row r concerns ``orders[r:]``, the orders that still have demand."""

    orders: Ints
    first_row: Ints
    """No order before ``first_row[room >> shift]`` fits the room."""
    best: Ints
    """``best[r, k * stride + (room >> shift)]`` is at least the value that k more of their pieces
    can add within the room."""
    shift: int
    stride: int
    """Zero if the table does not count pieces."""
    rate: Floats
    """At least their greatest value for size."""


class SearchPath(NamedTuple):
    """The search's stack, with the state before the choice at each depth, and its counters."""

    row: Ints
    order: Ints
    copies: Ints
    room: Ints
    value: Ints
    in_cut: Ints
    uses: Ints
    """How many more patterns each order may appear in."""
    steps: Ints
    """One number: the steps of all the searches so far."""


@kernel_without_allocation
def fill_table(
    table: CompletionTable, restrictions: Restrictions, values: Ints, longest: int, slack: int
) -> None:
    """Fill the table, adding copies in lots of 1, 2, 4, ... Its last row is scratch space."""
    rows, best = len(table.orders), table.best
    width = table.stride or best.shape[1]
    for start in range(0, best.shape[1], width):
        for room in range(width):
            best[rows, start + room] = 0 if table.shift or room <= slack else UNREACHABLE
    table.rate[rows] = 0.0
    for row in range(rows - 1, -1, -1):
        order = table.orders[row]
        size, value = restrictions.sizes[order], values[order]
        table.rate[row] = max(table.rate[row + 1], value / size * (1 + 1e-14))
        left = min(restrictions.demands[order], longest // size, restrictions.piece_limit)
        lots = 1
        while left >> lots:
            lots += 1
        source = row + 1
        for lot in range(lots):
            copies = min(1 << lot, left)
            target = row if (lots - lot) % 2 else rows + 1
            length = size * copies >> table.shift
            add_lot(best[source], best[target], length, value * copies, copies, table.stride)
            source, left = target, left - copies


@kernel_without_allocation
def completion_bound(table: CompletionTable, row: int, room: int, places: int) -> int:
    """A bound on the value that the orders from this row on can add in so many pieces."""
    bound: int = table.best[row, places * table.stride + (room >> table.shift)]
    if table.shift and room * table.rate[row] < bound:
        return int(room * table.rate[row]) + 1
    return bound


@kernel_without_allocation
def _enter(duals: WholeDuals, in_cut: Ints, order: int, count: int) -> int:
    """Add pieces, or with a negative count remove them, and give the change in value."""
    change: int = duals.values[order] * count
    for entry in range(duals.start[order], duals.start[order + 1]):
        cut = duals.cut[entry]
        change -= duals.cut_duals[cut] * (((in_cut[cut] + count) >> 1) - (in_cut[cut] >> 1))
        in_cut[cut] += count
    return change


@kernel_without_allocation
def _record(path: SearchPath, depth: int, stock: int, found: PackedPatterns, slot: int) -> None:
    first = found.start[slot]
    found.stock[slot], found.start[slot + 1] = stock, first + depth
    for k in range(depth):
        found.order[first + k], found.copies[first + k] = path.order[k], path.copies[k]


class PricingQuery(NamedTuple):
    stock: int
    first_row: int
    end_row: int
    """The pattern's longest piece comes from these rows."""
    floor: int
    """It must be worth more than this."""
    steps: int
    slot: int
    """Where to store it."""


@kernel_without_allocation
def _search(
    restrictions: Restrictions,
    duals: WholeDuals,
    table: CompletionTable,
    path: SearchPath,
    query: PricingQuery,
    found: PackedPatterns,
) -> tuple[int, bool]:
    """The best value met, or the floor, and whether the search was complete."""
    stock, best, steps = query.stock, query.floor, query.steps
    depth, row, count = 0, query.first_row, -1
    room, places, value = restrictions.rooms[stock], restrictions.piece_limit, 0
    while True:
        steps -= 1
        end = len(table.orders) if depth else query.end_row
        if (
            row >= end
            or steps < 0
            or not places
            or value + completion_bound(table, row, room, places) <= best
        ):
            if not depth:
                path.steps[0] += query.steps - steps
                return best, steps >= 0
            depth -= 1
            row, count = path.row[depth], path.copies[depth]
            room, places, value = path.room[depth], places + count, path.value[depth]
            _enter(duals, path.in_cut, path.order[depth], -count)
            count -= 1
            continue
        order = table.orders[row]
        size = restrictions.sizes[order]
        if count < 0:
            count = int(size <= room and path.uses[order] > 0)
            if count and 2 * size <= room and restrictions.demands[order] > 1:
                count = min(restrictions.demands[order], room // size, places)
        if not count:
            row, count = row + 1, -1
        elif (
            value
            + count * duals.values[order]
            + completion_bound(table, row + 1, room - count * size, places - count)
            <= best
        ):
            count -= 1
            if not count:
                row, count = row + 1, -1
        else:
            path.row[depth], path.order[depth], path.copies[depth] = row, order, count
            path.room[depth], path.value[depth] = room, value
            value += _enter(duals, path.in_cut, order, count)
            room, places = room - count * size, places - count
            depth, row, count = depth + 1, max(row + 1, table.first_row[room >> table.shift]), -1
            if (
                value > best
                and room <= restrictions.slack[stock]
                and not banned(restrictions.bans, stock, path.order[:depth], path.copies[:depth])
            ):
                best = value
                _record(path, depth, stock, found, query.slot)


@kernel_without_allocation
def price_stock(
    restrictions: Restrictions,
    duals: WholeDuals,
    table: CompletionTable,
    path: SearchPath,
    query: PricingQuery,
    found: PackedPatterns,
) -> tuple[int, int, bool]:
    """Store the best pattern above the floor, then good ones that share few orders with the others.

    Gives the next free slot, a bound on the value of any pattern, and whether that bound is tight.
    """
    stock, floor, slot, rows = query.stock, query.floor, query.slot, len(table.orders)
    upper = completion_bound(table, 0, restrictions.rooms[stock], restrictions.piece_limit)
    for order in table.orders:
        path.uses[order] = _USES
    best, complete = _search(restrictions, duals, table, path, query, found)
    if complete:
        upper = min(upper, best)
    if best == floor and complete:
        return slot, upper, complete
    for turn in range(rows + 1):
        if best > floor:
            for entry in range(found.start[slot], found.start[slot + 1]):
                path.uses[found.order[entry]] -= 1
            slot += 1
        if turn == rows or slot == len(found.stock) or found.start[slot] + rows > len(found.order):
            break
        one_row = PricingQuery(
            stock, turn, turn + 1, floor, min(10 * rows, query.steps // rows + 100), slot
        )
        best, _ = _search(restrictions, duals, table, path, one_row, found)
    return slot, upper, complete


def new_path(orders: int, cuts: int) -> SearchPath:
    row, order, count, room, value, uses = np.zeros((6, orders), np.int64)
    in_cut, steps = np.zeros(cuts, np.int64), np.zeros(1, np.int64)
    return SearchPath(row, order, count, room, value, in_cut, uses, steps)
