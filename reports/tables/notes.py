"""The notes under tables and figures. Each is given only where the reader needs it."""

from collections.abc import Collection, Iterable, Sequence

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import sampled_solvers
from ...bench.analysis.groups import MOST_GROUPS
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import COUNTED, FROM_FRONT, RUN_METRICS, Statistic
from ...bench.analysis.standings import Standings, occurs
from ...model.text import capitalized, counted, listed
from ..document.parts import joined
from .captions import MOST_NAMED, limits_note, prose

EQUAL_COST = (
    "Two solvers have equal costs on an instance if their median runs do, and only their runs of "
    "that cost are compared."
)
CLAIMED = "Claimed counts proofs that rest on a user's solver's own, unchecked bound."
NOT_HONOURED = "n/a: the solver does not honour a rule that an instance uses."
_FRONT = (
    "The front gap is the excess of cost over the cheapest known plan with no more open stacks. "
    "The extra stacks are those above the fewest of any known plan that costs no more. The known "
    "plans are those of all the stored runs, and of the fronts that come with cutbench."
)
_FAILED = "The statistics leave them out, so the mean of a solver that failed never counts as best."
_FAILED_IN_GROUP = (
    "Over several instances, a solver's statistics leave out each one on which a run failed. They "
    "count as best only if they cover every instance that any solver finished."
)
_EVIDENCE = {
    "certified": "certified",
    "proved": "proved by cutbench",
    "planted": "planted by the generator",
    "quoted": "quoted",
    "bound": "only a bound",
}


def table_notes(
    comparison: Comparison,
    rows: Sequence[Standings],
    metrics: Sequence[str],
    statistics: Collection[Statistic] = (),
) -> list[str]:
    """What a table must say if it shows means, and these statistics, of the metrics."""
    instances = list(dict.fromkeys(label for row in rows for label in row.instances))
    averaged = [metric for metric in metrics if metric not in COUNTED]
    notes = [metric_note(comparison, averaged, instances), equal_cost_note(metrics)]
    if "best" in statistics and any(map(at_equal_cost, metrics)):
        notes.append("Its best on an instance is that of its cheapest runs.")
    if len(averaged) < len(metrics):
        best = ", and the best counts those that any seed solved" if "best" in statistics else ""
        notes.append(f"A count of instances is a mean over seeds{best}.")
    if any(row.group for row in rows):
        notes += _group_notes(comparison, rows, statistics if averaged else ())
    if occurs(rows, "failed"):
        notes.append("“Failed” counts the runs with no plan.")
        if averaged:
            notes += dict.fromkeys(_FAILED_IN_GROUP if row.group else _FAILED for row in rows)
    return [*notes, limits_note(comparison, instances)]


def _group_notes(
    comparison: Comparison, rows: Sequence[Standings], statistics: Collection[Statistic]
) -> list[str]:
    """How the ``statistics`` sum up a group, and which instances the groups lack."""
    notes = []
    if "sd" in statistics:
        notes.append("Over several instances, sd is the spread of their means over seeds.")
    if "best" in statistics:
        notes.append("Over several instances, best is the mean of the best run on each.")
    if "median" in statistics:
        notes.append("Over several instances, the median is that of their medians over seeds.")
    facts = comparison.instances
    if any(row.group.narrowed for row in rows if row.group):
        notes.append("“m of n” marks the instances on which further solvers compete.")
        admitted = comparison.matrix("unsupported")[~facts["impossible"]] == 0
        if len(admitted.drop_duplicates()) > MOST_GROUPS:
            notes.append(f"At most the {MOST_GROUPS} largest such groups of each set are shown.")
    if impossible := int(facts["impossible"].sum()):
        notes.append(f"Left out, since no plan exists: {counted(impossible, 'instance')}.")
    if facts["digest"].duplicated().any():
        notes.append("Instances with the same content count once in a group.")
    return notes


def metric_note(comparison: Comparison, metrics: Sequence[str], instances: Sequence[str]) -> str:
    """What a reader would not know of these metrics, on these instances."""
    meanings = {prose(metric): RUN_METRICS[metric].meaning for metric in metrics}
    sentences = [f"{capitalized(name)} is {text}." for name, text in meanings.items() if text]
    if "gap" in metrics:
        sentences.append(gap_note(comparison, instances))
    if any(metric in FROM_FRONT for metric in metrics):
        sentences.append(_FRONT)
    return joined(*sentences, horizon_note(comparison, metrics, instances))


