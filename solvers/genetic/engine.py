"""What the driver, and a user's operators, need of a GA."""

from collections.abc import Callable
from typing import Protocol

from ..core.protocol import Generations
from ..kernels.jit import Floats, Ints
from .generations import Record
from .reporter import Best

CHUNK_SECONDS = 0.005
"""About how long an engine runs between two readings of the clock."""

OwnFitness = Callable[[Ints], float]
"""Rates a chromosome's groups."""


class Engine(Protocol):
    """One run of a GA. It can pause after any evaluation, which makes no difference to it.

    It can also make an evaluation in steps, for a user's operators to replace. The steps are
    `select`, then `breed` or `adopt`, and then `evaluate`.
    """

    evaluations: int
    record: Record
    grouped: bool
    order_of: Ints | None
    """The order whose piece each gene is, or None if a gene is the order itself."""
    cloned: bool
    """Whether the GA has kept a clone of the parent that is now to be mutated."""

    @property
    def best(self) -> Best:
        """What it has found so far."""

    def advance(self, evaluations: int) -> int:
        """Make this many evaluations, or fewer if one changes `best`, and return their number."""

    def finish(self) -> Generations:
        """End the last generation where it stands, and give the run's statistics."""

    def select(self) -> list[Ints]:
        """Begin a child, and give its parents: two, one, or in the first population none."""

    def breed(self) -> None:
        """Make the child with the GA's own operator."""

    def child(self) -> Ints:
        """The child as it stands."""

    def adopt(self, genes: Ints) -> None:
        """Let the child be a copy of this valid chromosome."""

    def evaluate(self, own_fitness: OwnFitness | None) -> bool:
        """Count and rate the child, and say whether it has changed `best`."""

    def members(self) -> tuple[Ints, Floats]:
        """Copies of the members' genes and fitness, best first."""
