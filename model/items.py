"""The stocks and the items of an instance, exact and in the user's units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import SupportsFloat

from .errors import InputError, shortened
from .numbers import Number, exact, non_negative, positive, show, whole
from .surplus import ANY, Surplus, read_surplus
from .text import for_display

Numeric = SupportsFloat | str


@dataclass(frozen=True, init=False)
class Stock:
    """A length to cut from. Its cost defaults to its length, and its supply to no limit.

    Remnants from a rack have ``ids``: one for each that is available, in the sequence of their use.
    """

    length: Number
    cost: Number
    available: int | None
    ids: tuple[str, ...]

    def __init__(
        self,
        length: Numeric,
        *,
        cost: Numeric | None = None,
        available: Numeric | None = None,
        ids: Sequence[str] = (),
    ) -> None:
        size = positive(length, for_display("a stock's length"))
        price = size if cost is None else non_negative(cost, for_display("a stock's cost"))
        supply = None if available is None else whole(available, for_display("a stock's supply"))
        if not isinstance(ids, list | tuple) or len(ids) not in (0, supply):
            raise InputError("a stock's ids must be a list with one for each that is available")
        names = tuple(valid_text(each, for_display("a stock's id")) for each in ids)
        vars(self).update(length=size, cost=price, available=supply, ids=names)


@dataclass(frozen=True, init=False)
class Item:
    """An order: ``demand`` pieces of one length, which share one stack.

    ``surplus`` overrides the instance's for this order.
    """

    length: Number
    demand: int
    label: str
    surplus: Surplus | None

    def __init__(
        self, length: Numeric, demand: Numeric, label: str = "", *, surplus: Surplus | None = None
    ) -> None:
        vars(self).update(
            length=positive(length, for_display("a piece's length")),
            demand=whole(demand, for_display("a demand")),
            label=valid_text(label, for_display("a label")),
            surplus=None if surplus is None else read_surplus(surplus),
        )

    def allowance(self, default: Surplus) -> int | None:
        """The pieces allowed above the demand, or None for any number. A share is rounded down.

        ``default`` is the instance's surplus.
        """
        surplus = default if self.surplus is None else self.surplus
        if isinstance(surplus, int):
            return surplus
        return None if surplus == ANY else self.demand * exact(surplus[:-1], "surplus") // 100

    @for_display
    def __str__(self) -> str:
        return show(self.length) + (f" ({self.label})" if self.label else "")


def valid_text(value: object, what: str) -> str:
    """Give the value back if it is Unicode text, or raise an `InputError` that names ``what``."""
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, not {type(value).__name__}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{what} is not valid Unicode: {shortened(value)!a}") from None
    return value
