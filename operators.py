"""The operators of Hinterding and Khan's GAs and of GGA-CGT in plain Python, to read and wrap.

Each has the signature of a GA's ``mutation``, ``crossover`` or ``fitness``, and leaves its
arguments as they are. A piece is an index into ``instance.items``. In the group GAs a chromosome is
a list of groups, each the pieces of one stock, and in the order GAs it is one list of pieces. Given
the same random numbers, these functions make the same children as the compiled ones.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, combinations, zip_longest
from random import Random
from statistics import fmean
from typing import Any, TypeVar

from .model import Cut, Instance, Metrics, Plan, score

__all__ = [
    "adaptive_mutation",
    "contiguity_fitness",
    "decode",
    "encode",
    "fitness",
    "fits",
    "gene_level_crossover",
    "group_mutation",
    "grouping_crossover",
    "large_first",
    "mean_squared_fill",
    "metrics",
    "rearrange_by_pairs",
    "remove_and_reinsert",
    "swap",
    "uniform_grouping_crossover",
    "uniform_order_crossover",
]

Groups = list[list[int]]
Gene = TypeVar("Gene", int, list[int])


def fits(group: Iterable[int], *, instance: Instance) -> bool:
    """Whether some stock holds these pieces, with kerf and trim and within any piece limit."""
    pieces, problem = list(group), instance.problem
    return (
        len(pieces) <= problem.piece_limit and _size(pieces, instance) <= problem.largest_capacity
    )


def encode(pieces: Iterable[int], *, instance: Instance, rng: Random) -> Groups:
    """The encoder: shuffle the pieces, and group them by first fit into one random stock length."""
    shuffled, capacities = _shuffled(pieces, rng), _capacities(instance)
    drawn = rng.randrange(len(capacities)) if len(capacities) > 1 else 0
    return _first_fit(shuffled, capacities[drawn:], instance)


def decode(sequence: Iterable[int], *, instance: Instance) -> Groups:
    """The groups that first fit makes of an order chromosome."""
    return _first_fit(sequence, _capacities(instance), instance)


def group_mutation(
    parent: Groups, *, instance: Instance, rng: Random, poisson_mean: float = 4.0
) -> Groups:
    """Delete two or more groups, wasteful ones first, and encode their pieces again at one site."""
    count = min(2 + _poisson(rng, poisson_mean), len(parent))
    full = [_size(group, instance) in instance.problem.capacities for group in parent]
    candidates = [n for n in range(len(parent)) if not full[n]]
    wasteful = len(candidates)
    candidates += [n for n in reversed(range(len(parent))) if full[n]]
    for taken in range(count):
        chosen = rng.randrange(taken, wasteful if taken < wasteful else len(parent))
        candidates[taken], candidates[chosen] = candidates[chosen], candidates[taken]
    kept = [list(parent[n]) for n in sorted(candidates[count:])]
    freed = [piece for n in sorted(candidates[:count]) for piece in parent[n]]
    site = rng.randrange(len(kept) + 1)
    return kept[:site] + encode(freed, instance=instance, rng=rng) + kept[site:]


def remove_and_reinsert(
    parent: list[Gene], *, rng: Random, poisson_mean: float = 4.0
) -> list[Gene]:
    """Move a block of neighbouring genes, whether groups or pieces, to another place."""
    child = [list(gene) if isinstance(gene, list) else gene for gene in parent]
    if len(child) > 1:
        width = min(1 + _poisson(rng, poisson_mean), len(child) - 1)
        source, target = _two_places(rng, len(child) - width + 1)
        block = child[source : source + width]
        del child[source : source + width]
        child[target:target] = block
    return child


def swap(parent: list[int], *, rng: Random, poisson_mean: float = 4.0) -> list[int]:
    """Exchange one or more pairs of pieces in an order chromosome."""
    child = list(parent)
    if len(child) > 1:
        for _ in range(1 + _poisson(rng, poisson_mean) // 2):
            one, other = _two_places(rng, len(child))
            child[one], child[other] = child[other], child[one]
    return child


def grouping_crossover(first: Groups, second: Groups, *, instance: Instance, rng: Random) -> Groups:
    """Insert a segment of the second parent's groups at a point of the first parent."""
    point = rng.randrange(len(first) + 1)
    start, end = sorted([rng.randrange(len(second)), rng.randrange(len(second))])
    return _inherit(first[:point] + second[start : end + 1] + first[point:], instance, rng)


