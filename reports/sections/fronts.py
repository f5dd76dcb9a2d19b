"""Figures of waste against open stacks, and the cutting diagram of one good plan."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.measures.from_cost import from_cost
from ...bench.analysis.measures.fronts import proved_points
from ...bench.analysis.measures.indicators import attainment_surface
from ...model.text import listed
from ..document.parts import Figure, slug
from ..figures.cutting import cutting_figure
from ..figures.front import Staircase, Surfaces, attainment_chart, tradeoff_chart
from ..figures.panels import chart_figure
from ..plans.text import describe
from ..tables.captions import budget_note, instance_phrase, limits_in_use

_MOST_FIGURES = 2
_MOST_PATTERNS = 40
"""In a cutting diagram whose labels can still be read."""
_MARKERS = {
    (True, True): "A filled point is proved in both {0} and stacks.",
    (True, False): "At a half-filled point the {0} is proved, but not the stacks.",
    (False, False): "At a hollow point the {0} is not proved.",
}


def front_figures(comparison: Comparison) -> list[Figure]:
    """A report's figures of the few problems that show the most, and one cutting diagram."""
    plans = comparison.runs[comparison.runs["planned"] & (comparison.runs["stocks"] > 0)]
    if plans.empty:
        return []
    families = _most_informative(comparison, plans)
    # They are numbered, since other instances may take their places as runs are added.
    figures = [
        replace(family_figure(comparison, family), name=f"front-{number}")
        for number, family in enumerate(families[:_MOST_FIGURES], start=1)
    ]
    with_fronts = set(plans.loc[plans["front_size"] > 1, "family"])
    for number, family in enumerate([f for f in families if f in with_fronts][:_MOST_FIGURES], 1):
        figures.append(replace(attainment_figure(comparison, family), name=f"attainment-{number}"))
    return [*figures, best_plan_figure(comparison, *families)]


def _most_informative(comparison: Comparison, plans: pd.DataFrame) -> list[str]:
    """The families by the most solvers and then the longest front, with the sets taking turns."""
    by_family = plans.groupby("family", sort=False)
    facts = by_family.agg(set=("set", "first"), solvers=("solver", "nunique"))
    facts["points"] = comparison.fronts["family"].value_counts()
    facts["spread"] = by_family["extra_stacks"].mean()
    facts = facts.sort_values(["solvers", "points", "spread"], ascending=False)
    turn = facts.groupby("set").cumcount()
    return list(turn.sort_values(kind="stable").index)


class _Backdrop:
    """One family's best known front, as waste unless its stocks have prices."""

    def __init__(self, comparison: Comparison, runs: pd.DataFrame) -> None:
        results, family = comparison.results, runs["family"].iloc[0]
        instance = results.instance(runs.index[0])
        facts = results.instances[runs["instance"].iloc[0]]
        waste = from_cost(instance, "waste")
        self.height = waste or float
        """From a plan's cost to its place on the axis."""
        self.title = "waste" if waste else "cost"
        self.axis = f"waste ({instance.unit})" if waste and instance.unit else self.title
        points = comparison.fronts[comparison.fronts["family"] == family]
        proofs = proved_points(points, results.known.bounds, facts.front.recorded)
        self.name = facts.name
        self.front = Staircase(
            points["max_stacks"].astype(int).tolist(),
            [self.height(cost) for cost in points["cost"]],
            [proof.cost for proof in proofs],
            [proof.stacks for proof in proofs],
        )
        shown = {(proof.cost, proof.cost and proof.stacks) for proof in proofs}
        meanings = (text for kind, text in _MARKERS.items() if kind in shown)
        self.key = " ".join(meanings).format(self.title)
        """How a caption explains those of the front's markers that it has."""


def attainment_figure(comparison: Comparison, family: str) -> Figure:
    """What the runs' fronts attain on the family's loosest instance, as limits are not pooled."""
    plans = comparison.runs[(comparison.runs["family"] == family) & comparison.runs["planned"]]
    loosest = plans.sort_values("stack_limit", ascending=False, na_position="first", kind="stable")
    label = loosest["instance"].iloc[0]
    runs = comparison.runs_on([label])
    backdrop = _Backdrop(comparison, runs)
    solvers = [solver for solver in comparison.solvers if (runs["solver"] == solver).any()]
    surfaces = []
    for solver in solvers:
        planned = runs.loc[runs["solver"] == solver, "planned"]
        fronts = [comparison.results.front_points(row) for row in planned.index[planned]]
        half = math.ceil(len(planned) / 2)
        levels = (attainment_surface(fronts, n) for n in (1, half, len(planned)))
        corners = ([(stacks, backdrop.height(cost)) for stacks, cost in own] for own in levels)
        surfaces.append(Surfaces(*(np.reshape(own, (-1, 2)) for own in corners)))
    chart = attainment_chart(comparison.places(solvers), surfaces, backdrop.front, backdrop.axis)
    caption = (
        f"Attainment surfaces of {backdrop.title} against open stacks on "
        f"{instance_phrase(comparison, label)}. A solver's line bounds what the fronts of at least "
        "half its runs attain, and its band reaches from what any attains to what all do. A run "
        f"without a plan attains nothing. The black line is the best known front. {backdrop.key}"
    )
    budgets = budget_note(comparison, [label], solvers)
    return chart_figure(slug(f"attainment {label}"), caption, chart, budgets)


def family_figure(comparison: Comparison, family: str) -> Figure:
    """The runs on one problem, under any of its limits, over its best known front."""
    runs = comparison.runs[(comparison.runs["family"] == family) & ~comparison.runs["unsupported"]]
    plans = runs[runs["planned"]]
    backdrop = _Backdrop(comparison, runs)
    title, name = backdrop.title, backdrop.name
    solvers = [solver for solver in comparison.solvers if (runs["solver"] == solver).any()]
    results = [
        np.unique(plans.loc[plans["solver"] == solver, ["max_stacks", title]].to_numpy(), axis=0)
        for solver in solvers
    ]
    chart = tradeoff_chart(comparison.places(solvers), results, backdrop.front, backdrop.axis)
    caption = (
        f"{title.capitalize()} against open stacks on {name}. The line is the best known front. "
        f"{backdrop.key} "
    )
    aside = "Runs are set slightly aside to keep them apart."
    caption += "Other markers are runs." if chart.apart else aside
    instances = list(runs["instance"].unique())
    for rule, values in limits_in_use(comparison, instances).items():
        shown = listed(list(map(str, values)))
        caption += f" They include runs with {rule.meaning} set to {shown}."
    budgets = budget_note(comparison, instances, solvers)
    return chart_figure(slug(f"front {name}"), caption, chart, budgets)


def best_plan_figure(comparison: Comparison, *families: str) -> Figure:
    """The cutting diagram of the cheapest plan of the first family where that is legible."""
    plans = comparison.runs[comparison.runs["planned"]]
    best = plans.sort_values(["cost", "max_stacks", "patterns"]).drop_duplicates("family")
    best = best.reset_index(names="row").set_index("family").loc[list(families)]
    run = best.iloc[int(best["patterns"].clip(lower=_MOST_PATTERNS).argmin())]
    instance, plan = comparison.results.instance(run["row"]), comparison.results.plan(run["row"])
    assert plan is not None
    caption = (
        f"The cheapest plan found for {instance_phrase(comparison, run['instance'])}, by "
        f"{run['solver']}: {describe(instance, plan)}. The cuts run from top to bottom, each with "
        "its repeats on the left and the stacks that are open on the right."
    )
    return cutting_figure(instance, plan, caption)
