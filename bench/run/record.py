"""A result in the plain form that is sent between processes and stored."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

from ...model import Cut, Instance, Plan, text
from ...solvers.core.protocol import GA_COLUMNS, Generations
from .result import Result, RunFacts

_LONGEST_MESSAGE = 2000
_MOST_GENERATION_BYTES = 10_000


@dataclass(frozen=True, kw_only=True)
class RunRecord(RunFacts):
    """A `Result` without its instance, as a worker sends it and the store keeps it.

    The fields from ``plan`` on are JSON. The worker writes them, to spare the command that work.
    """

    peak_memory: int | None
    plan: str | None
    trace: str
    history: str
    environment: str
    front_points: str | None
    """The stacks and the cost of each plan of the front, or None if it is ``plan`` alone."""
    front: str | None
    """Those plans, with null in the place of ``plan``."""
    statistics: str | None
    """None if the solver reported none."""
    generations: str | None
    """None unless the solver is a GA that keeps them."""

    @classmethod
    def of(cls, result: Result, environment: str, peak_memory: int | None = None) -> "RunRecord":
        """Make the record of a result.

        Args:
            result: The run's result.
            environment: The machine and packages that made it, as JSON.
            peak_memory: The most bytes that it held, if they were measured.
        """
        front = result.front_plans
        points = [(point.max_stacks, float(point.cost)) for point in front]
        plans = [None if point.plan is result.plan else point.plan.cuts for point in front]
        return cls(
            **_facts(result, message=one_line(result.message)),
            peak_memory=peak_memory,
            plan=None if result.plan is None else _json(result.plan.cuts),
            trace=_json(result.trace),
            history=_json(result.history),
            environment=environment,
            front_points=_json(points) if front else None,
            front=_json(plans) if front else None,
            statistics=_json(result.statistics) if result.statistics else None,
            generations=_encode_generations(result.generations) if result.generations else None,
        )

    def to_result(self, instance: Instance, solver: str) -> Result:
        """The result as far as ``cutbench solve`` shows it: without its trace or its front."""
        return Result(
            **_facts(self, solver=solver),
            instance=instance,
            plan=None if self.plan is None else decode_plan(self.plan),
            history=tuple(map(tuple, json.loads(self.history))),
            statistics=json.loads(self.statistics or "{}"),
        )


def _facts(run: RunFacts, **changes: Any) -> dict[str, Any]:
    return {field.name: getattr(run, field.name) for field in fields(RunFacts)} | changes


def decode_plan(stored: str) -> Plan:
    """The plan of a run, from its field ``plan``."""
    return _plan(json.loads(stored))


def decode_front(stored: str | None, plan: Plan) -> list[Plan]:
    """The plans of a run's front, from its field ``front`` and its own plan."""
    return [plan if cuts is None else _plan(cuts) for cuts in json.loads(stored or "[null]")]


def decode_generations(stored: str | None) -> Generations:
    """A run's statistics by generation, from its field ``generations``."""
    return {
        name: [math.nan if value is None else value for value in column]
        for name, column in json.loads(stored or "{}").items()
    }


def _encode_generations(generations: Generations) -> str:
    """Write the table as JSON. If it is too long, keep every n-th row and the last."""
    stride = 1
    while True:
        kept = {name: _thinned(name, column, stride) for name, column in generations.items()}
        stored = _json(kept)
        if len(stored) < _MOST_GENERATION_BYTES or len(kept["evaluations"]) <= 2:
            return stored
        stride *= 2


def _thinned(name: str, column: Sequence[float], stride: int) -> list[float | None]:
    """Every n-th value and the last. A logged one is the mean over the rows that it stands for."""
    ends = [*range(1, len(column), stride), len(column)]
    if name in GA_COLUMNS:
        return [_rounded(column[end - 1]) for end in ends]
    spans = (column[start:end] for start, end in pairwise([0, *ends]))
    logged = ([value for value in span if not math.isnan(value)] for span in spans)
    return [_rounded(sum(values) / len(values)) if values else None for values in logged]


def _rounded(value: float) -> float | None:
    """A whole number as it is, another to six digits, and None for one that is not finite."""
    if not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) < 2**63 else float(f"{value:.6g}")


def _plan(cuts: list[Any]) -> Plan:
    return Plan(Cut(stock, tuple(map(tuple, pieces)), repeat) for stock, pieces, repeat in cuts)


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), default=lambda scalar: scalar.item())


def one_line(message: str) -> str:
    """Make a solver's message, which may hold anything at any length, a short printable line."""
    return text.printable(" ".join(message[:_LONGEST_MESSAGE].split()))
