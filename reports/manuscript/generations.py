"""What happened inside the GAs' runs: diversity, the operators' success and logged values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import POINTS, pooled_shares, quartiles_while_running
from ...bench.analysis.groups import ComparisonGroup
from ...bench.analysis.inference.statistics import Floats
from ...bench.analysis.stored.results_folder import WHO_KEEPS_GENERATIONS
from ...model.errors import InputError, unknown
from ...model.text import counted, listed
from ...solvers.core.protocol import Generations
from ..document.parts import Figure, joined
from ..figures.curves import Curve, Scale, curve_chart
from ..figures.panels import grid_figure
from ..sections.convergence import absences, curve_figure
from ..tables.captions import budget_note, place_phrase

_OPERATORS = ("crossover", "mutation")
_FATES = {"improved": "improved (%)", "survivors": "survived (%)"}
_WINDOWS = 25
"""Steps of a line whose single generations are too noisy to read."""
_BANDS = (
    "The line is the median over the runs that are still going, and the band lies between the "
    "quartiles. A line stops once most runs have ended."
)


class _Runs(NamedTuple):
    """The statistics of the runs that went on beyond their first generation."""

    tables: dict[str, list[Generations]]
    """By solver."""
    reasons: dict[str, str]
    """Why each solver would have no line."""
    note: str
    """A sentence about the runs that are left out, or nothing."""


def _runs(comparison: Comparison, group: ComparisonGroup) -> _Runs:
    runs = comparison.runs_on(group.instances, group.solvers)
    reasons = dict.fromkeys(group.solvers, "no statistics by generation")
    tables: dict[str, list[Generations]] = {}
    brief = 0
    stored = comparison.results.generations(runs.index)
    for solver, table in zip(runs["solver"], stored, strict=True):
        if len(table.get("evaluations", ())) > 1:
            tables.setdefault(solver, []).append(table)
        elif table:
            reasons[solver] = "no run went beyond its first generation"
            brief += 1
    if not any(stored):
        raise InputError(f"these runs have no statistics by generation. {WHO_KEEPS_GENERATIONS}")
    if not tables:
        raise InputError("every run here ended in its first generation, so nothing can be drawn")
    note = f"It leaves out {counted(brief, 'run')} that ended in the first generation."
    return _Runs(tables, reasons, note if brief else "")


def diversity_figure(comparison: Comparison, group: ComparisonGroup) -> Figure:
    """The diversity of each GA's population over its evaluations."""
    caption = (
        f"Diversity of the population on {place_phrase(comparison, group)}: the share of the "
        "pieces that one member cuts in a pattern that another lacks, as a mean over random pairs "
        "in the generations of each step."
    )
    return _column_figure(comparison, group, _runs(comparison, group), "diversity", caption)


def log_figure(comparison: Comparison, group: ComparisonGroup, name: str | None) -> Figure:
    """The values that a user's operators logged under this name, or any other stored column."""
    runs = _runs(comparison, group)
    names = dict.fromkeys(n for own in runs.tables.values() for table in own for n in table)
    if name is None:
        raise InputError(f"choose what to draw with --metric: {listed(list(names))}")
    if name not in names:
        raise unknown("logged name", name, names)
    caption = f"The values of “{name}” on {place_phrase(comparison, group)}."
    if name in ("best_fitness", "mean_fitness"):
        caption += " Each GA has its own fitness function, so different GAs may not compare."
    reasons = runs.reasons | dict.fromkeys(runs.tables, f"no values of “{name}”")
    return _column_figure(comparison, group, runs._replace(reasons=reasons), name, caption)


def _column_figure(
    comparison: Comparison, group: ComparisonGroup, runs: _Runs, column: str, caption: str
) -> Figure:
    is_diversity = column == "diversity"
    windows = _WINDOWS if is_diversity else POINTS
    curves = {}
    for solver, tables in runs.tables.items():
        if series := [points for table in tables if len(points := _series(table, column))]:
            moments, (low, median, high) = quartiles_while_running(series, windows)
            curves[solver] = Curve(median, (low, high), moments)
    if not any(np.isfinite(curve.values).sum() > 1 for curve in curves.values()):
        raise InputError(f"too few values of {column!r} were stored to draw a line")
    values = np.concatenate([np.ravel(curve.band or ()) for curve in curves.values()])
    y = Scale(column, 0, 1) if is_diversity else Scale.spanning(column, values)
    scales = _evaluations(list(curves.values())), y
    caption = joined(caption, _BANDS, runs.note)
    return curve_figure(comparison, group, column, caption, curves, scales, runs.reasons)


def _series(table: Generations, column: str) -> Floats:
    """A row of the evaluation and the value, for each value that the column has."""
    if column not in table:
        return np.empty((0, 2))
    points = np.column_stack([table["evaluations"], table[column]])
    return points.compress(np.isfinite(points[:, 1]), axis=0)


def _evaluations(curves: Sequence[Curve]) -> Scale:
    """The axis that ends with the longest line."""
    ends = (curve.points[-1] for curve in curves if curve.points is not None)
    return Scale("evaluations", 0, max(ends))


def operators_figure(comparison: Comparison, group: ComparisonGroup) -> Figure:
    """A panel for each operator and each fate of its children, with a line for each GA."""
    runs = _runs(comparison, group)
    tables = [table for own in runs.tables.values() for table in own]
    operators = [name for name in _OPERATORS if any(t[f"{name}_children"][-1] for t in tables)]
    if not operators:
        raise InputError("no run here has bred a child, so nothing can be drawn")
    solvers = list(runs.tables)
    styles = comparison.places(solvers)
    rows = []
    for fate, title in _FATES.items():
        row = [_success(runs.tables, operator, fate) for operator in operators]
        curves = [curve for panel in row for curve in panel]
        most = np.nanmax(np.concatenate([curve.values for curve in curves]))
        scales = _evaluations(curves), Scale(title, 0, float(most) or 1)
        rows.append([curve_chart(styles, own, *scales, len(solvers)) for own in row])
    caption = joined(
        f"Success of the operators on {place_phrase(comparison, group)}. A child has improved if "
        "it is fitter than its best parent, and survived if it entered the population. Each step "
        "pools the children of all the runs that are still going. A solver has no line where it "
        "does not use the operator.",
        runs.note,
        absences(comparison, group.instances, solvers, runs.reasons),
        budget_note(comparison, group.instances, solvers),
    )
    return grid_figure("operators", caption, operators, rows)


def _success(tables: Mapping[str, list[Generations]], operator: str, fate: str) -> list[Curve]:
    """For each solver, the percentage of the operator's children that had this fate."""
    curves = []
    for own in tables.values():
        parts = [_series(table, f"{operator}_{fate}") for table in own]
        wholes = [_series(table, f"{operator}_children") for table in own]
        edges, shares = pooled_shares(parts, wholes, _WINDOWS)
        curves.append(Curve(np.append(shares, shares[-1]), points=edges))
    return curves