def uniform_grouping_crossover(
    first: Groups, second: Groups, *, instance: Instance, rng: Random
) -> Groups:
    """Take each group of the first parent and, at a coin's toss, the second's in the same place."""
    offered = []
    for place, group in enumerate(first):
        offered.append(group)
        if place < len(second) and rng.random() < 0.5:
            offered.append(second[place])
    return _inherit(offered, instance, rng)


def uniform_order_crossover(first: list[int], second: list[int], *, rng: Random) -> list[int]:
    """Keep a random half of the first parent in place, and arrange the rest as in the second."""
    kept = [None if rng.random() < 0.5 else piece for piece in first]
    rest = list(second)
    for piece in kept:
        if piece is not None:
            rest.remove(piece)
    return [rest.pop(0) if piece is None else piece for piece in kept]


def metrics(groups: Groups, *, instance: Instance) -> Metrics:
    """Every metric of the plan that cuts each group from the shortest stock that holds it."""
    problem = instance.problem
    stocks = sorted(problem.available_stocks, key=problem.stock_lengths.__getitem__)
    capacities = [problem.capacities[stock] for stock in stocks]
    cuts = (Cut.of(stocks[bisect_left(capacities, _size(g, instance))], g) for g in groups if g)
    return score(instance, Plan(cuts))


def fitness(groups: Groups, *, instance: Instance) -> float:
    """The fitness of ``group-ga`` and ``order-ga``, which is 1 if nothing is wasted."""
    return metrics(groups, instance=instance).fitness


def contiguity_fitness(groups: Groups, *, instance: Instance) -> float:
    """The fitness of the two contiguity GAs, which also weighs the orders that are open."""
    return metrics(groups, instance=instance).contiguity_fitness


def large_first(pieces: Iterable[int], *, instance: Instance, rng: Random) -> Groups:
    """GGA-CGT's start: first fit of the pieces over half a stock, then of the rest, shuffled."""
    rising, half = _shortest_first(pieces, instance), instance.problem.largest_capacity // 2
    small = [piece for piece in rising if instance.problem.sizes[piece] <= half]
    return _refill([], _shuffled_pool(small, rng) + rising[len(small) :], instance)


def gene_level_crossover(first: Groups, second: Groups, *, instance: Instance) -> Groups:
    """Take both parents' groups rank by rank, the fuller first, and pack the rest longest first."""
    ranks = zip_longest(*(_fullest_first(parent, instance) for parent in (first, second)))
    offered = [group for rank in ranks for group in _fullest_first(filter(None, rank), instance)]
    child, missing = _take_groups(offered, instance)
    return _refill(child, _shortest_first(missing, instance), instance)


def adaptive_mutation(
    parent: Groups,
    *,
    instance: Instance,
    rng: Random,
    run: Any = None,
    change_rate: float = 1.3,
    clone_change_rate: float = 4.0,
) -> Groups:
    """Free the pieces of the emptiest groups, and put them back by `rearrange_by_pairs`.

    More groups are freed when more have waste, and at a higher rate of change. The rate is
    ``clone_change_rate`` if ``run`` says that the GA has cloned the parent.
    """
    rate = clone_change_rate if run and run.cloned else change_rate
    if not rate >= 1:
        raise ValueError(f"a rate of change must be at least 1, not {rate}")
    groups, capacity = _fullest_first(parent, instance), instance.problem.largest_capacity
    wasteful = max(sum(_size(group, instance) < capacity for group in groups), 1)
    share = wasteful ** (-1 / rate)
    most = wasteful * share * (2 - wasteful / len(groups))
    kept = max(len(groups) - math.ceil(most * (1 - share * rng.random())), 0)
    return rearrange_by_pairs(groups[:kept], chain(*groups[kept:]), instance=instance, rng=rng)


def rearrange_by_pairs(
    groups: Groups, free: Iterable[int], *, instance: Instance, rng: Random
) -> Groups:
    """Let each group swap a pair for one or two free pieces as long or longer, then pack the rest.

    Groups and pieces are tried in random order, and a group makes the first swap that fits. First
    fit takes the rest longest first if one of them takes half a stock, and otherwise at random.
    """
    child = [list(group) for group in groups]
    pool = _shuffled_pool(_shortest_first(free, instance), rng)
    sizes, capacity = instance.problem.sizes, instance.problem.largest_capacity
    for group in _shuffled(child, rng):
        rng.shuffle(group)
        _swap_first_pair(group, pool, sizes, room=capacity - _size(group, instance))
    if any(2 * sizes[piece] >= capacity for piece in pool):
        return _refill(child, _shortest_first(pool, instance), instance)
    return _refill(child, _shuffled_pool(pool, rng), instance)


