"""The one table model. `formats` renders it for a terminal, Markdown, LaTeX, HTML and CSV.

All text is plain: each format escapes it, and none parses it as a number.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ...model import Number
from ...model.numbers import plain, show
from ...model.text import fixed, trimmed

if TYPE_CHECKING:
    from ...bench.analysis.inference.statistics import Reason

SMALLEST_P = 0.001
"""A p-value below this is shown only as being below it."""


class Cell(NamedTuple):
    text: str
    value: int | float | None = None
    """The unrounded number, which CSV writes and the page sorts by."""
    bold: bool = False
    plan: str = ""
    """The key of the cutting diagram that this cell opens on the page."""
    unrounded: str = ""
    """What CSV writes for a cell of several numbers, which has no ``value``."""
    reason: "Reason | None" = None
    """Why there is no result, in a cell whose text says so."""


MISSING = Cell("-", math.nan)
"""No number here. CSV leaves the field empty, and the page sorts it last."""
NOT_APPLICABLE = Cell("n/a", math.nan)
"""The solver does not support the instance."""
EMPTY = Cell("", math.nan)


class Column(NamedTuple):
    title: str
    numeric: bool = True
    grouped: bool = False
    """Neighbouring rows that share this text form a group, and print shows it once for them."""
    family: str = ""
    """The first words of the title, which print sets once over the neighbours that share them."""
    subfamily: str = ""
    """A second heading that print sets over neighbours, under the family's."""
    brief: str | None = None
    """What print sets under those headings, if not the rest of the title."""

    @property
    def own_title(self) -> str:
        """What stands under the headings that it shares."""
        return self.title.removeprefix(self.family).strip() if self.brief is None else self.brief


def text_column(title: str, grouped: bool = False) -> Column:
    """A column that holds text and no numbers."""
    return Column(title, numeric=False, grouped=grouped)


def key_columns(group: str, *others: str) -> list[Column]:
    """The columns of text that start a table. The first one groups the rows."""
    return [text_column(group, grouped=True), *map(text_column, others)]


def spans(headings: Sequence[object]) -> list[list[int]]:
    """The places of each run of equal headings."""
    return [list(span) for _, span in groupby(range(len(headings)), headings.__getitem__)]


Cells = list[Cell | str]
"""A row as `Table` takes it."""


@dataclass(frozen=True, init=False)
class Table:
    """``name`` is the stem of its files and its LaTeX label: lower case, digits and hyphens."""

    name: str
    caption: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    notes: tuple[str, ...]
    has_totals: bool
    """Whether the last row sums up the others."""
    divisible: bool
    """Whether its families stand alone, so a terminal names each once and print may part them."""
    alias: str
    """A second name under which its files are written, for programs that know that one."""
    pooled: int
    """How many rows, at the end but before any totals, pool those above them."""
    data: "Table | None"
    """What CSV writes, if that has further columns."""

    def __init__(
        self,
        name: str,
        caption: str,
        columns: Iterable[Column | str],
        rows: Iterable[Iterable[Cell | str]],
        notes: Iterable[str] = (),
        *,
        has_totals: bool = False,
        divisible: bool = False,
        alias: str = "",
        pooled: int = 0,
        data: "Table | None" = None,
    ) -> None:
        """A string stands for a numeric column, or for a cell of text."""
        vars(self).update(
            name=name,
            caption=caption,
            columns=tuple(Column(c) if isinstance(c, str) else c for c in columns),
            rows=tuple(tuple(Cell(c) if isinstance(c, str) else c for c in row) for row in rows),
            notes=tuple(note for note in notes if note),
            has_totals=has_totals,
            divisible=divisible,
            alias=alias,
            pooled=pooled,
            data=data,
        )
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"table {name}: every row needs {len(self.columns)} cells")

    def part(self, columns: Sequence[int]) -> "Table":
        """The same table with only the columns at these places."""
        rows = tuple(tuple(row[index] for index in columns) for row in self.rows)
        return replace(self, columns=tuple(self.columns[index] for index in columns), rows=rows)

    def hiding(self, titles: Collection[str]) -> "Table":
        """The same table, in which only CSV has the columns with these titles."""
        shown = [place for place, column in enumerate(self.columns) if column.title not in titles]
        return replace(self.part(shown), data=self)

    def groups(self, blank: bool = True) -> list[list[tuple[Cell, ...]]]:
        """The rows by group, with repeated names blanked. Without groups, all are in one."""
        groups: list[list[tuple[Cell, ...]]] = []
        previous: Sequence[Cell] = ()
        for row in self.rows:
            shared = 0
            for column, above, cell in zip(self.columns, previous, row, strict=False):
                if not column.grouped or above.text != cell.text:
                    break
                shared += 1
            if not groups or (self.columns[0].grouped and not shared):
                groups.append([])
            groups[-1].append((Cell(""),) * shared + row[shared:] if blank else row)
            previous = row
        return groups


class Series(NamedTuple):
    """A column with its cells, for a table that is built column by column."""

    column: Column
    cells: Sequence[Cell]
    note: str = ""
    """What the table must say if it has this column."""
    total: str = ""
    """Its entry in the row of totals."""
    shown: bool = True
    """False if only the table's data has it."""


def series_table(name: str, caption: str, series: Sequence[Series], notes: Iterable[str]) -> Table:
    """The table of these columns. It ends with a row of totals if any of them has one."""
    rows = list(zip(*(each.cells for each in series), strict=True))
    if has_totals := any(each.total for each in series):
        rows.append(tuple(Cell(each.total) if each.total else EMPTY for each in series))
    columns = [each.column for each in series]
    return Table(name, caption, columns, rows, notes, has_totals=has_totals)


def number(value: float | None, decimals: int = 2) -> Cell:
    """A number with fixed decimals, or `MISSING` for None and NaN."""
    if value is None or math.isnan(value):
        return MISSING
    return Cell(fixed(value, decimals), float(value))


def count(value: int, bold: bool = False) -> Cell:
    """A whole number."""
    return Cell(str(value), int(value), bold)


def exact(value: Number | float | None) -> Cell:
    """A length or a cost with the decimals that it has and no more."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return MISSING
    if not isinstance(value, float):
        return Cell(show(value), plain(value))
    if value.is_integer():
        return count(int(value))
    return Cell(trimmed(value), float(value))


def p_value(p: float | None, bold: bool = False) -> Cell:
    """A p-value with three decimals, or `MISSING` for None."""
    if p is None:
        return MISSING
    return Cell(f"<{SMALLEST_P}" if p < SMALLEST_P else f"{p:.3f}", float(p), bold)


def interval(bounds: tuple[float, float] | None, decimals: int = 2) -> Cell:
    """Both ends in brackets, or `MISSING` for None."""
    if bounds is None:
        return MISSING
    low, high = map(float, bounds)
    return Cell(f"[{fixed(low, decimals)}, {fixed(high, decimals)}]", unrounded=f"[{low}, {high}]")
