"""Crossover, mutation and inversion. Each lists the groups that a child is to inherit.

From that list `inherit` makes the child. The pieces left over are free.
"""

import math
from typing import NamedTuple

from ...kernels.jit import Ints, Words, kernel_without_allocation
from ...kernels.rng import below, uniform
from ..groups import copy, places
from .arrays import END, Child, HggaPopulation, PiecePool, PricedStocks, SortedPieces

_ELIMINATED = 2


class InheritedGroups(NamedTuple):
    """Groups of the population, in the order in which they lay claim to their pieces."""

    member: Ints
    group: Ints


@kernel_without_allocation
def section_crossover(
    genes: Ints, receiver: int, donor: int, inherited: InheritedGroups, rng: Words
) -> int:
    """Falkenauer's grouping crossover: a run of the donor's groups, then all the receiver's.

    Those start at a random place and wrap round.
    """
    one, other = below(rng, genes[donor, 0]), below(rng, genes[donor, 0])
    section = abs(one - other) + 1
    for place in range(section):
        inherited.member[place], inherited.group[place] = donor, min(one, other) + place
    site = below(rng, genes[receiver, 0])
    for place in range(genes[receiver, 0]):
        inherited.member[section + place] = receiver
        inherited.group[section + place] = (site + place) % genes[receiver, 0]
    return int(section + genes[receiver, 0])


@kernel_without_allocation
def fullest_crossover(
    population: HggaPopulation, first: int, second: int, inherited: InheritedGroups
) -> int:
    """GGA-CGT's: both parents' groups, rank by rank from the fullest, the fuller one first."""
    count = 0
    for group in range(max(population.genes[first, 0], population.genes[second, 0])):
        swap = population.fill[second, group] > population.fill[first, group]
        for member in (second, first) if swap else (first, second):
            if group < population.genes[member, 0]:
                inherited.member[count], inherited.group[count] = member, group
                count += 1
    return count


@kernel_without_allocation
def random_mutation(genes: Ints, member: int, inherited: InheritedGroups, rng: Words) -> int:
    """Falkenauer's: all but a few groups taken at random."""
    count, dropping = 0, _ELIMINATED
    for group in range(genes[member, 0]):
        if below(rng, genes[member, 0] - group) < dropping:
            dropping -= 1
        else:
            inherited.member[count], inherited.group[count] = member, group
            count += 1
    return count


@kernel_without_allocation
def adaptive_mutation(
    population: HggaPopulation, member: int, strength: float, inherited: InheritedGroups, rng: Words
) -> int:
    """GGA-CGT's: all but the emptiest groups.

    With i of the m groups not full and r = i^(−1/strength), ⌈i r (2 − i/m) (1 − r u)⌉ are
    dropped, where u is uniform in [0, 1).
    """
    groups, fill = population.genes[member, 0], population.fill[member]
    unfilled = 1
    while unfilled < groups and fill[groups - 1 - unfilled] < 1:
        unfilled += 1
    share = float(unfilled) ** (-1 / strength)
    dropped = math.ceil(unfilled * share * (2 - unfilled / groups) * (1 - share * uniform(rng)))
    count = max(int(groups) - dropped, 0)
    for group in range(count):
        inherited.member[group], inherited.group[group] = member, group
    return count


@kernel_without_allocation
def inversion(genes: Ints, member: int, inherited: InheritedGroups, rng: Words) -> int:
    """The same groups with a run of them reversed, which changes the sections that can be cut."""
    one, other = below(rng, genes[member, 0]), below(rng, genes[member, 0])
    for group in range(genes[member, 0]):
        inside = min(one, other) <= group <= max(one, other)
        inherited.member[group] = member
        inherited.group[group] = one + other - group if inside else group
    return int(genes[member, 0])


@kernel_without_allocation
def inherit(
    pieces: SortedPieces,
    stocks: PricedStocks,
    population: HggaPopulation,
    inherited: InheritedGroups,
    count: int,
    child: Child,
) -> None:
    """Start a child with each listed group whose pieces and stock are still to be had."""
    copy(child.unused, pieces.first[:-1])
    copy(child.supply, stocks.supply)
    groups = 0
    for place in range(count):
        member, group = inherited.member[place], inherited.group[place]
        genes, stock = population.genes[member], population.stock[member, group]
        head, load, whole = END, 0, child.supply[stock] > 0
        for at in places(genes, group):
            kind = genes[at]
            piece = child.unused[kind]
            if piece == pieces.first[kind + 1]:
                whole = False
                break
            child.unused[kind] += 1
            child.link[piece], head = head, piece
            load += pieces.size[piece]
        if whole:
            child.head[groups], child.load[groups], child.stock[groups] = head, load, stock
            child.supply[stock] -= 1
            groups += 1
            continue
        while head != END:
            child.unused[pieces.kind[head]] -= 1
            head = child.link[head]
    child.groups[0] = groups


@kernel_without_allocation
def free_the_rest(pieces: SortedPieces, child: Child, pool: PiecePool) -> None:
    """Put the pieces that no inherited group took in the pool."""
    count = 0
    for kind in range(len(child.unused)):
        for piece in range(child.unused[kind], pieces.first[kind + 1]):
            count += 1
            pool.piece[count], pool.size[count] = piece, pieces.size[piece]
    pool.filled[0] = count
