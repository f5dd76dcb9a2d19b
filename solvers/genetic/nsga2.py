"""NSGA-II on cost and open stacks (Deb, Pratap, Agarwal and Meyarivan, 2002).

The chromosome, the operators, the tournaments and the counting are those of the group GA. Only the
ranking differs: after each generation, members and children are sorted by their non-dominated rank
and then by their crowding distance. The answer is every evaluated plan that no other beats.
"""

from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np

from ...model import Problem
from ...model.rules import PIECE_LIMIT, SEVERAL_STOCKS
from ...model.text import for_display
from ..core.protocol import Context, Generations
from ..kernels.jit import Floats, Ints, inlined_kernel, kernel_without_allocation, unchecked
from .driver import genetic_method
from .groups import zeros
from .hinterding_khan.archive import Point
from .hinterding_khan.arrays import NO_SLOT
from .hinterding_khan.breeding import DISCARDED, SteadyState, breed, evaluate, select
from .hinterding_khan.engine import SteadyStateEngine
from .hinterding_khan.fitness import stacks_and_length
from .hinterding_khan.methods import default_budget
from .hinterding_khan.parameters import GaSettings, GroupParameters
from .hinterding_khan.population import FILLED


@dataclass(frozen=True, kw_only=True)
class Nsga2Parameters:
    """The defaults are those of ``group-ga-contiguity``."""

    population: int = 100
    crossover_rate: float = 0.7
    poisson_mean: float | None = 4.0
    duplicates: bool = False
    crossover: Literal["grouping", "uniform"] = "uniform"
    mutation: Literal["group", "rar", "both", "none"] = "both"

    def __post_init__(self) -> None:
        self.settings()  # It checks the ranges.

    def settings(self) -> GaSettings:
        """A generation has as many children as there are members."""
        return GroupParameters(**vars(self), replacement_rate=1.0).settings(contiguity=True)


@kernel_without_allocation
def _evolve(
    state: SteadyState, points: Ints, least: Ints, done: int, until: int
) -> tuple[int, int]:
    """Go on from ``done`` evaluations to ``until``, or to the first child that extends the front.

    Returns the evaluations done, and that child's slot or else `NO_SLOT`.
    """
    for evaluation in range(done, until):
        slot, first, second = select(state, evaluation)
        breed(state, slot, first, second)
        if evaluate(state, slot) != DISCARDED and _extends_front(state, points, least, slot):
            return evaluation + 1, slot
    return until, NO_SLOT


@inlined_kernel
def _extends_front(state: SteadyState, points: Ints, least: Ints, slot: int) -> bool:
    """Write a slot's stacks and cost to ``points``, and compare the cost with ``least[stacks]``."""
    stacks, cost = stacks_and_length(state.population.genes[slot], state.problem, state.work.left)
    points[slot, 0], points[slot, 1] = stacks, cost
    return bool(cost < least[stacks])


def crowded_fitness(points: Ints) -> Floats:
    """For points in two objectives, numbers that are higher where NSGA-II prefers the point.

    A lower non-dominated rank wins, and within a rank a greater crowding distance. That is the sum
    of the gaps between a point's two neighbours, each as a share of the rank's range.
    """
    ranks = moocore.pareto_rank(points)
    # Along a rank one objective rises as the other falls, so one sort finds the neighbours in both.
    sequence = np.lexsort((points[:, 0], ranks))
    ranks, points = ranks[sequence], points[sequence]
    first, last = np.searchsorted(ranks, ranks), np.searchsorted(ranks, ranks, side="right") - 1
    gaps = abs(np.roll(points, 1, axis=0) - np.roll(points, -1, axis=0))
    distances = (gaps / np.maximum(abs(points[last] - points[first]), 1)).sum(axis=1)
    distances[first] = distances[last] = 3  # It stands for infinity, as no other passes 2.
    fitness = np.empty(len(points))
    fitness[sequence] = distances - 4 * ranks
    return fitness


class Nsga2Engine(SteadyStateEngine):
    """One run, whose best chromosome is the cheapest of its front."""

    def __init__(self, problem: Problem, context: Context, parameters: Nsga2Parameters) -> None:
        super().__init__(problem, context, parameters.settings())
        population = self.state.population
        merit = np.zeros_like(population.fitness)
        self.state = self.state._replace(population=population._replace(merit=merit))
        self._points = zeros(len(merit), 2)
        self._least = np.full(len(problem.sizes) + 1, np.iinfo(np.int64).max)
        """The front's cost within each number of stacks."""
        self._arrays = self.state, self._points, self._least

    def advance(self, evaluations: int) -> int:
        self._rank_if_due()
        before, size = self.evaluations, self.state.settings.population
        left_in_generation = size - before % size
        until = before + min(evaluations, left_in_generation)
        self.evaluations, slot = unchecked(_evolve)(*self._arrays, before, until)
        if slot != NO_SLOT:
            self._take(slot)
        return self.evaluations - before

    def finish(self) -> Generations:
        self._rank()
        return super().finish()

    def select(self) -> list[Ints]:
        self._rank_if_due()
        return super().select()

    def _rank_if_due(self) -> None:
        if self.evaluations % self.state.settings.population == 0:
            self._rank()

    def _rank(self) -> None:
        """Set the merit of members and children, before they compete."""
        population = self.state.population
        if len(slots := population.slots[: population.counts[FILLED]]):
            population.merit[slots] = crowded_fitness(self._points[slots])

    def _improves(self, slot: int, fitness: float) -> bool:
        return unchecked(_extends_front)(*self._arrays, slot)

    def _take(self, slot: int) -> None:
        stacks, cost = self._points[slot].tolist()
        self._least[stacks:] = np.minimum(self._least[stacks:], cost)
        point = Point(stacks, cost, self._groups(slot).copy())
        self.best.add(point)
        cheapest = self.best.front[-1]
        if point is cheapest:
            self.best.take(point, self.evaluations)


NSGA2 = genetic_method(
    Nsga2Engine,
    Nsga2Parameters(),
    handles={SEVERAL_STOCKS, PIECE_LIMIT},
    default_budget=default_budget,
    refused_roles={"fitness": for_display("it ranks by cost and open stacks, not by one number")},
)
