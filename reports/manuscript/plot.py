"""Any one figure, for the chosen instances, solvers, metric and width.

To add a kind, write a function from a `Comparison` and a metric to a figure, and list it in
`PLOT_KINDS`. The comparison holds only the chosen runs.
"""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import seconds_to_optimum, traced_fitness
from ...bench.analysis.groups import ComparisonGroup, comparison_groups, finished_values
from ...bench.analysis.inference.statistics import FEWEST_INSTANCES
from ...bench.analysis.measures.metrics import OF_FRONT, RUN_METRICS, across_instances
from ...bench.analysis.ranking import rankings
from ...bench.store.features import FEATURES
from ...model.errors import InputError, unknown
from ...model.numbers import positive
from ...model.text import capitalized, listed, printable
from ..document.parts import Block, Figure, joined
from ..figures.boxes import Box, box_figure
from ..sections.across import rank_diagram
from ..sections.convergence import convergence_figure
from ..sections.failures import caveats
from ..sections.features import feature_figure
from ..sections.fronts import attainment_figure, best_plan_figure, family_figure
from ..sections.profiles import cost_profile, solved_figure, time_profile
from ..tables.captions import group_phrase, prose
from ..tables.notes import figure_note
from .generations import diversity_figure, log_figure, operators_figure

log = logging.getLogger(__name__)

NARROWEST, WIDEST = 2, 20
"""Inches."""
_MOST_PANELS = 24
_TRADED = ("waste", "cost", "max_stacks")


class PlotKind(NamedTuple):
    make: Callable[..., Block]
    """It may give a sentence instead of a figure, which says why there is nothing to draw."""
    metrics: Sequence[str] | None = None
    """Those that it can show. None stands for all."""
    default: str | None = None
    """The metric if none is chosen. None stands for the first of a report."""
    stretches: bool = True
    """Whether a wider figure is also taller. One with a line for each solver or cut is not."""


def _group(comparison: Comparison) -> ComparisonGroup:
    """The instances on which the most solvers compete under the same limits."""
    groups = [group for group in comparison_groups(comparison) if group.overall]
    if not groups:
        raise InputError("no solver supports any of these instances that has a plan")
    group = max(groups, key=lambda group: (len(group.solvers), len(group.instances)))
    if len(group.instances) < comparison.instances["digest"].nunique():
        log.warning(
            "the figure covers only %s; choose with -i and -s", printable(group_phrase(group))
        )
    if absent := [solver for solver in comparison.solvers if solver not in group.solvers]:
        log.warning("left out, with no runs that count there: %s", printable(listed(absent)))
    return group


def _family(comparison: Comparison) -> str:
    """The one problem that is chosen, under any of its limits, or else the hardest."""
    planned = comparison.runs.loc[comparison.runs["stocks"] > 0, "instance"].unique()
    if not len(planned):
        raise InputError("no run here has a plan to draw")
    (hardest,) = comparison.hardest(1, list(planned))
    if comparison.instances["family"].nunique() > 1:
        log.warning("this figure is of one instance, here %s; choose with -i", printable(hardest))
    return str(comparison.instances["family"][hardest])


def _boxes(comparison: Comparison, metric: str) -> Figure:
    """A panel for each instance, or one panel of their means if they are too many."""
    solvers, instances = comparison.solvers, list(comparison.instances.index)
    if len(instances) <= _MOST_PANELS:
        subject = "over the runs that gave a plan, with a scale for each instance"
        panels = {
            label: [_box(comparison, label, s, metric) for s in solvers] for label in instances
        }
    else:
        (metric,) = across_instances([metric])
        group = _group(comparison)
        means = finished_values(comparison, group, f"{metric}_mean")
        failed = group.of(comparison.matrix("failed")).sum()
        solvers, instances = group.solvers, group.instances
        panels = {"": [Box(means[s].dropna().to_numpy(), _failures(failed[s])) for s in solvers]}
        subject = f"on {group_phrase(group)}: a solver's mean on each one where no run failed"
    caption = joined(
        f"{capitalized(prose(metric))} {subject}. A box spans the quartiles, with a marker at the "
        "median, and its whiskers reach the last value within 1.5 times its height.",
        figure_note(comparison, metric, instances),
    )
    return box_figure(caption, RUN_METRICS[metric].title, comparison.places(solvers), panels)


def _box(comparison: Comparison, instance: str, solver: str, metric: str) -> Box:
    runs = comparison.runs_on([instance], [solver])
    values = runs.loc[runs["planned"], metric].dropna().to_numpy(np.float64)
    return Box(values, _failures(runs["failed"].sum()) if len(runs) else "n/a")


