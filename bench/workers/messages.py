"""What a supervisor asks of its worker, what the worker answers, and the channel between them."""

import pickle
import socket
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ...solvers.core.budget import Limits
from ...solvers.external.shipping import ShippedFiles
from ..run.identity import SolverInfo
from ..run.record import RunRecord

Sent = TypeVar("Sent")
Received = TypeVar("Received")

_LENGTH_BYTES = 8


class Task(NamedTuple):
    """One run, with all that another machine needs to make it."""

    instance: bytes
    """Pickled once for all its runs."""
    spec: str
    solver: SolverInfo
    folder: str
    """Where the paths in ``spec`` start from."""
    seed: int
    limits: Limits
    memory_limit: int | None = None
    files: ShippedFiles = ()
    compilation: str = ""
    """Tasks that agree in this need the same compiled code."""


class Logged(NamedTuple):
    level: int
    text: str


class Started(NamedTuple):
    """The warm-up is over, and the clock is about to start."""

    limits: Limits
    memory: int
    """What the worker and its children hold already, which the memory limit does not count."""
    cpu_seconds: float
    environment: str
    pid: int
    """The process that makes the run: the worker, or its fork."""


class Reported(NamedTuple):
    seconds: float
    peak_memory: int
    outcome: bytes
    """Pickled. The supervisor reads it only if the run does not end well."""


class Finished(NamedTuple):
    record: RunRecord
    reusable: bool
    """Whether the run left no threads, processes or memory behind that could affect another."""


class Unavailable(NamedTuple):
    """The run cannot be made here and now. That says nothing of the solver, so none is stored."""

    reason: str


WorkerMessage = Logged | Started | Reported | Finished | Unavailable
Send = Callable[[WorkerMessage], None]


class Channel(Generic[Sent, Received]):
    """Pickled messages over a socket."""

    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self._buffer = bytearray()

    def send(self, message: Sent) -> None:
        data = pickle.dumps(message)
        self.connection.sendall(len(data).to_bytes(_LENGTH_BYTES) + data)

    def receive(self) -> list[Received]:
        """The messages that one read completes. Raises `EOFError` when the other end is gone."""
        try:
            data = self.connection.recv(2**16)
        except ConnectionError:
            data = b""
        if not data:
            raise EOFError
        self._buffer += data
        messages: list[Received] = []
        while True:
            end = _LENGTH_BYTES + int.from_bytes(self._buffer[:_LENGTH_BYTES])
            if len(self._buffer) < end:
                return messages
            messages.append(pickle.loads(self._buffer[_LENGTH_BYTES:end]))
            del self._buffer[:end]
