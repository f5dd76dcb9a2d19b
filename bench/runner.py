"""Make the runs of a suite that its folder lacks, storing each as it ends."""

import logging
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ..model import InputError
from ..model.numbers import whole
from ..system import files
from . import executors
from .analysis.inference.sample_size import seed_advice
from .analysis.stored.stored_runs import StoredRuns, read_results
from .executors.protocol import Answer, Job
from .run.environment import usable_cores
from .run.identity import RunSpec
from .store.runs_csv import write_csv
from .store.writing import StoreWriter, open_store
from .suite import ResolvedSuite, Suite
from .suite.resolved import HEADER
from .workers.messages import Task, Unavailable

log = logging.getLogger(__name__)

Progress = Callable[[int, int], None]
"""Told how many runs are stored, and how many there are to make."""


def run_suite(
    suite: Suite | ResolvedSuite,
    out: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
    quiet: bool = False,
    advise: bool = False,
) -> StoredRuns:
    """Make and store the runs of a suite that its results folder lacks.

    Args:
        suite: The runs to make. A `Suite` is resolved first.
        out: The results folder.
        jobs: How many runs are made at once.
        scheduler: The address of a dask cluster to make them on.
        progress: Called as runs are stored.
        quiet: Do not say how many runs are stored already.
        advise: Warn first if the seeds are too few for a report's tests.

    Returns:
        All the suite's runs, read back from the store.

    Raises:
        InputError: If a run could not be made. Those that were made are kept.
    """
    jobs = whole(jobs, "the number of jobs", 1)
    resolved = suite.resolve() if isinstance(suite, Suite) else suite
    _protect(out)
    if advise and (advice := seed_advice(resolved.run_specs)):
        log.warning("%s", advice)
    with open_store(out) as store:
        store.select(resolved.run_specs, resolved.toml)
        missing = store.missing(resolved.run_specs)
        toml = resolved.toml.encode(errors="backslashreplace")
        if missing or _content(out / files.SAVED_SUITE) != toml:
            _warn_of_reports(out)
        for name, text in (resolved.copies | {files.SAVED_SUITE: resolved.toml}).items():
            files.write_file(out / name, text)
        wanted = {(spec.key, seed) for spec in resolved.run_specs for seed in spec.seeds}
        if (stored := len(wanted) - len(missing)) and not quiet:
            log.info("%s runs are stored already; %s to make", f"{stored:,}", f"{len(missing):,}")
        dispatcher = _Dispatcher(store, missing, resolved.folder.absolute())
        try:
            if missing:
                dispatcher.run(min(jobs, len(missing)), scheduler, progress)
        except KeyboardInterrupt:
            _export(out)
            raise
        results = _export(out)
    if dispatcher.unavailable:
        causes = "; ".join(f"{label}: {why}" for label, why in dispatcher.unavailable.items())
        raise InputError(f"{len(missing) - dispatcher.made:,} runs could not be made ({causes})")
    return results


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _protect(out: Path) -> None:
    """Refuse to overwrite files in the folder that cutbench did not write."""
    if suite := _content(out / files.SAVED_SUITE):
        if HEADER.partition(".")[0].encode() not in suite[:200]:
            raise files.overwriting(out / files.SAVED_SUITE)
    elif not files.is_results_folder(out):
        for name in (files.RUNS_CSV, files.REPORT_MD):
            if _content(out / name):
                raise files.overwriting(out / name)


def _warn_of_reports(out: Path) -> None:
    names = (files.REPORT_HTML, files.REPORT_TEX, files.TABLES, files.FIGURES)
    if stale := [name for name in names if (out / name).exists()]:
        log.warning("%s will be out of date until 'cutbench report %s'", ", ".join(stale), out)


def _export(out: Path) -> StoredRuns:
    results = read_results(out)
    write_csv(results.runs, out / files.RUNS_CSV)
    return results


@dataclass
class _Dispatcher:
    """Hands the missing runs to an executor, and stores its answers as they come."""

    store: StoreWriter
    missing: Sequence[tuple[RunSpec, int]]
    folder: Path
    made: int = 0
    unavailable: dict[str, str] = field(default_factory=dict)
    """Why a solver cannot be run. Its other runs are not tried."""

    def run(self, jobs: int, scheduler: str | None, progress: Progress) -> None:
        if scheduler is None and jobs > usable_cores():
            log.warning("%d jobs share %d cores, so times are not fair", jobs, usable_cores())
        progress(0, len(self.missing))
        executor = executors.start(self._jobs(), jobs, scheduler)
        unstored: list[Answer] = []
        try:
            while unstored := executor.collect():
                self._store_answers(unstored)
                unstored = []
                progress(self.made, len(self.missing))
        finally:
            self._store_answers(unstored + executor.close())

    def _store_answers(self, answers: list[Answer]) -> None:
        runs = []
        for (run_spec, _), answer in answers:
            if isinstance(answer, Unavailable):
                self.unavailable.setdefault(run_spec.solver.label, answer.reason)
            else:
                runs.append((run_spec, answer))
        self.store.add(runs)
        self.made += len(runs)

    def _jobs(self) -> Iterator[Job]:
        pickled = lru_cache(maxsize=1)(lambda suite_instance: pickle.dumps(suite_instance.instance))
        for run_spec, seed in self.missing:
            solver = run_spec.solver
            if solver.label in self.unavailable:
                continue
            task = Task(
                instance=pickled(run_spec.suite_instance),
                spec=solver.spec,
                solver=solver.info,
                folder=str(self.folder),
                seed=seed,
                limits=run_spec.limits,
                memory_limit=run_spec.memory_limit,
                files=solver.files,
                compilation=f"{solver.info.version} {list(run_spec.suite_instance.limits)}",
            )
            yield Job(run_spec, task)
