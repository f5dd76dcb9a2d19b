"""The engine of ``hgga`` and ``gga-cgt``, which differ in how they select and breed."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....model import Cut, Plan, Problem
from ...core.protocol import Generations, TooLarge
from ...kernels.jit import Floats, Ints, unchecked
from ...packing.bounds import lower_bound
from ..engine import OwnFitness
from ..generations import as_columns
from ..groups import counted_pieces, group_starts, pieces_of
from ..reporter import Best
from .evaluation import store
from .selection import CREATE, CROSS, INVERT, MUTATE_CLONE
from .state import (
    BEST_COST,
    EVALUATIONS,
    PREVIEW,
    HggaState,
    Layout,
    admit,
    adopt,
    new_state,
    record_generation,
)

MAX_PIECES = 100_000
MAX_GENES = 10_000_000
"""Pieces times members, which memory follows."""
MAX_PIECES_TIMES_STOCKS = 50_000_000
"""The time of one evaluation follows this, and the clock is read only between two."""


class Algorithm(NamedTuple):
    """A GA's kernels, each of which takes the state and then these ``settings``."""

    name: str
    layout: Layout
    settings: Any
    evolve: Callable[[HggaState, Any, int], int]
    """Breeds until the given evaluation or a new cheapest child. Gives that child's row, or −1."""
    select: Callable[[HggaState, Any], int]
    """Gives the next job."""
    breed: Callable[[HggaState, Any, int], None]
    """Makes and arranges a job's child."""


class _Cheapest(Best):
    """The first of the cheapest chromosomes."""

    def take(self, state: HggaState, row: int) -> None:
        """Keep the plan of a row of the population, with equal groups together."""
        pieces, stocks, population = state[:3]
        genes = population.genes[row]
        groups = counted_pieces(pieces.order[pieces_of(genes)], group_starts(genes))
        sources = stocks.source[population.stock[row, : len(groups)]].tolist()
        repeats = Counter(zip(sources, groups, strict=True))
        self._plan = Plan(Cut(stock, group, repeat) for (stock, group), repeat in repeats.items())
        self.cost, self.found_at = state.progress[[BEST_COST, EVALUATIONS]].tolist()

    def plan(self) -> Plan:
        return self._plan


class HggaEngine:
    """One run, as a `genetic.engine.Engine`. It ends when its plan meets a quick bound."""

    grouped = True

    def __init__(self, problem: Problem, algorithm: Algorithm, seed: int) -> None:
        members = algorithm.layout.members
        most = min(MAX_PIECES, MAX_GENES // members, MAX_PIECES_TIMES_STOCKS // len(problem.costs))
        if problem.pieces > most:
            raise TooLarge(
                f"{algorithm.name} keeps a gene for every piece: {problem.pieces:,} pieces pass "
                f"its limit of {most:,} for this population and number of stocks"
            )
        self._algorithm, self._settings = algorithm, algorithm.settings
        self._state = state = new_state(problem, algorithm.layout, seed)
        self.best = _Cheapest(lower_bound(problem), urgent=True)
        self.record, self.evaluations, self.cloned = state.record, 0, False
        self.order_of: Ints | None = state.pieces.order
        self._job = 0
        """The job of the child that is being made step by step."""
        self._shown: Ints | None = None
        """That child, if `child` has given it."""
        self._rated_by_user = False

    def advance(self, evaluations: int) -> int:
        before = self.evaluations
        row = unchecked(self._algorithm.evolve)(self._state, self._settings, before + evaluations)
        if row >= 0:
            self.best.take(self._state, row)
        self.evaluations = int(self._state.progress[EVALUATIONS])
        return self.evaluations - before

    def finish(self) -> Generations:
        unchecked(record_generation)(self._state, True)
        return as_columns(self.record)

    def select(self) -> list[Ints]:
        jobs, population = self._state.jobs, self._state.population
        while True:
            self._job = job = unchecked(self._algorithm.select)(self._state, self._settings)
            operator, self._shown = jobs.operator[job], None
            if operator != INVERT:  # That makes no new plan, and is no evaluation.
                break
            self.breed()
            kept = population.fitness[jobs.parent[job]] if self._rated_by_user else math.nan
            unchecked(admit)(self._state, job, kept)
        self.cloned = bool(operator == MUTATE_CLONE)
        if operator == CREATE:
            return []
        parent = population.genes[jobs.parent[job]]
        return [parent, population.genes[jobs.mate[job]]] if operator == CROSS else [parent]

    def breed(self) -> None:
        unchecked(self._algorithm.breed)(self._state, self._settings, self._job)

    def child(self) -> Ints:
        state = self._state
        unchecked(store)(state.pieces, state.child, state.scratch, state.population, PREVIEW)
        shown: Ints = state.population.genes[PREVIEW]
        self._shown = shown
        return shown

    def adopt(self, genes: Ints) -> None:
        # Arranging draws random numbers, which an `improve` that changes nothing must not do.
        if self._shown is None or not _same_groups(genes, self._shown):
            unchecked(adopt)(self._state, genes)

    def evaluate(self, own_fitness: OwnFitness | None) -> bool:
        self._rated_by_user = own_fitness is not None
        fitness = own_fitness(self.child()) if own_fitness else math.nan
        if cheapest := unchecked(admit)(self._state, self._job, fitness):
            self.best.take(self._state, self._state.jobs.replaced[self._job])
        self.evaluations += 1
        return cheapest

    def members(self) -> tuple[Ints, Floats]:
        population = self._state.population
        count = min(self.evaluations, self._state.layout.members)
        rows = np.argsort(population.score[:count], kind="stable")
        return population.genes[rows], population.fitness[rows]


def _same_groups(one: Ints, other: Ints) -> bool:
    same_pieces = np.array_equal(pieces_of(one), pieces_of(other))
    return same_pieces and np.array_equal(group_starts(one), group_starts(other))
