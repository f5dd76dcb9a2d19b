"""From a node's LP to a plan: round it down, and search for a way to cut the rest."""

import math
from collections.abc import Iterable, Sequence

from ....model import Cut, Plan, Problem
from ...core.incumbent import Incumbent
from ...kernels.jit import Words
from ...lp.duals import EPSILON
from ...lp.rounding import completed, round_down
from ...packing.stocks import remainder, supply_or
from ..relaxation import NodeSolution
from .local_search import LocalSearch, searchable


def round_solution(
    incumbent: Incumbent, made: Iterable[Cut], solution: NodeSolution, steps: int, rng: Words
) -> None:
    """Finish the cuts already made, if possible with the stock that the LP buys for the rest."""
    problem, made = incumbent.problem, list(made)
    incumbent.budget.ticks += 10 * len(problem.sizes)
    whole = round_down(remainder(problem, made), solution.usage)
    cuts = made + whole
    incumbent.offer(completed(problem, cuts))
    if incumbent.closed or not steps:
        return
    rest, wanted = remainder(problem, cuts), solution.bought.tolist()
    for cut in whole:
        wanted[cut.stock] -= cut.repeat
    counts = _stocks_to_buy(rest, wanted, incumbent.cutoff - problem.cost(Plan(cuts)))
    if searchable(rest, counts):
        search = LocalSearch(rest, counts, incumbent.budget, rng)
        # What it leaves over seldom improves on a plan that is one step above the bound.
        if search.run(steps) or incumbent.cutoff > incumbent.bound:
            incumbent.offer(completed(problem, cuts + search.cuts()))


def _stocks_to_buy(problem: Problem, wanted: Sequence[float], money: int) -> list[int]:
    """Whole numbers near those wanted, within the money and the supply."""
    costs, supply = problem.costs, supply_or(problem, math.inf)
    counts = [int(min(max(n + EPSILON, 0), most)) for n, most in zip(wanted, supply, strict=True)]
    money -= sum(map(int.__mul__, costs, counts))
    for stock in sorted(range(len(counts)), key=lambda s: counts[s] - wanted[s]):
        short = counts[stock] < min(wanted[stock] - EPSILON, supply[stock])
        if short and costs[stock] <= money:
            counts[stock] += 1
            money -= costs[stock]
    return counts if money >= 0 else [0] * len(counts)
