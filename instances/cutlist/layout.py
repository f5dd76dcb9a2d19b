"""The role of each row of a sheet, found in one pass from the top.

A header opens a table, and the rows under it are the table's until the next header or title. Every
other row becomes entries at once: settings, titles and notes.
"""

import re
from dataclasses import dataclass, field, replace
from itertools import chain

from ...model import InputError
from ..lengths import is_numeric
from .choice import ColumnChoice
from .headers import headed_table, roles_in_header
from .rows import LOOKED_AT, Sheet, SheetRow
from .settings import Entry, is_keyed, note, read_keyed, read_settings
from .shapes import upright
from .table import Table
from .words import (
    STOCK_ROWS,
    Role,
    RowRole,
    has_digit,
    heading,
    is_number,
    is_off,
    rows_titled,
    unit_named,
)

_LOOKED_AHEAD = 20
_SEPARATOR = re.compile(r"\w[,;|\t]\w")
#: ``# note``, but not an error such as ``#REF!`` or ``####``.
_COMMENT = re.compile(r"#(?![A-Z/0]{3,}[!?]?$|#{2,}$)|//")
_PAGE = re.compile(r"\b(page|seite|continued)\b|^```", re.IGNORECASE)
_LONE_NUMBER = re.compile(r"(?<![\w.])\d")


@dataclass(eq=False)
class Layout:
    """A sheet whose rows have their roles."""

    sheet: Sheet
    tables: list[Table] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    """What the rows outside the tables say. `entries.py` adds the tables' own."""
    unit: str = ""
    is_guessed: bool = False
    """No header names the lengths."""
    doubt: InputError | None = None
    """Why they could not be guessed."""

    def has(self, *roles: RowRole) -> bool:
        """Whether any row has one of these roles."""
        in_tables = chain.from_iterable(table.rows.values() for table in self.tables)
        return any(role in roles for role in chain(in_tables, (e.role for e in self.entries)))

    @property
    def lists_pieces(self) -> bool:
        """Whether it is a cut list. A header alone is an empty one."""
        headed = any(table.lists is RowRole.PIECE for table in self.tables)
        return self.has(RowRole.PIECE) or (headed and not self.has(*STOCK_ROWS))


def _best_header(sheet: Sheet, choice: ColumnChoice) -> tuple[bool, int, bool]:
    """Score the best header in the first rows. A higher score suggests the right separator.

    The parts are whether lengths follow it, how many roles it names, and whether it has columns.
    """
    rows = sheet.rows[:LOOKED_AT]
    best = (True, 2, True) if is_keyed(rows) else (False, 0, False)
    for number, row in enumerate(rows, start=1):
        if roles := roles_in_header(table := headed_table(row, choice)):
            # Split at spaces, "Length (mm)" would pass for two columns.
            width = len(row.cells) if sheet.separator == " " else 0
            below = (each for each in rows[number:] if len(each.cells) >= width)
            has_data = any(is_numeric(table.cell(each, Role.LENGTH)) for each in below)
            if has_data or not any(map(_SEPARATOR.search, row.cells)):
                best = max(best, (has_data, roles, len(row.filled) > 1))
    return best


def score_split(choice: ColumnChoice, sheet: Sheet) -> tuple[int, ...]:
    """How well a separator splits a text's first rows."""
    sheet = upright(sheet, choice)
    if not choice.in_order:
        return _best_header(sheet, choice)
    index, width = choice.in_order.index(Role.LENGTH), len(choice.in_order)
    widths = [len(row.cells) for row in sheet.rows[:LOOKED_AT] if is_numeric(row.cell(index))]
    return (sum(own >= width for own in widths) + widths.count(width),)


def lay_out(sheet: Sheet, choice: ColumnChoice) -> Layout:
    """Give each row of the sheet its role, under what ``--columns`` says."""
    layout = Layout(sheet)
    classifier = _RowClassifier(layout, choice)
    for position, row in enumerate(sheet.rows):
        try:
            layout.entries += classifier.take(row, position)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
    texts = (entry for entry in layout.entries if entry.role in (RowRole.TITLE, RowRole.NOTE))
    for entry in (text for text in texts if text.unit):
        if layout.unit not in ("", entry.unit):
            raise InputError(
                f"{entry.row.place}: it gives the unit as {entry.unit}, after {layout.unit}; "
                f"write each table's unit in its header, as in 'Length ({entry.unit})'"
            )
        layout.unit = entry.unit
    return layout


