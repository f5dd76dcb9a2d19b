"""How large a suite may be. Its lists are counted before any is expanded, loaded or drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...model import InputError

MAX_SOLVERS = 100_000
MAX_COMBINATIONS = 1_000_000
MAX_RUNS = 10_000_000


@dataclass
class GroupSize:
    """The counts of one ``[[runs]]`` table. While one is not known, it is the least possible."""

    instances: int
    variants: int
    """The combinations of budgets and of the rules' values."""
    solvers: int
    stochastic: int
    seeds: int

    @property
    def combinations(self) -> int:
        return self.instances * self.variants * self.solvers

    @property
    def runs(self) -> int:
        further_seeds = self.instances * self.variants * self.stochastic * (self.seeds - 1)
        return self.combinations + further_seeds


def check_solvers(count: int) -> None:
    """Refuse a suite with this many solvers, if they are too many."""
    _check(count, MAX_SOLVERS, "solvers, with each point of a grid as one")


def check_runs(count: int) -> None:
    """Refuse a suite with this many runs, if they are too many."""
    _check(count, MAX_RUNS, "runs")


def check_sizes(sizes: Sequence[GroupSize]) -> None:
    """Refuse a suite whose groups together have too many runs or combinations."""
    check_runs(sum(size.runs for size in sizes))
    combinations = sum(size.combinations for size in sizes)
    _check(combinations, MAX_COMBINATIONS, "combinations of an instance, a solver and limits")


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        shown = min(count, 10**18)  # A grid's size may have thousands of digits.
        raise InputError(
            f"the suite passes the limit of {limit:,} {what}: it asks for at least {shown:,}"
        )
