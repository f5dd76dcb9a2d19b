"""A long-lived process that makes one run after another, and tells its supervisor as it goes.

A user's Python code is imported and warmed up here, but each of its runs is made in a fork. So
every run finds the modules, classes and libraries as they were before the first.
"""

import ctypes
import errno
import gc
import logging
import os
import pickle
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import cast

import psutil

from ...model import InputError, Instance
from ...solvers.core.protocol import Solver
from ...solvers.external.answers import FilesChanged
from ...solvers.external.shipping import unpack_files
from ...solvers.registry import resolve
from ..run.conditions import thread_pools
from ..run.environment import environment, loaded_libraries
from ..run.execute import execute
from ..run.identity import SolverInfo, has_user_code
from ..run.record import RunRecord
from ..run.result import Result
from . import usage
from .forking import can_fork, flush_output, in_fork
from .messages import Channel, Finished, Logged, Send, Task, Unavailable, WorkerMessage
from .metering import MeteredSolver

_RETAINED_BYTES = 2**27
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)

log = logging.getLogger(__name__)


def serve(descriptor: int) -> None:
    """Perform the tasks that arrive on the socket with this descriptor, until it is closed."""
    channel: Channel[WorkerMessage, Task] = Channel(socket.socket(fileno=descriptor))
    send = _Sender(channel)
    pid = os.getpid()
    logger = logging.getLogger(__name__.partition(".")[0])
    logger.setLevel(logging.INFO)
    logger.addHandler(_LogForwarder(send))
    worker = Worker(send)
    with suppress(EOFError):
        while os.getpid() == pid:
            for task in channel.receive():
                worker.perform(task)


class _Sender:
    """Sends the worker's messages, from any thread but not from a fork that a solver makes."""

    def __init__(self, channel: Channel[WorkerMessage, Task]) -> None:
        self._channel = channel
        self._lock = threading.RLock()
        self._pid = os.getpid()

    def __call__(self, message: WorkerMessage) -> None:
        if os.getpid() == self._pid:
            with self._lock:
                self._channel.send(message)

    def move_to_fork(self) -> None:
        self._pid = os.getpid()

    def send_last(self, message: WorkerMessage) -> None:
        """Send a fork's answer, and keep the lock so that no thread begins another message."""
        if os.getpid() == self._pid:
            self._lock.acquire()
            self(message)


class _LogForwarder(logging.Handler):
    def __init__(self, send: Send) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(Logged(record.levelno, record.getMessage()))


class Worker:
    """Makes runs. It keeps its solvers, and the last instance, from run to run."""

    def __init__(self, send: _Sender) -> None:
        self._send = send
        self._process = psutil.Process()
        self._solvers: dict[tuple[str, str], tuple[Solver, str | None]] = {}
        self._unpickled = lru_cache(maxsize=1)(pickle.loads)
        self._retained = 0

    def perform(self, task: Task) -> None:
        """Make the run, and send its answer."""
        instance = self._unpickled(task.instance)
        try:
            solver = self._solver(task)
        except (InputError, OSError) as error:
            return self._send(Unavailable(str(error)))
        if not has_user_code(task.solver) or solver.is_program:
            return self._send(self._run(task, instance, solver, self._reusable))
        try:
            solver.warm_up(instance.anonymous)
        except Exception as error:
            return self._send(_failed_start(instance, task, error))
        if not can_fork(self._process):
            log.info(
                "%s starts threads or processes as it loads, so each run needs a new worker",
                task.solver.method,
            )
            return self._send(self._run(task, instance, solver, lambda run, task: False))
        # Both are cached, so that no fork has to find them again.
        environment(loaded_libraries())
        thread_pools()
        in_fork(lambda: self._run_as_fork(task, instance, solver))

    def _run_as_fork(self, task: Task, instance: Instance, solver: Solver) -> None:
        self._process = psutil.Process()
        self._send.move_to_fork()
        answer = self._run(task, instance, solver, lambda run, task: not usage.has_children())
        self._send.send_last(answer)

    def _run(
        self,
        task: Task,
        instance: Instance,
        solver: Solver,
        reusable: Callable[[MeteredSolver, Task], bool],
    ) -> Finished | Unavailable:
        run = MeteredSolver(solver, task, self._process, self._send)
        try:
            result = execute(instance, cast(Solver, run), task.seed, task.limits, run.report)
        except Exception as error:
            return _failed_start(instance, task, error)
        flush_output()
        disk_full = result.stopped_by == "crash" and _is_disk_full(run.failure)
        run.failure = None  # Its traceback holds the run's memory.
        if disk_full:
            return Unavailable(result.message)
        result = replace(result, cpu_seconds=result.cpu_seconds + run.children_cpu_seconds())
        peak_memory = run.peak.read()
        return Finished(RunRecord.of(result, run.environment(), peak_memory), reusable(run, task))

    def _solver(self, task: Task) -> Solver:
        """Enter the task's folder and give its solver, which is loaded the first time."""
        key = (task.spec, task.solver.version)
        if key not in self._solvers:
            spec, folder = unpack_files(task.spec, task.folder, task.files)
            if folder is not None:
                os.chdir(folder)
            solver = resolve(spec)
            if SolverInfo.of(solver).key != task.solver.key:
                raise InputError(
                    "its code is not what the command started with: it has been edited since, "
                    "or a node of the cluster has another version"
                )
            self._solvers[key] = solver, folder
        solver, folder = self._solvers[key]
        if folder is not None:
            os.chdir(folder)
        return solver

    def _reusable(self, run: MeteredSolver, task: Task) -> bool:
        """Whether nothing is left over that could help or hinder the next run."""
        if usage.has_children() or threading.active_count() > run.threads:
            return False
        allowed = min(_RETAINED_BYTES, (task.memory_limit or sys.maxsize) // 10)
        baseline = run.own_memory - self._retained
        if usage.memory(self._process) - baseline > allowed:
            _release_memory()
        self._retained = max(usage.memory(self._process) - baseline, 0)
        return self._retained <= allowed


def _is_disk_full(error: BaseException | None) -> bool:
    """Whether a full disk or a spent quota is this error, or any that led to it."""
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return any(isinstance(link, OSError) and link.errno in _DISK_FULL for link in chain)


def _failed_start(instance: Instance, task: Task, error: Exception) -> Finished | Unavailable:
    if isinstance(error, FilesChanged):
        return Unavailable(str(error))
    message = f"while warming up: {type(error).__name__}: {error}"
    if _is_disk_full(error):
        return Unavailable(message)
    result = Result(
        instance=instance,
        solver=task.spec,
        seed=task.seed,
        status="error",
        stopped_by="crash",
        message=message,
        budget=task.limits,
    )
    return Finished(RunRecord.of(result, environment()), reusable=False)


def _release_memory() -> None:
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # Only glibc has this.
        ctypes.CDLL(None).malloc_trim(0)
