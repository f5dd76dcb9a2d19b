"""Reading a shop's cut list, so that every number in it is used or is named as not used.

1. `rows` and `workbook` split a file into sheets of cells, and `shapes` sets a table upright.
   A long list first meets the limits, in `ahead`.
2. `layout` gives each row its role, and `headers` gives each column the role that its words claim.
   Where no header names the lengths, `guessing` supplies what ``--columns`` would say.
3. `totals`, `columns`, `rivals` and `sections` settle the roles that only the cells can show.
4. `entries` reads the pieces, stocks and settings by those roles.
5. `materials` divides them, and `values` makes an instance of each material.
6. `account` tells the user what was read, and names every number that was not.

A file that reads in two ways raises a `Question`, whose answers are tried before they are offered.
"""

from dataclasses import replace
from functools import partial
from itertools import chain

from ...model import InputError, Instance
from ...model.errors import unknown
from ...model.text import printable
from ..advice import Flags, Missing, Question, notes
from ..decoding import NotAnInstance
from ..limits import MANY_ROWS
from ..options import ReadOptions
from .account import name_read, name_unused
from .ahead import check_ahead
from .choice import ColumnChoice
from .entries import read_tables
from .guessing import guessed
from .layout import Layout, lay_out, score_split
from .materials import split_materials
from .rows import LOOKED_AT, Sheet, text_sheet
from .shapes import upright
from .values import CellReader, build_instance
from .words import STOCKS, RowRole


class _NoStock(Missing, NotAnInstance):
    """A table has neither a known header nor a stock. In a folder, it is left out."""


def read_cut_list(
    content: str | list[Sheet], options: ReadOptions, source: str, pick: str | None = None
) -> list[Instance]:
    """Give an instance for each sheet of pieces, or for each of its materials.

    Args:
        content: A text, or the sheets of a workbook.
        options: The flags.
        source: The file's name, for messages.
        pick: The sheet that is wanted, which spares reading the other lists.
    """
    choice = ColumnChoice.parse(options.columns)
    if isinstance(content, str):
        check_ahead(content, choice, options)
        sheets = [text_sheet(content, partial(score_split, choice))]
    else:
        sheets = content
    names = [sheet.name for sheet in sheets]
    if pick is not None and pick not in names and options.material != "each":
        raise unknown("cut list", pick, names)
    pick = pick if pick in names else None  # Otherwise it names a material.
    for sheet in (sheet for sheet in sheets if sheet.name and pick in (None, sheet.name)):
        check_ahead(sheet, choice, options)

    def attempt(flags: Flags) -> list[Instance]:
        return read_cut_list(content, options.updated(flags), source, pick)

    def advised(question: Question) -> Question:
        """Keep the answers that work, unless the list is so long that trying them is slow."""
        is_long = sum(len(sheet.rows) for sheet in sheets) >= MANY_ROWS
        return question if is_long else question.tried(attempt)

    try:
        layouts = _layouts([upright(sheet, choice) for sheet in sheets], choice, options, pick)
        doubts = [doubt for layout in layouts for doubt in read_tables(layout)]
        lists, shared = _lists_and_shared(layouts)
        is_named = pick is not None or sum(layout.lists_pieces for layout in layouts) > 1
        instances = [i for own in lists for i in _read(own, shared, options, source, is_named)]
    except Question as question:
        raise advised(question) from None
    for doubt in doubts if options.material != "all" else ():
        notes.warning("%s", printable(str(advised(doubt))))
    return instances


