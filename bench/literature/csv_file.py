"""A user's CSV file of published numbers, with a row for each instance, method and metric."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path

from ...instances.cutlist.rows import Sheet, SheetRow, text_sheet
from ...instances.decoding import decode, read_bytes
from ...instances.lengths import decimal_mark, parse_number
from ...model.errors import InputError, at, shortened, unknown
from ...model.numbers import show
from ...model.text import listed
from ..analysis.measures.metrics import RUN_METRICS
from .quotes import Publication, Quote, QuotedMethod

_NEEDED = ("instance", "method", "metric", "mean")
_COLUMNS = (*_NEEDED, "sd", "runs", "instances", "source")
_BLANK = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_quotes(path: Path, known: Collection[str]) -> Publication:
    """The file's numbers for the ``known`` names of stored instances, sets and classes."""
    methods: dict[str, QuotedMethod] = {}
    lines: dict[tuple[str, str, str], int] = {}
    unmatched = []
    with at(str(path)):
        for line, cells in _records(path):
            with at(f"line {line}"):
                instance, method, metric = key = _key(cells)
                if lines.setdefault(key, line) != line:
                    raise InputError(f"line {lines[key]} has this instance, method and metric too")
                quote = _quote(cells, path.name)
            if instance not in known:
                unmatched.append(instance)
            elif quote:
                methods.setdefault(method, QuotedMethod(method)).add(metric, instance, quote)
        if not lines:
            raise InputError("there are no rows under the header")
    return Publication(list(methods.values()), unmatched)


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the cells of each row under the header, which a title may precede."""
    sheet = text_sheet(decode(read_bytes(path)), _most_headings)
    header = max(sheet.rows, key=_headings, default=SheetRow(1, (), sheet))
    names = [cell.lower() for cell in header.cells]
    if lacking := [name for name in _NEEDED if name not in names]:
        raise InputError(f"the header lacks {listed(lacking)}; it needs {listed(_NEEDED)}")
    if repeated := [name for name in _COLUMNS if names.count(name) > 1]:
        raise InputError(f"the header has {listed(repeated)} twice")
    places = {name: names.index(name) if name in names else None for name in _COLUMNS}
    for row in sheet.rows:
        if row.line <= header.line or row.cells == header.cells or row.cell(0).startswith("#"):
            continue
        if any(row.cells[len(names) :]):
            raise InputError(
                f"line {row.line}: it has more cells than the header; put a text that holds "
                f"{sheet.separator!r} in quotes"
            )
        yield row.line, {name: " ".join(row.cell(place).split()) for name, place in places.items()}


def _headings(row: SheetRow) -> int:
    return len({cell.lower() for cell in row.cells}.intersection(_COLUMNS))


def _most_headings(sheet: Sheet) -> int:
    return max(map(_headings, sheet.rows), default=0)


def _key(cells: Mapping[str, str]) -> tuple[str, str, str]:
    for name in ("instance", "method", "metric"):
        if not cells[name]:
            raise InputError(f"the {name} is empty")
    metric = "_".join(cells["metric"].lower().split())
    if metric not in RUN_METRICS:
        raise unknown("metric", cells["metric"], RUN_METRICS)
    return cells["instance"], cells["method"], metric


def _quote(cells: Mapping[str, str], default_source: str) -> Quote | None:
    """None if the mean is blank, as where a paper prints a dash."""
    mean, deviation = (_number(cells[name], name) for name in ("mean", "sd"))
    runs, instances = (_count(cells[name], name) for name in ("runs", "instances"))
    if deviation is not None and deviation < 0:
        raise InputError(f"sd cannot be negative, as {cells['sd']} is")
    if mean is None:
        return None
    return Quote(
        float(mean),
        max(0, -int(mean.as_tuple().exponent)),
        None if deviation is None else float(deviation),
        runs,
        cells["source"] or default_source,
        instances=instances,
    )


def _count(text: str, what: str) -> int | None:
    value = _number(text, what)
    if value is not None and (value < 1 or value != int(value)):
        raise InputError(f"{what} must be a whole number from 1 up, not {text}")
    return None if value is None else int(value)


def _number(text: str, what: str) -> Decimal | None:
    """A `Decimal` remembers how many places were printed."""
    if text.lower() in _BLANK:
        return None
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise InputError(f"the {what} {text!r} is ambiguous: write {readings}")
    try:
        value = Decimal(text.replace(",", ".").replace("−", "-"))
        if value.is_finite() and math.isfinite(value):
            return value
    except InvalidOperation:
        if mark := decimal_mark(text):  # Its thousands are grouped.
            return Decimal(show(parse_number(text, what, mark)))
    raise InputError(f"{what} must be a plain number, not {shortened(text)!r}")
