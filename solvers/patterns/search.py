"""The turns that improve the plans and bounds at a limit on patterns.

The annealing and the sequential heuristic find nearly all the plans, and the enumeration gives the
proofs. The last two earn their evaluations as a share of those that the attempts at plans use.
"""

from collections import Counter
from dataclasses import replace
from functools import cache, cached_property
from random import Random

from ...model import Cut, Instance, Item, Plan, Problem, Stock
from ...model.rules import STACK_LIMIT
from ..branch_price import search as branch_price
from ..core.best_plans import BestPlans, Point
from ..core.budget import Budget
from ..core.protocol import Context
from ..kernels.jit import Floats
from ..packing.bounds import lower_bound
from .arrays import UNLIMITED
from .bounds import ValueTables, lp_values, one_of_each, without_pattern_limit
from .enumeration import Enumeration, can_enumerate
from .sequential import sequential_plan
from .windows import PlanWindows, related_together, tidied

ANY_COST = UNLIMITED - 1

_STEPS = 1000
"""The work of the kernels, in rough microseconds, that makes one evaluation."""
_WORK_PER_PATTERN = 100
"""For a first attempt. Each failure adds as much again."""
_WORK_PER_CUT = 20
"""For going through a plan."""
_SECONDS_PER_CUT = 5e-5
"""For handing a plan over."""
_ALWAYS_WHOLE, _SOMETIMES_WHOLE = 8, 48
"""The patterns of a plan that is rebuilt at once, and not window by window."""
_SMALLEST_WINDOW, _LARGEST_WINDOW = 3, 24
_LEAP = 5
"""An attempt may aim below its limit by one pattern in this many."""
_EARLY_PROOF_SHARE, _LATE_PROOF_SHARE = 0.3, 0.15
_EARLY_EVALUATIONS = 1000
_FEW = 6
"""With no more patterns than this, the annealing needs no help from `sequential_plan`."""
_FIRST_SEQUENTIAL_EVALUATIONS = 30.0
_SEQUENTIAL_SHARE = 0.1
_SEQUENTIAL_TURN = 0.3
"""The most of the budget left that one sequential plan may take."""
_PACKING_EVALUATIONS = 30
_PREPARING_SHARE = 0.2


def pattern_limits(problem: Problem) -> range:
    """Every limit on patterns up to the problem's own, if it has one."""
    return range(1, (problem.max_patterns or UNLIMITED) + 1)


