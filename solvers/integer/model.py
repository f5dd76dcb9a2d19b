"""A pure integer programme with whole coefficients, written once for both back ends."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import mul
from typing import NamedTuple

from ..core.budget import StoppedBy


class Constraint(NamedTuple):
    variables: Sequence[int]
    coefficients: Sequence[int]
    low: int | None
    high: int | None


@dataclass
class IntegerModel:
    """A programme that minimises ``costs``. A variable is an index into the lists."""

    lows: list[int] = field(default_factory=list)
    highs: list[int] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    hint: list[int] | None = None
    """A feasible value for every variable."""
    tight: bool = False
    """The LP is so close to the optimum that a plan is all that is lacking."""
    bound: int = 0
    """A bound on the cost that was proved beforehand."""

    def variable(self, low: int, high: int, cost: int = 0) -> int:
        self.lows.append(low)
        self.highs.append(high)
        self.costs.append(cost)
        return len(self.costs) - 1

    def row(
        self, terms: Iterable[tuple[int, int]], low: int | None = None, high: int | None = None
    ) -> None:
        """Bound a sum of (variable, coefficient) terms, which names no variable twice."""
        pairs = list(terms)
        self.rows.append(Constraint([v for v, _ in pairs], [c for _, c in pairs], low, high))

    def bound_cost(self, bound: int) -> None:
        """State a proved bound, so that a back end stops at a solution that meets it."""
        self.bound = bound
        self.row(((v, cost) for v, cost in enumerate(self.costs) if cost), low=bound)

    def cost(self, values: Sequence[int]) -> int:
        """The objective of a solution."""
        return sum(map(mul, self.costs, values))

    def satisfied_by(self, values: Sequence[int]) -> bool:
        """The exact check of a solution that a floating-point solver has accepted."""
        for variables, coefficients, low, high in self.rows:
            total = sum(values[v] * c for v, c in zip(variables, coefficients, strict=True))
            if (low is not None and total < low) or (high is not None and total > high):
                return False
        return all(map(int.__le__, self.lows, values)) and all(map(int.__le__, values, self.highs))


OnSolution = Callable[[list[int], bool], None]
"""Gets the values of each better solution, and whether it comes later than it was found."""


class IntegerSolution(NamedTuple):
    """What a back end found and proved before it stopped."""

    values: list[int] | None = None
    bound: int = 0
    infeasible: bool = False
    stopped_by: StoppedBy = "finished"
