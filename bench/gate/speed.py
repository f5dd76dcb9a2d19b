"""Speed in a form that holds across machines: a run's time over that of a calibration workload."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...model import InputError, Instance, Item, Stock
from ..run.identity import RunSpec
from ..suite import Suite
from .samples import Measurements, SampleKey

CALIBRATION = "(calibration)"
"""The name of the workload, and of its instance."""

_REPEATS = 15
_NOISE = 2.0
"""A solver that loses less than this over all its runs, about 0.05 s, cannot be told from noise."""


def with_calibration(run_specs: Sequence[RunSpec]) -> list[RunSpec]:
    """The runs, with those of the workload spread among them, since a machine's speed drifts."""
    workload = f"{Path(__file__).parent / 'data' / 'calibration.py'}:workload"
    keys = {
        "instances": Instance([Stock(1)], [Item(1, 1)], name=CALIBRATION),
        "solvers": {"solver": workload, "name": CALIBRATION},
    }
    (calibration,) = Suite.parse(keys).resolve().run_specs
    mixed = list(run_specs)
    for seed in reversed(range(_REPEATS)):
        place = round(seed * len(run_specs) / (_REPEATS - 1))
        mixed.insert(place, replace(calibration, seeds=(seed,)))
    return mixed


def relative_times(runs: pd.DataFrame) -> dict[SampleKey, float]:
    """The median time of each solver on each instance, in calibration workloads.

    A run's time is its CPU time, and any waiting beyond what a busy machine cost the workload.
    """
    is_workload = runs["solver"] == CALIBRATION
    workload, runs = runs[is_workload], runs[~is_workload]
    if workload["cost"].isna().any():
        raise InputError(f"the calibration workload failed: {workload['message'].max()}")
    stretch = (workload["seconds"] / workload["cpu_seconds"]).max()
    waiting = (runs["seconds"] - stretch * runs["cpu_seconds"]).clip(lower=0)
    times = (runs["cpu_seconds"] + waiting) / workload["cpu_seconds"].median()
    medians = times.groupby([runs["solver"], runs["instance"]]).median().reset_index()
    return {
        SampleKey(solver, instance): float(f"{time:.3g}")
        for solver, instance, time in medians.to_numpy().tolist()
    }


def slowdowns(baseline: Measurements, current: Measurements, most: float) -> dict[str, float]:
    """The ratio of each solver whose time over all its instances grew by more than ``most``."""
    before: dict[str, float] = defaultdict(float)
    now: dict[str, float] = defaultdict(float)
    for key, old in baseline.samples.items():
        if (new := current.samples.get(key)) and old.time is not None and new.time is not None:
            before[key.solver] += old.time * new.runs
            now[key.solver] += new.time * new.runs
    return {
        solver: now[solver] / max(total, 1e-9)
        for solver, total in before.items()
        if now[solver] > most * total and now[solver] - total > _NOISE
    }