def mean_squared_fill(groups: Groups, *, instance: Instance) -> float:
    """Falkenauer's fitness, which ``gga-cgt`` ranks by. It is 1 if every stock is full."""
    capacity = instance.problem.largest_capacity
    return fmean((_size(group, instance) / capacity) ** 2 for group in groups if group)


def _swap_first_pair(group: list[int], pool: list[int], sizes: Sequence[int], room: int) -> None:
    """The pair takes the places in the pool of the pieces that it is swapped for."""
    for one, other in combinations(range(len(group)), 2):
        given = sizes[group[one]] + sizes[group[other]]
        for first, piece in enumerate(pool):
            lacking = given - sizes[piece]
            if lacking <= 0 <= lacking + room:
                group[one], pool[first] = piece, group[one]
                pool.append(group.pop(other))
                return
            for second in range(first + 1, len(pool)):
                if lacking <= sizes[pool[second]] <= lacking + room:
                    group[one], pool[first] = piece, group[one]
                    group[other], pool[second] = pool[second], group[other]
                    return


def _refill(groups: Groups, pool: list[int], instance: Instance) -> Groups:
    """Add the pool's pieces to the groups by first fit, from its last to its first."""
    return _first_fit(reversed(pool), [instance.problem.largest_capacity], instance, groups)


def _shuffled(genes: Iterable[Gene], rng: Random) -> list[Gene]:
    shuffled = list(genes)
    rng.shuffle(shuffled)
    return shuffled


def _shuffled_pool(pieces: list[int], rng: Random) -> list[int]:
    """A shuffle from the first place on, as the compiled GA draws it."""
    pool = list(pieces)
    for place in range(len(pool)):
        other = rng.randrange(place + 1)
        pool[place], pool[other] = pool[other], pool[place]
    return pool


def _fullest_first(groups: Iterable[list[int]], instance: Instance) -> Groups:
    return sorted(groups, key=lambda group: -_size(group, instance))


def _shortest_first(pieces: Iterable[int], instance: Instance) -> list[int]:
    return sorted(sorted(pieces), key=instance.problem.sizes.__getitem__)


def _inherit(offered: Groups, instance: Instance, rng: Random) -> Groups:
    child, missing = _take_groups(offered, instance)
    return child + encode(missing, instance=instance, rng=rng)


def _take_groups(offered: Groups, instance: Instance) -> tuple[Groups, Iterable[int]]:
    """Take each group whose pieces the child still lacks. Also gives those that it lacks then."""
    child, lacking = [], Counter(dict(enumerate(instance.problem.demands)))
    for group in offered:
        if all(lacking[piece] >= group.count(piece) for piece in group):
            child.append(list(group))
            lacking.subtract(group)
    return child, lacking.elements()


def _first_fit(
    pieces: Iterable[int],
    capacities: Sequence[int],
    instance: Instance,
    begun: Groups | None = None,
) -> Groups:
    """A new group gets the first of the ascending capacities that holds its first piece."""
    groups, limit = begun or [], instance.problem.piece_limit
    rooms = [capacities[-1] - _size(g, instance) if len(g) < limit else 0 for g in groups]
    for piece in pieces:
        size = instance.problem.sizes[piece]
        place = next((n for n, room in enumerate(rooms) if room >= size), len(rooms))
        if place == len(rooms):
            groups.append([])
            rooms.append(capacities[bisect_left(capacities, size)])
        groups[place].append(piece)
        rooms[place] = 0 if len(groups[place]) == limit else rooms[place] - size
    return groups


def _size(group: Iterable[int], instance: Instance) -> int:
    return sum(map(instance.problem.sizes.__getitem__, group))


def _capacities(instance: Instance) -> list[int]:
    """One for each different length of available stock, shortest first."""
    problem = instance.problem
    by_length = {problem.stock_lengths[s]: problem.capacities[s] for s in problem.available_stocks}
    return sorted(by_length.values())


def _poisson(rng: Random, mean: float) -> int:
    count, arrival = 0, -math.log(1 - rng.random())
    while arrival < mean:
        count, arrival = count + 1, arrival - math.log(1 - rng.random())
    return count


def _two_places(rng: Random, count: int) -> tuple[int, int]:
    one, other = rng.randrange(count), rng.randrange(count - 1)
    return one, other + (other >= one)
