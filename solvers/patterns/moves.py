"""The moves of the annealing, on a plan with a fixed number of patterns.

Every move keeps the limits on length, pieces, stacks, supply and cost. Only the demands may be
missed, and each order has a penalty for that.
"""

import math
from typing import NamedTuple

from ..kernels.jit import Floats, Ints, Words, inlined_kernel, kernel_without_allocation
from ..kernels.rng import below, uniform
from .arrays import PatternProblem

_HOPELESS_RISE = 16.0


class PatternRows(NamedTuple):
    """A plan with a row for each pattern."""

    counts: Ints
    """The pieces by row and order."""
    members: Ints
    """For each row, its orders, in the first ``distinct`` places."""
    distinct: Ints
    room: Ints
    """The capacity that each row has left."""
    pieces: Ints
    repeat: Ints
    stock: Ints
    made: Ints
    """The pieces that each order gets."""
    supply_left: Ints
    cost_left: Ints
    """One number: how much dearer the plan may become."""


class Penalties(NamedTuple):
    """The annealing minimises the sum of ``weight`` × ``miss`` over the orders."""

    miss: Floats
    weight: Floats
    missed: Ints
    """Starts with the orders that were missed when the weights were last changed."""
    step: float
    """What any miss counts for, on top of the number of pieces by which it misses."""


class RowSequence(NamedTuple):
    """The cutting sequence of the rows, which matters only under a stack limit."""

    rows: Ints
    outside: Ints
    """For each order, 1 if cuts before these hold it, plus 2 if cuts after them do."""
    spans: Ints
    """Work space: the first and the last place of each order."""
    opened: Ints
    """Work space: the change in open stacks at each place."""


@inlined_kernel
def miss(problem: PatternProblem, penalty: Penalties, order: int, made: int) -> float:
    """How badly an order with this many pieces misses its range."""
    off = max(problem.least[order] - made, made - problem.most[order])
    return penalty.step + off if off > 0 else 0.0


@inlined_kernel
def _rise(problem: PatternProblem, penalty: Penalties, order: int, made: int) -> float:
    """How much the penalty would rise if an order had this many pieces."""
    worse = miss(problem, penalty, order, made) - penalty.miss[order]
    return float(penalty.weight[order] * worse)


@kernel_without_allocation
def _rejects(rise: float, rng: Words) -> bool:
    """Metropolis' rule at a temperature of one. The weights set the scale."""
    return rise > 0 and (rise > _HOPELESS_RISE or uniform(rng) > math.exp(-rise))


@kernel_without_allocation
def _all_met(misses: Floats) -> bool:
    order = 0
    while order < len(misses) and not misses[order]:
        order += 1
    return order == len(misses)


@kernel_without_allocation
def add_pieces(
    problem: PatternProblem,
    plan: PatternRows,
    penalty: Penalties,
    row: int,
    order: int,
    pieces: int,
) -> None:
    """Put pieces into a row, or with a negative number take them out."""
    if plan.counts[row, order] == 0:
        plan.members[row, plan.distinct[row]] = order
        plan.distinct[row] += 1
    plan.counts[row, order] += pieces
    if plan.counts[row, order] == 0:
        plan.distinct[row] -= 1
        for place in range(plan.distinct[row]):
            if plan.members[row, place] == order:
                plan.members[row, place] = plan.members[row, plan.distinct[row]]
    plan.room[row] -= pieces * problem.size[order]
    plan.pieces[row] += pieces
    plan.made[order] += pieces * plan.repeat[row]
    penalty.miss[order] = miss(problem, penalty, order, plan.made[order])


@kernel_without_allocation
def _add_repeats(
    problem: PatternProblem, plan: PatternRows, penalty: Penalties, row: int, repeats: int
) -> None:
    plan.repeat[row] += repeats
    plan.supply_left[plan.stock[row]] -= repeats
    plan.cost_left[0] -= repeats * problem.cost[plan.stock[row]]
    for place in range(plan.distinct[row]):
        order = plan.members[row, place]
        plan.made[order] += repeats * plan.counts[row, order]
        penalty.miss[order] = miss(problem, penalty, order, plan.made[order])