class _RowClassifier:
    def __init__(self, layout: Layout, choice: ColumnChoice) -> None:
        self.layout, self.rows = layout, layout.sheet.rows
        self.table: Table | None = None
        self.stock: Entry | None = None
        # What the sheet's name or the last title announces, until the rows of a table begin.
        self.title, self.title_unit = rows_titled(layout.sheet.name), ""
        self.stock_sheet = self.title if self.title is not RowRole.PIECE else None
        self.choice = ColumnChoice() if self.stock_sheet and choice.in_order else choice
        first = self.rows[:LOOKED_AT]
        headers = (roles_in_header(headed_table(row, ColumnChoice())) for row in first)
        self.keyed = is_keyed(first) and not choice.in_order and max(headers) < 2
        _, self.most_roles, _ = _best_header(layout.sheet, self.choice)

    def take(self, row: SheetRow, position: int) -> list[Entry]:
        """Put the row in the open table, or else give its entries."""
        if self.table and _owns(self.table, row):
            return self._take_data(row, position)
        if self.keyed and (entries := read_keyed(row)):
            return entries
        if self._is_comment(row):
            return read_settings(row) or [note(row, row.filled)]
        if self._take_title(row) or self._take_units(row) or self._take_header(row, position):
            return [note(row, filter(_LONE_NUMBER.search, row.cells), RowRole.HEADER)]
        entries = read_settings(row, self.stock, in_table=self.table is not None)
        self.stock = next((e for e in reversed(entries) if e.role is RowRole.STOCK), self.stock)
        return entries or self._take_data(row, position)

    def _take_data(self, row: SheetRow, position: int) -> list[Entry]:
        if not self.table and _starts_table(row, self.choice):
            above = self.rows[position - 1] if position else replace(row, cells=())
            self._open(headed_table(above, self.choice, self.title))
        if self.table and (role := _role_in(self.table, row)) is not RowRole.NOTE:
            self.table.rows[row], self.title = role, self.stock_sheet
            return []
        if self.keyed and row.has_numbers and not heading(row.filled[0]).says("only_sum"):
            raise InputError(f"a row must start with K, T, S or P, not {row.cells[0][:40]!r}")
        role = RowRole.NOTE if row.filled[1:] or _PAGE.search(row.filled[0]) else RowRole.TITLE
        return [replace(note(row, row.filled, role), table=self.table)]

    def _is_comment(self, row: SheetRow) -> bool:
        """Whether the row is a comment, and not a header ``#,Length`` or a piece marked ``#2``."""
        is_marked = not re.match("# |//", row.cells[0]) and any(map(is_numeric, row.cells[1:]))
        is_other = is_marked if self.table else len(row.filled) > 1
        return bool(_COMMENT.match(row.cells[0])) and not is_other

    def _take_title(self, row: SheetRow) -> bool:
        """Take a title such as "Stock". Among pieces, a lone "Part" may be a label instead."""
        title, last = rows_titled(row.filled[0]) if len(row.filled) == 1 else None, self.table
        if title is None or (last and title is last.lists is RowRole.PIECE):
            return False
        self.title, self.title_unit = title, note(row, row.filled).unit
        if last:  # Its header holds until another comes.
            self._open(table := headed_table(last.header, self.choice, title))
            table.length.unit = self.title_unit or last.at(table.length.index).unit
        return True

    def _take_units(self, row: SheetRow) -> bool:
        """Take the header's second row, as in ``mm,pcs``."""
        if not (table := self.table) or table.rows or row.has_numbers:
            return False
        if not (unit_named(length := table.cell(row, Role.LENGTH)) or length == "-"):
            return False
        for column in table.columns:
            column.unit = unit_named(row.cell(column.index)) or column.unit
        return True

    def _take_header(self, row: SheetRow, position: int) -> bool:
        last = self.table
        if last and is_numeric(last.cell(row, Role.QUANTITY)):
            return False
        is_repeated = last is not None and row.cells == last.header.cells
        # It is repeated on a new page. Under a list of stock, it heads the pieces.
        if last and is_repeated and (last.lists is RowRole.PIECE or not last.rows):
            return True
        if (self.choice.in_order or self.keyed) and not is_repeated:
            return False
        below = self.rows[position + 1 : position + _LOOKED_AHEAD]
        table = headed_table(row, self.choice, self.title, below)
        # One role makes a header only where the row cannot be a title or a faulty piece.
        if last and last.rows:
            names_stock = any(column.title.role is Role.STOCK for column in table.columns)
            one_is_enough = is_repeated or (names_stock and len(row.filled) > 1)
        else:
            one_is_enough = self.title is not None or self.most_roles == 1
        if is_header := roles_in_header(table) >= (1 if one_is_enough else 2):
            self._open(table)
        return is_header

    def _open(self, table: Table) -> None:
        for role, title in self.choice.by_header.items():
            if role not in table.settled and table.lists is RowRole.PIECE:
                raise InputError(
                    f"--columns names {title!r}, but not exactly one column is called so; "
                    f"give its header or its number, as in {role}=#2"
                )
        for column in table.length, *table.having[Role.STOCK]:
            column.unit = column.unit or self.title_unit
        self.table = table
        self.layout.tables.append(table)