def _layouts(
    sheets: list[Sheet], choice: ColumnChoice, options: ReadOptions, pick: str | None
) -> list[Layout]:
    """The wanted sheets, and then those that may give their stock and settings."""
    wanted = [lay_out(sheet, choice) for sheet in sheets if pick in (None, sheet.name)]
    if not choice.in_order and not any(layout.has(RowRole.PIECE) for layout in wanted):
        wanted = [guessed(layout, choice, options, alone=len(wanted) == 1) for layout in wanted]
    for sheet in (sheet for sheet in sheets if pick not in (None, sheet.name)):
        try:
            if not (other := lay_out(sheet, replace(choice, in_order=()))).lists_pieces:
                wanted.append(other)
        except InputError as error:  # That is no reason to refuse the sheet that was picked.
            notes.warning("%s", error)
    unit = next((each.unit for each in wanted if each.unit and not each.lists_pieces), "")
    for layout in (each for each in wanted if each.has(RowRole.PIECE, RowRole.SETTING, *STOCKS)):
        layout.unit = layout.unit or unit
    return wanted


def _lists_and_shared(layouts: list[Layout]) -> tuple[list[Layout], list[Layout]]:
    """The cut lists, and the sheets that give their stock or settings. The rest are left out."""
    faults = {layout: fault for layout in layouts if (fault := _why_no_list(layout))}
    if len(faults) == len(layouts):
        likeliest = (fault for each, fault in faults.items() if each.lists_pieces or each.doubt)
        raise next(chain(likeliest, faults.values()), NotAnInstance("the workbook is empty"))
    shared = [each for each in faults if each.has(RowRole.SETTING, *STOCKS) or each.unit]
    shared = [layout for layout in shared if not layout.lists_pieces]
    for layout in (layout for layout in faults if layout not in shared):
        notes.warning("sheet %r is left out: no pieces are found on it", layout.sheet.name)
    return [layout for layout in layouts if layout not in faults], shared


def _why_no_list(layout: Layout) -> InputError | None:
    """Why the sheet is no cut list, if it is none. Only a list without numbers may be empty."""
    rows = layout.sheet.rows
    if any(entry.role is RowRole.PIECE for entry in layout.entries):
        return None
    if layout.doubt:
        return layout.doubt
    if layout.lists_pieces:
        message = "it has rows of numbers, but none is a piece with a quantity above 0"
        return InputError(message) if any(row.has_numbers for row in rows) else None
    stock = [table.header for table in layout.tables if table.rows_of(*STOCKS)]
    if stock and len(rows) < LOOKED_AT:
        return InputError(
            f"{stock[0].place} begins a list of stock, and there are no pieces; if these "
            "are the pieces, head their columns Length and Quantity, under no title such as Stock"
        )
    return NotAnInstance("it is in no known format, and no column holds the lengths of pieces")


def _read(
    own: Layout, shared: list[Layout], options: ReadOptions, source: str, is_named: bool
) -> list[Instance]:
    """The instances of one sheet. The ``shared`` sheets give what it does not state itself."""
    stated = {entry.rule or entry.role for entry in own.entries}
    others = (entry for other in shared for entry in other.entries)
    entries = own.entries + [entry for entry in others if (entry.rule or entry.role) not in stated]
    pieces = [entry for entry in entries if entry.role is RowRole.PIECE]
    settings = [entry for entry in entries if entry.role is RowRole.SETTING]
    stocks = [entry for entry in entries if entry.role in STOCKS]
    if own.is_guessed and not (options.stocks or stocks):
        message = "no header names the lengths, and no stock is given; give --stock"
        raise _NoStock(message, stock="LENGTH")
    if options.stocks and stocks:
        notes.info("--stock replaces the stock that is listed from %s on", stocks[0].row.place)
    offered = [] if options.stocks else stocks
    reader = CellReader([*pieces, *offered, *settings], options)
    materials = split_materials(pieces, offered, options.material)
    name, found = own.sheet.name if is_named else "", []
    for material in materials:
        title = ": ".join(filter(None, [name, material.name if options.material == "each" else ""]))
        found.append((material, build_instance(material, settings, reader, options, title)))

    name_read(f"{source}#{name}" if name else source, own, found)
    if offered and options.material in (None, "each"):  # Otherwise the flags have spared some.
        stocks = [entry for material in materials for entry in material.stocks]
    for layout in (own, *shared):
        name_unused(layout, {*pieces, *settings, *stocks})
    return [instance for _, instance in found]
