"""The search for a tree that refutes every plan below a cost, in the checker's own terms.

A case is first priced by column generation. If that leaves room for a cheaper plan, the case is
split on how many of a stock are bought. Where that is settled, the patterns that the prices leave
are listed, and branch and cut goes on over the list.
"""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...model import Pattern, Problem
from ..branch_price.subset_row_cuts import violated_triples
from ..core.budget import Budget
from ..kernels.jit import Floats
from ..lp.duals import EPSILON, Duals, Pricing, price_duals
from ..lp.generation import ColumnGeneration
from ..lp.master import HighsMaster
from ..lp.packed_patterns import totals
from . import checker
from .checker import Case
from .listed import PENALTY, ListedLP, NoProof, Step, Subset, solved

_COLUMNS, _LEAST_COLUMNS = 60, 10
"""From one round of pricing: for all stocks together, and for each."""
_CONVERGED = 1 + 1e-11
"""Any excess of a yield adds to the slack, and small pieces may have prices as low as 1e-8."""
_SCALES = (1e2, 1e3, 1e4, 1e6, 1e10)
"""Of the prices over a list. The least that refutes a case keeps the file small."""
_FIRST_CUT_ROUNDS, _CUT_ROUNDS = 30, 3
_MOST_CUTS = 80
_MOST_DEPTH = 200
_WORK_A_SECOND = 1e7
_WORTH_KEEPING = 0.7
"""A list is replaced by what some prices leave of it, if that is less than this share."""
_CONFLICT_DECAY = 0.9
_FRACTIONAL = 1e-4
"""How far from whole a number must be to be split on."""


