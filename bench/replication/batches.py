"""Finding the runs of one GA on one of the paper's problems, among whatever else is stored."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, cached_property
from operator import itemgetter

import numpy as np
import pandas as pd

from ...instances.built_in.hinterding_khan import paper_instance
from ...model.serialisation.instance_json import digest
from ..analysis.inference.statistics import Floats
from ..analysis.stored.stored_runs import StoredRuns
from .published import PublishedRow


@dataclass(frozen=True, eq=False)
class Batch:
    """Our runs for one row of the paper: at least one, each with a plan and its own seed."""

    row: PublishedRow
    runs: pd.DataFrame
    results: StoredRuns

    @property
    def fitness(self) -> Floats:
        return self.runs[self.row.metric].to_numpy(np.float64)

    @property
    def waste(self) -> Floats:
        return self.runs["waste"].to_numpy(np.float64)

    @property
    def patterns(self) -> Floats:
        return self.runs["patterns"].to_numpy(np.float64)

    @cached_property
    def lengths_per_stock(self) -> Floats:
        """For each run, the different lengths on a stock, averaged over its stocks."""
        plans = (plan for index in self.runs.index if (plan := self.results.plan(index)))
        totals = [sum(len(cut.pieces) * cut.repeat for cut in plan.cuts) for plan in plans]
        return np.asarray(np.divide(totals, self.runs["stocks"]), np.float64)

    def fitness_after(self, evaluations: int) -> Floats:
        """Each run's best fitness after so many evaluations."""
        found = (h[bisect_right(h, evaluations, key=itemgetter(0)) - 1] for h in self._histories)
        return np.array([fitness for _, fitness in found])

    @cached_property
    def _histories(self) -> list[tuple[tuple[int, float], ...]]:
        return self.results.histories(self.runs.index)


def find_batch(results: StoredRuns, row: PublishedRow, spec: str | None = None) -> Batch | None:
    """The runs of the row's GA, or of ``spec``, on the row's problem and at its budget."""
    runs = results.runs[results.runs["digest"] == _digest(row.instance)]
    runs = complete_runs(runs, spec or row.solver, row.evaluations)
    return Batch(row, runs, results) if len(runs) else None


def complete_runs(runs: pd.DataFrame, spec: str, evaluations: int) -> pd.DataFrame:
    """The runs of this solver and budget that ended normally, from one version of its code."""
    runs = runs[
        (runs["spec"] == spec)
        & runs["evaluation_limit"].eq(evaluations).fillna(False)
        & runs["stopped_by"].isin(["evaluations", "finished"])
        & runs["cost"].notna()
    ]
    runs = runs[runs["solver"].isin(runs["solver"][:1])]
    return runs.drop_duplicates(["digest", "seed"])


@cache
def _digest(name: str) -> str:
    return digest(paper_instance(name))
