"""From the snapshots of one or more stores to one DataFrame with a row for each run."""

import json
import logging
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...run.identity import LIMIT_RULES, SolverInfo
from ...store.features import FEATURES
from ...store.fronts import FRONT_COLUMNS
from ...store.reading import InstanceFacts, StoreSnapshot, SuiteEntry, typed_frame
from .labels import label_solvers

log = logging.getLogger(__name__)

LIMIT_COLUMNS = {name: f"{name}_limit" for name in LIMIT_RULES}
LIMIT_COLUMNS |= {"max_stacks": "stack_limit", "setup_cost": "setup_cost"}
"""The column of the runs that holds each of an instance's limits."""

#: Programs rely on this order in ``runs.csv``. The columns of the other metrics and limits follow
#: these, and then `_LAST_COLUMNS`. ``trusted`` says whether the solver is built in.
_FIRST_COLUMNS = """
    instance solver seed status stopped_by time_limit evaluation_limit message claimed too_large
    cost_bound evaluations found_at seconds cpu_seconds peak_memory waste cost stocks
    stocks_with_waste patterns max_open mean_open max_stacks fitness contiguity_fitness
    reference reference_kind gap memory_limit spec stochastic trusted objective set digest
    family stack_limit orders pieces optimum simple_bound
"""
_LAST_COLUMNS = [*FRONT_COLUMNS, "patterns_bound", "counted", "scrap", "setup_cost", "exact_trace"]
_FEATURE_COLUMNS = [name for name in FEATURES if name not in _FIRST_COLUMNS.split()]
_LAST_COLUMNS += _FEATURE_COLUMNS
LOCATION = ["folder", "run", "environment"]
_SOLVER_TYPES = {
    "solver": "str",
    "memory_limit": "Int64",
    "spec": "str",
    "stochastic": "bool",
    "trusted": "bool",
    "objective": "str",
}
_INSTANCE_TYPES = {
    "set": "str",
    "digest": "str",
    "family": "str",
    "orders": "int64",
    "pieces": "int64",
}


def joined_runs(snapshots: Sequence[StoreSnapshot], described: pd.DataFrame) -> pd.DataFrame:
    """The runs with their entries' columns, in the suites' order, and none counted twice."""
    starts = np.cumsum([0, *(len(snapshot.entries) for snapshot in snapshots)])
    parts = [
        snapshot.runs.assign(folder=number, entry=snapshot.runs["entry"] + starts[number])
        for number, snapshot in enumerate(snapshots)
    ]
    stored = pd.concat(parts, ignore_index=True)
    of_runs = described.take(stored.pop("entry").to_numpy()).reset_index(drop=True)
    runs = pd.concat([stored, of_runs], axis=1)
    runs = runs.sort_values(["pair", "seed", "folder"], ignore_index=True)
    repeated = runs.duplicated(["pair", "seed"])
    if copies := int((repeated & (runs["folder"].diff() != 0)).sum()):
        log.warning("%d runs are in more than one folder; each is taken from the first", copies)
    return runs[~repeated].reset_index(drop=True)


def public_columns(runs: pd.DataFrame) -> list[str]:
    """The columns of ``runs.csv``, in order."""
    first = _FIRST_COLUMNS.split()
    internal = [*LOCATION, "pair", "front_points"]
    others = runs.columns.difference([*first, *_LAST_COLUMNS, *internal], sort=False)
    return [*first, *others, *_LAST_COLUMNS]


def describe_entries(
    entries: Sequence[SuiteEntry],
    labels: Sequence[str],
    instances: Mapping[str, InstanceFacts],
    solvers: Mapping[str, SolverInfo],
) -> pd.DataFrame:
    """A row for each entry. Entries of one ``pair`` have the same labels, so the same runs."""
    rows = []
    for entry, instance, solver in zip(entries, labels, label_solvers(entries), strict=True):
        info, facts = solvers[entry.solver_key], instances[instance]
        rows.append(
            (
                *(instance, solver, entry.memory_limit, entry.spec),
                *(info.stochastic, info.built_in, info.objective),
                *(getattr(facts, name) for name in _INSTANCE_TYPES),
                *(_limit(facts, name) for name in LIMIT_COLUMNS),
                *map(facts.features.get, _FEATURE_COLUMNS),
                entry.instance.simple_bound,
            )
        )
    types = {"instance": "str"} | _SOLVER_TYPES | _INSTANCE_TYPES
    for name, column in LIMIT_COLUMNS.items():
        types[column] = "Int64" if LIMIT_RULES[name].is_count else "str"
    table = typed_frame(rows, types | dict.fromkeys([*_FEATURE_COLUMNS, "simple_bound"], "float64"))
    by_digest = table.groupby("digest")  # One folder may know more of an instance than another.
    return table.assign(
        simple_bound=by_digest["simple_bound"].transform("max"),
        pair=table.groupby(["instance", "solver"], sort=False).ngroup(),
    )


def _limit(facts: InstanceFacts, name: str) -> int | str | None:
    value = facts.limits.get(name)
    return value if value is None or LIMIT_RULES[name].is_count else str(value)


def pending_runs(
    described: pd.DataFrame, entries: Sequence[SuiteEntry], runs: pd.DataFrame
) -> pd.DataFrame:
    """How many ``runs`` of each ``instance`` and ``solver`` the entries ask for, and lack."""
    parsed = {text: frozenset(json.loads(text)) for text in {entry.seeds for entry in entries}}
    wanted: dict[int, frozenset[int]] = {}
    for pair, entry in zip(described["pair"].tolist(), entries, strict=True):
        seeds = parsed[entry.seeds]
        wanted[pair] = wanted[pair] | seeds if pair in wanted else seeds
    made = np.bincount(runs["pair"], minlength=len(wanted))
    pending = described.drop_duplicates("pair")[["instance", "solver"]]
    pending = pending.assign(runs=np.array([len(s) for s in wanted.values()], dtype=int) - made)
    return pending[pending["runs"] > 0].reset_index(drop=True)
