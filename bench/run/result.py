"""The verified and scored result of one run."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ...model import Instance, Metrics, Number, Plan
from ...model.numbers import plain
from ...model.serialisation.plan_json import plan_to_json
from ...solvers.core.budget import Limits, StoppedBy
from ...solvers.core.protocol import Generations, Statistics

Status = Literal[
    "optimal",
    "feasible",
    "infeasible",
    "no_plan",
    "timeout",
    "memory",
    "unsupported",
    "invalid",
    "error",
]


class TracePoint(NamedTuple):
    """The plan and the bound that a run held at one moment, in the user's units."""

    seconds: float
    evaluations: int | None
    cost: float | None
    cost_bound: float | None


class FrontPlan(NamedTuple):
    """A verified plan that no other of its run beats in both open stacks and cost."""

    max_stacks: int
    cost: Number
    plan: Plan


@dataclass(frozen=True, kw_only=True)
class RunFacts:
    """The numbers, flags and words of a run, which its `Result` and its stored record share."""

    solver: str
    seed: int
    status: Status
    stopped_by: StoppedBy = "finished"
    message: str = ""
    """Why there is no plan, or why the run ended badly."""
    metrics: Metrics | None = None
    cost_bound: Number | None = None
    patterns_bound: int | None = None
    """After ``+pat``, no plan that costs no more than this one has fewer patterns."""
    claimed: bool = False
    """The bound, and any proof that rests on it, is a user's solver's claim."""
    too_large: bool = False
    """The status is unsupported because of size, not because of a rule."""
    budget: Limits = field(default_factory=Limits)
    """The budget that applied: the solver's default if none was given."""
    evaluations: int | None = None
    counted: bool = False
    """cutbench counted ``evaluations`` itself. Otherwise they are missing, or the solver's word."""
    found_at: int | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    exact_trace: bool = False
    """Each change of cost is in the trace where it happened. Otherwise the trace is sampled."""


@dataclass(frozen=True, kw_only=True)
class Result(RunFacts):
    """What one run of a solver gave, after the referee has verified and scored it.

    ``plan`` and ``metrics`` are set exactly when the status is optimal or feasible.
    """

    instance: Instance = field(repr=False)
    plan: Plan | None = field(default=None, repr=False)
    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    generations: Generations = field(default_factory=dict, repr=False, hash=False)
    """A GA's statistics by generation, as named columns."""
    history: tuple[tuple[int, float], ...] = field(default=(), repr=False)
    """A GA's best fitness as (evaluation, fitness), at each improvement."""
    front_plans: tuple[FrontPlan, ...] = field(default=(), repr=False)
    """By rising stacks. It is empty if the front is ``plan`` alone."""
    statistics: Statistics = field(default_factory=dict, repr=False, hash=False)
    """The numbers that the solver reported about its own run, by name. Nothing checks them."""

    @property
    def cuts(self) -> list[dict[str, Any]] | None:
        """The plan by lengths and labels, as in the JSON form."""
        return None if self.plan is None else plan_to_json(self.instance, self.plan)

    @property
    def patterns_proved(self) -> bool:
        """Whether it is proved that no plan at this cost has fewer patterns."""
        return self.metrics is not None and self.metrics.patterns == self.patterns_bound

    @property
    def front(self) -> list[list[dict[str, Any]]]:
        """The cuts of each plan that no other of the run beats, from the fewest open stacks."""
        own = [] if self.plan is None else [self.plan]
        plans = [point.plan for point in self.front_plans] or own
        return [plan_to_json(self.instance, plan) for plan in plans]

    def to_json(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        patterns = {"patterns_bound": self.patterns_bound, "patterns_proved": self.patterns_proved}
        return {
            "instance": self.instance.name,
            "solver": self.solver,
            "seed": self.seed,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "message": self.message or None,
            "cost_bound": None if self.cost_bound is None else plain(self.cost_bound),
            **(patterns if self.patterns_bound is not None else {}),
            "claimed": self.claimed,
            "budget": dict(vars(self.budget)),
            "evaluations": self.evaluations,
            "found_at": self.found_at,
            "seconds": round(self.seconds, 6),
            **({"statistics": dict(self.statistics)} if self.statistics else {}),
            "metrics": None if self.metrics is None else self.metrics.to_json(),
            "cuts": self.cuts,
        }