def _starts_table(row: SheetRow, choice: ColumnChoice) -> bool:
    """Whether the row has a length or a quantity. A faulty one must not pass for a title."""
    numeric = (i for i, role in enumerate(choice.in_order) if role in (Role.LENGTH, Role.QUANTITY))
    return any(is_numeric(c) or re.fullmatch(r"-?\d\S{,7}", c) for c in map(row.cell, numeric))


def _owns(table: Table, row: SheetRow) -> bool:
    """Whether the row is the table's own, even if it has a word like "Trim" in it."""
    if not is_numeric(table.cell(row, Role.LENGTH)):
        return False
    count = table.cell(row, Role.QUANTITY)
    if is_number(count) or unit_named(count):
        return is_number(count)
    keys = [key for key in map(heading, row.filled) if key.words != ["blade"]]
    if table.lists is RowRole.PIECE:  # A blade or a trim can be a part.
        return not any(key.role is Role.STOCK or key.rule not in ("", "trim") for key in keys)
    return not any(key.rule for key in keys)


def _role_in(table: Table, row: SheetRow) -> RowRole:
    """The role of a row under the table's header. `totals.py` later looks at its arithmetic."""
    having, width = table.having, len(table.columns)
    length = table.cell(row, Role.LENGTH) or table.cell(row, Role.INCHES)
    count = table.cell(row, Role.QUANTITY)
    uncounted = bool(having[Role.QUANTITY]) and not count
    if table.speaks_of_total(row) and _is_no_piece(row, length, uncounted or not length):
        return RowRole.TOTAL
    if row.merged and _continues(table, row):
        return RowRole.BESIDE
    if not length and not count:
        beside = (row.cell(c.index) for c in having[Role.SETTING] + having[Role.STOCK])
        return RowRole.BESIDE if any(map(has_digit, beside)) else RowRole.NOTE
    if not is_numeric(length) and _is_text(row, width):
        return RowRole.NOTE
    if is_off(table.cell(row, Role.ENABLED)):
        return RowRole.DISABLED
    if row.sheet.splits_numbers and any(row.cells[width:]):
        raise InputError(
            f"it has {len(row.cells)} cells for {width} columns; put quotes around any "
            f"cell with a {'comma' if row.sheet.separator == ',' else 'space'} in it, "
            "or name every column with --columns"
        )
    kind = table.cell(row, Role.KIND).lower()
    if kind and (titled := rows_titled(kind)) in STOCK_ROWS:
        return titled
    # Trim with a quantity is a moulding to be cut.
    is_setting = kind == "kerf" or (kind == "trim" and uncounted)
    return RowRole.SETTING if is_setting and table.lists is RowRole.PIECE else table.lists


def _is_no_piece(row: SheetRow, length: str, incomplete: bool) -> bool:
    """Whether the word for a total stands alone, or begins a row that lacks a number."""
    alone = any(heading(cell).says("only_sum") for cell in row.filled)
    leads = incomplete and heading(row.filled[0]).says("sum")
    return alone or leads or heading(length).says("sum")


def _is_text(row: SheetRow, width: int) -> bool:
    """Whether the row is text alone, and not a row of numbers under another separator."""
    first, *rest = row.filled
    if first.endswith(":") and not row.has_numbers:
        return True
    if rest or width == 1 or re.match(r"[\d#=]", first) or is_numeric(first):
        return False
    return sum(is_numeric(part.strip()) for part in re.split(r"[;,|\t]", first)) < 2


def _continues(table: Table, row: SheetRow) -> bool:
    """Whether the row's length and quantity are merged with those of the piece above it."""
    own = [column for column in table.columns if column.index not in row.merged]
    if any(column.role in (Role.LENGTH, Role.QUANTITY) for column in own):
        return False
    if any(row.cell(c.index) for c in own if c.role is Role.LABEL or c.title.role is Role.MARK):
        raise InputError(
            "it has a label of its own, but its length is merged with the row above; "
            "give each row its own quantity"
        )
    return True
