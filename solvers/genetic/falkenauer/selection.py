"""Who breeds and who is replaced. A generation is planned as a list of jobs, one for each child."""

from typing import NamedTuple

from ...kernels.jit import Floats, Ints, Words, kernel_without_allocation
from ...kernels.rng import below, shuffle
from ..groups import zeros
from ..sorting import sort_descending
from .arrays import HggaScratch

CREATE, CROSS, MUTATE, MUTATE_CLONE, INVERT = range(5)

_LIFE_SPAN = 10
"""The generations for which one of the elite is kept beside its mutant."""


class JobQueue(NamedTuple):
    """Job j applies ``operator[j]`` to the parents, and the child replaces ``replaced[j]``."""

    operator: Ints
    parent: Ints
    mate: Ints
    replaced: Ints
    counts: Ints
    """The jobs done, the jobs listed, and the times that the queue has been filled."""


DONE, LISTED, ROUNDS = range(3)


def new_jobs(members: int) -> JobQueue:
    """A queue whose first jobs create the population."""
    operator, parent, mate, replaced = zeros(4, 2 * members)
    counts = zeros(3)
    operator[:members], replaced[:members], counts[LISTED] = CREATE, range(members), members
    return JobQueue(operator, parent, mate, replaced, counts)


@kernel_without_allocation
def begin_round(jobs: JobQueue, listed: int) -> None:
    """Start on the jobs that have just been listed."""
    jobs.counts[DONE], jobs.counts[LISTED] = 0, listed
    jobs.counts[ROUNDS] += 1


@kernel_without_allocation
def take_job(jobs: JobQueue) -> int:
    """The next job of the round."""
    jobs.counts[DONE] += 1
    return int(jobs.counts[DONE] - 1)


@kernel_without_allocation
def tournament_generation(
    rank: Ints, distinct: int, score: Floats, jobs: JobQueue, rng: Words
) -> int:
    """Falkenauer's: the better half's children replace the rest; a third mutate, a quarter invert.

    The halves come from a noisy sort: the loser of each random duel takes the last free rank.
    Members that repeat a score rank last, or copies of one would soon fill the population.
    """
    members = len(score)
    for last in range(distinct - 1, 0, -1):
        one = below(rng, last + 1)
        other = (one + 1 + below(rng, last)) % (last + 1)
        loser = one if score[rank[one]] > score[rank[other]] else other
        rank[loser], rank[last] = rank[last], rank[loser]
    crossed = members // 4 * 2
    for job in range(crossed):
        jobs.operator[job], jobs.replaced[job] = CROSS, rank[members - 1 - job]
        jobs.parent[job], jobs.mate[job] = rank[job], rank[job ^ 1]
    job = crossed
    for operator, count in ((MUTATE, members // 3), (INVERT, members // 4)):
        shuffle(rng, rank, members)
        for place in range(count):
            jobs.operator[job] = operator
            jobs.parent[job] = jobs.replaced[job] = rank[place]
            job += 1
    return job


@kernel_without_allocation
def sort_members(score: Floats, scratch: HggaScratch) -> None:
    """List the members in ``sequence``, best first."""
    for member in range(len(score)):
        scratch.sequence[member], scratch.keys[member] = member, -score[member]
    sort_descending(scratch.sequence[: len(score)], scratch.keys, scratch.spare)


@kernel_without_allocation
def rank_members(score: Floats, scratch: HggaScratch) -> int:
    """List the members in ``sequence``, best first, but any that repeats a score at the end.

    Returns the number of distinct scores.
    """
    members, rank = len(score), scratch.sequence
    sort_members(score, scratch)
    distinct, repeats = 1, 0
    for place in range(1, members):
        if score[rank[place]] == score[rank[distinct - 1]]:
            scratch.spare[repeats] = rank[place]
            repeats += 1
        else:
            rank[distinct] = rank[place]
            distinct += 1
    for place in range(repeats):
        rank[distinct + place] = scratch.spare[place]
    return distinct


@kernel_without_allocation
def controlled_crossovers(rank: Ints, members: int, jobs: JobQueue, rng: Words) -> int:
    """GGA-CGT's: one of the best fifth mates with any outside the elite, the best tenth.

    One child replaces the last in rank, and the other that mate.
    """
    elite = couples = members // 10
    for couple in range(couples):
        good, mate = rank[below(rng, members // 5)], rank[elite + below(rng, members - elite)]
        job = 2 * couple
        jobs.operator[job] = jobs.operator[job + 1] = CROSS
        jobs.parent[job] = jobs.mate[job + 1] = good
        jobs.mate[job] = jobs.parent[job + 1] = jobs.replaced[job + 1] = mate
        jobs.replaced[job] = rank[members - 1 - couple]
    return 2 * couples


@kernel_without_allocation
def controlled_mutations(rank: Ints, age: Ints, jobs: JobQueue) -> int:
    """GGA-CGT's: the best five sixths mutate. The young elite's mutants replace the worst."""
    members, clones = len(age), 0
    mutants = members * 5 // 6
    for job in range(mutants):
        member = jobs.parent[job] = rank[job]
        if job < members // 10 and age[member] < _LIFE_SPAN:
            clones += 1
            jobs.operator[job], jobs.replaced[job] = MUTATE_CLONE, rank[members - clones]
        else:
            jobs.operator[job], jobs.replaced[job] = MUTATE, member
    for member in range(members):
        age[member] += 1
    return mutants
