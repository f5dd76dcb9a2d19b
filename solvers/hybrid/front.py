"""The least cost at every limit on stacks, and the solver `hybrid-front` that gives it as a run."""

from dataclasses import replace

from ...model import Plan, Problem
from ...model.rules import PIECE_LIMIT, PRICES, SEVERAL_STOCKS, STACK_LIMIT, SUPPLY
from ..core.budget import Limits
from ..core.method import Method, NoParameters
from ..core.protocol import Context, Outcome
from ..packing.bounds import lower_bound
from ..packing.decreasing import first_fit_decreasing
from ..sequencing.search import DEFAULT_WORK, sequence_plan
from ..stacks.limit import StackLimit, StackMetric, one_at_a_time
from ..stacks.limited_search import LimitedSearch
from .limit_search import LimitSearch
from .stack_limit import StackSearch, warm_up

DEFAULT_SECONDS = 30.0

_UNLIMITED_SHARES = (0.25,)
_SEQUENCING_SHARE = 0.05
_RESEQUENCING_SHARE = 0.03


class _StackFront(StackSearch):
    """A stack search whose budget must serve many limits."""

    def offer_sequenced(self, plan: Plan) -> Plan:
        """Offer a plan with as few stacks as can be found, since each one counts on a front."""
        if self.budget.left:
            budget = self._sequencing_budget(_SEQUENCING_SHARE, DEFAULT_WORK)
            plan, _ = sequence_plan(plan, budget, enough=0)
        self.best.offer(plan)
        return plan

    def _take_turn(self, search: LimitedSearch) -> None:
        """Search first and rework less, which halves the work on the paper's fronts."""
        search.take_turn(self.turn)
        self._rework_near_miss(search, self.turn)


def stack_front(problem: Problem, measure: StackMetric, context: Context) -> LimitSearch:
    """Search for the least cost at every limit on a measure, up to the problem's own stack limit.

    Returns:
        The search when it has ended, whose `spans` are the front.

    Raises:
        Infeasible: There is no plan even without a limit.
    """
    budget = context.budget.before_last_step(_RESEQUENCING_SHARE)
    asked = range(_tightest_limit(problem, measure), StackLimit.of(problem).most + 1)
    search = _StackFront(problem, replace(context, budget=budget), measure, asked)
    search.best.raise_bound(lower_bound(problem))
    search.best.offer(one_at_a_time(problem))
    if first_fit := first_fit_decreasing(problem):
        search.offer_sequenced(first_fit)
    search.run(_UNLIMITED_SHARES, for_front=True)
    search.resequence(context.budget.deadline)
    return search


def _tightest_limit(problem: Problem, measure: StackMetric) -> int:
    """No order need stay open after a cut if each fits whole on one stock."""
    room = problem.largest_capacity
    orders = zip(problem.sizes, problem.demands, strict=True)
    each_fits_whole = all(size * demand <= room for size, demand in orders)
    return 0 if measure == "max_open" and each_fits_whole else 1


def _solve(problem: Problem, context: Context, parameters: NoParameters) -> Outcome:
    """Answer with the plan and bound at the problem's own limit, and the rest of the front."""
    search = stack_front(problem, "max_stacks", context)
    outcome = search.final_outcome()
    if search.has_open_limit():
        outcome = replace(outcome, stopped_by=context.budget.stopping_limit())
    plans = [point.plan for point in search.best.answers()]
    return replace(outcome, plans=tuple(plans[:-1]))


HYBRID_FRONT = Method(
    _solve,
    NoParameters(),
    {SEVERAL_STOCKS, PRICES, SUPPLY, STACK_LIMIT, PIECE_LIMIT},
    stochastic=True,
    default_budget=lambda problem: Limits(DEFAULT_SECONDS),
    warm_up=lambda problem: warm_up(),
)
