"""A node of the search tree: some cuts made, and limits on those still to make."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...model import Cut, Pattern, Pieces, Problem
from ..kernels.jit import Ints
from ..lp.packed_patterns import pack
from ..packing.stocks import supply_or
from .pricing.restrictions import Bans, Restrictions

WIDE_BAN = -1
"""As a cap: cut neither this pattern nor any that it dominates."""

Trail = tuple[Cut, "Trail"] | None


class Node(NamedTuple):
    demands: Ints
    """What is left to cut."""
    low: tuple[int, ...]
    high: tuple[int, ...]
    """The least and the most of each stock that are still to be bought."""
    caps: Mapping[Pattern, int]
    """The most times that a pattern may still be cut."""
    trail: Trail = None
    spent: int = 0
    bound: int = 0
    """On the cost of any plan below this node, counting what is spent."""
    discrepancies: int = 0
    """How often the path from the root took the less promising branch."""
    branch: Pieces = ()
    """The pattern that the last branch was on."""

    @classmethod
    def root(cls, problem: Problem, bound: int) -> "Node":
        high = tuple(supply_or(problem, problem.pieces))
        return cls(np.array(problem.demands), (0,) * len(high), high, {}, bound=bound)

    def cuts(self) -> Iterator[Cut]:
        trail = self.trail
        while trail is not None:
            cut, trail = trail
            yield cut

    def most_copies(self, pattern: Pattern) -> int:
        stock, pieces = pattern
        most = min(self.high[stock], *(int(self.demands[o]) // count for o, count in pieces))
        return min(most, max(self.caps.get(pattern, most), 0))

    def after(self, cut: Cut, cost: int) -> "Node":
        """With a cut made, from a stock of this cost."""
        stock, pieces, repeat = cut
        demands, caps = self.demands.copy(), self.caps
        for order, count in pieces:
            demands[order] -= count * repeat
        if cut.pattern in caps:
            caps = {**caps, cut.pattern: caps[cut.pattern] - repeat}
        node = self.buying(stock, max(self.low[stock] - repeat, 0), self.high[stock] - repeat)
        spent = self.spent + cost * repeat
        return node._replace(demands=demands, caps=caps, trail=(cut, self.trail), spent=spent)

    def without(self, cut: Cut) -> "Node":
        """With the pattern cut fewer times than this: the other branch to `after`.

        A plan that holds a dominated pattern turns, by swapping pieces, into one of equal cost that
        holds the pattern itself. That plan lies in the first branch, so the ban can be wide.
        """
        cap = cut.repeat - 1 if cut.repeat > 1 else WIDE_BAN
        return self._replace(caps={**self.caps, cut.pattern: cap})

    def buying(self, stock: int, low: int, high: int) -> "Node":
        return self._replace(
            low=(*self.low[:stock], low, *self.low[stock + 1 :]),
            high=(*self.high[:stock], high, *self.high[stock + 1 :]),
        )

    def restrictions(self, problem: Problem, sizes: Ints, cutoff: int) -> Restrictions:
        """The patterns that pricing may offer for a plan that costs at most ``cutoff``."""
        wide = np.array([cap == WIDE_BAN for cap in self.caps.values()], np.int64)
        slack = self._slack(problem, int(sizes @ self.demands), cutoff - self.spent)
        bans = Bans(pack(list(self.caps)), wide)
        rooms = np.array(problem.capacities)
        return Restrictions(sizes, self.demands, rooms, np.array(slack), bans, problem.piece_limit)

    def _slack(self, problem: Problem, size: int, money: int) -> list[int]:
        """The room that each stock may waste, were all other pieces cut at the best price."""
        offers = list(zip(problem.costs, problem.capacities, self.high, strict=True))
        price, length = 1, 0
        for cost, room, high in offers:
            if high and cost * length < price * room:
                price, length = cost, room
        slack = []
        for cost, room, high in offers:
            affordable = room - size + (money - cost) * length // price if price else room
            slack.append(min(room, max(affordable, -1)) if high else -1)
        return slack
