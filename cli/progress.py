"""Progress on standard error: a bar on a terminal, and otherwise a line now and then."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)

_LINE_SECONDS = 30


@contextmanager
def progress_display() -> Iterator[Callable[[int, int], None]]:
    """Gives the function to call with the runs done and the runs in all."""
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("runs"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
    )
    bar = progress.Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=2
    )
    task = bar.add_task("", visible=False)
    with bar:
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)


class _Lines:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, done: int, total: int) -> None:
        if done and time.monotonic() - self._last >= _LINE_SECONDS:
            self._last = time.monotonic()
            log.info("%s", f"{done:,} of {total:,} runs made")
