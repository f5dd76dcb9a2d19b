"""The rack after a job. Its file is edited, so that what the job did not touch stays as it is."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from pathlib import Path

from ...model import InputError, Instance, Plan
from ...model.errors import at
from ...model.limits import within
from ...model.metrics import offcut
from ...model.numbers import show
from ...model.remnants import with_stock_ids
from ...model.text import counted
from ...system.files import write_file
from ..cutlist.words import unit_named
from ..cutlist.workbook import is_workbook
from ..decoding import read_bytes
from ..lengths import Length
from ..limits import MAX_LINES
from ..options import ReadOptions
from .columns import LAST_ISSUED
from .editing import Cells, Edits, edited, new_file, number_text
from .reading import Rack, rack_key

log = logging.getLogger(__name__)


def empty_rack(path: Path) -> Rack:
    """The rack of a shop that has none yet, which will be saved as ``path``."""
    if path.is_file():
        raise InputError(f"{path} would lose its remnants; give it as --rack too, or delete it")
    data = new_file(["id", "material", "length", "quantity", "unit"], path.suffix.lower())
    return Rack(path, data, ReadOptions())


def new_ids(rack: Rack) -> Iterator[str]:
    """``R1``, ``R2`` and so on, from above the highest such id that the rack has had."""
    return (f"R{number}" for number in count(_last_issued(rack) + 1))


def _last_issued(rack: Rack) -> int:
    noted = rack.header.cell(rack.columns.last_issued).removeprefix(LAST_ISSUED)
    return _highest([noted, *(remnant.id for remnant in rack.remnants)])


def _highest(ids: Iterable[str]) -> int:
    matches = (re.fullmatch(r"[Rr](\d{1,30})", each) for each in ids)
    return max((int(match[1]) for match in matches if match), default=0)


def check_job(rack: Rack, job: Sequence[Instance], path: Path | None) -> None:
    """Refuse a job that could cut a remnant twice, or whose rack could not be saved as ``path``."""
    users = Counter(i for each in job for i in {i for stock in each.stocks for i in stock.ids})
    if shared := [remnant for remnant, lists in users.items() if lists > 1]:
        raise InputError(
            f"{rack.path}: two lists of the job could both take {min(shared)}; plan them in turn"
        )
    if path is not None:
        RackUpdate(rack, [], path)
        if all(instance.min_offcut is None for instance in job):
            log.warning("without --min-offcut, no offcut goes on the rack")


class RackUpdate:
    """The file ``path`` as a job's valid plans leave the rack, or else an `InputError`.

    The offcuts that are kept get the `new_ids` in cutting sequence.
    """

    def __init__(self, rack: Rack, plans: Sequence[tuple[Instance, Plan]], path: Path) -> None:
        self._rack, self._path, self._columns = rack, path, rack.columns
        self._edits = Edits(removed=set(), changed={}, added=[])
        self._taken: Counter[str] = Counter()
        self._new_ids = new_ids(rack)
        for instance, plan in plans:
            self._follow(instance, plan)
        for remnant in rack.remnants:
            left = remnant.quantity - self._taken[remnant.id]
            if left == 0 < remnant.quantity:
                self._edits.removed.add(remnant.row.line)
            elif left < remnant.quantity and rack.columns.quantity is not None:
                self._edits.changed[remnant.row.line] = {rack.columns.quantity: left}
        self._keep_last_id()
        with at(str(path)):
            if is_workbook(rack.data) != (path.suffix.lower() == ".xlsx"):
                kind = "an xlsx workbook" if is_workbook(rack.data) else "text, such as .csv"
                raise InputError(f"the rack is {kind}, and is saved as the same kind of file")
            self._content = edited(rack, self._edits)

    def save(self) -> None:
        """Write the file whole or not at all, unless that would undo someone's change."""
        rack = self._rack
        if rack.path.is_file() and read_bytes(rack.path) != rack.data:
            raise InputError(f"{rack.path} has changed since it was read; plan the job again")
        write_file(self._path, self._content, named_by_user=True)
        taken = counted(self._taken.total(), "remnant")
        added = counted(len(self._edits.added), "offcut")
        log.info("%s: %s taken off, %s put on", self._path, taken, added)

    def _follow(self, instance: Instance, plan: Plan) -> None:
        """Count the remnants that a plan takes, and add a row for each offcut that it keeps."""
        added = self._edits.added
        material: Cells | None = None
        for cut, stock_id in with_stock_ids(instance, plan):
            if stock_id is not None:
                self._taken[stock_id] += cut.repeat
            if not instance.problem.kept(cut):
                continue
            within(len(added) + cut.repeat, MAX_LINES, "offcuts to keep")
            if (id_place := self._columns.id) is None:
                id_place = self._new_column("id")
                self._columns = self._columns._replace(id=id_place)
            if material is None:
                material = self._material_cells(instance.material)
            length = Length(offcut(instance, cut), unit_named(instance.unit))
            cells = material | self._length_cells(length)
            if self._columns.quantity is not None:
                cells[self._columns.quantity] = 1
            added += [cells | {id_place: each} for each in islice(self._new_ids, cut.repeat)]

    def _keep_last_id(self) -> None:
        """Note the highest id in the header if its row goes, so that it is never issued again."""
        rack, edits = self._rack, self._edits
        gone = _highest(each.id for each in rack.remnants if each.row.line in edits.removed)
        if edits.added or not 0 < gone == _last_issued(rack):
            return
        title = f"{LAST_ISSUED}R{gone}"
        if rack.columns.last_issued is None:
            self._new_column(title)
        else:
            edits.changed[rack.header.line] = {rack.columns.last_issued: title}

    def _new_column(self, title: str) -> int:
        titles = self._edits.changed.setdefault(self._rack.header.line, {})
        place = max(len(row.cells) for row in self._rack.sheet.rows) + len(titles)
        titles[place] = title
        return place

    def _material_cells(self, material: str) -> Cells:
        """The material's name, divided among several columns as in another row that has it."""
        if not (key := rack_key(material)):
            return {}
        for remnant in self._rack.remnants:
            if remnant.material == key and len(self._columns.materials) > 1:
                return {place: remnant.row.cell(place) for place in self._columns.materials}
        if not self._columns.materials:
            self._columns = self._columns._replace(materials=[self._new_column("material")])
        return {self._columns.materials[0]: material}

    def _length_cells(self, length: Length) -> Cells:
        """A bare number where the rack would read that as this length, and else with its unit."""
        rack, columns = self._rack, self._columns
        if columns.unit is not None:
            return {columns.length: length.value, columns.unit: length.unit}
        value = length.to(rack.unit) if rack.unit else length.value
        if rack.unit:
            needs_unit = "/" in show(value)
        else:
            other_bare_unit = rack.options.unit not in (None, length.unit)
            needs_unit = other_bare_unit or bool(rack.remnants and rack.remnants[0].length.unit)
        text = f"{number_text(rack, length.value)} {length.unit}".strip()
        return {columns.length: text if needs_unit else value}
