"""The group-based representation (section 3.1 of the paper): a gene is the pieces of one stock."""

from ...kernels.jit import Ints, Words, kernel_without_allocation
from ...kernels.rng import below, uniform
from ..groups import append_group, clear, copy, places
from .arrays import ProblemArrays, Workspace
from .encoding import encode, implied_stock
from .order_operators import THREE, TWO, mutation_count, remove_and_reinsert
from .parameters import GaSettings


@kernel_without_allocation
def random_groups(
    child: Ints, problem: ProblemArrays, settings: GaSettings, work: Workspace
) -> None:
    """A random chromosome."""
    clear(child)
    copy(work.loose, problem.order_of)
    encode(child, work.loose, problem, settings, work)


@kernel_without_allocation
def cross_groups(
    child: Ints,
    first: Ints,
    second: Ints,
    problem: ProblemArrays,
    settings: GaSettings,
    work: Workspace,
) -> None:
    """Combine two parents. The pieces that no inherited group holds are encoded as new groups."""
    left = work.left[: len(problem.demands)]
    copy(left, problem.demands)
    clear(child)
    if settings.uniform_grouping:
        uniform_grouping_crossover(child, first, second, left, work.rng)
    else:
        grouping_crossover(child, first, second, left, work.rng)
    encode(child, work.loose[: _list_missing(left, work.loose)], problem, settings, work)


@kernel_without_allocation
def grouping_crossover(child: Ints, first: Ints, second: Ints, left: Ints, rng: Words) -> None:
    """GCX: a segment of the second parent goes in at a point of the first.

    ``left`` counts the pieces of each order that the child lacks, before and after.
    """
    point = below(rng, first[0] + 1)
    one, other = below(rng, second[0]), below(rng, second[0])
    for group in range(point):
        _inherit(child, first, group, left)
    for group in range(min(one, other), max(one, other) + 1):
        _inherit(child, second, group, left)
    for group in range(point, first[0]):
        _inherit(child, first, group, left)


@kernel_without_allocation
def uniform_grouping_crossover(
    child: Ints, first: Ints, second: Ints, left: Ints, rng: Words
) -> None:
    """UGCX: each gene of the first parent, then at a coin's toss the second's in that place."""
    for group in range(first[0]):
        _inherit(child, first, group, left)
        if group < second[0] and uniform(rng) < 0.5:
            _inherit(child, second, group, left)


@kernel_without_allocation
def _inherit(child: Ints, parent: Ints, group: int, left: Ints) -> None:
    """Copy a gene if the child still lacks every piece of it."""
    possible = True
    for place in places(parent, group):
        left[parent[place]] -= 1
        possible &= left[parent[place]] >= 0
    if possible:
        append_group(child, parent, group)
    else:
        for place in places(parent, group):
            left[parent[place]] += 1


@kernel_without_allocation
def _list_missing(left: Ints, loose: Ints) -> int:
    """Write out the pieces that ``left`` counts, and return their number."""
    count = 0
    for order in range(len(left)):
        for _ in range(left[order]):
            loose[count] = order
            count += 1
    return count


@kernel_without_allocation
def group_mutation(
    child: Ints, parent: Ints, problem: ProblemArrays, settings: GaSettings, work: Workspace
) -> None:
    """Delete some genes, wasteful ones first, and put their pieces back as new ones at one site."""
    count = min(mutation_count(work.rng, settings, TWO, THREE), parent[0])
    clear(child)
    deleted = work.picks
    _mark_for_deletion(parent, count, problem.sizes, problem.capacities, work)
    freed = kept = 0
    survivors = work.left
    for group in range(parent[0]):
        if deleted[group]:
            for place in places(parent, group):
                work.loose[freed] = parent[place]
                freed += 1
        else:
            survivors[kept] = group
            kept += 1
    site = below(work.rng, kept + 1)
    for index in range(site):
        append_group(child, parent, survivors[index])
    encode(child, work.loose[:freed], problem, settings, work)
    for index in range(site, kept):
        append_group(child, parent, survivors[index])


@kernel_without_allocation
def _mark_for_deletion(
    parent: Ints, count: int, sizes: Ints, capacities: Ints, work: Workspace
) -> None:
    """Flag ``count`` random genes in ``work.picks``, full ones only when no other is left."""
    genes, candidates = parent[0], work.left
    wasteful, full = 0, genes
    for group in range(genes):
        work.picks[group] = False
        size = 0
        for place in places(parent, group):
            size += sizes[parent[place]]
        if size < capacities[implied_stock(capacities, int(size))]:
            candidates[wasteful] = group
            wasteful += 1
        else:
            full -= 1
            candidates[full] = group
    for taken in range(count):
        chosen = taken + below(work.rng, (wasteful if taken < wasteful else genes) - taken)
        work.picks[candidates[chosen]] = True
        candidates[chosen] = candidates[taken]


@kernel_without_allocation
def reinsert_groups(child: Ints, parent: Ints, settings: GaSettings, work: Workspace) -> None:
    """`remove_and_reinsert` on whole groups."""
    clear(child)
    sequence = work.picks[: parent[0]]
    for group in range(len(sequence)):
        sequence[group] = group
    remove_and_reinsert(sequence, settings, work.rng)
    for group in sequence:
        append_group(child, parent, group)
