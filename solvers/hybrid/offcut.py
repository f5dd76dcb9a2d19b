"""The ``+offcut`` step: at no higher cost, the longest single offcut or the least scrap.

To ask whether some plan leaves a given length of a stock, one of that stock is paid for and
shortened by so much, and `hybrid` tries to cut the rest with the money that is left. So every rule
holds as it does in `hybrid`. Bisection finds the greatest length. The question is asked of a few
cuts at a time, which scales, and of the whole plan, which ends the search once all is proved.

Where the instance says which offcuts are kept, the same few cuts go to `scrap_model` instead.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...model import Cut, Plan, Problem
from ...model.rules import PATTERN_LIMIT, STACK_LIMIT
from ..core.budget import Budget
from ..core.protocol import Context, Infeasible, Outcome, TooLarge
from ..core.step import SecondStep
from ..packing.bounds import lower_bound
from ..packing.stocks import part_of, renumbered, usable_supply, without_surplus
from ..sequencing import search as sequencing
from ..stacks.limit import StackLimit
from .method import HYBRID

_DEFAULT_WORK = 5_000
_FIRST_EFFORT = 40
"""The evaluations for one question. They double with each round."""
_PART_CUTS = (6, 12, 24)
_PATIENCE = 6
_ORDERS_AN_EVALUATION = 100
"""A question about more orders than this counts for more work."""
_SEQUENCING_WORK = 2_000_000

_SCRAP_PART_CUTS = (2, 3, 4, 6, 9)
_SCRAP_PATIENCE = 40
_SCRAP_EFFORT = 100
"""The evaluations for one part."""
_WHOLE_SHARE = _GATHERING_SHARE = 0.3
"""Of the budget, for the least scrap of the whole plan at once, and for its longest offcut."""


class _Answered(Exception):
    """Stops `hybrid`, which would go on to the least cost."""

    def __init__(self, plan: Plan | None) -> None:
        self.plan = plan


def _within(problem: Problem, money: int, context: Context) -> tuple[Plan | None, bool]:
    """A plan that costs at most so much, if one is found, and whether the answer is sure."""
    if problem.largest_capacity < max(problem.sizes) or lower_bound(problem) > money:
        return None, True

    def report(outcome: Outcome) -> None:
        if (outcome.bound or 0) > money:
            raise _Answered(None)
        if outcome.plan and problem.cost(outcome.plan) <= money:
            raise _Answered(outcome.plan)

    try:
        report(HYBRID.solve(problem, replace(context, report=report), HYBRID.defaults))
    except _Answered as answered:
        return answered.plan, True
    except Infeasible:
        return None, True
    return None, False


def _shortened(problem: Problem, stock: int, room: int, copies: int) -> Problem:
    """The problem with some of a stock cut down to this room, as a last stock that is free."""
    supply = list(problem.supply)
    if (available := supply[stock]) is not None:
        supply[stock] = available - copies
    return replace(
        problem,
        capacities=(*problem.capacities, room),
        stock_lengths=(*problem.stock_lengths, room * problem.size_unit),
        costs=(*problem.costs, 0),
        supply=(*supply, copies),
    )


def _with_shortest_alone(problem: Problem, cuts: Sequence[Cut], stock: int) -> list[Cut]:
    """The cuts with one of the shortest pieces moved to this stock, which is cut next."""
    order = problem.sizes.index(min(problem.sizes))
    place = next(k for k, cut in enumerate(cuts) if order in dict(cut.pieces))
    cut, counts = cuts[place], dict(cuts[place].pieces)
    counts[order] -= 1
    parts = cut._replace(repeat=cut.repeat - 1), Cut.of(cut.stock, counts), Cut.of(stock, [order])
    return [*cuts[:place], *(c for c in parts if c.pieces and c.repeat), *cuts[place + 1 :]]


class _OffcutSearch:
    """Seeks a plan that is cheaper, or as cheap with a longer offcut."""

    def __init__(self, problem: Problem, plan: Plan, context: Context) -> None:
        self._problem, self._context, self._budget = problem, context, context.budget
        self._random = random.Random(context.seed)
        self._by_pattern, self._by_stacks = PATTERN_LIMIT.binds(problem), STACK_LIMIT.binds(problem)
        self._effort = _FIRST_EFFORT
        self.plan, self._rank = plan, self._rank_of(plan)

    def run(self) -> None:
        self._drop_surplus()
        while not self._budget.exhausted():
            failures = 0
            while failures < _PATIENCE and len(self.plan.cuts) > 2 * _PART_CUTS[0]:
                before = self._rank
                self._improve(*self._part(_PART_CUTS[failures % len(_PART_CUTS)]))
                failures = 0 if self._rank < before else failures + 1
                if self._budget.exhausted():
                    return
            cost = self._rank[0]
            if self._improve([], self.plan.cuts, []):
                return
            if self._rank[0] == cost:
                self._effort *= 2

    def _drop_surplus(self) -> None:
        if self._problem.surplus:
            self._offer(list(without_surplus(self._problem, self.plan.cuts)))

    def _rank_of(self, plan: Plan) -> tuple[int, ...]:
        return self._problem.cost(plan), -max(self._problem.left_of(cut) for cut in plan.cuts)

    def _offer(self, cuts: list[Cut]) -> bool:
        """Take a better plan if it keeps the limits that concern the plan as a whole."""
        problem, plan = self._problem, Plan(cuts)
        if (rank := self._rank_of(plan)) >= self._rank:
            return False
        if plan.patterns > (problem.max_patterns or math.inf):
            return False
        if not self._by_stacks:
            plan = plan.grouped()
        elif not (limit := StackLimit.of(problem)).allows(plan):
            budget = Budget(_SEQUENCING_WORK, self._budget.deadline)
            plan, _ = sequencing.sequence_plan(plan, budget, enough=limit.most)
            if not limit.allows(plan):
                return False
        self.plan, self._rank = plan, rank
        self._context.report(Outcome(plan))
        return True

    def _focus(self) -> tuple[int, list[int]]:
        """The place of the cut that the next part must include, and each cut's length to gain."""
        lefts = [self._problem.left_of(cut) for cut in self.plan.cuts]
        return lefts.index(max(lefts)), lefts

    def _part(self, size: int) -> tuple[list[Cut], list[Cut], list[Cut]]:
        """Some cuts around the `_focus`, between those to cut before and after them.

        They are neighbours under a stack limit, and else drawn with a bias to long offcuts.
        """
        cuts, draw = list(self.plan.cuts), self._random
        best, lefts = self._focus()
        if self._by_stacks:
            start = max(best - draw.randrange(size), 0)
            return cuts[:start], cuts[start : start + size], cuts[start + size :]
        least, base = min(lefts), (sum(lefts) / len(lefts) - min(lefts)) / 3 + 1
        keys = [draw.expovariate(left - least + base) for left in lefts]
        keys[best] = -1
        chosen = []
        for place in sorted(range(len(cuts)), key=keys.__getitem__)[:size]:
            repeat = cuts[place].repeat
            taken = repeat if self._by_pattern else round(repeat ** draw.random())
            chosen.append(cuts[place]._replace(repeat=taken))
            cuts[place] = cuts[place]._replace(repeat=repeat - taken)
        return [cut for cut in cuts if cut.repeat], chosen, []

    def _left_to(self, cuts: Sequence[Cut], others: list[Cut]) -> tuple[Problem, Plan, list[int]]:
        """`part_of`, with only the patterns that the other cuts leave to it."""
        part, own, orders = part_of(self._problem, cuts, others)
        self._budget.spend(1 + len(others) // _ORDERS_AN_EVALUATION)
        if part.max_patterns is not None:
            part = replace(part, max_patterns=max(part.max_patterns - Plan(others).patterns, 1))
        return part, own, orders

    def _improve(self, before: list[Cut], cuts: Sequence[Cut], after: list[Cut]) -> bool:
        """Cut the middle part afresh, and say whether it is proved that it can do no better."""
        others, cost = before + after, self._rank[0]
        part, own, orders = self._left_to(cuts, others)
        if not own.cuts:
            return False
        money, stocks = cost - part.cost(Plan(others)), range(len(part.costs))

        def ask(stock: int, room: int, copies: int) -> tuple[bool, bool]:
            budget = self._budget.part(most_work=self._effort)
            shortened = _shortened(part, stock, room, copies)
            spare = money - copies * part.costs[stock]
            plan, sure = _within(shortened, spare, Context(self._context.seed, budget))
            self._budget.spend(1 + budget.used * len(orders) // _ORDERS_AN_EVALUATION)
            if plan is None:
                return False, sure
            found = renumbered(plan.cuts, [*stocks, stock], range(len(orders)))
            if part.cost(Plan(found)) == money and all(cut.stock in stocks for cut in plan.cuts):
                found = _with_shortest_alone(part, found, stock)
            return self._offer(before + renumbered(found, stocks, orders) + after), sure

        proved = True
        for stock, copies in self._questions(part, money):
            least, room = min(part.sizes), self._room_to_beat(stock)
            while least <= room:
                if self._budget.exhausted():
                    return False
                found, sure = ask(stock, room, copies)
                if self._rank[0] < cost:
                    return False
                proved &= sure
                least = least if found else room + 1
                room = (least + self._room_to_beat(stock)) // 2
        stock, pieces, _ = max(self.plan.cuts, key=self._problem.left_of)
        if not others and part.costs[stock] and sum(count for _, count in pieces) == 1:
            # A poor plan must not keep a stock that it can do without, for the sake of its offcut.
            return not ask(stock, 0, 1)[0] and proved
        return proved

    def _questions(self, part: Problem, money: int) -> Iterator[tuple[int, int]]:
        """Each stock, longest first, and how many of it to shorten.

        One is enough, but under a pattern limit the pattern with the offcut may have to repeat.
        """
        stocks = sorted(range(len(part.costs)), key=lambda stock: -part.stock_lengths[stock])
        supply = usable_supply(part)
        for copies in range(1, part.pieces + 1 if self._by_pattern else 2):
            stocks = [s for s in stocks if copies <= supply[s] and copies * part.costs[s] <= money]
            stocks = [s for s in stocks if self._room_to_beat(s) >= min(part.sizes)]
            if not stocks:
                return
            yield from ((stock, copies) for stock in stocks)

    def _room_to_beat(self, stock: int) -> int:
        """The most that this stock may hold and leave a longer offcut than the best plan's."""
        problem = self._problem
        room = (problem.stock_lengths[stock] + self._rank[1] - 1) // problem.size_unit
        return min(room, problem.capacities[stock])


class _ScrapSearch(_OffcutSearch):
    """Seeks a plan that is cheaper, or has less scrap, or keeps as much in fewer offcuts."""

    def run(self) -> None:
        self._drop_surplus()
        whole = self._budget.part(_WHOLE_SHARE)
        if self._solve_part([], self.plan.cuts, [], whole) and not self._by_stacks:
            return
        self._gather()
        failures = 0
        while failures < _SCRAP_PATIENCE and any(self._scrapped()) and not self._budget.exhausted():
            before = self._rank
            part = self._part(self._random.choice(_SCRAP_PART_CUTS))
            self._solve_part(*part, self._budget.part(most_work=_SCRAP_EFFORT))
            failures = 0 if self._rank < before else failures + 1

    def _gather(self) -> None:
        """Seek one long offcut, since no few cuts may have enough waste for one to keep."""
        budget = self._budget.part(_GATHERING_SHARE)
        own = Context(self._context.seed, budget)
        longest = _OffcutSearch(self._problem, self.plan, own)
        longest.run()
        self._offer(list(longest.plan.cuts))

    def _rank_of(self, plan: Plan) -> tuple[int, ...]:
        problem = self._problem
        offcuts = sum(cut.repeat for cut in plan.cuts if problem.kept(cut))
        return problem.cost(plan), problem.scrap(plan), offcuts

    def _focus(self) -> tuple[int, list[int]]:
        """A cut that can take up the waste of others, and the offcut that each would scrap."""
        weights = [self._problem.offcut(cut) + 1 for cut in self.plan.cuts]
        [place] = self._random.choices(range(len(weights)), weights)
        return place, self._scrapped()

    def _scrapped(self) -> list[int]:
        """Each cut's offcut if it is too short to keep, or else zero."""
        return [self._problem.offcut(cut) - self._problem.kept(cut) for cut in self.plan.cuts]

    def _solve_part(
        self, before: list[Cut], cuts: Sequence[Cut], after: list[Cut], budget: Budget
    ) -> bool:
        """Cut the middle part for the least scrap, and say whether its model was solved."""
        from .scrap_model import with_least_scrap  # CP-SAT is slow to load.

        part, own, orders = self._left_to(cuts, before + after)
        if not own.cuts:
            return False
        try:
            plan, solved = with_least_scrap(part, own, budget)
        except TooLarge:
            return False
        self._offer(before + renumbered(plan.cuts, range(len(part.costs)), orders) + after)
        return solved


def _improve(problem: Problem, plan: Plan, context: Context) -> Outcome:
    search = (_OffcutSearch if problem.min_offcut is None else _ScrapSearch)(problem, plan, context)
    search.run()
    return Outcome(search.plan)


def _warm_up(problem: Problem) -> None:
    HYBRID.warm_up(problem)
    if problem.min_offcut is not None:
        from . import scrap_model  # noqa: F401


OFFCUT = SecondStep(
    _improve, "longest_offcut", _DEFAULT_WORK, share=0.3, stochastic=True, warm_up=_warm_up
)
