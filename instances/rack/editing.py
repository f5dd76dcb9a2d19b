"""Deleting, changing and adding rows in a rack's file, whether it is text or a workbook."""

import csv
import io
import re
import zipfile
from bisect import bisect
from typing import Any, NamedTuple

from ...model import InputError, Number
from ...model.numbers import plain, show
from ...model.text import never_a_formula
from ..cutlist.workbook import is_workbook
from .reading import Rack

_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_THREE_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_NOT_KEPT = re.compile(rb"<(\w+:)?(f|hyperlink|drawing)[ >/]")
"""What a workbook would lose, or have in the wrong place, once rows are deleted."""

Cells = dict[int, Number | str]
"""By the column's place, from zero."""


class Edits(NamedTuple):
    """The changes to a rack's file, whose rows are known by their lines."""

    removed: set[int]
    changed: dict[int, Cells]
    added: list[Cells]


def new_file(titles: list[str], suffix: str) -> bytes:
    """The content of a file with this suffix that has only a header."""
    if suffix != ".xlsx":
        return (("\t" if suffix == ".tsv" else ",").join(titles) + "\n").encode()
    from openpyxl import Workbook

    from ...system.workbooks import workbook_bytes

    book = Workbook()
    book.worksheets[0].append(titles)
    return workbook_bytes(book)


def edited(rack: Rack, edits: Edits) -> bytes:
    """The file's new content, or an `InputError` if anything else in it would change."""
    return (_edited_workbook if is_workbook(rack.data) else _edited_text)(rack, edits)


def number_text(rack: Rack, value: Number) -> str:
    """Exact text in the rack's notation, which can be read in one way only."""
    text = show(value)
    if "/" in text:
        return f"{value // 1} {value % 1}"
    if _THREE_DECIMALS.fullmatch(text):
        text += "0"
    mark = rack.mark or ("comma" if rack.sheet.separator == ";" else "point")
    return text.replace(".", ",") if mark == "comma" else text


def _edited_text(rack: Rack, edits: Edits) -> bytes:
    encoding = rack.encoding
    lines = _LINE.findall(rack.data.decode(encoding).rstrip("\x1a\0"))
    newline = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    separator = rack.sheet.separator or (";" if b"," in rack.data else ",")

    def written(old: list[str], cells: Cells) -> str:
        row = old + [""] * (max(cells) + 1 - len(old))
        for place, value in cells.items():
            if isinstance(value, str):
                row[place] = never_a_formula(value)
            else:
                row[place] = number_text(rack, value)
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=newline).writerow(row)
        return text.getvalue()

    for line in sorted([*edits.removed, *edits.changed], reverse=True):
        # A quoted cell may go on over further lines, and the reader knows how many.
        reader = csv.reader(lines[line - 1 :], delimiter=separator, skipinitialspace=True)
        old = next(reader)
        new = [written(old, edits.changed[line])] if line in edits.changed else []
        lines[line - 1 : line - 1 + reader.line_num] = new
    if edits.added and not lines[-1].endswith(("\r", "\n")):
        lines.append(newline)
    lines += [written([""] * len(rack.header.cells), cells) for cells in edits.added]
    text = "".join(lines)
    # Without the byte-order mark, Excel reads UTF-8 as a legacy encoding.
    gains_accents = encoding == "utf-8" and rack.data.isascii() and not text.isascii()
    try:
        return text.encode("utf-8-sig" if gains_accents else encoding)
    except UnicodeEncodeError as error:
        letter = error.object[error.start]
        raise InputError(f"{encoding} has no {letter!r}; save the rack as UTF-8") from None


def _edited_workbook(rack: Rack, edits: Edits) -> bytes:
    from openpyxl import load_workbook

    from ...system.workbooks import workbook_bytes

    book = load_workbook(io.BytesIO(rack.data), rich_text=True)
    sheet = book[rack.sheet.name]
    with zipfile.ZipFile(io.BytesIO(rack.data)) as archive:
        parts = [archive.read(name) for name in archive.namelist() if "sheets/" in name]
    merges_rows = any(cells.max_row > rack.header.line for cells in sheet.merged_cells.ranges)
    if merges_rows or any(map(_NOT_KEPT.search, parts)):
        raise InputError(
            "the rack's formulas, links, drawings or merged cells would not survive being "
            "rewritten; keep it in a workbook without them, or as CSV"
        )
    last = rack.sheet.rows[-1].line
    for line, cells in (edits.changed | dict(enumerate(edits.added, start=last + 1))).items():
        for place, value in cells.items():
            cell = sheet.cell(line, place + 1)
            if isinstance(value, str) or "/" in show(value):
                cell.value = str(value) if isinstance(value, str) else number_text(rack, value)
                cell.data_type = "s"
            else:
                cell.value = plain(value)
    _delete_rows(sheet, sorted(edits.removed))
    _end_tables(sheet, rack.header.line, last + len(edits.added) - len(edits.removed))
    return workbook_bytes(book)


def _delete_rows(sheet: Any, lines: list[int]) -> None:
    """Delete rows, and move the later ones' heights and visibility, which openpyxl leaves."""
    for line in reversed(lines):
        sheet.delete_rows(line)
    rows = [row for line, row in sheet.row_dimensions.items() if line not in lines]
    sheet.row_dimensions.clear()
    for row in rows:
        row.index -= bisect(lines, row.index)
        sheet.row_dimensions[row.index] = row


def _end_tables(sheet: Any, header: int, last: int) -> None:
    """Let the table or filter that starts at the header end at the last row."""
    tables = list(sheet.tables.values())
    for area in sheet.auto_filter, *tables, *(table.autoFilter for table in tables):
        if area is not None and (match := re.fullmatch(rf"(\D+{header}:\D+)\d+", area.ref or "")):
            area.ref = f"{match[1]}{max(last, header + 1)}"
            area.sortState = None