class Refutation:
    """Searches for the proof that no plan of a merged problem spends ``rules.money`` or less."""

    def __init__(
        self, problem: Problem, rules: checker.Proof, start: Iterable[Pattern], budget: Budget
    ) -> None:
        self._problem, self._rules, self._budget = problem, rules, budget
        self._demands = np.array(problem.demands)
        self._master = HighsMaster(problem)
        self._master.add(start)
        self._master.penalise(PENALTY)
        self._conflicts = np.zeros(len(problem.sizes))
        """For each size, how often the splits on it have lately ended a case."""
        self._columns = max(_COLUMNS // len(problem.costs), _LEAST_COLUMNS)
        self._root = ColumnGeneration(problem, self._master, self._columns)

    @property
    def root_prices(self) -> Pricing | None:
        """The best prices so far for the whole problem. They prove a weaker bound."""
        return self._root.pricing

    def find(self) -> Step:
        """The proof.

        Raises:
            NoProof: There is a cheaper plan, or the proof would be too large.
            BudgetExhausted: The time is up.
        """
        root, whole = self._root, self._rules.root
        while not root.converged and root.round(self._budget):
            if root.pricing and (leaf := self._leaf(whole, root.pricing)):
                return leaf
            self._budget.check_time()
        return self._refute(whole, 0)

    def _refute(self, case: Case, depth: int) -> Step:
        """The proof for a case whose patterns are not listed."""
        if depth > _MOST_DEPTH:
            raise NoProof
        if leaf := self._generate(case):
            return leaf
        if split := _split_on_stock(self._master.values()[1]):
            left, right = _sides(case, split)
            return split | {
                "left": self._refute(left, depth + 1),
                "right": self._refute(right, depth + 1),
            }
        step = prices_step(self._central_prices(case))
        # The listing cannot read the clock, so it may do only the work that there is time for.
        in_time = self._budget.seconds_left() * _WORK_A_SECOND
        self._rules.work, self._rules.most_work = 0, int(min(in_time, checker.MAX_STEP_WORK))
        try:
            patterns = self._rules.patterns_left(case, step, "")
        except checker.Refused:
            raise NoProof from None
        if patterns is None:
            return step
        return step | {"then": self._refute_list(case, patterns, [], depth + 1)}

    def _slack(self, case: Case, yields: list[int], need: int) -> int:
        self._rules.work, self._rules.most_work = 0, checker.MAX_STEP_WORK
        return self._rules.slack(case, yields, need)

    def _generate(self, case: Case) -> Step | None:
        """Solve a case's LP from the last basis, but stop at the first prices that refute it."""
        master = self._master
        master.require(self._demands, case.low, list(map(float, case.high)))
        while True:
            duals = solved(master, self._budget)
            pricing = price_duals(self._problem, duals.orders, self._columns)
            if leaf := self._leaf(case, pricing):
                return leaf
            if not master.add(duals.improving(pricing.patterns)):
                return None

    def _leaf(self, case: Case, pricing: Pricing) -> Step | None:
        """The prices as a step, if they refute the case."""
        if (slack := self._slack(case, pricing.yields, pricing.need)) >= 0:
            return None
        # Yields as high as will do spare the checker most of its search.
        most = pricing.need + slack + 1
        if 0 < most < pricing.need:
            raised = [each * (pricing.need - 1) // most for each in pricing.yields]
            pricing = pricing._replace(yields=raised)
        return prices_step(pricing)

    def _central_prices(self, case: Case) -> Pricing:
        """Optimal prices from an interior point, which leave far fewer patterns than a vertex."""
        problem, patterns = self._problem, dict.fromkeys(self._master.patterns)
        while True:
            lp = ListedLP(problem, [(s, dict(pieces)) for s, pieces in patterns], interior=True)
            pricing = price_duals(problem, lp.duals(case, self._budget).orders, 4 * self._columns)
            known = lp.yields(totals(lp.packed, pricing.values))
            before = len(patterns)
            patterns |= dict.fromkeys(pricing.patterns)
            if np.all(pricing.yields <= known * _CONVERGED) or len(patterns) == before:
                return pricing

    def _refute_list(
        self, case: Case, patterns: list[checker.Pattern], cuts: list[Subset], depth: int
    ) -> Step:
        lp = ListedLP(self._problem, patterns)
        for subset in cuts:
            lp.add_cut(subset)
        return self._branch_and_cut(case, lp, depth)

    def _branch_and_cut(self, case: Case, lp: ListedLP, depth: int) -> Step:
        if depth > _MOST_DEPTH:
            raise NoProof
        lp.enter(case, _MOST_CUTS)
        for rounds_left in reversed(range(_CUT_ROUNDS if case.rows else _FIRST_CUT_ROUNDS)):
            duals = lp.duals(case, self._budget)
            _, bought, x = lp.values()
            step, need, shortfalls = lp.whole_prices(duals, _SCALES[-1])
            if (slack := self._slack(case, step["yields"], need)) < 0:
                return self._smallest_leaf(case, lp, duals)
            kept = np.flatnonzero(shortfalls <= slack).tolist()
            if len(kept) < _WORTH_KEEPING * len(lp.patterns) - len(self._demands):
                listed, cuts = [lp.listed[p] for p in kept], lp.binding_cuts()
                return step | {"then": self._refute_list(case, listed, cuts, depth + 1)}
            triples = violated_triples(lp.packed, x, self._demands).tolist() if rounds_left else []
            if not triples:
                break
            for triple in triples:
                lp.add_cut(tuple(triple))
        split = _split_on_stock(bought) or self._split_on_pair(lp, x) or _split_on_pattern(lp, x)
        left, right = _sides(case, split)
        for name, side in ("right", right), ("left", left):
            split[name] = step = self._branch_and_cut(side, lp, depth + 1)
            if step.keys().isdisjoint({"then", "at_most"}):
                self._conflicts *= _CONFLICT_DECAY
                self._conflicts[split["pieces"]] += 1
        return split

    def _smallest_leaf(self, case: Case, lp: ListedLP, duals: Duals) -> Step:
        rounded = (lp.whole_prices(duals, scale) for scale in _SCALES)
        return next(
            step for step, need, _ in rounded if self._slack(case, step["yields"], need) < 0
        )

    def _split_on_pair(self, lp: ListedLP, x: Floats) -> Step | None:
        """Ryan and Foster's rule: on two sizes that a fractional number of stocks have together."""
        used = np.flatnonzero(x > EPSILON)
        has = lp.counts[used].toarray() > 0
        together = has.T @ (has * x[used, None])
        distance = _from_whole(together)
        if distance.max(initial=0) < _FRACTIONAL:
            return None
        weights = np.array(self._problem.sizes) / self._problem.sizes[0] + self._conflicts
        promise = distance * np.add.outer(weights, weights) * (distance >= _FRACTIONAL)
        pair = np.unravel_index(np.argmax(promise), promise.shape)
        return {"pieces": sorted(set(map(int, pair))), "at_most": math.floor(together[pair])}


def prices_step(pricing: Pricing) -> Step:
    return {"prices": pricing.values.tolist(), "yields": pricing.yields}


def _sides(case: Case, split: Step) -> tuple[Case, Case]:
    return checker.split(case, split.get("stock", -1), Counter(split["pieces"]), split["at_most"])


def _from_whole(numbers: Floats) -> Floats:
    return np.asarray(np.abs(numbers - np.rint(numbers)))


def _split_on_stock(bought: Floats) -> Step | None:
    """On the stock of which the LP buys the most fractional number, if there are several."""
    distance = _from_whole(bought)
    stock = int(np.argmax(distance))
    if len(bought) == 1 or distance[stock] < _FRACTIONAL:
        return None
    return {"stock": stock, "pieces": [], "at_most": math.floor(bought[stock])}


def _split_on_pattern(lp: ListedLP, x: Floats) -> Step:
    """On the fractional pattern with the most pieces, which only whole ones can also hold."""
    used = [(s, Counter(p), n) for (s, p), n in zip(lp.listed, x, strict=True) if n > EPSILON]
    fractional = [(stock, pieces) for stock, pieces, n in used if _from_whole(n) > EPSILON]
    if not fractional:
        raise NoProof
    stock, part = max(fractional, key=lambda pattern: pattern[1].total())
    holding = sum(n for own, pieces, n in used if own == stock and pieces >= part)
    return {"stock": stock, "pieces": list(part.elements()), "at_most": math.floor(holding)}
