"""The ``colgen`` solver: the LP relaxation by column generation, then one of three roundings."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

from ...model import Cut, InputError, Instance, Item, Pattern, Plan, Problem, Stock
from ...model.rules import PIECE_LIMIT, PRICES, SEVERAL_STOCKS, SUPPLY
from ..core.budget import Budget, Limits, StoppedBy
from ..core.incumbent import Incumbent
from ..core.method import Method
from ..core.protocol import Context, Infeasible, Outcome, TooLarge
from ..lp import knapsack
from ..lp.duals import EPSILON
from ..lp.generation import ColumnGeneration
from ..lp.rounding import Usage, completed, round_down, round_up
from ..packing.bounds import lower_bound
from ..packing.decreasing import best_decreasing, first_fit_decreasing, over_openings
from ..packing.stocks import remainder
from .master import PulpMaster

_MAX_ORDERS = 20_000
_ROUNDINGS_A_STEP = 3
_SECONDS_PER_STOCK = 2e-5
"""Kept back for a bound or a rounding that has begun, since neither reads the clock."""

# Shares of the time that is left, so that every LP leaves some for the rounding after it.
_START_SHARE = 0.5
_ROOT_SHARE = 0.75
_RESIDUAL_SHARE = 0.2


@dataclass(frozen=True)
class ColgenParameters:
    rounding: Literal["residual", "down", "up"] = "residual"
    columns: int = 200
    retries: int = 500

    def __post_init__(self) -> None:
        if self.columns < 1:
            raise InputError(f"columns must be at least 1, not {self.columns}")
        if self.retries < 0:
            raise InputError(f"retries must not be negative, but is {self.retries}")


class _ResidualLp(ColumnGeneration):
    """The LP of what some fixed cuts leave. With none fixed, its bound holds for every plan."""

    def __init__(
        self, rest: Problem, fixed: list[Cut], patterns: Iterable[Pattern], columns: int
    ) -> None:
        self.rest, self.fixed, self.spent = rest, fixed, rest.cost(Plan(fixed))
        self.master = PulpMaster(self.rest, columns)
        self.master.add(patterns)
        super().__init__(self.rest, self.master, columns)
        self.bound = lower_bound(self.rest) if fixed else 0

    def may_improve(self, incumbent: Incumbent) -> bool:
        return self.spent + self.bound < (incumbent.cutoff + 1 if incumbent.plan else math.inf)

    def solve(self, incumbent: Incumbent, phase: Budget, shows: bool = True) -> StoppedBy | None:
        """Price until the LP is solved or cannot beat the plan, or else say which limit came.

        If it ``shows``, the trace gets the rounding that a run would end with after each round.
        """
        budget = incumbent.budget
        while not (self.converged or _proved(incumbent)) and self.may_improve(incumbent):
            if exhausted := budget.exhausted():
                return exhausted
            if self.duals is not None and phase.out_of_time():
                return "time"
            if shows and self.duals is not None:
                cuts = next(iter(self.roundings()), self.fixed)
                incumbent.show(_completed(incumbent, cuts))
            if not self.round(budget):
                return "time" if budget.timed else None
            budget.spend(1)
            if self.fixed:
                continue
            if self.bound == math.inf:
                raise Infeasible(
                    "the supply of stock is too small: not even a fractional plan exists"
                )
            incumbent.raise_bound(int(self.bound))
        return None

    @property
    def usage(self) -> Usage:
        """The most used pattern first."""
        return dict(sorted(self.master.usage.items(), key=lambda used: used[1], reverse=True))

    def roundings(self) -> list[list[Cut]]:
        """More cuts to fix: all that rounds down, or one nearly whole pattern rounded up."""
        usage = self.master.usage
        lacking = {pattern: math.ceil(x - EPSILON) - x for pattern, x in usage.items()}
        nearest = sorted((p for p in usage if lacking[p] > EPSILON), key=lacking.__getitem__)
        choices = [round_down(self.rest, self.usage)]
        choices += [round_up(self.rest, {p: usage[p]}) for p in nearest[:_ROUNDINGS_A_STEP]]
        return [self.fixed + cuts for cuts in choices if cuts][:_ROUNDINGS_A_STEP]


def _proved(incumbent: Incumbent) -> bool:
    return incumbent.closed and incumbent.plan is not None


def _solve(problem: Problem, context: Context, parameters: ColgenParameters) -> Outcome:
    if len(problem.sizes) > _MAX_ORDERS:
        raise TooLarge(f"{len(problem.sizes):,} orders pass colgen's limit of {_MAX_ORDERS:,}")
    residual = parameters.rounding == "residual"
    incumbent = Incumbent(problem, context, lower_bound(problem))
    start = best_decreasing(problem, context.budget.part(time_share=_START_SHARE))
    context.budget.keep_back(_SECONDS_PER_STOCK * len(problem.costs))
    # The two textbook roundings are shown for what they are, not hidden behind a better start.
    incumbent.offer(start if residual else None)
    incumbent.sampled = not residual  # They round once, wherever the budget ends.

    patterns = [cut.pattern for cut in start.cuts] if start else []
    root = _ResidualLp(problem, [], patterns, parameters.columns)
    phase = context.budget.part(time_share=_ROOT_SHARE if residual else 1)
    stopped_by = root.solve(incumbent, phase, shows=residual)
    incumbent.statistics["root_rounds"] = context.budget.used
    incumbent.statistics["root_columns"] = len(root.master.patterns)
    if parameters.rounding == "up":
        _offer_completed(incumbent, round_up(problem, root.usage))
    if residual or incumbent.plan is None:
        _offer_completed(incumbent, round_down(problem, root.usage))
    if residual:
        stopped_by = _solve_residuals(root, incumbent, parameters) or stopped_by
    if incumbent.plan is None:
        incumbent.offer(start)
    return incumbent.outcome(stopped_by or ("time" if context.budget.timed_out else None))


def _offer_completed(incumbent: Incumbent, cuts: list[Cut]) -> None:
    if incumbent.plan is None or not incumbent.budget.out_of_time():
        incumbent.offer(_completed(incumbent, cuts))


def _completed(incumbent: Incumbent, cuts: list[Cut]) -> Plan | None:
    first_fit = partial(over_openings, first_fit_decreasing, budget=incumbent.budget)
    plan = completed(incumbent.problem, cuts, first_fit)
    return plan and plan.grouped()


def _solve_residuals(
    root: _ResidualLp, incumbent: Incumbent, parameters: ColgenParameters
) -> StoppedBy | None:
    """Fix what rounds down, solve the LP of the rest, and repeat until nothing is left.

    The last steps lose the most, and their LPs are the smallest. So once the way down has ended,
    up to ``retries`` more residual problems are solved, from other roundings of the latest steps.
    """
    problem, budget = incumbent.problem, incumbent.budget
    retries, stopped_by = parameters.retries, None
    pending = deque(((root, fixed) for fixed in reversed(root.roundings())), maxlen=retries + 1)
    seen, retrying = set(), False
    while pending and not _proved(incumbent) and (retries or not retrying):
        if budget.out_of_time():
            return "time"
        parent, fixed = pending.pop()
        rest, spent = remainder(problem, fixed), problem.cost(Plan(fixed))
        if (rest, spent) in seen:
            continue
        seen.add((rest, spent))
        lp = _ResidualLp(rest, fixed, parent.master.patterns, parameters.columns)
        retries -= retrying
        _offer_completed(incumbent, fixed)
        if lp.rest.pieces:
            stopped_by = lp.solve(incumbent, budget.part(time_share=_RESIDUAL_SHARE)) or stopped_by
            if lp.duals is None and budget.exhausted():
                return budget.exhausted()
        roundings = lp.roundings() if lp.may_improve(incumbent) else []
        pending += [(lp, fixed) for fixed in reversed(roundings)]
        retrying |= not roundings
    return stopped_by


@cache
def _warm_up() -> None:
    knapsack.warm_up()
    PulpMaster(Instance([Stock(1)], [Item(1, 1)]).problem, 1).solve(math.inf)


COLGEN = Method(
    _solve,
    ColgenParameters(),
    {SEVERAL_STOCKS, PRICES, SUPPLY, PIECE_LIMIT},
    default_budget=lambda problem: Limits(time_limit=60),
    warm_up=lambda problem: _warm_up(),
)
