"""Large-neighbourhood search: undo a few stocks of the best plan, and cut their pieces afresh.

A neighbourhood is a small problem whatever the size of the whole, so this is what improves a plan
that has too many lengths for the LP.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....model import Cut, Plan
from ....model.surplus import pieces_made
from ...core.incumbent import Incumbent
from ...kernels.rng import below
from ...packing.stocks import by_value_for_money, load_of, remainder, renumbered, with_orders
from ..subproblem import SubproblemSolver
from .aggregation import MANY_STOCKS

_LENGTHS = (30, 60, 120)
"""How many lengths a neighbourhood has, in turn. Each failure moves on to the next."""
_EVALUATIONS = 80
_MOST_FAILURES = 1000
_CUTS_A_NEIGHBOURHOOD = 300
"""A step solves one more for each this many cuts, since the plan is then rebuilt and verified."""


class NeighbourhoodSearch:
    """Improves the best plan by random sets of its cuts, weighted towards the wasteful."""

    def __init__(self, incumbent: Incumbent, solver: SubproblemSolver) -> None:
        self._incumbent, self._solver = incumbent, solver
        self._by_value = by_value_for_money(incumbent.problem)
        self._random = random.Random(below(solver.rng, 2**53))
        self.failures = 0
        """Neighbourhoods since the last that saved anything."""

    def step(self) -> bool:
        """Try some neighbourhoods that do not overlap, and say whether more are worth trying."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        cuts = incumbent.plan.cuts if incumbent.plan else ()
        incumbent.budget.begin_evaluation(10 * len(cuts) + 500)
        if incumbent.plan is None:
            self.failures += 1
            return self.failures < _MOST_FAILURES
        waiting, done = self._shuffled(cuts), list[Cut]()
        supply = list(remainder(problem, waiting).supply)
        try:
            for _ in range(1 + len(waiting) // _CUTS_A_NEIGHBOURHOOD):
                if not (old := list(self._draw(waiting, done))):
                    break
                done += old
                _add_to_supply(supply, old, 1)
                new = self._solve(old, supply)
                self.failures = 0 if new else self.failures + 1
                _add_to_supply(supply, new or old, -1)
                done[-len(old) :] = new or old
        finally:
            incumbent.offer(Plan(done + waiting))
        return self.failures < _MOST_FAILURES

    def _shuffled(self, cuts: Sequence[Cut]) -> list[Cut]:
        """In random order, with those that cost most for what they yield tending to come last."""
        problem, draw = self._incumbent.problem, self._random.random
        loads = [load_of(problem, cut.pieces) for cut in cuts]
        costs = [problem.costs[cut.stock] for cut in cuts]
        rate = min([cost / load for cost, load in zip(costs, loads, strict=True) if cost])
        losses = [max(cost - rate * load, 0) for cost, load in zip(costs, loads, strict=True)]
        base = sum(losses) / len(losses) / 3 or 1
        keys = [math.log(1 - draw()) / (loss + base) for loss in losses]
        return [cuts[k] for k in sorted(range(len(cuts)), key=keys.__getitem__)]

    def _draw(self, waiting: list[Cut], done: list[Cut]) -> Iterator[Cut]:
        """Take cuts off the end. Of a repeated one some copies are taken; the rest are done."""
        orders, wanted = set[int](), _LENGTHS[self.failures % len(_LENGTHS)]
        while waiting and len(orders) < wanted:
            stock, pieces, repeat = waiting.pop()
            taken = min(round(repeat ** self._random.random()), repeat)
            if taken < repeat:
                done.append(Cut(stock, pieces, repeat - taken))
            orders.update(order for order, _ in pieces)
            yield Cut(stock, pieces, taken)

    def _solve(self, old: list[Cut], supply: list[int | None]) -> list[Cut] | None:
        """Cheaper cuts for the same pieces, if a short search finds any."""
        whole, found = self._incumbent.problem, list[list[Cut]]()
        made = pieces_made(old)
        orders = sorted(made)
        offered = replace(whole, supply=tuple(self._offered(old, supply)))
        subproblem = with_orders(offered, orders, [made[order] for order in orders])
        self._solver.solve(subproblem, _EVALUATIONS, found.append, whole.cost(Plan(old)) - 1)
        return renumbered(found[-1], range(len(supply)), orders) if found else None

    def _offered(self, old: list[Cut], supply: list[int | None]) -> list[int | None]:
        """Of many kinds of stock, only those in use here and a few of the best value."""
        if len(supply) <= MANY_STOCKS:
            return supply
        best = [stock for stock in self._by_value if supply[stock] != 0][:MANY_STOCKS]
        others = self._random.sample(best, len(best) // 4)
        offered = {*(cut.stock for cut in old), *best[:4], *others}
        return [left if stock in offered else 0 for stock, left in enumerate(supply)]


def _add_to_supply(supply: list[int | None], cuts: list[Cut], sign: int) -> None:
    for stock, _, repeat in cuts:
        if (left := supply[stock]) is not None:
            supply[stock] = left + sign * repeat
