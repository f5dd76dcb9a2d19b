"""The pricer: an exact bounded knapsack in integers, for several capacities at once.

An order's copies are split into lots of 1, 2, 4, ..., each taken whole or not at all. Short stocks
get a table over every length. Long ones get Nemhauser and Ullmann's list of undominated states,
pruned by the fractional bound.

Under a piece limit the table also runs over the number of pieces. Where that is too large, the
patterns are good ones and not the best, though the bound on their value holds.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Cut, Pieces
from ..kernels.jit import Ints, kernel, kernel_without_allocation

_TABLE_CELLS = 30_000_000
_TABLE_WIDTH = 2_000_000
_STATES = 8_000_000
_LEAST_GRID = 256

DEFAULT_WORK = 200_000_000
STATES_PER_SECOND = 3e7
"""A cautious rate, to turn the time left into a limit on work."""


class BestPatterns(NamedTuple):
    upper: int
    """No pattern is worth more. It is the first pattern's value unless the work ran out."""
    patterns: list[Pieces]
    """The best pattern, then other good ones."""


Knapsack = Callable[[Ints, Ints, Ints, Sequence[int], int, int, int | None], Iterator[BestPatterns]]
"""A function like `price`."""


class _Lots(NamedTuple):
    """The 0-1 items, by falling value for size."""

    order: Ints
    copies: Ints
    size: Ints
    value: Ints


