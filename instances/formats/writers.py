"""Instances as text that the readers take back, for use with other programs."""

import json
from collections.abc import Callable, Iterable

from ...model import InputError, Instance, Number
from ...model.limits import within
from ...model.numbers import show
from ...model.serialisation.instance_json import instance_to_json
from ..limits import MAX_LINES


def _lines(rows: Iterable[Iterable[Number]]) -> str:
    return "".join(" ".join(map(show, row)) + "\n" for row in rows)


def _one_length(instance: Instance) -> Number:
    if len(instance.stocks) > 1:
        raise InputError("this format holds one stock length; use json or multistock")
    return instance.stocks[0].length


def _json(instance: Instance) -> str:
    return json.dumps(instance_to_json(instance)) + "\n"


def _bpp(instance: Instance) -> str:
    within(instance.pieces + 2, MAX_LINES, "lines")
    sizes = ([item.length] for item in instance.items for _ in range(item.demand))
    return _lines([[instance.pieces], [_one_length(instance)], *sizes])


def _csp(instance: Instance) -> str:
    orders = ([item.length, item.demand] for item in instance.items)
    return _lines([[len(instance.items)], [_one_length(instance)], *orders])


def _multistock(instance: Instance) -> str:
    """Write an unlimited supply as one stock for each piece, as the format needs a number."""
    stocks = (
        [stock.length, instance.pieces if stock.available is None else stock.available, stock.cost]
        for stock in instance.stocks
    )
    orders = ([item.length, item.demand] for item in instance.items)
    return _lines([[len(instance.stocks)], *stocks, [len(instance.items)], *orders])


#: For generated instances, which have no labels or settings for a format to lose.
WRITERS: dict[str, Callable[[Instance], str]] = {
    "json": _json,
    "bpp": _bpp,
    "csp": _csp,
    "multistock": _multistock,
}
