"""The `Solver` that is made from a built-in method's declaration."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

from ..model import Instance, Plan
from ..model.rules import binding_rules
from .core.budget import Limits
from .core.method import Method, OwnOperators
from .core.protocol import Context, Outcome, Solver, Unsupported
from .external.answers import users_copy
from .external.operators import UserOperator, operators_for_run
from .packing.feasibility import check_feasible
from .versions.statements import digest
from .versions.used_code import source_hash


class BuiltIn(Solver):
    """A `Method` with its ``settings``. It is declared as ``attribute`` in ``module``."""

    built_in = True

    def __init__(
        self, name: str, method: Method[Any], settings: Any, module: str, attribute: str
    ) -> None:
        self.name = name
        self.method = method
        self.settings = settings
        self.parameters = asdict(settings)
        self.stochastic = method.stochastic
        self.objective = method.objective
        self.declaration = module, attribute

    @cached_property
    def version(self) -> str:  # type: ignore[override]
        return digest(source_hash(*self.declaration), source_hash(__name__, "BuiltIn"))

    def default_budget(self, instance: Instance) -> Limits:
        return self.method.default_budget(instance.problem)

    def warm_up(self, instance: Instance) -> None:
        self.method.warm_up(instance.problem)

    def solve(self, instance: Instance, context: Context) -> Outcome:
        problem = instance.problem
        if not problem.sizes:
            return Outcome(Plan(), bound=0, evaluations=0)
        lacking = [rule.words for rule in binding_rules(problem) if rule not in self.method.handles]
        if lacking:
            method_name = self.name.partition(":")[0]
            raise Unsupported(f"{method_name} cannot honour {' or '.join(lacking)}")
        check_feasible(instance)
        return self.method.solve(problem, context, self.settings)


class WithOperators(BuiltIn):
    """A built-in GA with a user's operators. The GA still counts the evaluations."""

    def __init__(self, plain: BuiltIn, operators: list[UserOperator]) -> None:
        super().__init__(plain.name, plain.method, plain.settings, *plain.declaration)
        self.operators = operators
        self.stochastic = True
        for operator in operators:
            self.parameters = {**self.parameters, **operator.parameters}
            self.files = tuple(dict.fromkeys([*self.files, *operator.function.files]))

    @cached_property
    def version(self) -> str:  # type: ignore[override]
        own = [operator.function.version for operator in self.operators]
        return digest(source_hash(*self.declaration), source_hash(__name__, "WithOperators"), *own)

    def warm_up(self, instance: Instance) -> None:
        self._with(instance, {}).warm_up(instance)
        for operator in self.operators:
            operator.warm_up()

    def solve(self, instance: Instance, context: Context) -> Outcome:
        shown = users_copy(instance)
        with operators_for_run(self.operators, shown, context.seed) as operators:
            return self._with(instance, operators).solve(instance, context)

    def _with(self, instance: Instance, operators: OwnOperators) -> BuiltIn:
        assert self.method.with_operators is not None
        method = self.method.with_operators(instance, operators)
        return BuiltIn(self.name, method, self.settings, *self.declaration)
