"""A tuning file, checked: a suite with ``train`` and ``test`` in place of ``instances``."""

from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...instances.optima import content_key
from ...model import InputError
from ...model.errors import at, in_field
from ...model.text import listed
from ...solvers.core.parameters import as_text
from ...solvers.core.protocol import Parameter, Solver
from ...solvers.registry import SolverSpec, resolve
from ..run.identity import RunSpec
from ..suite import Suite
from ..suite.entries import SolverEntry
from ..suite.groups import BUDGET_KEYS, GROUP_KEYS
from ..suite.keys import Keys, Table, as_list, count, only, read_table, read_toml
from .scores import check_metric
from .space import ParameterValues, Space, flat_space, read_domain

DEFAULT_TRIALS = 30
DEFAULT_METRIC = "gap"

_KEYS: Keys = {
    "train": as_list,
    "test": as_list,
    "solvers": as_list,
    "trials": count("trials"),
    "metric": check_metric,
}
_SUITE_KEYS = (
    "version",
    "description",
    *(key for key in GROUP_KEYS if key not in ("instances", "solvers")),
)


class TunableSolver(NamedTuple):
    """A solver of a tuning file. Without a ``space`` it only runs in the test, for comparison."""

    name: str
    spec: str
    defaults: Mapping[str, Parameter]
    space: Space

    @property
    def tuned_name(self) -> str:
        return f"{self.name} (tuned)"

    def spec_with(self, setting: ParameterValues) -> str:
        """The solver's spec with these values of its parameters."""
        spec = SolverSpec.parse(self.spec)
        settings = {**spec.settings, **{key: as_text(value) for key, value in setting.items()}}
        return str(spec._replace(settings=settings))


@dataclass(frozen=True)
class TuningFile:
    """A checked tuning file. Its two suites get their solvers from `with_solvers`."""

    train: Suite
    test: Suite
    solvers: list[TunableSolver]
    trials: int
    metric: str

    def refusal(self, spec: str) -> str:
        """Why a solver does not accept its settings, or nothing if it does."""
        try:
            _loaded(spec, self.train)
        except InputError as error:
            return str(error)
        return ""


def with_solvers(suite: Suite, specs: Mapping[str, str]) -> Suite:
    """The suite with these solvers, whose specs are given by their names."""
    solvers = tuple(SolverEntry(spec, name) for name, spec in specs.items())
    groups = tuple(replace(group, solvers=solvers) for group in suite.groups)
    return replace(suite, groups=groups)


def read_tuning(path: Path) -> TuningFile:
    """Read and check a tuning file. Any fault is found here, before a run starts."""
    if not path.is_file():
        raise InputError(f"{path}: no such tuning file")
    table, file = read_toml(path)
    with file.about():
        values = _read_keys(table)
    shared = only(table, _SUITE_KEYS)
    folder = path.absolute().parent
    train = Suite.parse(shared | {"instances": values["train"]}, folder, file)
    test = Suite.parse(shared | {"instances": values["test"]}, folder, file)
    with file.about("solvers"):
        solvers = [solver for entry in values["solvers"] for solver in _solvers(entry, train)]
        _check_names(solvers)
    trials = values.get("trials", DEFAULT_TRIALS)
    tuning = TuningFile(train, test, solvers, trials, values.get("metric", DEFAULT_METRIC))

    for solver in solvers:
        _check_space(tuning, solver)
    defaults = {solver.name: solver.spec for solver in solvers if solver.space}
    train_runs = with_solvers(train, defaults).resolve().run_specs
    test_runs = with_solvers(test, defaults).resolve().run_specs
    with at(str(path)):
        _check_apart(train_runs, test_runs)
        _check_budgets(train_runs, train)
    return tuning


def _read_keys(table: Table) -> Table:
    """The values of the keys that a tuning file does not share with a suite."""
    for key in only(table, ("instances", "runs")):
        with in_field(key):
            raise InputError(f"a tuning file has train and test, and no {key}")
    values = read_table(table, _KEYS, others=_SUITE_KEYS)
    for key in ("train", "test", "solvers"):
        if not values.get(key):
            with in_field(key):
                raise InputError(f"the tuning file gives no {key}")
    for key in BUDGET_KEYS:
        if len(as_list(table.get(key))) > 1:
            with in_field(key):
                raise InputError(f"give one value for {key}: a setting is tuned for one budget")
    return values


def _loaded(spec: str, suite: Suite) -> Solver:
    with chdir(suite.folder):
        return resolve(spec)


def _solvers(entry: object, suite: Suite) -> list[TunableSolver]:
    """Read an entry of ``solvers``, which gives a solver for each point of its grid."""
    choices = SolverEntry.parse(entry, others=("space",)).choices()
    domains = {}
    if isinstance(entry, Mapping) and "space" in entry:
        with in_field("space"):
            domains = flat_space(entry["space"])
    solvers = []
    for choice in choices:
        with suite.file.about(choice.solver.partition(":")[0]):
            solver = _loaded(choice.solver, suite)
        space = {}
        for key, given in domains.items():
            parameter = key.replace("-", "_")
            with suite.file.about(key), at(f"the space of {key}"):
                space[parameter] = read_domain(given, solver.parameters.get(parameter))
        name = choice.name or solver.name
        solvers.append(TunableSolver(name, solver.name, solver.parameters, space))
    return solvers


def _check_names(solvers: Sequence[TunableSolver]) -> None:
    names = [solver.name for solver in solvers]
    tuned = [solver.tuned_name for solver in solvers if solver.space]
    if not tuned:
        raise InputError("no solver has a space, so there is nothing to tune")
    if shared := [name for name in names if (names + tuned).count(name) > 1]:
        raise InputError(f"two solvers are called {shared[0]!r}; give each a name")


def _check_space(tuning: TuningFile, solver: TunableSolver) -> None:
    """Refuse a value that the solver accepts neither alone nor beside any one other value.

    An operator's parameter, for example, is accepted only beside that operator.
    """
    singles = [{key: value} for key, domain in solver.space.items() for value in domain.extremes]
    for single in singles:
        pairs = (other | single for other in singles if other.keys() != single.keys())
        if all(tuning.refusal(solver.spec_with(each)) for each in chain([single], pairs)):
            with tuning.train.file.about(*single):
                raise InputError(tuning.refusal(solver.spec_with(single)))


def _check_apart(train: Sequence[RunSpec], test: Sequence[RunSpec]) -> None:
    """Refuse an instance that both lists have, whatever its name, labels, scale or stack limit."""
    trained = {content_key(spec.instance.problem): spec.instance.name for spec in train}
    shared = []
    for spec in test:
        name = spec.instance.name
        trained_as = trained.get(content_key(spec.instance.problem))
        if trained_as is not None:
            shared.append(name if name == trained_as else f"{name} (as {trained_as})")
    if shared:
        names = list(dict.fromkeys(shared))
        raise InputError(
            f"train and test overlap in content: {listed(names, 3)}. "
            "A setting must be tested on instances that it was not tuned on"
        )


def _check_budgets(train: Sequence[RunSpec], suite: Suite) -> None:
    """Refuse to tune solvers on default budgets that differ."""
    if train[0].limits:
        return
    specs = {run_spec.solver.spec for run_spec in train}
    budgets = {_loaded(spec, suite).default_budget(train[0].instance) for spec in specs}
    if len(budgets) > 1:
        raise InputError("the solvers' default budgets differ; give evaluations or time_limit")
