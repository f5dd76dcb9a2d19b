"""``gga-cgt``: the grouping GA with controlled gene transmission, and its loop.

Quiroz-Castellanos et al., Computers & Operations Research 55 (2015). Every operator passes on the
fullest groups, and selection and replacement keep the population from converging.
"""

import math

from ...core.budget import Limits
from ...kernels.jit import inlined_kernel, kernel_without_allocation
from ..driver import genetic_method
from ..falkenauer.engine import Algorithm, HggaEngine
from ..falkenauer.evaluation import arrange
from ..falkenauer.operators import adaptive_mutation, free_the_rest, fullest_crossover, inherit
from ..falkenauer.repair import first_fit, shuffle_pool
from ..falkenauer.selection import (
    CREATE,
    CROSS,
    DONE,
    LISTED,
    MUTATE_CLONE,
    ROUNDS,
    begin_round,
    take_job,
)
from ..falkenauer.state import EVALUATIONS, HggaState, Layout, admit, record_generation
from .parameters import CgtParameters, CgtSettings
from .rearrangement import order_the_rest, swap_pairs
from .reproduction import introduce_children, introduce_clones, select_couples, select_mutants

DEFAULT_BUDGET = Limits(time_limit=60, evaluations=100 + 500 * (20 + 83))
"""The paper's 500 generations, with its parameters."""


@kernel_without_allocation
def _evolve(state: HggaState, settings: CgtSettings, until: int) -> int:
    while state.progress[EVALUATIONS] < until:
        job = _select(state, settings)
        _breed(state, settings, job)
        if admit(state, job, math.nan):
            return int(state.jobs.replaced[job])
    return -1


@inlined_kernel
def _select(state: HggaState, settings: CgtSettings) -> int:
    jobs = state.jobs
    while jobs.counts[DONE] == jobs.counts[LISTED]:
        if jobs.counts[ROUNDS] % 2 == 0:
            introduce_clones(state)
            record_generation(state, False)
            listed = select_couples(state, settings)
        else:
            introduce_children(state)
            listed = select_mutants(state, settings)
        begin_round(jobs, listed)
    return take_job(jobs)


@inlined_kernel
def _breed(state: HggaState, settings: CgtSettings, job: int) -> None:
    pieces, stocks, population, jobs, inherited, child, pool, scratch, rng = state[:9]
    operator, parent, capacity = jobs.operator[job], jobs.parent[job], stocks.capacity[0]
    if operator == CREATE:
        count = 0
    elif operator == CROSS:
        count = fullest_crossover(population, parent, jobs.mate[job], inherited)
    else:
        rate = settings.clone_change_rate if operator == MUTATE_CLONE else settings.change_rate
        count = adaptive_mutation(population, parent, rate, inherited, rng)
    inherit(pieces, stocks, population, inherited, count, child)
    free_the_rest(pieces, child, pool)
    # First fit takes the pool from its end, where the longest pieces are unless it is shuffled.
    if operator == CREATE:
        shuffle_pool(pool, capacity // 2, rng)
    elif operator != CROSS:
        shuffle_pool(pool, capacity, rng)
        swap_pairs(pieces.size, capacity, child, pool, scratch, rng)
        order_the_rest(pieces.size, capacity, pool, scratch, rng)
    first_fit(stocks, child, pool, 0.0, scratch.tree, rng)
    arrange(stocks, child, True, scratch, rng)


def algorithm(parameters: CgtParameters) -> Algorithm:
    """The GA with these parameters."""
    settings = parameters.settings()
    layout = Layout(
        parameters.population,
        waiting=max(2 * settings.couples, settings.elite),
        interchangeable=True,
        fullest_first=True,
        by_cost=False,
    )
    return Algorithm("gga-cgt", layout, settings, _evolve, _select, _breed)


GGA_CGT = genetic_method(
    lambda problem, context, parameters: HggaEngine(problem, algorithm(parameters), context.seed),
    CgtParameters(),
    handles=set(),
    default_budget=lambda problem: DEFAULT_BUDGET,
)
