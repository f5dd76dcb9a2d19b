"""From the master's duals at a node to new patterns, and to the safe bound of `lp.duals`."""

from operator import mul

import numpy as np

from ....model import Pattern, Problem
from ...core.budget import Budget
from ...kernels.jit import Ints
from ...lp.duals import Duals, Pricing
from ...lp.packed_patterns import PackedPatterns, unpack
from .pattern_search import (
    TOP_VALUE,
    CompletionTable,
    PricingQuery,
    WholeDuals,
    fill_table,
    new_path,
    price_stock,
)
from .restrictions import Restrictions

_FIRST_WIDTH, _LEAST_WIDTH = 2048, 64
_MOST_CELLS = 20_000_000
_LEAST_STEPS, _MOST_STEPS = 200_000, 4_000_000
"""Of one search. The clock cannot be read until it ends."""
_STEPS_A_TICK = 150


class Pricer:
    """Sets up `pattern_search` for each round, and keeps its arrays from one to the next."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._budget = budget
        self._gave_up = False
        self._longest, orders = max(problem.capacities), len(problem.sizes)
        # Under a piece limit the table has a layer for each number of pieces, if memory allows.
        layers = (problem.max_pieces or 0) + 1
        width = _MOST_CELLS // (orders * layers)
        self._layers = layers if width >= _LEAST_WIDTH else 1
        width = min(width, _FIRST_WIDTH) if self._layers > 1 else _FIRST_WIDTH
        self._shift = (self._longest // width).bit_length()
        self._cells = np.empty(0, np.int64)
        self._fitting = self._longest // np.array(problem.sizes)
        # With many kinds of stock, each gets fewer of a round's patterns.
        slots, entries = 1 + 8 * orders // max(len(problem.costs), 8), 20 * orders
        self._found = PackedPatterns(
            *(np.zeros(n, np.int64) for n in (slots, slots + 1, entries, entries))
        )
        # The bound loses this much on each stock bought.
        self._tolerance = min(max(1e-3 / problem.pieces, 1e-13), 1e-8)

    def price(
        self, restrictions: Restrictions, duals: Duals, triples: Ints, capped: dict[Pattern, int]
    ) -> Pricing:
        """Price every stock. The ``capped`` patterns are not offered, but the bound counts them."""
        whole, scale = self._whole_duals(restrictions, duals, triples)
        table = self._table(restrictions, whole.values)
        path, rows = new_path(len(restrictions.sizes), len(triples)), len(table.orders)
        steps = min(max(table.best.size, _LEAST_STEPS), _MOST_STEPS)
        steps //= min(len(restrictions.rooms), 8)
        patterns, yields, self._gave_up = [], [], False
        for stock, worth in enumerate(duals.stocks.tolist()):
            floor = max(int(min((worth + self._tolerance) * scale, TOP_VALUE)), 0)
            query, found, upper = PricingQuery(stock, 0, rows, floor, steps, 0), 0, 0
            if restrictions.slack[stock] >= 0:
                self._budget.check_time()
                found, upper, tight = price_stock(
                    restrictions, whole, table, path, query, self._found
                )
                self._gave_up |= not tight
            if found:
                patterns += unpack(self._found, found)
            yields.append(max(upper, 0))
        self._budget.ticks += int(path.steps[0]) // _STEPS_A_TICK

        values = whole.values.tolist()
        halves = restrictions.demands[triples].sum(axis=1) // 2
        need = sum(map(mul, values, restrictions.demands.tolist()))
        need -= sum(map(mul, whole.cut_duals.tolist(), halves.tolist()))
        for (stock, pieces), cap in capped.items():
            counts = dict(pieces)
            worth = sum(values[order] * count for order, count in pieces)
            for cut in np.flatnonzero(whole.cut_duals).tolist():
                inside = sum(counts.get(order, 0) for order in triples[cut].tolist())
                worth -= int(whole.cut_duals[cut]) * (inside // 2)
            need -= cap * max(worth - yields[stock], 0)
        return Pricing(patterns, need, yields, scale, whole.values)

    def refine(self) -> bool:
        """Make the table's grid finer, if the last search gave up and memory allows."""
        if not self._gave_up:
            return False
        for shift in range(max(self._shift - 2, 0), self._shift):
            if (self._longest >> shift) * len(self._fitting) * self._layers <= _MOST_CELLS:
                self._shift = shift
                return True
        return False

    def _whole_duals(
        self, restrictions: Restrictions, duals: Duals, triples: Ints
    ) -> tuple[WholeDuals, float]:
        copies = np.minimum(restrictions.demands, self._fitting)
        reach = np.abs(duals.orders) @ copies + duals.cut_duals @ copies[triples].sum(axis=1)
        scale = TOP_VALUE / max(float(reach), 1.0)
        values = np.floor(duals.orders * (copies > 0) * scale).astype(np.int64)
        cut_duals = np.floor(duals.cut_duals * copies[triples].any(axis=1) * scale).astype(np.int64)
        charged = np.flatnonzero(cut_duals)
        members = triples[charged].ravel()
        by_order = np.argsort(members, kind="stable")
        start = np.searchsorted(members[by_order], np.arange(len(values) + 1))
        return WholeDuals(values, start, charged[by_order // 3], cut_duals), scale

    def _table(self, restrictions: Restrictions, values: Ints) -> CompletionTable:
        orders = np.flatnonzero(restrictions.demands)
        rows, width = len(orders) + 2, (self._longest >> self._shift) + 1
        stride, cells = width if self._layers > 1 else 0, rows * width * self._layers
        if len(self._cells) < cells:
            self._cells = np.empty(cells, np.int64)
        best = self._cells[:cells].reshape(rows, -1)
        self._budget.ticks += best.size // 1000
        on_grid = restrictions.sizes[orders] >> self._shift
        first_row = len(orders) - np.cumsum(np.bincount(on_grid, minlength=width))
        table = CompletionTable(orders, first_row, best, self._shift, stride, np.empty(rows))
        fill_table(table, restrictions, values, self._longest, int(restrictions.slack.max()))
        return table
