"""Plans and bounds for a large problem, from coarser problems whose LPs are quick.

Many sizes are grouped into a few classes, as Fernandez de la Vega and Lueker do. With each size
rounded up to the longest of its class, any plan is a plan of the real problem. With each rounded
down to the shortest, any bound is a bound. Of many kinds of stock, only a core of the best value
for money is kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ....model import Cut, Problem
from ...core.incumbent import Incumbent
from ...packing.stocks import by_value_for_money, restocked, usable_supply
from ..subproblem import SubproblemSolver

MANY_STOCKS = 40

_CLASSES = (60, 200, 500)
_SIZES_A_CLASS = 4
"""With fewer, a coarse LP saves too little over the real one."""
_CORE_LENGTHS = (1.02, 1.15)
"""The length of a core's supply, as a multiple of what the pieces need."""
_EVALUATIONS = 300


def solve_coarsely(incumbent: Incumbent, solver: SubproblemSolver) -> None:
    """Solve ever finer problems. It does nothing to a small one. Sizes must be in falling order."""
    problem = incumbent.problem

    def found(cuts: list[Cut]) -> None:
        incumbent.offer(restocked(problem, cuts))

    levels = [classes for classes in _CLASSES if classes * _SIZES_A_CLASS <= len(problem.sizes)]
    cores = [problem]
    if many_stocks := len(problem.costs) > MANY_STOCKS:
        cores = [_core(problem, length) for length in _CORE_LENGTHS]
        cores = [core for core in cores if core != problem]
        levels = levels or [len(problem.sizes)]
    for core in cores:
        for classes in levels:
            if not incumbent.closed:
                solver.solve(_rounded(core, classes, max), _EVALUATIONS, found, incumbent.cutoff)
            if not incumbent.closed and not many_stocks and classes > _CLASSES[0]:
                bound = solver.solve(_rounded(problem, classes, min), 0, None)
                incumbent.raise_bound(bound)


def _rounded(problem: Problem, classes: int, end: Callable[[Sequence[int]], int]) -> Problem:
    """The problem with each size moved to one ``end`` of its class."""
    count, sizes = len(problem.sizes), list[int]()
    for number in range(classes):
        members = problem.sizes[number * count // classes : (number + 1) * count // classes]
        sizes += [end(members)] * len(members)
    return replace(problem, sizes=tuple(sizes))


def _core(problem: Problem, length: float) -> Problem:
    """The problem with only the stock of best value, until it is ``length`` times long enough."""
    available, supply = usable_supply(problem), list(problem.supply)
    needed = length * problem.total_size
    for stock in by_value_for_money(problem):
        if needed <= 0:
            supply[stock] = 0
        needed -= available[stock] * problem.capacities[stock]
    return replace(problem, supply=tuple(supply))
