"""The memory and CPU time of a process together with its descendants."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

_HIGH_WATER = re.compile(rb"VmHWM:\s*(\d+) kB")


def descendants(process: psutil.Process) -> list[psutil.Process]:
    """The process's children, and theirs."""
    with suppress(OSError):  # Linux can say that there are none, without a scan of all processes.
        threads = Path(f"/proc/{process.pid}/task").iterdir()
        if not any((thread / "children").read_bytes() for thread in threads):
            return []
    with suppress(psutil.Error):
        return process.children(recursive=True)
    return []


def memory(process: psutil.Process, children: Iterable[psutil.Process] = ()) -> int:
    """Resident bytes. A child counts only its own pages, since a forked one shares the rest."""
    total = 0
    with suppress(psutil.Error):
        total += process.memory_info().rss
    for child in children:
        with suppress(psutil.Error):
            try:
                total += child.memory_full_info().uss
            except psutil.AccessDenied:
                total += child.memory_info().rss
    return total


def cpu_seconds(processes: Iterable[psutil.Process]) -> float:
    """Their CPU time, with that of the children that they have waited for."""
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def has_children() -> bool:
    """Whether this process has any, asked without reaping one."""
    if not hasattr(os, "waitid"):
        return bool(psutil.Process().children())
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


class PeakMemory:
    """This process's most resident memory from now on: exact on Linux, else as it is when read."""

    def __init__(self, process: psutil.Process) -> None:
        self._process = process
        self._exact = False
        with suppress(OSError), open("/proc/self/clear_refs", "wb", buffering=0) as control:
            control.write(b"5")
            self._exact = True

    def read(self) -> int:
        if self._exact:
            with open("/proc/self/status", "rb", buffering=0) as status:
                if match := _HIGH_WATER.search(status.read()):
                    return int(match[1]) * 1024
        return memory(self._process)
