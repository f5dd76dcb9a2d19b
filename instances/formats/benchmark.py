"""The text formats of the public sets. docs/formats.md shows each."""

from collections import Counter
from collections.abc import Callable

from ...model import Instance, Item, Stock
from ...model.limits import MAX_ORDERS, MAX_STOCKS
from ...model.numbers import non_negative, whole
from ..limits import MAX_LINES, MAX_MEMBERS, check_totals
from .tokens import Tokens


def _stock(tokens: Tokens) -> Stock:
    return Stock(tokens.length("the stock's length"))


def _pieces(tokens: Tokens, count: int) -> list[Item]:
    return [Item(size, demand) for size, demand in Counter(tokens.sizes(count)).items()]


def _sizes_and_demands(tokens: Tokens, count: int, stocks: list[Stock]) -> list[Item]:
    if words := tokens.long_table(count, 2):
        check_totals(stocks, zip(words[::2], words[1::2], strict=True))
    items = []
    for size in tokens.sizes(count):
        # Otherwise one missing number would pair every later demand with the wrong size.
        if tokens.ends_line():
            raise tokens.fault("expected a size and its demand, but there is one number")
        items.append(Item(size, tokens.take(whole, "a demand")))
    return items


def _bpp(tokens: Tokens) -> list[Instance]:
    count = tokens.count("pieces", MAX_LINES)
    stock = _stock(tokens)
    items = _pieces(tokens, count)
    tokens.finish(f"{count} pieces")
    return [Instance([stock], items)]


def _final_orders(tokens: Tokens, stocks: list[Stock]) -> list[Item]:
    """A count of sizes, then each size with its demand, and nothing more."""
    count = tokens.count("sizes", MAX_ORDERS)
    items = _sizes_and_demands(tokens, count, stocks)
    tokens.finish(f"{count} sizes")
    return items


def _csp_block(tokens: Tokens, name: str = "") -> tuple[Instance, int]:
    count = tokens.count("sizes", MAX_ORDERS)
    stock = _stock(tokens)
    return Instance([stock], _sizes_and_demands(tokens, count, [stock]), name=name), count


def _csp(tokens: Tokens) -> list[Instance]:
    instance, count = _csp_block(tokens)
    tokens.finish(f"{count} sizes")
    return [instance]


def _csp_rows(tokens: Tokens) -> list[Instance]:
    count = tokens.count("sizes", MAX_ORDERS)
    stock = _stock(tokens)
    if words := tokens.long_table(count, 2):
        check_totals([stock], zip(words[:count], words[count:], strict=True))
    sizes = list(tokens.sizes(count))
    items = [Item(size, tokens.take(whole, "a demand")) for size in sizes]
    tokens.finish(f"{count} demands")
    return [Instance([stock], items)]


def _name(tokens: Tokens, what: str) -> str:
    """A word with a letter in it, or any text in single quotes."""
    name = tokens.word(what)
    if len(name) > 1 and name[0] == name[-1] == "'":
        return " ".join(name[1:-1].split())
    if not any(map(str.isalpha, name)) or name[0] == "'":
        raise tokens.fault(f"expected an instance's name, not {name[:40]!r}")
    return name


def _named_csp(tokens: Tokens) -> list[Instance]:
    instances = []
    while tokens:
        instances.append(_csp_block(tokens, _name(tokens, "a name"))[0])
    return instances


def _orlib(tokens: Tokens) -> list[Instance]:
    # SCIP's bpa files hold one instance, and no count.
    is_counted = not any(map(str.isalpha, "".join(tokens.ahead(1))))
    total = tokens.count("instances", MAX_MEMBERS) if is_counted else 1
    instances = []
    for number in range(1, total + 1):
        name = _name(tokens, f"instance {number} of {total}")
        stock = _stock(tokens)
        count = tokens.count("pieces", MAX_LINES)
        # Not always the optimum, so it is never used as one.
        tokens.take(whole, "the best known number of stocks")
        instances.append(Instance([stock], _pieces(tokens, count), name=name))
    tokens.finish(f"{total} instances" if is_counted else f"{count} pieces")
    return instances


def _umetani(tokens: Tokens) -> list[Instance]:
    def expect(key: str) -> None:
        if tokens.word(f"'{key}='").lower() != key.lower():
            raise tokens.fault(f"expected '{key}='")

    expect("L")
    stock = _stock(tokens)
    expect("m")
    return [Instance([stock], _final_orders(tokens, [stock]))]


def _multistock(tokens: Tokens) -> list[Instance]:
    stocks = []
    for _ in range(tokens.count("stock types", MAX_STOCKS)):
        length = tokens.length("a stock's length")
        supply = tokens.take(whole, "a stock's supply")
        if tokens.ends_line():
            raise tokens.fault("expected a stock's length, supply and cost")
        stocks.append(Stock(length, available=supply, cost=tokens.take(non_negative, "a cost")))
    return [Instance(stocks, _final_orders(tokens, stocks))]


READERS: dict[str, Callable[[Tokens], list[Instance]]] = {
    "bpp": _bpp,
    "csp": _csp,
    "csp-rows": _csp_rows,
    "orlib": _orlib,
    "named-csp": _named_csp,
    "umetani": _umetani,
    "multistock": _multistock,
}
