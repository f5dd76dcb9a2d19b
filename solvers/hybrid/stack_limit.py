"""`hybrid` under a stack limit: the heuristic, the unlimited optimum sequenced, and the model."""

from dataclasses import replace

from ...model import Plan, Problem
from ..branch_price import search as branch_price
from ..core.best_plans import BestPlans
from ..core.budget import Budget
from ..core.protocol import Context, Outcome
from ..packing.decreasing import first_fit_decreasing
from ..sequencing import search as sequencing
from ..stacks.limit import STEPS_PER_EVALUATION, StackLimit, StackMetric, peak
from ..stacks.limited_search import LimitedSearch
from ..stacks.methods import warm_up_search
from ..stacks.near_miss import narrowly_misses, reworked, widest_miss
from .limit_search import LimitSearch

_FIRST_TURN = 20
_TIGHT_SHARES = (0.2, 0.6)
_LOOSE_SHARES = (0.55, 0.6)
"""For solving without the limit. A loose limit is one that first fit meets, once sequenced."""
_PLANS_SEQUENCED = 3
"""The cheapest of those made without the limit. The dearer ones often need fewer stacks."""
_SEQUENCING_SHARE = 0.2
_BRIEF_WORK = 10_000_000
_WORK_PER_PAIR_OF_CUTS = 2_000
_RESEQUENCING_SHARE = 0.02
_RESEQUENCING_SECONDS = 0.1


class StackSearch(LimitSearch):
    """Gives each open limit a `LimitedSearch`, whose turns double in length with each round."""

    def __init__(
        self, problem: Problem, context: Context, measure: StackMetric, asked: range
    ) -> None:
        best = BestPlans(problem, context, lambda plan: peak(plan.cuts, measure), asked)
        super().__init__(best, StackLimit(asked[-1], measure).why_infeasible())
        self.turn = _FIRST_TURN
        """The evaluations for each limit in the next round."""
        self._measure = measure
        self._searches: dict[int, LimitedSearch] = {}
        self._unsequenced: dict[int, Plan] = {}
        """The plans made without the limit, by cost."""

    def search_at(self, limit: int) -> LimitedSearch:
        """The search at one limit, which is told what is known and reports what it finds."""
        if limit not in self._searches:
            context = Context(self.seed, self.budget, lambda outcome: self._keep_from(limit))
            stack_limit = StackLimit(limit, self._measure)
            self._searches[limit] = LimitedSearch(self.problem, stack_limit, context)
        search = self._searches[limit]
        point = self.best.cheapest(limit)
        if point is not None and point.cost <= search.cutoff:
            search.take(point.plan)
        search.bound = max(search.bound, self.best.cost_bound(limit))
        self.best.raise_bound(search.bound, limit)
        return search

    def offer_sequenced(self, plan: Plan) -> Plan:
        """Offer a plan in a sequence that meets the limit or comes near it, and give that plan."""
        limit = self.loosest
        for work in _BRIEF_WORK, _WORK_PER_PAIR_OF_CUTS * len(plan.cuts) ** 2:
            budget = self._sequencing_budget(_SEQUENCING_SHARE, work)
            plan, fewest_stacks = sequencing.sequence_plan(plan, budget, enough=limit)
            if fewest_stacks > limit or not narrowly_misses(self.search_at(limit), plan):
                break
        self.best.offer(plan)
        return plan

    def resequence(self, deadline: float) -> None:
        """Search briefly for sequences of the final plans that keep fewer orders open."""
        for point in self.best.answers():
            budget = Budget(_BRIEF_WORK, deadline)
            if budget.out_of_time():
                return
            plan, _ = sequencing.sequence_plan(point.plan, budget)
            self.best.offer(plan)

    def _sequencing_budget(self, share: float, most_work: int) -> Budget:
        return self.budget.part(share, most_work=most_work, steps_per_unit=STEPS_PER_EVALUATION)

    def _keep_from(self, limit: int) -> None:
        search = self._searches[limit]
        self.best.offer(search.plan, search.improvements)
        self.best.raise_bound(search.bound, limit)

    def _unlimited_outcome(self, context: Context) -> Outcome:
        return branch_price.solve_unlimited(self.problem, context)

    def _offer(self, plan: Plan) -> None:
        self._unsequenced[self.problem.cost(plan)] = plan
        self.best.show(plan)

    def _solve_unlimited(self, share: float) -> bool:
        if self.budget.exhausted():
            return False
        finished = super()._solve_unlimited(share)
        for cost in sorted(self._unsequenced)[:_PLANS_SEQUENCED]:
            if cost <= self.best.cutoff(self.best.asked.start):
                self.offer_sequenced(self._unsequenced[cost])
        self._unsequenced.clear()
        return finished

    def _run_round(self) -> None:
        for limit in self.best.open_limits(self.limits()):
            if self.budget.exhausted() or limit not in self.limits():
                break
            self._take_turn(self.search_at(limit))
            # A proof that there is no plan is not reported, so it is fetched.
            self._keep_from(limit)
        self.turn *= 2

    def _take_turn(self, search: LimitedSearch) -> None:
        self._rework_near_miss(search, 2 * self.turn)
        search.take_turn(self.turn)

    def _rework_near_miss(self, search: LimitedSearch, evaluations: int) -> None:
        near = self.best.cheapest(widest_miss(search.limit.most))
        if near is not None and search.running:
            self.best.offer(reworked(search, near.plan, evaluations))


def solve_limited(problem: Problem, context: Context) -> Outcome:
    """The cheapest plan that the budget finds within the problem's stack limit.

    Raises:
        Infeasible: It is proved that no plan meets the limit.
    """
    limit = StackLimit.of(problem)
    if max(problem.demands) == 1:  # Each order is open for one cut, so only its pieces count.
        max_pieces = min(limit.most, problem.piece_limit)
        unlimited = replace(problem, max_stacks=None, max_pieces=max_pieces)
        return branch_price.solve_unlimited(unlimited, context)

    budget = context.budget.before_last_step(_RESEQUENCING_SHARE, _RESEQUENCING_SECONDS)
    asked = range(limit.most, limit.most + 1)
    search = StackSearch(problem, replace(context, budget=budget), limit.measure, asked)
    limited = search.search_at(limit.most)
    limited.offer(limited.simple_plan())
    limited.improve(search.turn)
    search.turn *= 2

    first_fit = first_fit_decreasing(problem) if limited.running else None
    loose = first_fit is not None and limit.allows(search.offer_sequenced(first_fit))
    search.run(_LOOSE_SHARES if loose else _TIGHT_SHARES)
    search.resequence(context.budget.deadline)
    return search.final_outcome()


def warm_up() -> None:
    """Compile every kernel."""
    branch_price.warm_up()
    sequencing.warm_up()
    warm_up_search()
