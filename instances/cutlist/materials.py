"""A list's materials, from columns or from titles, and the pieces and stocks of each.

Whatever separates the pieces separates the stock too.
"""

import re
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from ...model.errors import unknown
from ..advice import Answer, Question, notes
from ..lengths import is_numeric
from .settings import Entry
from .table import rough_numbers
from .words import NO_VALUE, STOCK_ROWS, Role, RowRole, heading

_MOST_NAMED = 10
_SIDE = r"\d[\d.,/]*(?:-\d/\d+)?(?:\"|mm)?"
_CROSS_SECTION = re.compile(rf"{_SIDE}(?: ?[x×*] ?{_SIDE})+", re.IGNORECASE)
_SHAPE = re.compile(r"(?:[ø⌀∅φф]|\b(?:ipe|ipn|he[abm]|up[ne]|unp|dn|dia\.?)) ?\d+\b", re.IGNORECASE)
_EACH = Answer({"material": "each"}, "to solve each on its own")
_ALL = Answer({"material": "all"}, "to cut them from the same stock")


class Material(NamedTuple):
    """The pieces that may share a stock, and the stocks that the list has for them."""

    name: str
    pieces: list[Entry]
    stocks: list[Entry]
    whole_name: str = ""
    """The name with every section, even one that all the list's pieces share."""


@lru_cache(maxsize=4096)
def material_key(text: str) -> str:
    """A key that every spelling of a material shares, such as ``2 X 4`` and ``2x4``."""
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".:")
    return re.sub(r"(?<=\d)[.,]0\b", "", re.sub(r"(?<=\d) ?[x×*] ?(?=\d)", "x", folded))


def sides_in(text: str) -> list[str]:
    """The numbers of a size such as ``45x95`` in the text."""
    match = _CROSS_SECTION.search(text[:200])
    return re.split(r"(?:\"|mm)? ?[x×*] ?", match[0].lower().rstrip('"m')) if match else []


def section_in(text: str, length: str = "") -> str:
    """The ``40x40`` or ``IPE 200`` in the text, without the piece's own length."""
    sides = sides_in(text)
    if length in sides:
        sides.remove(length)
    if len(sides) > 1:
        return "x".join(sides)
    return match[0] if (match := _SHAPE.search(text[:200])) else ""


def spread_materials(entries: list[Entry]) -> None:
    """Give a material that is named once, in a cell or as a title, to the rows below it.

    ``Material: Oak`` always names one. Other titles do if they divide all the pieces among them.
    """
    pieces = [entry for entry in entries if entry.role is RowRole.PIECE]
    _carry_down(pieces)
    stated = [entry for entry in entries if entry.role is RowRole.MATERIAL]
    rows = (e for e in entries if e.table or e.role in (RowRole.TITLE, RowRole.HEADER))
    titles = [(title, after) for title, after in pairwise(rows) if title.role is RowRole.TITLE]
    among_rows = [title for title, after in titles if title.table or after.table]
    above_headers = [title for title, after in titles if after.role is RowRole.HEADER]
    for alike in filter(None, (stated, among_rows, above_headers)):
        lines, names = [title.row.line for title in alike], ["", *(title.value for title in alike)]
        used = {material_key(names[bisect(lines, piece.row.line)]) for piece in pieces}
        divide = "" not in used and len(used) > 1
        if alike is stated or (divide and not any(piece.material for piece in pieces)):
            for entry in entries:
                if entry.role in (RowRole.PIECE, *STOCK_ROWS):
                    entry.material = entry.material or names[bisect(lines, entry.row.line)]
            return


def _carry_down(pieces: list[Entry]) -> None:
    """Give each group the material on its first row, if every material is named only once."""
    groups: list[list[Entry]] = []
    for piece in pieces:
        if piece.material or not groups:
            groups.append([])
        groups[-1].append(piece)
    names = {material_key(group[0].material) for group in groups}
    if len(names) < max(len(groups), 2) or "" in names:
        return
    # A blank among rows that follow each other, each with its material, is more likely a slip.
    gaps = (after[0].row.line - before[-1].row.line for before, after in pairwise(groups))
    if min(gaps) > 1 or all(len(group) > 1 for group in groups):
        for first, *others in groups:
            for piece in others:
                piece.material = first.material


