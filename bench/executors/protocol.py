"""What the runner asks of an executor."""

from typing import NamedTuple, Protocol

from ..run.identity import RunSpec
from ..run.record import RunRecord
from ..workers.messages import Task, Unavailable


class Job(NamedTuple):
    run_spec: RunSpec
    task: Task


Answer = tuple[Job, RunRecord | Unavailable]


class Executor(Protocol):
    def collect(self) -> list[Answer]:
        """Wait for a run to end, and give all that have. Empty when none is left to make."""

    def close(self) -> list[Answer]:
        """Abandon the runs under way and end their processes. Gives those not yet collected."""
