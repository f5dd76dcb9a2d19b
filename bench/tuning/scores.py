"""One number for how well a setting did on a set of instances."""

import math
from typing import NamedTuple

import pandas as pd

from ...model import InputError
from ...model.errors import unknown
from ..analysis.measures.metrics import COUNTED, FROM_FRONT, RUN_METRICS, SHARES, score_sign
from ..analysis.stored.stored_runs import StoredRuns

_RELATIVE = (*FROM_FRONT, *COUNTED, "primal_integral")
_TUNABLE = [name for name in RUN_METRICS if name not in _RELATIVE]


class Score(NamedTuple):
    mean: float
    """NaN if any run failed."""
    failure: str = ""
    """Why the first such run did."""

    def loss(self, metric: str) -> float:
        """Less is better, and a failure is worst."""
        return math.inf if self.failure else score_sign(metric) * self.mean


def check_metric(name: object) -> str:
    if str(name) in _TUNABLE:
        return str(name)
    if str(name) in RUN_METRICS:
        raise InputError(f"{name} depends on what other runs find, so it cannot score a trial")
    raise unknown("metric", str(name), _TUNABLE)


def score_title(metric: str) -> str:
    if metric == "gap":
        return "mean gap in percent"
    info = RUN_METRICS[metric]
    relative = " as a percentage of the instance's lower bound" if info.in_user_units else ""
    return f"mean {info.title}{relative}"


def scores(results: StoredRuns, metric: str) -> dict[str, Score]:
    """Each solver's score over all its runs, but those on instances that can have no plan."""
    runs, outcomes = results.runs.join(results.indicators), results.outcomes
    if metric in SHARES:
        runs[metric] = results.shares[metric]
    values = _values(runs, metric).where(outcomes["planned"] & ~outcomes["cut_short"])
    found = {}
    for name, rows in runs.groupby("solver", sort=False).groups.items():
        own = values[rows][~outcomes["impossible"][rows]]
        if own.empty:
            found[str(name)] = Score(math.nan, "no instance has a plan")
        elif own.isna().any():
            run = runs.loc[own.index[own.isna()]].iloc[0]
            cause = f"{run['status']} on {run['instance']}: {run['message']}"
            found[str(name)] = Score(math.nan, cause.removesuffix(": "))
        else:
            found[str(name)] = Score(math.fsum(own) / len(own))
    return found


def _values(runs: pd.DataFrame, metric: str) -> "pd.Series[float]":
    """Each run's metric. A gap or a length is a percentage of its instance's lower bound."""
    # Not a bound from a run, since that would differ between trials.
    reference = runs["optimum"].fillna(runs["simple_bound"])
    percent = 100 / reference.where(reference > 0, 1)
    if metric == "gap":
        return (runs["cost"] - reference) * percent
    values = runs[metric].astype(float)
    return values * percent if RUN_METRICS[metric].in_user_units else values