def split_materials(pieces: list[Entry], stocks: list[Entry], wanted: str | None) -> list[Material]:
    """The ``wanted`` material, the only one, or with ``each`` all of them in the list's order."""
    materials = _names(pieces) or _names(stocks)
    if len(materials) == 1:
        for piece in pieces:
            (piece.material,) = materials.values()
    groups: dict[str, list[Entry]] = defaultdict(list)
    names, values = {}, defaultdict(set)
    for piece, name in zip(pieces, _distinct_names(pieces), strict=True):
        for trait, value in _traits(piece).items():
            values[trait].add(value)
        groups[material_key(name)].append(piece)
        names[material_key(name)] = name
    unnamed = groups.pop("", [])
    names = {key: names[key] for key in groups} or materials
    if wanted == "all" and wanted not in names:
        return [Material("", pieces, stocks)]
    if unnamed and len(groups) > 1:
        cause = "the material or section is missing, while other rows differ in theirs"
        raise Question(f"{unnamed[0].row.place}: {cause}", [_ALL], "fill it in")
    found = []
    for key in _chosen(names, groups, wanted):
        name, own = names.get(key, ""), groups.get(key, []) + unnamed
        if len(groups) > 1 and wanted == "each" and all(NO_VALUE.fullmatch(p.value) for p in own):
            notes.warning("%r is left out, from %s on: it has no lengths", name, own[0].row.place)
        else:
            whole = material_name(own[0].material, own[0].section.values()) if own else name
            found.append(Material(name, own, _stocks_for(name, own, values, stocks), whole))
    return found


def _names(entries: list[Entry]) -> dict[str, str]:
    return {material_key(entry.material): entry.material for entry in entries if entry.material}


def _distinct_names(pieces: list[Entry]) -> Iterator[str]:
    """Each piece's material, with whatever differs within it. Nothing if a part is missing."""
    values: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for piece in pieces:
        for title, text in piece.section.items():
            values[material_key(piece.material)][title].add(material_key(text))
    for piece in pieces:
        seen = values[material_key(piece.material)]
        parts = [piece.section.get(title, "") for title in seen if len(seen[title] - {""}) > 1]
        yield material_name(piece.material, parts) if all(parts) else ""


def material_name(material: str, sections: Iterable[str]) -> str:
    """A material with its sections, as in ``Oak 45x95``."""
    parts = list(filter(None, sections))
    return f"{material} {('x' if all(map(is_numeric, parts)) else ' ').join(parts)}".strip()


def _chosen(names: dict[str, str], groups: dict[str, list[Entry]], wanted: str | None) -> list[str]:
    """The keys of the materials to cut."""
    keys = list(names) or [""]
    if wanted is not None and (key := material_key(wanted)) in names:
        return [key]
    if wanted not in (None, "each"):
        keys = [own for own, pieces in groups.items() if material_key(pieces[0].material) == key]
        if not keys:
            raise unknown("material", str(wanted), list(names.values())[:_MOST_NAMED])
    if len(keys) == 1 or (wanted == "each" and groups):
        return keys
    listing = ", ".join(repr(names[key][:60]) for key in keys[:_MOST_NAMED])
    plain = [names[key] for key in keys if names[key].isprintable() and len(names[key]) < 60]
    answers = [*(Answer({"material": name}, "to pick one") for name in plain[:1]), _ALL]
    if not groups:
        cause = f"the stock has several materials ({listing}) and the pieces name none"
        raise Question(cause, answers)
    raise Question(f"the list has several materials or sections ({listing})", [_EACH, *answers])


def _stocks_for(
    name: str, own: list[Entry], values: dict[str, set[str]], stocks: list[Entry]
) -> list[Entry]:
    """The stocks that suit one material's pieces. ``values`` are all the list's, by trait."""
    if not stocks:
        return []
    traits = _traits(own[0]) if own else {}
    keys = {"", material_key(name), *traits.values()}
    found = [stock for stock in stocks if material_key(stock.material) in keys]
    titles = dict.fromkeys(title for stock in found for title in stock.section)
    for (trait, value), title in product(traits.items(), titles):
        cells = {stock: material_key(stock.section.get(title, "")) for stock in found}
        if value and _tells_apart(set(cells.values()) - {""}, values[trait], value, trait, title):
            found = [stock for stock, cell in cells.items() if not cell or value in _named_in(cell)]
            for table in filter(None, {stock.table for stock in cells}):
                table.unused = {c: row for c, row in table.unused.items() if c.trait != title}
    if not found:
        cause = f"no stock is of the material {name[:60]!r}"
        raise Question(cause, [_ALL], "give its length with --stock")
    return found


def _traits(piece: Entry) -> dict[str, str]:
    """What a piece's row says of its material, by the header's words."""
    texts = {"": piece.material} | piece.section
    return {title: material_key(text) for title, text in texts.items()}


def _tells_apart(cells: set[str], values: set[str], own: str, trait: str, title: str) -> bool:
    """Whether the stock's column ``title`` holds the trait, of which some pieces have ``own``."""
    if any(values & _named_in(cell) for cell in cells):
        return True
    if heading(title).role in (Role.LABEL, Role.KIND):
        return title == trait and any(map(section_in, cells))
    # One greater size of stock serves every piece, since the pieces may be planed from it.
    needed, *sizes = rough_numbers([own, *cells])
    is_rough_stock = len(sizes) == 1 and 0 < needed < sizes[0]
    return title == trait and not is_rough_stock


@lru_cache(maxsize=4096)
def _named_in(cell: str) -> frozenset[str]:
    """The materials that a cell may name: all of it, a section in it, or any of its words."""
    words = [word for word in re.findall(r"[\w.-]+", cell) if not is_numeric(word)]
    return frozenset([cell, material_key(section_in(cell)), *words]) - {""}
