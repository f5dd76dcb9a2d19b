"""What a user can say about an instance from outside its file."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NamedTuple

from ..model import InputError, Instance, Number, Stock
from ..model.errors import at, in_field, unknown
from ..model.items import Numeric
from ..model.numbers import exact, non_negative, positive, whole
from ..model.rules import SETTINGS
from ..model.text import listed
from .advice import Missing, notes
from .formats.benchmark import READERS
from .lengths import MILLIMETRES, UNIT_NAMES, Length, Mark, parse_length, parse_number

FORMATS = ("json", *READERS, "vbp", "mvp", "ampl", "packingsolver", "cutlist")
UNLIMITED = frozenset({"", "-", "*", "∞", "inf", "infinite", "unlimited", "any"})


class StockRow(NamedTuple):
    """A stock whose length may still be in any unit."""

    length: Length
    available: int | None = None
    cost: Number | None = None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read an instance, as flags, a suite or Python's keywords give it.

    Each option overrides the file, and `None` leaves it as it is.
    """

    stocks: tuple[Numeric | Stock, ...] = ()
    """Each a length, a `Stock`, or text of the form ``LENGTH[:AVAILABLE[:COST]]``."""
    kerf: Numeric | None = None
    trim: Numeric | None = None
    max_stacks: int | None = None
    max_patterns: int | None = None
    max_pieces: int | None = None
    surplus: int | str | None = None
    setup_cost: Numeric | None = None
    min_offcut: Numeric | None = None
    rack: str | os.PathLike[str] | None = None
    """A file of remnants, which are added to the stocks."""
    objective: Literal["cost", "waste"] | None = None
    format: str | None = None
    unit: str | None = None
    """The unit of the lengths that are written without one."""
    decimal: Mark | None = None
    columns: str | None = None
    """A cut list's columns in order (``quantity,length``) or by header (``length=Cut size``)."""
    material: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        stocks = self.stocks if isinstance(self.stocks, list | tuple) else [self.stocks]
        vars(self).update(stocks=tuple(stocks))
        for name, choices in (
            ("objective", ("cost", "waste")),
            ("format", FORMATS),
            ("unit", tuple(MILLIMETRES)),
            ("decimal", ("point", "comma")),
        ):
            if (value := getattr(self, name)) not in (None, *choices):
                raise unknown(name, str(value), choices)
        try:  # Decoding also refuses a codec that gives no text, such as rot13.
            bytes(4).decode("ascii" if self.encoding is None else self.encoding)
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {self.encoding!r}") from None
        self.stock_rows()
        self.settings()

    def updated(self, keys: Mapping[str, Any]) -> "ReadOptions":
        """These options, with the values in a table of keys in place of their own.

        An `InputError` has the key at fault as its ``field``.
        """
        numeric = ("stocks", *(rule.key for rule in SETTINGS))
        options = self
        # The decimal mark comes first, since it says how the lengths are read.
        for key in sorted(keys, key=lambda key: key != "decimal"):
            with in_field(key):
                if key not in READ_KEYS:
                    raise unknown("option", key, READ_KEYS)
                is_path = key == "rack" and isinstance(keys[key], os.PathLike)
                if not (key in numeric or is_path or isinstance(keys[key], str | None)):
                    raise InputError(f"{key} must be text, not {keys[key]!r}")
                options = replace(options, **{key: keys[key]})
        return options

    def to_keys(self, beside: "ReadOptions | None" = None) -> dict[str, Any]:
        """The options that differ from those ``beside`` them, as `updated` takes them.

        By default these are all the options that are given.
        """
        inherited = beside or ReadOptions()
        keys = {}
        for key in READ_KEYS:
            value = getattr(self, key)
            if value != getattr(inherited, key):
                keys[key] = list(value) if key == "stocks" else value
        return keys

    @property
    def fits_toml(self) -> bool:
        """Whether a saved suite can hold `to_keys`: not with a `Stock`, a fraction or a rack.

        A rack's file changes from job to job.
        """
        values = [*self.stocks, *(v for key, v in self.to_keys().items() if key != "stocks")]
        return not self.rack and all(type(value) in (str, int, float) for value in values)

    def stock_rows(self) -> list[StockRow]:
        """The stocks that the options give, each read from its number, text or `Stock`."""
        rows = []
        for stock in self.stocks:
            if isinstance(stock, Stock):
                cost = None if stock.cost == stock.length else stock.cost
                rows.append(StockRow(Length(stock.length), stock.available, cost))
            else:
                with at(f"--stock {stock}"):
                    rows.append(self._stock_row(stock))
        return rows

    def settings(self) -> dict[str, Any]:
        """The checked value of each rule that is given, by its key. A length is a `Length`."""
        values: dict[str, Any] = {}
        for rule in SETTINGS:
            if (value := getattr(self, rule.key)) is None:
                continue
            with at(rule.flag):
                if rule.is_length:
                    values[rule.key] = self._length(value, f"the {rule.title}")
                    rule.read(values[rule.key].value)
                else:
                    values[rule.key] = rule.read(value)
        return values

    def _stock_row(self, stock: Numeric) -> StockRow:
        size, *rest = stock.split(":") if isinstance(stock, str) else [stock]
        if len(rest) > 2:
            raise InputError("expected LENGTH[:AVAILABLE[:COST]]")
        supply = str(rest[0]).strip() if rest else ""
        price = str(rest[1]).strip() if len(rest) == 2 else ""
        length = self._length(size, "a stock's length")
        positive(length.value, "a stock's length")
        available = cost = None
        if supply.lower() not in UNLIMITED:
            number = parse_number(supply, "the supply", self._mark(supply))
            available = whole(number, "the supply")
        if price:
            number = parse_number(price, "the cost", self._mark(price))
            cost = non_negative(number, "the cost")
        return StockRow(length, available, cost)

    def _length(self, value: Numeric, what: str) -> Length:
        if isinstance(value, str):
            return parse_length(value, what, self._mark(value))
        return Length(exact(value, what))

    def _mark(self, text: str) -> Mark | None:
        """The mark for a flag like ``6.000``: its point is decimal unless ``--decimal`` differs."""
        if re.match(r"\s*[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", text):
            return self.decimal or (None if "," in text else "point")
        return None


