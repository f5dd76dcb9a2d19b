"""How the runs improved over seconds or evaluations, as a median with a band."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import (
    POINTS,
    Clock,
    Steps,
    gap_steps,
    quartiles,
    sampled_solvers,
    traced_fitness,
)
from ...bench.analysis.groups import ComparisonGroup
from ...bench.analysis.measures.from_cost import from_cost
from ...bench.analysis.measures.metrics import score_sign
from ...model import InputError
from ...model.text import listed
from ..document.parts import Block, Figure, joined, slug
from ..figures.curves import Curve, Scale, curve_chart
from ..figures.panels import MOST_TOGETHER, chart_figure
from ..tables.captions import MOST_NAMED, budget_note, place_phrase, prose
from ..tables.notes import gap_note, sampled_note

_FROM_COST = ("gap", "cost", "waste", "stocks")
_IN_A_REPORT: dict[str, Clock] = {
    "gap": "seconds",
    "fitness": "evaluations",
    "contiguity_fitness": "evaluations",
}


def convergence_figures(comparison: Comparison) -> list[Figure]:
    """On the hardest instance with no limit and the hardest with one.

    Only those on which the most solvers compete are considered. The figures are named for
    that role, since another instance may take it as runs are added.
    """
    facts = comparison.instances
    has_limits = facts.index.map(lambda label: bool(comparison.results.instances[label].limits))
    competing = comparison.matrix("unsupported") == 0
    drawable = comparison.matrix("gap_mean").notna().any(axis=1) & (facts["reference"] > 0)
    figures = []
    for limited, role in (False, "hardest"), (True, "hardest-limited"):
        counts = competing.sum(axis=1)[drawable & (has_limits == limited)]
        for instance in comparison.hardest(1, list(counts.index[counts == counts.max()])):
            solvers = [solver for solver in comparison.solvers if competing[solver][instance]]
            group = ComparisonGroup([instance], solvers, None, {}, total=1)
            for metric, clock in _IN_A_REPORT.items():
                figure = convergence_figure(comparison, group, metric, clock)
                if isinstance(figure, Figure):
                    name = figure.name if metric == "gap" else metric
                    figures.append(replace(figure, name=slug(f"{name} {role}")))
    return figures


def convergence_figure(
    comparison: Comparison, group: ComparisonGroup, metric: str, clock: Clock
) -> Block:
    """The group's runs as they went, or why there is nothing to draw.

    The runs on several instances are pooled, which only a metric without a unit allows.
    """
    runs = comparison.runs_on(group.instances, group.solvers)
    traced = metric in _FROM_COST
    if traced:
        steps = _cost_steps(comparison, runs, metric, clock)
        absent = runs["planned"] & np.array([not run for run in steps])
        reasons = dict.fromkeys(runs["solver"][absent], "counted no evaluations")
    elif clock == "evaluations" and (traced_fitness(runs) == metric).any():
        steps = comparison.results.histories(runs.index)
        absent = traced_fitness(runs) != metric
        reasons = dict.fromkeys(group.solvers, "no fitness on record for half the runs or more")
        reasons |= dict.fromkeys(runs["solver"][absent], f"not a GA that maximises {prose(metric)}")
    else:
        return (
            f"No run recorded its {prose(metric)} over {clock}. Runs record {listed(_FROM_COST)}, "
            "and a GA its own fitness over evaluations; --kind box shows any metric."
        )
    kept = ~runs["solver"].isin(runs["solver"][absent])
    runs, steps = runs[kept], list(compress(steps, kept))
    if not (moments := [moment for run in steps for moment, _ in run]):
        return f"No run here has a plan and a record of its {clock}."

    end = max(*moments, *runs[clock].dropna().tolist())
    x = Scale(clock, 0, end or 1)
    if clock == "seconds":
        x = Scale.logarithmic(clock, min(moments), end)
    curves = _median_curves(runs, steps, x, score_sign(metric) * math.inf)
    values = np.concatenate([np.ravel(curve.band or ()) for curve in curves.values()])
    scales = x, _scale(metric, values[np.isfinite(values)])
    sentences = [
        f"Convergence of {prose(metric)} on {place_phrase(comparison, group)}. The line is the "
        "median over the runs, and the band lies between the quartiles. A line starts once most "
        "runs have a plan, and a run that has ended keeps its last.",
        gap_note(comparison, group.instances) if metric == "gap" else "",
    ]
    if traced and any(a < b for run in steps for (_, a), (_, b) in pairwise(run)):
        sentences.append("A GA holds its fittest plan, so its cost may rise.")
    methods = {comparison.infos[solver].base_method for solver in curves}
    if clock == "evaluations" and len(methods) > 1 and (traced_fitness(runs) == "cost").any():
        sentences.append("An evaluation is not the same work in every method.")
    caption = joined(*sentences)
    return curve_figure(
        comparison, group, "convergence", caption, curves, scales, reasons, traced=traced
    )


def _cost_steps(
    comparison: Comparison, runs: pd.DataFrame, metric: str, clock: Clock
) -> Sequence[Steps]:
    """A trace holds costs, from which these metrics follow."""
    if not (runs["reference"] > 0).all():
        raise InputError("convergence is not drawn for an instance whose plans may cost nothing")
    gaps = gap_steps(comparison, runs, clock)
    if metric == "gap":
        return gaps
    if runs["instance"].nunique() > 1:
        raise InputError(f"{metric} differs in scale between instances: choose one, or the gap")
    if not (implied := from_cost(comparison.results.instance(runs.index[0]), metric)):
        raise InputError(f"runs record their cost, which does not give this instance's {metric}")
    reference = float(runs["reference"].iloc[0])
    return [[(at, implied(reference * (1 + gap / 100))) for at, gap in run] for run in gaps]


def _scale(metric: str, values: np.ndarray) -> Scale:
    if metric == "gap" or not len(values):
        return Scale.from_zero("gap (%)" if metric == "gap" else prose(metric), values)
    if score_sign(metric) < 0:
        # The first, random plans would squeeze the part that matters against the top.
        values = values.clip(min=np.quantile(values, 0.02))
    return Scale.spanning(prose(metric), values)


def _median_curves(
    runs: pd.DataFrame, steps: Sequence[Steps], x: Scale, before: float
) -> dict[str, Curve]:
    """Each solver's median and quartiles. Unless its steps are very many, each is at its moment."""
    by_solver: dict[str, list[Steps]] = {}
    for solver, run in zip(runs["solver"], steps, strict=True):
        by_solver.setdefault(solver, []).append(run)
    curves = {}
    for solver, own in by_solver.items():
        moments = list({moment for run in own for moment, _ in run})
        points = np.union1d(x.points(), moments if len(moments) <= 2 * POINTS else [])
        low, median, high = quartiles(own, points, before)
        curves[solver] = Curve(median, (low, high), points)
    return curves


