"""Every pattern that the exact model needs, grouped by the orders that it holds."""

from collections import defaultdict
from typing import NamedTuple

from ...model import Cut, Pieces, Problem
from ..core.budget import Budget
from ..core.protocol import TooLarge

Support = tuple[int, ...]
"""The orders in a pattern, by rising index."""
PatternGroups = dict[Support, list[Cut]]

_STEPS_PER_PATTERN = 20


class _Head(NamedTuple):
    """The start of a pattern, from its largest pieces down."""

    pieces: Pieces
    room: int
    places: int
    """For further orders."""
    slots: int
    """For further pieces."""
    choices: int
    """How many of the smallest orders may still join."""


def full_patterns(
    problem: Problem, orders: int, most: int, budget: Budget, whole_are_free: bool = False
) -> PatternGroups:
    """The patterns of at most ``orders`` orders that have no room for more of any of them.

    With ``whole_are_free``, an order whose whole demand is in the pattern does not count. One that
    also fits a cheaper stock without a limit on supply is left out. Raises `TooLarge` if there are
    more than ``most``, and `BudgetExhausted` if time runs out.
    """
    sizes, demands = problem.sizes, problem.demands
    by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
    found: PatternGroups = defaultdict(list)
    count = steps = beaten = 0
    for stock in sorted(range(len(problem.costs)), key=problem.costs.__getitem__):
        capacity, supply = problem.capacities[stock], problem.supply[stock]
        if supply == 0 or capacity <= beaten:
            continue
        pending = [_Head((), capacity, orders, problem.piece_limit, len(sizes))]
        while pending:
            budget.check_time()
            pieces, room, places, slots, choices = pending.pop()
            for rank in range(choices):
                if (size := sizes[order := by_size[rank]]) > room:
                    break
                fit = min(demands[order], room // size, slots)
                free = fit if whole_are_free and fit == demands[order] else 0
                spare = room - fit * size
                full = fit == slots or all(sizes[o] > spare or n == demands[o] for o, n in pieces)
                if (places or free) and full and capacity - spare > beaten:
                    cut = Cut(stock, tuple(sorted((*pieces, (order, fit)))))
                    found[tuple(o for o, _ in cut.pieces)].append(cut)
                    count += 1
                # Counts of this order that leave room, and a place, for a smaller one.
                top = min(fit, slots - 1, (room - sizes[by_size[0]]) // size) if rank else 0
                if places + whole_are_free > 1:
                    counts = range(1, top + 1)
                else:  # Only a whole order that is free leaves the last place open.
                    counts = range(free or top + 1, top + 1)
                steps += 1 + len(counts)
                if count > most or steps > _STEPS_PER_PATTERN * most:
                    raise TooLarge(f"the model would need more than {most:,} patterns")
                for n in counts:
                    longer, places_left = (*pieces, (order, n)), places - (n != free)
                    pending.append(_Head(longer, room - n * size, places_left, slots - n, rank))
        beaten = capacity if supply is None else beaten
    return found
