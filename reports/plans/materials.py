"""The results of a cut list's materials, each solved on its own, with their totals."""

from collections.abc import Sequence
from itertools import starmap, zip_longest
from typing import Any

from ...bench.run.result import Result
from ...instances.lengths import show_length
from ...model import Number
from ...model.numbers import plain
from ...model.text import printable
from .sheet import SawSheet
from .text import aligned_rows, render_result

LENGTHS = ("waste", "scrap")
"""The figures that are in a material's unit."""


def _columns(results: Sequence[Result]) -> list[str]:
    keeps_offcuts = any(result.instance.min_offcut is not None for result in results)
    return ["pieces", "stocks", *(LENGTHS if keeps_offcuts else ["waste"]), "cost"]


def figures(result: Result) -> dict[str, Number]:
    """A material's pieces and metrics, or nothing if it has no plan."""
    if result.metrics is None:
        return {}
    return {"pieces": result.instance.pieces, **vars(result.metrics)}


def totals(results: Sequence[Result]) -> dict[str, Number]:
    """The sums over the materials: none if one lacks a plan, and only counts if units differ."""
    rows = list(map(figures, results))
    one_unit = len({result.instance.unit for result in results}) == 1
    names = _columns(results) if one_unit else ["pieces", "stocks"]
    return {name: sum(row[name] for row in rows) for name in names} if all(rows) else {}


def overall_status(results: Sequence[Result]) -> str:
    """That of the first material without a plan, or else ``optimal`` only if all are."""
    failed = [result.status for result in results if result.plan is None]
    optimal = all(result.status == "optimal" for result in results)
    return failed[0] if failed else "optimal" if optimal else "feasible"


def materials_to_json(results: Sequence[Result]) -> dict[str, Any]:
    """The object that ``--json`` prints with ``--material each``."""
    return {
        "status": overall_status(results),
        "totals": {name: plain(value) for name, value in totals(results).items()} or None,
        "materials": [{"material": r.instance.name, **r.to_json()} for r in results],
    }


def render_materials(results: Sequence[Result], sheets: Sequence[SawSheet]) -> str:
    """Each material's plan, what to buy for them all, and a table of their totals.

    ``sheets`` is empty unless every material has a plan.
    """
    parts = list(starmap(render_result, zip_longest(results, sheets)))
    if sheets:
        to_buy = [f"  {printable(sheet.material)}: {sheet.purchases}" for sheet in sheets]
        parts.append("\n".join(["to buy", *to_buy]))
    columns = {
        "material": [*(printable(result.instance.name) for result in results), "total"],
        "status": [*(result.status for result in results), overall_status(results)],
    }
    rows = [(figures(result), result.instance.unit) for result in results]
    rows.append((totals(results), results[0].instance.unit))
    for name in _columns(results):
        columns[name] = [
            _cell(row.get(name), unit if name in LENGTHS else "") for row, unit in rows
        ]
    return "\n\n".join([*parts, "\n".join(aligned_rows(columns, ("material", "status")))])


def _cell(value: Number | None, unit: str) -> str:
    return "-" if value is None else f"{show_length(value, unit)} {printable(unit)}".strip()
