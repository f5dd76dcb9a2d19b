"""What an operator that declares ``run`` sees of the run, and the values that it logs."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from reprlib import repr as brief
from typing import Any, SupportsFloat

from ..core.protocol import GA_COLUMNS, Generations
from ..kernels.jit import Floats, Ints
from .engine import Engine
from .generations import GENERATION

MOST_NAMES = 20
LONGEST_NAME = 50

Member = tuple[list[Any], float]


class Members(Sequence[Member]):
    """The population as it was when it was read. Each access builds a new copy of a chromosome."""

    def __init__(self, genes: Ints, fitness: Floats, read: Callable[[Ints], list[Any]]) -> None:
        self._genes, self._fitness, self._read = genes, fitness, read

    def __len__(self) -> int:
        return len(self._genes)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return Members(self._genes[index], self._fitness[index], self._read)
        return self._read(self._genes[index]), float(self._fitness[index])


@dataclass(frozen=True)
class Run:
    """A read-only view of a GA's run, which follows it as it goes."""

    budget: int | None
    """The most evaluations allowed, or None if only time is limited."""
    _engine: Engine = field(repr=False)
    _read: Callable[[Ints], list[Any]] = field(repr=False)
    _log: "Log" = field(repr=False)

    @property
    def evaluations(self) -> int:
        """The evaluations made, without the child that is being made."""
        return self._engine.evaluations

    @property
    def generation(self) -> int:
        """The child's generation. The first population is generation 0."""
        return int(self._engine.record.counts[GENERATION])

    @property
    def cloned(self) -> bool:
        """Whether the parent being mutated is one of the elite that the GA has cloned."""
        return self._engine.cloned

    @property
    def population(self) -> Sequence[Member]:
        """Each member's chromosome and fitness, best first."""
        return Members(*self._engine.members(), self._read)

    def log(self, name: str, value: float) -> None:
        """Record a number, whose mean in each generation is stored with the run under ``name``.

        NaN counts as no value.
        """
        self._log.add(name, value, self.generation)


class Log:
    """The values that a run's operators have logged."""

    def __init__(self) -> None:
        self._sums: dict[str, dict[int, list[float]]] = {}
        """By name and generation, the total and the number of the values."""
        self.feedback_on: int | None = None
        """During feedback, the generation that it is about, which may just have ended."""

    def add(self, name: str, value: float, generation: int) -> None:
        """Take in a value. What it raises is shown as the fault of the operator that logged."""
        if not isinstance(value, SupportsFloat):
            raise TypeError(f"run.log takes a number for {name!r}, not {brief(value)}")
        if not isinstance(name, str) or name not in self._sums:
            self._check_new_name(name)
            self._sums[name[:]] = {}  # The slice is plain text, even of a subclass of str.
        if self.feedback_on is not None:
            generation = self.feedback_on
        if not math.isnan(value):
            sums = self._sums[name].setdefault(generation, [0.0, 0])
            sums[0] += float(value)
            sums[1] += 1

    def columns(self, generations: Sequence[float]) -> Generations:
        """For the rows that end these generations, each name's mean since the row before."""
        columns = {}
        for name, by_generation in self._sums.items():
            totals, counts = [0.0] * len(generations), [0.0] * len(generations)
            for generation, (total, count) in by_generation.items():
                row = bisect_left(generations, generation)
                totals[row] += total
                counts[row] += count
            pairs = zip(totals, counts, strict=True)
            columns[name] = [total / count if count else math.nan for total, count in pairs]
        return columns

    def _check_new_name(self, name: object) -> None:
        if not isinstance(name, str) or not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise ValueError(
                f"run.log takes a name of 1 to {LONGEST_NAME} printable characters, "
                f"not {brief(name)}"
            )
        if name in GA_COLUMNS:
            raise ValueError(f"the GA itself records {name!r}, so log it under another name")
        if len(self._sums) == MOST_NAMES:
            raise ValueError(f"a run may log {MOST_NAMES} names, and {name!r} is one more")