class PatternSearch:
    """Improves a `BestPlans` by patterns, which reports on the limits that are ``asked`` for.

    Its plans keep every rule of the problem, except perhaps the problem's own limit on patterns.
    """

    def __init__(self, problem: Problem, context: Context, asked: range) -> None:
        self.problem = problem
        self.budget = context.budget
        self.best = BestPlans(problem, context, lambda plan: len(plan.cuts), asked)
        self._random = Random(context.seed)
        self._gains = 0
        """How many plans have improved the front."""
        self._failures: dict[int, int] = {}
        self._strides: Counter[int] = Counter()
        self._enumerations: dict[int, Enumeration] = {}
        self._sequential_credit = _FIRST_SEQUENTIAL_EVALUATIONS
        self._proof_credit = 0.0
        """The evaluations that the enumeration may spend before the annealing's next turn."""

        packing = self.budget.part(time_share=_PREPARING_SHARE, most_work=_PACKING_EVALUATIONS)
        plan, fewest = one_of_each(problem, Context(context.seed, packing))
        self.best.raise_bound(UNLIMITED, limit=fewest - 1)
        self.offer(plan)
        self.best.raise_bound(lower_bound(without_pattern_limit(problem)))

    @cached_property
    def _values(self) -> Floats:
        budget = self.budget.part(_PREPARING_SHARE)
        values, bound = lp_values(self.problem, budget)
        self.best.raise_bound(bound)
        return values

    @cached_property
    def _tables(self) -> ValueTables:
        return ValueTables(self.problem, self._values)

    def offer(self, plan: Plan | None) -> None:
        """Offer a plan to `best`, with one cut for each pattern."""
        if plan is not None:
            plan = plan.grouped()
            if self.best.offer(plan):
                self._gains += 1
            self.budget.keep_back(_SECONDS_PER_CUT * len(plan.cuts))

    def wanted(self, limit: int) -> int:
        """The most that an improvement within the limit may cost. It is `ANY_COST` at first."""
        return ANY_COST if self.best.cheapest(limit) is None else self.best.cutoff(limit)

    def lower_cost(self, limit: int) -> None:
        """One attempt at a cheaper plan. While attempts succeed, each aims twice as far."""
        stride = self._strides[limit]
        cost = max(self.wanted(limit) - stride, self.best.cost_bound(limit))
        self.seek(limit, cost)
        succeeded = self.wanted(limit) < cost
        self._strides[limit] = 2 * stride + 1 if succeeded else 0

    def seek(self, limit: int, cost: int) -> None:
        """One attempt at a plan within the limit and the cost."""
        before = self.budget.used
        if self._sequential_credit > 0 and limit > _FEW and not STACK_LIMIT.binds(self.problem):
            self._build_sequentially(cost)
        elif self.best.front:
            self._anneal(limit, cost)
        self.budget.spend(1)

        spent = self.budget.used - before
        early = self.budget.used < _EARLY_EVALUATIONS
        self._proof_credit += spent * (_EARLY_PROOF_SHARE if early else _LATE_PROOF_SHARE)
        self._sequential_credit += spent * _SEQUENTIAL_SHARE

    def _build_sequentially(self, cost: int) -> None:
        """Build a new plan. A turn that improves the front is not charged to this method."""
        values, gains = self._values, self._gains
        turn = self.budget.part(_SEQUENTIAL_TURN)
        if cost == ANY_COST:
            bound = self.best.unlimited_bound
            cost = bound + int(bound * self._random.random() ** 3)
        problem = without_pattern_limit(self.problem)
        self.offer(sequential_plan(problem, values, cost, self._random, turn, _STEPS))
        if self._gains == gains:
            self._sequential_credit -= 1 + turn.used

    def _anneal(self, limit: int, cost: int) -> None:
        """Rebuild a plan that misses the limit or the cost, with more work after each failure."""
        random, gains = self._random, self._gains
        near = [point for point in (self.best.cheapest(limit), self.best.tightest(cost)) if point]
        source = random.choice(near or self.best.front[-1:])
        failures = self._failures.get(limit, self._failures.get(limit + 1, 0) // 2)
        work = _WORK_PER_PATTERN * (1 + failures)
        cost = min(cost, self.problem.dearest_cost)

        rows = limit
        if source.limit > limit and random.random() < 0.5:
            rows = source.limit - 1
        if rows <= _ALWAYS_WHOLE:
            self._rebuild_whole(source, rows, cost, work)
        elif rows <= _SOMETIMES_WHOLE and random.random() < 0.5:
            # With little waste to spare, fewer patterns can be as easy to find as more.
            leap = random.randrange(1 + rows // _LEAP)
            self._rebuild_whole(source, rows - leap, cost, work)
        else:
            self._rebuild_windows(source, limit, cost, work)
        self._failures[limit] = failures + 1 if self._gains == gains else failures * 3 // 4

    def _rebuild_whole(self, source: Point, rows: int, cost: int, work: int) -> None:
        windows = PlanWindows(self.problem, source.plan.cuts, self._random)
        windows.advance(len(source.plan.cuts))
        budget = self.budget.part(most_work=work * rows, steps_per_unit=_STEPS)
        if windows.rebuild(rows, cost - source.cost, budget):
            self.offer(windows.plan)

    def _rebuild_windows(self, source: Point, limit: int, cost: int, work: int) -> None:
        """Go through the plan once. Each window is to save a pattern, or else some cost.

        A small window is then solved afresh, so that the next pass meets other cuts.
        """
        cuts = list(source.plan.cuts)
        if not STACK_LIMIT.binds(self.problem):
            cuts = related_together(cuts, self._random)
        windows = PlanWindows(self.problem, cuts, self._random)
        turn = self.budget.part(steps_per_unit=_STEPS)
        turn.spend(_WORK_PER_CUT * len(cuts))
        while not turn.exhausted() and windows.advance(self._window_size()):
            improved = True
            while improved and windows.window and not turn.exhausted():
                rows = len(windows.window)
                if source.limit > limit:
                    rows, dearer = rows - 1, self._price_of_a_pattern(windows, limit, cost)
                elif len(windows) < limit:
                    rows, dearer = rows + 1, -1
                else:
                    dearer = -1
                improved = windows.rebuild(rows, dearer, turn.part(most_work=work * rows))
            rows = len(windows.window)
            if 0 < rows <= _ALWAYS_WHOLE:
                windows.rebuild(rows, 0, turn.part(most_work=work * rows // 2), afresh=True)
        self.offer(windows.plan)

    def _window_size(self) -> int:
        """Draw a number of patterns, uniformly on a logarithmic scale."""
        ratio = _LARGEST_WINDOW / _SMALLEST_WINDOW
        return int(_SMALLEST_WINDOW * ratio ** self._random.random())

    def _price_of_a_pattern(self, windows: PlanWindows, limit: int, cost: int) -> int:
        """Draw how much dearer the window may get, from its share of the cost that is to spare."""
        excess = len(windows) - limit
        spare = max(cost - windows.cost, 0) if excess > 0 else 0
        window_cost = windows.cost * len(windows.window) // len(windows)
        share = min(spare // max(excess, 1), window_cost)
        return min(self._random.randint(0, share + 1), spare)

    def prove(self, limit: int, cost: int) -> None:
        """Spend the enumeration's share on whether a plan is within the limit and the cost."""
        if self._proof_credit < 1 or not can_enumerate(self.problem, limit):
            return
        tables = self._tables  # Making them may raise the bound, so it comes first.
        bound = self.best.cost_bound(limit)
        if bound > cost:
            return
        search = self._enumerations.get(limit)
        if search is None or not bound <= search.cost <= self.wanted(limit):
            search = self._enumerations[limit] = Enumeration(tables, limit, bound, cost)
        turn = self.budget.part(most_work=int(self._proof_credit * _STEPS), steps_per_unit=_STEPS)
        if (plan := search.run(turn)) is not None:
            self.offer(Plan(tidied(self.problem, plan.cuts)))
        elif search.refuted:
            self.best.raise_bound(search.cost + 1, limit)
        self._proof_credit -= turn.used / _STEPS

    def raise_bound(self, limits: range) -> None:
        """Spend the enumeration's share on the tightest of these limits that is not settled.

        It aims most of the way from the bound to the best plan, so that a proof that is too long
        for the budget may still leave a better bound.
        """
        for limit in self.best.open_limits(limits):
            while not self.best.settled(limit):
                bound, wanted = self.best.cost_bound(limit), self.wanted(limit)
                aim = wanted if wanted == ANY_COST else wanted - (wanted - bound) // 4
                self.prove(limit, aim)
                if (bound, wanted) == (self.best.cost_bound(limit), self.wanted(limit)):
                    return


@cache
def warm_up() -> None:
    """Compile every kernel."""
    branch_price.warm_up()
    problem = replace(Instance([Stock(10)], [Item(5, 3), Item(3, 2)]).problem, max_stacks=1)
    cuts = [Cut(0, ((0, 1),), 3), Cut(0, ((1, 1),), 2)]
    windows = PlanWindows(problem, cuts, Random(0))
    windows.advance(2)
    windows.rebuild(2, 0, Budget(1000))
    Enumeration(ValueTables(problem, lp_values(problem, Budget())[0]), 2, 0, 5).run(Budget())
