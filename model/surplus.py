"""How many pieces above its demand an order may get, and how many a plan gives it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from reprlib import repr as brief

from .errors import InputError
from .numbers import non_negative, show, whole
from .plan import Cut

Surplus = int | str
"""A number of pieces, a share of the demand such as ``"10%"``, or ``"any"``."""

ANY = "any"


def read_surplus(value: object) -> Surplus:
    """The checked value in its one spelling, so that equal allowances have equal digests."""
    text = value.strip().lower() if isinstance(value, str) else ""
    if text == ANY:
        return ANY
    try:
        if not text.endswith("%"):
            return whole(value, "surplus")
        share = non_negative(text[:-1], "surplus")
    except InputError:
        raise InputError(
            "the surplus must be a whole number of pieces, a percentage such as '10%', or 'any', "
            f"not {brief(value)}"
        ) from None
    return f"{show(share)}%" if share else 0


def total_allowance(allowances: Iterable[int | None]) -> int | None:
    """The allowance of several orders that are taken as one."""
    total = 0
    for pieces in allowances:
        if pieces is None:
            return None
        total += pieces
    return total


def pieces_made(cuts: Iterable[Cut]) -> Counter[int]:
    """How many pieces the cuts give each order."""
    made: dict[int, int] = defaultdict(int)  # A `Counter` is slow to meet a new key.
    for _, pieces, repeat in cuts:
        for order, count in pieces:
            made[order] += count * repeat
    return Counter(made)
