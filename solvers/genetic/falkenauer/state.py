"""A run's state, and the steps that ``hgga`` and ``gga-cgt`` share once a child is made."""

import math
from typing import NamedTuple

import numpy as np

from ....model import Problem
from ...kernels.jit import Ints, Words, inlined_kernel, kernel_without_allocation
from ...kernels.rng import new_rng
from ...packing.first_fit import new_tree
from ..diversity import distance_from_last
from ..generations import Record, draw_pairs, end_generation, new_record, settle_child, write_row
from ..groups import copy, groups_width, zeros
from .arrays import (
    BANDS,
    WINDOW,
    Child,
    HggaPopulation,
    HggaScratch,
    PiecePool,
    PricedStocks,
    SortedPieces,
    new_pieces,
    new_stocks,
)
from .evaluation import NO_PLAN, arrange, evaluate, restock, score_of, store
from .operators import InheritedGroups, inherit
from .selection import CREATE, CROSS, INVERT, JobQueue, new_jobs

EVALUATIONS, BEST_COST = range(2)
"""The places of ``HggaState.progress``."""

PREVIEW = -1
"""The population's last row, through which a child passes to and from a user's operator."""

_EVALUATIONS_PER_PAIR = 6


class Layout(NamedTuple):
    """How a GA keeps its population."""

    members: int
    waiting: int
    """The most chromosomes that wait for a place at one time."""
    interchangeable: bool
    """Whether the pieces of an order are one kind."""
    fullest_first: bool
    """Whether a chromosome's groups are sorted by fill."""
    by_cost: bool
    """Whether members are ranked by cost before fitness."""


class HggaState(NamedTuple):
    """All that a run keeps between two evaluations."""

    pieces: SortedPieces
    stocks: PricedStocks
    population: HggaPopulation
    jobs: JobQueue
    inherited: InheritedGroups
    child: Child
    pool: PiecePool
    scratch: HggaScratch
    rng: Words
    layout: Layout
    progress: Ints
    record: Record


def new_state(problem: Problem, layout: Layout, seed: int) -> HggaState:
    """A run whose first jobs create the population."""
    members, count = layout.members, problem.pieces
    pieces, stocks = new_pieces(problem, layout.interchangeable), new_stocks(problem)
    rows, most = members + layout.waiting + 1, max(count, members)
    head, link, load, chosen = zeros(4, count)
    free, free_size = zeros(2, count + 1)
    held, held_size = zeros(2, WINDOW + 2)
    genes, stock = zeros(rows, groups_width(count)), zeros(rows, count)
    fitness, score = np.zeros((2, rows))
    levels = int(stocks.capacity[-1]).bit_length() + 1
    return HggaState(
        pieces,
        stocks,
        HggaPopulation(genes, stock, np.zeros(stock.shape), fitness, score, zeros(rows)),
        new_jobs(members),
        InheritedGroups(*zeros(2, 2 * count)),
        Child(head, link, load, chosen, zeros(1), zeros(len(pieces.order)), stocks.supply.copy()),
        PiecePool(free, free_size, zeros(1), held, held_size, zeros(levels, BANDS)),
        HggaScratch(zeros(most), zeros(most), np.zeros(most), new_tree(count)),
        new_rng(seed),
        layout,
        progress=np.array([0, NO_PLAN], np.int64),
        record=new_record(pieces.order, count, members, _EVALUATIONS_PER_PAIR, seed),
    )


@inlined_kernel
def admit(state: HggaState, job: int, own_fitness: float) -> bool:
    """Rate the arranged child and put it in its place, and say whether it is the cheapest yet.

    Unless ``own_fitness`` is NaN, it alone ranks the child among those within the supply.
    """
    population, jobs, progress = state.population, state.jobs, state.progress
    operator, row = jobs.operator[job], jobs.replaced[job]
    cost, overdrawn, fill = evaluate(state.stocks, state.child, state.scratch)
    is_own = not math.isnan(own_fitness)
    fitness = own_fitness if is_own else fill
    by_cost = overdrawn > 0 or (state.layout.by_cost and not is_own)
    score = score_of(cost, overdrawn, fill) if by_cost else -fitness
    if operator != INVERT:
        parents = 0 if operator == CREATE else 2 if operator == CROSS else 1
        improved = parents > 0 and score < population.score[jobs.parent[job]]
        if parents == 2:
            improved = improved and score < population.score[jobs.mate[job]]
        settle_child(state.record, parents, improved, True)
        progress[EVALUATIONS] += 1
    store(state.pieces, state.child, state.scratch, population, row)
    population.fitness[row], population.score[row], population.age[row] = fitness, score, 0
    cheapest = cost < progress[BEST_COST]
    if cheapest:
        progress[BEST_COST] = cost
    return bool(cheapest)


@kernel_without_allocation
def adopt(state: HggaState, genes: Ints) -> None:
    """Make the arranged child from a whole chromosome, on the cheapest stocks that are left."""
    population, inherited, child = state.population, state.inherited, state.child
    copy(population.genes[PREVIEW], genes)
    for group in range(genes[0]):
        inherited.member[group], inherited.group[group] = PREVIEW, group
        population.stock[PREVIEW, group] = len(child.supply) - 1  # The overdraft refuses none.
    inherit(state.pieces, state.stocks, population, inherited, genes[0], child)
    restock(state.stocks, child, state.scratch)
    arrange(state.stocks, child, state.layout.fullest_first, state.scratch, state.rng)


@kernel_without_allocation
def record_generation(state: HggaState, is_last: bool) -> None:
    """End a generation in the record, with a row if one is due or the run is over."""
    population, record, evaluations = state.population, state.record, state.progress[EVALUATIONS]
    if not end_generation(record) and not is_last:
        return
    members = min(evaluations, state.layout.members)
    pairs, distances = draw_pairs(record, evaluations, members), 0.0
    for drawn in range(pairs + 1):
        groups = population.genes[record.sample.drawn[drawn]]
        distances += distance_from_last(record.sample, groups, drawn)
    rows = state.scratch.spare[:members]
    for member in range(members):
        rows[member] = member
    write_row(record, evaluations, population.fitness, rows, distances / pairs)
