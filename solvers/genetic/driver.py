"""The driver, which makes a `Method` of any GA's engine.

An engine is compiled and cannot read the clock, so the driver runs it in short chunks. Between
them it spends the budget and reports the best plans.
"""

from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from functools import cache

from ...model import Instance, Item, Problem, Stock
from ...model.rules import Rule
from ..core.budget import Budget, Limits, now
from ..core.method import Method, OwnOperator, OwnOperators
from ..core.parameters import P
from ..core.protocol import Context, Objective, Outcome
from .engine import CHUNK_SECONDS, Engine
from .own_operators import OwnOperatorEngine
from .reporter import Reporter

# One signature serves every problem and parameter, so one evaluation of these compiles them all.
_TWO_PIECES = Instance([Stock(3)], [Item(2, 1), Item(3, 1)])
_REVERSAL = {"improve": OwnOperator("reversal", lambda run: (lambda child: child[::-1], None))}


def genetic_method(
    new_engine: Callable[[Problem, Context, P], Engine],
    defaults: P,
    *,
    handles: Set[Rule],
    default_budget: Callable[[Problem], Limits],
    objective: Objective = "cost",
    refused_roles: Mapping[str, str] | None = None,
) -> Method[P]:
    """Declare the GA whose runs ``new_engine`` begins. The other arguments are as in `Method`."""

    def solve(problem: Problem, context: Context, parameters: P) -> Outcome:
        return drive(new_engine(problem, context, parameters), problem, context)

    def with_operators(instance: Instance, operators: OwnOperators) -> Method[P]:
        def solve_by_steps(problem: Problem, context: Context, parameters: P) -> Outcome:
            steps = new_engine(problem, context, parameters)
            engine = OwnOperatorEngine(steps, instance, operators, context.budget.evaluations)
            return drive(engine, problem, context)

        return replace(method, solve=solve_by_steps, warm_up=lambda _: compile_kernels(steps=True))

    @cache
    def compile_kernels(*, steps: bool) -> None:
        chosen = with_operators(_TWO_PIECES, _REVERSAL) if steps else method
        chosen.solve(_TWO_PIECES.problem, Context(budget=Budget(1)), defaults)

    method = Method(
        solve,
        defaults,
        handles,
        stochastic=True,
        objective=objective,
        default_budget=default_budget,
        warm_up=lambda _: compile_kernels(steps=False),
        with_operators=with_operators,
        refused_roles=refused_roles or {},
    )
    return method


def drive(engine: Engine | OwnOperatorEngine, problem: Problem, context: Context) -> Outcome:
    """Evolve for at least one evaluation, until the budget ends or the plan meets the bound."""
    budget, reporter = context.budget, Reporter(problem, context, engine.best)
    chunk = 1
    while True:
        start = now()
        made = engine.advance(min(chunk, budget.evaluations or chunk))
        seconds = max(now() - start, 1e-9)
        budget.spend(made)
        affordable = int(made * CHUNK_SECONDS / seconds)
        chunk = max(1, min(affordable, 4 * chunk))
        reporter.update()
        if not reporter.running:
            return replace(reporter.final_outcome(), generations=engine.finish())
