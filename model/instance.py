"""A cutting stock instance, exact and in the user's units."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from . import limits
from .errors import InputError, in_field
from .items import Item, Numeric, Stock, valid_text
from .numbers import Number, common_step, show
from .problem import Problem
from .rules import SETTINGS
from .surplus import ANY, Surplus, total_allowance
from .text import for_display


@dataclass(frozen=True, init=False)
class Instance:
    """Stocks, orders and the rules of cutting, validated once.

    Items with the same length and label are merged into one order, and those with no demand are
    left out. ``kerf`` is lost between neighbouring pieces and ``trim`` once from each stock.
    A plan may have at most ``max_stacks`` open orders, ``max_patterns`` distinct patterns and
    ``max_pieces`` pieces from one stock. ``surplus`` is how many pieces above its demand an order
    may get: a number, a share such as ``"10%"``, or ``"any"``. ``setup_cost`` is added to a plan's
    cost for each distinct pattern. An offcut of at least ``min_offcut`` is kept, and is not scrap.
    ``unit`` only says how lengths are shown, and ``material`` which remnants of a rack suit it.
    """

    stocks: tuple[Stock, ...]
    items: tuple[Item, ...]
    kerf: Number
    trim: Number
    max_stacks: int | None
    max_patterns: int | None
    max_pieces: int | None
    surplus: Surplus
    setup_cost: Number
    min_offcut: Number | None
    name: str
    unit: str
    material: str = field(compare=False)
    problem: Problem = field(init=False, repr=False, compare=False)
    """The same instance in integers, as the built-in solvers see it."""

    def __init__(
        self,
        stocks: Iterable[Stock],
        items: Iterable[Item],
        *,
        kerf: Numeric = 0,
        trim: Numeric = 0,
        max_stacks: int | None = None,
        max_patterns: int | None = None,
        max_pieces: int | None = None,
        surplus: Surplus = 0,
        setup_cost: Numeric = 0,
        min_offcut: Numeric | None = None,
        name: str = "",
        unit: str = "",
        material: str = "",
    ) -> None:
        arguments = locals()  # Each setting is the keyword of its name.
        for rule in SETTINGS:
            with in_field(rule.key):
                vars(self)[rule.key] = rule.read(arguments[rule.key])
        vars(self).update(stocks=tuple(stocks), items=_merged(items, self.surplus))
        for key, text in ("name", name), ("unit", unit), ("material", material):
            with in_field(key):
                vars(self)[key] = valid_text(text, for_display(f"the {key}"))
        if not self.stocks:
            raise InputError("there is no stock to cut from")
        limits.within(len(self.stocks), limits.MAX_STOCKS, for_display("stock types"))
        limits.within(len(self.items), limits.MAX_ORDERS, for_display("orders"))
        limits.within(self.pieces, limits.MAX_PIECES, for_display("pieces"))
        vars(self).update(problem=_scaled(self))

    @cached_property
    def pieces(self) -> int:
        """The number of pieces ordered."""
        return sum(item.demand for item in self.items)

    @cached_property
    def total_length(self) -> Number:
        """The length of all the pieces ordered."""
        return sum(item.length * item.demand for item in self.items)

    @cached_property
    def anonymous(self) -> "Instance":
        """The instance without its name and material, as a solver receives it."""
        return replace(self, name="", material="") if self.name or self.material else self


def _merged(items: Iterable[Item], surplus: Surplus) -> tuple[Item, ...]:
    """One order for each length and label that has a demand."""
    rows: dict[tuple[Number, str], list[Item]] = {}
    for item in items:
        if item.demand:
            rows.setdefault((item.length, item.label), []).append(item)
    return tuple(same[0] if len(same) == 1 else _one_order(same, surplus) for same in rows.values())


def _one_order(rows: list[Item], default: Surplus) -> Item:
    """Rows with one length and label. The pieces that each row may get in surplus add up."""
    surplus = rows[0].surplus
    if isinstance(surplus, int) or any(row.surplus != surplus for row in rows):
        total = total_allowance(row.allowance(default) for row in rows)
        surplus = ANY if total is None else total
    return Item(rows[0].length, sum(row.demand for row in rows), rows[0].label, surplus=surplus)


def _steps(numbers: list[Number], what: str) -> tuple[Number, list[int]]:
    """The numbers as whole multiples of their common step, and that step."""
    step: Number = 0
    largest = max(numbers)
    # In batches, so that many unrelated denominators are refused before their multiple explodes.
    for start in range(0, len(numbers), 256):
        batch = numbers[start : start + 256]
        step = common_step([step, *batch]) if any(batch) else step
        if step and largest > step * limits.MAX_STEPS:
            raise InputError(
                f"the {what} are too large or too precise: {show(largest)} in steps of "
                f"{float(step):.3g} passes the limit of {limits.MAX_STEPS:,} steps"
            )
    step = step or 1
    return step, [number // step for number in numbers]


def _scaled(instance: Instance) -> Problem:
    """The instance in integers, with kerf and trim folded in."""
    stocks, items = instance.stocks, instance.items
    given = [stock.length for stock in stocks] + [item.length for item in items]
    unit, scaled = _steps([instance.kerf, instance.trim, *given], for_display("lengths"))
    kerf, trim = scaled[:2]
    stock_lengths = scaled[2 : 2 + len(stocks)]
    lengths = scaled[2 + len(stocks) :]
    prices = [instance.setup_cost, *(stock.cost for stock in stocks)]
    cost_unit, (setup_cost, *costs) = _steps(prices, for_display("costs"))
    largest = max(max(costs) + setup_cost, *(length + kerf for length in stock_lengths + lengths))
    total = largest * instance.pieces
    limits.within(total, limits.MAX_TOTAL_STEPS, for_display("steps of total length or cost"))

    step = int(common_step(length + kerf for length in lengths))
    settings: dict[str, Any] = {
        rule.key: rule.for_problem(instance) for rule in SETTINGS if not rule.is_length
    }
    settings.update(setup_cost=setup_cost, trim=trim)
    if instance.min_offcut is not None:
        settings.update(min_offcut=-(-instance.min_offcut // unit))
    return Problem(
        sizes=tuple((length + kerf) // step for length in lengths),
        demands=tuple(item.demand for item in items),
        capacities=tuple(max(length - trim + kerf, 0) // step for length in stock_lengths),
        costs=tuple(costs),
        supply=tuple(stock.available for stock in stocks),
        lengths=tuple(lengths),
        stock_lengths=tuple(stock_lengths),
        length_unit=unit,
        cost_unit=cost_unit,
        size_unit=step,
        **settings,
    )
