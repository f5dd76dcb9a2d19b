"""The steps of one evaluation in the steady-state GA (section 5 of the paper), and their state.

A generation breeds a fixed number of children from the same population, each by crossover or by
mutation. Those that are not duplicates then compete with the members for their places.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Ints, inlined_kernel, kernel_without_allocation
from ...kernels.rng import shuffle, uniform
from ..diversity import distance_from_last
from ..generations import Record, draw_pairs, end_generation, new_record, write_row
from ..groups import copy, groups_width, zeros
from .arrays import NO_SLOT, ProblemArrays, Workspace, new_workspace
from .encoding import decode
from .fitness import fitness
from .group_operators import cross_groups, group_mutation, random_groups, reinsert_groups
from .order_operators import remove_and_reinsert, swap, uniform_order_crossover
from .parameters import GaSettings
from .population import (
    FILLED,
    MEMBERS,
    Population,
    add_child,
    announce_child,
    genotype,
    is_duplicate,
    new_population,
    replace_members,
    tournament,
)

DISCARDED = -math.inf

# An order chromosome must be decoded before it can be compared, which takes far longer.
_EVALUATIONS_PER_PAIR = {"groups": 12, "order": 40}


class SteadyState(NamedTuple):
    """All that a run keeps between two evaluations."""

    population: Population
    problem: ProblemArrays
    settings: GaSettings
    work: Workspace
    decoded: Ints
    """The groups of the order chromosome that was last decoded."""
    record: Record


def new_state(problem: ProblemArrays, settings: GaSettings, seed: int) -> SteadyState:
    """A run whose first children are random chromosomes."""
    pieces = len(problem.order_of)
    rate = _EVALUATIONS_PER_PAIR["groups" if settings.grouped else "order"]
    orders = np.arange(len(problem.sizes))
    return SteadyState(
        new_population(pieces, settings),
        problem,
        settings,
        new_workspace(pieces, seed),
        zeros(groups_width(pieces)),
        new_record(orders, pieces, settings.population, rate, seed),
    )


@inlined_kernel
def select(state: SteadyState, evaluation: int) -> tuple[int, int, int]:
    """The slots of the next child and of its parents, after replacement if a generation is over.

    A mutation has no second parent, and a member of the first population has neither.
    """
    population, settings, rng = state.population, state.settings, state.work.rng
    slots, size = population.slots, settings.population
    bred, first, second = evaluation - size, NO_SLOT, NO_SLOT
    if bred >= 0:
        if bred % settings.brood == 0:
            replace_members(population, settings, state.record)
        # To compare GAs with different broods, the record counts generations in populations.
        if bred % size == 0 and end_generation(state.record):
            _write_row(state, evaluation)
        first = tournament(slots, size, rng)
        if _is_crossover(bred, settings.crossover_rate):
            second = tournament(slots, size, rng)
    announce_child(population, first, second)
    return slots[population.counts[FILLED]], first, second


@inlined_kernel
def breed(state: SteadyState, slot: int, first: int, second: int) -> None:
    """Write a child to its slot, by the operator that suits its number of parents."""
    population, problem, settings, work, _, _ = state
    genes, child = population.genes, population.genes[slot]
    if first == NO_SLOT and settings.grouped:
        random_groups(child, problem, settings, work)
    elif first == NO_SLOT:
        for piece in range(len(child)):
            child[piece] = piece if settings.numbered_pieces else problem.order_of[piece]
        shuffle(work.rng, child, len(child))
    elif second == NO_SLOT:
        _mutate(child, genes[first], problem, settings, work)
    elif settings.grouped:
        cross_groups(child, genes[first], genes[second], problem, settings, work)
    else:
        uniform_order_crossover(child, genes[first], genes[second], work.left, work.rng)


@kernel_without_allocation
def _mutate(
    child: Ints, parent: Ints, problem: ProblemArrays, settings: GaSettings, work: Workspace
) -> None:
    """Change a parent by remove-and-reinsert, or else by group mutation or swap."""
    if not settings.mutates:
        copy(child, parent)
        return
    reinsert = uniform(work.rng) < settings.reinsert_rate
    if settings.grouped and reinsert:
        reinsert_groups(child, parent, settings, work)
    elif settings.grouped:
        group_mutation(child, parent, problem, settings, work)
    else:
        copy(child, parent)
        if reinsert:
            remove_and_reinsert(child, settings, work.rng)
        else:
            swap(child, settings, work.rng)


@inlined_kernel
def evaluate(state: SteadyState, slot: int) -> float:
    """Keep the child in this slot and return its fitness, or `DISCARDED` if it is a duplicate."""
    population, problem, settings, work, decoded, _ = state
    child = population.genes[slot]
    key = genotype(child, settings)
    if population.counts[MEMBERS] and not settings.duplicates and is_duplicate(population, key):
        return DISCARDED
    if not settings.grouped:
        decode(decoded, child, problem, settings, work)
    value = fitness(child if settings.grouped else decoded, problem, settings, work.left)
    add_child(population, key, value)
    return value


@kernel_without_allocation
def finish(state: SteadyState, evaluations: int) -> None:
    """Let the children so far compete for their places, and write the record's last row."""
    replace_members(state.population, state.settings, state.record)
    end_generation(state.record)
    _write_row(state, evaluations)


@kernel_without_allocation
def _write_row(state: SteadyState, evaluations: int) -> None:
    population, problem, settings, work, decoded, record = state
    members = population.slots[: population.counts[MEMBERS]]
    pairs, distances = draw_pairs(record, evaluations, len(members)), 0.0
    for drawn in range(pairs + 1):
        groups = population.genes[members[record.sample.drawn[drawn]]]
        if not settings.grouped:
            decode(decoded, groups, problem, settings, work)
            groups = decoded
        distances += distance_from_last(record.sample, groups, drawn)
    write_row(record, evaluations, population.fitness, members, distances / pairs)


@kernel_without_allocation
def _is_crossover(bred: int, rate: float) -> bool:
    """The rate is a share of the children, not a chance, so crossovers are spread evenly."""
    return int((bred + 1) * rate) > int(bred * rate)
