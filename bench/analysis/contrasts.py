"""Each method against one control, row by row: the +, − and ≈ of a paper's table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .comparison import NO_GAP, Comparison
from .groups import ComparisonGroup
from .inference import statistics
from .inference.sample_size import enough_runs, instances_needed, runs_needed
from .inference.statistics import Floats, Sample, Significance, significant
from .measures.metrics import RUN_METRICS, TIMED, across_instances
from .ranking import paired_medians

Sign = Literal["+", "−", "≈", "?", "≠"]
"""Better than the control, worse, not shown to differ, too few values to tell, or another cost."""
Procedure = Literal["rank-sum", "sign", "direct", "welch", "signed-rank", "unequal cost"]
_NOT_TESTS = ("direct", "unequal cost")


class Contrast(NamedTuple):
    """A method against the control, before the correction for the others in its row."""

    procedure: Procedure
    test: Significance
    better: bool
    sizes: tuple[int, ...] = ()
    """How many values each side has, or how many pairs there are."""

    def can_tell(self, tests: int) -> bool:
        """Whether so many values could differ significantly, among so many tests."""
        if self.procedure in _NOT_TESTS:
            return True
        if self.procedure == "rank-sum":
            return enough_runs(self.sizes[0], self.sizes[1], tests)
        return min(self.sizes) >= self.needed(tests)

    def needed(self, tests: int) -> int:
        """The runs or instances that would be enough."""
        if self.procedure == "welch":
            return 2
        return runs_needed(tests) if self.procedure == "rank-sum" else instances_needed(tests)


UNEQUAL_COST = Contrast("unequal cost", Significance(None), False, (0,))
"""Stands for the contrast on a metric such as stacks, where no instance has equal costs."""


class Scores(NamedTuple):
    """One solver's runs on one instance, as `Comparison.scores` orders them."""

    values: Floats
    fixed: bool
    """Its one run is all that it can give: it is deterministic, and no clock affects the value."""


def tests_in(contrasts: Mapping[str, Contrast]) -> list[str]:
    """The methods whose contrast is a statistical test."""
    return [name for name, contrast in contrasts.items() if contrast.procedure not in _NOT_TESTS]


def signs(contrasts: Mapping[str, Contrast]) -> dict[str, Sign]:
    """The signs of one row, with Holm's correction for all its tests."""
    tests = tests_in(contrasts)
    adjusted = dict(zip(tests, statistics.holm(contrasts[n].test.p for n in tests), strict=True))
    found: dict[str, Sign] = {}
    for name, contrast in contrasts.items():
        if contrast is UNEQUAL_COST:
            found[name] = "≠"
        elif significant(adjusted.get(name, contrast.test.p)):
            found[name] = "+" if contrast.better else "−"
        else:
            found[name] = "≈" if contrast.can_tell(len(tests)) else "?"
    return found


def scores_by_instance(
    comparison: Comparison, instances: Sequence[str], metric: str, equal_cost: bool = False
) -> dict[str, dict[str, Scores]]:
    """By instance and solver, wherever the solver competes and a plan exists.

    With ``equal_cost`` they are the `Comparison.equal_cost_scores`, of the runs that have one.
    """
    runs = comparison.runs_on(instances).query("not impossible")
    of_runs = comparison.equal_cost_scores(metric) if equal_cost else comparison.scores(metric)
    values = statistics.rounded(of_runs.loc[runs.index].to_numpy(np.float64))
    fixed = (~runs["stochastic"] & (runs["stopped_by"] != "time")).to_numpy()
    fixed = fixed & (metric not in TIMED)
    places: dict[Any, Any] = runs.groupby(["instance", "solver"], observed=True).indices
    found: dict[str, dict[str, Scores]] = defaultdict(dict)
    for (instance, solver), at in places.items():
        own = values[at]
        found[instance][solver] = Scores(own[~np.isnan(own)], len(at) == 1 and bool(fixed[at[0]]))
    return found


def over_seeds(own: Scores, control: Scores) -> Contrast:
    """One solver's runs against the control's, on one instance."""
    # Only the order of the values matters. Ties make few orders, so each is tested once.
    first, second = sorted(own.values.tolist()), sorted(control.values.tolist())
    place = {value: n for n, value in enumerate(sorted({*first, *second}))}.__getitem__
    return _ordered(tuple(map(place, first)), own.fixed, tuple(map(place, second)), control.fixed)


@lru_cache(maxsize=4096)
def _ordered(
    own: Sequence[int], own_fixed: bool, control: Sequence[int], control_fixed: bool
) -> Contrast:
    if own_fixed and control_fixed:
        return Contrast("direct", Significance(float(own == control)), own[0] < control[0])
    if own_fixed or control_fixed:
        # With equal magnitudes, the signed-rank test is the sign test.
        sides = np.sign(np.subtract(own, control))
        return _paired("sign", sides, np.zeros(len(sides)))
    n, m = len(own), len(control)
    test = statistics.mann_whitney(own, control)
    return Contrast("rank-sum", test, (test.statistic or 0) < n * m / 2, (n, m))


def _paired(procedure: Procedure, own: ArrayLike, control: ArrayLike) -> Contrast:
    test = statistics.wilcoxon(own, control)
    return Contrast(procedure, test, (test.statistic or 0) < 0, (np.size(own),))


def against_summary(metric: str, quoted: Sample, decimals: int, control: Scores) -> Contrast | None:
    """Welch's test of a published mean. None if a failure leaves the control with no true mean."""
    if control.values.max() >= NO_GAP:
        return None
    lower = RUN_METRICS[metric].lower_is_better
    ours = Sample.of(control.values if lower else -control.values)
    if control.fixed:
        ours = ours._replace(size=2)  # With no spread, any size gives the one-sample test.
    # Unrounded, 0.91333 in every run would be significantly above a printed 0.9133.
    if decimals and round(ours.mean, decimals) == quoted.mean:
        ours = ours._replace(mean=quoted.mean)
    test = statistics.welch_test(quoted, ours)
    return Contrast("welch", test, (quoted.mean < ours.mean) == lower, (quoted.size, ours.size))


def over_instances(
    comparison: Comparison, group: ComparisonGroup, metric: str, control: str, equal_cost: bool
) -> dict[str, Contrast]:
    """The group's solvers against the control, on their `paired_medians`."""
    if control not in group.solvers:
        return {}
    (tested,) = across_instances([metric])
    pairs = [(solver, control) for solver in group.solvers if solver != control]
    samples = paired_medians(comparison, group, tested, pairs, equal_cost)
    return {
        solver: _paired("signed-rank", own, other) if len(own) else UNEQUAL_COST
        for (solver, _), (own, other) in samples.items()
    }
