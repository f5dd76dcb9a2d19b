"""The rows of a delimited text, split by the separator that suits it best."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...model import InputError
from ...model.limits import within
from ..lengths import is_numeric
from ..limits import MAX_COLUMNS, MAX_LINES

LOOKED_AT = 100
"""The rows from which a sheet's headers and shape are judged."""

_TIMES, _SPACES, _SPACE, _NONE = " x ", "  ", " ", ""
_SEPARATORS = ("\t", ";", "|", ",", _TIMES, _SPACES, _SPACE, _NONE)
_PATTERNS = {
    _SPACES: re.compile(r"\s{2,}|\t"),
    _TIMES: re.compile(r"(?<=[\d\"'m]) ?[xX×@] ?(?=\d)"),
}
_SAMPLE = 20_000
_RULE = re.compile(r"[-=_:+| ]*")


class NumericCell(str):
    """The text of a workbook's numeric cell, whose point is certain to be decimal."""


class ScaledCell(NumericCell):
    """The stored number of a cell whose format shows it in thousands, and names no unit."""


class Formula(str):
    """The text of a formula that has no value, since no spreadsheet has calculated it."""


NOT_CALCULATED = (
    "is a formula that was never calculated; open the workbook, recalculate it and save it"
)


class Sheet(NamedTuple):
    """A text file or a workbook's sheet, as the rows that are not blank."""

    rows: "list[SheetRow]"
    name: str = ""
    """Empty for a text file."""
    separator: str | None = None

    @property
    def splits_numbers(self) -> bool:
        """Whether the separator is one that also occurs inside numbers."""
        return self.separator in (",", _SPACES, _SPACE)


@dataclass(slots=True, eq=False)
class SheetRow:
    line: int
    cells: Sequence[str]
    sheet: Sheet
    merged: frozenset[int] = frozenset()
    """The cells that are merged with the one above, and repeat its text."""
    column: int = 0
    """Where it is in the file, from 1, if its table runs across the page."""

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    @property
    def place(self) -> str:
        line = f"sheet {self.sheet.name!r}, row" if self.sheet.name else "line"
        return f"{line} {self.line}" + (f", column {self.column}" if self.column else "")

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_numbers(self) -> bool:
        return any(map(is_numeric, self.cells))


def text_sheet(text: str, score: Callable[[Sheet], Any]) -> Sheet:
    """Split by the separator that gives the first rows the highest ``score``."""
    within(text.count("\n"), MAX_LINES, "lines")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
        if separator in '"\0':
            raise InputError(f"line 1: {separator!r} cannot be the separator")
    else:
        sample = text[: text.rfind("\n", 0, _SAMPLE) + 1 or _SAMPLE] if text[_SAMPLE:] else text
        separator = max(_SEPARATORS, key=lambda each: _fit(_sheet(sample, each), score))
    return _sheet(text, separator, strict=True)


def _fit(sheet: Sheet, score: Callable[[Sheet], Any]) -> tuple[Any, bool]:
    """The sheet's score and then, to break a tie, whether its separator splits most of the rows."""
    split = sum(len(row.cells) > 1 for row in sheet.rows)
    return score(sheet), 2 * split > len(sheet.rows) or sheet.separator == _NONE


def _sheet(text: str, separator: str, strict: bool = False) -> Sheet:
    sheet = Sheet([], separator=separator)
    for line, raw in split_rows(text, separator, strict):
        if strict and len(raw) > MAX_COLUMNS:
            raise InputError(f"line {line}: it passes the limit of {MAX_COLUMNS:,} columns")
        cells = [_unwrapped(cell.strip().strip("\0\u200b\u200e\u200f")) for cell in raw]
        if not _RULE.fullmatch("".join(cells)):
            sheet.rows.append(SheetRow(line, cells, sheet))
    return sheet


def _unwrapped(cell: str) -> str:
    """The text in ``="007"``, which programs write to keep it from becoming a number."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def split_rows(text: str, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """The line and the raw cells of each row. Only if ``strict`` is an open quote refused."""
    if separator in _PATTERNS:
        for line, content in enumerate(text.split("\n"), start=1):
            yield line, _PATTERNS[separator].split(content.strip())
        return
    if separator == _SPACE:
        text = "\n".join(content.strip() for content in text.replace("\t", " ").split("\n"))
    # A last row of its own shows whether a quote was left open.
    source = io.StringIO(text + "\n-\n")
    reader = csv.reader(source, delimiter=separator or "\x1f", skipinitialspace=True)
    line, last, cells = 1, 1, ["-"]
    try:
        for cells in reader:
            if strict and reader.line_num > line and _swallows_a_row(cells, separator):
                raise InputError(f"line {line}: a quote is opened and not closed in its cell")
            yield line, cells
            last, line = line, reader.line_num + 1
    except csv.Error:
        cells, last = [], line
    if strict and cells != ["-"]:
        raise InputError(f"line {last}: a quote is never closed, or a cell is far too long")


def _swallows_a_row(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell holds further lines that look like rows: an inch mark may close it."""
    later = (line.split(separator or None) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) > 1 and any(map(is_numeric, parts)) for parts in later)
