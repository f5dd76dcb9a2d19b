"""Standard output, signals and progress while a command runs solvers."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout

import click

from .progress import progress_display


@contextmanager
def output_to_standard_error() -> Iterator[None]:
    """Keep whatever a solver prints, from Python, C or a child process, out of the results."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


@contextmanager
def solving() -> Iterator[None]:
    """Search in this process, and let Ctrl-C end it at once.

    Python's own handler would wait for native code to return.
    """
    with output_to_standard_error(), ExitStack() as stack:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            stack.enter_context(_handling(signal.SIGINT, signal.SIG_DFL))
        yield


@contextmanager
def storing_runs() -> Iterator[Callable[[int, int], None]]:
    """Show the progress of runs that can be resumed. A batch system's SIGTERM is like Ctrl-C."""
    stoppable = _handling(signal.SIGTERM, signal.default_int_handler)
    with output_to_standard_error(), stoppable, progress_display() as progress:
        try:
            yield progress
        except KeyboardInterrupt:
            click.echo("Finished runs are stored; repeat the command to resume.", err=True)
            raise


@contextmanager
def _handling(number: int, handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():  # No other may set a handler.
            restore.callback(signal.signal, number, signal.signal(number, handler))
        yield