def price(
    sizes: Ints,
    values: Ints,
    limits: Ints,
    capacities: Sequence[int],
    columns: int = 1,
    work: int = DEFAULT_WORK,
    max_pieces: int | None = None,
) -> Iterator[BestPatterns]:
    """Up to ``columns`` valuable patterns for each capacity, with at most ``limits`` of each order.

    No pattern may be worth more than 2^52. ``work`` caps the states visited for a long stock.
    Each capacity is priced only when its result is asked for.
    """
    longest = max(capacities)
    limits = limits if max_pieces is None else np.minimum(limits, max_pieces)
    lots = _split(sizes, values, limits, longest)
    width = min(_TABLE_WIDTH - 1, _TABLE_CELLS // max(len(lots.order), 1))
    if max_pieces is None:
        if longest <= width:
            return _by_table(lots, sizes, values, limits, capacities, columns)
        return (_by_states(lots, room, columns, work // len(capacities)) for room in capacities)
    width //= max_pieces + 1
    if longest <= width:
        return _by_table(lots, sizes, values, limits, capacities, columns, max_pieces)
    if width < _LEAST_GRID:
        free = price(sizes, values, limits, capacities, columns, work)
        return (_shortened(best, values, max_pieces) for best in free)
    # Sizes rounded up to a grid give patterns that fit, and rounded down they give a bound.
    step = -(-longest // width)
    rooms = [room // step for room in capacities]

    def on_grid(rounded: Ints) -> Iterator[BestPatterns]:
        own = lots._replace(size=rounded[lots.order] * lots.copies)
        most = np.minimum(limits, longest // sizes)
        return _by_table(own, rounded, values, most, rooms, columns, max_pieces)

    pairs = zip(on_grid(sizes // step), on_grid(-(-sizes // step)), strict=True)
    return (BestPatterns(down.upper, up.patterns) for down, up in pairs)


def _by_table(
    lots: _Lots,
    sizes: Ints,
    values: Ints,
    limits: Ints,
    capacities: Sequence[int],
    columns: int,
    max_pieces: int = 0,
) -> Iterator[BestPatterns]:
    width = max(capacities) + 1
    stride = width if max_pieces else 0
    best, taken = _fill_table(lots.size, lots.value, lots.copies, width * (max_pieces + 1), stride)
    steps = lots.size + stride * lots.copies
    chosen = np.empty(len(steps), np.int64)

    def filling(entry: int) -> Counter[int]:
        return _counts(lots, chosen[: _walk_table(taken, steps, entry, chosen)])

    def priced(room: int) -> BestPatterns:
        """The best pattern, then for each order the best filling of the room beside one piece."""
        whole = max_pieces * stride + room
        patterns = {Cut.of(0, filling(whole)).pieces: None}
        orders = np.flatnonzero((sizes <= room) & (limits > 0))
        worth = values[orders] + best[whole - stride - sizes[orders]]
        for order in orders[np.argsort(-worth, kind="stable")].tolist():
            if len(patterns) >= columns:
                break
            counts = filling(whole - stride - sizes[order])
            if counts[order] < limits[order]:
                counts[order] += 1
                patterns[Cut.of(0, counts).pieces] = None
        return BestPatterns(int(best[whole]), [pattern for pattern in patterns if pattern])

    return map(priced, capacities)


def _shortened(best: BestPatterns, values: Ints, max_pieces: int) -> BestPatterns:
    """Each pattern with only its most valuable pieces."""
    patterns: dict[Pieces, None] = {}
    for pieces in best.patterns:
        counts, places = {}, max_pieces
        for order, count in sorted(pieces, key=lambda piece: -values[piece[0]]):
            counts[order] = min(count, places)
            places -= counts[order]
        patterns[Cut.of(0, counts).pieces] = None
    return BestPatterns(min(best.upper, max_pieces * max(int(values.max()), 0)), list(patterns))


@cache
def warm_up() -> None:
    one = np.ones(1, np.int64)
    next(price(one, one, one, [1]))
    next(price(one, one, one, [_TABLE_WIDTH]))


def _split(sizes: Ints, values: Ints, limits: Ints, capacity: int) -> _Lots:
    left = np.where(values > 0, np.minimum(limits, capacity // sizes), 0)
    orders, copies, lot = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], 1
    while len(active := np.flatnonzero(left)):
        orders.append(active)
        copies.append(np.minimum(left[active], lot))
        left[active] -= copies[-1]
        lot *= 2
    order, count = np.concatenate(orders), np.concatenate(copies)
    rank = np.argsort(-values[order] / sizes[order], kind="stable")
    order, count = order[rank], count[rank]
    return _Lots(order, count, sizes[order] * count, values[order] * count)


def _counts(lots: _Lots, chosen: Ints) -> Counter[int]:
    counts: Counter[int] = Counter()
    orders, numbers = lots.order[chosen].tolist(), lots.copies[chosen].tolist()
    for order, copies in zip(orders, numbers, strict=True):
        counts[order] += copies
    return counts


@kernel_without_allocation
def add_lot(old: Ints, new: Ints, size: int, value: int, copies: int, stride: int) -> None:
    """One step of the knapsack recursion: the best value within each length, with one more lot.

    Entry k × stride + length is for at most k pieces. With a stride of 0, pieces are not counted.
    """
    if not stride:
        _add_to(old, old, new, size, value)
        return
    for start in range(0, len(old), stride):
        end, fewer = start + stride, start - copies * stride
        reach = size if fewer >= 0 else stride
        _add_to(old[start:end], old[max(fewer, 0) :], new[start:end], reach, value)


@kernel_without_allocation
def _add_to(old: Ints, before: Ints, new: Ints, size: int, value: int) -> None:
    for room in range(min(size, len(old))):
        new[room] = old[room]
    # Views indexed from zero let the compiler use vector instructions.
    without, out = old[size:], new[size:]
    for room in range(len(out)):
        out[room] = max(without[room], before[room] + value)


@kernel
def _fill_table(
    size: Ints, value: Ints, copies: Ints, entries: int, stride: int
) -> tuple[Ints, NDArray[np.bool_]]:
    """The best value within each length, and whether each lot raised it."""
    best, new = np.zeros(entries, np.int64), np.zeros(entries, np.int64)
    taken = np.zeros((len(size), entries), np.bool_)
    for lot in range(len(size)):
        add_lot(best, new, size[lot], value[lot], copies[lot], stride)
        flags = taken[lot]
        for room in range(entries):
            flags[room] = new[room] > best[room]
        best, new = new, best
    return best, taken


@kernel_without_allocation
def _walk_table(taken: NDArray[np.bool_], size: Ints, room: int, chosen: Ints) -> int:
    count = 0
    for lot in range(len(size) - 1, -1, -1):
        if taken[lot, room]:
            chosen[count] = lot
            count += 1
            room -= size[lot]
    return count


# A state is a row of these fields. None is overwritten, so a chain of parents is a pattern.
_SIZE, _VALUE, _LOT, _PARENT = range(4)


def _by_states(lots: _Lots, room: int, columns: int, work: int) -> BestPatterns:
    states = np.empty((_STATES, 4), np.int64)
    lists = np.empty((2, _STATES), np.int64)
    made, upper = _merge_states(lots.size, lots.value, room, work, states, lists)
    worth = states[:made, _VALUE]
    top = np.argpartition(-worth, min(columns, made) - 1)[:columns]
    patterns: dict[Pieces, None] = {}
    for state in top[np.argsort(-worth[top], kind="stable")]:
        chosen = []
        while state:
            chosen.append(states[state, _LOT])
            state = states[state, _PARENT]
        patterns[Cut.of(0, _counts(lots, np.array(chosen, np.int64))).pieces] = None
    return BestPatterns(int(upper), [pieces for pieces in patterns if pieces])


@kernel_without_allocation
def _merge_states(
    size: Ints, value: Ints, room: int, work: int, states: Ints, lists: Ints
) -> tuple[int, int]:
    """Add the lots one by one. Returns the number of states made, and a bound on the best value."""
    states[0, _SIZE] = states[0, _VALUE] = lists[0, 0] = 0
    live, made, best = 1, 1, 0
    for lot in range(len(size)):
        old, new = lists[lot % 2], lists[1 - lot % 2]
        rate = value[lot] / size[lot] * (1 + 1e-12)  # No later lot is worth more for its size.
        work -= live
        if work < 0 or made + live > len(states):
            upper = best
            for state in old[:live]:
                completion = states[state, _VALUE] + int((room - states[state, _SIZE]) * rate) + 1
                upper = max(upper, completion)
            return made, upper
        plain = grown = kept = 0
        last = -1
        while plain < live or (grown < live and states[old[grown], _SIZE] + size[lot] <= room):
            grow = grown < live and states[old[grown], _SIZE] + size[lot] <= room
            if grow and plain < live:
                grow = states[old[grown], _SIZE] + size[lot] < states[old[plain], _SIZE]
            state = old[grown if grow else plain]
            used = states[state, _SIZE] + grow * size[lot]
            worth = states[state, _VALUE] + grow * value[lot]
            grown, plain = grown + grow, plain + 1 - grow
            if worth <= last or worth + (room - used) * rate + 1 < best:
                continue
            if grow:
                states[made, _SIZE], states[made, _VALUE] = used, worth
                states[made, _LOT], states[made, _PARENT] = lot, state
                state, made = made, made + 1
            new[kept] = state
            kept, last, best = kept + 1, worth, max(best, worth)
        live = kept
    return made, best
