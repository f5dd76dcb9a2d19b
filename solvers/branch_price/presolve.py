"""Presolve: one order for each size, longest first, and only the stock that can be of use."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ...model import Cut, Plan, Problem
from ...model.rules import PIECE_LIMIT
from ...model.text import for_display
from ..core.budget import StoppedBy
from ..core.incumbent import Incumbent
from ..core.protocol import Context, Improvement, Infeasible, Outcome
from ..packing.stocks import renumbered, restocked, with_orders
from .dominance import dominant_cuts

SHORT_OF_STOCK = for_display("the supply of stock is too small, however the pieces are combined")


class Presolved:
    """A smaller problem that stands for the original, and the way back from its plans.

    The original's least cost is ``spent`` plus that of ``problem``, which may have no orders.
    With ``reduce``, the cuts that some cheapest plan is sure to have are made at once.
    Raises `Infeasible` if presolve shows that there is no plan.
    """

    def __init__(self, original: Problem, reduce: bool = True) -> None:
        self._original = original
        wanted = ([o for o in alike if original.demands[o]] for alike in original.orders_by_size())
        self._orders = [alike for alike in wanted if alike]
        """For each size, the original's orders that have it and a demand."""
        self._shared = any(len(alike) > 1 for alike in self._orders)
        sizes = [original.sizes[alike[0]] for alike in self._orders]
        left = [sum(map(original.demands.__getitem__, alike)) for alike in self._orders]
        self._stocks = stocks = _useful_stocks(original, sizes[-1])
        capacities = tuple(original.capacities[stock] for stock in stocks)
        if max(capacities, default=0) < sizes[0]:
            raise Infeasible("no stock is long enough for the longest piece")

        max_pieces = original.max_pieces if PIECE_LIMIT.binds(original) else None
        self._made: list[Cut] = []
        if reduce and len(stocks) == 1:
            # This also takes the pieces of those cuts off `left`.
            self._made = dominant_cuts(sizes, left, capacities[0], max_pieces)
        bought = sum(cut.repeat for cut in self._made)
        self.spent = bought * original.costs[stocks[0]]
        self._kept = kept = [size for size, demand in enumerate(left) if demand]

        supply = [_binding_supply(original, stock) for stock in stocks]
        if supply[0] is not None:
            supply[0] -= bought
            still_needed = 1 if kept else 0
            if supply[0] < still_needed:
                raise Infeasible(SHORT_OF_STOCK)
        self.problem = replace(
            with_orders(original, [self._orders[k][0] for k in kept], [left[k] for k in kept]),
            capacities=capacities,
            stock_lengths=tuple(original.stock_lengths[stock] for stock in stocks),
            costs=tuple(original.costs[stock] for stock in stocks),
            supply=tuple(supply),
            max_stacks=None,
            max_patterns=None,
            max_pieces=max_pieces,
            surplus=(),
        )

    def postsolve(self, cuts: Iterable[Cut]) -> list[Cut]:
        """A plan for the original, from cuts that meet the presolved demand exactly."""
        if self._made:
            cuts = self._made + renumbered(cuts, [0], self._kept)
        whole = list(self._shared_out(cuts) if self._shared else self._renumbered(cuts))
        if len(self._stocks) == len(self._original.costs):
            return whole
        # A stock that was left out may be shorter at the same price, and so waste less.
        plan = restocked(self._original, whole)
        assert plan is not None
        return list(plan.cuts)

    def _renumbered(self, cuts: Iterable[Cut]) -> Iterable[Cut]:
        stocks = self._stocks
        orders = [alike[0] for alike in self._orders]
        if stocks == list(range(len(stocks))) and orders == list(range(len(orders))):
            return cuts
        return renumbered(cuts, stocks, orders)

    def _shared_out(self, cuts: Iterable[Cut]) -> Iterator[Cut]:
        """Serve the orders of each size one after another, splitting a cut where one ends."""
        left = list(self._original.demands)
        queues = [orders[::-1] for orders in self._orders]
        for stock, pieces, repeat in cuts:
            while repeat:
                counts = {}
                for size, wanted in pieces:
                    for order in reversed(queues[size]):
                        counts[order] = min(wanted, left[order])
                        wanted -= counts[order]
                        if not wanted:
                            break
                run = min(repeat, *(left[order] // count for order, count in counts.items()))
                for order, count in counts.items():
                    left[order] -= count * run
                for size, _ in pieces:
                    while queues[size] and not left[queues[size][-1]]:
                        queues[size].pop()
                yield Cut.of(self._stocks[stock], counts, run)
                repeat -= run


class PresolvedIncumbent(Incumbent):
    """The incumbent of a presolved problem, which answers in the terms of the original.

    Args:
        presolved: Its ``problem`` is the one that is searched.
        context: Gets no report until `start_reporting` is called.
        cutoff: The most that a plan of the original may cost and be of interest.
        found: Is given the postsolved cuts of each better plan.
    """

    def __init__(
        self,
        presolved: Presolved,
        context: Context,
        cutoff: int | None = None,
        found: Callable[[list[Cut]], None] | None = None,
    ) -> None:
        rest = None if cutoff is None else cutoff - presolved.spent
        super().__init__(presolved.problem, context, cutoff=rest, reports_found_at=True)
        self._presolved = presolved
        self._found = found
        self._reporting = False
        self._original_plan: Plan | None = None

    @property
    def original_bound(self) -> int:
        """The bound on the cost of the original problem."""
        return self._presolved.spent + self.bound

    def start_reporting(self) -> None:
        """Report what is known, and from now on each improvement."""
        self._reporting = True
        self.report()

    def report_later(self) -> None:
        """Keep the present plan for the trace, and hand it over with the next report."""
        if plan := self.outcome().plan:
            self.improvements.append(
                Improvement(plan, self.budget.used, self.budget.seconds_used())
            )

    def take(self, plan: Plan) -> None:
        super().take(plan)
        self._original_plan = None
        if self._found is not None:
            self._found(self._presolved.postsolve(plan.cuts))

    def report(self) -> None:
        if self._reporting and not self.closed:  # A closed search is about to return its answer.
            super().report()

    def outcome(self, stopped_by: StoppedBy | None = None) -> Outcome:
        if self.plan is not None and self._original_plan is None:
            self._original_plan = Plan(self._presolved.postsolve(self.plan.cuts)).grouped()
        outcome = super().outcome(stopped_by)
        return replace(outcome, plan=self._original_plan, bound=self.original_bound)


def _binding_supply(problem: Problem, stock: int) -> int | None:
    supply = problem.supply[stock]
    return None if supply is None or supply >= problem.pieces else supply


def _useful_stocks(problem: Problem, smallest: int) -> list[int]:
    """Those that hold a piece, unless an unlimited stock is as long and no dearer."""
    costs, rooms, lengths = problem.costs, problem.capacities, problem.stock_lengths
    stocks = [stock for stock in problem.available_stocks if rooms[stock] >= smallest]
    useful, beaten = [], 0
    for stock in sorted(stocks, key=lambda s: (costs[s], -rooms[s], lengths[s])):
        if rooms[stock] > beaten:
            useful.append(stock)
            if _binding_supply(problem, stock) is None:
                beaten = rooms[stock]
    return sorted(useful)
