"""The runs of ``cutbench solve``, which are not stored."""

import os
import pickle
from collections.abc import Sequence
from contextlib import closing

from ...model import InputError, Instance
from ...solvers.core.budget import Limits, grace
from ...solvers.core.protocol import Solver
from ...solvers.registry import resolve
from ..run.execute import check_seed, execute
from ..run.identity import SolverInfo, has_user_code
from ..run.result import Result
from ..workers.messages import Task, Unavailable
from ..workers.supervisor import Coordinator, Supervisor
from . import can_supervise

_SECONDS_PER_ORDER = 3e-5
"""For the passes over a large plan that follow the search: to build, score and print it."""
_MOST_SHARE_KEPT_BACK = 0.4


def solve_each(instances: Sequence[Instance], spec: str, seed: int, limits: Limits) -> list[Result]:
    """Run a solver once on each instance.

    Under a time limit, a user's Python code runs in a worker, which is killed if it overruns.
    Everything else runs in this process, where it starts sooner and a debugger can reach it.
    """
    check_seed(seed)
    solver = resolve(spec)
    may_hang = has_user_code(solver) and not solver.is_program  # A program is killed anyway.
    if not (may_hang and limits.time_limit and can_supervise()):
        return [_solve_here(instance, solver, seed, limits) for instance in instances]

    info = SolverInfo.of(solver)
    results = []
    with closing(Supervisor(Coordinator(), foreground=True)) as supervisor:
        for instance in instances:
            task = Task(pickle.dumps(instance), spec, info, os.getcwd(), seed, limits)
            answer = supervisor.run(task, cancelled=lambda: False)
            if isinstance(answer, Unavailable):
                raise InputError(f"solver {solver.name}: {answer.reason}")
            results.append(answer.to_result(instance, solver.name))
    return results


def _solve_here(instance: Instance, solver: Solver, seed: int, limits: Limits) -> Result:
    """Run it in this process. A built-in solver leaves what printing takes beyond the grace."""
    kept_back = 0.0
    if solver.built_in and (seconds := limits.time_limit):
        lacking = max(_SECONDS_PER_ORDER * len(instance.items) - grace(seconds), 0.0)
        kept_back = min(lacking, _MOST_SHARE_KEPT_BACK * seconds)
    return execute(instance, solver, seed, limits, kept_back=kept_back)
