"""Checks between runs, and the reference that gaps are measured from.

A run's referee sees that run alone. Here every bound meets every verified plan and the recorded
optimum, whichever suite of whichever folder they came from.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from ....instances.optima import Evidence, Provenance
from ....model.metrics import METRICS
from ...store.fronts import FRONT_COLUMNS
from ...store.reading import KnownBound, VerifiedCost


class KnownResults(NamedTuple):
    """All that the folders know of their instances, whatever is selected for a report."""

    plans: Sequence[VerifiedCost]
    bounds: Sequence[KnownBound]
    """Those that nothing refutes."""
    attained: Mapping[str, float]
    """By digest, the least cost of a verified plan or a recorded optimum, if there is either."""
    conflicts: Mapping[str, Sequence[str]]
    """By digest, a sentence for each recorded optimum or bound of ours that is refuted."""
    provenance: Mapping[str, Provenance]
    """By digest, the strongest evidence that the attained cost is the least, or else ``bound``."""

    @classmethod
    def of(cls, plans: Sequence[VerifiedCost], bounds: Iterable[KnownBound]) -> "KnownResults":
        by_family, by_digest = defaultdict(list), defaultdict(list)
        for plan in plans:
            by_family[plan.family].append(plan)
        for bound in bounds:
            by_digest[bound.digest].append(bound)
        sound, attained, conflicts, provenance = [], {}, {}, {}
        for digest, own in by_digest.items():
            cheapest = _least_cost(by_family[own[0].family], own[0].metric_limits)
            least = min([cheapest, *(bound.cost for bound in own if bound.source == "recorded")])
            attained[digest] = least if math.isfinite(least) else math.nan
            sound += [bound for bound in own if bound.cost <= least]
            refuted = (_conflict(b, least, cheapest) for b in own if b.cost > least)
            conflicts[digest] = list(dict.fromkeys(refuted))
            # A bound proves an optimum only together with a verified plan of that cost.
            tight = (bound for bound in own if bound.cost == attained[digest])
            reasons = (b.provenance for b in tight if b.source == "recorded" or b.cost == cheapest)
            provenance[digest] = min(reasons, key=_weakness, default=Provenance("bound"))
        conflicts = {digest: texts for digest, texts in conflicts.items() if texts}
        return cls(plans, sound, attained, conflicts, provenance)

    @property
    def impossible(self) -> set[str]:
        """The digests of the instances that are proved to have no plan."""
        return {bound.digest for bound in self.bounds if bound.cost == math.inf}


def _weakness(provenance: Provenance) -> int:
    return get_args(Evidence).index(provenance.kind)


def _least_cost(plans: Iterable[VerifiedCost], limits: Mapping[str, int]) -> float:
    """A plan counts under all the limits that it keeps."""
    allowed = (p for p in plans if all(p.metrics[name] <= most for name, most in limits.items()))
    return min((plan.cost for plan in allowed), default=math.inf)


def _conflict(bound: KnownBound, least: float, cheapest: float) -> str:
    if bound.source == "recorded":
        claim = f"the recorded optimum is {bound.cost:.15g}"
    elif math.isinf(bound.cost):
        claim = "a built-in solver said that no plan exists"
    else:
        claim = f"cutbench gave the bound {bound.cost:.15g}"
    evidence = "a verified plan costs" if least == cheapest else "an optimum is recorded at"
    return f"{claim}, but {evidence} {least:.15g}"


def cross_check(runs: pd.DataFrame, known: KnownResults) -> None:
    """Make refuted runs invalid, and add the columns reference, reference_kind and gap."""
    optima = {bound.digest: bound.cost for bound in known.bounds if bound.source == "recorded"}
    finite = sorted((b for b in known.bounds if b.cost < math.inf), key=lambda bound: bound.cost)
    greatest = {bound.digest: bound.cost for bound in finite}
    runs["optimum"], attained, reference = (
        runs["digest"].map(costs).astype("float64") for costs in (optima, known.attained, greatest)
    )
    _refute(runs, attained)
    _refuse_overspent(runs)
    runs["reference"] = reference = reference.fillna(0)
    runs["reference_kind"] = np.where(reference == attained, "optimum", "bound")
    excess = runs["cost"] - reference
    runs["gap"] = (excess / reference.where(reference > 0)).mask(excess == 0, 0.0)


def _refute(runs: pd.DataFrame, attained: "pd.Series[float]") -> None:
    too_high = runs["cost_bound"] > attained
    refuted = too_high | ((runs["status"] == "infeasible") & attained.notna())
    if not refuted.any():
        return
    sources = np.where(attained == runs["optimum"], "the known optimum", "a verified plan")
    messages = [
        (f"the bound {bound:.15g} is too high" if bound > cost else "it said that no plan exists")
        + f": {source} costs {cost:.15g}"
        for bound, cost, source in zip(
            runs.loc[refuted, "cost_bound"], attained[refuted], sources[refuted], strict=True
        )
    ]
    _invalidate(runs, refuted, messages)


def _refuse_overspent(runs: pd.DataFrame) -> None:
    """The referee of version 0.1 let a run report more evaluations than it was allowed."""
    over = (runs["evaluations"] > runs["evaluation_limit"]).fillna(False).astype(bool)
    over &= runs["status"] != "invalid"
    if over.any():
        counts = runs.loc[over, ["evaluations", "evaluation_limit"]].itertuples(index=False)
        text = "it reported {:,} evaluations, more than its budget of {:,}"
        _invalidate(runs, over, [text.format(*pair) for pair in counts])


def _invalidate(runs: pd.DataFrame, rows: "pd.Series[bool]", messages: list[str]) -> None:
    runs.loc[rows, "message"] = messages
    runs.loc[rows, "status"] = "invalid"
    runs.loc[rows, "claimed"] = False
    runs.loc[rows, ["cost_bound", *METRICS, *FRONT_COLUMNS]] = np.nan
    runs.loc[rows, ["found_at", "patterns_bound"]] = pd.NA
