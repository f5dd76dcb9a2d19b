"""The numbers behind curves: progress from the stored traces, and performance profiles."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from ..run.result import TracePoint
from .comparison import Comparison
from .inference.statistics import Floats, rounded

SHORTEST = 0.001
"""Seconds. Differences below this are the clock's noise, so shorter times count as this."""
POINTS = 200
"""On a curve. More would show nothing more, and would make the files large."""

Clock = Literal["seconds", "evaluations"]
Steps = Sequence[tuple[float, float]]
"""A value from each moment on, in order of time."""


def is_sampled(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each run has a plan, and a trace that may show an improvement late or never."""
    return runs["planned"] & ~runs["exact_trace"]


def sampled_solvers(runs: pd.DataFrame) -> list[str]:
    """The solvers of which any of these runs `is_sampled`."""
    return [str(solver) for solver in runs.loc[is_sampled(runs), "solver"].unique()]


def traced_fitness(runs: pd.DataFrame) -> "pd.Series[str]":
    """The fitness that each run's history is of, or else its objective, which is ``cost``.

    The evaluator gives ``fitness`` to a user's solver that is judged on cost.
    """
    through_evaluator = runs["counted"] & ~runs["trusted"]
    return runs["objective"].mask(through_evaluator & (runs["objective"] == "cost"), "fitness")


def seconds_to_optimum(comparison: Comparison, instances: Sequence[str]) -> "pd.Series[float]":
    """For each run, when it found the optimum that it ended with. Infinite if it did not."""
    runs = comparison.runs
    reached = runs[runs["reached"] & runs["instance"].isin(instances)]
    traces = comparison.results.traces(reached.index)
    found = [
        _settled(trace, end) for trace, end in zip(traces, reached["seconds"].tolist(), strict=True)
    ]
    seconds = pd.Series(found, index=reached.index, dtype=float).clip(lower=SHORTEST)
    return seconds.reindex(runs.index, fill_value=np.inf)


def _settled(trace: Sequence[TracePoint], end: float) -> float:
    """When the cost last changed. A GA may hold a cheapest plan, and then prefer another."""
    for point in reversed(trace):
        if point.cost != trace[-1].cost:
            break
        end = point.seconds
    return end


def gap_steps(comparison: Comparison, runs: pd.DataFrame, clock: Clock) -> list[Steps]:
    """Each run's gap in per cent as it went. A run with no plan, or no such clock, has no steps."""
    found: list[Steps] = []
    facts = runs[["planned", clock, "cost", "reference"]].itertuples(index=False, name=None)
    traces = comparison.results.traces(runs.index)
    earliest = SHORTEST if clock == "seconds" else 0
    for (planned, end, cost, reference), trace in zip(facts, traces, strict=True):
        costs = [(getattr(point, clock), point.cost) for point in trace if point.cost is not None]
        costs = [(at, c) for at, c in costs if at is not None]
        if not pd.isna(end) and (not costs or costs[-1][1] != cost):
            costs.append((end, cost))
        gaps = [(max(at, earliest), 100 * (c - reference) / reference) for at, c in costs]
        found.append(gaps if planned else [])
    return found


def quartiles(runs: Sequence[Steps], moments: Floats, before: float) -> Floats:
    """Three rows: the runs' lower quartile, median and upper quartile at each moment.

    ``before`` is the value of a run that has none yet: the infinity on the bad side.
    """
    held = [
        np.array([before, *(value for _, value in steps)])[
            np.searchsorted([at for at, _ in steps], moments, side="right")
        ]
        for steps in runs
    ]
    ordered = np.sort(held, axis=0)
    places = (len(runs) - 1) * np.array([0.25, 0.5, 0.75])
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    # Midpoints, since interpolation between two infinities is undefined.
    return np.asarray((below + above) / 2, dtype=np.float64)


def quartiles_while_running(runs: Sequence[Floats], windows: int) -> tuple[Floats, Floats]:
    """Moments, and at each the three quartiles of the runs that are still going.

    A run has a row of a moment and a value for each of its samples, and is interpolated between
    them. The time in which at least half the runs are going is split into equal ``windows``, and
    a run's value is its mean over a window.
    """
    start = np.quantile([run[0, 0] for run in runs], 0.5, method="lower")
    moments = np.linspace(start, _half_ended(runs), POINTS)
    held = [np.interp(moments, run[:, 0], run[:, 1], left=np.nan, right=np.nan) for run in runs]
    means = pd.DataFrame(held).T.groupby(np.arange(POINTS) * windows // POINTS).transform("mean")
    return moments, means.quantile([0.25, 0.5, 0.75], axis=1).to_numpy()


def pooled_shares(
    parts: Sequence[Floats], wholes: Sequence[Floats], windows: int
) -> tuple[Floats, Floats]:
    """The edges of equal windows, and in each the percentage that some counts are of others.

    Each run has rows of a moment and a cumulative count. The share is NaN if nothing was counted.
    """
    edges = np.linspace(min(run[0, 0] for run in wholes), _half_ended(wholes), windows + 1)
    part, whole = (
        np.diff(np.sum([np.interp(edges, run[:, 0], run[:, 1]) for run in runs], axis=0))
        for runs in (parts, wholes)
    )
    return edges, np.divide(100 * part, whole, out=np.full(windows, np.nan), where=whole > 0)


def _half_ended(runs: Sequence[Floats]) -> float:
    """The last moment at which half the runs are still going."""
    return float(np.quantile([run[-1, 0] for run in runs], 0.5, method="higher"))


def ratios_to_best(values: Floats) -> Floats:
    """Each value over the least of its row. A failure stays infinite, even where all failed."""
    best = values.min(axis=1, keepdims=True)
    ratios = np.where(np.isfinite(values) & (values == best), 1.0, np.inf)
    np.divide(values, best, out=ratios, where=np.isfinite(values) & (best > 0))
    return ratios


def share_within(values: Floats, points: Floats, weights: Floats | None = None) -> Floats:
    """The percentage of the values, by weight, that are at most each point."""
    order = np.argsort(values)
    held = np.append(0, np.cumsum(np.ones(len(values)) if weights is None else weights[order]))
    places = np.searchsorted(rounded(values[order]), rounded(points), side="right")
    return np.asarray(100 * held[places] / held[-1], dtype=np.float64)
