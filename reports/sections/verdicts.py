"""A summary's sentences.

Each is read off the ranks, tests and means that the tables print, so it cannot disagree with them.
"""

from collections.abc import Sequence
from itertools import combinations

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import ComparisonGroup, finished_values
from ...bench.analysis.inference.sample_size import instances_needed
from ...bench.analysis.inference.statistics import TooFew, rounded
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import COUNTED, score_sign
from ...bench.analysis.ranking import EqualCostTest, Ranking, equal_cost_tests, rank_group
from ...model.text import capitalized, counted, fixed, listed
from ..document.parts import joined
from ..tables.captions import place_phrase, prose
from ..tables.decimals import distinct_decimals, mean_decimals

_MOST_NAMED = 4
_COUNTED_THINGS = {"max_stacks": "open stacks", "patterns": "patterns"}


def verdict(comparison: Comparison, group: ComparisonGroup, metrics: Sequence[str]) -> str:
    """A paragraph on one group, with a sentence for each finding on the ``metrics``."""
    scope = f"On {place_phrase(comparison, group)}"
    if absent := [solver for solver in comparison.solvers if solver not in group.solvers]:
        scope += f", without {listed(absent, _MOST_NAMED)}"
    if len(group.solvers) == 1:
        return f"{scope}: {group.solvers[0]} has no other solver to compare with."
    if not group.of(comparison.matrix("planned")).any(axis=None):
        return f"{scope}: no run gave a plan."
    repeated = (group.of(comparison.matrix("runs")) > 1).any(axis=None)
    sentences: list[str] = []
    for metric in metrics:
        ranking, name = rank_group(comparison, group, metric), subject(comparison, metric)
        # With several runs, solvers may tie in their medians and differ in a table's means.
        if repeated and metric not in COUNTED:
            name = f"median {name}"
        # The first sentence follows a colon. A lead starts with a solver's name, in its own case.
        cased = capitalized if sentences else str
        if at_equal_cost(metric):
            sentences.append(cased(_equal_cost(_leading_pair(comparison, ranking), metric, name)))
            sentences.append(_trade_off(comparison, group, metric))
        else:
            sentences.append(cased(_no_lead(ranking, name)) or _lead(comparison, ranking, name))
    return joined(f"{scope}:", *sentences)


def subject(comparison: Comparison, metric: str) -> str:
    """The metric's name in a verdict. The gap is called waste or cost, which rank alike."""
    return prose(comparison.cost_metric if metric == "gap" else metric)


def _no_lead(ranking: Ranking, name: str) -> str:
    """Why no solver leads, or nothing if some do."""
    if all(pair.wins == pair.losses == 0 for pair in ranking.pairs):
        return f"all the solvers tie on {name}."
    for pair in ranking.pairs:
        if pair.loser in ranking.leaders:
            return (
                f"no solver leads on {name}, since {pair.loser} has the best mean rank but "
                f"{pair.winner} is significantly better than it."
            )
    return ""


def _lead(comparison: Comparison, ranking: Ranking, name: str) -> str:
    """Who has the best mean rank, whom all of those beat, and whether another has the best mean."""
    metric, leaders = ranking.metric, ranking.leaders
    ties = {(pair.first, pair.second) for pair in ranking.pairs if pair.wins == pair.losses == 0}
    tied = ties.issuperset(combinations(leaders, 2))
    place = "tie for first" if tied else "share the best mean rank"
    text = (
        f"{listed(leaders, _MOST_NAMED)} {place if len(leaders) > 1 else 'ranks first'} on {name}"
    )

    wins = {(pair.winner, pair.loser) for pair in ranking.pairs}
    others = [solver for solver in ranking.ranks if solver not in leaders]
    beaten = [other for other in others if all((leader, other) in wins for leader in leaders)]
    if beaten == others and len(others) > 1:
        text += ", significantly ahead of all the others"
    elif beaten:
        text += f", significantly ahead of {listed(beaten, _MOST_NAMED)}"
    elif not ranking.decisive:
        needed = instances_needed(len(ranking.pairs))
        text += f" (too few instances to test each pair: {needed} needed)"
    elif tied:
        text += ", but not significantly"

    means = score_sign(metric) * _complete_means(comparison, ranking.group, metric)
    best = means.index[rounded(means) == rounded(means.min())]
    if len(best) and not best.isin(leaders).any():
        text += f"; {best[0]} has the best mean {prose(metric)}"
    return f"{text}."


