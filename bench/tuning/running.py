"""Making the trials as ordinary runs, choosing each solver's setting, and testing it."""

import logging
import math
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import tomli_w

from ...model import InputError
from ...model.text import counted, listed, printable
from ...solvers.core.parameters import as_text
from ...system.files import overwriting, write_file
from ..analysis.stored.stored_runs import StoredRuns
from ..runner import Progress, run_suite
from ..store.runs_csv import write_csv
from ..suite import ResolvedSuite
from ..suite.tuned import TunedSolver, training_key
from .scores import Score, scores
from .space import ParameterValues
from .tuning_file import TunableSolver, TuningFile, read_tuning, with_solvers

if find_spec("optuna") is None:
    raise InputError("tuning needs Optuna: pip install 'cutbench[tune]'")

from .proposals import OPTUNA_VERSION, Proposals

log = logging.getLogger(__name__)

TRAIN, TEST, TUNED, TRIALS = "train", "test", "tuned.toml", "trials.csv"
_TUNED_HEADER = "# Tuned by cutbench. To repeat the test: cutbench run tuned.toml --out FOLDER\n"
_TRIALS_HEADER = "solver,trial,score,"


class Trial(NamedTuple):
    number: int
    """The default's is zero."""
    setting: ParameterValues
    score: Score


class TuningResult(NamedTuple):
    metric: str
    tuned: list[TunedSolver]
    train_scores: dict[str, Score]
    test_scores: dict[str, Score]
    """Both are by the solvers' names in the test runs."""
    test: StoredRuns


def run_tuning(
    path: Path,
    out: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
) -> TuningResult:
    """Tune the solvers of the tuning file at ``path``, and test them beside their defaults.

    The trials and the test are stored in ``out``, and runs that it holds are not made again. The
    other arguments are those of `run_suite`. The result has the chosen settings and their scores.
    """
    tuning = read_tuning(path)
    _protect(out)
    search = _Search(tuning, out, jobs, scheduler, progress)
    trials, train = search.all_trials()
    write_csv(_trial_table(tuning, trials), out / TRIALS)

    specs = {}
    tuned = []
    train_scores: dict[str, Score] = {}
    for solver in tuning.solvers:
        specs[solver.name] = solver.spec
        if own := trials.get(solver.name):
            best = min(own, key=lambda trial: trial.score.loss(tuning.metric))
            specs[solver.tuned_name] = solver.spec_with(best.setting)
            train_scores |= {solver.name: own[0].score, solver.tuned_name: best.score}
            tuned.append(_record(tuning, solver, own, best, train))
            _warn_of_failures(solver, own)
            _warn_of_ties(solver, own, tuning.metric)
    suite = replace(with_solvers(tuning.test, specs), tuning=tuple(tuned))
    resolved = suite.resolve()
    saved = resolved.copies | {TUNED: _tuned_file(resolved, tuned)}
    for name, text in saved.items():
        write_file(out / name, text)
    test = search.run(resolved, TEST)
    return TuningResult(tuning.metric, tuned, train_scores, scores(test, tuning.metric), test)


def _tuned_file(suite: ResolvedSuite, tuned: list[TunedSolver]) -> str:
    """The text of ``tuned.toml``. An entry repeats its solver's record, to take it when copied."""
    table = tomllib.loads(suite.toml)
    records = {each.solver: each._asdict() for each in tuned}
    for entry in (entry for group in table["runs"] for entry in group["solvers"]):
        if isinstance(entry, dict) and entry.get("name") in records:
            entry["tuning"] = records[entry["name"]]
    return _TUNED_HEADER + tomli_w.dumps(table)


