"""Running a gate's suite afresh, to check a baseline or to record one."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ...model import InputError
from ...model.metrics import METRICS
from ...model.text import listed
from ...system.commands import for_shell
from ..runner import Progress, run_suite
from ..store.scratch import scratch_folder
from ..suite import ResolvedSuite, read_suite
from ..suite.keys import as_list
from .baseline import Baseline, read_baseline, write_baseline
from .samples import Measurements, measure
from .speed import CALIBRATION, relative_times, with_calibration
from .untimed import resolve_untimed, unmarked_readings
from .verdict import Verdict, judge
from .watch import Watch

DEFAULT_SUITE = "gate"
DEFAULT_SEEDS = 20
"""More than other suites have by default, since tests on five could seldom fail."""


def run_gate(
    path: Path,
    *,
    update: bool = False,
    suite: str | os.PathLike[str] | None = None,
    metrics: str | Iterable[str] = (),
    max_slowdown: float | None = None,
    jobs: int = 1,
    progress: Progress = lambda done, total: None,
) -> Verdict:
    """Judge new runs against the baseline at ``path``, and give the verdict.

    With ``update`` the runs are recorded instead, if none has failed. `cutbench.check` describes
    the other arguments.
    """
    asked = Watch.of(as_list(metrics), max_slowdown)
    blank = not path.exists() or (path.is_file() and not path.stat().st_size)
    # Read even if it is to be replaced, so that a file of another kind is never overwritten.
    recorded = None if update and blank else read_baseline(path)
    watch = asked.over(recorded.watch) if recorded else asked
    before = None if update or recorded is None else recorded.measured
    command = _update_command(path, suite, asked, recorded)
    if before and (lacking := _unrecorded(before, watch)):
        raise InputError(
            f"{path} has no record of {lacking}. On code that you trust, run: {command}"
        )

    if recorded and suite is None:
        chosen = recorded.suite
    else:
        chosen = read_suite(DEFAULT_SUITE if suite is None else suite)
    chosen = replace(chosen.seeded(DEFAULT_SEEDS), origin=None)
    resolved = resolve_untimed(chosen)

    digests = set(before.digests.values()) if before else set()
    unmarked = unmarked_readings(chosen, resolved.run_specs, digests)
    run_specs = [
        replace(spec, suite_instance=unmarked.get(spec.suite_instance, spec.suite_instance))
        for spec in resolved.run_specs
    ]
    current = _measure(resolved._replace(run_specs=run_specs), before, watch, jobs, progress)

    verdict = judge(before or current, current, watch.max_slowdown)
    if names := list(dict.fromkeys(each.instance.name for each in unmarked)):
        note = (
            f"Read without marks, as when the baseline was written: {listed(names, 5)}. "
            "With --update they are recorded with their marks."
        )
        verdict = replace(verdict, notes=(*verdict.notes, note))
    if update and verdict.passed:
        folder = chosen.folder if _uses_files(resolved) else path.parent
        write_baseline(path, Baseline(replace(chosen, folder=folder), current, watch))
    return replace(verdict, baseline=str(path), updating=update, update_command=command)


def _update_command(
    path: Path, suite: str | os.PathLike[str] | None, asked: Watch, recorded: Baseline | None
) -> str:
    """The command that records what this check runs."""
    words = ["cutbench", "check", str(path), "--update"]
    if suite is not None:
        words += ["--suite", os.fspath(suite)]
    if asked.metrics:  # --update replaces the remembered metrics, so the command names them all.
        remembered = recorded.watch.metrics if recorded else ()
        for metric in dict.fromkeys(remembered + asked.metrics):
            words += ["--metric", metric]
    if asked.max_slowdown:
        words += ["--max-slowdown", f"{asked.max_slowdown:g}"]
    return for_shell(words)


def _measure(
    resolved: ResolvedSuite,
    before: Measurements | None,
    watch: Watch,
    jobs: int,
    progress: Progress,
) -> Measurements:
    """Make the runs in a temporary folder, and give their samples."""
    timed = watch.max_slowdown is not None
    if timed:
        resolved = resolved._replace(run_specs=with_calibration(resolved.run_specs))
    with scratch_folder() as out:
        results = run_suite(resolved, out, jobs=jobs, progress=progress)
        current = measure(results, before, results.runs["solver"] != CALIBRATION, watch.metrics)
    if timed:
        for key, time in relative_times(results.runs).items():
            current.samples[key] = replace(current.samples[key], time=time)
    return current


def _uses_files(resolved: ResolvedSuite) -> bool:
    solvers = (spec.solver for spec in resolved.run_specs)
    return bool(resolved.copies) or any(each.files or not each.info.built_in for each in solvers)


def _unrecorded(before: Measurements, watch: Watch) -> str:
    """What is to be watched, but has nothing in the baseline to be compared with."""
    samples = before.samples.values()
    planned = [sample.values for sample in samples if sample.values]
    lacking = []
    for name in watch.metrics:
        held = [name in values for values in planned]
        # A plan has every metric of its own, but a run may have no distance from a front.
        is_recorded = all(held) if name in METRICS else any(held)
        if planned and not is_recorded:
            lacking.append(name)
    if watch.max_slowdown and any(sample.time is None for sample in samples):
        lacking.append("speed")
    return listed(lacking)
