"""How often a solver comes within some stocks of the optimum of Falkenauer's triplets."""

from typing import Literal, NamedTuple

from ..analysis.inference.intervals import share_interval
from ..analysis.inference.statistics import Interval
from ..analysis.stored.stored_runs import StoredRuns
from .batches import complete_runs


class Tally(NamedTuple):
    instances: int
    runs: int
    share: float
    interval: Interval | None
    """For the share. Each instance is one trial, since the runs on one are not independent."""
    mean_excess: float

    def verdict(self, claimed: float) -> Literal["holds", "higher", "lower", "untested"]:
        if self.interval is None:
            return "untested"
        # The claims are in whole percentages.
        low, high = (round(end, 2) for end in self.interval)
        return "lower" if high < claimed else "higher" if low > claimed else "holds"


def tally(
    results: StoredRuns, spec: str, evaluations: int, pieces: int, excess: int
) -> Tally | None:
    """The solver's record on the generated triplets of this size, or None if it has no runs."""
    runs = results.runs
    runs = runs[(runs["set"] == f"triplets{pieces}") & (runs["optimum"] == 1000 * pieces // 3)]
    runs = complete_runs(runs, spec, evaluations)
    if runs.empty:
        return None
    extra = runs["stocks"] - pieces // 3
    shares = (extra <= excess).groupby(runs["digest"]).mean()
    return Tally(
        len(shares),
        len(runs),
        float(shares.mean()),
        share_interval(shares) if len(shares) > 1 else None,
        float(extra.mean()),
    )
