"""The exact values of a list's entries, under one decimal mark and one unit, as an instance."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from ...model import InputError, Instance, Item, Number
from ...model.numbers import non_negative, whole
from ...model.rules import SETTINGS, SETUP_COST, Setting
from ...model.surplus import read_surplus
from ..advice import Answer, Missing, Question, notes
from ..lengths import (
    MILLIMETRES,
    AmbiguousNumber,
    Length,
    Mark,
    decimal_mark,
    parse_length,
    parse_number,
)
from ..options import UNLIMITED, ReadOptions, StockRow, apply, build_stocks, implied_unit
from .materials import Material, section_in
from .rows import NOT_CALCULATED, Formula, NumericCell, ScaledCell
from .settings import Entry, without_currency
from .words import COUNTED, NO_VALUE, Role, RowRole, unit_named

T = TypeVar("T")

#: No list asks for a piece this many times as long as its stock.
_MOST_TIMES = 10
_POINT_OR_THOUSANDS = re.compile(r"~? ?([1-9]\d{0,2})\.(\d{3}) ?(\D*)")
_MARKS_ARE_READ = ContextVar("marks_are_read", default=True)


@contextmanager
def without_marks() -> Iterator[None]:
    """Leave the marks out of the labels, as release 0.1 did. The gate needs that for a baseline."""
    token = _MARKS_ARE_READ.set(False)
    try:
        yield
    finally:
        _MARKS_ARE_READ.reset(token)


class CellReader:
    """Reads the cells of these entries. One number such as ``620,5`` settles what ``1,250`` is."""

    def __init__(self, entries: list[Entry], options: ReadOptions) -> None:
        cells = (c for e in entries for c in (e.value, e.quantity, e.cost) if c)
        texts = (without_currency(cell) for cell in cells if not isinstance(cell, NumericCell))
        marks = {options.decimal} if options.decimal else set(map(decimal_mark, texts)) - {None}
        self._mark: Mark | None = next(iter(marks)) if len(marks) == 1 else None
        if not marks and self._points_are_decimal(entries, options):
            self._mark = "point"

    def length(self, entry: Entry, what: str) -> Length:
        length = cell_length(entry.value, what, self._mark, entry.unit)
        non_negative(length.value, what)
        return length

    def count(self, text: str, what: str) -> int:
        bare = text if _given(text, what).isdecimal() else COUNTED.sub("", text) or text
        try:
            return whole(parse_number(bare, what, self._mark_of(text)), what)
        except AmbiguousNumber as number:
            if isinstance(number.decimal, int):
                raise
            return number.grouped  # A count is whole, so 1,250 can be meant only one way.

    def amount(self, text: str, what: str) -> Number:
        bare = without_currency(_given(text, what))
        return non_negative(parse_number(bare, what, self._mark_of(text)), what)

    def order(self, entry: Entry) -> tuple[Length, int]:
        length = self._positive(entry, "the length")
        return length, 1 if entry.quantity is None else self.count(entry.quantity, "the quantity")

    def stock(self, entry: Entry) -> StockRow:
        if entry.fault:
            raise InputError(entry.fault)
        length = self._positive(entry, "a stock's length")
        supply, cost = entry.quantity or "", entry.cost
        if entry.role is RowRole.REMNANT:
            supply, cost = supply or "1", cost or "0"
        available = None if supply.lower() in UNLIMITED else self.count(supply, "the supply")
        return StockRow(length, available, self.amount(cost, "the cost") if cost else None)

    def setting(self, rule: Setting, entry: Entry) -> object:
        what = f"the {rule.title}"
        if rule.is_length:
            return self.length(entry, what)
        if rule is SETUP_COST:
            return self.amount(entry.value, what)
        return rule.read(str(_given(entry.value, what)))

    def _positive(self, entry: Entry, what: str) -> Length:
        if not (length := self.length(entry, what)).value:
            raise InputError(f"{what} must be greater than zero")
        return length

    def _mark_of(self, text: str) -> Mark | None:
        return "point" if isinstance(text, NumericCell) else self._mark

    def _points_are_decimal(self, entries: list[Entry], options: ReadOptions) -> bool:
        """Whether some ``23.125`` is surely decimal: it is in inches, or 23125 is too long."""
        stocks = options.stock_rows()
        with suppress(InputError):
            listed = [e for e in entries if e.role not in (RowRole.PIECE, RowRole.SETTING)]
            stocks = stocks or list(map(self.stock, listed))
        lengths = [s.length.value for s in stocks if s.length.unit in ("", "mm", "in")]
        for entry in (each for each in entries if not isinstance(each.value, NumericCell)):
            if number := _POINT_OR_THOUSANDS.fullmatch(entry.value):
                unit = unit_named(number[3]) or entry.unit or options.unit
                is_too_long = lengths and int(number[1] + number[2]) > _MOST_TIMES * max(lengths)
                if unit in ("in", "ft") or is_too_long:
                    return True
        return False


def build_instance(
    material: Material, settings: list[Entry], reader: CellReader, options: ReadOptions, name: str
) -> Instance:
    """The instance of one material. The flags replace the stock and the settings of the list."""
    pieces, orders = material.pieces, _each(material.pieces, reader.order)
    stocks = options.stock_rows() or _each(_stock_entries(material), reader.stock)
    if not stocks:
        message = "the list names no stock to cut from; give its length with --stock"
        raise Missing(message, stock="LENGTH")
    rules = options.settings()
    for rule in SETTINGS:
        if rule.key not in rules:
            rules[rule.key] = _setting(rule, settings, reader)
    lengths = {key: value for key, value in rules.items() if isinstance(value, Length)}
    others = [stock.length for stock in stocks] + [each for each in lengths.values() if each.value]
    unit, bare = _units(pieces, [length for length, _ in orders], others, options)
    rules |= {key: length.to(unit, bare) for key, length in lengths.items()}

    stated = [entry for entry in pieces if entry.surplus and options.surplus is None]
    own = dict(zip(stated, _each(stated, lambda e: read_surplus(str(e.surplus))), strict=True))
    items = [
        Item(length.to(unit, bare), count, _label(entry), surplus=own.get(entry))
        for entry, (length, count) in zip(pieces, orders, strict=True)
    ]
    instance = Instance(
        build_stocks(stocks, unit, bare),
        items,
        name=name,
        unit=unit,
        material=material.whole_name,
        **rules,
    )
    return apply(instance, ReadOptions(objective=options.objective, setup_cost=options.setup_cost))


def cell_length(cell: str, what: str, mark: Mark | None, unit: str) -> Length:
    """The length in a cell, which is in ``unit`` unless it names its own."""
    mark = "point" if isinstance(cell, NumericCell) else mark
    value, own = parse_length(_given(cell, what), what, mark)
    unit = own or unit
    # A number that is shown in thousands as metres is stored in millimetres.
    return Length(value, "mm" if isinstance(cell, ScaledCell) and unit == "m" else unit)


def _given(text: str, what: str) -> str:
    if isinstance(text, Formula):
        raise InputError(f"{what} {NOT_CALCULATED}")
    if not text:
        raise InputError(f"{what} is missing")
    return text


def _each(entries: Iterable[Entry], read: Callable[[Entry], T]) -> list[T]:
    """What ``read`` gives for each entry. An error gets the entry's place."""
    results = []
    for entry in entries:
        try:
            results.append(read(entry))
        except Question as question:
            raise Question(f"{entry.row.place}: {question.cause}", question.answers) from None
        except InputError as error:
            raise Question(f"{entry.row.place}: {error}", _leaving_out(entry)) from None
    return results


