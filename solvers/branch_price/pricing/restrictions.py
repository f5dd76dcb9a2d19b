"""The patterns that a node of the tree allows, as kernels test them."""

from typing import NamedTuple

from ...kernels.jit import Floats, Ints, kernel_without_allocation
from ...lp.packed_patterns import PackedPatterns


class Bans(NamedTuple):
    """Patterns that are ruled out. A wide ban also rules out whatever its pattern dominates.

    A pattern dominates another if its k-th longest piece is never the shorter.
    """

    patterns: PackedPatterns
    wide: Ints


@kernel_without_allocation
def banned(bans: Bans, stock: int, order: Ints, count: Ints) -> bool:
    """Whether a ban rules out the pattern with these counts of these orders."""
    listed = bans.patterns
    for ban in range(len(bans.wide)):
        entry, end = listed.start[ban], listed.start[ban + 1]
        if listed.stock[ban] != stock or listed.order[entry] > order[0]:
            continue
        spare, same = 0, end - entry == len(order)
        for k in range(len(order)):
            same = same and listed.order[entry] == order[k] and listed.copies[entry] == count[k]
            while entry < end and listed.order[entry] <= order[k]:
                spare += listed.copies[entry]
                entry += 1
            spare -= count[k]
            if spare < 0:
                break
        if spare >= 0 and (same or bans.wide[ban]):
            return True
    return False


class Restrictions(NamedTuple):
    """The patterns that a node of the search allows."""

    sizes: Ints
    """In falling order."""
    demands: Ints
    rooms: Ints
    slack: Ints
    """The most room that may be left in each stock. Negative if the stock may not be used."""
    bans: Bans
    piece_limit: int


@kernel_without_allocation
def mark_allowed(restrictions: Restrictions, patterns: PackedPatterns, allowed: Floats) -> None:
    """Set ``allowed`` to zero for each pattern that breaks a rule."""
    for p in range(len(patterns.stock)):
        stock, first, end = patterns.stock[p], patterns.start[p], patterns.start[p + 1]
        room, wanted = restrictions.rooms[stock], True
        for entry in range(first, end):
            order, count = patterns.order[entry], patterns.copies[entry]
            room -= restrictions.sizes[order] * count
            wanted &= count <= restrictions.demands[order]
        fits = wanted and room <= restrictions.slack[stock]
        orders, counts = patterns.order[first:end], patterns.copies[first:end]
        if not fits or banned(restrictions.bans, stock, orders, counts):
            allowed[p] = 0.0
