"""The roles that the words of a header give to a table's columns, before any row is read."""

from collections.abc import Sequence
from copy import copy

from ..lengths import is_numeric
from .choice import ColumnChoice
from .rows import SheetRow
from .table import Column, Table, rough_numbers
from .words import STOCK_ROWS, VAGUE, Role, RowRole, heading, unit_after, unit_named

_SINGLE = (Role.QUANTITY, Role.LABEL, Role.KIND, Role.ENABLED, Role.AVAILABLE)
#: In millimetres.
_WIDEST_KERF = 15


def headed_table(
    header: SheetRow,
    choice: ColumnChoice,
    title: RowRole | None = None,
    below: Sequence[SheetRow] = (),
) -> Table:
    """An empty table in which the surest claim to each role has won.

    Args:
        header: The row that may be its header.
        choice: What ``--columns`` says.
        title: What a title above it, or the sheet's name, says that it lists.
        below: The next few rows.
    """
    table = Table(header, choice)
    _find_length_and_stock(table, below)
    _tell_width_from_kerf(table, below)
    _set_stock_apart(table, below)
    for role in _SINGLE:
        own = [c for c in table.claiming(role) if role is Role.AVAILABLE or not c.is_apart]
        if role is Role.QUANTITY:  # Inventor's QTY may be a length, beside its Item QTY.
            own.sort(key=lambda c: any(unit_after(row.cell(c.index)) for row in below))
        table.give(role, [] if table.having[role] else own[:1])
    table.give(Role.SURPLUS, [c for c in table.claiming(Role.SETTING) if c.title.rule == "surplus"])
    for role in Role.MATERIAL, Role.SETTING:
        table.give(role, table.claiming(role))
    # A price before the stock's length is the piece's.
    stock = table.column(Role.STOCK)
    prices = [c for c in table.claiming(Role.COST) if not stock or c.index > stock.index]
    table.give(Role.COST, prices[:1])
    _settle_what_it_lists(table, title)
    return table


def roles_in_header(table: Table) -> int:
    """How many roles the table's header names, or 0 if that row is no header."""
    row = table.header
    roles = {column.role or column.title.role for column in table.columns} - {Role.UNKNOWN}
    # A piece may be labelled "L" or "Stock", but its row also has numbers.
    needed = 2 if row.has_numbers else 1
    is_header = table.having[Role.LENGTH] and len(roles) >= needed and not _states_a_setting(row)
    return len(roles) if is_header else 0


def _states_a_setting(row: SheetRow) -> bool:
    """Whether the row is like ``Stock length,6000`` or ``Unit,mm``."""
    for key, value in zip(map(heading, row.cells), row.cells[1:], strict=False):
        if (key.role is Role.STOCK or key.rule) and is_numeric(value):
            return True
    key_text, *values = row.filled
    return len(values) == 1 and heading(key_text).role is Role.UNIT and bool(unit_named(values[0]))


def _find_length_and_stock(table: Table, below: Sequence[SheetRow]) -> None:
    """Give the length and the stock to the surest headers.

    A vague header with no numbers under it is passed over. A schedule's bars are its pieces.
    """

    def is_likely(column: Column) -> bool:
        sure = column.title.rank < VAGUE or column.unit in ("ft", "in")
        return sure or any(is_numeric(row.cell(column.index)) for row in below)

    lengths, stocks = table.claiming(Role.LENGTH), table.claiming(Role.STOCK)
    if (stocks or lengths[1:]) and any(row.has_numbers for row in below):
        lengths = list(filter(is_likely, lengths)) or ([] if stocks else lengths)
    if any({"mark", "shape"} & set(column.title.words) for column in table.columns):
        lengths += [column for column in stocks if column.title.is_bar_length]
    if lengths and not table.having[Role.LENGTH]:
        table.give(Role.LENGTH, lengths[:1])
        after = [c for c in table.claiming(Role.LENGTH) if c.index == lengths[0].index + 1]
        table.give(Role.INCHES, (c for c in after if (lengths[0].unit, c.unit) == ("ft", "in")))
    table.give(Role.STOCK, table.claiming(Role.STOCK)[:1])


def _tell_width_from_kerf(table: Table, below: Sequence[SheetRow]) -> None:
    """Take a "Cutting width" for the piece's if it has a thickness too, or suits no blade."""
    sides = [c for c in table.columns if c.title.says("cut") and c.title.says("section")]
    for column in (side for side in sides if side.title.rule):
        widths = rough_numbers([row.cell(column.index) for row in below])
        if sides[1:] or max(widths, default=0) > _WIDEST_KERF:
            column.title = copy(column.title)
            column.title.role = Role.SECTION


def _set_stock_apart(table: Table, below: Sequence[SheetRow]) -> None:
    """Give the stock the quantity and the material on its side of an empty column."""
    length, stock = table.column(Role.LENGTH), table.column(Role.STOCK)
    if length is None or stock is None:
        return
    start, end = sorted([length.index, stock.index])
    rows = [table.header, *below[:1]]
    if not (gaps := [i for i in range(start, end) if not any(row.cell(i) for row in rows)]):
        return
    for column in table.columns[gaps[-1] :] if end == stock.index else table.columns[: gaps[0]]:
        column.is_apart = True
    table.give(Role.STOCK_MATERIAL, (c for c in table.claiming(Role.MATERIAL) if c.is_apart))
    supplies = table.claiming(Role.AVAILABLE)
    supplies += [column for column in table.claiming(Role.QUANTITY) if column.is_apart]
    table.give(Role.AVAILABLE, supplies[:1])


def _settle_what_it_lists(table: Table, title: RowRole | None) -> None:
    """Decide whether it lists pieces or stock. A stock's supply is then the quantity."""
    having = table.having
    only_supply = having[Role.AVAILABLE] and not (having[Role.QUANTITY] or having[Role.STOCK])
    if title in STOCK_ROWS:
        table.lists = title
    elif only_supply or not having[Role.LENGTH]:
        table.lists = RowRole.STOCK
    for own, role in (Role.STOCK, Role.LENGTH), (Role.AVAILABLE, Role.QUANTITY):
        if having[own] and table.lists is not RowRole.PIECE:
            table.give(Role.UNKNOWN, having[role])
            table.give(role, having[own])
