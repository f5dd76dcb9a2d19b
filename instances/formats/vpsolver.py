"""VPSolver's ``.vbp`` and ``.mvp`` files (Brandão and Pedroso, 2016), in one dimension."""

import re
from dataclasses import replace

from ...model import InputError, Instance, Item, Stock
from ...model.errors import shortened
from ...model.limits import MAX_ORDERS, MAX_STOCKS
from ...model.numbers import exact, non_negative, whole
from ...model.surplus import ANY
from ..limits import check_totals
from .tokens import Tokens, without_comments

_OPTION = re.compile(r"\$(\w+)\s*\{([^{}$]*)\}\s*;?")
#: They steer VPSolver's method, and leave the problem as it is.
_OF_THE_METHOD = ("METHOD", "RELAX")
#: For each, the value that means cutting stock, and what any other asks for.
_OF_THE_PROBLEM = {
    "BINARY": ("0", "at most one piece of each size in a pattern"),
    "VTYPE": ("I", "fractional repeats of patterns"),
}


def read_vbp(text: str) -> list[Instance]:
    """The dimensions, the capacity, the number of sizes, then each size and its demand."""
    tokens, options = _words_and_options(text)
    stock = Stock(tokens.length("the capacity"))
    count = tokens.count("sizes", MAX_ORDERS)
    if words := tokens.long_table(count, 2):
        check_totals([stock], zip(words[::2], words[1::2], strict=True))
    items = [Item(size, tokens.take(whole, "a demand")) for size in tokens.sizes(count)]
    tokens.finish(f"{count} sizes")
    return [Instance([stock], _under_options(items, options))]


def read_mvp(text: str) -> list[Instance]:
    """The same with several bin types, and with the number of choices before each demand."""
    tokens, options = _words_and_options(text)
    stocks, items = [], []
    for _ in range(tokens.count("bin types", MAX_STOCKS)):
        length, cost = tokens.length("a capacity"), tokens.take(non_negative, "a bin's cost")
        stocks.append(Stock(length, cost=cost, available=tokens.take(_supply, "a bin's quantity")))
    count = tokens.count("item types", MAX_ORDERS)
    if set((words := tokens.long_table(count, 3))[::3]) == {"1"}:
        check_totals(stocks, zip(words[2::3], words[1::3], strict=True))
    for number in range(1, count + 1):
        choices = tokens.count(f"sizes of item {number}", MAX_ORDERS)
        demand = tokens.take(whole, "a demand")
        sizes = {tokens.length(f"the size of item {number}") for _ in range(choices)}
        if len(sizes) != 1:
            raise tokens.fault(
                f"item {number} has {choices} incarnations, and a choice of sizes is not modelled"
            )
        items.append(Item(sizes.pop(), demand))
    tokens.finish(f"{count} sizes")
    return [Instance(stocks, _under_options(items, options))]


def _supply(value: object, what: str) -> int | None:
    return None if exact(value, what) == -1 else whole(value, what)


def _words_and_options(text: str) -> tuple[Tokens, dict[str, str]]:
    """The words after the number of dimensions, and the value of each ``$OPTION{...}``."""
    options: dict[str, str] = {}

    def take(match: re.Match[str]) -> str:
        """Record an option and blank it, so that later lines keep their numbers."""
        if match[1] == "INSTANCE":
            return re.sub(r"\$INSTANCE|[{};]", " ", match[0])
        options[match[1]] = match[2].strip()
        return "\n" * match[0].count("\n")

    tokens = Tokens(_OPTION.sub(take, without_comments(text)))
    if (dimensions := tokens.take(whole, "the number of dimensions")) != 1:
        raise tokens.fault(f"it has {dimensions} dimensions, and only one is modelled")
    return tokens, options


def _under_options(items: list[Item], options: dict[str, str]) -> list[Item]:
    """The items with the surplus that ``$CTYPE`` allows. An option not modelled is refused."""
    for name, value in options.items():
        if name == "CTYPE":
            items = _with_constraint_types(items, [kind.strip() for kind in value.split(",")])
        elif name not in (*_OF_THE_METHOD, *_OF_THE_PROBLEM):
            raise InputError(f"the option ${shortened(name)} is not modelled")
        elif name in _OF_THE_PROBLEM and value != _OF_THE_PROBLEM[name][0]:
            raise InputError(f"${name} asks for {_OF_THE_PROBLEM[name][1]}, which is not modelled")
    return items


def _with_constraint_types(items: list[Item], kinds: list[str]) -> list[Item]:
    """``>`` asks for at least the demand, ``=`` for exactly it, and ``*`` for either."""
    if len(kinds) != len(items) or set(kinds) - {">", "=", "*"}:
        raise InputError(f"$CTYPE must have one of >, = and * for each of the {len(items)} sizes")
    pairs = zip(items, kinds, strict=True)
    return [replace(item, surplus=ANY) if kind == ">" else item for item, kind in pairs]
