"""Sequencing on its own: a plan or a matrix of patterns, reordered and scored again."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, get_args

from ...model import Cut, Instance, Metrics, Plan, score, verify
from ...model.errors import unknown
from ...model.serialisation.plan_json import plan_to_json
from ...model.stacks import stack_profile
from ...solvers.core.budget import Budget, Limits
from ...solvers.sequencing.search import Approach, sequence_patterns, sequence_plan, warm_up
from ..run.conditions import fair_conditions

DEFAULT_SECONDS = 10.0


class Contiguity(NamedTuple):
    max_stacks: int
    mean_open: float


@dataclass(frozen=True, kw_only=True)
class _Reordering:
    method: Approach
    stacks_bound: int
    """No order of these patterns needs fewer stacks."""
    proved: bool
    """``max_stacks`` meets that bound."""
    seconds: float

    def _facts(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "proved": self.proved,
            "stacks_bound": self.stacks_bound,
            "seconds": round(self.seconds, 6),
        }


@dataclass(frozen=True, kw_only=True)
class SequencedPlan(_Reordering):
    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)
    metrics: Metrics
    before: Metrics = field(repr=False)

    @property
    def cuts(self) -> list[dict[str, Any]]:
        return plan_to_json(self.instance, self.plan)

    @property
    def within_limit(self) -> bool:
        """Whether the plan now meets the instance's stack limit, if it has one."""
        limit = self.instance.max_stacks
        return limit is None or self.metrics.max_stacks <= limit

    def to_json(self) -> dict[str, Any]:
        return {
            "instance": self.instance.name,
            "status": "feasible" if self.within_limit else "invalid",
            **self._facts(),
            "before": self.before.to_json(),
            "metrics": self.metrics.to_json(),
            "cuts": self.cuts,
        }


@dataclass(frozen=True, kw_only=True)
class SequencedMatrix(_Reordering):
    order: list[int]
    """The patterns in cutting sequence, counted from zero."""
    metrics: Contiguity
    before: Contiguity

    def to_json(self) -> dict[str, Any]:
        scores = {"before": self.before._asdict(), "metrics": self.metrics._asdict()}
        return {**self._facts(), **scores, "order": self.order}


def sequence(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = None,
    method: Approach = "exact",
) -> SequencedPlan:
    """Reorder a plan, which must be valid but may pass the instance's stack limit."""
    budget = _start(time_limit, method)
    unlimited = instance if instance.max_stacks is None else replace(instance, max_stacks=None)
    verify(unlimited, plan)
    before = score(instance, plan)
    budget.keep_back(budget.seconds_used())  # The new sequence is verified and scored too.
    with fair_conditions():
        reordered, bound = sequence_plan(plan, budget, method)
    verify(unlimited, reordered)
    metrics = score(instance, reordered)
    return SequencedPlan(
        instance=instance,
        plan=reordered,
        metrics=metrics,
        before=before,
        method=method,
        stacks_bound=bound,
        proved=metrics.max_stacks == bound,
        seconds=budget.seconds_used(),
    )


def sequence_matrix(
    patterns: Sequence[Sequence[int]],
    *,
    time_limit: float | None = None,
    method: Approach = "exact",
) -> SequencedMatrix:
    """Order patterns that are each cut once, given the distinct orders in each."""
    budget = _start(time_limit, method)
    found = sequence_patterns(patterns, [1] * len(patterns), budget, method)
    seconds = budget.seconds_used()
    metrics = _contiguity([patterns[index] for index in found.sequence])
    return SequencedMatrix(
        order=found.sequence,
        metrics=metrics,
        before=_contiguity(patterns),
        method=method,
        stacks_bound=found.bound,
        proved=metrics.max_stacks == found.bound,
        seconds=seconds,
    )


def _start(time_limit: float | None, method: Approach) -> Budget:
    """Check the choices, warm the search up, and then start the clock."""
    limits = Limits(DEFAULT_SECONDS if time_limit is None else time_limit)
    if method not in get_args(Approach):
        raise unknown("method", method, get_args(Approach))
    if method != "yuen":
        warm_up()
    return limits.start()


def _contiguity(patterns: Sequence[Sequence[int]]) -> Contiguity:
    profile = list(stack_profile([Cut.of(0, pattern) for pattern in patterns]))
    return Contiguity(
        max((stacks.during for stacks in profile), default=0),
        sum(stacks.after for stacks in profile) / max(len(profile), 1),
    )
