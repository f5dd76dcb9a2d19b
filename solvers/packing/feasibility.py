"""Quick proofs that an instance has no plan, naming the pieces at fault."""

from collections.abc import Sequence

from ...model import Instance, Problem
from ...model.numbers import show
from ...model.text import for_display
from ..core.protocol import Infeasible

_NAMED = 10
_THRESHOLDS_TIMES_STOCKS = 1_000_000


def check_feasible(instance: Instance) -> None:
    """Raise `Infeasible` if a piece fits no stock, or the supply is plainly too small.

    Passing proves nothing when supply is finite: deciding that is bin packing itself.
    """
    problem = instance.problem
    stocks = problem.available_stocks
    if not stocks and problem.sizes:
        raise Infeasible("no stock is available")
    room = problem.largest_capacity
    if too_long := [order for order, size in enumerate(problem.sizes) if size > room]:
        raise Infeasible(_too_long(instance, too_long, stocks))
    if short := _short_of_supply(problem):
        raise Infeasible(f"the supply of stock is too small for {_named(instance, short)}")


def _short_of_supply(problem: Problem) -> Sequence[int]:
    """The longest orders, as few as outnumber or outmeasure the stock that can hold them."""
    stocks = list(zip(problem.capacities, problem.supply, strict=True))
    unlimited = max((room for room, supply in stocks if supply is None), default=0)
    finite = sorted(((room, supply) for room, supply in stocks if supply), reverse=True)
    orders = [order for order, size in enumerate(problem.sizes) if size > unlimited]
    orders.sort(key=lambda order: -problem.sizes[order])
    stride = 1 + len(orders) * len(finite) // _THRESHOLDS_TIMES_STOCKS
    pieces = total = 0
    for taken, order in enumerate(orders, start=1):
        size = problem.sizes[order]
        pieces += problem.demands[order]
        total += problem.demands[order] * size
        if (len(orders) - taken) % stride:
            continue
        slots = length = 0
        for room, supply in finite:
            if room < size or (slots >= pieces and length >= total):
                break
            slots += min(room // size, problem.piece_limit) * supply
            length += room * supply
        if pieces > slots or total > length:
            return orders[:taken]
    return ()


@for_display
def _too_long(instance: Instance, orders: Sequence[int], stocks: Sequence[int]) -> str:
    longest = show(max(instance.stocks[index].length for index in stocks))
    trim = f" less a trim of {show(instance.trim)}" if instance.trim else ""
    return (
        f"no stock is long enough for {_named(instance, orders)}: "
        f"the longest available is {longest}{trim}"
    )


def _named(instance: Instance, orders: Sequence[int]) -> str:
    names = [f"{instance.items[o].demand} × {instance.items[o]}" for o in orders[:_NAMED]]
    more = f" and {len(orders) - _NAMED} more orders" if len(orders) > _NAMED else ""
    return ", ".join(names) + more