def figure_note(comparison: Comparison, metric: str, instances: Sequence[str]) -> str:
    """What a figure must say if it shows this metric alone."""
    sentences = [metric_note(comparison, [metric], instances), limits_note(comparison, instances)]
    if at_equal_cost(metric):
        sentences.insert(1, "Cost is not shown, and a plan that wastes more may do better here.")
    return joined(*sentences)


def equal_cost_note(metrics: Iterable[str]) -> str:
    """What a table must say if it marks the best of any metric `at_equal_cost`."""
    names = listed([prose(metric) for metric in metrics if at_equal_cost(metric)])
    rule = "a solver counts as best only if it is also the cheapest; otherwise there is a trade-off"
    return names and f"On {names}, {rule}."


def order_note(comparison: Comparison, metrics: Collection[str]) -> str:
    """How ranks and tests on these metrics put the solvers on an instance in order."""
    sentences = ["On each instance, solvers are compared by their median runs."]
    if names := [prose(metric) for metric in metrics if metric in COUNTED]:
        sentences.append(f"For {listed(names)}, they are compared by their success rates.")
    if comparison.runs["failed"].any():
        sentences.append("A run with no plan comes last.")
    return joined(*sentences, horizon_note(comparison, metrics))


def horizon_note(
    comparison: Comparison, metrics: Iterable[str], instances: Sequence[str] | None = None
) -> str:
    """How far the primal integral runs and which traces are sampled, if it is among the metrics."""
    if "primal_integral" not in metrics:
        return ""
    horizon = "The primal integral runs to the time limit."
    if not comparison.same_horizon(instances):
        horizon = (
            "The primal integral runs to a run's time limit or, without one, to its end. The "
            "solvers here do not share a time limit, so their integrals do not compare."
        )
    runs = comparison.runs if instances is None else comparison.runs_on(instances)
    return joined(horizon, sampled_note(sampled_solvers(runs)))


def sampled_note(solvers: Sequence[str]) -> str:
    """What must be said of any figure or number that rests on these solvers' sampled traces."""
    names = listed(solvers, MOST_NAMED)
    return names and f"The traces of {names} are sampled, so an improvement may be timed late."


def evidence(comparison: Comparison) -> "pd.Series[str]":
    """By instance, what its optimum rests on, such as "certified", or "only a bound"."""
    known = comparison.results.known.provenance

    def words(digest: str) -> str:
        kind, source = known[digest]
        return f"{_EVIDENCE[kind]} from {source}" if source else _EVIDENCE[kind]

    return comparison.instances["digest"].map(words)


def source_note(comparison: Comparison, instances: Sequence[str] | None = None) -> str:
    """Where the optima of these instances, or of all, come from."""
    facts = _with_a_plan(comparison, instances)
    known = facts.index[facts["reference_kind"] == "optimum"]
    counts = evidence(comparison)[known].value_counts()
    clauses = [f"{words} on {counted(size, 'instance')}" for words, size in counts.items()]
    sentences = [f"The optimum is {listed(clauses)}."] if clauses else []
    if unknown := len(facts) - len(known):
        sentences.append(
            f"On {counted(unknown, 'instance')} only cutbench's own lower bound is known, so no "
            "run counts as reaching the optimum."
        )
    return " ".join(sentences)


def gap_note(comparison: Comparison, instances: Sequence[str]) -> str:
    """The sentence that says what the gaps on these instances are measured from."""
    facts = _with_a_plan(comparison, instances)
    unknown = list(facts.index[facts["reference_kind"] != "optimum"])
    reference = "the best proved bound"
    if len(unknown) < len(facts):
        exception = f", or over {reference} on {listed(unknown, 3)}" if unknown else ""
        reference = f"the optimum{exception}"
    return f"The gap is the excess of cost over {reference}."


def _with_a_plan(comparison: Comparison, instances: Sequence[str] | None) -> pd.DataFrame:
    facts = comparison.instances if instances is None else comparison.instances.loc[list(instances)]
    return facts[~facts["impossible"]]
