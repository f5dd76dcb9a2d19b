"""A rack's header, and which of its columns are read. The titles' words are a cut list's."""

import re
from typing import NamedTuple

from ...model import InputError
from ...model.text import listed
from ..cutlist.rows import LOOKED_AT, Sheet, SheetRow
from ..cutlist.words import VAGUE, Role, heading

LAST_ISSUED = "last issued: "
"""It starts the title of an empty column, which keeps the highest id once that remnant is gone."""

_WHAT_IS_LEFT = re.compile(r"off ?cut|remnant|remain|\bleft|\brest|\bchute|\bdrop")
_ID_TITLES = (
    r"\bid\b|^(nr|no|#)\W*$",
    r"\b(tag|mark|label|ref|reference|code)\b|^(remnant|off ?cut)( n\w+)?\W*$",
    r"^(num|number|nummer)$",
)
"""The surest first. A ``Number`` is the id unless another column is, and is then the quantity."""


class Columns(NamedTuple):
    """The place of each column that is read, from zero."""

    length: int
    quantity: int | None
    id: int | None
    unit: int | None
    materials: list[int]
    """Their cells together are the material's name."""
    last_issued: int | None

    def unread(self, header: SheetRow) -> list[str]:
        """The titles of the other columns."""
        read = {self.length, self.quantity, self.id, self.unit, self.last_issued, *self.materials}
        return [title for place, title in enumerate(header.cells) if title and place not in read]


def find_header(sheet: Sheet) -> SheetRow | None:
    """Of the rows above the data that name a length, the fullest. The others are titles."""
    rows: list[SheetRow] = []
    for row in sheet.rows[:LOOKED_AT]:
        if row.has_numbers and rows:
            break
        if not row.has_numbers and any(_role(cell)[0] is Role.LENGTH for cell in row.cells):
            rows.append(row)
    return max(reversed(rows), key=lambda row: len(row.filled), default=None)


def find_columns(header: SheetRow) -> Columns:
    """Give each role its surest column, or raise an `InputError` if two are equally sure."""
    roles = dict(enumerate(map(_role, header.cells)))

    def take(role: Role) -> int | None:
        surest = min((own for own in roles.values() if own[0] is role), default=None)
        places = [place for place, own in roles.items() if own == surest]
        if len(places) > 1:
            titles = listed([repr(header.cells[place]) for place in places])
            raise InputError(f"each of {titles} could be the {role}; rename all but one")
        for place in places:
            del roles[place]
        return next(iter(places), None)

    length = take(Role.LENGTH)
    assert length is not None
    materials = [place for place, (role, _) in roles.items() if role is Role.MATERIAL]
    materials += [place for place in roles if _is_section(header.cells[place])]
    id_place = _id_place({place: header.cells[place] for place in roles if place not in materials})
    if id_place is not None:
        del roles[id_place]
    issued = next((place for place in roles if header.cells[place].startswith(LAST_ISSUED)), None)
    return Columns(length, take(Role.QUANTITY), id_place, take(Role.UNIT), materials, issued)


def _role(title: str) -> tuple[Role, int]:
    """A title's role in a rack and its rank, which is lowest for the surest.

    The length that is left comes before a plain length, and that before the whole bar's.
    """
    head = heading(title)
    is_length = head.role is not Role.SETTING and (head.says("length") or head.unit)
    if is_length and _WHAT_IS_LEFT.search(head.phrase):
        return Role.LENGTH, -1
    if head.role is Role.STOCK:
        return Role.LENGTH, int(head.says("length"))
    return Role.QUANTITY if head.role is Role.AVAILABLE else head.role, head.rank


def _is_section(title: str) -> bool:
    """Whether the column divides a material, as a thickness does, or a ``Size`` beside a length."""
    head = heading(title)
    is_size = head.role is Role.LENGTH and head.rank >= VAGUE and not head.says("length")
    return head.role is Role.SECTION or (is_size and bool(head.phrase))


def _id_place(titles: dict[int, str]) -> int | None:
    for pattern in _ID_TITLES:
        for place, title in titles.items():
            is_id = re.search(pattern, " ".join(heading(title).words) or title)
            if is_id and not heading(title).says("unrelated"):
                return place
    return None
