"""Sequencing: first the fewest stacks, then the least mean of open orders with that many."""

import heapq
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...model import Cut, Plan
from ...model.stacks import stack_profile
from ..core.budget import Budget
from ..kernels.jit import Ints, Words
from ..kernels.rng import new_rng
from . import annealing, closing, subsets
from .incidence import OrderSets, components, incidence, score
from .yuen import yuen

Approach = Literal["yuen", "local", "exact"]

DEFAULT_WORK = 200_000_000
"""Inner-loop steps, of a few nanoseconds each, for a search that has no time limit."""

_PEAK_SHARE = 0.9
_SECONDS_PER_CUT, _NEGLIGIBLE_SECONDS = 3e-5, 0.02
"""The search cannot be stopped while it is reading the plan."""
_PATIENCE = 3
_MAX_SWEEPS = 4096


class Sequencing(NamedTuple):
    """Indices of patterns in cutting sequence, the stacks that they need, and a proved least."""

    sequence: list[int]
    max_stacks: int
    bound: int


class _Component:
    """Patterns linked by shared orders, and the best sequence known for them."""

    def __init__(self, members: list[int], patterns: OrderSets, repeats: Sequence[int]) -> None:
        own = [patterns[member] for member in members]
        self.members = members
        self.matrix = incidence(own, [repeats[member] for member in members])
        self.orders = len(self.matrix.holder_starts) - 1
        self.bound = max(map(len, own))
        self.best = np.arange(len(own))
        self.score = score(self.matrix, self.best)
        self.width = self.sweeps = 4
        self.offer(np.array(yuen(own)))

    @cached_property
    def graph(self) -> Words:
        return closing.neighbours(self.matrix)

    def offer(self, sequence: Ints, limit: int = 0) -> bool:
        """Keep the sequence if it is better, counting all peaks within ``limit`` as equal."""
        peak, total = score(self.matrix, sequence)
        better = (max(peak, limit), total) < (max(self.score[0], limit), self.score[1])
        if better:
            self.best, self.score = sequence, (peak, total)
        return better

    def lower_peak(self, exact: bool, rng: Words, budget: Budget) -> bool:
        """Make one more attempt, harder than the last that failed. False if none is left."""
        peak, before = self.score[0], budget.used
        if exact and self.orders <= closing.MAX_ORDERS:
            # Local search is the better bet on a large plan, so it gets its turn first.
            small = len(self.best) <= 200 or self.sweeps * len(self.best) > self.width * self.orders
            if small and self.width * self.orders <= closing.MAX_LINKS:
                found = closing.search(self.matrix, self.graph, peak - 1, self.width, budget)
                if found.sequence is not None:
                    self.offer(found.sequence)
                elif found.exhaustive:
                    self.bound = peak
                else:
                    self.width *= 3
                return True
        if self.sweeps > _MAX_SWEEPS:
            return False
        goal = annealing.fewer_stacks(self.matrix, peak)
        self.offer(self._anneal(goal, self.sweeps, rng, budget))
        self.sweeps *= 2
        return budget.used > before

    def lower_mean(self, limit: int, exact: bool, rng: Words, budget: Budget) -> None:
        """Anneal for longer and longer, until that stops helping."""
        if exact and len(self.best) <= subsets.MAX_PATTERNS:
            self.offer(subsets.least_open(self.matrix, limit), limit)
            budget.spend(len(self.best) << len(self.best))
            return
        goal = annealing.less_open(self.matrix, limit)
        self.offer(self._anneal(goal, 4, rng, budget, heat=0.0), limit)
        sweeps, failures = 16, 0
        while failures < _PATIENCE and sweeps <= _MAX_SWEEPS and not budget.exhausted():
            improved = self.offer(self._anneal(goal, sweeps, rng, budget), limit)
            sweeps, failures = 2 * sweeps, 0 if improved else failures + 1

    def _anneal(
        self, goal: annealing.Goal, sweeps: int, rng: Words, budget: Budget, heat: float = 1.0
    ) -> Ints:
        heat *= 2 + len(self.best) / 20
        moves = sweeps * len(self.best)
        return annealing.anneal(self.matrix, self.best, goal, heat, moves, rng, budget)


