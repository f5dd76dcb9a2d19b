"""The ``hgga`` method and its loop.

Falkenauer (1996) gives the grouping operators and the local optimisation; Quiroz-Castellanos et
al. (2015), in GGA-CGT, give a second version of each step. `HggaOperators` picks between them.
"""

import math
from typing import cast

from ....model.rules import PRICES, SEVERAL_STOCKS, SUPPLY
from ...core.budget import Limits
from ...kernels.jit import inlined_kernel, kernel_without_allocation
from ...kernels.rng import uniform
from ..driver import genetic_method
from . import operators, selection
from .engine import Algorithm, HggaEngine
from .evaluation import arrange, restock
from .local_search import optimise
from .parameters import HggaOperators, HggaParameters
from .repair import first_fit, shuffle_pool
from .selection import CREATE, CROSS, DONE, INVERT, LISTED, MUTATE_CLONE, ROUNDS
from .state import EVALUATIONS, HggaState, Layout, admit, record_generation

DEFAULT_BUDGET = Limits(time_limit=60, evaluations=100_000)

# GGA-CGT mutates with these strengths. Gentler ones reach more optima in the same time, though
# which is best depends on the instance, so each mutation draws one from 1 up to them.
_STRENGTH, _CLONE_STRENGTH = 1.3, 4.0


@kernel_without_allocation
def _evolve(state: HggaState, uses: HggaOperators, until: int) -> int:
    while state.progress[EVALUATIONS] < until:
        job = _select(state, uses)
        _breed(state, uses, job)
        if admit(state, job, math.nan):
            return int(state.jobs.replaced[job])
    return -1


@inlined_kernel
def _select(state: HggaState, uses: HggaOperators) -> int:
    """Falkenauer's generation is one round of jobs. GGA-CGT's crosses, and then mutates."""
    jobs, members, rng = state.jobs, state.layout.members, state.rng
    if jobs.counts[DONE] == jobs.counts[LISTED]:
        is_new_generation = not uses.controlled or jobs.counts[ROUNDS] % 2 == 0
        if is_new_generation:
            record_generation(state, False)
        score, rank = state.population.score[:members], state.scratch.sequence
        distinct = selection.rank_members(score, state.scratch)
        if not uses.controlled:
            listed = selection.tournament_generation(rank, distinct, score, jobs, rng)
        elif is_new_generation:
            listed = selection.controlled_crossovers(rank, members, jobs, rng)
        else:
            listed = selection.controlled_mutations(rank, state.population.age[:members], jobs)
        selection.begin_round(jobs, listed)
    return selection.take_job(jobs)


@inlined_kernel
def _breed(state: HggaState, uses: HggaOperators, job: int) -> None:
    pieces, stocks, population, jobs, inherited, child, pool, scratch, rng = state[:9]
    operator, parent, mate = jobs.operator[job], jobs.parent[job], jobs.mate[job]
    if operator == CREATE:
        count = 0
    elif operator == INVERT:
        count = operators.inversion(population.genes, parent, inherited, rng)
    elif operator == CROSS and uses.fullest:
        count = operators.fullest_crossover(population, parent, mate, inherited)
    elif operator == CROSS:
        count = operators.section_crossover(population.genes, parent, mate, inherited, rng)
    elif uses.adaptive:
        most = _CLONE_STRENGTH if operator == MUTATE_CLONE else _STRENGTH
        strength = 1 + (most - 1) * uniform(rng) ** 2
        count = operators.adaptive_mutation(population, parent, strength, inherited, rng)
    else:
        count = operators.random_mutation(population.genes, parent, inherited, rng)
    operators.inherit(pieces, stocks, population, inherited, count, child)
    operators.free_the_rest(pieces, child, pool)
    _repair(state, uses, operator)
    arrange(stocks, child, state.layout.fullest_first, scratch, rng)


@inlined_kernel
def _repair(state: HggaState, uses: HggaOperators, operator: int) -> None:
    """Place the free pieces: by trades with the inherited groups, and then by first fit."""
    pieces, stocks, _, _, _, child, pool, scratch, rng = state[:9]
    if operator != CROSS or not uses.pairs:
        optimise(pieces.size, stocks.capacity, child, pool, uses.pairs, scratch, rng)
    longest = stocks.capacity[-1]
    # One member of GGA-CGT's start is plain first-fit decreasing, so that no run ends worse.
    plain = uses.large_first and state.progress[EVALUATIONS] == 0
    if operator == CREATE and not plain:
        shuffle_pool(pool, longest // 2 if uses.large_first else longest, rng)
    elif operator != CREATE and operator != CROSS and uses.pairs and uniform(rng) < 0.5:
        shuffle_pool(pool, longest // 2, rng)
    first_fit(stocks, child, pool, 0.0 if plain else uniform(rng) ** 3, scratch.tree, rng)
    if len(child.supply) > 2 or child.supply[-1] < stocks.supply[-1]:
        restock(stocks, child, scratch)


def algorithm(parameters: HggaParameters) -> Algorithm:
    """The GA that these parameters select."""
    uses = parameters.operators
    layout = Layout(
        cast(int, parameters.resolved().population),
        waiting=0,
        interchangeable=parameters.variant == "cgt",
        fullest_first=uses.fullest or uses.adaptive,
        by_cost=True,
    )
    return Algorithm("hgga", layout, uses, _evolve, _select, _breed)


HGGA = genetic_method(
    lambda problem, context, parameters: HggaEngine(problem, algorithm(parameters), context.seed),
    HggaParameters(),
    handles={SEVERAL_STOCKS, PRICES, SUPPLY},
    default_budget=lambda problem: DEFAULT_BUDGET,
)
