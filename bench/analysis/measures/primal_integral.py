"""The primal integral: one number for how soon a run held how good a plan (Berthold, 2013).

It is the area under the run's primal gap, from the start to its time limit. The primal gap is 1
while there is no plan, and then the excess of cost over the reference as a share of the cost.
"""

from collections.abc import Sequence

import pandas as pd

from ...run.result import TracePoint
from ..stored.stored_runs import StoredRuns


def primal_integrals(results: StoredRuns, runs: pd.DataFrame) -> "pd.Series[float]":
    """The integral of each run with a plan, in seconds. With no time limit it runs to the end."""
    planned = runs[runs["cost"].notna()]
    horizons = planned["time_limit"].fillna(planned["seconds"])
    facts = zip(planned["seconds"], planned["cost"], planned["reference"], horizons, strict=True)
    areas = [
        _area([*trace, TracePoint(end, None, cost, None)], reference, horizon)
        for trace, (end, cost, reference, horizon) in zip(
            results.traces(planned.index), facts, strict=True
        )
    ]
    return pd.Series(areas, index=planned.index, dtype=float).reindex(runs.index)


def _area(trace: Sequence[TracePoint], reference: float, horizon: float) -> float:
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, _, cost, _ in trace:
        if cost is not None:
            until = min(max(seconds, since), horizon)
            area += gap * (until - since)
            since, gap = until, (cost - reference) / cost if cost > reference else 0.0
    return area + gap * (horizon - since)