READ_KEYS = tuple(field.name for field in fields(ReadOptions))


def apply(instance: Instance, options: ReadOptions) -> Instance:
    """The instance with the stocks, rules and objective that the options give."""
    if options in (ReadOptions(), ReadOptions(objective="cost")):
        return instance
    rows, settings = options.stock_rows(), options.settings()
    lengths = {key: value for key, value in settings.items() if isinstance(value, Length)}
    named = [row.length.unit for row in rows] + [length.unit for length in lengths.values()]
    unit = UNIT_NAMES.get(instance.unit.strip(" .").lower()) or options.unit or implied_unit(named)
    bare = options.unit or unit
    settings |= {key: length.to(unit, bare) for key, length in lengths.items()}
    stocks = build_stocks(rows, unit, bare) or instance.stocks
    if options.objective == "waste":
        stocks = [replace(stock, cost=stock.length) for stock in stocks]
        settings.setdefault("setup_cost", 0)
    return replace(instance, stocks=tuple(stocks), unit=instance.unit or unit, **settings)


def implied_unit(named: Iterable[str], source: str = "the stock, kerf or trim") -> str:
    """The unit of pieces that have none, from the units that are ``named`` by the ``source``.

    Stock is sold in metres or feet to people who measure pieces in millimetres or inches, so only
    the small units carry over.
    """
    units = sorted(set(named) - {""})
    if units not in ([], ["mm"], ["in"]):
        cause = f"{source} is in {listed(units)}, but the pieces have no unit"
        raise Missing(f"{cause}; give theirs with --unit", unit="UNIT")
    return "".join(units)


def build_stocks(rows: Sequence[StockRow], unit: str, bare: str) -> Sequence[Stock]:
    """The stocks with their lengths in ``unit``. A length without a unit is in ``bare``."""
    if len({row.cost is None for row in rows if row.cost != 0}) > 1:
        notes.warning("only some stocks have a cost; each of the others costs its length")
    return [Stock(r.length.to(unit, bare), available=r.available, cost=r.cost) for r in rows]
