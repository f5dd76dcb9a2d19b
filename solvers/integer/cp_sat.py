"""CP-SAT, which works in exact arithmetic, set up for a fair run."""

import math
from collections.abc import Callable
from typing import TypeAlias

from ortools.sat.python import cp_model

from ..core.budget import Budget
from ..core.protocol import TooLarge
from .model import IntegerModel, IntegerSolution, OnSolution

EVALUATIONS_PER_UNIT = 1000
"""CP-SAT's unit of deterministic time is about a second, so an evaluation is a millisecond."""

Solution: TypeAlias = cp_model.CpSolver | cp_model.CpSolverSolutionCallback
"""Gives the ``value`` of each variable, after the search or during it."""


class _Progress(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Charges CP-SAT's work to a budget, and passes on each solution as it is found."""

    def __init__(self, budget: Budget, on_solution: Callable[[Solution], None]) -> None:
        super().__init__()
        self._budget = budget
        self._on_solution = on_solution
        self._charged = 0

    def charge(self, deterministic_time: float) -> None:
        evaluations = math.ceil(deterministic_time * EVALUATIONS_PER_UNIT)
        self._budget.spend(evaluations - self._charged)
        self._charged = evaluations

    def on_solution_callback(self) -> None:
        self.charge(self.deterministic_time)
        self._on_solution(self)


def run_cp_sat(
    model: cp_model.CpModel,
    budget: Budget,
    on_solution: Callable[[Solution], None],
    seed: int = 0,
    presolve: bool = True,
) -> tuple[cp_model.CpSolverStatus, cp_model.CpSolver]:
    """Solve on one thread within the budget, and charge it. Ctrl-C is left to the caller."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = presolve
    # On our models, probing and symmetry detection take seconds and lose the hint.
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.linearization_level = 2
    # The gap is taken in floating point, where two large costs that differ can look equal.
    parameters.absolute_gap_limit = 0
    if budget.timed:
        parameters.max_time_in_seconds = budget.seconds_left()
    if budget.evaluations is not None:
        parameters.max_deterministic_time = budget.evaluations / EVALUATIONS_PER_UNIT
    progress = _Progress(budget, on_solution)
    status = solver.solve(model, progress)
    if status == cp_model.MODEL_INVALID:
        raise TooLarge("the model's sums would overflow CP-SAT's 64-bit integers")
    progress.charge(solver.deterministic_time)
    return status, solver


def solve_with_cp_sat(
    model: IntegerModel, budget: Budget, on_solution: OnSolution = lambda values, late: None
) -> IntegerSolution:
    """Solve the model exactly, as far as the budget allows."""

    def pass_on(solution: Solution) -> None:
        on_solution(list(solution.response_proto.solution), False)

    sat = cp_model.CpModel()
    x = []
    for low, high in zip(model.lows, model.highs, strict=True):
        budget.check_time()
        x.append(sat.new_int_var(low, high, ""))
    for variables, coefficients, least, most in model.rows:
        budget.check_time()
        sat.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[v] for v in variables], coefficients),
            cp_model.INT_MIN if least is None else least,
            cp_model.INT_MAX if most is None else most,
        )
    sat.minimize(cp_model.LinearExpr.weighted_sum(x, model.costs))
    if model.hint is not None:
        sat.proto.solution_hint.vars.extend(range(len(x)))
        sat.proto.solution_hint.values.extend(model.hint)

    status, solver = run_cp_sat(sat, budget, pass_on, presolve=False)  # It would lose the hint.
    if status == cp_model.INFEASIBLE:
        return IntegerSolution(infeasible=True)
    if status == cp_model.UNKNOWN:
        return IntegerSolution(stopped_by=budget.stopping_limit())
    response = solver.response_proto
    ending = "finished" if status == cp_model.OPTIMAL else budget.stopping_limit()
    return IntegerSolution(
        list(response.solution), response.inner_objective_lower_bound, stopped_by=ending
    )
