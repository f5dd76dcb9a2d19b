"""A table: the rows under one header and its columns, each with one role.

A column also gives its cells as rough numbers, for comparing it with another. The exact values of
the orders are read later, by `values.py`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod

from ...model import InputError, Number
from ..advice import Answer
from ..lengths import AmbiguousNumber, Mark, decimal_mark, is_numeric, parse_length
from .choice import ColumnChoice
from .rows import NumericCell, SheetRow
from .words import COUNTED, Heading, Role, RowRole, heading, mentions_total, unit_after

MOST_OFFERED = 4
"""The columns among which a question lets the user choose."""

_COUNT = re.compile(r"\d+([.,' ]\d{3})*([.,]0+)?( ?[^\W\d]+\.?)?")
#: What a total is multiplied by when it is in another unit than the lengths.
_UNIT_RATIOS = (1, 1 / 1000, 1 / 100, 1 / 12, 12)


class Table:
    """Pieces, stocks, or pieces with their stock beside them.

    It begins with the roles that ``--columns`` gives. Without a header, that row has no cells.
    """

    def __init__(self, header: SheetRow, choice: ColumnChoice) -> None:
        self.header, self.choice = header, choice
        self.lists = RowRole.PIECE
        """The role of its usual row: piece, stock or remnant."""
        self.rows: dict[SheetRow, RowRole] = {}
        self.judged: list[SheetRow] = []
        """The rows by which the columns are judged, once the totals are known."""
        self.columns: list[Column] = []
        self.having: dict[Role, list[Column]] = defaultdict(list)
        self.sections: dict[Column, bool] = {}
        """The columns that divide a material, and whether each has its section among words."""
        self.unused: dict[Column, SheetRow] = {}
        """For each column with a number that is not read, the first row with one."""
        self.at(max(len(header.cells), len(choice.in_order)) - 1)
        places = choice.places(header)
        self.settled = set(Role if choice.in_order else places)
        """The roles that the user has placed, or has said to be absent."""
        for role, index in {**choice.guessed.get(tuple(header.cells), {}), **places}.items():
            if index is not None:
                self.give(role, [self.at(index)])

    def at(self, index: int) -> "Column":
        """The column with this index. One that lies beyond the header is added, without a role."""
        for new in range(len(self.columns), index + 1):
            title = heading(self.header.cell(new))
            self.columns.append(Column(self, new, title, title.unit))
        return self.columns[index]

    def give(self, role: Role, columns: Iterable["Column"]) -> None:
        """Give these columns the role, in place of any that they had."""
        for column in list(columns):
            if column.role:
                self.having[column.role].remove(column)
            if role:
                self.having[role].append(column)
            column.role = role

    def column(self, role: Role) -> "Column | None":
        return self.having[role][0] if self.having[role] else None

    def claiming(self, role: Role) -> list["Column"]:
        """The columns without a role whose headers claim this one, the surest first."""
        found = (c for c in self.columns if c.title.role is role and not c.role)
        return [] if role in self.settled else sorted(found, key=lambda c: c.title.rank)

    @property
    def undecided(self) -> list["Column"]:
        """The columns on the pieces' side that hold anything and have no role yet."""
        return [c for c in self.columns if not c.role and not c.is_apart and any(c.cells)]

    @property
    def length(self) -> "Column":
        return self.having[Role.LENGTH][0]

    def rows_of(self, *roles: RowRole) -> list[SheetRow]:
        return [row for row, role in self.rows.items() if role in roles]

    def cell(self, row: SheetRow, role: Role) -> str:
        return row.cell(columns[0].index) if (columns := self.having[role]) else ""

    def length_text(self, row: SheetRow) -> str:
        """The row's length, with any inches and fraction from their own columns."""
        length, inches = self.cell(row, Role.LENGTH), self.cell(row, Role.INCHES)
        if self.having[Role.INCHES] and (length or inches):
            length = f"{length or 0}' {inches or 0}"
        fraction = self.cell(row, Role.FRACTION)
        return length if fraction in ("", "0") else f"{length} {fraction}".strip()

    def speaks_of_total(self, row: SheetRow) -> bool:
        """Whether the row has a word for a total. A piece's note ("4 in total") is ignored."""
        if not mentions_total(row.cells):
            return False
        remarks = [row.cell(column.index) for column in self.columns if column.title.says("notes")]
        if any(heading(c).says("only_sum") for c in remarks):
            return True
        is_piece = is_numeric(self.length_text(row)) and self.cell(row, Role.QUANTITY)
        return not is_piece or mentions_total([cell for cell in row.cells if cell not in remarks])

    def answer(self, roles: Mapping[Role, "Column | None"], meaning: str = "") -> Answer:
        """The ``--columns`` that gives these roles. None says that no column has the role."""
        places = {role: column.index if column else None for role, column in roles.items()}
        return Answer({"columns": self.choice.written_with(places, self.header)}, meaning)


