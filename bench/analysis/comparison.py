"""The chosen runs with their outcomes and gaps, summed up by instance and solver."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from ...model import InputError
from .measures.equal_cost import at_equal_cost, cost_first_scores
from .measures.fronts import best_known_fronts, distances
from .measures.metrics import (
    COUNTED,
    FROM_FRONT,
    OF_FRONT,
    RUN_METRICS,
    SHARES,
    across_instances,
    score_sign,
)
from .measures.primal_integral import primal_integrals
from .stored.selection import Selection
from .stored.stored_runs import StoredRuns

_KEYS = ["instance", "solver"]
_COUNTS = ["planned", "failed", "unsupported", "reached", "proved", "claimed_proofs", "on_front"]
_LIMITS = ["time_limit", "evaluation_limit", "memory_limit"]
NO_GAP = 1e80
"""A plan that costs something has no gap to a reference of zero. Its score is at least this."""


class Comparison:
    """The stored runs that a selection chooses, from which every table and figure is made.

    ``runs`` keeps the row labels of ``results.runs``, and its solvers have their shown names.
    Without ``anytime``, the usual metrics omit the primal integral, which is slow to compute.
    """

    def __init__(
        self, results: StoredRuns, selection: Selection | None = None, anytime: bool = True
    ) -> None:
        self._anytime = anytime
        self.results, self.selection = results, selection or Selection()
        names = self.selection.shown_names(results)
        instances = self.selection.chosen_instances(results)
        runs = results.runs
        runs = runs[runs["solver"].isin(list(names)) & runs["instance"].isin(instances)]
        if runs.empty:
            raise InputError("there are no runs to report")
        runs = runs.assign(
            instance=pd.Categorical(runs["instance"], instances).remove_unused_categories(),
            solver=pd.Categorical(runs["solver"], list(names))
            .rename_categories(names)
            .remove_unused_categories(),
            gap=100 * runs["gap"],
        )
        self.fronts = best_known_fronts(results.known.plans, results.recorded_fronts)
        """From all the stored runs, so that leaving a solver out moves no other's figures."""
        outcomes = results.outcomes.rename(columns={"claimed_proof": "claimed_proofs"})
        runs = runs.join(distances(runs, self.fronts)).join(outcomes).join(results.indicators)
        self.runs = runs.sort_values(_KEYS, kind="stable").assign(
            reached=runs["gap"] == 0,
            optima=runs["gap"] == 0,
            on_front=(runs["front_gap"] == 0) & (runs["extra_stacks"] == 0),
        )
        self.solvers: list[str] = list(self.runs["solver"].cat.categories)
        self.labels = {name: label for label, name in names.items()}
        """The store's label for each shown name."""
        self.names = {self.labels[name]: name for name in self.solvers}
        """The shown name for each label."""
        self.infos = {name: results.solvers[self.labels[name]] for name in self.solvers}
        """What each solver is, by its shown name."""
        self._matrices: dict[Hashable, pd.DataFrame] = {}
        # It reads every trace, which is slow, so it is left empty unless it is shown.
        wanted = "primal_integral" in self.metrics
        self.runs["primal_integral"] = primal_integrals(results, self.runs) if wanted else np.nan
        wanted = not SHARES.keys().isdisjoint(across_instances(self.metrics))
        self.runs[list(SHARES)] = results.shares if wanted else np.nan

    @cached_property
    def instances(self) -> pd.DataFrame:
        """The facts of each instance, by its label, with the ``row`` of one of its runs."""
        first = self.runs.drop_duplicates("instance")
        facts = first[
            ["set", "family", "digest", "stack_limit", "reference", "reference_kind", "impossible"]
        ]
        return facts.assign(row=first.index).set_axis(pd.Index(first["instance"].astype(str)))

    def places(self, solvers: Iterable[str]) -> dict[str, int]:
        """Each solver's position among all the stored ones, which decides its look in figures."""
        stored = list(self.results.solvers)
        return {solver: stored.index(self.labels[solver]) for solver in solvers}

    @cached_property
    def priced(self) -> bool:
        """Whether less waste is not always less cost, among these runs."""
        return any(self.results.instances[label].priced for label in self.instances.index)

    @property
    def cost_metric(self) -> str:
        """What shows how cheap a plan is on one instance: the waste, unless that misleads."""
        return "cost" if self.priced else "waste"

    @cached_property
    def metrics(self) -> list[str]:
        """What the tables show."""
        usual = [self.cost_metric, "waste", "gap", "seconds", "max_open", "max_stacks", "patterns"]
        usual += [*FROM_FRONT, *(["primal_integral"] if self._anytime else []), *OF_FRONT]
        return list(dict.fromkeys(self.selection.metrics or usual))

    @cached_property
    def tested(self) -> list[str]:
        """What the statistics compare."""
        if self.selection.metrics:
            return self.metrics
        anytime = ["primal_integral"] if self._anytime and self.same_horizon() else []
        return [self.metrics[0], "max_stacks", *anytime]

    def same_horizon(self, instances: Sequence[str] | None = None) -> bool:
        """Whether the solvers share a time limit on each instance, as primal integrals need."""
        seconds = self.limits(instances)["time_limit"]
        by_instance = seconds.groupby(level="instance", observed=True)
        return bool(seconds.notna().all() and (by_instance.nunique() <= 1).all())

    @cached_property
    def unchecked_counts(self) -> pd.DataFrame:
        """The instances and solvers that have a ``claimed_count`` or a ``missing_count``."""
        flags = ["claimed_count", "missing_count"]
        return self.runs.loc[self.runs[flags].any(axis=1), [*_KEYS, *flags]].drop_duplicates()

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each instance and solver. Its figures cover the runs that gave a plan.

        The best value of a metric that is compared `at_equal_cost` is that of the cheapest runs.
        """
        grouped = self.runs.groupby(_KEYS, observed=True)
        scores = self.runs[list(RUN_METRICS)].where(self.runs["planned"], axis=0)
        for name in COUNTED:
            scores[name] = self.runs[name].astype(float).mask(self.runs["unsupported"])
        keys = [self.runs[key] for key in _KEYS]
        by_pair = scores.groupby(keys, observed=True)
        cheapest = scores["cost"] == by_pair["cost"].transform("min")
        eligible = scores.assign(
            **{name: scores[name].where(cheapest) for name in filter(at_equal_cost, RUN_METRICS)}
        ).groupby(keys, observed=True)
        lower = [name for name, info in RUN_METRICS.items() if info.lower_is_better]
        best = eligible.max().assign(**{name: eligible[name].min() for name in lower})
        parts: list[pd.DataFrame] = [
            grouped.size().to_frame("runs"),
            grouped[_COUNTS].sum(),
            grouped[[*_LIMITS, "reference_kind", "impossible"]].first(),
            by_pair.mean().add_suffix("_mean"),
            by_pair.std().add_suffix("_sd"),
            best.add_suffix("_best"),
            by_pair.median().add_suffix("_median"),
        ]
        summary = pd.concat(parts, axis=1)
        # A plan that costs something has no gap to a reference of zero. Then the mean and the
        # median have none either.
        for gap in ("gap", "front_gap"):
            complete = by_pair[gap].count() == summary["planned"]
            for column in (f"{gap}_mean", f"{gap}_median"):
                summary[column] = summary[column].where(complete)
        return summary.assign(finished=summary["planned"] == summary["runs"])

    def limits(self, instances: Sequence[str] | None = None) -> pd.DataFrame:
        """What the runs were allowed, for each of these instances and each solver that ran it."""
        limits = self.summary.loc[self.summary["unsupported"] == 0, _LIMITS]
        if instances is None:
            return limits
        return limits[limits.index.isin(instances, level="instance")]

    @property
    def limits_vary(self) -> bool:
        """Whether some solver was allowed more on one instance than on another."""
        by_solver = self.limits().groupby(level="solver", observed=True)
        return bool((by_solver.nunique(dropna=False) > 1).any(axis=None))

    def matrix(self, column: str) -> pd.DataFrame:
        """A column of `summary` with a row an instance and a column a solver; NaN where not run."""
        if column not in self._matrices:
            self._matrices[column] = _as_matrix(self.summary[column])
        return self._matrices[column]

    def scores(self, metric: str) -> "pd.Series[float]":
        """Each run's score for ranks and tests: less is better, and no plan is infinite.

        Where the metric is compared `at_equal_cost`, the scores only put the runs in the order
        "cheaper first, then the metric".
        """
        sign = score_sign(metric)
        if metric in COUNTED:
            return sign * self.runs[metric].astype(float)
        if at_equal_cost(metric):
            stored = self.results.runs
            own = self.results.shares[metric] if metric in SHARES else stored[metric]
            values = cost_first_scores(stored, sign * own).loc[self.runs.index]
        else:
            values = (sign * self.runs[metric]).fillna(NO_GAP * (1 + self.runs["cost"]))
        return values.where(self.runs["planned"], np.inf)

    def median_scores(self, metric: str, equal_cost: bool = False) -> pd.DataFrame:
        """The `medians` of the `scores`, or of the `equal_cost_scores`.

        For a count of instances they are the means, which are finer.
        """
        if metric in COUNTED:
            return -self.matrix(f"{metric}_mean")
        if (key := (metric, equal_cost)) not in self._matrices:
            scores = self.equal_cost_scores(metric) if equal_cost else self.scores(metric)
            self._matrices[key] = self.medians(scores)
        return self._matrices[key]

    def equal_cost(self, first: str, second: str) -> "pd.Series[bool]":
        """By instance, whether the two solvers' median runs have plans of the same cost.

        An even number of runs has two in the middle, and both must agree.
        """
        lower, upper = self._middle_costs
        same = (lower[first] == lower[second]) & (upper[first] == upper[second])
        return same & (upper[first] < np.inf)

    def equal_cost_scores(self, metric: str) -> "pd.Series[float]":
        """The metric of the runs that `equal_cost` pairs, so that less is better, and else NaN.

        They are the runs that cost what their solver's median run does, or the cheaper of two.
        """
        sign = score_sign(metric)
        lower, _ = self._middle_costs
        places = (self.runs[key].cat.codes for key in _KEYS)
        return (sign * self.runs[metric]).where(self.runs["cost"] == lower.to_numpy()[*places])

    @cached_property
    def _middle_costs(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The costs of the two middle runs, as matrices. No plan costs infinitely much."""
        by_pair = self.by_pair(self.runs["cost"].fillna(np.inf))
        lower = by_pair.quantile(0.5, interpolation="lower")
        upper = by_pair.quantile(0.5, interpolation="higher")
        return _as_matrix(lower), _as_matrix(upper)

    def medians(self, values: "pd.Series[float]") -> pd.DataFrame:
        """The median of a value of each run, as a matrix like `matrix`'s."""
        return _as_matrix(self.by_pair(values).median())

    def means(self, values: "pd.Series[float]") -> pd.DataFrame:
        """The same with the mean."""
        return _as_matrix(self.by_pair(values).mean())

    def by_pair(self, values: "pd.Series[Any]") -> "SeriesGroupBy[Any, Any]":
        """A value of each run, grouped by instance and solver."""
        return values.groupby([self.runs[key] for key in _KEYS], observed=True)

    def hardest(self, most: int, among: Sequence[str] | None = None) -> list[str]:
        """The instances with the most failures and then the largest gaps, in the usual order."""
        labels = list(self.instances.index if among is None else among)
        failed = (self.matrix("failed") / self.matrix("runs")).mean(axis=1)
        hardness = pd.DataFrame({"failed": failed, "gap": self.matrix("gap_mean").mean(axis=1)})
        ordered = hardness.loc[labels].sort_values(["failed", "gap"], ascending=False)
        kept = set(ordered.index[:most])
        return [label for label in labels if label in kept]

    def runs_on(self, instances: Sequence[str], solvers: Sequence[str] = ()) -> pd.DataFrame:
        """The runs on these instances, of these solvers or of all, less the excused ones."""
        runs = self.runs
        chosen = runs["instance"].isin(instances) & runs["solver"].isin(solvers or self.solvers)
        return runs[chosen & ~runs["unsupported"]]


def _as_matrix(values: "pd.Series[float]") -> pd.DataFrame:
    matrix = values.astype(float).unstack()
    return matrix.set_axis(matrix.index.astype(str)).set_axis(matrix.columns.astype(str), axis=1)
