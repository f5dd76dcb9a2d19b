"""One run in this process: warm the solver up, start the clock, and let the referee judge."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace

from ...model import InputError, Instance, InvalidPlan
from ...solvers.core.budget import Limits, StoppedBy, now
from ...solvers.core.protocol import (
    Context,
    Infeasible,
    OperatorFailed,
    Outcome,
    Solver,
    TooLarge,
    Unsupported,
)
from .conditions import fair_conditions
from .referee import OVERRAN, Referee, last_moment
from .result import Result, Status

log = logging.getLogger(__name__)


def check_seed(seed: int) -> None:
    """Raise `InputError` unless the seed is one that the store can hold."""
    if not 0 <= seed < 2**63:
        raise InputError(f"the seed must be from 0 to 2^63 - 1, not {seed}")


def execute(
    instance: Instance,
    solver: Solver,
    seed: int = 0,
    budget: Limits | None = None,
    on_report: Callable[[Outcome, float], None] | None = None,
    kept_back: float = 0.0,
) -> Result:
    """Run a solver on an instance, and judge what it gives.

    A solver cannot be stopped from here, but what it says after its `last_moment` is ignored.

    Args:
        instance: The instance, whose name the solver is not shown.
        solver: The solver, which is warmed up off the clock.
        seed: The seed of its random numbers.
        budget: The limits of the run. Without any, the solver's default applies.
        on_report: Gets each report that comes in time, with the seconds since the start.
        kept_back: The seconds of any time limit that are the caller's, and not the solver's.

    Returns:
        The verified and scored result. Whatever the solver's search raises becomes its status.
    """
    check_seed(seed)
    budget = budget or solver.default_budget(instance)
    referee = Referee(instance, solver.name, seed, budget, solver.objective, solver.built_in)
    anonymous = instance.anonymous
    cutoff = last_moment(budget)
    solver.warm_up(anonymous)

    def report(outcome: Outcome) -> None:
        if (seconds := now() - start) > cutoff:
            return
        try:
            referee.observe(outcome, seconds)
        finally:
            if on_report is not None:
                on_report(outcome, seconds)

    searching = replace(budget, time_limit=budget.time_limit and budget.time_limit - kept_back)
    outcome, failure = Outcome(), None
    with fair_conditions():
        start, cpu_start = now(), time.process_time()
        try:
            outcome = solver.solve(anonymous, Context(seed, searching.start(), report))
        except Exception as error:
            failure = error
        seconds, cpu_seconds = now() - start, time.process_time() - cpu_start
    refused = isinstance(failure, TooLarge) and solver.built_in and seconds <= cutoff
    if refused or isinstance(failure, OperatorFailed):
        referee = replace(referee)  # A new one has seen no plan.
    if seconds > cutoff:
        message = f"{OVERRAN}; what it found later does not count"
        return referee.result("time", "timeout", message, seconds=seconds, cpu_seconds=cpu_seconds)
    try:
        referee.observe(outcome, seconds)
    except InvalidPlan as error:
        failure = error
    return referee.result(
        *_ending(outcome, failure),
        too_large=isinstance(failure, TooLarge) and referee.best.plan is None,
        seconds=seconds,
        cpu_seconds=cpu_seconds,
    )


def _ending(outcome: Outcome, failure: Exception | None) -> tuple[StoppedBy, Status, str]:
    """Why the run stopped, its status if it has no plan, and the message."""
    match failure:
        case None:
            return outcome.stopped_by, "timeout" if outcome.stopped_by == "time" else "no_plan", ""
        case Unsupported():
            return "finished", "unsupported", str(failure)
        case Infeasible():
            return "finished", "infeasible", str(failure)
        case InvalidPlan():
            return "finished", "invalid", str(failure)
        case OperatorFailed():
            return "crash", "error", str(failure)
        case MemoryError():
            return "memory", "memory", "the solver ran out of memory"
        case _:
            log.debug("the solver raised", exc_info=failure)
            return "crash", "error", f"{type(failure).__name__}: {failure}"
