"""The entries of a sheet's tables, read by the roles of their rows and columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from heapq import nsmallest

from ...model import InputError
from ...model.errors import shortened
from ...model.text import listed
from ..advice import Question, notes
from .columns import assign_roles, complete_length
from .layout import Layout
from .materials import section_in, spread_materials
from .rows import NOT_CALCULATED, Formula, SheetRow
from .settings import Entry
from .table import Column, Table
from .totals import mark_totals
from .words import (
    DESCRIBING,
    NO_VALUE,
    NUMBER_OR_FORMULA,
    STOCK_ROWS,
    TOPICS,
    Role,
    RowRole,
    has_digit,
    unit_named,
)

LABEL = (Role.MARK, Role.LABEL, Role.DESCRIPTION)
LENGTH = (Role.LENGTH, Role.INCHES, Role.FRACTION)
_FAR_SHORTER = 50
_MOST_QUOTED = 10
_COUNTED = (Role.LENGTH, Role.QUANTITY)
_ZERO = re.compile(r"[x×]? ?0+([.,]0*)?( ?[^\W\d]+\.?)?")


def read_tables(layout: Layout) -> list[Question]:
    """Add the rows of the sheet's tables to its entries, and give the doubts about them."""
    tables, doubts = [table for table in layout.tables if table.rows], []
    for table in tables:
        complete_length(table)
    mark_totals(tables)
    for table in tables:
        doubts += assign_roles(table)
        _name_odd_pieces(table)
        _name_cancelled_pieces(table)
        for switch in table.having[Role.ENABLED]:
            _name_unlike_cells(switch, switch.cells, "write 'no' to leave one out")
        for row, role in table.rows.items():
            if role is RowRole.DISABLED:
                name = table.having[Role.ENABLED][0].name
                notes.warning("%s is left out, as %s says", row.place, name)
            elif role is not RowRole.TOTAL:
                layout.entries += _Cells(table, row).entries(role)
    layout.entries.sort(key=lambda entry: (entry.row.line, entry.row.column))
    spread_materials(layout.entries)
    for entry in layout.entries:
        entry.unit = entry.unit or layout.unit
        if entry.role is RowRole.PIECE and _ZERO.fullmatch(entry.quantity or ""):
            entry.role = RowRole.DISABLED
    return doubts


def _name_odd_pieces(table: Table) -> None:
    """Warn of a row that may state a setting, in a word that is known or in one that is not."""
    lengths = table.length.values
    second = nsmallest(2, lengths)[-1] if lengths and not table.length.has_units else 0
    for row, length in zip(table.judged, lengths, strict=True):
        name = table.cell(row, Role.LABEL)
        if TOPICS["like_a_setting"].search(name.lower()):
            notes.warning("%s is cut as a piece, though it says %r", row.place, name)
        elif 0 < _FAR_SHORTER * length < second:
            notes.warning("%s is cut as a piece, though it is far shorter than the rest", row.place)


def _name_unlike_cells(column: Column, cells: list[str], advice: str) -> None:
    """Warn if rows that are all cut differ in a column that may switch them off."""
    if len(distinct := dict.fromkeys(map(str.lower, cells))) > 1:
        said = listed([repr(cell[:20]) for cell in distinct], _MOST_QUOTED)
        notes.warning("rows with %s under %s are all cut; %s", said, column.name, advice)


def _name_cancelled_pieces(table: Table) -> None:
    """Warn of each piece that a cell calls cancelled, and of others that differ in their status."""
    others = []
    for row in table.judged:
        if _ZERO.fullmatch(table.cell(row, Role.QUANTITY)):
            continue
        if said := [cell for cell in row.filled if TOPICS["cancelled"].search(cell.lower())]:
            notes.warning("%s is cut as a piece, though it says %r", row.place, shortened(said[0]))
        else:
            others.append(row)
    for column in table.columns:
        if column.title.says("status"):
            cells = [row.cell(column.index) for row in others]
            _name_unlike_cells(column, cells, "delete any that are not wanted")


class _Cells:
    """One row of a table. It remembers which roles have been read."""

    def __init__(self, table: Table, row: SheetRow) -> None:
        self.table, self.row = table, row
        self.read = {Role.ENABLED, Role.SETTING, *(column.role for column in table.sections)}

    def entries(self, role: RowRole) -> list[Entry]:
        """All that the row says. The table is told of any number in it that nothing has read."""
        entries = [] if role is RowRole.BESIDE else [self._own(role)]
        entries += self._beside()
        for column, cell in zip(self.table.columns, self.row.cells, strict=False):
            is_read = column.role in self.read or column.index in self.row.merged
            # The values of a formula might have made its column a rival.
            if isinstance(cell, Formula) and (is_read or column.title.role in _COUNTED):
                what = column.role if column.role in _COUNTED else column.name
                raise InputError(f"{self.row.place}: the {what} {NOT_CALCULATED}")
            if not is_read and NUMBER_OR_FORMULA.search(cell):
                self.table.unused.setdefault(column, self.row)
        return entries

    def _own(self, role: RowRole) -> Entry:
        self.read.update(LENGTH)
        entry = self._entry(role, self.table.length, self.table.length_text(self.row))
        if role is RowRole.SETTING:
            return replace(entry, rule=self._text(Role.KIND).lower())
        entry.quantity = self._text(Role.QUANTITY) if self.table.having[Role.QUANTITY] else None
        entry.name, entry.label = self._text(Role.LABEL), self._text(*LABEL)
        if role is not RowRole.PIECE:
            return replace(entry, cost=self._text(Role.COST))
        # A piece's price is not used, but it may show the decimal mark.
        entry.surplus, entry.cost = self._text(Role.SURPLUS), self.table.cell(self.row, Role.COST)
        return entry

    def _beside(self) -> Iterator[Entry]:
        """The settings and the stock that have columns of their own."""
        for column in self.table.having[Role.SETTING]:
            if has_digit(text := self.row.cell(column.index)):
                yield replace(self._entry(RowRole.SETTING, column, text), rule=column.title.rule)
        for column in self.table.having[Role.STOCK]:
            role = RowRole.STOCK if column.is_apart else RowRole.BESIDE
            if not NO_VALUE.fullmatch(text := self._text(Role.STOCK)):
                supply, cost = self._text(Role.AVAILABLE), self._text(Role.COST)
                yield replace(self._entry(role, column, text), quantity=supply, cost=cost)

    def _entry(self, role: RowRole, column: Column, value: str) -> Entry:
        """An entry for the value in this column, with the material that its side of the row has."""
        unit = column.unit or unit_named(self._text(Role.UNIT))
        material = self._text(Role.STOCK_MATERIAL if column.is_apart else Role.MATERIAL)
        entry = Entry(role, self.row, value, unit, material=material, table=self.table)
        sections = self.table.sections
        if role in STOCK_ROWS:  # Any of its texts may name a material.
            own = (c for c in self.table.columns if c.is_apart == column.is_apart)
            own = (c for c in own if c.role in (*DESCRIBING, Role.SECTION))
            sections = {c: False for c in own if not c.title.says("unrelated", "serial")}
        for other, among_words in sections.items():
            cell, length = self.row.cell(other.index), self.table.cell(self.row, Role.LENGTH)
            entry.section[other.trait] = section_in(cell, length) if among_words else cell
        return entry

    def _text(self, *roles: Role) -> str:
        self.read.update(roles)
        columns = (column for role in roles for column in self.table.having[role])
        cells = [cell for column in columns if (cell := self.row.cell(column.index))]
        return cells[0] if len(cells) == 1 else " ".join(dict.fromkeys(cells))
