"""PackingSolver's one-dimensional CSV files: the items, and beside them bins and parameters."""

import csv
import io
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath

from ...model import InputError, Instance, Item, Number, Stock
from ...model.errors import at, shortened
from ...model.limits import within
from ...model.numbers import exact, whole
from ...model.text import printable
from ..cutlist.words import heading
from ..decoding import NotAnInstance, PartOfInstance, decode, name_as_text
from ..lengths import describe_pieces, parse_number
from ..limits import MAX_LINES, check_table, has_many_lines
from ..options import ReadOptions

log = logging.getLogger(__name__)

Neighbours = Callable[[str], bytes | None]
"""Gives the content of the file of that name in the same folder or archive, if there is one."""

_ITEM_COLUMNS = ("ID", "X", "COPIES", "NESTING_LENGTH", "MAXIMUM_STACKABILITY")
_BIN_COLUMNS = ("ID", "X", "COPIES", "COST")
_NO_LIMIT = ("", "inf", "-1")
#: What each column states, and the values with which it states nothing.
_UNMODELLED = {
    "PROFIT": ("profits", ("", "-1")),
    "WEIGHT": ("weights", ("", "0")),
    "MAXIMUM_WEIGHT": ("limits on weight", _NO_LIMIT),
    "MAXIMUM_WEIGHT_AFTER": ("limits on weight", _NO_LIMIT),
    "COPIES_MIN": ("least numbers of copies", ("", "0", "-1")),
    "Y": ("further dimensions", ()),
    "Z": ("further dimensions", ()),
    "WIDTH": ("rectangles", ()),
    "HEIGHT": ("rectangles", ()),
}
_RECTANGLES = "ID,WIDTH,HEIGHT"
_LOOKED_AT = 8
_FILE_NAME = re.compile(r"(.*?)(items|bins|parameters)(\.csv)", re.IGNORECASE)

_Rows = dict[int, dict[str, str]]
"""For each line of a table, its cells by their headers."""


def is_packingsolver(text: str, name: str) -> bool:
    """Whether one of the first lines is a header as PackingSolver writes it."""
    for line in text[:2000].split("\n")[:_LOOKED_AT]:
        titles = set(map(_title, re.split("[,;\t]", line))) - {""}
        known = titles & {*_ITEM_COLUMNS, *_BIN_COLUMNS, *_UNMODELLED}
        if _FILE_NAME.fullmatch(name):
            if titles == {"NAME", "VALUE"} or (known == titles and line.startswith(_RECTANGLES)):
                return True
        elif not titles & {"COPIES", "NESTING_LENGTH"} and titles != {"ID", "X"}:
            continue
        if "X" in titles and "LENGTH" not in titles and 2 * len(known) > len(titles):
            return True
    return False


def _title(cell: str) -> str:
    return "_".join(cell.replace('"', "").upper().split())


def read_packingsolver(
    text: str, path: PurePath, beside: Neighbours, options: ReadOptions
) -> Instance:
    """The instance whose items are in the text. ``--stock`` stands in for a file of bins."""
    match = _FILE_NAME.fullmatch(path.name)
    prefix, part, suffix = match.groups() if match else ("", "", "")
    if part.lower() in ("bins", "parameters"):
        items_name = f"{prefix}items{suffix}"
        error = NotAnInstance if beside(items_name) is None else PartOfInstance
        raise error(f"it holds PackingSolver's {part}; name the file of items, {items_name}")
    if has_many_lines(text):
        _check_ahead(text)
    records = _records(text, _ITEM_COLUMNS)
    items = []
    for line, cells in records.items():
        with at(f"line {line}"):
            length = parse_number(cells["X"], "X", options.decimal)
            items.append(Item(length, cells.get("COPIES", 1), cells.get("ID", "")))
    # The nesting length is taken off every piece but a stock's first, as a kerf is added.
    kerf = -_same_for_all(records, "NESTING_LENGTH")
    # An item's stackability is the most pieces in a bin that holds it.
    most = whole(_same_for_all(records, "MAXIMUM_STACKABILITY"), "MAXIMUM_STACKABILITY")
    max_pieces = most if 0 < most < sum(item.demand for item in items) else None
    bins, parameters = (f"{prefix}{each}{suffix}" for each in ("bins", "parameters"))
    stocks = [Stock(1)]  # A stand-in for those of the flags.
    if not options.stocks:
        if not match or (content := beside(bins)) is None:
            where = f"put {bins} beside it, or " if match else ""
            raise InputError(f"PackingSolver's items name no stock; {where}give it with --stock")
        with at(bins):
            stocks = _stocks(decode(content, options.encoding), items)
    if match and (content := beside(parameters)) is not None:
        with at(parameters):
            _check_parameters(decode(content, options.encoding), len(stocks))
    name = name_as_text(path.parent.name if path.stem.lower() == "items" else prefix.rstrip("_-."))
    instance = Instance(stocks, items, kerf=kerf, max_pieces=max_pieces, name=name)
    read = f"length from 'X', quantity from 'COPIES': {describe_pieces(instance)}"
    log.info("%s: read PackingSolver's items, %s", printable(path.name), read)
    return instance


