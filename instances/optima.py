"""Known optima and recorded fronts, found by an instance's content and never by its name."""

import csv
import hashlib
import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple

from ..model import Instance, Number, Problem
from ..model.numbers import simplest
from ..model.rules import RULES, STACK_LIMIT, SUPPLY
from . import DATA
from .built_in.hinterding_khan import LEAST_WASTE, paper_instance

Evidence = Literal["certified", "proved", "planted", "quoted", "bound"]
"""From the strongest: the checker accepted a certificate, a built-in solver proved it, a generator
built it in, it is taken from others, or the optimum is not known and there is only a bound."""

_SOURCES = {
    "bpplib": "BPPLib.jl's table of bounds",
    "dasilva2025": "da Silva and Schouery (2025)",
    "construction": "the set's construction",
    "computed": "a floating-point LP or MIP",
}
"""Words for the column ``source`` of the table, where an optimum is only quoted."""


class Provenance(NamedTuple):
    """Why an instance's reference cost is believed."""

    kind: Evidence
    source: str = ""
    """For a quoted optimum, words that complete "from ...". Empty if an older store did not say."""


class RecordedPoint(NamedTuple):
    """The least cost that is known within a number of open stacks."""

    stacks: int
    cost: Number
    proved: bool


class _Record(NamedTuple):
    """A recorded front, with its costs in multiples of `Problem.cost_unit`."""

    points: list[RecordedPoint]
    """For each limit from one stack, up to the first that allows the cheapest known plan."""
    complete: bool
    """Whether it is proved that no looser limit allows a cheaper plan."""


def known_optimum(instance: Instance) -> Number | None:
    """The least cost in the user's units, under the instance's rules, if it is on record."""
    row = _row(instance.problem)
    cost = int(row["cost"]) if row and row["status"] != "bound" else _on_front(instance.problem)
    return None if cost is None else simplest(cost * instance.problem.cost_unit)


def known_bound(instance: Instance) -> Number | None:
    """The bound on cost that is on record, in the user's units, where the optimum is not."""
    row = _row(instance.problem)
    if not row or row["status"] != "bound":
        return None
    return simplest(int(row["bound"]) * instance.problem.cost_unit)


def provenance(instance: Instance) -> Provenance | None:
    """Where `known_optimum` has its value from, or None if it has none."""
    row = _row(instance.problem)
    if row and row["status"] == "certified":
        return Provenance("certified")
    if (row and row["status"] == "proved") or _on_front(instance.problem) is not None:
        return Provenance("proved")
    if row and row["status"] == "quoted":
        return Provenance("quoted", _SOURCES[row["source"]])
    return None


def _row(problem: Problem) -> dict[str, str] | None:
    """The problem's row of the table of optima, unless a rule could change its least cost."""
    if SUPPLY.binds(problem) and (row := _published().get(table_key(problem))):
        problem = replace(problem, supply=(None,) * len(problem.supply))  # The row allows for it.
    else:
        row = _published().get(content_key(problem))
    return row if row and _holds(problem, int(row["cost"])) else None


def _on_front(problem: Problem) -> Number | None:
    """The least cost, if a recorded front proves it."""
    if (record := _records().get(content_key(problem))) is None:
        return None
    point, proved = record.points[-1], record.complete
    if STACK_LIMIT.binds(problem) and _sizes_differ(problem):
        point = record.points[: problem.max_stacks][-1]
        proved = point.proved if point.stacks == problem.max_stacks else record.complete
        problem = replace(problem, max_stacks=None)
    return point.cost if proved and _holds(problem, point.cost) else None


def recorded_front(instance: Instance) -> list[RecordedPoint]:
    """The shipped front, in the user's units, of the instance without limits on stacks or patterns.

    It has a point for each limit. It is empty if there is none, or another rule could change it.
    """
    problem = replace(instance.problem, max_stacks=None, max_patterns=None)
    record = _records().get(content_key(problem))
    if not (record and _sizes_differ(problem) and _holds(problem, record.points[0].cost)):
        return []
    unit = problem.cost_unit
    return [point._replace(cost=simplest(point.cost * unit)) for point in record.points]


def _sizes_differ(problem: Problem) -> bool:
    """Whether each order has a size of its own. The recorded fronts count one stack a size."""
    return len(set(problem.sizes)) == len(problem.sizes)


def _holds(problem: Problem, cost: Number) -> bool:
    return all(rule.keeps_optimum(problem, math.ceil(cost)) for rule in RULES)


def public_set_of(instance: Instance) -> str | None:
    """The public set that has an instance of this content, if it is in the table of optima."""
    problem = instance.problem.without_setups()
    keys = table_key(problem), content_key(problem)
    return next((_published()[key]["set"] for key in keys if key in _published()), None)


def table_key(problem: Problem) -> str:
    """The problem's key in the table of optima: its `content_key`, with any supply that binds."""
    if not SUPPLY.binds(problem):
        return content_key(problem)
    pieces = problem.pieces
    supply = (pieces if most is None else min(most, pieces) for most in problem.supply)
    stocks = sorted(zip(problem.capacities, problem.costs, supply, strict=True))
    return _short_hash(f"{content_key(problem)};{stocks}")


def content_key(problem: Problem) -> str:
    """A hash of the bin packing problem that is left once kerf, trim and scale are folded in.

    Of the other rules only the stocks and their prices count. Labels and the order of rows do not.
    """
    merged = problem.merged(longest_first=False)
    stocks = sorted(set(zip(problem.capacities, problem.costs, strict=True)))
    orders = zip(merged.sizes, merged.demands, strict=True)
    text = ";".join(" ".join(f"{a}:{b}" for a, b in pairs) for pairs in (stocks, orders))
    return _short_hash(text)


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _records() -> dict[str, _Record]:
    records, points = {}, defaultdict[str, list[RecordedPoint]](list)
    for row in _table("fronts.csv"):
        key, proved = row["key"], row["status"] == "proved"
        if row["max_stacks"]:
            points[key].append(RecordedPoint(int(row["max_stacks"]), int(row["cost"]), proved))
        else:
            records[key] = _Record(points[key], proved)
    for name, wastes in LEAST_WASTE.items():
        instance = paper_instance(name)
        costs = ((instance.total_length + waste) // instance.problem.cost_unit for waste in wastes)
        front = [RecordedPoint(stacks, cost, True) for stacks, cost in enumerate(costs, start=1)]
        records[content_key(instance.problem)] = _Record(front, complete=True)
    return records


@cache
def _published() -> dict[str, dict[str, str]]:
    return {row["key"]: row for row in _table("optima.csv")}


def _table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / name).read_text("utf-8").splitlines()))
