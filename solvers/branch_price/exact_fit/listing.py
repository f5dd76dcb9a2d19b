"""Lists the patterns of so many pieces whose load is in a narrow range, by meeting in the middle.

A pattern is split into its longest pieces, the head, and its shortest, the tail. Heads and tails
are listed apart and matched by load, after Horowitz and Sahni (1974). So the work is about the
square root of the number of subsets, whatever the length of the stock.
"""

from typing import NamedTuple

import numpy as np

from ...core.budget import Budget
from ...kernels.jit import Ints, kernel

_STEPS_A_SUBSET = 8
"""The steps that may be taken for each subset that may be stored."""
_STEPS_A_TICK = 150


class SinglePieces(NamedTuple):
    """Single pieces, longest first. ``before[p]`` is the total size of those before piece p."""

    orders: Ints
    sizes: Ints
    before: Ints

    @classmethod
    def of(cls, sizes: Ints, demands: Ints) -> "SinglePieces":
        """The pieces of orders whose sizes are in falling order."""
        orders = np.repeat(np.arange(len(sizes)), demands)
        return cls(orders, sizes[orders], np.append(0, np.cumsum(sizes[orders])))


class Subsets(NamedTuple):
    """Subset s has a piece for each entry of ``orders[s]``, longest first."""

    orders: Ints
    loads: Ints
    complete: bool
    """Whether these are all the subsets that were asked for."""


def list_patterns(
    pieces: SinglePieces, count: int, loads: range, most: int, effort: int, budget: Budget
) -> Subsets:
    """List the patterns of ``count`` pieces whose load is in a range.

    Args:
        pieces: What the patterns are made from.
        count: The pieces in each pattern.
        loads: The range.
        most: The most patterns to give.
        effort: The most heads, and the most tails, to store. Those of long pieces come first.
        budget: Is charged the ticks, and checked for time.
    """
    budget.check_time()
    low, high, before = loads.start, loads.stop - 1, pieces.before
    if count >= len(before) or before[count] < low or before[-1] - before[-1 - count] > high:
        return Subsets(np.zeros((0, count), np.int64), np.zeros(0, np.int64), True)
    short = count // 2
    long = count - short
    shortest_tail = before[-1] - before[-1 - short]
    heads, head_steps = _subsets(pieces, long, low * long // count, high - shortest_tail, effort)
    tails, tail_steps = _subsets(pieces, short, low - before[long], high * short // count, effort)
    demands = np.bincount(pieces.orders)
    patterns, steps = _matched(heads, tails, demands, low, high, most, _STEPS_A_SUBSET * effort)
    budget.ticks += 30 + (head_steps + tail_steps + steps) // _STEPS_A_TICK
    return patterns


@kernel
def _subsets(
    pieces: SinglePieces, count: int, low: int, high: int, most: int
) -> tuple[Subsets, int]:
    """The subsets of ``count`` pieces with a load from ``low`` to ``high``, and the steps taken.

    Places are filled from the last, which has the shortest piece. So a list that is cut short
    is complete for some number of the longest pieces.
    """
    orders, sizes, before = pieces
    if not count:
        return Subsets(np.zeros((1, 0), np.int64), np.zeros(1, np.int64), True), 0
    members, loads = np.empty((most, count), np.int64), np.empty(most, np.int64)
    chosen = np.full(count + 1, len(sizes))
    found = steps = load = 0
    place = piece = count - 1
    while place < count and found < most and steps < _STEPS_A_SUBSET * most:
        steps += 1
        if piece == chosen[place + 1] or load + sizes[piece] + before[place] < low:
            place += 1
            if place < count:
                load -= sizes[chosen[place]]
                piece = chosen[place] + 1
            continue
        # Of equal pieces only the last one free is taken, so that no subset is listed twice.
        repeated = piece + 1 < chosen[place + 1] and orders[piece + 1] == orders[piece]
        chosen[place] = piece
        if repeated or load + before[piece + 1] - before[piece - place] > high:
            piece += 1
        elif place:
            load += sizes[piece]
            place = piece = place - 1
        else:
            for k in range(count):
                members[found, k] = orders[chosen[k]]
            loads[found] = load + sizes[piece]
            found += 1
            piece += 1
    return Subsets(members[:found], loads[:found], place == count), steps


@kernel
def _matched(
    heads: Subsets, tails: Subsets, demands: Ints, low: int, high: int, most: int, most_steps: int
) -> tuple[Subsets, int]:
    """Each head with every tail that may follow it and brings its load into the range."""
    long, short = heads.orders.shape[1], tails.orders.shape[1]
    members, loads = np.empty((most, long + short), np.int64), np.empty(most, np.int64)
    least, shift, first, following = _buckets(tails.loads)
    found, steps = 0, len(heads.loads) + len(tails.loads)
    for head, load in enumerate(heads.loads):
        last = heads.orders[head, long - 1]
        start = max(low - load - least, 0) >> shift
        end = min((high - load - least) >> shift, len(first) - 1)
        for bucket in range(start, end + 1):
            tail = first[bucket]
            steps += 1
            while tail >= 0:
                steps += 1
                if found == most or steps > most_steps:
                    return Subsets(members[:found], loads[:found], False), steps
                loads[found] = load + tails.loads[tail]
                if low <= loads[found] <= high and (not short or tails.orders[tail, 0] >= last):
                    copies = 0
                    for k in range(long + short):
                        order = heads.orders[head, k] if k < long else tails.orders[tail, k - long]
                        members[found, k] = order
                        copies += order == last
                    found += copies <= demands[last]
                tail = following[tail]
    return Subsets(members[:found], loads[:found], heads.complete and tails.complete), steps


@kernel
def _buckets(loads: Ints) -> tuple[int, int, Ints, Ints]:
    """Chain the loads by bucket, where that of a load is ``(load - least) >> shift``.

    Gives ``least``, ``shift``, the first load of each bucket and the next after each, or −1.
    """
    least, greatest = (loads.min(), loads.max()) if len(loads) else (0, 0)
    shift = 0
    while (greatest - least) >> shift > len(loads):
        shift += 1
    first = np.full(((greatest - least) >> shift) + 1, -1)
    following = np.empty(len(loads), np.int64)
    for index, load in enumerate(loads):
        bucket = (load - least) >> shift
        following[index] = first[bucket]
        first[bucket] = index
    return least, shift, first, following
