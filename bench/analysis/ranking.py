"""How the solvers of a group rank on one metric, and what each adds to the best of them all.

Both rest on one median for each solver and instance.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from .comparison import NO_GAP, Comparison
from .groups import ComparisonGroup
from .inference import statistics
from .inference.sample_size import instances_needed
from .inference.statistics import Floats, Significance, TooFew, significant
from .measures.metrics import across_instances, score_sign

_Samples = dict[tuple[str, str], tuple["pd.Series[float]", "pd.Series[float]"]]


class PairwiseTest(NamedTuple):
    """Two solvers across the instances. The wins are the first one's."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    test: Significance
    adjusted: Significance
    """After Holm's correction for all the pairs of the group."""
    winner: str | None
    """The better solver, if the difference is significant."""

    @property
    def instances(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def loser(self) -> str | None:
        """The worse solver, if the difference is significant."""
        if self.winner is None:
            return None
        return self.second if self.winner == self.first else self.first


class EqualCostTest(NamedTuple):
    """Two solvers on a metric such as stacks, over the instances where their costs are equal."""

    pair: PairwiseTest
    means: tuple[float, float]
    """Each solver's mean over those instances and its runs of that cost, or NaN if none."""


@dataclass(frozen=True)
class Ranking:
    """The mean ranks of a group's solvers, with the tests of whether they differ."""

    group: ComparisonGroup
    metric: str
    ranks: dict[str, float]
    friedman: Significance
    pairs: list[PairwiseTest]

    @property
    def decisive(self) -> bool:
        """Whether a solver that won every instance would be significant after the correction."""
        return len(self.group.instances) >= instances_needed(len(self.pairs))

    @property
    def order(self) -> list[str]:
        """The solvers, from the best mean rank."""
        return sorted(self.ranks, key=lambda solver: self.ranks[solver])

    @property
    def leaders(self) -> list[str]:
        """The solvers with the best mean rank."""
        best = min(self.ranks.values())
        return [solver for solver, rank in self.ranks.items() if math.isclose(rank, best)]


def ranked_metrics(comparison: Comparison, group: ComparisonGroup) -> list[str]:
    """The tested metrics, less by default those that the group limits: no solver minimises them."""
    aimless = () if comparison.selection.metrics else group.limits
    return [metric for metric in across_instances(comparison.tested) if metric not in aimless]


def rankings(comparison: Comparison, groups: Sequence[ComparisonGroup]) -> list[Ranking]:
    """One for each tested metric and each group with two solvers and two instances."""
    return [
        rank_group(comparison, group, metric)
        for metric in across_instances(comparison.tested)
        for group in groups
        if min(len(group.solvers), len(group.instances)) > 1
        and metric in ranked_metrics(comparison, group)
    ]


def paired_medians(
    comparison: Comparison,
    group: ComparisonGroup,
    metric: str,
    pairs: Iterable[tuple[str, str]],
    equal_cost: bool = False,
) -> _Samples:
    """Each pair's median scores on the group's instances, or on those where costs are equal."""
    medians = group.of(comparison.median_scores(metric, equal_cost))
    samples = {}
    for first, second in pairs:
        rows = (
            medians[comparison.equal_cost(first, second)[medians.index]] if equal_cost else medians
        )
        samples[first, second] = rows[first], rows[second]
    return samples


def rank_group(comparison: Comparison, group: ComparisonGroup, metric: str) -> Ranking:
    """The ranks and tests of the group's solvers, by their `Comparison.median_scores`."""
    values = group.of(comparison.median_scores(metric)).to_numpy()
    ranks = dict(zip(group.solvers, statistics.mean_ranks(values).tolist(), strict=True))
    samples = paired_medians(comparison, group, metric, combinations(group.solvers, 2))
    return Ranking(group, metric, ranks, statistics.friedman(values), _pairwise_tests(samples))


def equal_cost_tests(
    comparison: Comparison, group: ComparisonGroup, metric: str
) -> list[EqualCostTest]:
    """Each pair of the group's solvers, tested on the metric where their costs are equal."""
    pairs = combinations(group.solvers, 2)
    samples = paired_medians(comparison, group, metric, pairs, equal_cost=True)
    means = score_sign(metric) * comparison.means(comparison.equal_cost_scores(metric))
    tests = []
    for pair, (scores, _) in zip(_pairwise_tests(samples), samples.values(), strict=True):
        on = means.loc[scores.index]
        tests.append(EqualCostTest(pair, (on[pair.first].mean(), on[pair.second].mean())))
    return tests


def _pairwise_tests(samples: _Samples) -> list[PairwiseTest]:
    """The tests of all the pairs, as one family."""
    tests = [statistics.wilcoxon(*scores) for scores in samples.values()]
    needed = instances_needed(len(samples))
    enough = [len(scores) >= needed for scores, _ in samples.values()]
    adjusted = statistics.corrected(tests, enough, TooFew("instances", needed))
    pairs = []
    for (first, second), test, corrected in zip(samples, tests, adjusted, strict=True):
        better = first if (test.statistic or 0) < 0 else second
        record = statistics.wins_ties_losses(*samples[first, second])
        winner = better if significant(corrected.p) else None
        pairs.append(PairwiseTest(first, second, *record, test, corrected, winner))
    return pairs


class Contribution(NamedTuple):
    """What one solver gives the virtual best. The first three fields count instances."""

    best: int
    alone_best: int
    alone_planned: int
    gap: float
    """Its own mean gap on the instances where any solver has a plan, or NaN if it lacks one."""
    marginal: float
    """How much the virtual best's mean gap rises without it, where another solver has a plan."""


class VirtualBest(NamedTuple):
    """The solver that would pick the best of a group on each instance."""

    planned: int
    gap: float
    contributions: dict[str, Contribution]


def virtual_best(comparison: Comparison, group: ComparisonGroup) -> VirtualBest:
    """By the solvers' median gaps, on the instances where any of them has a plan."""
    gaps = group.of(comparison.median_scores("gap")).to_numpy()
    gaps = gaps[np.isfinite(gaps).any(axis=1)]
    best = gaps.min(axis=1)
    is_best = statistics.rounded(gaps) == statistics.rounded(best)[:, None]
    contributions = {}
    for index, solver in enumerate(group.solvers):
        rest = np.delete(gaps, index, axis=1).min(axis=1)
        covered, own = np.isfinite(rest), is_best[:, index]
        counts = own.sum(), (own & (is_best.sum(axis=1) == 1)).sum(), (~covered).sum()
        marginal = _mean_gap(rest[covered]) - _mean_gap(best[covered])
        best_on, alone, only = map(int, counts)
        own_gap = _mean_gap(gaps[:, index])
        contributions[solver] = Contribution(best_on, alone, only, own_gap, marginal)
    return VirtualBest(len(best), _mean_gap(best), contributions)


def _mean_gap(gaps: Floats) -> float:
    # A median may lie half way to a run that has no gap.
    return float(gaps.mean()) if len(gaps) and gaps.max() < NO_GAP / 2 else math.nan
