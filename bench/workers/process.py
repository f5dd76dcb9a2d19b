"""A worker from the outside: starting it under its reaper, reading its messages and ending it."""

import json
import os
import selectors
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import psutil

from .messages import Channel, Task, WorkerMessage

# A fresh interpreter, not multiprocessing: that would run the caller's script a second time.
_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__package__}.reaper import main; main(*map(int, sys.argv[2:]))"
)
_THREAD_POOLS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "JULIA_NUM_THREADS",
)
_OUTPUT_KEPT = 2000
_CLEARING_SECONDS = 20


class WorkerProcess:
    """A worker and its reaper.

    The end of what the worker prints is kept, to explain a crash. With ``echo``, all of it is
    also passed on to standard error.
    """

    def __init__(self, echo: bool = False) -> None:
        self._echo = echo
        ours, theirs = socket.socketpair()
        path = json.dumps([os.path.abspath(entry) for entry in sys.path])
        settings = dict.fromkeys(_THREAD_POOLS, "1") | {"PYTHONHASHSEED": "0"}
        if echo:
            settings["PYTHONUNBUFFERED"] = "1"
        with theirs:
            self._reaper = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, path, str(theirs.fileno()), str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=os.environ | settings,
            )
        assert self._reaper.stdout is not None
        assert self._reaper.stderr is not None
        self._reaper_says, self._output = self._reaper.stdout, self._reaper.stderr
        os.set_blocking(self._output.fileno(), False)
        ours.setblocking(True)
        self._channel: Channel[Task, WorkerMessage] = Channel(ours)
        self._tail = b""
        self._selector = selectors.PollSelector()
        self._selector.register(ours, selectors.EVENT_READ)
        self._selector.register(self._output, selectors.EVENT_READ)
        pid, _, folder = self._reaper_says.readline().removesuffix(b"\n").partition(b" ")
        self._folder = os.fsdecode(folder)
        self.process: psutil.Process | None = None
        with suppress(ValueError, psutil.Error):
            self.process = psutil.Process(int(pid))

    def send(self, task: Task) -> None:
        """Hand the worker a task. If it is gone, the next `receive` says so."""
        self._read_output()
        self._tail = b""
        with suppress(ConnectionError):
            self._channel.send(task)

    def receive(self, seconds: float) -> list[WorkerMessage]:
        """The messages that arrive first within that time. Raises `EOFError` if it has ended."""
        messages = []
        for key, _ in self._selector.select(seconds):
            if key.fileobj is self._output:
                self._read_output()
            else:
                messages = self._channel.receive()
        return messages

    def last_output(self) -> str:
        """The last line that the current run printed."""
        self._read_output()
        return "".join(self._tail.decode(errors="replace").strip().splitlines()[-1:])[-300:]

    def close(self, patience: float = 0.0) -> int | None:
        """End it with all that it started. Gives its return code if it had ended by itself."""
        if self._reaper_says.closed:
            return None
        assert self._reaper.stdin is not None
        with suppress(subprocess.TimeoutExpired):
            self._reaper.wait(patience)
        with suppress(OSError), self._reaper.stdin as pipe:
            pipe.write(b"\n")
        with suppress(subprocess.TimeoutExpired):
            self._reaper.wait(_CLEARING_SECONDS)
        if self._reaper.poll() != 0:
            self._clear_up_for_reaper()
        code = self._reaper_says.read().strip()
        self._read_output()
        for resource in (self._selector, self._channel.connection, self._reaper_says, self._output):
            resource.close()
        return int(code) if code else None

    def _clear_up_for_reaper(self) -> None:
        self._reaper.kill()
        self._reaper.wait()
        if self.process is not None:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _read_output(self) -> None:
        if self._output.closed:
            return
        with suppress(BlockingIOError, BrokenPipeError):  # No output yet, or nobody to echo it to.
            output = os.read(self._output.fileno(), 2**16)
            self._tail = (self._tail + output)[-_OUTPUT_KEPT:]
            if self._echo:
                sys.stderr.write(output.decode(errors="replace"))
