"""The one verifier. It works from the user's own numbers, not from the solvers' scaled ones."""

import math
from collections.abc import Sequence

from .errors import InvalidPlan
from .instance import Instance
from .numbers import Number, show, simplest
from .plan import Cut, Plan
from .rules import KERF, SURPLUS, TRIM, stated_rules
from .surplus import pieces_made
from .text import for_display


def verify(instance: Instance, plan: Plan) -> None:
    """Raise `InvalidPlan` with the first thing wrong with the plan, if anything is."""
    verify_cuts(instance, plan.cuts)


def verify_cuts(instance: Instance, cuts: Sequence[Cut]) -> None:
    """`verify` for cuts as their author listed them, so that a message counts them likewise."""
    verify_each_cut(instance, cuts)
    made = pieces_made(cuts)
    rules = stated_rules(instance)
    for order, item in enumerate(instance.items):
        if made[order] < item.demand or (made[order] > item.demand and SURPLUS not in rules):
            raise InvalidPlan(
                f"the demand for length {item} is {item.demand}, but the plan cuts {made[order]}"
            )
    for rule in rules:
        if fault := rule.fault(instance, cuts):
            raise InvalidPlan(fault)


def verify_each_cut(instance: Instance, cuts: Sequence[Cut]) -> None:
    """Raise `InvalidPlan` for the first cut that is malformed or does not fit its stock."""
    sizes, rooms = _whole_lengths(instance)
    for number, cut in enumerate(cuts, start=1):
        if fault := _malformed(instance, cut):
            raise InvalidPlan(f"cut {number} {fault}")
        if sum([sizes[order] * count for order, count in cut.pieces]) > rooms[cut.stock]:
            raise InvalidPlan(f"cut {number} {overfull(instance, cut)}")


def _whole_lengths(instance: Instance) -> tuple[list[int], list[int]]:
    """Each piece, and each stock less its trim, with one kerf and over a common denominator.

    Sums of fractions would be several times slower.
    """
    numbers = [instance.kerf, instance.trim]
    numbers += [item.length for item in instance.items]
    numbers += [stock.length for stock in instance.stocks]
    scale = math.lcm(*{number.denominator for number in numbers})
    kerf, trim, *lengths = (number.numerator * scale // number.denominator for number in numbers)
    orders = len(instance.items)
    sizes = [length + kerf for length in lengths[:orders]]
    return sizes, [length - trim + kerf for length in lengths[orders:]]


def length_needed(instance: Instance, cut: Cut) -> Number:
    """The pieces, the kerfs between them and the trim."""
    pieces = sum((instance.items[o].length + instance.kerf) * count for o, count in cut.pieces)
    return simplest(pieces - instance.kerf + instance.trim)


def _malformed(instance: Instance, cut: Cut) -> str | None:
    if not 0 <= cut.stock < len(instance.stocks):
        return for_display(f"uses stock index {cut.stock}, which the instance does not have")
    if not isinstance(cut.repeat, int) or cut.repeat < 1:
        return for_display(f"is repeated {cut.repeat} times")
    if not cut.pieces:
        return for_display("has no pieces")
    previous = -1
    for order, count in cut.pieces:
        if not 0 <= order < len(instance.items):
            return for_display(f"has order index {order}, which the instance does not have")
        if not isinstance(count, int) or count < 1:
            return for_display(f"has {count} pieces of length {instance.items[order]}")
        if order <= previous:
            return for_display("does not list its orders once each and by rising index")
        previous = order
    return None


def overfull(instance: Instance, cut: Cut) -> str | None:
    """Words that say how a cut exceeds its stock, or None if it fits."""
    needed = length_needed(instance, cut)
    length = instance.stocks[cut.stock].length
    if needed <= length:
        return None
    need, has = show(needed), show(length)
    if losses := [rule.title for rule in (KERF, TRIM) if rule.stated(instance)]:
        need += for_display(f" with {' and '.join(losses)}")
    return for_display(f"does not fit: its pieces need {need}, but the stock is {has} long")