def _failures(runs: float) -> str:
    return f"{int(runs):,} failed" if runs else ""


def _over_seconds(comparison: Comparison, metric: str) -> Block:
    return convergence_figure(comparison, _group(comparison), metric, "seconds")


def _over_evaluations(comparison: Comparison, metric: str) -> Block:
    """GAs that share a fitness function show it by default, since they record its every step."""
    runs = comparison.runs
    objectives = set(traced_fitness(runs[runs["evaluations"].notna() & runs["stochastic"]]))
    if not comparison.selection.metrics and len(objectives) == 1 and objectives != {"cost"}:
        (metric,) = objectives
    return convergence_figure(comparison, _group(comparison), metric, "evaluations")


def _profile(comparison: Comparison, metric: str) -> Block:
    group = _group(comparison)
    if len(group.solvers) < 2:
        return "A profile needs two solvers."
    if metric != "seconds":
        return cost_profile(comparison, group)
    return time_profile(comparison, group, seconds_to_optimum(comparison, group.instances))


def _solved(comparison: Comparison, metric: str) -> Block:
    group = _group(comparison)
    return solved_figure(comparison, group, seconds_to_optimum(comparison, group.instances))


def _critical_difference(comparison: Comparison, metric: str) -> Block:
    found = rankings(comparison, [_group(comparison)])
    if found and found[0].friedman.p is not None:
        return rank_diagram(comparison, found[0])
    reason = found[0].friedman.reason if found else "too few solvers or instances"
    return f"Friedman's test needs three solvers and {FEWEST_INSTANCES} instances: {reason}."


def _of_family(make: Callable[[Comparison, str], Figure]) -> Callable[[Comparison, str], Figure]:
    return lambda comparison, metric: make(comparison, _family(comparison))


def _feature(comparison: Comparison, metric: str, feature: str | None = None) -> Block:
    if feature is None:
        raise InputError(f"--kind feature needs --feature, one of {listed(list(FEATURES))}")
    return feature_figure(comparison, _group(comparison), feature.replace("-", "_"), metric)


def _log(comparison: Comparison, metric: str, logged: str | None = None) -> Figure:
    return log_figure(comparison, _group(comparison), logged)


PLOT_KINDS = {
    "box": PlotKind(_boxes),
    "convergence": PlotKind(_over_seconds, default="gap"),
    "convergence-evaluations": PlotKind(_over_evaluations, default="gap"),
    "profile": PlotKind(_profile, ("cost", "gap", "seconds"), "cost"),
    "solved": PlotKind(_solved, ("seconds",), "seconds"),
    "critical-difference": PlotKind(_critical_difference, stretches=False),
    "front": PlotKind(_of_family(family_figure), _TRADED),
    "attainment": PlotKind(_of_family(attainment_figure), (*_TRADED, *OF_FRONT)),
    "cutting": PlotKind(_of_family(best_plan_figure), ("waste", "cost"), stretches=False),
    "feature": PlotKind(_feature, default="gap"),
    "diversity": PlotKind(lambda c, _: diversity_figure(c, _group(c)), ()),
    "operators": PlotKind(lambda c, _: operators_figure(c, _group(c)), ()),
    "log": PlotKind(_log),
}


def one_figure(
    comparison: Comparison, kind: str, width: float | None = None, **names: str | None
) -> Figure:
    """The figure of this kind, for the comparison's chosen metric if it has one.

    ``names`` may hold the ``feature`` for that kind, and the ``logged`` name for the kind ``log``.
    """
    if kind not in PLOT_KINDS:
        raise unknown("kind of plot", kind, PLOT_KINDS)
    if width is not None and not NARROWEST <= positive(width, "the width") <= WIDEST:
        raise InputError(f"the width must be from {NARROWEST} to {WIDEST} inches, not {width}")
    make, metrics, default, stretches = PLOT_KINDS[kind]
    metric = next(iter(comparison.selection.metrics), default or comparison.metrics[0])
    if metrics is not None and comparison.selection.metrics and metric not in metrics:
        shown = listed(metrics) if metrics else "its own values"
        raise InputError(f"--kind {kind} shows {shown}, not {metric}; box shows any metric")
    names = {key: name for key, name in names.items() if name is not None}
    if "feature" in names and kind != "feature":
        raise InputError(f"--feature goes with --kind feature, not with {kind}")
    figure = make(comparison, metric, **names)
    if not isinstance(figure, Figure):
        raise InputError(f"there is nothing to draw. {figure}")
    own, height = figure.size
    width = float(width or own)
    if stretches:
        height *= math.sqrt(width / own)
    caption = " ".join([figure.caption, *caveats(comparison)])
    return replace(figure, caption=caption, size=(width, height))