def sequence_patterns(
    patterns: OrderSets,
    repeats: Sequence[int],
    budget: Budget,
    approach: Approach = "exact",
    seed: int = 0,
    enough: int | None = None,
) -> Sequencing:
    """A sequence no worse than the given one.

    With ``enough``, it stops at that many stacks and leaves the mean alone.
    """
    groups = components(patterns)
    bound = max(map(len, patterns), default=0)
    # Two patterns need as many stacks either way round, and the same sum.
    parts = [_Component(group, patterns, repeats) for group in groups if len(group) > 2]
    if approach != "yuen":
        rng, exact = new_rng(seed), approach == "exact"
        share = _PEAK_SHARE if enough is None else 1.0
        bound = _lower_peaks(parts, bound, enough, exact, rng, budget.part(share))
        if enough is None:
            limit = max([bound, *(part.score[0] for part in parts)])
            _lower_means(parts, limit, exact, rng, budget)
    sequence = [part.members[index] for part in parts for index in part.best]
    sequence += [member for group in groups if len(group) <= 2 for member in group]
    return Sequencing(sequence, max([bound, *(part.score[0] for part in parts)]), bound)


def _lower_peaks(
    parts: list[_Component], bound: int, enough: int | None, exact: bool, rng: Words, budget: Budget
) -> int:
    """Work on whichever component needs the most stacks. Returns the bound that is proved."""
    queue = sorted((-part.score[0], index) for index, part in enumerate(parts))
    while queue and -queue[0][0] > max(bound, enough or 0) and not budget.exhausted():
        index = queue[0][1]
        if not parts[index].lower_peak(exact, rng, budget):
            break
        bound = max(bound, parts[index].bound)
        heapq.heapreplace(queue, (-parts[index].score[0], index))
    return bound


def _lower_means(
    parts: list[_Component], limit: int, exact: bool, rng: Words, budget: Budget
) -> None:
    """Work on each component, smallest first, with a share of the budget that follows its size."""
    left = sum(len(part.best) for part in parts)
    for part in sorted(parts, key=lambda part: len(part.best)):
        if budget.exhausted():
            return
        part.lower_mean(limit, exact, rng, budget.part(len(part.best) / left))
        left -= len(part.best)


def sequence_plan(
    plan: Plan,
    budget: Budget,
    approach: Approach = "exact",
    seed: int = 0,
    enough: int | None = None,
) -> tuple[Plan, int]:
    """The plan reordered and never made worse, and a proved least of stacks for its cuts."""
    if _SECONDS_PER_CUT * len(plan.cuts) > budget.seconds_left() + _NEGLIGIBLE_SECONDS:
        budget.timed_out = True
        return plan, max(len(cut.pieces) for cut in plan.cuts)
    cuts = plan.grouped().cuts
    patterns = [[order for order, _ in cut.pieces] for cut in cuts]
    found = sequence_patterns(patterns, [c.repeat for c in cuts], budget, approach, seed, enough)
    reordered = Plan(cuts[index] for index in found.sequence)
    # A plan that splits a pattern's repeats can have a lower mean than any that does not.
    return min(plan, reordered, key=lambda option: contiguity(option.cuts)), found.bound


def contiguity(cuts: Sequence[Cut]) -> tuple[int, int]:
    """The most stacks in use, and their sum over all stocks, which ranks as ``mean_open`` does."""
    during = [stacks.during for stacks in stack_profile(cuts)]
    return max(during, default=0), sum(n * cut.repeat for n, cut in zip(during, cuts, strict=True))


@cache
def warm_up() -> None:
    """Compile every kernel."""
    ring, repeats = [(0, 1), (1, 2), (2, 3), (0, 3)], [1, 1, 1, 1]
    for approach in ("local", "exact"):
        sequence_patterns(ring, repeats, Budget(20_000), approach)
    # Only a pass that has to drop states rates them.
    matrix = incidence(ring, repeats)
    closing.search(matrix, closing.neighbours(matrix), limit=3, width=1, budget=Budget())
