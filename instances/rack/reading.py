"""A rack file as remnants, and those as the free stocks of a job. docs/shop.md gives the format."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...model import InputError, Instance, Number, Stock
from ...model.errors import at
from ...model.limits import MAX_STOCKS, within
from ...model.numbers import positive, whole
from ...model.text import counted, listed, printable
from ..cutlist.materials import material_key, material_name
from ..cutlist.rows import NumericCell, Sheet, SheetRow, text_sheet
from ..cutlist.values import cell_length
from ..cutlist.words import COUNTED, heading, unit_announced, unit_named
from ..cutlist.workbook import is_workbook, workbook_sheets
from ..decoding import decode, encoding_of, read_bytes
from ..lengths import Length, decimal_mark, parse_number
from ..limits import MAX_LINES
from ..options import ReadOptions, implied_unit
from .columns import find_columns, find_header

log = logging.getLogger(__name__)

_SEPARATORS = (",", ";", "\t", "|", "")


class Remnant(NamedTuple):
    """One row of a rack."""

    id: str
    """Its place in the file, if the row has no id."""
    material: str
    """As `rack_key` gives it."""
    length: Length
    quantity: int
    row: SheetRow


class Rack:
    """The remnants in a file's content, with all that is needed to write it back."""

    def __init__(self, path: Path, data: bytes, options: ReadOptions) -> None:
        self.path, self.data, self.options = path, data, options
        self.sheet, self.header = self._table()
        with at(self.header.place):
            self.columns = find_columns(self.header)
        titles = [row for row in self.sheet.rows if row.line < self.header.line]
        units = [heading(self.header.cells[self.columns.length]).unit]
        units += [unit_announced(" ".join(row.filled)) for row in titles]
        self.unit = next(filter(None, units), "")
        """The unit that the header or a title gives to the lengths, if any."""
        rows = list(filter(self._is_remnant, self.sheet.rows[len(titles) :]))
        cells = (row.cell(self.columns.length) for row in rows)
        marks = (decimal_mark(cell) for cell in cells if not isinstance(cell, NumericCell))
        self.mark = next(filter(None, marks), options.decimal)
        self.remnants = self._remnants(rows)

    @cached_property
    def encoding(self) -> str:
        """The text's encoding. ``--encoding`` is the cut list's, so any UTF overrides it."""
        found = encoding_of(self.data)
        return found if found.startswith("utf") else self.options.encoding or found

    def place(self, remnant: Remnant) -> str:
        """The file and the line, for a message."""
        return f"{self.path}: {remnant.row.place}"

    def _table(self) -> tuple[Sheet, SheetRow]:
        if is_workbook(self.data):
            sheets = workbook_sheets(self.data)
        else:
            text = decode(self.data, self.options.encoding and self.encoding)
            sheets = [text_sheet(text, _separator_score)]
        tables = [(sheet, header) for sheet in sheets if (header := find_header(sheet))]
        if not tables:
            first = next((row.place for sheet in sheets for row in sheet.rows), "line 1")
            raise InputError(f"{first}: a rack needs a header, such as id,material,length,quantity")
        for other, _ in tables[1:]:
            log.warning("%s: a rack is one sheet, so sheet %r is not used", self.path, other.name)
        return tables[0]

    def _is_remnant(self, row: SheetRow) -> bool:
        """Whether the row is neither a header nor a comment. An id such as ``#12`` starts none."""
        is_comment = row.cells[0].startswith("#") and len(row.filled) == 1
        # The first header may have gained columns that its copies on later pages lack.
        repeats_titles = row.filled == self.header.filled[: len(row.filled)]
        is_header = repeats_titles and row.cell(self.columns.length)
        return not (is_comment or is_header)

    def _remnants(self, rows: list[SheetRow]) -> list[Remnant]:
        by_id: dict[str, Remnant] = {}
        for row in rows:
            with at(row.place):
                remnant = self._remnant(row)
                if (first := by_id.setdefault(remnant.id, remnant)) is not remnant:
                    raise InputError(f"the id {first.id!r} is also on {first.row.place}")
        within(sum(remnant.quantity for remnant in by_id.values()), MAX_LINES, "remnants")
        return list(by_id.values())

    def _remnant(self, row: SheetRow) -> Remnant:
        columns = self.columns
        if self.sheet.splits_numbers and any(row.cells[len(self.header.cells) :]):
            raise InputError("it has more cells than the header; quote any cell with a comma")
        if heading(row.filled[0]).says("only_sum"):
            raise InputError("a total would go out of date with the next job; delete it")
        if not (text := row.cell(columns.length)):
            raise InputError("the length is missing; if the row is a note, start it with #")
        unit = row.cell(columns.unit)
        length = cell_length(text, "the length", self.mark, unit_named(unit) or self.unit)
        positive(length.value, "the length")
        if unit and not unit_named(unit):
            raise InputError(f"{unit!r} is not a unit of length")
        count = COUNTED.sub("", row.cell(columns.quantity)) or "1"
        quantity = whole(parse_number(count, "the quantity", self.mark), "the quantity")
        name, *sections = [row.cell(place) for place in columns.materials] or [""]
        # An apostrophe keeps a spreadsheet from taking a name for a formula.
        material = rack_key(material_name(name.removeprefix("'"), sections))
        own_id = str(row.cell(columns.id)) or f"{'row' if self.sheet.name else 'line'} {row.line}"
        return Remnant(own_id, material, length, quantity, row)


