"""The order of the phases, and how they share the budget."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ...model import Cut, Instance, Item, Plan, Problem, Stock
from ...model.rules import binding_rules
from ..core.budget import BudgetExhausted
from ..core.incumbent import Incumbent
from ..core.protocol import Context, Outcome
from ..kernels.jit import Words
from ..kernels.rng import new_rng
from ..lp import knapsack
from .exact_fit.cover import BREADTHS, CoverSearch, rarity
from .exact_fit.subset_sums import near_subset
from .exact_fit.triple_search import triple_search
from .heuristics.aggregation import solve_coarsely
from .heuristics.integer_master import IntegerMaster
from .heuristics.lns import NeighbourhoodSearch
from .heuristics.local_search import Descent, LocalSearch
from .parameters import DEFAULTS, HybridParameters
from .presolve import SHORT_OF_STOCK, Presolved, PresolvedIncumbent
from .subproblem import SubproblemSolver
from .tree import Tree
from .warm_start import first_plan, search_locally, stocks_at_bound

MAX_LP_SIZES = 5000
_MAX_CUT_SIZES = 1200
_SIZES_A_FAILURE, _PATIENCE = 300, 12
_DIVES_HEAD_START = 150
"""In evaluations."""
_TREES_HEAD_START, _COVER_HEAD_START = 10_000_000, 200_000
"""In ticks. The second is for each share."""
_MOST_TIGHT_PIECES = 3000
_LARGE_DEMAND = 15
_PROOF, _DIVES, _INTEGER_MASTER, _LNS = 0.55, 0.37, 0.2, 0.08
_TRIPLES, _LEAST_COVER, _MOST_COVER = 1.0, 0.05, 4.0
"""Shares of the work."""
_EVEN_RARITY = 10_000
"""At this `rarity`, each search for a cover has a share of 1."""

Step = Callable[[], bool]
"""Does a little of a method's work, and says whether it has more."""


def solve_unlimited(
    problem: Problem, context: Context, parameters: HybridParameters = DEFAULTS
) -> Outcome:
    """The cheapest plan that the budget finds, whatever its open stacks and patterns.

    Raises:
        Infeasible: It is proved that the supply of stock is too small.
    """
    if not any(problem.demands):
        return Outcome(Plan(), bound=0, evaluations=0)
    # Dominance may trade two exact triples for a pair and a four, which are harder to find.
    tight = parameters.exact_fit and _may_fit_tightly(problem)
    wasteless = tight and problem.total_size % problem.capacities[0] == 0
    presolved = Presolved(problem, parameters.reduction and not wasteless)
    incumbent = PresolvedIncumbent(presolved, context)
    try:
        start = first_plan(incumbent)
        if incumbent.closed:
            return incumbent.answer(SHORT_OF_STOCK)
        rng = new_rng(context.seed)
        moderate = len(presolved.problem.sizes) <= MAX_LP_SIZES
        if parameters.local_search and moderate and not _lp_goes_first(incumbent, parameters):
            incumbent.report_later()  # A report takes as long as most local searches do.
            start += search_locally(incumbent, rng)
        incumbent.start_reporting()
        if not incumbent.closed:
            _search(incumbent, start, parameters, rng)
    except BudgetExhausted as exhausted:
        return incumbent.answer(SHORT_OF_STOCK, exhausted.stopped_by)
    return incumbent.answer(SHORT_OF_STOCK)