def curve_figure(
    comparison: Comparison,
    group: ComparisonGroup,
    name: str,
    caption: str,
    curves: dict[str, Curve],
    scales: tuple[Scale, Scale],
    reasons: Mapping[str, str] | None = None,
    *,
    traced: bool = False,
    most_together: int = MOST_TOGETHER,
) -> Figure:
    """A curve for each solver. The caption gains their budgets on the group's instances.

    It also names each solver that has no line, with the cause, which ``reasons`` may give. If the
    curves are ``traced``, those that rest on a sampled trace are marked, in the figure itself too.
    """
    instances, solvers = group.instances, list(curves)
    drawn = [solver for solver in solvers if np.isfinite(curves[solver].values).any()]
    reasons = dict.fromkeys(solvers, "no plan in half the runs or more") | dict(reasons or {})
    sampled = []
    if traced:
        sampled = [s for s in sampled_solvers(comparison.runs_on(instances)) if s in drawn]
    caption = joined(
        caption, absences(comparison, instances, drawn, reasons), sampled_note(sampled)
    )
    chart = curve_chart(comparison.places(solvers), list(curves.values()), *scales, most_together)
    chart = chart._replace(sampled=sampled)
    return chart_figure(name, caption, chart, budget_note(comparison, instances, solvers))


def absences(
    comparison: Comparison,
    instances: Sequence[str],
    drawn: Collection[str],
    reasons: Mapping[str, str],
) -> str:
    """A sentence on the solvers that are not ``drawn``, or nothing.

    It names those that refused or were not run, and those for which ``reasons`` gives a cause.
    """
    unsupported = comparison.matrix("unsupported").loc[list(instances)]
    where = "here" if len(instances) == 1 else "on some of these instances"
    absent = defaultdict(list)
    for solver in (solver for solver in comparison.solvers if solver not in drawn):
        if solver in reasons:
            absent[reasons[solver]].append(solver)
        elif (unsupported[solver] > 0).any():
            absent[f"unsupported {where}"].append(solver)
        elif unsupported[solver].isna().any():
            absent[f"not run {where}"].append(solver)
    clauses = [f"{listed(names, MOST_NAMED)} ({reason})" for reason, names in absent.items()]
    return f"Not drawn: {'; '.join(clauses)}." if clauses else ""