@kernel_without_allocation
def _peak(members: Ints, distinct: Ints, sequence: RowSequence) -> int:
    """The most stacks that are open at once."""
    rows, spans, opened = len(sequence.rows), sequence.spans, sequence.opened
    for order in range(len(spans)):
        spans[order, 0] = 0 if sequence.outside[order] & 1 else rows
        spans[order, 1] = rows - 1 if sequence.outside[order] & 2 else -1
    for place in range(rows):
        row, opened[place] = sequence.rows[place], 0
        for member in range(distinct[row]):
            order = members[row, member]
            spans[order, 0] = min(spans[order, 0], place)
            spans[order, 1] = max(spans[order, 1], place)
    for order in range(len(spans)):
        if spans[order, 0] <= spans[order, 1]:
            opened[spans[order, 0]] += 1
            opened[spans[order, 1] + 1] -= 1
    peak = level = 0
    for place in range(rows):
        level += opened[place]
        peak = max(peak, level)
    return peak


@kernel_without_allocation
def _longest_within(size: Ints, room: int) -> int:
    """The last order whose piece fits the room. The sizes rise, and the first one fits."""
    order, span = 0, len(size)
    while span > 1:
        half = span // 2
        order += half * (size[order + half] <= room)
        span -= half
    return order


@kernel_without_allocation
def exchange_pieces(
    problem: PatternProblem,
    plan: PatternRows,
    penalty: Penalties,
    sequence: RowSequence,
    missed: int,
    moves: int,
    rng: Words,
) -> bool:
    """Change up to four orders of a row, alone or in trade with another row.

    The row gains pieces of a new order and loses pieces of an old one to make room. It may then
    lose one more piece and gain one more. Like every move, this returns whether all the demands
    are met, and stops as soon as they are.
    """
    rows, orders = plan.counts.shape
    size, members, distinct = problem.size, plan.members, plan.distinct
    for _ in range(moves):
        row, other, added = below(rng, rows), -1, 1
        if uniform(rng) < 0.35:
            other = below(rng, rows)
            if other == row or distinct[other] == 0:
                continue
            new = members[other, below(rng, distinct[other])]
            if uniform(rng) < 0.4:
                added += below(rng, plan.counts[other, new])
        else:
            new = penalty.missed[below(rng, missed)] if uniform(rng) < 0.6 else below(rng, orders)
            if uniform(rng) < 0.2:
                added = 2 + int(0.25 * plan.pieces[row] * uniform(rng) ** 4)
            if plan.made[new] > problem.most[new] and plan.counts[row, new]:
                added = -min(added, plan.counts[row, new])
        room = plan.room[row] - added * size[new]
        old = lost = won = new
        removed = losing = winning = 0
        if distinct[row] and (room < 0 or uniform(rng) < 0.5):
            old, removed = members[row, below(rng, distinct[row])], 1
            if room + size[old] < 0:
                removed = min(plan.counts[row, old], -(room // size[old]))
            room += removed * size[old]
            if room < 0 or uniform(rng) < 0.3:
                lost = members[row, below(rng, distinct[row])]
                if lost != old:
                    losing, room = 1, room + size[lost]
                elif removed < plan.counts[row, old]:
                    removed, room = removed + 1, room + size[old]
            if old == new or (losing and lost == new):
                continue
        if other >= 0 and plan.room[other] < room - plan.room[row]:
            won = members[other, below(rng, distinct[other])]
            winning = int(won != new or added < plan.counts[other, new])
        elif other < 0 and room >= size[0] and uniform(rng) < 0.8:
            won = _longest_within(size, room)
            if uniform(rng) < 0.5:
                won = below(rng, won + 1)
            winning = int(plan.pieces[row] + added - removed - losing < problem.max_pieces)
        if winning and ((removed and won == old) or (losing and won == lost)):
            winning = 0
        room -= winning * size[won]
        if won == new:
            added, winning = added + winning, 0
        gained, times = added - removed - losing + winning, plan.repeat[row]
        if room < 0 or plan.pieces[row] + gained > problem.max_pieces:
            continue
        if other >= 0:
            too_long = plan.room[other] < room - plan.room[row]
            if too_long or plan.pieces[other] - gained > problem.max_pieces:
                continue
            times -= plan.repeat[other]
        changes, rise = ((new, added), (old, -removed), (lost, -losing), (won, winning)), 0.0
        for order, pieces in changes:
            if pieces:
                rise += _rise(problem, penalty, order, plan.made[order] + pieces * times)
        if _rejects(rise, rng):
            continue
        for sign in (1, -1):  # The second pass undoes a move that opens too many stacks.
            for order, pieces in changes:
                if pieces:
                    add_pieces(problem, plan, penalty, row, order, sign * pieces)
                    if other >= 0:
                        add_pieces(problem, plan, penalty, other, order, -sign * pieces)
            if problem.max_stacks >= orders or sign < 0:
                break
            if _peak(members, distinct, sequence) <= problem.max_stacks:
                break
        if rise < 0 and _all_met(penalty.miss):
            return True
    return False


@kernel_without_allocation
def shift_repeats(
    problem: PatternProblem, plan: PatternRows, penalty: Penalties, moves: int, rng: Words
) -> bool:
    """Repeat one row more often and another less, or do just one of the two."""
    rows = len(plan.repeat)
    for _ in range(moves):
        row, other = below(rng, rows), below(rng, rows)
        taken = 1 if uniform(rng) < 0.6 else 1 + int(plan.repeat[other] * uniform(rng) ** 4)
        given, stock, source = taken, plan.stock[row], plan.stock[other]
        if row == other:
            taken, given = (taken, 0) if uniform(rng) < 0.5 else (0, given)
        elif stock != source:
            given = below(rng, 2 * taken + 2)
        if taken >= plan.repeat[other] or plan.repeat[row] + given > problem.max_repeat:
            continue
        if given * problem.cost[stock] - taken * problem.cost[source] > plan.cost_left[0]:
            continue
        if given - taken * (stock == source) > plan.supply_left[stock]:
            continue
        rise = 0.0
        for each in (row, other):
            for place in range(plan.distinct[each]):
                order = plan.members[each, place]
                if each == row or plan.counts[row, order] == 0:
                    change = given * plan.counts[row, order] - taken * plan.counts[other, order]
                    rise += _rise(problem, penalty, order, plan.made[order] + change)
            if row == other:
                break
        if _rejects(rise, rng):
            continue
        _add_repeats(problem, plan, penalty, row, given)
        _add_repeats(problem, plan, penalty, other, -taken)
        if rise < 0 and _all_met(penalty.miss):
            return True
    return False


@kernel_without_allocation
def change_stocks(
    problem: PatternProblem, plan: PatternRows, penalty: Penalties, moves: int, rng: Words
) -> bool:
    """Move a row to another stock. One of its orders gains or loses pieces to suit the length."""
    for _ in range(moves):
        row, stock = below(rng, len(plan.repeat)), below(rng, len(problem.cost))
        old, repeat = plan.stock[row], plan.repeat[row]
        if stock == old or plan.distinct[row] == 0:
            continue
        longer = problem.capacity[stock] - problem.capacity[old]
        changed = plan.members[row, below(rng, plan.distinct[row])]
        pieces = (plan.room[row] + longer) // problem.size[changed]
        most = min(problem.max_pieces - plan.pieces[row], problem.least[changed])
        pieces = min(pieces, most if uniform(rng) < 0.5 else 0)
        times = min(plan.supply_left[stock], problem.max_repeat, repeat + below(rng, repeat + 1))
        if problem.cost[stock]:
            money = plan.cost_left[0] + repeat * problem.cost[old]
            times = min(times, money // problem.cost[stock])
        if uniform(rng) < 0.5:
            times = min(times, repeat)
        if times < 1 or -pieces > plan.counts[row, changed]:
            continue
        rise = 0.0
        for place in range(plan.distinct[row]):
            order = plan.members[row, place]
            change = (times - repeat) * plan.counts[row, order]
            if order == changed:
                change += times * pieces
            rise += _rise(problem, penalty, order, plan.made[order] + change)
        if _rejects(rise, rng):
            continue
        _add_repeats(problem, plan, penalty, row, -repeat)
        add_pieces(problem, plan, penalty, row, changed, pieces)
        plan.stock[row] = stock
        plan.room[row] += longer
        _add_repeats(problem, plan, penalty, row, times)
        if _all_met(penalty.miss):
            return True
    return False


@kernel_without_allocation
def swap_rows(plan: PatternRows, sequence: RowSequence, max_stacks: int, rng: Words) -> None:
    """Let two rows change places in the cutting sequence, if the stack limit allows it."""
    rows = sequence.rows
    first, second = below(rng, len(rows)), below(rng, len(rows))
    rows[first], rows[second] = rows[second], rows[first]
    if _peak(plan.members, plan.distinct, sequence) > max_stacks:
        rows[first], rows[second] = rows[second], rows[first]
