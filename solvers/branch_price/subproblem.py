"""A short search on a smaller problem, for the heuristics and reductions that make one."""

from collections.abc import Callable
from typing import NamedTuple

from ...model import Cut, Problem
from ..core.budget import Budget
from ..core.protocol import Context, Infeasible
from ..kernels.jit import Words
from .parameters import HybridParameters
from .presolve import Presolved, PresolvedIncumbent
from .tree import Tree
from .warm_start import first_plan, search_locally


class SubproblemSolver(NamedTuple):
    """Presolve, the warm start and a dive, drawing on the budget of the whole search."""

    budget: Budget
    parameters: HybridParameters
    rng: Words

    def solve(
        self,
        problem: Problem,
        evaluations: int,
        found: Callable[[list[Cut]], None] | None,
        cutoff: int | None = None,
    ) -> int:
        """Give a bound on the plans that meet the cutoff, and pass each better plan to ``found``.

        The root LP is always solved. Beyond it, the dive stops once ``evaluations`` are used.
        """
        parameters = self.parameters
        try:
            presolved = Presolved(problem, parameters.reduction)
        except Infeasible:
            return 0
        incumbent = PresolvedIncumbent(presolved, Context(0, self.budget), cutoff, found)
        self.budget.begin_evaluation(20 * len(problem.sizes))
        start = first_plan(incumbent)
        if parameters.local_search:
            start += search_locally(incumbent, self.rng)
        if parameters.lp and not incumbent.closed:
            Tree(incumbent, start, parameters.local_search, self.rng).run(evaluations)
        return incumbent.original_bound
