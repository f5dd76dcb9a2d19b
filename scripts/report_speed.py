"""Time ``cutbench report``, or ``cutbench table``, on a store of 100,000 runs.

    python scripts/report_speed.py FOLDER [--seeds N] [--runs N] [--table]

The store is made on the first call. Its runs are made up, but it is shaped like a study: 13
solvers on six sets, of which one has several stock lengths and one is also solved under two stack
limits, with refusals, failures and traces. Every plan is a real one.
"""

import argparse
import random
import resource
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from cutbench.bench.run.environment import environment
from cutbench.bench.run.identity import RunSpec, SolverInfo, SuiteInstance, SuiteSolver
from cutbench.bench.run.record import RunRecord
from cutbench.bench.run.result import Result, TracePoint
from cutbench.bench.store.writing import open_store
from cutbench.model import Cut, Instance, Item, Plan, Stock, score
from cutbench.solvers.core.budget import Limits

SOLVERS = [
    "ffd",
    "ffd+seq",
    "order-ga",
    "order-ga-contiguity",
    "group-ga",
    "group-ga-contiguity",
    "mip",
    "colgen",
    "colgen+seq",
    "hgga",
    "arcflow",
    "stacks-search",
    "hybrid",
]
SETS = ("small", "medium", "large", "triples", "several stocks", "limited")
BUDGET = Limits(time_limit=10)


def random_instance(rng, set_name, number):
    stocks = [Stock(1000), Stock(800)] if set_name == "several stocks" else [Stock(1000)]
    items = [Item(rng.randint(90, 520), rng.randint(1, 6)) for _ in range(rng.randint(12, 30))]
    return Instance(stocks, items, name=f"{set_name.split()[0]}_{number:04}")


def first_fit(instance, orders):
    groups, room = [], []
    for order in orders:
        item = instance.items[order]
        for _ in range(item.demand):
            place = next((n for n, free in enumerate(room) if free >= item.length), len(room))
            if place == len(room):
                groups.append([])
                room.append(1000)
            groups[place].append(order)
            room[place] -= item.length
    return Plan(Cut.of(0, group) for group in groups)


def scored_plans(rng, instance):
    """From the dearest to the cheapest. The first has one open stack."""
    orders = range(len(instance.items))
    plans = [first_fit(instance, rng.sample(orders, len(orders))) for _ in range(4)]
    plans.append(first_fit(instance, sorted(orders, key=lambda n: -instance.items[n].length)))
    plans.append(Plan(cut for order in orders for cut in first_fit(instance, [order]).cuts))
    return sorted(((plan, score(instance, plan)) for plan in plans), key=lambda p: -p[1].cost)


def made_up_run(rng, instance, solver, seed, plans):
    facts = {"instance": instance, "solver": solver, "seed": seed, "budget": BUDGET}
    limit, skill = instance.max_stacks, SOLVERS.index(solver) / len(SOLVERS)
    if limit and solver not in ("stacks-search", "hybrid"):
        return Result(status="unsupported", message="it cannot honour a stack limit", **facts)
    if len(instance.stocks) > 1 and solver.startswith(("order-ga", "hgga")):
        return Result(status="unsupported", message="it needs one stock length", **facts)
    if solver == "mip" and len(instance.items) > 28:
        return Result(status="timeout", stopped_by="time", seconds=10, **facts)
    plans = [pair for pair in plans if not limit or pair[1].max_stacks <= limit]
    held = plans[: max(1, round(len(plans) * (0.45 + 0.4 * skill + 0.3 * rng.random())))]
    times = sorted(10 ** rng.uniform(-3 + 2 * skill, 1) for _ in held)
    trace = tuple(
        TracePoint(at, None, m.cost, None) for at, (_, m) in zip(times, held, strict=True)
    )
    plan, metrics = held[-1]
    return Result(status="feasible", plan=plan, metrics=metrics, seconds=10, trace=trace, **facts)


def make_store(folder, runs, seeds):
    rng, run_specs, records = random.Random(0), [], []
    solvers = [SuiteSolver(s, s, SolverInfo(s, {}, s, True, True, "cost")) for s in SOLVERS]
    number = 0
    while len(records) < runs:
        set_name = SETS[number % len(SETS)]
        instance = random_instance(rng, set_name, number := number + 1)
        plans = scored_plans(rng, instance)
        for limit in (None, 4, 6) if set_name == "limited" else (None,):
            limited = replace(instance, max_stacks=limit)
            suite_instance = SuiteInstance(limited, set_name)
            for solver in solvers:
                run_specs.append(RunSpec(suite_instance, solver, BUDGET, None, tuple(range(seeds))))
                for seed in range(seeds):
                    result = made_up_run(rng, limited, solver.label, seed, plans)
                    records.append((run_specs[-1], RunRecord.of(result, environment())))
    with open_store(folder) as store:
        store.select(run_specs, "")
        store.add(records)
    print(f"made {len(records):,} runs on {len(run_specs) // len(SOLVERS):,} instances")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--table", action="store_true")
    arguments = parser.parse_args()
    if not (arguments.folder / "runs.sqlite").exists():
        make_store(arguments.folder, arguments.runs, arguments.seeds)
    command = [sys.executable, "-m", "cutbench"]
    if arguments.table:
        start = time.perf_counter()
        table = [*command, "table", arguments.folder, "--against", "hybrid"]
        subprocess.run(table, check=True, stdout=subprocess.DEVNULL)
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = children.ru_utime + children.ru_stime
        print(f"table: {time.perf_counter() - start:.1f} s, and {cpu:.1f} s of CPU time")
        return
    start = time.perf_counter()
    subprocess.run([*command, "report", arguments.folder], check=True)
    print(f"report in every format: {time.perf_counter() - start:.1f} s")
    for path in sorted(arguments.folder.glob("report.*")):
        print(f"{path.name}: {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