def _leading_pair(comparison: Comparison, ranking: Ranking) -> EqualCostTest:
    """The first solver against the best that ever costs the same, if possible of the other kind.

    The two kinds are the GAs that maximise a fitness, and all the rest.
    """
    first, *others = ranking.order
    tests = equal_cost_tests(comparison, ranking.group, ranking.metric)
    by_pair = {frozenset(each.pair[:2]): each for each in tests}
    against = {other: by_pair[frozenset([first, other])] for other in others}

    is_ga = {solver: info.objective != "cost" for solver, info in comparison.infos.items()}
    rival = max(others, key=lambda s: (against[s].pair.instances > 0, is_ga[s] != is_ga[first]))
    return against[rival]


def _equal_cost(test: EqualCostTest, metric: str, name: str) -> str:
    pair = test.pair
    if not pair.instances:
        return (
            f"no instance has {pair.first} and {pair.second} at equal cost, so they are not "
            f"compared on {prose(metric)}."
        )
    scope = f"on {counted(pair.instances, 'instance')} at equal cost"
    if pair.ties == pair.instances:
        return f"{scope}, {pair.first} and {pair.second} tie on {name}."
    sides = [(pair.first, pair.wins, test.means[0]), (pair.second, pair.losses, test.means[1])]
    sides.sort(key=lambda side: (side[0] != pair.winner, -side[1]))
    (solver, wins, mean), (rival, losses, rival_mean) = sides
    better, worse = _comparatives(metric)
    outcome = "significant" if pair.winner else "not significant"
    if isinstance(pair.adjusted.reason, TooFew):
        outcome = "too few to test"
    decimals = mean_decimals(metric, test.means)
    own, other = fixed(mean, decimals), fixed(rival_mean, decimals)
    return (
        f"{scope}, {solver} has {better} than {rival} on {wins} and {worse} on {losses or 'none'} "
        f"(mean {own} against {other}, {outcome})."
    )


def _trade_off(comparison: Comparison, group: ComparisonGroup, metric: str) -> str:
    """A sentence if, by their means, one solver is the cheapest and another best on the metric."""
    gaps, means = (_complete_means(comparison, group, each) for each in ("gap", metric))
    losses = score_sign(metric) * means
    scores = {solver: rounded([gaps[solver], losses[solver]]).tolist() for solver in gaps.index}
    cheaper = min(scores, key=lambda solver: scores[solver], default="")
    dearer = min(scores, key=lambda solver: scores[solver][::-1], default="")
    if cheaper == dearer:
        return ""
    least_gap, other_gap = _figures("gap", gaps[cheaper], gaps[dearer])
    other_mean, best_mean = _figures(metric, means[cheaper], means[dearer])
    better, _ = _comparatives(metric)
    return (
        f"Overall there is a trade-off: {cheaper} is cheaper (mean gap {least_gap}% against "
        f"{other_gap}%), and {dearer} has {better} (mean {best_mean} against {other_mean})."
    )


def _complete_means(
    comparison: Comparison, group: ComparisonGroup, metric: str
) -> "pd.Series[float]":
    """The means of the solvers that finished all the instances, since only those compare."""
    return finished_values(comparison, group, f"{metric}_mean").mean(skipna=False).dropna()


def _comparatives(metric: str) -> tuple[str, str]:
    """What the better solver has, and then in brief what the worse one has."""
    if metric in _COUNTED_THINGS:
        return f"fewer {_COUNTED_THINGS[metric]}", "more"
    return f"better {prose(metric)}", "worse"


def _figures(metric: str, *means: float) -> list[str]:
    """Two means, with enough decimals to show that they differ."""
    decimals = distinct_decimals(means, mean_decimals(metric, means))
    return [fixed(mean, decimals) for mean in means]
