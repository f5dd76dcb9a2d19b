"""An instance in integers, with kerf and trim folded into the sizes."""

import math
from dataclasses import dataclass, replace
from operator import mul

from .limits import MAX_PIECES
from .numbers import Number
from .plan import Cut, Plan
from .surplus import total_allowance


@dataclass(frozen=True)
class Problem:
    """Plain variable-sized bin packing, with orders and stocks indexed as in the `Instance`.

    n pieces need n − 1 kerfs, so adding one kerf to every piece and to every stock makes a cut fit
    exactly when its ``sizes`` sum to at most the stock's capacity. Two orders may share a size, and
    a stock may be too short for any piece or have a supply of zero.
    """

    sizes: tuple[int, ...]
    """Length plus kerf of each order, divided by the largest common factor."""
    demands: tuple[int, ...]
    capacities: tuple[int, ...]
    """Length less trim plus kerf of each stock, on the scale of ``sizes``, rounded down."""
    costs: tuple[int, ...]
    """In multiples of ``cost_unit``. With ``setup_cost`` they have no common factor, so without
    one a lone stock costs 1 (or 0)."""
    supply: tuple[int | None, ...]
    max_stacks: int | None
    lengths: tuple[int, ...]
    """The true length of each order in multiples of ``length_unit``, for measuring waste."""
    stock_lengths: tuple[int, ...]
    length_unit: Number
    cost_unit: Number
    size_unit: int = 1
    """The common factor that ``sizes`` were divided by, in multiples of ``length_unit``."""
    max_patterns: int | None = None
    max_pieces: int | None = None
    surplus: tuple[int | None, ...] = ()
    """The pieces that each order may get above its demand, where None is any number. It is empty
    if no order may get any."""
    setup_cost: int = 0
    """The charge for each distinct pattern, in multiples of ``cost_unit``."""
    trim: int = 0
    """In multiples of ``length_unit``, for measuring offcuts."""
    min_offcut: int | None = None
    """The shortest offcut that is kept, rounded up to a multiple of ``length_unit``."""

    @property
    def most_pieces(self) -> tuple[int | None, ...]:
        """The most pieces that each order may get, where None is any number."""
        if not self.surplus:
            return self.demands
        pairs = zip(self.demands, self.surplus, strict=True)
        return tuple(None if extra is None else demand + extra for demand, extra in pairs)

    @property
    def piece_limit(self) -> int:
        """``max_pieces``, or without one a number that no demand reaches."""
        return min(self.max_pieces or MAX_PIECES, MAX_PIECES)

    @property
    def pieces(self) -> int:
        return sum(self.demands)

    @property
    def available_stocks(self) -> list[int]:
        """The stocks whose supply is not zero."""
        return [stock for stock, supply in enumerate(self.supply) if supply != 0]

    @property
    def largest_capacity(self) -> int:
        """The capacity of the longest available stock, or 0 if none is available."""
        return max((self.capacities[stock] for stock in self.available_stocks), default=0)

    @property
    def dearest_cost(self) -> int:
        """The dearest stock and a setup for every piece. A bound above it proves no plan exists."""
        return self.pieces * (max(self.costs) + self.setup_cost)

    @property
    def total_size(self) -> int:
        return sum(size * demand for size, demand in zip(self.sizes, self.demands, strict=True))

    def orders_by_size(self, longest_first: bool = True) -> list[list[int]]:
        """For each distinct size, the orders that have it, by rising index."""
        orders: dict[int, list[int]] = {}
        for order, size in enumerate(self.sizes):
            orders.setdefault(size, []).append(order)
        return [orders[size] for size in sorted(orders, reverse=longest_first)]

    def merged(self, longest_first: bool = True) -> "Problem":
        """The problem with one order for each list of `orders_by_size`.

        It has the same least cost only without a limit on stacks or patterns, since merged orders
        share a stack and are alike in a pattern.
        """
        groups = self.orders_by_size(longest_first)
        extras = (total_allowance(self.surplus[order] for order in orders) for orders in groups)
        return replace(
            self,
            sizes=tuple([self.sizes[orders[0]] for orders in groups]),
            lengths=tuple([self.lengths[orders[0]] for orders in groups]),
            demands=tuple([sum(map(self.demands.__getitem__, orders)) for orders in groups]),
            surplus=tuple(extras) if self.surplus else (),
        )

    def without_setups(self) -> "Problem":
        """The problem whose cost is that of the stocks alone, in the largest unit that suits it."""
        factor = math.gcd(*self.costs) or 1
        costs = tuple(cost // factor for cost in self.costs)
        return replace(self, costs=costs, cost_unit=self.cost_unit * factor, setup_cost=0)

    def left_of(self, cut: Cut) -> int:
        """What a cut's pieces and kerfs leave of its stock, which ranks as its offcut does."""
        load = sum([self.sizes[order] * count for order, count in cut.pieces])
        return self.stock_lengths[cut.stock] - self.size_unit * load

    def offcut(self, cut: Cut) -> int:
        """What is left after the kerf that frees the last piece, in ``length_unit``."""
        return max(self.left_of(cut) - self.trim, 0)

    def kept(self, cut: Cut) -> int:
        """The cut's `offcut` if it is long enough to be kept, or else zero."""
        if self.min_offcut is None:
            return 0
        offcut = self.offcut(cut)
        return offcut if offcut >= self.min_offcut else 0

    def scrap(self, plan: Plan) -> int:
        """The length of the plan's stocks less the pieces ordered and the offcuts that are kept."""
        used_up = sum((self.stock_lengths[c.stock] - self.kept(c)) * c.repeat for c in plan.cuts)
        return used_up - sum(map(mul, self.lengths, self.demands))

    def cost(self, plan: Plan) -> int:
        """The cost of the plan's stocks and setups, in multiples of ``cost_unit``."""
        stocks = sum(self.costs[cut.stock] * cut.repeat for cut in plan.cuts)
        return stocks + self.setup_cost * plan.patterns if self.setup_cost else stocks
