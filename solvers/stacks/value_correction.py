"""The heuristic that scales: beam searches from scratch and from part of the current plan.

Between searches from scratch, orders that ended up in wasteful patterns gain value, so that the
next search serves them while it still has a choice. That is sequential value correction.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model import Cut, Plan, Problem
from ..core.budget import Budget
from ..kernels.jit import Floats, Ints
from ..kernels.rng import new_rng
from ..packing.stocks import remainder, renumbered, restocked, usable_supply
from ..sequencing.incidence import components
from . import beam
from .limit import StackLimit, least_share, one_at_a_time
from .piece_values import PieceValues

_BATCH = 500
"""Orders in one beam search, whose time and memory grow with the square of this."""
_STOCKS = 1000
_TRIALS = 10
"""Patterns sampled at a state: this many, and one for each stock up to as many again."""
_MAX_WIDTH = 256
_SEARCHES_SO_FAR = 30
"""A search is made wide enough to cost about one part in this of all the work before it."""
_CORRECTION, _DECAY, _MAX_MARKUP = 0.3, 0.05, 1.5
_VALUE_NOISE, _ORDER_NOISE = 0.003, 0.1
_OPEN_COST = 0.02
_STEP_WORK, _CUT_WORK = 100_000, 3_000


class ValueCorrection:
    """Improves a current plan, which may draw on the spare stock, by one beam search a step."""

    def __init__(self, problem: Problem, limit: StackLimit, values: PieceValues, seed: int) -> None:
        self._problem, self._limit, self._values = problem, limit, values
        self._random, self._rng = np.random.default_rng(seed), new_rng(seed)
        self._sizes, self._demands = np.array(problem.sizes), np.array(problem.demands)
        self._supply, rooms = np.array(usable_supply(problem)), problem.capacities
        self._capacities = np.array([*rooms, problem.largest_capacity])
        self._markups = np.ones(len(self._sizes))
        self._cuts: Sequence[Cut] = ()
        self._work = {"whole": 0, "part": 0}
        self._work_per_width = math.inf

    def step(self, budget: Budget) -> Plan | None:
        """Search once, and give the plan if it is at least as good as the current one."""
        before, done = budget.used, sum(self._work.values())
        if not self._values.settled and self._values.work < done:
            self._values.refine(budget)
            return None
        width = min(1 + int(done / (_SEARCHES_SO_FAR * self._work_per_width)), _MAX_WIDTH)
        if self._cuts and self._work["part"] < self._work["whole"]:
            width = 1 + int(width * self._random.random())
            cuts = self._completed(self._random_prefix(), width, budget)
            self._work["part"] += budget.used - before
        else:
            cuts = self._completed([], width, budget)
            self._work["whole"] += budget.used - before
            if cuts is not None:
                self._work_per_width = (budget.used - before) / width
                self._correct_values(cuts)
        if cuts is None:
            return None
        plan = restocked(self._problem, cuts)
        return plan if self.consider(cuts if plan is None else plan.cuts) else None

    def consider(self, cuts: Sequence[Cut]) -> bool:
        """Make cuts that meet the limit the current plan, unless they are worse."""
        taken = not self._cuts or self._rating(cuts) <= self._rating(self._cuts)
        if taken:
            self._cuts = cuts
        return taken

    def _rating(self, cuts: Sequence[Cut]) -> tuple[float, float]:
        """The cost, and then how far the loss is gathered in a few stocks, which may yet go."""
        used: Counter[int] = Counter()
        for cut in cuts:
            used[cut.stock] += cut.repeat
        cost = math.fsum(self._values.costs[stock] * n for stock, n in used.items())
        return round(cost, 9), -float(self._losses(cuts) ** 2 @ [cut.repeat for cut in cuts])

    def _losses(self, cuts: Sequence[Cut]) -> Floats:
        """For one stock of each cut, its price less the value of its pieces."""
        return self._prices(cuts) - _worth(cuts, self._values.orders)

    def _prices(self, cuts: Sequence[Cut]) -> Floats:
        return np.take(self._values.costs + self._values.supply_duals, [cut.stock for cut in cuts])

    def _correct_values(self, cuts: Sequence[Cut]) -> None:
        ratios = self._prices(cuts) / _worth(cuts, self._values.orders * self._markups)
        paid = [0.0] * len(self._markups)
        for cut, ratio in zip(cuts, np.minimum(ratios, _MAX_MARKUP).tolist(), strict=True):
            for order, count in cut.pieces:
                paid[order] += ratio * count * cut.repeat
        corrected = self._markups * (1 + _CORRECTION * (np.array(paid) / self._demands - 1))
        self._markups = (1 - _DECAY) * corrected + _DECAY

    def _random_prefix(self) -> list[Cut]:
        """The start of the current plan, once its wasteful independent blocks tend to come last.

        A block may also be cut backwards, which changes neither measure.
        """
        cuts, random = self._cuts, self._random
        blocks = components([[order for order, _ in cut.pieces] for cut in cuts])
        losses = (np.maximum(self._losses(cuts), 0) * [cut.repeat for cut in cuts]).tolist()
        weights = np.array([sum(losses[i] for i in block) / len(block) for block in blocks])
        weights += 0.3 * weights.mean() + 1e-12
        ranking = np.argsort(weights / random.exponential(size=len(blocks))).tolist()
        ways = random.choice([1, -1], len(blocks)).tolist()
        line = [cuts[index] for block in ranking for index in blocks[block][:: ways[block]]]
        dropped = int(3 * (1 + min(len(line), _BATCH) / 3) ** random.random())
        return line[: max(len(line) - dropped, 0)]

    def _completed(self, start: list[Cut], width: int, budget: Budget) -> list[Cut] | None:
        """The cuts of ``start``, followed by cuts for all that it leaves."""
        budget.spend(_STEP_WORK + _CUT_WORK * len(self._cuts))
        cuts, left, supply = list(start), self._demands.tolist(), self._supply.tolist()
        supply.append(self._problem.pieces)
        for stock, pieces, repeat in start:
            supply[stock] -= repeat
            for order, count in pieces:
                left[order] -= count * repeat
        demand = np.array(left)
        for orders in self._batches(demand):
            stocks = self._stocks(supply)
            state = np.append(demand[orders], [supply[stock] for stock in stocks])
            task = self._task(orders, stocks, demand[orders])
            found = beam.search(task, state, min(width, beam.widest(task)), self._rng, budget)
            if found is None:
                return self._finished_singly(cuts) if len(cuts) > len(start) else None
            for cut in renumbered(found, stocks, orders.tolist()):
                supply[cut.stock] -= cut.repeat
                cuts.append(cut)
            budget.spend(_CUT_WORK * len(found))
        return cuts

    def _finished_singly(self, cuts: list[Cut]) -> list[Cut] | None:
        """Save the batches that are done from a search that was cut short."""
        left = remainder(replace(self._problem, supply=(*self._problem.supply, None)), cuts)
        rest = one_at_a_time(replace(left, supply=left.supply[:-1]))
        return None if rest is None else [*cuts, *rest.cuts]

    def _batches(self, left: Ints) -> list[Ints]:
        """The orders that are left, roughly longest first, with the open ones in the first."""
        orders = np.flatnonzero(left)
        noise = self._random.normal(1, _ORDER_NOISE, len(orders))
        orders = orders[np.argsort(-self._sizes[orders] * noise)]
        count = math.ceil(len(orders) / _BATCH)
        batch = np.where(left[orders] < self._demands[orders], 0, np.arange(len(orders)) % count)
        return [orders[batch == index] for index in np.unique(batch)]

    def _stocks(self, supply: list[int]) -> list[int]:
        """The stocks for one search, ending with the spare."""
        fits = self._capacities[:-1] >= self._sizes.min()
        stocks = self._random.permutation(np.flatnonzero(fits & (np.array(supply[:-1]) > 0)))
        return [*stocks[:_STOCKS].tolist(), len(supply) - 1]

    def _task(self, orders: Ints, stocks: list[int], left: Ints) -> beam.BeamTask:
        random, sizes, rooms = self._random, self._sizes[orders], self._capacities[stocks]
        values, costs = (self._values.orders * self._markups)[orders], self._values.costs[stocks]
        # Under a piece limit, a short piece takes up its share of a stock all the same.
        length = float(np.maximum(sizes, least_share(self._problem)) @ left)
        stock_value = float(values @ left) / length * int(rooms[-1])
        shortest = max(int(rooms.min()), int(rooms[-1]) // 4)
        layers = min(math.ceil(1.3 * length / shortest), 12 * len(orders))
        keys = random.integers(2**63, size=len(orders) + len(stocks))
        # States that differ only in a supply that cannot run out are the same.
        keys[len(orders) :] *= np.append(self._supply[stocks[:-1]] < self._problem.pieces, False)
        return beam.BeamTask(
            sizes=sizes,
            demands=self._demands[orders],
            values=values * random.normal(1, _VALUE_NOISE, len(orders)),
            capacities=rooms,
            costs=costs,
            prices=costs + random.uniform(0.8, 1) * self._values.supply_duals[stocks],
            keys=keys,
            limit=self._limit.most,
            piece_limit=self._problem.piece_limit,
            after_only=self._limit.measure == "max_open",
            open_cost=_OPEN_COST * stock_value * random.random(),
            trials=_TRIALS + min(len(stocks), _TRIALS),
            layer_length=max(float(shortest), 1.3 * length / layers),
            layers=layers,
        )


def _worth(cuts: Sequence[Cut], values: Floats) -> Floats:
    each = values.tolist()
    return np.array([sum([each[order] * count for order, count in cut.pieces]) for cut in cuts])