def _search(
    incumbent: Incumbent, start: list[Cut], parameters: HybridParameters, rng: Words
) -> None:
    """Run each method that suits the problem once, and then let those that have more take turns."""
    sizes = len(incumbent.problem.sizes)
    shares: dict[Step, float] = {}
    lp = parameters.lp and sizes <= MAX_LP_SIZES
    solver = SubproblemSolver(incumbent.budget, parameters, rng)
    tight = parameters.exact_fit and _may_fit_tightly(incumbent.problem)
    if tight and not _lp_goes_first(incumbent, parameters):
        shares |= _exact_fit(incumbent, solver)
    if parameters.aggregation:
        solve_coarsely(incumbent, solver)
    if parameters.patches:
        lns = NeighbourhoodSearch(incumbent, solver)
        shares[lns.step] = _LNS
        # The root LP grows slow with the number of sizes, so LNS goes first while it succeeds.
        while lns.failures < min(sizes // _SIZES_A_FAILURE, _PATIENCE) and not incumbent.closed:
            lns.step()
    if lp and not incumbent.closed:
        start = [*incumbent.plan.cuts, *start] if incumbent.plan else start
        shares = _branch_and_price(incumbent, start, shares, parameters, rng)
    elif parameters.local_search and (incumbent.plan is None or not parameters.lp):
        shares[Descent(incumbent, rng).step] = 1
    _take_turns(incumbent, shares)


def _lp_goes_first(incumbent: Incumbent, parameters: HybridParameters) -> bool:
    """Whether demands are so large that methods which place single pieces should be left out.

    They give nearly every stock its own pattern, where the LP gives about one to each order. With
    few orders the LP is quick, so smaller demands count as large.
    """
    pieces, orders = incumbent.problem.pieces, len(incumbent.problem.sizes)
    large = pieces >= orders * min(orders / 4, _LARGE_DEMAND)
    return parameters.lp and large and stocks_at_bound(incumbent) >= 2 * orders


def _may_fit_tightly(problem: Problem) -> bool:
    """Whether the problem is of moderate size, with one kind of stock and no other rule."""
    one_kind = len(problem.costs) == 1 and problem.costs[0] > 0 and problem.capacities[0] > 0
    return one_kind and problem.pieces <= _MOST_TIGHT_PIECES and not binding_rules(problem)


def _exact_fit(incumbent: Incumbent, solver: SubproblemSolver) -> dict[Step, float]:
    """Begin the searches for a plan that meets the bound. Gives those that have more to try.

    The rarer the patterns that such a plan can afford, the slower the LP is to find them, and the
    more work the searches for a cover get.
    """
    shares: dict[Step, float] = {}
    if triples := triple_search(incumbent, solver):
        root_ticks = len(incumbent.problem.sizes) ** 3 / 100  # About what the first LP would take.
        shares |= _take_turns(incumbent, {triples.step: _TRIPLES}, root_ticks)
    stocks = stocks_at_bound(incumbent)
    share = min(rarity(incumbent.problem, stocks) / _EVEN_RARITY, _MOST_COVER) if stocks else 0
    if share >= _LEAST_COVER:
        covers = {CoverSearch(incumbent, breadth, solver.rng).step: share for breadth in BREADTHS}
        # The LP settles a problem of few pieces at once, however rare its patterns.
        head_start = min(share * _COVER_HEAD_START, incumbent.problem.pieces**3)
        shares |= _take_turns(incumbent, covers, head_start)
    return shares


def _branch_and_price(
    incumbent: Incumbent,
    start: list[Cut],
    shares: dict[Step, float],
    parameters: HybridParameters,
    rng: Words,
) -> dict[Step, float]:
    """Dive alone at first, which settles most problems, and then add to the methods' shares."""
    dives = Tree(incumbent, start, parameters.local_search, rng)
    if dives.run(_DIVES_HEAD_START) and dives.finish_dive():
        shares = {dives.step: _DIVES} | shares
    if incumbent.closed or not dives.root or len(incumbent.problem.sizes) > _MAX_CUT_SIZES:
        return shares
    basis = [Cut(*pattern) for pattern in dives.root.usage]
    if parameters.cuts:
        proof = Tree(incumbent, basis, parameters.local_search, rng, cutting=True)
        shares = shares | {proof.step: _PROOF}
    # A step of the integer programme takes longer than most searches do in all.
    shares = _take_turns(incumbent, shares, _TREES_HEAD_START)
    return shares | {IntegerMaster(incumbent, basis).step: _INTEGER_MASTER}


def _take_turns(
    incumbent: Incumbent, shares: dict[Step, float], ticks: float = math.inf
) -> dict[Step, float]:
    """Always step the method that is furthest behind its share of the work.

    Stops once these ticks are spent, and gives the shares of the methods that have more to do.
    """
    budget, used = incumbent.budget, dict.fromkeys(shares, 0.0)
    end = budget.ticks + ticks
    while used and not incumbent.closed and budget.ticks < end:
        step = min(used, key=used.__getitem__)
        before = budget.ticks
        if step():
            used[step] += (budget.ticks - before) / shares[step]
        else:
            del used[step]
    return {step: shares[step] for step in used}


@cache
def warm_up() -> None:
    """Compile every kernel, and make the first calls to HiGHS and numpy, which are slow."""
    problem = Instance([Stock(30)], [Item(15, 1), Item(10, 2), Item(6, 4)]).problem
    incumbent, rng = Incumbent(problem, Context()), new_rng(0)
    NeighbourhoodSearch(incumbent, SubproblemSolver(incumbent.budget, DEFAULTS, rng))
    exact = Instance([Stock(30)], [Item(10, 6)]).problem
    CoverSearch(Incumbent(exact, Context(), bound=2), BREADTHS[0], rng).step()
    near_subset(np.array(problem.sizes), np.array(problem.demands), 16, 0, incumbent.budget)
    knapsack.warm_up()
    LocalSearch(problem, [3], incumbent.budget, rng).run(1)
    Tree(incumbent, first_plan(incumbent), True, rng, cutting=True).step()