def _protect(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: tuning needs a folder, but this is a file")
    for name, start in (TUNED, _TUNED_HEADER), (TRIALS, _TRIALS_HEADER):
        if (out / name).exists() and not (out / name).read_bytes().startswith(start.encode()):
            raise overwriting(out / name)


@dataclass
class _Search:
    """Makes a tuning's runs. The solvers' batches are run together, to share the jobs."""

    tuning: TuningFile
    out: Path
    jobs: int
    scheduler: str | None
    progress: Progress
    _specs: dict[str, str] = field(default_factory=dict)
    """Of every trial that has been run, by its name in the training runs."""
    _done: int = 0
    _total: int = 0

    def all_trials(self) -> tuple[dict[str, list[Trial]], StoredRuns]:
        """Each tuned solver's trials by its name, and the runs of them all."""
        solvers = [solver for solver in self.tuning.solvers if solver.space]
        proposals = [Proposals(solver, self.tuning.trials) for solver in solvers]
        trials: dict[str, list[Trial]] = {solver.name: [] for solver in solvers}
        self._total = self._expected_runs()
        while any(batches := [each.ask() for each in proposals]):
            specs = {
                _trial_name(solver, number): solver.spec_with(setting)
                for solver, batch in zip(solvers, batches, strict=True)
                for number, setting in enumerate(batch, len(trials[solver.name]))
            }
            found = self._scores(specs)
            for solver, batch, each in zip(solvers, batches, proposals, strict=True):
                new = [
                    Trial(number, setting, found[_trial_name(solver, number)])
                    for number, setting in enumerate(batch, len(trials[solver.name]))
                ]
                each.tell([trial.score.loss(self.tuning.metric) for trial in new])
                trials[solver.name] += new
        # No run is missing, but the folder's current suite is then all of the trials.
        suite = with_solvers(self.tuning.train, self._specs)
        return trials, run_suite(suite, self.out / TRAIN, quiet=True)

    def _expected_runs(self) -> int:
        """How many runs the trials and the test have, if no solver refuses a setting."""
        tuning = self.tuning
        tunable = {solver.name: solver.spec for solver in tuning.solvers if solver.space}
        everyone = {solver.name: solver.spec for solver in tuning.solvers}
        of_one_trial = _size(with_solvers(tuning.train, tunable).resolve())
        of_tuned = _size(with_solvers(tuning.test, tunable).resolve())
        of_defaults = _size(with_solvers(tuning.test, everyone).resolve())
        return tuning.trials * of_one_trial + of_tuned + of_defaults

    def run(self, suite: ResolvedSuite, part: str) -> StoredRuns:
        """Make a suite's runs in the subfolder ``part``, and give them.

        Progress is told for the whole tuning, and counts the runs that were stored as done.
        """
        self._done += _size(suite)
        return run_suite(
            suite,
            self.out / part,
            jobs=self.jobs,
            scheduler=self.scheduler,
            progress=lambda done, total: self.progress(
                self._done - total + done, max(self._total, self._done)
            ),
            quiet=True,
        )

    def _scores(self, specs: Mapping[str, str]) -> dict[str, Score]:
        """Run and score these trials. One fails if its solver refuses the combination of values."""
        refusals = {name: self.tuning.refusal(spec) for name, spec in specs.items()}
        found = {name: Score(math.nan, refusal) for name, refusal in refusals.items() if refusal}
        if accepted := {name: spec for name, spec in specs.items() if name not in found}:
            self._specs |= accepted
            suite = with_solvers(self.tuning.train, accepted).resolve()
            found |= scores(self.run(suite, TRAIN), self.tuning.metric)
        return found


def _size(suite: ResolvedSuite) -> int:
    return sum(len(run_spec.seeds) for run_spec in suite.run_specs)


def _trial_name(solver: TunableSolver, number: int) -> str:
    return f"{solver.name} trial {number}"


def _trial_table(tuning: TuningFile, trials: Mapping[str, list[Trial]]) -> pd.DataFrame:
    """A row for each trial. A parameter's column is named apart from the fixed ones."""
    rows = []
    for solver in tuning.solvers:
        for number, setting, score in trials.get(solver.name, ()):
            values = {**solver.defaults, **setting}
            rows.append(
                {
                    "solver": solver.name,
                    "trial": number,
                    "score": score.mean,
                    "failure": score.failure,
                    **{f"parameter:{key}": values.get(key) for key in solver.space},
                }
            )
    return pd.DataFrame(rows)


def _record(
    tuning: TuningFile, solver: TunableSolver, trials: list[Trial], best: Trial, train: StoredRuns
) -> TunedSolver:
    runs = train.runs[train.runs["solver"] == _trial_name(solver, 0)]
    distinct = runs.drop_duplicates("family")
    seconds = runs["time_limit"].dropna()
    evaluations = runs["evaluation_limit"].dropna()
    limits = [f"{value:g} s" for value in seconds.unique()]
    limits += [counted(int(value), "evaluation") for value in evaluations.unique()]
    uniform = seconds.nunique() <= 1 and evaluations.nunique() <= 1
    return TunedSolver(
        solver=solver.tuned_name,
        default=solver.name,
        space="; ".join(f"{key} {domain}" for key, domain in solver.space.items()),
        chosen=", ".join(f"{key}={as_text(value)}" for key, value in best.setting.items()),
        trials=len(trials),
        failed=sum(bool(trial.score.failure) for trial in trials),
        metric=tuning.metric,
        instances=runs["instance"].nunique(),
        seeds=runs["seed"].nunique(),
        budget=listed(limits) if limits and uniform else "the solver's default budget",
        optuna=OPTUNA_VERSION,
        trained_on=" ".join(training_key(train.instance(row)) for row in distinct.index),
    )


def _warn_of_failures(solver: TunableSolver, trials: list[Trial]) -> None:
    if failed := [trial for trial in trials if trial.score.failure]:
        kept = ", so the default is kept" if len(failed) == len(trials) else ""
        first = f"trial {failed[0].number}: {failed[0].score.failure}"
        share = f"{len(failed)} of {counted(len(trials), 'trial')}"
        log.warning("%s", printable(f"{solver.name}: {share} failed{kept} ({first})"))


def _warn_of_ties(solver: TunableSolver, trials: list[Trial], metric: str) -> None:
    means = Counter(round(trial.score.mean, 9) for trial in trials if not trial.score.failure)
    tied = max(means.values(), default=0)
    if tied > max(1, means.total() / 2):
        log.warning(
            "%s: %d of %d trials tie on %s, so it hardly tells the settings apart. Try harder "
            "instances, a smaller budget, or a finer metric such as fitness",
            *(printable(solver.name), tied, len(trials), metric),
        )