def _check_ahead(text: str) -> None:
    header, _, body = text.partition("\n")
    separator = _separator(text)
    titles = list(map(_title, header.split(separator)))
    if "X" in titles:
        count = titles.index("COPIES") if "COPIES" in titles else None
        rows = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True)
        check_table([], rows, titles.index("X"), count)


def _separator(text: str) -> str:
    return max(",;\t", key=text[:2000].count)


def _table(text: str) -> _Rows:
    within(text.count("\n"), MAX_LINES, "lines")
    reader = csv.reader(io.StringIO(text), delimiter=_separator(text), skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    if not (rows := [(line, cells) for line, cells in rows if any(cells)]):
        raise InputError("the file is empty")
    # Whatever is above the header is a title.
    headers = (i for i, (_, cells) in enumerate(rows[:_LOOKED_AT]) if "X" in map(_title, cells))
    (first, titles), *body = rows[next(headers, 0) :]
    titles = list(map(_title, titles))
    while titles and not titles[-1]:
        titles.pop()
    if len(set(titles)) < len(titles):
        raise InputError(f"line {first}: two columns have the same header")
    for line, cells in body:
        if len(cells) < len(titles) or any(cells[len(titles) :]):
            raise InputError(f"line {line}: it has {len(cells)} cells for {len(titles)} columns")
    return {line: dict(zip(titles, cells, strict=False)) for line, cells in body}


def _records(text: str, modelled: tuple[str, ...]) -> _Rows:
    """The rows, unless one of them states something that is not modelled."""
    records = _without_totals(_table(text))
    for line, cells in records.items():
        for title, value in cells.items():
            what, neutral = _UNMODELLED.get(title, ("such columns", ("",)))
            plain = value.lower().removesuffix(".0")
            # An item's profit is its length by default, and all its copies must be cut anyway.
            same = {"PROFIT": "X", "COPIES_MIN": "COPIES" if modelled is _ITEM_COLUMNS else ""}
            by_default = plain == cells.get(same.get(title, ""))
            if title not in modelled and plain not in neutral and not by_default:
                raise InputError(
                    f"line {line}: {shortened(title)} is {shortened(value)!r}, but {what} are not "
                    "modelled" + "; delete the column to do without" * bool(neutral)
                )
    if not any("X" in cells for cells in records.values()):
        raise InputError("expected rows under a header with the column X")
    return records


def _without_totals(records: _Rows) -> _Rows:
    """Leave out a row whose ID is "Total", and a last one that alone has no ID and adds up."""
    ids = {line: cells.get("ID", "") for line, cells in records.items()}
    totals = {line for line, text in ids.items() if heading(text).says("only_sum")}
    if len(records) > 2 and [line for line in ids if not ids[line]] == [max(ids)]:
        with suppress(InputError):  # A cell that is no number is reported with its line later.
            *lengths, last = (exact(cells.get("X"), "X") for cells in records.values())
            if last == sum(lengths):
                totals.add(max(ids))
    for line in sorted(totals):
        log.warning("line %d is left out as a total", line)
    return {line: cells for line, cells in records.items() if line not in totals}


def _same_for_all(records: _Rows, title: str) -> Number:
    values = []
    for line, cells in records.items():
        with at(f"line {line}"):
            values.append(exact(cells.get(title) or 0, title))
            if title == "NESTING_LENGTH" and values[-1] > 0:
                raise InputError(f"{title} is positive, but pieces that overlap are not modelled")
            if values[-1] != values[0]:
                raise InputError(f"{title} differs between items, which is not modelled")
    return values[0]


def _stocks(text: str, items: list[Item]) -> list[Stock]:
    records, stocks = _records(text, _BIN_COLUMNS), []
    for line, cells in records.items():
        with at(f"line {line}"):
            cost = None if cells.get("COST", "") in ("", "-1") else cells["COST"]
            supply = None if cells.get("COPIES") == "-1" else cells.get("COPIES", 1)
            stocks.append(Stock(cells["X"], cost=cost, available=supply))
    if not any("COPIES" in cells for cells in records.values()):
        # PackingSolver takes one of each, unless its command line lifts the limit.
        needed = sum(item.length * item.demand for item in items)
        if sum(stock.length for stock in stocks) < needed:
            log.warning("the bins have no COPIES and one of each is too few, so there is no limit")
            return [Stock(stock.length, cost=stock.cost) for stock in stocks]
        log.warning("the bins have no COPIES, so there is one of each; -1 means no limit")
    return stocks


def _check_parameters(text: str, bin_types: int) -> None:
    for line, cells in _table(text).items():
        name, value = cells.get("NAME", ""), cells.get("VALUE", "")
        objective = re.sub("[-_]", "", value.lower()) if name == "objective" else ""
        # Among several types of bin, plain bin packing must use them in the order of the file.
        if objective in ("variablesizedbinpacking", "vbpp") or (
            objective in ("binpacking", "bpp") and bin_types == 1
        ):
            continue
        among = " with several types of bin" * (objective in ("binpacking", "bpp"))
        raise InputError(
            f"line {line}: the {shortened(name)} {shortened(value)!r}{among} is not modelled; "
            "delete the line to cut every item at the least cost"
        )
