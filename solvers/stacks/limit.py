"""A limit on contiguity in either of its two measures, and the plan and bound that come cheap."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...model import Cut, Plan, Problem
from ...model.rules import PIECE_LIMIT
from ...model.stacks import stack_profile
from ...model.text import for_display
from ..packing.bounds import least_cover, lower_bound
from ..packing.decreasing import longest_first
from ..packing.stocks import StockInventory

StackMetric = Literal["max_stacks", "max_open"]

STEPS_PER_EVALUATION = 200_000
"""Of a search under a limit. They take about a millisecond, as an evaluation of CP-SAT does."""

_COVERS = 20_000


class StackLimit(NamedTuple):
    """The most that a plan may reach in one of the measures."""

    most: int
    measure: StackMetric = "max_stacks"

    @classmethod
    def of(cls, problem: Problem) -> "StackLimit":
        """The problem's own limit. Without one it is the number of orders, which no plan passes."""
        orders = len(problem.sizes)
        return cls(min(problem.max_stacks or orders, orders))

    def allows(self, plan: Plan) -> bool:
        """Whether the plan meets the limit, in the sequence that it has."""
        return peak(plan.cuts, self.measure) <= self.most

    def why_infeasible(self) -> str:
        """The message for a proof that no plan meets the limit."""
        return for_display(
            f"the supply of stock is too small with {self.measure} at most {self.most}"
        )


def peak(cuts: Sequence[Cut], measure: StackMetric) -> int:
    """The measure of these cuts. Between its repeats, a cut leaves all its orders open."""
    levels = (
        during if measure == "max_stacks" or cut.repeat > 1 else after
        for cut, (during, after) in zip(cuts, stack_profile(cuts), strict=True)
    )
    return max(levels, default=0)


def longest_available(problem: Problem) -> int:
    """The longest stock with any supply, and the cheapest among equals."""
    stocks = problem.available_stocks
    return min(stocks, key=lambda stock: (-problem.capacities[stock], problem.costs[stock]))


def least_share(problem: Problem) -> int:
    """The length of the longest stock for each piece that it may hold, or 0 with no limit."""
    if not PIECE_LIMIT.binds(problem):
        return 0
    return problem.largest_capacity // problem.piece_limit


def one_at_a_time(problem: Problem) -> Plan | None:
    """Each order on stocks of its own, which needs one stack. None if the supply runs out."""
    inventory, cuts = StockInventory(problem), []
    for order in longest_first(problem):
        size, left = problem.sizes[order], problem.demands[order]
        while left:
            if (longest := inventory.to_open(size, None)) is None:
                return None
            count = min(left, problem.capacities[longest] // size, problem.piece_limit)
            stock = inventory.cheapest(count * size)
            assert stock is not None
            cuts.append(Cut(stock, ((order, count),), inventory.take(stock, left // count)))
            left -= count * cuts[-1].repeat
    return Plan(cuts)


def limited_bound(problem: Problem, limit: StackLimit) -> int:
    """A bound on cost that uses the fact that no stock holds more orders than there are stacks."""
    bound = lower_bound(problem)
    if limit.measure == "max_open":
        return bound
    orders = list(zip(problem.sizes, problem.demands, strict=True))
    rooms, most = problem.capacities, problem.piece_limit
    if limit.most == 1 and len(orders) * len(rooms) <= _COVERS:
        covers = (
            least_cover(problem, [min(room // size, most) for room in rooms], n)
            for size, n in orders
        )
        return max(bound, sum(cover or 0 for cover in covers))
    longest, smallest = problem.largest_capacity, min(problem.sizes)
    visits = sum(-(-demand // min(longest // size, most)) for size, demand in orders)
    places = [min(limit.most, room // smallest, most) for room in rooms]
    return max(bound, least_cover(problem, places, visits) or 0)
