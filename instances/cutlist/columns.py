"""The roles of a table's columns that only its cells can settle."""

import re
from itertools import product

from ...model.errors import shortened
from ..advice import Question
from ..lengths import UNIT_NAMES, is_numeric
from .rivals import settle_length, settle_quantity
from .rows import SheetRow
from .sections import find_material, find_sections, is_explained
from .table import Table
from .words import STOCK_ROWS, Role, RowRole, rows_titled, unit_named

_FRACTION = re.compile(r"(\d+ ?/ ?\d+|[¼½¾⅛⅜⅝⅞])\"?")
_A_FOOT_OR_MORE = re.compile(r"(1[2-9]|[2-9]\d|\d{3,})(?![\d/])")
_NUMERIC = (Role.FRACTION, Role.STOCK, Role.AVAILABLE, Role.COST, Role.SETTING, Role.SURPLUS)


def complete_length(table: Table) -> None:
    """Find the columns of the length's fraction and unit, and ask about unclear notation."""
    rows = table.rows_of(RowRole.PIECE, *STOCK_ROWS)
    table.at(max(len(row.cells) for row in table.rows) - 1)
    after = table.at((table.column(Role.INCHES) or table.length).index + 1)
    cells, title = {row.cell(after.index) for row in rows} - {""}, " ".join(after.title.words)
    if table.header.cells and cells and not after.role:
        if title in ("fraction", "frac") or (not title and all(map(_FRACTION.fullmatch, cells))):
            table.give(Role.FRACTION, [after])
        elif all(map(unit_named, cells)) and (not title or unit_named(title)):
            table.give(Role.UNIT, [after])
    for column in [] if table.having[Role.UNIT] else table.claiming(Role.UNIT)[:1]:
        if any(unit_named(row.cell(column.index)) for row in rows):
            table.give(Role.UNIT, [column])
    if Role.LENGTH not in table.settled:
        _check_feet_and_inches(table, rows)
        if table.header.sheet.separator == ",":
            _check_commas(table, rows)


def assign_roles(table: Table) -> list[Question]:
    """Settle each column's role. The result has the doubts that are worth a warning."""
    table.judged = list(filter(table.length_text, table.rows_of(RowRole.PIECE)))
    if not table.judged:
        return []
    if Role.QUANTITY not in table.settled:
        settle_quantity(table)
    if Role.LENGTH not in table.settled:
        settle_length(table)
    find_material(table)
    if Role.LABEL not in table.settled:
        _find_label_and_mark(table)
    doubts = find_sections(table)
    table.give(Role.OTHER, filter(is_explained, table.undecided))
    return doubts


def _find_label_and_mark(table: Table) -> None:
    """Find the name, and the mark, position or code before it. A row's number is no mark."""
    if not table.having[Role.LABEL]:
        kinds = table.having[Role.KIND]
        table.give(Role.LABEL, (c for c in kinds if not any(map(rows_titled, c.cells))))
    label, names = table.column(Role.LABEL), table.claiming(Role.LABEL)
    claimed = table.claiming(Role.MARK)
    marks = [c for c in claimed + table.having[Role.LABEL] + names if c.title.is_mark] + claimed
    if marks and marks[0] is label:
        table.give(Role.DESCRIPTION, [c for c in names if not c.title.says("code")][:1])
        return
    codes = [c for c in table.undecided if c.title.says("code") and (label or not c.has_counts)]
    marks += [column for column in codes if not (column.is_serial and column.title.says("serial"))]
    table.give(Role.MARK, marks[:1])


def _check_feet_and_inches(table: Table, rows: list[SheetRow]) -> None:
    """Ask about inches that reach a foot, and about ``3.6`` where it may be 3' 6"."""
    length, inches = table.length, table.column(Role.INCHES)
    names_both = {"ft", "in"} <= set(map(UNIT_NAMES.get, length.title.words))
    for row in rows if inches or (names_both and not length.unit) else ():
        place, text = row.place, row.cell(length.index)
        if not inches and re.fullmatch(r"[\d.,]+", text):
            raise Question(
                f"{place}: {text[:40]!r} under {length.name} does not say which part is feet",
                [table.answer({Role.LENGTH: length}, "with --unit for plain numbers")],
                "write it as in 3' 6\"",
            )
        if inches and (re.search(r"\D", text) or _A_FOOT_OR_MORE.match(row.cell(inches.index))):
            raise Question(
                f"{place}: {length.name} and {inches.name} are not whole feet and inches left over",
                [table.answer({Role.LENGTH: each}) for each in (inches, length)],
            )


def _check_commas(table: Table, rows: list[SheetRow]) -> None:
    """Refuse a row that is longer than the others because a comma has split a number."""
    starts = [column.index for column in (table.length, *table.having[Role.QUANTITY])]
    rows = [row for row in rows if all(map(row.cell, starts))]
    shortest = min((len(row.cells) for row in rows), default=0)
    usual = [row for row in rows if len(row.cells) == shortest]
    texts = [c.index for c in table.columns if (c.role or c.title.role) not in _NUMERIC]
    texts = [index for index in texts if not any(is_numeric(row.cell(index)) for row in usual)]
    for row, start in product((row for row in rows if len(row.cells) > shortest), starts):
        halves = row.cell(start), row.cell(start + 1)
        is_shifted = any(index > start and is_numeric(row.cell(index)) for index in texts)
        if is_shifted and all(map(str.isdecimal, halves)):
            raise Question(
                f"{row.place}: {shortened(','.join(halves))!r} may be one number",
                [table.answer({Role.LENGTH: table.length}, "if it is not")],
                "put quotes around it",
            )