def _leaving_out(entry: Entry) -> Iterator[Answer]:
    """The flags that leave out a row without a length, such as a plate's, by its material."""
    if (table := entry.table) and entry.role is RowRole.PIECE and NO_VALUE.fullmatch(entry.value):
        rows = [row for row in table.judged if not NO_VALUE.fullmatch(table.length_text(row))]
        for column in table.columns:
            cells = {row.cell(column.index) for row in rows}
            is_material = column in table.sections or all(map(section_in, cells))
            if cells and (is_material or (len(cells) == 1 < len(rows) and not any(column.values))):
                yield table.answer({Role.MATERIAL: column}, "to leave out such rows")


def _label(entry: Entry) -> str:
    """The piece's label, with one spelling of each accent so that like labels are one order."""
    label = entry.label if _MARKS_ARE_READ.get() else ""
    return unicodedata.normalize("NFC", str(label or entry.name))


def _stock_entries(material: Material) -> list[Entry]:
    """The material's stocks. One that a column repeats on each piece's row counts once."""
    beside = [entry for entry in material.stocks if entry.role is RowRole.BESIDE]
    distinct: dict[object, Entry] = {}
    for entry in beside:
        distinct.setdefault((entry.value, entry.unit, entry.quantity, entry.cost), entry)
    repeats = len({entry.value for entry in beside}) < len(beside)
    on_every_row = {entry.row for entry in beside} == {entry.row for entry in material.pieces}
    if len(distinct) > 1 and (repeats or on_every_row):
        raise Missing(
            f"{beside[0].row.place}: the rows name different stock, but any piece may be cut from "
            "any stock; give the stock with --stock",
            stock="LENGTH",
        )
    return [*(e for e in material.stocks if e.role is not RowRole.BESIDE), *distinct.values()]


def _setting(rule: Setting, entries: list[Entry], reader: CellReader) -> object:
    """The one value that the list gives to the rule, or else its default."""
    entries = [entry for entry in entries if entry.rule == rule.key]
    values = _each(entries, lambda entry: reader.setting(rule, entry))
    for entry, value in zip(entries, values, strict=True):
        if value != values[0]:
            cause = f"{entry.row.place}: a second, different {rule.title}"
            raise Missing(f"{cause}; give one with {rule.flag}", **{rule.flag[2:]: rule.metavar})
    return values[0] if values else rule.default


def _units(
    pieces: list[Entry], lengths: list[Length], others: list[Length], options: ReadOptions
) -> tuple[str, str]:
    """The unit of the plan, and the unit of the numbers that name none."""
    units = sorted({length.unit for length in lengths} - {""}, key=MILLIMETRES.__getitem__)
    if options.unit:
        return units[0] if len(units) == 1 else options.unit, options.unit
    if not units:
        named = [length.unit for length in others]
        unit = implied_unit(named) if pieces else next(filter(None, named), "")
        return unit, unit
    for entry, length in zip(pieces, lengths, strict=True):
        if not length.unit:
            raise Missing(
                f"{entry.row.place}: {entry.value!r} has no unit, while other lengths are in "
                f"{' and '.join(units)}; give its unit with --unit",
                unit="UNIT",
            )
    if not all(length.unit for length in others):
        if len(units) > 1:
            raise Missing(
                f"the lengths mix units ({', '.join(units)}), and the stock, kerf or trim has "
                "none; write its unit after it, or give that unit with --unit",
                unit="UNIT",
            )
        if units[0] not in ("mm", "in"):
            notes.warning("a stock, kerf or trim with no unit is read in %s; see --unit", units[0])
    return units[0], units[0]
