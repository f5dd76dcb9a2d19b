"""Any GA with a user's Python functions in place of some of its operators.

It takes the steps of the GA's compiled loop one by one, with the same kernels and the same random
numbers, so that nothing differs but the operators.
"""

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from reprlib import repr as brief
from typing import Any, NamedTuple, TypeVar

from ...model import Instance, InvalidPlan
from ..core.budget import now
from ..core.method import OwnOperators
from ..core.protocol import Generations, OperatorFailed
from ..kernels.jit import Ints
from .chromosomes import Chromosomes
from .engine import CHUNK_SECONDS, Engine
from .generations import GENERATION, SETTLED
from .groups import as_lists
from .run import Log, Run

T = TypeVar("T")


class _Started(NamedTuple):
    """An `OwnOperator` that has been given its ``run``."""

    title: str
    call: Callable[..., Any]
    feedback: Callable[..., object] | None


class OwnOperatorEngine:
    """Takes an `Engine`'s place before the driver, and makes each evaluation by its ``steps``.

    Raises `InvalidPlan` at the first wrong child, and `OperatorFailed` if a user's code raises.
    """

    def __init__(
        self, steps: Engine, instance: Instance, operators: OwnOperators, budget: int | None
    ) -> None:
        self._steps, self.best = steps, steps.best
        self._chromosomes = Chromosomes(instance, steps.grouped, steps.order_of)
        self._log = Log()
        self._awaiting_feedback: deque[tuple[int, str, Callable[..., object]]] = deque()
        """A child's number, with the title and the ``feedback`` of an operator that made it."""
        run = Run(budget, steps, self._chromosomes.read, self._log)
        started = {
            role: _Started(title, *_call(title, start, run))
            for role, (title, start) in operators.items()
        }
        self._breeders = None, started.get("mutation"), started.get("crossover")
        """By the number of parents."""
        self._improve, self._fitness = started.get("improve"), started.get("fitness")

    def advance(self, evaluations: int) -> int:
        """It also pauses when its time is up, since one function may be far slower than another."""
        steps, pause = self._steps, now() + CHUNK_SECONDS
        own_fitness = self._rate if self._fitness else None
        for made in range(1, evaluations + 1):
            parents = self._with_feedback(steps.select)
            if breeder := self._breeders[len(parents)]:
                self._apply(breeder, parents)
            else:
                steps.breed()
            if self._improve:
                self._apply(self._improve, [steps.child()])
            if steps.evaluate(own_fitness) or now() >= pause:
                return made
        return evaluations

    def finish(self) -> Generations:
        columns = self._with_feedback(self._steps.finish)
        return {**columns, **self._log.columns(columns["generation"])}

    def _apply(self, operator: _Started, parents: list[Ints]) -> None:
        """Let the child be what the operator makes of copies of these chromosomes."""
        child = _call(operator.title, operator.call, *map(self._chromosomes.read, parents))
        genes = _call(operator.title, self._chromosomes.write, child, parents[0])
        if genes is None:
            raise InvalidPlan(f"{operator.title} {self._chromosomes.fault(child)}")
        self._steps.adopt(genes)
        if operator.feedback:
            number = self._steps.evaluations
            self._awaiting_feedback.append((number, operator.title, operator.feedback))

    def _rate(self, genes: Ints) -> float:
        assert self._fitness is not None
        title, call, _ = self._fitness
        groups = self._chromosomes.read(genes) if self._steps.grouped else as_lists(genes)
        value = _call(title, call, groups)
        with suppress(TypeError, OverflowError):
            if math.isfinite(value):
                return float(value)
        raise InvalidPlan(f"{title} returned {brief(value)}, not a finite number")

    def _with_feedback(self, step: Callable[[], T]) -> T:
        """Take a step that may end a generation, and then give each settled child's feedback."""
        record, awaiting = self._steps.record, self._awaiting_feedback
        if not awaiting:
            return step()
        self._log.feedback_on = int(record.counts[GENERATION])
        result = step()
        while awaiting and awaiting[0][0] < record.counts[SETTLED]:
            child, title, feedback = awaiting.popleft()
            improved, survived = map(bool, record.fates[child % len(record.fates)])
            _call(title, partial(feedback, improved=improved, survived=survived))
        self._log.feedback_on = None
        return result


def _call(title: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Call what may run a user's code, and blame the operator for whatever it raises."""
    try:
        return function(*arguments)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        raise OperatorFailed(title) from error
