"""An `IntegerModel` solved by SCIP. An evaluation is a branch-and-bound node.

SCIP works in floating point, with tolerances relative to the numbers in a row. Its solutions are
checked exactly. Its bounds and its "infeasible" cannot be, so they count only where one unit is
far above the tolerances. Elsewhere CP-SAT has to prove them again.

OR-Tools gives SCIP's solution only at the end. Pausing SCIP at each better one would change its
search, and resuming it can fail.
"""

import math
from dataclasses import replace

from ortools.linear_solver import linear_solver_pb2, pywraplp

from ..core.budget import Budget, BudgetExhausted, now
from ..core.protocol import TooLarge
from .cp_sat import solve_with_cp_sat
from .model import IntegerModel, IntegerSolution, OnSolution

# SCIP's tolerances are relative. Past this, one unit in a row or a count is lost in them.
_LARGEST = 10**8
# Up to this, one unit is at least ten times SCIP's default tolerance of 1e-6.
_LARGEST_TRUSTED = 10**5

# OR-Tools copies the model into SCIP before SCIP's clock starts, and frees it after that stops.
# Both take time in proportion to the loading that is measured here.
_COPYING_PER_LOADING = 3.0

# Cuts and strong branching cannot raise a tight bound, and these heuristics each solve many LPs
# before the first branch. Rounding flows up, depth first, reaches a plan sooner.
_SLOW_HEURISTICS = ("alns", "conflictdiving", "farkasdiving", "feaspump", "intshifting", "rens")
_DIVING = (
    "separating/maxrounds = 0",
    "separating/maxroundsroot = 0",
    "branching/pscost/priority = 100000",
    "nodeselection/childsel = u",
    "nodeselection/restartdfs/stdpriority = 10000000",
    *(f"heuristics/{name}/freq = -1" for name in _SLOW_HEURISTICS),
)


def _largest(model: IntegerModel) -> int:
    """The largest coefficient of a row or value of a variable."""
    return max(max(model.highs), *(max(map(abs, r.coefficients), default=0) for r in model.rows))


def solve_with_scip(
    model: IntegerModel, budget: Budget, on_solution: OnSolution = lambda values, late: None
) -> IntegerSolution:
    """Solve the model as far as the budget allows, giving only the proofs that can be trusted."""
    if (largest := _largest(model)) > _LARGEST:
        raise TooLarge(f"numbers over {_LARGEST:,} steps are not safe in SCIP; use backend=cp-sat")
    found = _solved(model, budget)
    if found.values is not None:
        on_solution(found.values, True)
    sides = (abs(side or 0) for row in model.rows for side in (row.low, row.high))
    if max(largest, found.bound, *model.costs, *sides) <= _LARGEST_TRUSTED:
        return found
    # The rest of the budget goes to CP-SAT, which starts from SCIP's solution.
    found = IntegerSolution(found.values, stopped_by=found.stopped_by)
    if found.stopped_by != "finished":
        return found
    if found.values is not None and model.cost(found.values) == model.bound:
        return found._replace(bound=model.bound)
    try:
        budget.check()
        exact = solve_with_cp_sat(
            replace(model, hint=found.values or model.hint), budget, on_solution
        )
    except BudgetExhausted as exhausted:
        return found._replace(stopped_by=exhausted.stopped_by)
    except TooLarge:
        return found
    return exact._replace(
        values=min(filter(None, (found.values, exact.values)), key=model.cost, default=None)
    )


def _solved(model: IntegerModel, budget: Budget) -> IntegerSolution:
    """Run SCIP, and take its own word for the bound and for infeasibility."""
    started = now()
    solver = _loaded(model, budget)
    seconds = budget.seconds_left() - _COPYING_PER_LOADING * (now() - started)
    if seconds < 1e-3:
        return IntegerSolution(stopped_by="time")
    if seconds < math.inf:
        solver.SetTimeLimit(int(min(seconds, 1e9) * 1000))
    settings = ["misc/catchctrlc = FALSE"]
    if model.tight:
        settings += _DIVING
    if _largest(model) > _LARGEST_TRUSTED:
        settings.append("numerics/feastol = 1e-9")
    if budget.evaluations is not None:
        settings.append(f"limits/totalnodes = {budget.evaluations}")
    solver.SetSolverSpecificParametersAsString("\n".join(settings))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)

    status = solver.Solve(parameters)
    budget.spend(max(solver.nodes(), 0))
    if status == solver.INFEASIBLE:
        return IntegerSolution(infeasible=True)
    values, bound = None, 0
    # With no solution, the objective and the bound read zero.
    if status in (solver.OPTIMAL, solver.FEASIBLE):
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        values = [round(value) for value in response.variable_value]
        values = values if model.satisfied_by(values) else None
        dual = max(solver.Objective().BestBound(), 0.0)
        bound = math.ceil(dual - 1e-4 - 1e-6 * dual)
    ending = "finished" if status == solver.OPTIMAL else budget.stopping_limit()
    return IntegerSolution(values, bound, stopped_by=ending)


def _loaded(model: IntegerModel, budget: Budget) -> pywraplp.Solver:
    proto = linear_solver_pb2.MPModelProto()
    for low, high, cost in zip(model.lows, model.highs, model.costs, strict=True):
        budget.check_time()
        proto.variable.add(
            lower_bound=low, upper_bound=high, objective_coefficient=cost, is_integer=True
        )
    for row in model.rows:
        budget.check_time()
        proto.constraint.add(
            var_index=row.variables,
            coefficient=row.coefficients,
            lower_bound=-math.inf if row.low is None else row.low,
            upper_bound=math.inf if row.high is None else row.high,
        )
    solver = pywraplp.Solver.CreateSolver("SCIP")
    if error := solver.LoadModelFromProto(proto):
        raise RuntimeError(error)
    if model.hint is not None:
        solver.SetHint(solver.variables(), model.hint)
    return solver
