"""The least scrap of a few cuts, as Gilmore and Gomory's integer model over all their patterns.

A pattern's cost in the model is the length that it uses up: its stock less any offcut that is kept.
The pieces ordered are fixed, so the least such length is the least scrap. The stocks' cost, the
supply and the limit on patterns are rows.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from ...model import Cut, Pieces, Plan, Problem
from ...model.rules import PATTERN_LIMIT
from ..core.budget import Budget, BudgetExhausted
from ..core.protocol import TooLarge
from ..integer.cp_sat import solve_with_cp_sat
from ..integer.model import IntegerModel

_MOST_PATTERNS = 3000
_FEW_STOCKS = 8
_NEAREST_STOCKS = 3
_COLUMNS_AN_EVALUATION = 50


def with_least_scrap(problem: Problem, plan: Plan, budget: Budget) -> tuple[Plan, bool]:
    """A plan with no higher cost and no more scrap, and whether the model was solved to the end.

    Of plans with equal scrap it has the fewest offcuts to keep. It may pass a limit on stacks.

    Raises:
        TooLarge: The problem has too many patterns to list.
    """
    own = {cut.pattern: cut.repeat for cut in plan.grouped().cuts}
    columns = [Cut(*pattern) for pattern in own]
    most_scrap = problem.scrap(plan)
    for cut in _candidates(problem, plan):
        if cut.pattern not in own and _unused(problem, cut) <= most_scrap:
            columns.append(cut)
    budget.spend(len(columns) // _COLUMNS_AN_EVALUATION)
    model = _model(problem, columns, problem.cost(plan))
    repeats = [own.get(cut.pattern, 0) for cut in columns]
    model.hint = (repeats + [min(repeat, 1) for repeat in repeats])[: len(model.costs)]
    try:
        solution = solve_with_cp_sat(model, budget)
    except BudgetExhausted:
        return plan, False
    found = zip(columns, solution.values or repeats, strict=False)
    cuts = [cut._replace(repeat=repeat) for cut, repeat in found if repeat]
    return Plan(cuts), solution.stopped_by == "finished"


def _unused(problem: Problem, cut: Cut) -> int:
    """What of a stock is neither a piece nor an offcut that is kept."""
    pieces = sum(problem.lengths[order] * count for order, count in cut.pieces)
    return problem.stock_lengths[cut.stock] - pieces - problem.kept(cut)


def _patterns(problem: Problem) -> list[tuple[Pieces, int]]:
    """Every group of pieces that some stock can hold, with its load."""
    room, most_orders = max(problem.capacities), problem.max_stacks or len(problem.sizes)
    groups: list[tuple[Pieces, int, int]] = [((), 0, 0)]
    for order, (size, demand) in enumerate(zip(problem.sizes, problem.demands, strict=True)):
        for pieces, load, number in [group for group in groups if len(group[0]) < most_orders]:
            most = min(demand, (room - load) // size, problem.piece_limit - number)
            if len(groups) + most > _MOST_PATTERNS:
                raise TooLarge("there are too many patterns to list")
            for count in range(1, most + 1):
                groups.append(((*pieces, (order, count)), load + size * count, number + count))
    return [(pieces, load) for pieces, load, _ in groups[1:]]


def _candidates(problem: Problem, plan: Plan) -> Iterator[Cut]:
    """Each group of pieces on each stock that holds it.

    Of a large rack it gets only the shortest remnants that hold it, with and without an offcut to
    keep, and those that the plan uses.
    """
    rooms, supply = problem.capacities, problem.supply
    scarce = sorted((s for s, left in enumerate(supply) if left), key=rooms.__getitem__)
    always = {s for s, left in enumerate(supply) if left is None} | {c.stock for c in plan.cuts}
    if len(scarce) <= _FEW_STOCKS:
        always.update(scarce)
    keepable = -(-(problem.min_offcut or 0) // problem.size_unit)
    for pieces, load in _patterns(problem):
        stocks = {stock for stock in always if rooms[stock] >= load}
        for room in load, load + keepable:
            first = bisect_left(scarce, room, key=rooms.__getitem__)
            stocks.update(scarce[first : first + _NEAREST_STOCKS])
        yield from (Cut(stock, pieces) for stock in sorted(stocks))


def _model(problem: Problem, columns: list[Cut], money: int) -> IntegerModel:
    """The model. It has each column's repeat and then, under a limit, whether it is used."""
    model = IntegerModel()
    by_order: dict[int, list[tuple[int, int]]] = defaultdict(list)
    by_stock: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for cut in columns:
        kept = problem.kept(cut)
        used_up = problem.stock_lengths[cut.stock] - kept
        most = max(-(-problem.demands[order] // count) for order, count in cut.pieces)
        # One unit of scrap outweighs any number of offcuts.
        repeat = model.variable(0, most, cost=used_up * (problem.pieces + 1) + (kept > 0))
        by_stock[cut.stock].append((repeat, 1))
        for order, count in cut.pieces:
            by_order[order].append((repeat, count))

    limited = PATTERN_LIMIT.binds(problem)
    most_pieces = problem.most_pieces if limited else problem.demands
    for order, terms in by_order.items():
        model.row(terms, problem.demands[order], most_pieces[order])
    for stock, terms in by_stock.items():
        model.row(terms, high=problem.supply[stock])
    model.row(((v, problem.costs[cut.stock]) for v, cut in enumerate(columns)), high=money)
    if limited:
        flags = [model.variable(0, 1) for _ in columns]
        for repeat, used in enumerate(flags):
            model.row([(repeat, 1), (used, -model.highs[repeat])], high=0)
        model.row(((used, 1) for used in flags), high=problem.max_patterns)
    return model
