"""Measuring a run from inside its worker, and telling the supervisor as it goes."""

import os
import pickle
import threading
from typing import Any

import psutil

from ...model import Instance
from ...solvers.core.protocol import Context, Outcome, Solver
from ..run.conditions import thread_pools
from ..run.environment import Libraries, environment, loaded_libraries
from ..run.identity import has_user_code
from . import usage
from .messages import Reported, Send, Started, Task


class MeteredSolver:
    """Stands in for the solver, to take its measurements between the warm-up and the clock."""

    def __init__(self, solver: Solver, task: Task, process: psutil.Process, send: Send) -> None:
        self._solver = solver
        self._task = task
        self._process = process
        self._send = send
        self._children_cpu = _cpu_seconds_of([])
        self.peak = usage.PeakMemory(process)
        self.own_memory = 0
        self.threads = 0
        """With ``own_memory``, what the process held when the clock started."""
        self._libraries: Libraries = frozenset()
        self.failure: Exception | None = None
        """What the solver's search raised, if anything."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._solver, name)

    def warm_up(self, instance: Instance) -> None:
        """Warm the solver up, measure what the process holds, and send `Started`."""
        self._solver.warm_up(instance)
        # Both are cached, so that finding them adds nothing to the run's time or memory.
        described = self.environment()
        thread_pools()

        children = self._children()
        self.peak = usage.PeakMemory(self._process)
        self.threads = threading.active_count()
        self.own_memory = usage.memory(self._process)
        self._children_cpu = _cpu_seconds_of(children)
        times = os.times()
        started = Started(
            limits=self._task.limits or self._solver.default_budget(instance),
            memory=usage.memory(self._process, children) if children else self.own_memory,
            cpu_seconds=times.user + times.system + self._children_cpu,
            environment=described,
            pid=self._process.pid,
        )
        self._send(started)

    def solve(self, instance: Instance, context: Context) -> Outcome:
        """Let the solver search, and remember its ``failure``."""
        try:
            return self._solver.solve(instance, context)
        except Exception as error:
            self.failure = error
            raise

    def report(self, outcome: Outcome, seconds: float) -> None:
        """Send on an outcome that the solver reported after this many seconds."""
        peak = self.peak.read() if self._task.memory_limit else 0
        self._send(Reported(seconds, peak, pickle.dumps(outcome)))

    def environment(self) -> str:
        """The machine and its packages, with all that a user's code has imported so far."""
        if has_user_code(self._task.solver):
            self._libraries |= loaded_libraries()
        return environment(self._libraries)

    def children_cpu_seconds(self) -> float:
        """The CPU time of the run's child processes since the clock started."""
        return max(_cpu_seconds_of(self._children()) - self._children_cpu, 0.0)

    def _children(self) -> list[psutil.Process]:
        return usage.descendants(self._process) if usage.has_children() else []


def _cpu_seconds_of(children: list[psutil.Process]) -> float:
    """The CPU time of these children, and of those that have ended and been waited for."""
    times = os.times()
    return usage.cpu_seconds(children) + times.children_user + times.children_system
