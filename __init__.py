"""Benchmark and solve one-dimensional cutting stock problems.

The names in ``__all__`` are the public API, and mirror the commands. Each function imports what it
needs when it is called, so that importing the package stays quick.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import operators
from .bench.run.result import Result
from .model import InputError, Instance, InvalidPlan, Item, Metrics, Plan, Stock, score
from .model.numbers import positive, whole
from .model.serialisation.plan_json import plan_from_json
from .solvers.core.budget import Limits
from .solvers.core.protocol import Infeasible, Unsupported
from .solvers.evaluator import BudgetSpent
from .system.files import user_path, write_file

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from .bench.analysis.comparison import Comparison
    from .bench.analysis.stored.results_folder import ResultsFolder
    from .bench.analysis.stored.selection import Selection
    from .bench.gate import Verdict
    from .bench.plans.front import Front
    from .bench.plans.sequence import SequencedPlan
    from .solvers.configured import ConfiguredSolver

__version__ = "0.3.0"
__all__ = [
    "BudgetSpent",
    "Infeasible",
    "InputError",
    "Instance",
    "InvalidPlan",
    "Item",
    "Metrics",
    "Result",
    "Stock",
    "Unsupported",
    "check",
    "front",
    "load",
    "operators",
    "plot",
    "report",
    "results",
    "run",
    "sequence",
    "solve",
    "solver",
    "table",
    "tune",
    "verify",
]

_Path = str | os.PathLike[str]
_InstanceLike = Instance | _Path
_SolverLike: TypeAlias = "str | Callable[..., Any] | ConfiguredSolver"
_PlanLike = Result | Mapping[str, Any] | Sequence[Mapping[str, Any]] | _Path


def load(instance: _InstanceLike, **flags: Any) -> Instance:
    """Read one instance.

    Args:
        instance: A name such as ``"hk4a"``, a generator, a file, or an `Instance` to change.
        **flags: The command line's reading flags, such as ``stocks``, ``kerf`` or ``max_stacks``.
            Each overrides the file.

    Returns:
        The instance, with the flags applied.

    Raises:
        InputError: If it cannot be read, or the reference names several.
    """
    from .instances import loading

    return loading.load(instance, loading.ReadOptions().updated(flags))


def solver(
    name_or_function: _SolverLike, *, label: str | None = None, **parameters: Any
) -> "ConfiguredSolver":
    """Set up a solver with parameters, for `solve` and `run`.

    Args:
        name_or_function: A solver's name, your own function, or a result of this function.
        label: What results call the solver.
        **parameters: Its parameters. A GA takes a function or class as ``mutation``,
            ``crossover``, ``improve`` or ``fitness``.

    Returns:
        A solver that can stand wherever a solver's name can.
    """
    from .solvers.configured import ConfiguredSolver

    return ConfiguredSolver.of(name_or_function, label, parameters)


def solve(
    instance: _InstanceLike,
    solver: "_SolverLike | None" = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    evaluations: int | None = None,
    **flags: Any,
) -> Result:
    """Solve one instance in this process.

    Args:
        instance: An `Instance`, a name or a file.
        solver: A name, a function or a result of `solver`. The default is ``hybrid``.
        seed: The random seed.
        time_limit: The most seconds to take.
        evaluations: The most units of work. With neither limit, the solver's default holds.
        **flags: How to read the instance, as for `load`.

    Returns:
        The verified plan with its status, bound and metrics. Without a plan, the status says why.
    """
    from .bench.run.execute import execute
    from .solvers.configured import ConfiguredSolver
    from .solvers.registry import DEFAULT_SOLVER

    chosen = ConfiguredSolver.of(DEFAULT_SOLVER if solver in (None, "") else solver)
    work = None if evaluations is None else whole(evaluations, "evaluations", 1)
    limits = Limits(_seconds(time_limit), work)
    seed = whole(seed, "the seed")
    result = execute(load(instance, **flags), chosen.resolve(), seed, limits)
    return replace(result, solver=chosen.label)


def verify(instance: _InstanceLike, plan: _PlanLike, **flags: Any) -> Metrics:
    """Check a plan against an instance, and score it.

    Args:
        instance: An `Instance`, a name or a file.
        plan: A `Result`, a plan's JSON form or its list of cuts, or a file.
        **flags: How to read the instance, as for `load`.

    Returns:
        The plan's metrics.

    Raises:
        InvalidPlan: With the plan's first fault.
    """
    loaded = load(instance, **flags)
    return score(loaded, _verified(loaded, plan, flags.get("material")))


def sequence(
    instance: _InstanceLike,
    plan: _PlanLike,
    *,
    time_limit: float | None = None,
    method: Literal["exact", "local", "yuen"] = "exact",
    **flags: Any,
) -> "SequencedPlan":
    """Reorder a plan's cuts for the fewest open stacks.

    Args:
        instance: An `Instance`, a name or a file.
        plan: A `Result`, a plan's JSON form or its list of cuts, or a file.
        time_limit: The most seconds to search.
        method: An exact search, a local search, or Yuen's heuristic.
        **flags: How to read the instance, as for `load`.

    Returns:
        The reordered plan and its metrics.
    """
    from .bench.plans.sequence import sequence as reorder

    loaded = load(instance, **flags)
    verified = _verified(replace(loaded, max_stacks=None), plan, flags.get("material"))
    return reorder(loaded, verified, time_limit=_seconds(time_limit), method=method)


def front(
    instance: _InstanceLike,
    *,
    measure: Literal["max_stacks", "max_open", "patterns"] = "max_stacks",
    time_limit: float | None = None,
    seed: int = 0,
    **flags: Any,
) -> "Front":
    """Find the least cost at each limit on stacks or patterns.

    Args:
        instance: An `Instance`, a name or a file.
        measure: The metric that is traded against cost.
        time_limit: The most seconds for all the limits together.
        seed: The random seed.
        **flags: How to read the instance, as for `load`.

    Returns:
        The front, with a plan for each of its points.
    """
    from .bench.plans.front import front as find

    seconds = _seconds(time_limit)
    seed = whole(seed, "the seed")
    return find(load(instance, **flags), measure=measure, time_limit=seconds, seed=seed)


def run(
    suite: _Path | None = None,
    *,
    instances: _InstanceLike | Iterable[_InstanceLike] | None = None,
    solvers: "_SolverLike | Iterable[_SolverLike] | None" = None,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    max_stacks: int | None = None,
    memory_limit: int | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: _Path | None = None,
    **flags: Any,
) -> "pd.DataFrame":
    """Run solvers on instances, each run in a supervised process.

    Every keyword from ``instances`` to ``memory_limit`` overrides the suite, unless it is None.

    Args:
        suite: A built-in suite's name, a TOML file or a results folder. The default is ``default``.
        instances: Names, sets, generators, files, folders, globs or `Instance` objects.
        solvers: Names, functions or results of `solver`.
        seeds: A count, for the seeds from 0, or the seeds themselves.
        time_limit: Seconds for each run. Either kind of budget replaces the suite's whole budget.
        evaluations: Units of work for each run.
        max_stacks: The most orders that may be open at once.
        memory_limit: Memory for each run, in bytes or as text such as ``"2GB"``.
        jobs: How many runs are made at once.
        scheduler: The address of a dask.distributed cluster to make the runs on.
        out: The results folder. Runs that it holds are not made again. Without one, none is kept.
        **flags: How to read the instances, as for `load`.

    Returns:
        A row for each run, failed ones included.

    Raises:
        InputError: If the suite has a fault, or a run could not be made.
    """
    from .bench.runner import run_suite
    from .bench.suite import DEFAULT_SUITE, read_suite, solver_entries
    from .reports.summary import write_summary

    keys = {
        "instances": instances,
        "seeds": seeds,
        "time_limit": time_limit,
        "evaluations": evaluations,
        "max_stacks": max_stacks,
        "memory_limit": memory_limit,
    }
    read = read_suite(DEFAULT_SUITE if suite is None else suite)
    with _results_folder(out) as folder:
        entries = None if solvers is None else solver_entries(solvers, folder)
        chosen = read.overridden(solvers=entries, **keys, **flags)
        results = run_suite(chosen, folder, jobs=jobs, scheduler=scheduler, advise=True)
        if out is not None:
            write_summary(results, folder)
        return results.runs


def report(
    *folders: _Path,
    out: _Path | None = None,
    formats: str | Sequence[str] = (),
    solvers: str | Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    instances: str | Sequence[str] = (),
    metrics: str | Sequence[str] = (),
    earlier: bool = False,
) -> list[Path]:
    """Write the report of stored runs.

    Args:
        *folders: The results folders.
        out: The folder to write into. The default is the first results folder.
        formats: The formats to write, as for ``cutbench report --format``. The default is all.
        metrics: The metrics to compare, in place of the usual ones.
        solvers: Show only these, in this order. The default is all.
        names: The name to show for a solver, by its name in the runs.
        instances: Show only these instances, sets or patterns of names. The default is all.
        earlier: Include the runs of the folders' earlier suites.

    Returns:
        The paths that were written.
    """
    from .reports.writing import write_report

    return write_report(
        *map(user_path, folders),
        out=_optional_path(out),
        formats=formats,
        solvers=solvers,
        names=names,
        instances=instances,
        metrics=metrics,
        earlier=earlier,
    )


def results(*folders: _Path, earlier: bool = False) -> "ResultsFolder":
    """Open stored runs for your own analysis.

    Args:
        *folders: The results folders.
        earlier: Include the runs of the folders' earlier suites.

    Returns:
        The ``runs`` as a DataFrame, and each one's ``instance``, ``plan`` and ``trace``.
    """
    from .bench.analysis.stored.results_folder import ResultsFolder
    from .bench.analysis.stored.stored_runs import read_results

    return ResultsFolder(read_results(*map(user_path, folders), earlier=earlier))


def table(
    *folders: _Path,
    rows: str = "instance",
    total: bool = False,
    metrics: str | Sequence[str] = (),
    stats: str | Sequence[str] = (),
    against: str | None = None,
    describe: str | Sequence[str] = (),
    published: _Path | Sequence[_Path] = (),
    format: str | None = None,
    bare: bool = False,
    out: _Path | None = None,
    solvers: str | Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    instances: str | Sequence[str] = (),
    earlier: bool = False,
) -> "pd.DataFrame":
    """Make one table for a manuscript from stored runs.

    Args:
        *folders: The results folders.
        rows: What a row is: ``"instance"``, ``"set"``, ``"class"`` or a feature's name.
        total: Add the row ``all``, with the pooled values and the test over all the instances.
        metrics: The metrics to show for each solver.
        stats: The statistics of each metric, such as ``"mean"``.
        against: The solver that each of the others is tested against.
        describe: The facts of an instance to show beside its name.
        published: Published results to quote, by name or as CSV files.
        format: The format of ``out``, if its suffix does not say.
        bare: Write only the tabular, with no caption or notes.
        out: A file to write the table to, as ``cutbench table`` writes it.
        solvers: Show only these, in this order. The default is all.
        names: The name to show for a solver, by its name in the runs.
        instances: Show only these instances, sets or patterns of names. The default is all.
        earlier: Include the runs of the folders' earlier suites.

    Returns:
        The table, unrounded. Columns have names such as ``"ffd waste mean"``, and ``attrs`` holds
        the caption, the notes and the totals of the signs.
    """
    from .bench.analysis.stored.selection import Selection
    from .model.text import each
    from .reports.manuscript.table import MainTable, TableOptions, table_format

    path = _optional_path(out)
    form = table_format(format, path, bare)
    quoted = [published] if isinstance(published, str | os.PathLike) else published
    options = TableOptions(rows, each(stats), against, each(describe), quoted, total)
    selection = Selection.of(solvers, names, instances, metrics)
    made = MainTable(_comparison(folders, selection, earlier), options)
    if path is not None:
        made.write(path, form, bare)
    return made.frame()


def plot(
    *folders: _Path,
    kind: str,
    metric: str | None = None,
    feature: str | None = None,
    width: float | None = None,
    out: _Path | None = None,
    solvers: str | Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    instances: str | Sequence[str] = (),
    earlier: bool = False,
) -> "Figure":
    """Draw one figure for a manuscript from stored runs.

    Args:
        *folders: The results folders.
        kind: The kind of figure, as for ``cutbench plot --kind``.
        metric: The metric to draw or, for the kind ``log``, the name that an operator logged.
        feature: The feature of the instances to draw it against, for the kind ``feature``.
        width: The figure's width in inches.
        out: A PDF, SVG or PNG file to save it to.
        solvers: Show only these, in this order. The default is all.
        names: The name to show for a solver, by its name in the runs.
        instances: Show only these instances, sets or patterns of names. The default is all.
        earlier: Include the runs of the folders' earlier suites.

    Returns:
        The matplotlib figure. Its ``get_label()`` is its caption.
    """
    from .bench.analysis.stored.selection import Selection
    from .reports.figures.style import draw_figure, figure_format
    from .reports.manuscript.plot import one_figure

    path = _optional_path(out)
    form = None if path is None else figure_format(path)
    metric, logged = (None, metric) if kind == "log" else (metric, None)
    selection = Selection.of(solvers, names, instances, metric or ())
    comparison = _comparison(folders, selection, earlier)
    figure = one_figure(comparison, kind, width, feature=feature, logged=logged)
    canvas = draw_figure(figure)
    canvas.set_label(figure.caption)
    if path and form:
        write_file(path, canvas.content(form), named_by_user=True)
    return canvas


def tune(
    tuning: _Path, *, out: _Path | None = None, jobs: int = 1, scheduler: str | None = None
) -> "pd.DataFrame":
    """Tune solvers' parameters on some instances, and test them on others.

    Args:
        tuning: The tuning file.
        out: The folder for the trials, ``tuned.toml`` and the test runs. Without one, none is kept.
        jobs: How many runs are made at once.
        scheduler: The address of a dask.distributed cluster to make the runs on.

    Returns:
        A row for each run on the test instances. A tuned solver's rows stand beside its default's,
        and ``spec`` holds the chosen setting.
    """
    from .bench.tuning.running import TEST, run_tuning
    from .reports.summary import write_summary

    with _results_folder(out) as folder:
        test = run_tuning(user_path(tuning), folder, jobs=jobs, scheduler=scheduler).test
        write_summary(test, folder / TEST)
    return test.runs


def check(
    baseline: _Path,
    *,
    update: bool = False,
    suite: _Path | None = None,
    metrics: str | Sequence[str] = (),
    max_slowdown: float | None = None,
    jobs: int = 1,
    junit: _Path | None = None,
    markdown: _Path | None = None,
) -> "Verdict":
    """Rerun a baseline's suite, and fail if anything got worse.

    Args:
        baseline: The baseline file.
        update: Write the baseline instead of checking it.
        suite: A suite to run in place of the recorded one.
        metrics: Further metrics to watch. A baseline remembers them.
        max_slowdown: How many times as long a solver may take. A baseline remembers it.
        jobs: How many runs are made at once.
        junit: A file for the verdict as JUnit XML, which is written even if the check fails.
        markdown: Likewise, a file for the verdict as Markdown.

    Returns:
        The verdict of a check that passed.

    Raises:
        AssertionError: With the table of what got worse.
    """
    from .bench.gate import run_gate
    from .reports.gate import Regression, protect, write_verdict

    __tracebackhide__ = True  # pytest then shows the caller's line and the table.
    junit, markdown = _optional_path(junit), _optional_path(markdown)
    baseline = user_path(baseline)
    protect(baseline, junit, markdown)
    verdict = run_gate(
        baseline,
        update=update,
        suite=suite,
        metrics=metrics,
        max_slowdown=max_slowdown,
        jobs=jobs,
    )
    write_verdict(verdict, junit=junit, markdown=markdown)
    if not verdict.passed:
        raise Regression(verdict)
    return verdict


def _optional_path(path: _Path | None) -> Path | None:
    return None if path is None else user_path(path)


def _results_folder(out: _Path | None) -> AbstractContextManager[Path]:
    """The folder that the user named, or else a temporary one."""
    from .bench.store.scratch import scratch_folder

    return scratch_folder() if out is None else nullcontext(user_path(out))


def _comparison(folders: Iterable[_Path], selection: "Selection", earlier: bool) -> "Comparison":
    from .bench.analysis.comparison import Comparison
    from .bench.analysis.stored.stored_runs import read_results

    results = read_results(*map(user_path, folders), earlier=earlier)
    return Comparison(results, selection, anytime=False)


def _seconds(time_limit: object) -> float | None:
    return None if time_limit is None else float(positive(time_limit, "the time limit"))


def _verified(instance: Instance, plan: object, material: str | None) -> Plan:
    """A plan from its file, from its JSON form, or from any result that has ``cuts``."""
    from .instances.loading import read_plan

    if isinstance(plan, str | os.PathLike):
        return read_plan(instance, os.path.expanduser(plan), material)
    return plan_from_json(instance, getattr(plan, "cuts", plan))
