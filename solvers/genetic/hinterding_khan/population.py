"""The steady-state population: selection, duplicates and replacement (section 5 of the paper)."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats, Ints, Words, kernel_without_allocation
from ...kernels.rng import below
from ..generations import Record, settle_child
from ..groups import groups_width, places, zeros
from ..sorting import sort_descending
from .arrays import NO_SLOT
from .order_operators import reverse
from .parameters import GaSettings


class Population(NamedTuple):
    """A slot for each member and each child. The first four arrays are indexed by slot."""

    genes: Ints
    fitness: Floats
    merit: Floats
    """What the members are ranked by. Except in NSGA-II, it is the same array as ``fitness``."""
    genotypes: Words
    slots: Ints
    """The members, fittest first, then this generation's children, then the free slots."""
    spare: Ints
    """Room for sorting the slots."""
    births: Ints
    """A row for each child of this generation: its slot, and those of its two parents."""
    counts: Ints
    """How many of ``slots`` are members, how many are members or children, and the ``births``."""


MEMBERS, FILLED, BORN = range(3)

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIXER = np.uint64(0xBF58476D1CE4E5B9)


def genes_shape(pieces: int, settings: GaSettings) -> tuple[int, int]:
    width = groups_width(pieces) if settings.grouped else pieces
    return settings.population + settings.brood, width


def new_population(pieces: int, settings: GaSettings) -> Population:
    """A population with no members. Its first generation of children are random chromosomes."""
    slots, width = genes_shape(pieces, settings)
    fitness = np.zeros(slots)
    return Population(
        genes=zeros(slots, width),
        fitness=fitness,
        merit=fitness,
        genotypes=np.zeros(slots, np.uint64),
        slots=np.arange(slots, dtype=np.int64),
        spare=zeros(slots),
        births=zeros(settings.population, 3),
        counts=zeros(3),
    )


@kernel_without_allocation
def tournament(ranking: Ints, members: int, rng: Words) -> int:
    """The slot of the fitter of two random members."""
    return int(ranking[min(below(rng, members), below(rng, members))])


@kernel_without_allocation
def genotype(genes: Ints, settings: GaSettings) -> np.uint64:
    """A 64-bit hash that stands for the chromosome when duplicates are sought.

    The order of the pieces in a group never counts. That of the groups counts only with contiguity.
    """
    key = np.uint64(0)
    if not settings.grouped:
        for gene in genes:
            key = _mix(key + np.uint64(gene))
        return key
    for group in range(genes[0]):
        pieces = np.uint64(0)
        for place in places(genes, group):
            pieces += _mix(np.uint64(genes[place]))
        key = _mix(key + pieces) if settings.contiguity else key + _mix(pieces)
    return key


@kernel_without_allocation
def _mix(word: np.uint64) -> np.uint64:
    word = (word + _GOLDEN) * _MIXER
    word = (word ^ (word >> np.uint64(32))) * _MIXER
    return word ^ (word >> np.uint64(29))


@kernel_without_allocation
def is_duplicate(population: Population, genotype: np.uint64) -> bool:
    for index in range(population.counts[FILLED]):
        if population.genotypes[population.slots[index]] == genotype:
            return True
    return False


@kernel_without_allocation
def announce_child(population: Population, first: int, second: int) -> None:
    """Note the parents of the next child, which counts as discarded until `add_child` keeps it."""
    birth = population.births[population.counts[BORN]]
    birth[0], birth[1], birth[2] = NO_SLOT, first, second
    population.counts[BORN] += 1


@kernel_without_allocation
def add_child(population: Population, genotype: np.uint64, fitness: float) -> None:
    """Keep the chromosome that has been written to the first free slot."""
    slot = population.slots[population.counts[FILLED]]
    population.genotypes[slot], population.fitness[slot] = genotype, fitness
    population.births[population.counts[BORN] - 1, 0] = slot
    population.counts[FILLED] += 1


@kernel_without_allocation
def replace_members(population: Population, settings: GaSettings, record: Record) -> None:
    """End a generation. The children compete with the members, or displace the worst of them."""
    slots, counts = population.slots[: population.counts[FILLED]], population.counts
    size = min(settings.population, len(slots))
    # The youngest go to the front. They then rank above their equals, so that a search can drift.
    reverse(slots)
    reverse(slots[len(slots) - counts[MEMBERS] :])
    rivals = len(slots) if settings.children_compete else size
    sort_descending(slots[:rivals], population.merit, population.spare)
    _settle_children(population, slots[size:], record)
    counts[MEMBERS] = counts[FILLED] = size
    counts[BORN] = 0


@kernel_without_allocation
def _settle_children(population: Population, losers: Ints, record: Record) -> None:
    """Record the fate of each child of the generation, given the slots that have lost a place."""
    merit, survives = population.merit, population.spare
    births = population.births[: population.counts[BORN]]
    for child in range(len(births)):
        if births[child, 0] != NO_SLOT:
            survives[births[child, 0]] = 1
    for slot in losers:
        survives[slot] = 0
    for child in range(len(births)):
        slot, first, second = births[child, 0], births[child, 1], births[child, 2]
        parents = (first != NO_SLOT) + (second != NO_SLOT)
        kept = slot != NO_SLOT
        improved = kept and parents > 0 and merit[slot] > merit[first]
        if parents == 2:
            improved = improved and merit[slot] > merit[second]
        settle_child(record, parents, improved, kept and survives[slot] == 1)