def read_rack(path: Path, options: ReadOptions) -> Rack:
    """Read a rack file, or raise an `InputError` that names the file and the line at fault."""
    with at(str(path)):
        rack = Rack(path, read_bytes(path), options)
    if unread := [repr(title) for title in rack.columns.unread(rack.header)]:
        log.info("%s: kept but not read: %s", printable(path.name), listed(unread))
    return rack


def rack_key(material: str) -> str:
    """The same for every spelling of a material, in whatever order its columns stand."""
    return " ".join(sorted(material_key(material).split()))


def _separator_score(sheet: Sheet) -> int:
    header = find_header(sheet)
    return len(header.cells) if header and sheet.separator in _SEPARATORS else 0


def with_remnants(job: Sequence[Instance], rack: Rack, options: ReadOptions) -> list[Instance]:
    """The instances of a job, each with the remnants of its material as further, free stocks.

    An instance without a material takes its name for one, if the rack knows that name or the job
    has a plan for each material. Remnants that name no material serve a job of one material only.
    """
    by_material: dict[str, list[Remnant]] = defaultdict(list)
    for remnant in rack.remnants:
        by_material[remnant.material].append(remnant)
    are_named = options.material == "each" and len(job) > 1
    job = [
        replace(each, material=each.name)
        if not each.material and (are_named or rack_key(each.name) in by_material)
        else each
        for each in job
    ]
    materials = {rack_key(each.material) for each in job}
    unnamed = by_material.pop("", [])
    if unnamed and (len(materials) > 1 or (by_material and any(materials))):
        fate = "are not used" if len(materials) > 1 else f"are taken to be {job[0].material!r}"
        log.warning(
            "%s: this and any other remnants of no material %s", rack.place(unnamed[0]), fate
        )
    if by_material and not any(materials):
        log.warning("the job names no material, so remnants that name one are not used")

    instances = []
    for instance in job:
        keys = {rack_key(instance.material), rack_key(instance.name if are_named else "")}
        own = [remnant for key in keys for remnant in by_material.get(key, ())]
        own += unnamed if len(materials) == 1 else []
        if rack.remnants:
            found = counted(sum(remnant.quantity for remnant in own), "remnant")
            name = instance.material or instance.name
            log.info("%s", printable(f"{rack.path.name}: {found} for {name}"))
        own.sort(key=lambda remnant: remnant.row.line)
        with at(str(rack.path)):
            named = chain([rack.unit], (remnant.length.unit for remnant in rack.remnants))
            unit = unit_named(instance.unit) or options.unit or implied_unit(named, "the rack")
            stocks = *instance.stocks, *_stocks(instance, unit, own, rack)
            instances.append(replace(instance, stocks=stocks, unit=instance.unit or unit))
    return instances


def _stocks(instance: Instance, unit: str, remnants: list[Remnant], rack: Rack) -> list[Stock]:
    """One stock for each length that can hold a piece."""
    shortest = min((item.length for item in instance.items), default=0) + instance.trim
    longest = max(stock.length for stock in instance.stocks)
    ids: dict[Number, list[str]] = defaultdict(list)
    too_long = []
    for remnant in remnants:
        length = remnant.length.to(unit, rack.options.unit or "")
        if length >= shortest and remnant.quantity:
            ids[length] += [remnant.id] * remnant.quantity
        if length > longest:
            too_long.append(remnant)
    if too_long:
        log.warning("%s: it is longer than any stock; check its unit", rack.place(too_long[0]))
    bare = [remnant for remnant in remnants if not (remnant.length.unit or rack.options.unit)]
    if bare and unit not in ("", "mm", "in"):
        log.warning("%s: a length with no unit is read in %s", rack.place(bare[0]), unit)
    lengths = sorted(ids, reverse=True)[: MAX_STOCKS - len(instance.stocks)]
    if len(lengths) < len(ids):
        log.warning("%s: only its %d longest lengths are used", rack.path, len(lengths))
    return [Stock(each, cost=0, available=len(ids[each]), ids=ids[each]) for each in lengths]
