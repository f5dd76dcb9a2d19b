"""Stores with chosen contents, for tests of what reads them."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from cutbench.bench.analysis.stored.stored_runs import read_results
from cutbench.bench.run.environment import environment
from cutbench.bench.run.identity import RunSpec, SolverInfo, SuiteInstance, SuiteSolver
from cutbench.bench.run.record import RunRecord
from cutbench.bench.run.result import Result
from cutbench.bench.store.writing import open_store
from cutbench.model import Cut, Instance, Item, Plan, Stock, score, verify

BARS = Instance([Stock(10)], [Item(6, 2), Item(4, 2)], name="bars")
BEST = Plan([Cut.of(0, [0, 1], 2)])
WORSE = Plan([Cut.of(0, [0], 2), Cut.of(0, [1, 1])])


def made_up(instance, solver, seed=0, plan=None, **fields):
    """A result with this plan, verified and scored. Without a plan, give its status."""
    if plan is not None:
        verify(instance, plan)
        fields = {"status": "feasible", "plan": plan, "metrics": score(instance, plan)} | fields
    return Result(instance=instance, solver=solver, seed=seed, **fields)


def halves(name, stocks=10, **options):
    """Pieces of half a stock, so that the best plan uses ``stocks`` stocks and wastes nothing."""
    return Instance([Stock(10)], [Item(5, 2 * stocks)], name=name, **options)


def run_on_halves(instance, solver, seed=0, outcome=0, **fields):
    """``outcome`` is the number of stocks above the optimum, or a status with no plan."""
    if isinstance(outcome, str):
        return made_up(instance, solver, seed, status=outcome, **fields)
    cuts = [Cut.of(0, [0, 0], instance.pieces // 2 - outcome), Cut.of(0, [0], 2 * outcome)]
    return made_up(instance, solver, seed, Plan(cut for cut in cuts if cut.repeat), **fields)


def write_store(
    folder, results, sets=None, optima=None, deterministic=(), objectives=None, suite=""
):
    """Store results as one suite, and read them back.

    ``sets`` and ``optima`` go by instance name, ``deterministic`` and ``objectives`` by solver
    name. A solver with any claimed result counts as a user's own.
    """
    results = list(results)
    claimers = {result.solver for result in results if result.claimed}
    results = [
        replace(r, counted=r.counted or (r.evaluations is not None and r.solver not in claimers))
        for r in results
    ]
    groups = defaultdict(list)
    for result in results:
        groups[result.instance, result.solver, result.budget].append(result)
    instances, runs = {}, []
    for (instance, name, budget), group in groups.items():
        facts = (sets or {}).get(instance.name, ""), (optima or {}).get(instance.name)
        suite_instance = instances.setdefault(instance, SuiteInstance(instance, *facts))
        objective = (objectives or {}).get(name, "cost")
        info = SolverInfo(
            name, {}, name, name not in deterministic, name not in claimers, objective
        )
        run_spec = RunSpec(
            suite_instance,
            SuiteSolver(name, name, info),
            budget,
            None,
            tuple(r.seed for r in group),
        )
        runs += [(run_spec, RunRecord.of(r, environment(), 2**26)) for r in group]
    with open_store(Path(folder)) as store:
        store.select(list(dict.fromkeys(run_spec for run_spec, _ in runs)), f"origin = {suite!r}")
        store.add(runs)
    return read_results(folder)
