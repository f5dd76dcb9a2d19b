"""Runs on dask.distributed, which only places them: `node` supervises each where it lands."""

import logging
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, KilledWorker

from ...model import InputError
from ..run.record import RunRecord
from ..workers.messages import Unavailable
from . import node
from .heartbeats import HeartbeatWatch
from .protocol import Answer, Job

log = logging.getLogger(__name__)

_IN_FLIGHT = 1000
"""Enough to fill a large cluster, and to show an adaptive one that it should grow."""
_CONNECT_SECONDS = 15
_POLL_SECONDS = 1.0
_ANSWER_SECONDS = 10
_SUBMISSIONS = 5
"""dask gives a run up after it loses four workers. One that brings its node down must stop."""


class ClusterExecutor:
    def __init__(self, jobs: Iterator[Job], address: str) -> None:
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
        self._watch, self._next_look = HeartbeatWatch(address, time.monotonic()), 0.0
        self._jobs, self._address, self._command = jobs, address, uuid.uuid4().hex
        self._submitted: dict[Any, Job] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._given_up: Counter[tuple[str, int]] = Counter()
        """How often dask has given up on a run, by its spec's key and its seed."""

    def collect(self) -> list[Answer]:
        for job in islice(self._jobs, _IN_FLIGHT - len(self._submitted)):
            self._submit(job)
        while self._submitted:
            self._look_at_workers()
            with suppress(Empty):
                if answers := self._answers(self._ended.get(timeout=_POLL_SECONDS)):
                    return answers
            if self._client.status != "running":
                raise self._lost()
        return []

    def close(self) -> list[Answer]:
        answers: list[Answer] = []
        with suppress(OSError, RuntimeError, CancelledError, InputError, Empty):
            if self._client.status == "running":
                with suppress(Empty):
                    answers = self._answers(self._ended.get_nowait())
                self._client.cancel(list(self._submitted))
                # A node that has gone silent must not hold up the end of the command.
                self._client.run(
                    node.dismiss, self._command, on_error="ignore", callback_timeout=_ANSWER_SECONDS
                )
        with suppress(TimeoutError):
            self._client.close()
        return answers

    def _submit(self, job: Job) -> None:
        future = self._client.submit(node.perform, self._command, job.task, pure=False)
        self._submitted[future] = job
        future.add_done_callback(self._ended.put)

    def _look_at_workers(self) -> None:
        if time.monotonic() < self._next_look or (scheduler := self._client.scheduler) is None:
            return
        heartbeats = None
        with suppress(OSError, RuntimeError, CancelledError):
            workers = self._client.sync(scheduler.identity, callback_timeout=_ANSWER_SECONDS)
            heartbeats = {name: each["last_seen"] for name, each in workers["workers"].items()}
        self._watch.update(heartbeats, time.monotonic())
        # The answer grows with the cluster, so a large one is asked less often.
        self._next_look = time.monotonic() + _POLL_SECONDS * (1 + len(heartbeats or ()) / 50)

    def _answers(self, first: Any) -> list[Answer]:
        ended = [first, *(self._ended.get() for _ in range(self._ended.qsize()))]
        answers: list[Answer] = []
        for future in ended:
            if (answer := self._answer(future)) is not None:
                answers.append((self._submitted.pop(future), answer))
        return answers

    def _answer(self, future: Any) -> RunRecord | Unavailable | None:
        """A future's answer, or None if it was lost with its worker and is being made again."""
        if not future.done() or future.status == "lost":
            future.add_done_callback(self._ended.put)
            return None
        try:
            answer: RunRecord | Unavailable = future.result()
        except CancelledError:
            raise self._lost() from None
        except KilledWorker:
            return self._submit_again(future)
        except Exception as error:
            return Unavailable(f"a worker of the cluster failed: {type(error).__name__}: {error}")
        return answer

    def _submit_again(self, future: Any) -> Unavailable | None:
        run_spec, task = self._submitted[future]
        self._given_up[run_spec.key, task.seed] += 1
        cause = (
            f"one worker after another was lost during seed {task.seed} on "
            f"{run_spec.instance.name}, which may need more walltime or memory than a worker has"
        )
        if self._given_up[run_spec.key, task.seed] >= _SUBMISSIONS:
            return Unavailable(cause)
        log.warning("%s: %s; it is tried again", run_spec.solver.label, cause)
        self._submit(self._submitted.pop(future))
        return None

    def _lost(self) -> InputError:
        return InputError(f"lost the scheduler at {self._address}; repeat the command to resume")
