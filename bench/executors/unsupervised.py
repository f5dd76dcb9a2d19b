"""Runs in the command's own process, for Windows. Nothing here can stop a solver."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout
from functools import cache

from ...model import InputError
from ...solvers.external.answers import FilesChanged
from ...solvers.registry import resolve
from ..run.environment import environment, loaded_libraries
from ..run.execute import execute
from ..run.identity import has_user_code
from ..run.record import RunRecord
from ..workers.messages import Unavailable
from .protocol import Answer, Job


class UnsupervisedExecutor:
    def __init__(self, jobs: Iterator[Job]) -> None:
        self._jobs, self._resolve = jobs, cache(resolve)

    def collect(self) -> list[Answer]:
        if (job := next(self._jobs, None)) is None:
            return []
        task = job.task
        if task.memory_limit is not None:
            raise InputError("a memory limit needs Linux or macOS")
        with chdir(task.folder), redirect_stdout(sys.stderr):
            try:
                solver = self._resolve(task.spec)
                result = execute(pickle.loads(task.instance), solver, task.seed, task.limits)
            except FilesChanged as error:
                return [(job, Unavailable(str(error)))]
        libraries = loaded_libraries() if has_user_code(solver) else frozenset()
        return [(job, RunRecord.of(result, environment(libraries)))]

    def close(self) -> list[Answer]:
        return []
