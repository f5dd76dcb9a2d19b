"""What a gate watches beyond the usual: further metrics, and speed. A baseline remembers it."""

from collections.abc import Iterable
from typing import NamedTuple

from ...model import InputError
from ...model.errors import unknown
from ...model.numbers import positive
from ..analysis.measures.metrics import COUNTED, RUN_METRICS, SHARES, TIMED

WATCHABLE = [name for name in RUN_METRICS if name not in (*TIMED, *COUNTED, *SHARES)]


class Watch(NamedTuple):
    metrics: tuple[str, ...] = ()
    max_slowdown: float | None = None

    @classmethod
    def of(cls, metrics: Iterable[object], max_slowdown: object) -> "Watch":
        """Check the user's choices. The gap is watched as the cost, since bounds move it too."""
        names = ["cost" if name == "gap" else str(name) for name in metrics]
        for name in names:
            if name in TIMED:
                raise InputError(f"{name} depends on the machine; --max-slowdown watches speed")
            if name not in WATCHABLE:
                raise unknown("metric", name, WATCHABLE)
        ratio = None if max_slowdown is None else float(positive(max_slowdown, "the slowdown"))
        if ratio is not None and ratio <= 1:
            raise InputError(f"the slowdown is a ratio above 1, such as 1.5, not {ratio:g}")
        return cls(tuple(dict.fromkeys(names)), ratio)

    def over(self, remembered: "Watch") -> "Watch":
        """Each choice that is made here takes the place of the remembered one."""
        return Watch(
            self.metrics or remembered.metrics, self.max_slowdown or remembered.max_slowdown
        )
