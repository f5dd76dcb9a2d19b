"""The `Evaluator` that a user's solver is given, and the `Search` that it counts for."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, reduce
from math import inf, isnan
from operator import iadd
from threading import Lock, get_ident
from typing import Any, NoReturn

from ...model import Instance, InvalidPlan, Item, Number, Stock
from ...model.errors import unknown
from ...model.rules import PIECE_LIMIT, SEVERAL_STOCKS, binding_rules
from ..core.protocol import Context, Objective, Outcome, TooLarge, Unsupported
from ..genetic.groups import groups_width, write_starts, zeros
from ..genetic.hinterding_khan.archive import Archive, Point
from ..genetic.hinterding_khan.arrays import new_workspace
from ..genetic.hinterding_khan.engine import LEAST_GAIN, MAX_PIECES
from ..genetic.hinterding_khan.methods import ORDER
from ..genetic.reporter import Reporter
from ..kernels.jit import unchecked
from ..packing.feasibility import check_feasible
from . import BudgetSpent, RunOver
from .arguments import NumberArray, as_list, check_groups, check_permutation
from .decoders import DECODERS, FAULTY, GIVEN_GROUPS, evaluate

HONOURED = {SEVERAL_STOCKS, PIECE_LIMIT}
"""Neither fitness knows of prices, and no decoder of a supply or of limits on the whole plan."""

_ONE_PROCESS = "the evaluator counts only in the solver's own process"
_MOST_REFUSALS = 1000
"""A solver may catch this many, to finish its generation and give an answer."""


class Evaluator:
    """Scores a solver's candidates. cutbench counts the calls, and keeps the best plans.

    Each call is one evaluation, and gives the plan's ``fitness``, or its ``contiguity_fitness`` if
    that is the solver's objective. Higher is better. The call after the last that the budget
    allows raises `BudgetSpent`. A faulty argument raises `InvalidPlan`, and the run is invalid.

    Attributes:
        lengths: The length of each piece. Pieces are numbered from 0, order by order.
    """

    def __init__(self, instance: Instance, search: "Search") -> None:
        self.lengths: tuple[Number, ...] = tuple(
            item.length for item in instance.items for _ in range(item.demand)
        )
        self._search = search

    def sequence(self, order: Iterable[int], *, decoder: str = "first-fit") -> float:
        """Score the plan that a decoder makes of a permutation of the pieces' numbers.

        Args:
            order: A list, an array or another iterable that keeps a sequence. It is left as it is.
            decoder: ``first-fit``, ``next-fit``, ``best-fit`` or ``paper``, which is `order-ga`'s.
        """
        return self._search.score(self._search.read_sequence, order, _decoder(decoder))

    def keys(self, numbers: Iterable[float], *, decoder: str = "first-fit") -> float:
        """Score the `sequence` of the pieces by rising key, given one real number for each.

        Pieces with equal keys keep the sequence of their numbers.
        """
        return self._search.score(self._search.read_keys, numbers, _decoder(decoder))

    def groups(self, groups: Iterable[Iterable[int]]) -> float:
        """Score lists of piece numbers, one for each stock, in cutting sequence.

        An empty list takes no stock.
        """
        return self._search.score(self._search.read_groups, groups, GIVEN_GROUPS)

    def __deepcopy__(self, memo: object) -> "Evaluator":
        return self  # A library that copies its problem must still draw on the one budget.

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"{_ONE_PROCESS}, so it cannot be pickled")


def _decoder(name: str) -> int:
    if name not in DECODERS:
        raise unknown("decoder", str(name), DECODERS)
    return DECODERS[name]


class Search:
    """One run through an evaluator. Making it may raise `Unsupported` or `Infeasible`.

    Its best plan is the fittest or, for the objective ``cost``, the fittest of the cheapest.
    """

    default_budget = staticmethod(ORDER.default_budget)

    @staticmethod
    @cache
    def compile() -> None:
        """Compile the kernels, or load them from the cache."""
        Search(Instance([Stock(1)], [Item(1, 1)]), Context(), "cost").evaluator.sequence([0])

    def __init__(self, instance: Instance, context: Context, objective: Objective) -> None:
        problem, pieces = instance.problem, instance.pieces
        if lacking := [rule.words for rule in binding_rules(problem) if rule not in HONOURED]:
            raise Unsupported(f"the evaluator cannot honour {' or '.join(lacking)}")
        check_feasible(instance)
        if pieces > MAX_PIECES:
            raise TooLarge(f"the evaluator takes {MAX_PIECES:,} pieces, not {pieces:,}")
        self.evaluator = Evaluator(instance, self)
        self.fault: InvalidPlan | None = None
        """The first faulty argument, which counts even if the solver catches the exception."""
        self._instance = instance
        self._context, self._budget = context, context.budget
        self._by_cost = objective == "cost"
        self._best = Archive(problem, urgent=True)  # The solver may never call again.
        self._best_fitness = -inf
        """The best plan's fitness. Under the objective ``cost``, a dearer one may be fitter."""
        self._reporter = Reporter(problem, replace(context, report=self._report), self._best)
        self._process, self._thread, self._lock = os.getpid(), get_ident(), Lock()
        self._refusals = 0
        self._numbers = NumberArray(pieces, whole=True)
        self._keys = NumberArray(pieces, whole=False)
        self._groups: list[Any] = []
        """The latest that were given, for naming a fault."""
        self._decoded, work = zeros(groups_width(pieces)), new_workspace(pieces, seed=0)
        settings = ORDER.defaults.settings(contiguity=objective == "contiguity_fitness")
        self._state = self._decoded, self._numbers.values, self._best.arrays, settings, work

    def score(self, read: Callable[[Any], None], given: object, decoder: int) -> float:
        """Make one evaluation of what is ``given``, which ``read`` turns into numbered pieces."""
        if os.getpid() != self._process:
            raise RuntimeError(_ONE_PROCESS)
        with self._lock:
            if self.fault:
                self._refuse(self.fault)
            if limit := self._budget.exhausted():
                self._refuse(BudgetSpent(f"the run has used its {limit}"))
            self._budget.spend(1)
            try:
                read(given)
                fitness, stacks, length = unchecked(evaluate)(decoder, *self._state)
                if length == FAULTY:
                    self._name_fault()
            except InvalidPlan as fault:
                self.fault = InvalidPlan(f"evaluation {self._budget.used:,}: {fault}")
                raise self.fault from None
            self._consider(fitness, stacks, length)
            self._reporter.update()
            return fitness

    def _refuse(self, reason: Exception) -> NoReturn:
        """Raise the reason, or `RunOver` if the solver has ignored it too often."""
        self._refusals += 1
        if self._refusals > _MOST_REFUSALS and get_ident() == self._thread:
            raise RunOver from reason
        raise reason

    def read_sequence(self, order: object) -> None:
        self._numbers.fill(order)

    def read_keys(self, numbers: object) -> None:
        self._keys.fill(numbers)
        keys = self._keys.values
        order = keys.argsort(kind="stable")
        if isnan(keys[order[-1]]):  # NaN is sorted last.
            raise InvalidPlan(f"the key of piece {order[-1]} is NaN")
        self._numbers.values[:] = order

    def read_groups(self, groups: object) -> None:
        self._groups = [g if type(g) is list else as_list(g) for g in as_list(groups)]
        self._numbers.fill(reduce(iadd, self._groups, []))  # The quickest way to join lists.
        write_starts(self._decoded, self._groups)

    def _consider(self, fitness: float, stacks: int, length: int) -> None:
        """Keep the decoded groups if they are the best, or extend the front."""
        best, evaluation = self._best, self._budget.used
        if not best.history or fitness > best.history[-1][1] + LEAST_GAIN:
            best.history.append((evaluation, fitness))
        if self._by_cost and best.cost is not None and length != best.cost:
            is_best = length < best.cost
        else:
            is_best = fitness > self._best_fitness + LEAST_GAIN
        if is_best:
            self._best_fitness = fitness
            best.take(Point(stacks, length, self._decoded.copy()), evaluation)
        if not any(fewer <= stacks and less <= length for fewer, less, _ in best.front):
            best.add(Point(stacks, length, self._decoded.copy()))

    def _report(self, outcome: Outcome) -> None:
        self._context.report(replace(outcome, counted=True))

    def _name_fault(self) -> None:
        """Raise `InvalidPlan` with the reason why the kernel refused the candidate."""
        check_permutation(self._numbers.values.tolist(), self._instance.pieces)
        groups = [list(map(int, group)) for group in self._groups]
        check_groups(self._instance, groups, self._best.arrays.order_of.tolist())

    def finish(self) -> None:
        """Report all that was found, however the solver ended, or raise its ``fault``."""
        if self.fault:
            raise self.fault
        if self._budget.used:
            self._reporter.report_best()
            self._report(replace(self._reporter.final_outcome(), plan=None))

    def with_count(self, answer: Outcome) -> Outcome:
        """Report the evaluator's plans, and give the solver's own answer that is to follow them.

        The answer is marked as counted, unless it holds a plan, which bypassed the evaluator.
        """
        self._reporter.report_best()
        if answer.plan is not None or answer.plans or not self._budget.used:
            return answer
        ending = self._budget.exhausted() or "finished"
        return replace(answer, evaluations=self._budget.used, counted=True, stopped_by=ending)
