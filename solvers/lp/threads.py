"""Running HiGHS on one thread, whatever other code in the process asks of it."""

from collections.abc import Iterator
from contextlib import contextmanager

import highspy

ONE_THREAD = {"threads": 1, "parallel": "off"}
"""HiGHS's options. A model that has them is solved within `own_thread_pool`."""


@contextmanager
def own_thread_pool() -> Iterator[None]:
    """Drop HiGHS's pool of threads before and after a solve of ours.

    HiGHS keeps the pool of its first solve, and fails any later one that asks for another size.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)
