"""The part of a cluster run that lives in a dask worker: the same supervisor as on one machine."""

import threading
import time

from distributed import Reschedule, get_worker

from ..run.record import RunRecord
from ..workers.messages import Task, Unavailable
from ..workers.supervisor import Cancelled, Coordinator, Supervisor

_IDLE_SECONDS = 5.0
"""A killed command cannot dismiss its workers, so they go when no run has come for this long."""
_DOUBT_SECONDS = 2.0
"""A batch system ends a job's processes one by one, so a failure may be the start of that."""

_coordinator = Coordinator()
_lock = threading.Lock()
_idle: dict[Supervisor, tuple[str, threading.Timer]] = {}


def perform(command: str, task: Task) -> RunRecord | Unavailable:
    worker = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        """Whether to give up. dask cannot stop a task, but marks it once its client has gone."""
        state = worker.state.tasks.get(key)
        closing = worker.status.name.startswith("clos")
        return closing or state is None or state.state == "cancelled"

    supervisor = _take(command) or Supervisor(_coordinator)
    try:
        answer = supervisor.run(task, cancelled)
        if isinstance(answer, Unavailable) or answer.stopped_by == "crash":
            time.sleep(_DOUBT_SECONDS)
            if cancelled():
                raise Cancelled
        return answer
    except Cancelled:
        raise Reschedule from None
    finally:
        timer = threading.Timer(_IDLE_SECONDS, _retire, (supervisor,))
        timer.daemon = True
        with _lock:
            _idle[supervisor] = command, timer
        timer.start()


def dismiss(command: str) -> None:
    while supervisor := _take(command):
        supervisor.close()


def _take(command: str) -> Supervisor | None:
    with _lock:
        for supervisor, (owner, timer) in _idle.items():
            if owner == command:
                timer.cancel()
                del _idle[supervisor]
                return supervisor
    return None


def _retire(supervisor: Supervisor) -> None:
    with _lock:
        idle = _idle.pop(supervisor, None)
    if idle:
        supervisor.close()
