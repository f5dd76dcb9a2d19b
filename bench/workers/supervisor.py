"""Holding one job's workers to their limits, so that a faulty solver spoils only its own run."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

import psutil

from ...solvers.external.process import describe_exit
from ..run.identity import has_user_code
from ..run.record import RunRecord
from . import usage
from .messages import Finished, Logged, Reported, Started, Task, Unavailable
from .monitor import RunMonitor
from .process import WorkerProcess

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.05
_WARM_UP_SECONDS = 1800
_PATIENCE_SECONDS = 1.0
"""After the cutoff. Nothing counts by then, but a worker that returns need not be replaced."""
_IDLE_WORKERS = 6
_FROM_OUTSIDE = {None, *(-getattr(signal, n, 0) for n in ("SIGKILL", "SIGTERM", "SIGHUP"))} - {0}


class Cancelled(Exception):
    """The command is stopping, and the run was abandoned."""


class Coordinator:
    """What the supervisors on one machine share: turns to compile, and what has been logged."""

    def __init__(self) -> None:
        self._done: dict[str, threading.Event] = {}
        self._logged: set[str] = set()

    def log_once(self, message: Logged) -> None:
        if message.text not in self._logged:
            self._logged.add(message.text)
            log.log(message.level, "%s", message.text)

    def turn(self, task: Task, cancelled: Callable[[], bool]) -> ExitStack:
        """Wait while another worker compiles the same code, so as to find it cached.

        Closing the result ends the turn.
        """
        turn, ours = ExitStack(), threading.Event()
        done = self._done.setdefault(task.compilation, ours)
        if done is ours:
            turn.callback(done.set)
        while done is not ours and not done.wait(_POLL_SECONDS):
            if cancelled():
                raise Cancelled
        return turn


class Supervisor:
    """Makes one run at a time, in workers that it keeps for later runs.

    The built-in solvers share a worker. Each user's solver has its own, to harm no other.
    In the ``foreground`` someone waits for each run: they see what the solver prints, and it is
    killed as soon as nothing more counts.
    """

    def __init__(self, coordinator: Coordinator, foreground: bool = False) -> None:
        self._coordinator = coordinator
        self._foreground = foreground
        self._patience = _POLL_SECONDS if foreground else _PATIENCE_SECONDS
        self._idle: dict[str, WorkerProcess] = {}

    def run(self, task: Task, cancelled: Callable[[], bool]) -> RunRecord | Unavailable:
        owner = task.solver.version if has_user_code(task.solver) else ""
        worker = self._idle.pop(owner, None)
        # There is no answer from a worker that died while idle, which is no fault of this run.
        if worker and (answer := self._attempt(worker, owner, task, cancelled, fresh=False)):
            return answer
        while len(self._idle) >= _IDLE_WORKERS:
            self._idle.pop(next(iter(self._idle))).close()
        worker = WorkerProcess(echo=self._foreground)
        answer = self._attempt(worker, owner, task, cancelled, fresh=True)
        assert answer is not None
        return answer

    def close(self) -> None:
        while self._idle:
            self._idle.popitem()[1].close()

    def _attempt(
        self,
        worker: WorkerProcess,
        owner: str,
        task: Task,
        cancelled: Callable[[], bool],
        fresh: bool,
    ) -> RunRecord | Unavailable | None:
        try:
            with self._coordinator.turn(task, cancelled) as turn:
                monitor = RunMonitor(task)
                worker.send(task)
                try:
                    answer = self._follow(worker, monitor, turn, cancelled)
                except EOFError:
                    return _died(worker, monitor, cancelled) if fresh or monitor.started else None
            if not isinstance(answer, Finished):
                return answer
            if answer.reusable:
                self._idle[owner] = worker
            crashed = answer.record.stopped_by == "crash"
            return monitor.accepted(answer.record, worker.last_output() if crashed else "")
        finally:
            if self._idle.get(owner) is not worker:
                worker.close()

    def _follow(
        self,
        worker: WorkerProcess,
        monitor: RunMonitor,
        turn: ExitStack,
        cancelled: Callable[[], bool],
    ) -> Finished | Unavailable | RunRecord:
        """The worker's answer, or the record of a run that had to be killed."""
        next_look = time.monotonic() + _POLL_SECONDS
        while True:
            messages = worker.receive(_POLL_SECONDS)
            for message in messages:
                match message:
                    case Logged():
                        self._coordinator.log_once(message)
                    case Started():
                        monitor.start(message)
                        turn.close()
                    case Reported():
                        monitor.add_report(message)
                    case Finished() | Unavailable():
                        return message
            if time.monotonic() < next_look:
                continue
            next_look = time.monotonic() + _POLL_SECONDS
            if cancelled():
                raise Cancelled
            # We may be behind, if the command was suspended: reports made in time come first.
            behind = any(not isinstance(message, Logged) for message in messages)
            if killed := _enforce(worker, monitor, behind, self._patience):
                return killed


def _enforce(
    worker: WorkerProcess, monitor: RunMonitor, behind: bool, patience: float
) -> RunRecord | None:
    """Measure the run. If it has passed a limit, end it and give its record."""
    seconds = monitor.seconds
    if monitor.started is None or worker.process is None:
        if seconds < _WARM_UP_SECONDS or behind:
            return None
        return monitor.crashed(f"not ready after {_WARM_UP_SECONDS} s", worker.last_output(), 0.0)
    with suppress(psutil.Error):  # A forked run may just have ended.
        _measure(psutil.Process(monitor.started.pid), monitor, monitor.started)
    if monitor.over_memory:
        worker.close()
        return monitor.out_of_memory(seconds)
    if seconds > monitor.cutoff + patience and not behind:
        worker.close()
        return monitor.out_of_time("it was killed", seconds)
    return None


def _measure(process: psutil.Process, monitor: RunMonitor, started: Started) -> None:
    children = usage.descendants(process)
    monitor.peak_memory = max(monitor.peak_memory, usage.memory(process, children))
    cpu_seconds = usage.cpu_seconds([process, *children]) - started.cpu_seconds
    monitor.cpu_seconds = max(monitor.cpu_seconds, cpu_seconds)


def _died(
    worker: WorkerProcess, monitor: RunMonitor, cancelled: Callable[[], bool]
) -> RunRecord | Unavailable:
    seconds = monitor.seconds
    code = worker.close(patience=5.0)
    if worker.process is None:
        return Unavailable(f"a worker could not be started: {worker.last_output()}")
    if code in _FROM_OUTSIDE:
        # A batch system ends all of a job's processes. If ours is next, this was no crash.
        time.sleep(0.5)
        if cancelled():
            raise Cancelled
    if seconds > monitor.cutoff:
        return monitor.out_of_time("then it crashed", seconds)
    cause = "was killed" if code is None else describe_exit(code)
    return monitor.crashed(f"the solver's process {cause}", worker.last_output(), seconds)
