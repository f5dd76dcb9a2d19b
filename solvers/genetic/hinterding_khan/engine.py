"""The engine of the paper's four GAs, which NSGA-II's extends."""

import math

import numpy as np

from ....model import Problem
from ...core.protocol import Context, Generations, TooLarge
from ...kernels.jit import Floats, Ints, kernel_without_allocation, unchecked
from ..engine import OwnFitness
from ..generations import as_columns
from .archive import Archive, Point
from .arrays import NO_SLOT
from .breeding import DISCARDED, SteadyState, breed, evaluate, finish, new_state, select
from .fitness import stacks_and_length
from .parameters import GaSettings
from .population import FILLED, MEMBERS, genes_shape

MAX_PIECES = 200_000
MAX_BYTES = 2**29
SECONDS_PER_PIECE = 5e-6
"""About the time to make, build and verify one plan."""
NEGLIGIBLE_SECONDS = 0.05
"""No run is refused over a first plan that takes less than this."""

LEAST_GAIN = 1e-12
"""A smaller gain in fitness is a rounding error."""


class SteadyStateEngine:
    """One run, as a `genetic.engine.Engine`.

    Its front is that of all the chromosomes that were once the fittest.
    """

    cloned = False

    def __init__(self, problem: Problem, context: Context, settings: GaSettings) -> None:
        _check_size(problem.pieces, settings, context.budget.seconds_left())
        self.best = Archive(problem)
        self.state = state = new_state(self.best.arrays, settings, context.seed)
        self.evaluations = 0
        self.record, self.grouped = state.record, settings.grouped
        self.order_of = state.problem.order_of if settings.numbered_pieces else None
        self._best_fitness = -math.inf
        self._slots = NO_SLOT, NO_SLOT, NO_SLOT
        """The slots of the child that is being made step by step, and of its parents."""

    def advance(self, evaluations: int) -> int:
        before, until = self.evaluations, self.evaluations + evaluations
        self.evaluations, slot = unchecked(_evolve)(self.state, before, until, self._best_fitness)
        if slot != NO_SLOT:
            self._take(slot)
        return self.evaluations - before

    def finish(self) -> Generations:
        unchecked(finish)(self.state, self.evaluations)
        return as_columns(self.record)

    def select(self) -> list[Ints]:
        self._slots = unchecked(select)(self.state, self.evaluations)
        return [self.state.population.genes[slot] for slot in self._slots[1:] if slot != NO_SLOT]

    def breed(self) -> None:
        unchecked(breed)(self.state, *self._slots)

    def child(self) -> Ints:
        genes: Ints = self.state.population.genes[self._slots[0]]
        return genes

    def adopt(self, genes: Ints) -> None:
        self.state.population.genes[self._slots[0]] = genes

    def evaluate(self, own_fitness: OwnFitness | None) -> bool:
        slot = self._slots[0]
        fitness = unchecked(evaluate)(self.state, slot)
        if own_fitness and fitness != DISCARDED:
            self.state.population.fitness[slot] = fitness = own_fitness(self._groups(slot))
        self.evaluations += 1
        improved = fitness != DISCARDED and self._improves(slot, fitness)
        if improved:
            self._take(slot)
        return improved

    def members(self) -> tuple[Ints, Floats]:
        population = self.state.population
        slots = population.slots[: population.counts[MEMBERS]]
        if not len(slots):  # The first population is still being made.
            made = population.slots[: population.counts[FILLED]]
            slots = made[np.argsort(-population.fitness[made], kind="stable")]
        return population.genes[slots], population.fitness[slots]

    def _improves(self, slot: int, fitness: float) -> bool:
        """A user's fitness has any scale, so its rounding errors are relative."""
        best = self._best_fitness
        return fitness > best and not math.isclose(fitness, best, rel_tol=LEAST_GAIN)

    def _take(self, slot: int) -> None:
        """Keep the child just evaluated, which is an improvement."""
        state, groups = self.state, self._groups(slot).copy()
        stacks, length = unchecked(stacks_and_length)(groups, state.problem, state.work.left)
        point = Point(stacks, length, groups)
        self._best_fitness = float(state.population.fitness[slot])
        self.best.history.append((self.evaluations, self._best_fitness))
        self.best.add(point)
        self.best.take(point, self.evaluations)

    def _groups(self, slot: int) -> Ints:
        """The groups of the child just evaluated."""
        return self.state.population.genes[slot] if self.grouped else self.state.decoded


def _check_size(pieces: int, settings: GaSettings, seconds: float) -> None:
    """A chromosome lists every piece, so a GA's memory and time follow the total demand."""
    if pieces > MAX_PIECES:
        raise TooLarge(f"{pieces:,} pieces are too many for a GA, which takes {MAX_PIECES:,}")
    if (needed := 8 * math.prod(genes_shape(pieces, settings))) > MAX_BYTES:
        raise TooLarge(
            f"a population of {settings.population:,} with {pieces:,} pieces needs "
            f"{math.ceil(needed / 2**20):,} MiB, and a GA may take {MAX_BYTES // 2**20}"
        )
    if pieces * SECONDS_PER_PIECE > max(seconds, NEGLIGIBLE_SECONDS):
        raise TooLarge(f"the time limit is too short for a GA to plan {pieces:,} pieces")


@kernel_without_allocation
def _evolve(state: SteadyState, done: int, until: int, best: float) -> tuple[int, int]:
    """Go on from ``done`` evaluations to ``until``, or to the first that is fitter than ``best``.

    Returns the evaluations done, and that child's slot or else `NO_SLOT`.
    """
    for evaluation in range(done, until):
        slot, first, second = select(state, evaluation)
        breed(state, slot, first, second)
        if evaluate(state, slot) > best + LEAST_GAIN:
            return evaluation + 1, slot
    return until, NO_SLOT
