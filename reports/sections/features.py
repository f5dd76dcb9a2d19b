"""Where a solver wins: the feature that separates two solvers, and results against a feature."""

import numpy as np
import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.features import (
    Record,
    Separation,
    feature_ranges,
    feature_values,
    separations,
    shown_apart,
)
from ...bench.analysis.groups import ComparisonGroup, finished_values
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...bench.analysis.ranking import ranked_metrics
from ...bench.store.features import FEATURES
from ...model import InputError
from ...model.text import counted, listed
from ..document.parts import Block, Figure, Section, joined, slug
from ..figures.curves import Scale
from ..figures.panels import chart_figure
from ..figures.scatter import Cloud, scatter_chart
from ..tables.captions import MOST_NAMED, group_phrase, prose
from ..tables.estimates import p_phrase
from ..tables.notes import figure_note, horizon_note
from .convergence import absences

_MOST_SENTENCES = 3


def feature_section(comparison: Comparison, groups: list[ComparisonGroup]) -> Section:
    """The features that separate solvers on the largest group. It is empty if no test finds one."""
    title = "Where a solver wins"
    contested = [group for group in groups if group.main and len(group.solvers) > 1]
    if not contested:
        return Section(title, [])
    group = max(contested, key=lambda group: len(group.instances))
    plain = (name for name in ranked_metrics(comparison, group) if not at_equal_cost(name))
    metric = next(plain, "gap")
    if not (found := separations(comparison, group, metric)):
        return Section(title, [])
    features, pairs = found[0].tests
    method = (
        f"This covers {group_phrase(group)}. A solver wins an instance if its median "
        f"{prose(metric)} is better. ρ is Spearman's correlation between a feature and losing, "
        f"tying or winning. Its permutation test is corrected for {counted(features, 'feature')} "
        f"and {counted(pairs, 'pair')} of solvers. Features vary together, so one that separates "
        f"need not be the cause. {horizon_note(comparison, [metric], group.instances)}"
    )
    blocks: list[Block] = [method.strip(), *map(_sentences, found[:_MOST_SENTENCES])]
    if weaker := len(found[_MOST_SENTENCES:]):
        blocks.append(f"Some feature also separates {counted(weaker, 'other pair')} of solvers.")
    figure = feature_figure(comparison, group, found[0].features[0], metric)
    return Section(title, [*blocks, figure] if isinstance(figure, Figure) else blocks)


def _sentences(found: Separation) -> str:
    best, *equals = (FEATURES[name].title for name in found.features)
    most, least = shown_apart([found.below.high, found.above.low])
    text = (
        f"The feature that best separates {found.first} and {found.second} is “{best}” "
        f"(ρ = {found.correlation:.2f}, {p_phrase(found.p)}). "
        f"Up to {most}, {_record(found, found.below)}. From {least}, {_record(found, found.above)}."
    )
    if equals:
        text += f" They are separated just as well by {listed([f'“{name}”' for name in equals])}."
    return text


def _record(found: Separation, record: Record) -> str:
    """Who wins how many of the instances on one side, the more successful solver first."""
    instances = counted(record.wins + record.ties + record.losses, "instance")
    if not record.wins and not record.losses:
        return f"they tie on the {instances}"
    wins = [(record.wins, found.first), (record.losses, found.second)]
    (most, leader), (fewer, other) = sorted(wins, reverse=True)
    return f"{leader} wins {most:,} of the {instances} and {other} wins {fewer:,}"


def feature_figure(comparison: Comparison, group: ComparisonGroup, name: str, metric: str) -> Block:
    """Each solver's mean on each instance against a feature, or why there is nothing to draw."""
    values = feature_values(comparison, name)[group.instances].dropna()
    feature = FEATURES[name]
    if values.empty:
        raise InputError(f"none of these instances has a {feature.title}")
    ranges = feature_ranges(comparison, name)
    means = finished_values(comparison, group, f"{metric}_mean")
    clouds, lacking = {}, []
    for solver in group.solvers:
        points = pd.DataFrame({"x": values, "y": means[solver]}).dropna()
        if len(points):
            by_range = points.groupby(ranges, observed=True).mean()
            clouds[solver] = Cloud(points.to_numpy(), by_range.to_numpy())
        if 0 < len(points) < len(values):
            lacking.append(f"{len(values) - len(points):,} for {solver}")
    if not clouds:
        return f"No solver has a mean {prose(metric)} on any of these instances."

    caption = (
        f"Mean {prose(metric)} against {feature.title} on {group_phrase(group)}. A small mark is "
        "one instance. The line joins the means over ranges of the feature."
    )
    if unknown := len(group.instances) - len(values):
        caption += f" The feature is not defined on {unknown:,} of them."
    if lacking:
        caption += f" Instances left out, where a run has no value: {listed(lacking, MOST_NAMED)}."
    reasons = dict.fromkeys(group.solvers, "some run has no value on each instance")
    caption = joined(caption, absences(comparison, group.instances, clouds, reasons))
    notes = joined(feature.definition, figure_note(comparison, metric, group.instances))

    x = Scale.around(feature.title, np.asarray(values, np.float64))
    results = np.concatenate([cloud.points[:, 1] for cloud in clouds.values()])
    y = Scale.spanning(RUN_METRICS[metric].title, results)
    chart = scatter_chart(comparison.places(clouds), list(clouds.values()), x, y)
    return chart_figure(slug(f"feature {name}"), caption, chart, notes)
