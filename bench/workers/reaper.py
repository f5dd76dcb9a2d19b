"""The process between a command and each worker, which clears up whichever of the two ends.

A worker stuck in native code cannot notice that the command was killed, and a killed command
cannot act. The reaper runs no solver, so it always can. It reads end-of-file on standard input as
the signal to stop, and prints the worker's process id and folder, and at last its return code.
"""

import os
import select
import shutil
import signal
import sys
import tempfile
import time
import traceback
from contextlib import suppress

from .orphans import adopt_orphans

_STOPPING = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
_POLL_SECONDS = 0.25
_REAPING_SECONDS = 10


def main(channel: int, command: int) -> None:
    """Start a worker, wait until it or the command ends, and clear up. It does not return.

    Args:
        channel: The descriptor of the worker's socket.
        command: The process id of our parent.
    """
    adopt_orphans()
    signal.pthread_sigmask(signal.SIG_BLOCK, (*_STOPPING, signal.SIGCHLD))
    folder = tempfile.mkdtemp(prefix="cutbench-")
    try:
        if (worker := os.fork()) == 0:
            _become_worker(channel, folder)
        os.close(channel)
        with suppress(OSError):
            os.setpgid(worker, worker)
        _say(f"{worker} {folder}")
        code = _watch(worker, command)
        _kill_all(worker)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    if code is not None:
        _say(str(code))
    os._exit(0)


def _say(text: str) -> None:
    with suppress(OSError):
        os.write(1, os.fsencode(text) + b"\n")


def _become_worker(channel: int, folder: str) -> None:
    try:
        os.setpgid(0, 0)
        adopt_orphans()
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        os.set_inheritable(channel, False)
        os.environ["TMPDIR"] = tempfile.tempdir = folder
        from .worker import serve  # Only the worker may load the solvers' libraries.

        serve(channel)
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _watch(worker: int, command: int) -> int | None:
    """The worker's return code if it ends first, or None if we are to stop."""
    signals, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    for number in (*_STOPPING, signal.SIGCHLD):
        signal.signal(number, lambda *_: None)  # Only a signal with a handler wakes `select`.
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    # A process forked from the command holds our input open, so its parent is watched as well.
    while os.getppid() == command:
        ended, status = os.waitpid(worker, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
        ready, _, _ = select.select([0, signals], [], [], _POLL_SECONDS)
        if 0 in ready:  # The command has closed our standard input, or written to it.
            break
        if signals in ready and set(os.read(signals, 256)) != {signal.SIGCHLD}:
            break
    return None


def _kill_all(worker: int) -> None:
    """Kill the worker's group and every descendant that left it, until no child remains."""
    if sys.platform != "linux":
        _kill_descendants()  # Elsewhere they can be found only while their parents live.
    with suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    start = time.monotonic()
    with suppress(ChildProcessError):
        while (waited := time.monotonic() - start) < _REAPING_SECONDS:
            if os.waitpid(-1, os.WNOHANG) == (0, 0):
                if waited > 0.05:
                    _kill_descendants()
                time.sleep(0.002)


def _kill_descendants() -> None:
    import psutil

    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()