@dataclass(eq=False)
class Column:
    table: Table
    index: int
    title: Heading
    unit: str
    role: Role = Role.UNKNOWN
    is_apart: bool = False
    """An empty column parts it from the pieces, and it belongs to a list of stock beside them."""

    @property
    def name(self) -> str:
        """The column as a message calls it."""
        title = " ".join(self.title.text.split())
        return repr(title[:60]) if title else f"column {self.index + 1}"

    @property
    def trait(self) -> str:
        """A key that the columns of any tables share if they have the same header."""
        return self.title.phrase or self.name

    @cached_property
    def cells(self) -> list[str]:
        return [row.cell(self.index) for row in self.table.judged]

    @cached_property
    def values(self) -> list[float]:
        return rough_numbers(self.cells, self.unit)

    @cached_property
    def has_counts(self) -> bool:
        """Whether it holds nothing but whole numbers."""
        filled = [cell[:200] for cell in self.cells if cell]
        whole = (cell.isdecimal() or _COUNT.fullmatch(COUNTED.sub("", cell)) for cell in filled)
        return bool(filled) and all(whole) and not self.has_units

    @cached_property
    def has_units(self) -> bool:
        """Whether each cell is a number with a unit of length."""
        return all(map(unit_after, self.cells))

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(map(bool, self.values)) > len(self.cells)

    @cached_property
    def is_serial(self) -> bool:
        """Whether it surely only counts the rows. Two quantities may well be 1 and 2."""
        titled = self.title.says("serial") or self.title.text in ("#", "n°", "N°")
        counts_rows = all(cell == str(number) for number, cell in enumerate(self.cells, start=1))
        return counts_rows and (len(self.cells) > 2 or titled)

    @property
    def is_code(self) -> bool:
        """Whether it counts up by one, or its header calls it a code. Lengths do neither."""
        steps = {after - before for before, after in pairwise(self.values)}
        counts_up = steps <= {1} and self.has_counts and (self.cells[2:] or self.values[0] == 1)
        return bool(counts_up) or self.title.says("serial", "code")

    def is_product(self, *factors: "Column | None") -> bool:
        """Whether it is about the first factor, a length, times the others in most rows."""
        lengths, *counts = (each.values if each else [1.0] * len(self.cells) for each in factors)
        rows = list(zip(self.values, lengths, map(prod, zip(*counts, strict=True)), strict=True))
        telling = [(total, length, times) for total, length, times in rows if times > 1]
        # A total may be rounded, or include the kerf.
        low, high = (0.97, 1.1) if telling else (0.995, 1.005)
        ratios = [total / (one * n) for total, one, n in telling or rows if total and one * n]
        return any(
            2 * sum(low <= ratio / unit <= high for ratio in ratios) > len(ratios)
            for unit in _UNIT_RATIOS
        )


def rough_numbers(cells: Sequence[str], unit: str = "") -> list[float]:
    """Each cell's number, or 0. ``1.250`` is decimal if the unit or another cell suggests so."""
    marks = set(map(decimal_mark, cells)) - {None}

    def rough(cell: str) -> Number:
        mark: Mark | None = "point" if isinstance(cell, NumericCell) else None
        try:
            return parse_length(COUNTED.sub("", cell), "", mark).value
        except AmbiguousNumber as number:
            decimal = number.mark in marks or (not marks and unit in ("m", "in", "ft"))
            return number.decimal if decimal else number.grouped
        except InputError:
            return 0

    return [float(rough(cell)) for cell in cells]
