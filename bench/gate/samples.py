"""What the gate keeps of the runs of one solver on one instance."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ...solvers.registry import SUFFIXES
from ..analysis.comparison import Comparison
from ..analysis.measures.metrics import RUN_METRICS
from ..analysis.stored.stored_runs import StoredRuns
from ..run.identity import SolverInfo

PLANNED = ("optimal", "feasible")
ANSWERS = (*PLANNED, "infeasible", "unsupported")
"""The statuses that a baseline may hold."""

_STACKS = ("max_open", "max_stacks")
_DIGEST = 12
_DECIMALS = 6


class SampleKey(NamedTuple):
    solver: str
    instance: str


@dataclass(frozen=True)
class GateSample:
    """One solver's runs on one instance. Values are sorted, since their seeds do not matter."""

    stochastic: bool
    statuses: Mapping[str, int]
    values: Mapping[str, tuple[float, ...]]
    failure: str = ""
    """How many runs failed, and why the first did."""
    time: float | None = None
    """A run's median time in calibration workloads, if speed is watched."""

    @property
    def runs(self) -> int:
        return sum(self.statuses.values())


class Measurements(NamedTuple):
    samples: dict[SampleKey, GateSample]
    digests: dict[str, str]
    """By instance, so that an edited one is not taken for the one that was measured."""


def short_digest(digest: str) -> str:
    """As much of an instance's digest as a baseline keeps."""
    return digest[:_DIGEST]


def gated_metrics(solver: SolverInfo, priced: bool) -> list[str]:
    """The metrics that a solver tries to improve. Equally cheap plans differ in the rest.

    The first is the cost if the instance is ``priced``, and otherwise the waste.
    """
    metrics = ["cost" if priced else "waste"]
    if solver.sequenced or solver.objective == "contiguity_fitness":
        metrics += _STACKS
    metrics += [step.load().aim for suffix, step in SUFFIXES.items() if suffix in solver.suffixes]
    if solver.objective != "cost":
        metrics.append(solver.objective)
    return list(dict.fromkeys(metrics))


def measure(
    results: StoredRuns,
    recorded: Measurements | None = None,
    rows: "pd.Series[bool] | None" = None,
    watched: Sequence[str] = (),
) -> Measurements:
    """The samples of all the runs or these ``rows``.

    Beside each solver's own metrics, they hold those that are ``watched`` or in ``recorded``.
    """
    samples = {}
    runs = results.runs.assign(blocking=_blocking(results))
    earlier = recorded.samples if recorded else {}
    held = {name for sample in earlier.values() for name in sample.values}
    if derived := sorted({*watched, *held} - set(runs.columns)):
        runs = runs.join(Comparison(results).runs[derived])
    if rows is not None:
        runs = runs[rows]
    for labels, group in runs.groupby(["solver", "instance"], sort=False):
        key = SampleKey(*map(str, labels))
        solver = results.solvers[key.solver]
        metrics = gated_metrics(solver, results.instances[key.instance].priced)
        if "longest_offcut" in metrics and results.instance(group.index[0]).min_offcut is not None:
            metrics[metrics.index("longest_offcut")] = "scrap"  # Then that is the aim of +offcut.
        metrics += watched
        if key in earlier:
            metrics += earlier[key].values
        planned = group[group["status"].isin(PLANNED)]
        known = [name for name in metrics if len(planned) and planned[name].notna().all()]
        samples[key] = GateSample(
            solver.stochastic,
            dict(sorted(Counter(group["status"]).items())),
            {name: _values(name, planned[name]) for name in known},
            _failure(group),
        )
    solvers, measured = list(results.solvers), {key.instance for key in samples}
    return Measurements(
        dict(sorted(samples.items(), key=lambda sample: solvers.index(sample[0].solver))),
        {
            label: short_digest(facts.digest)
            for label, facts in results.instances.items()
            if label in measured
        },
    )


def _blocking(results: StoredRuns) -> "pd.Series[bool]":
    """The runs that fail the gate, whatever the baseline holds.

    The gate compares a solver only with itself, so it may record an excuse that nothing confirms.
    It may not record a plan that depends on when the run was stopped.
    """
    outcomes, by_the_clock = results.outcomes, results.runs["stopped_by"] == "time"
    return (outcomes["failed"] & ~outcomes["unconfirmed"]) | outcomes["cut_short"] | by_the_clock


def _values(metric: str, column: Iterable[float]) -> tuple[float, ...]:
    """The sorted values. All but lengths are rounded, as their last bits follow the machine."""
    values = (v if RUN_METRICS[metric].in_user_units else round(v, _DECIMALS) for v in column)
    return tuple(sorted(int(value) if float(value).is_integer() else value for value in values))


def _failure(runs: pd.DataFrame) -> str:
    failed = runs[runs["blocking"]]
    if failed.empty:
        return ""
    first = failed.iloc[0]
    cause = first["stopped_by"] if first["status"] in PLANNED else first["status"]
    if len(runs) > 1:
        cause += f" in {len(failed)} of {len(runs)} runs, first with seed {first['seed']}"
    return f"{cause}: {first['message']}".removesuffix(": ")
