"""The best plan and the best bound of a search."""

from ...model import Plan, Problem
from .budget import StoppedBy, now
from .protocol import Context, Improvement, Infeasible, Objective, Outcome

MOST_SECONDS_KEPT_BACK = 2.0
"""No more is kept back for handing over a plan, however long one report took."""


class Incumbent:
    """Keeps the cheapest plan and the highest bound, and reports each improvement.

    Costs are in multiples of `Problem.cost_unit`. With a ``cutoff``, dearer plans are of no
    interest from the start. ``reports_found_at`` says that each plan is offered as soon as it
    is found, so that the outcome may name the evaluation that found it.
    """

    def __init__(
        self,
        problem: Problem,
        context: Context,
        bound: int = 0,
        *,
        cutoff: int | None = None,
        reports_found_at: bool = False,
    ) -> None:
        self.problem = problem
        self.context = context
        self.budget = context.budget
        self.bound = bound
        self.reports_found_at = reports_found_at
        self.cutoff = problem.dearest_cost if cutoff is None else cutoff
        """The most that a plan may cost and be an improvement."""
        self.plan: Plan | None = None
        self.found_at: int | None = None
        """The evaluations that had been used when the plan was offered."""
        self.statistics: dict[str, int | float] = {}
        """The search may set numbers of its own here. They go with each later outcome."""
        self.improvements: list[Improvement] = []
        """The search may add plans that it found earlier here. The next report hands them over."""
        self.sampled = False
        """The search sets this if it may report an improvement late or never."""
        self._shown = self.cutoff

    @property
    def closed(self) -> bool:
        """Whether it is proved that no improvement exists."""
        return self.bound > self.cutoff

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that no plan within the cutoff exists."""
        return self.closed and self.plan is None

    @property
    def running(self) -> bool:
        """Whether there is still something to search for, and a budget to search with."""
        return not self.closed and not self.budget.exhausted()

    def improved_by(self, plan: Plan) -> bool:
        """Whether the plan costs no more than the cutoff."""
        return self.problem.cost(plan) <= self.cutoff

    def offer(self, plan: Plan | None) -> None:
        """Keep and report a plan if it is an improvement."""
        if plan is not None and self.improved_by(plan):
            self.take(plan)
            self.report()

    def show(self, plan: Plan | None) -> None:
        """Report, if it is an improvement, the plan that the search would give if it stopped now.

        The plan is not kept, so the search goes on as if it had not been made.
        """
        if plan is not None and (cost := self.problem.cost(plan)) <= min(self.cutoff, self._shown):
            self._shown = cost - 1
            self.context.report(Outcome(plan, evaluations=self.budget.used))

    def take(self, plan: Plan) -> None:
        """Keep a plan whatever it costs, without reporting it."""
        self.plan, self.found_at = plan, self.budget.used
        self.cutoff = self.problem.cost(plan) - 1

    def follow(self, plan: Plan, objective: Objective) -> bool:
        """Keep a solver's next plan if its run would be judged on it, and say whether it would.

        A cost minimiser is judged on the last of its cheapest plans, and a GA on its last plan,
        which is its fittest.
        """
        if objective == "cost" and self.plan and self.problem.cost(plan) > self.cutoff + 1:
            return False
        self.take(plan)
        return True

    def raise_bound(self, bound: int) -> None:
        """Keep a bound if it is higher, and report it unless it proves that no plan exists."""
        if bound > self.bound:
            self.bound = bound
            if not self.infeasible:
                self.report()

    def report(self) -> None:
        """Report the plan and the bound.

        The time that this took is reserved, so that the final report also ends within the limit.
        """
        start = now()
        self.context.report(self.outcome())
        self.improvements.clear()
        self.budget.keep_back(min(now() - start, MOST_SECONDS_KEPT_BACK))

    def outcome(self, stopped_by: StoppedBy | None = None) -> Outcome:
        """The search's outcome so far. One that is closed has finished, whatever stopped it."""
        ending = "finished" if self.closed or stopped_by is None else stopped_by
        found_at = self.found_at if self.reports_found_at else None
        return Outcome(
            plan=self.plan,
            bound=self.bound,
            evaluations=self.budget.used,
            stopped_by=ending,
            found_at=found_at,
            statistics=dict(self.statistics),
            improvements=tuple(self.improvements),
            sampled=self.sampled,
        )

    def answer(self, why_infeasible: str, stopped_by: StoppedBy | None = None) -> Outcome:
        """The last `outcome`. Raises `Infeasible`, with this message, if that has been proved."""
        if self.infeasible:
            raise Infeasible(why_infeasible)
        return self.outcome(stopped_by)
