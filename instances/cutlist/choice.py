"""The ``--columns`` flag: what it says, and how to write it as advice."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...model import InputError
from ...model.errors import at, unknown
from .rows import SheetRow
from .words import Role, heading, words

_ROLES = (Role.LENGTH, Role.QUANTITY, Role.LABEL, Role.MATERIAL, Role.UNIT)
_SKIPPED = ("", "-", "_", "skip", "none")


@dataclass(frozen=True)
class ColumnChoice:
    """Each column's role in order, or the header of some roles."""

    in_order: tuple[Role, ...] = ()
    by_header: Mapping[Role, str] = field(default_factory=dict)
    guessed: Mapping[tuple[str, ...], Mapping[Role, int]] = field(default_factory=dict)
    """For a header's cells, the places that the reader has guessed. These can still be doubted."""

    @classmethod
    def parse(cls, text: str | None) -> "ColumnChoice":
        if not text:
            return cls()
        names, signs, titles = zip(*(part.partition("=") for part in text.split(",")), strict=True)
        with at("--columns"):
            roles = [_role_named(name.strip()) for name in names]
            if len(set(signs)) > 1:
                raise InputError("give either every column in order, or only ROLE=HEADER pairs")
            if any(role and roles.count(role) > 1 for role in roles):
                raise InputError("a role is given twice")
            if signs[0]:
                return cls(by_header=dict(zip(roles, map(str.strip, titles), strict=True)))
            if Role.LENGTH not in roles:
                raise InputError("one of them must be 'length'")
        return cls(in_order=tuple(roles))

    def places(self, header: SheetRow) -> dict[Role, int | None]:
        """The column of each role that the flag finds, or None for a role that it calls absent."""
        places: dict[Role, int | None] = {role: i for i, role in enumerate(self.in_order) if role}
        for role, title in self.by_header.items():
            if title.lower() in _SKIPPED:
                places[role] = None
            elif len(found := _titled(header, title)) == 1:
                places[role] = found[0]
        return places

    def written_with(self, places: Mapping[Role, int | None], header: SheetRow) -> str:
        """The flag's value with these roles added. None says that no column has the role."""
        if self.in_order:
            order = ["skip" if not role or role in places else role for role in self.in_order]
            chosen = dict(enumerate(order)) | {i: r for r, i in places.items() if i is not None}
            return ",".join(chosen.get(index, "skip") for index in range(max(chosen) + 1))
        titles = {role: _spelt(header, index) for role, index in places.items()}
        return ",".join(f"{role}={title}" for role, title in {**self.by_header, **titles}.items())


def _role_named(name: str) -> Role:
    if name.lower() in _SKIPPED:
        return Role.UNKNOWN
    role = Role.LABEL if heading(name).role is Role.MARK else heading(name).role
    if role not in _ROLES:
        raise unknown("role", name, (*_ROLES, "skip"))
    return role


def _titled(row: SheetRow, title: str) -> list[int]:
    """The columns that the title names. ``#3`` is the third, in a row that can be a header."""
    if match := re.fullmatch(r"#([1-9]\d{0,2})", title):
        titled = len(row.filled) > 1 or any(heading(c).role is Role.LENGTH for c in row.cells)
        return [int(match[1]) - 1] if titled and not row.has_numbers else []
    return [i for i, cell in enumerate(row.cells) if heading(cell).words == words(title) != []]


def _spelt(row: SheetRow, index: int | None) -> str:
    """A title that `_titled` finds, or else the column's number."""
    if index is None:
        return "none"
    title = " ".join(re.sub(r"[,='\"]", " ", row.cell(index)).split())
    plain = title.isprintable() and len(title) < 80 and title.lower() not in _SKIPPED
    return title if plain and _titled(row, title) == [index] else f"#{index + 1}"
