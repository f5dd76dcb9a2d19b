"""Turning a cheap plan that needs slightly too many stacks into one that meets the limit.

Most problems have many cheapest plans. Solving a stretch of the plan afresh leads to another one,
which is kept if it can be sequenced at least as well.
"""

import numpy as np

from ...model import Plan, Problem
from ..branch_price.search import solve_unlimited
from ..core.budget import now
from ..core.protocol import Context
from ..packing.stocks import remainder
from ..sequencing.search import contiguity, sequence_plan
from .limit import STEPS_PER_EVALUATION, peak
from .limited_search import LimitedSearch

_MARGIN_SHARE = 0.35
_STRETCH = (6, 60)
_SOLVING_EVALUATIONS = 100
_SEQUENCING_WORK = 2_000_000


def widest_miss(most: int) -> int:
    """The most stacks that a plan may need and be worth reworking for this limit."""
    return most + int(_MARGIN_SHARE * most + 1)


def narrowly_misses(search: LimitedSearch, plan: Plan) -> bool:
    """Whether the plan is cheaper than the search's, and at most a few stacks over its limit."""
    most, measure = search.limit
    return search.improved_by(plan) and most < peak(plan.cuts, measure) <= widest_miss(most)


def reworked(search: LimitedSearch, plan: Plan, evaluations: int) -> Plan:
    """Rework a plan for about so many evaluations, while it narrowly misses the search's limit.

    Returns:
        A plan that is no dearer and needs no more stacks. If it meets the limit, the search has it.
    """
    whole, first = search.budget, search.budget.used
    random = np.random.default_rng([search.context.seed, first])
    turn = whole.part()
    if whole.evaluations is None:
        # An evaluation of `hybrid` can take far longer than a millisecond.
        turn.deadline = min(turn.deadline, now() + evaluations / 1000)
    while search.running and narrowly_misses(search, plan) and not turn.out_of_time():
        if whole.used - first >= evaluations:
            break
        seed = int(random.integers(2**63))
        context = Context(seed, turn.part(most_work=_SOLVING_EVALUATIONS))
        other = _with_new_stretch(search.problem, plan, random, context)
        whole.spend(1)
        if other is not None:
            budget = whole.part(most_work=_SEQUENCING_WORK, steps_per_unit=STEPS_PER_EVALUATION)
            other, _ = sequence_plan(other, budget, seed=seed)
            plan = min(other, plan, key=lambda option: contiguity(option.cuts))
            search.offer(other)
    return plan


def _with_new_stretch(
    problem: Problem, plan: Plan, random: np.random.Generator, context: Context
) -> Plan | None:
    """The plan with other cuts, no dearer, for a random stretch."""
    cuts = plan.cuts
    length = min(int(random.integers(*_STRETCH)), len(cuts))
    start = int(random.integers(len(cuts) - length + 1))
    before, stretch, after = cuts[:start], cuts[start : start + length], cuts[start + length :]
    found = solve_unlimited(remainder(problem, before + after), context).plan
    if found is None or problem.cost(found) > problem.cost(Plan(stretch)):
        return None
    if set(found.cuts) == set(stretch):
        return None
    return Plan(before + found.cuts + after)
