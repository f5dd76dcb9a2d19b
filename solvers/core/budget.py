"""What a run is allowed, and what a search may still spend of it."""

import math
import time
from dataclasses import dataclass
from typing import Literal

from ...model import InputError

StoppedBy = Literal["finished", "time", "evaluations", "memory", "crash"]

LEAST_GRACE = 0.1


@dataclass(frozen=True)
class Limits:
    """A limit in seconds, in the solver's own unit of deterministic work, in both or in neither."""

    time_limit: float | None = None
    evaluations: int | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise InputError(f"the time limit must be a positive number, not {self.time_limit}")
        if self.evaluations is not None and not 1 <= self.evaluations < 2**63:
            raise InputError(f"evaluations must be from 1 to 2^63 - 1, not {self.evaluations}")

    def __bool__(self) -> bool:
        return self.time_limit is not None or self.evaluations is not None

    def start(self) -> "Budget":
        """The budget of a run that starts now."""
        return Budget(self.evaluations or math.inf, now() + (self.time_limit or math.inf))


def now() -> float:
    """The clock of every budget, in seconds."""
    return time.perf_counter()


def grace(time_limit: float) -> float:
    """How late an answer may come: enough to hand over a plan, and too little to search in."""
    return min(max(0.05 * time_limit, LEAST_GRACE), 1.0)


class BudgetExhausted(Exception):
    """Raised by `Budget.check`, to leave a search that is too deep to return from by steps."""

    def __init__(self, stopped_by: StoppedBy) -> None:
        self.stopped_by = stopped_by


class Budget:
    """The work and the time that a search has left.

    A run's budget counts evaluations. A phase gets a `part`, whose spending is charged to the whole
    and which may count in finer steps.
    """

    def __init__(self, limit: float = math.inf, deadline: float = math.inf) -> None:
        self.limit = limit
        self.deadline = deadline
        self._end = deadline
        self._start = now()
        self.used = 0
        self.used_at_last_check = 0
        """When `exhausted` was last asked. Any limit above this lets a search get as far."""
        self.ticks = 0
        """A rough count of microseconds that never reads the clock. Methods take turns by it, so
        that a run under a time limit is the beginning of the same run with more time."""
        self.timed_out = False
        """Whether the clock has cut this budget or a part short, so that a run may not repeat."""
        self._whole: Budget | None = None
        self._steps_per_unit = 1
        self._uncapped = 0
        """All the work that was spent, even beyond the limit."""

    @property
    def left(self) -> float:
        """The work that may still be spent, which is infinite without a limit."""
        return max(self.limit - self.used, 0)

    @property
    def evaluations(self) -> int | None:
        """What is left, as a library or a user's solver is told it: None is no limit."""
        return None if self.limit == math.inf else math.ceil(self.left)

    @property
    def timed(self) -> bool:
        """Whether there is a time limit."""
        return self.deadline < math.inf

    def seconds_used(self) -> float:
        """The time since the whole budget began."""
        return now() - self._start if self._whole is None else self._whole.seconds_used()

    def seconds_left(self) -> float:
        """The time until the deadline: never negative, and infinite without a time limit."""
        return max(self.deadline - now(), 0.0)

    def out_of_time(self) -> bool:
        """Whether the deadline has passed. If so, this budget and its wholes are ``timed_out``."""
        if now() < self.deadline:
            return False
        budget: Budget | None = self
        while budget is not None:
            budget.timed_out = True
            budget = budget._whole
        return True

    def exhausted(self) -> StoppedBy | None:
        """The limit that has been reached, if any has."""
        self.used_at_last_check = self.used
        if self.used >= self.limit:
            return "evaluations"
        return "time" if self.out_of_time() else None

    def stopping_limit(self) -> StoppedBy:
        """The limit to name for a search that is unfinished, even if it stopped a little early."""
        return "time" if self.timed and self.left else "evaluations"

    def check_time(self) -> None:
        """Raise `BudgetExhausted` if the deadline has passed."""
        if self.out_of_time():
            raise BudgetExhausted("time")

    def check(self) -> None:
        """Raise `BudgetExhausted` if the work is spent or the deadline has passed."""
        if stopped_by := self.exhausted():
            raise BudgetExhausted(stopped_by)

    def begin_evaluation(self, ticks: int) -> None:
        """Spend one evaluation that takes about this many ticks, or raise `BudgetExhausted`."""
        self.check()
        self.spend(1)
        self.ticks += ticks

    def spend(self, work: int) -> None:
        """Count work that is done. A last step that passes the limit counts only up to it."""
        charged = self._units_spent()
        self._uncapped += work
        self.used = self._uncapped if self._uncapped <= self.limit else math.ceil(self.limit)
        if self._whole is not None:
            self._whole.spend(self._units_spent() - charged)

    def _units_spent(self) -> int:
        """The work that was spent, in the whole budget's units and rounded up."""
        return -(-self._uncapped // self._steps_per_unit)

    def part(
        self,
        share: float = 1.0,
        *,
        time_share: float = 1.0,
        most_work: float = math.inf,
        steps_per_unit: int = 1,
    ) -> "Budget":
        """Give a phase a budget of its own, whose spending is charged to this one.

        Args:
            share: The share of both the work and the time that are left, from 0 to 1.
            time_share: A share of the time alone, for a phase that may use all the work.
            most_work: A cap on the part's work, in its own steps.
            steps_per_unit: How many of the part's steps make one unit of this budget.
        """
        work = min(share * self.left * steps_per_unit, most_work)
        unused_seconds = (1 - share * time_share) * self.seconds_left() if self.timed else 0.0
        part = Budget(work, self.deadline - unused_seconds)
        part._whole = self
        part._steps_per_unit = steps_per_unit
        return part

    def keep_back(self, seconds: float) -> None:
        """Stop at least this long before the end, to have the time to hand over a plan."""
        self.deadline = min(self.deadline, self._end - seconds)

    def before_last_step(self, share: float, most_seconds: float = math.inf) -> "Budget":
        """Give a part that has all the work, and leaves some time to a step after it.

        Args:
            share: The share of the time that is left to that step, from 0 to 1.
            most_seconds: No more than this is left to it.
        """
        part = self.part()
        if self.timed:
            part.keep_back(min(share * self.seconds_left(), most_seconds))
        return part
