"""What a supervisor sees of one run, and its record if the run crashes or passes a limit."""

import math
import pickle
import time
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ...model import InvalidPlan
from ...solvers.core.budget import StoppedBy
from ...system.memory import show_size
from ..run.environment import environment
from ..run.record import RunRecord, one_line
from ..run.referee import OVERRAN, Referee, last_moment
from ..run.result import Status
from .messages import Reported, Started, Task

_UNREAD_BYTES = 2**24


class RunMonitor:
    """Follows one run from outside its worker, and makes its record if the worker cannot.

    Reports are kept unread until they are needed, so that verifying twice takes no core.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._since = time.monotonic()
        self.started: Started | None = None
        self.cutoff = math.inf
        """The seconds after which no answer counts."""
        self.peak_memory = 0
        self.cpu_seconds = 0.0
        self._ceiling = math.inf
        self._unread: list[Reported] = []
        self._unread_bytes = 0

    @property
    def seconds(self) -> float:
        """Since the clock started or, before that, since the warm-up did."""
        return time.monotonic() - self._since

    @property
    def over_memory(self) -> bool:
        return self.peak_memory > self._ceiling

    def start(self, started: Started) -> None:
        self.started, self._since = started, time.monotonic()
        self.peak_memory = started.memory
        self.cutoff = last_moment(started.limits)
        self._ceiling = started.memory + (self._task.memory_limit or math.inf)

    def add_report(self, report: Reported) -> None:
        """Keep a report, unless the run has passed its memory limit. A late one is never sent."""
        self.peak_memory = max(self.peak_memory, report.peak_memory)
        if not self.over_memory:
            self._unread.append(report)
            self._unread_bytes += len(report.outcome)
            if self._unread_bytes > _UNREAD_BYTES:
                self._read_reports()

    def accepted(self, record: RunRecord, last_output: str = "") -> RunRecord:
        """The worker's own record if the run kept its memory limit, else what it had till then."""
        self.peak_memory = max(self.peak_memory, record.peak_memory or 0)
        self.cpu_seconds = record.cpu_seconds
        if self.over_memory and record.status not in ("invalid", "unsupported"):
            return self.out_of_memory(record.seconds)
        if record.stopped_by == "crash":
            record = replace(record, message=one_line(_with_output(record.message, last_output)))
        return replace(record, peak_memory=self.peak_memory)

    def out_of_time(self, consequence: str, seconds: float) -> RunRecord:
        return self._record("time", "timeout", f"{OVERRAN}; {consequence}", seconds)

    def out_of_memory(self, seconds: float) -> RunRecord:
        message = f"it passed the memory limit of {show_size(self._task.memory_limit or 0)}"
        return self._record("memory", "memory", message, seconds)

    def crashed(self, cause: str, last_output: str, seconds: float) -> RunRecord:
        if self.started is None:
            cause, seconds = f"while warming up: {cause}", 0.0
        return self._record("crash", "error", _with_output(cause, last_output), seconds)

    @cached_property
    def _referee(self) -> Referee:
        task, solver = self._task, self._task.solver
        limits = task.limits if self.started is None else self.started.limits
        instance = pickle.loads(task.instance)
        return Referee(instance, task.spec, task.seed, limits, solver.objective, solver.built_in)

    def _read_reports(self) -> None:
        for report in self._unread:
            with suppress(InvalidPlan):  # The referee remembers it.
                self._referee.observe(pickle.loads(report.outcome), report.seconds)
        self._unread, self._unread_bytes = [], 0

    def _record(
        self, stop: StoppedBy, otherwise: Status, message: str, seconds: float
    ) -> RunRecord:
        self._read_reports()
        result = self._referee.result(
            stop, otherwise, message, seconds=seconds, cpu_seconds=self.cpu_seconds
        )
        described = environment() if self.started is None else self.started.environment
        return RunRecord.of(result, described, self.peak_memory or None)


def _with_output(message: str, last_output: str) -> str:
    return f"{message}; last output: {last_output}" if last_output else message
