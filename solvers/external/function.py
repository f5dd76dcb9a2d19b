"""A user's Python function, from a file or an installed package, and the solver made of one."""

import inspect
import logging
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial, reduce
from importlib.metadata import EntryPoint
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, get_args
from weakref import WeakSet

from ...model import InputError, Instance, InvalidPlan, Plan
from ...model.errors import unknown
from ...system.files import user_path
from ..core.budget import Limits
from ..core.parameters import join_spec, take_switch
from ..core.protocol import Context, Infeasible, Objective, Outcome, Solver, Unsupported
from ..evaluator import BudgetSpent, RunOver
from ..versions.modules import is_installed
from ..versions.statements import Dotted, digest
from ..versions.used_code import source_hash
from ..versions.user_files import user_code
from . import importing
from .answers import KEYS, FilesChanged, SolverFailed, outcome_of, time_limit, users_copy
from .signature import EVALUATOR, SolverCall

if TYPE_CHECKING:
    from ..evaluator.evaluator import Search

log = logging.getLogger(__name__)

_MANY_MODULES = 50

_warm: WeakSet[Any] = WeakSet()
"""The targets that are warmed up. Solvers that differ only in their parameters share one."""


class Origin(NamedTuple):
    """The module that a target came from, and the way to a new copy of it."""

    path: Path
    module: ModuleType
    late_imports: Sequence[Dotted]
    load_again: Callable[[], "UserFunction"]


class UserFunction(NamedTuple):
    """A user's function or class, which is a solver or an operator.

    With an ``origin``, a module serves one run and is then imported anew, so that nothing that it
    remembers reaches another.
    """

    target: Any
    version: str
    sources: Sequence[Path] = ()
    """The files in which an error's line is sought."""
    files: Sequence[Path] = ()
    """Those that another machine would need."""
    origin: Origin | None = None

    def unused(self) -> "UserFunction":
        """Itself, or a new copy if a run has used its module."""
        if self.origin is None or importing.current_module(self.origin.path) is self.origin.module:
            return self
        new = self.origin.load_again()
        if new.version != self.version:
            raise FilesChanged("its files changed while the command was running")
        return new

    @property
    def paths(self) -> list[Path]:
        """The file that it was imported from, if any, for `importing.isolated`."""
        return [self.origin.path] if self.origin else []


class FunctionSolver(Solver):
    """The `Solver` that calls a user's function or class.

    The target may have the attributes ``stochastic``, ``objective`` and ``warm_up``.
    """

    def __init__(self, name: str, function: UserFunction, settings: Mapping[str, str]) -> None:
        target = function.target
        self.name, self.version = join_spec(name, settings), function.version
        self.files = tuple(function.files)
        own = dict(settings)
        self.stochastic = take_switch(own, "stochastic", bool(getattr(target, "stochastic", True)))
        self.objective = getattr(target, "objective", "cost")
        if self.objective not in get_args(Objective):
            self.objective = "cost"  # A class may well have a method of that name.
        self._function = function
        self._call = SolverCall(target, own)
        self._ready = False
        self.parameters = self._call.parameters
        self._search: type[Search] | None = None
        if EVALUATOR in self._call.given:
            from ..evaluator import evaluator  # It imports numba, which takes a second.

            self._search = evaluator.Search
            self.version = digest(self.version, source_hash(evaluator.__name__))

    def default_budget(self, instance: Instance) -> Limits:
        """No limit, unless it has the evaluator: it may then search until it is stopped."""
        return self._search.default_budget(instance.problem) if self._search else Limits()

    def warm_up(self, instance: Instance) -> None:
        """Import the target's modules and call its hook, which is not shown the instance."""
        if self._search:
            self._search.compile()
        if (function := self._function.unused()) is not self._function:
            self._function = function
            self._ready = False
        if not self._ready and not any(target is function.target for target in _warm):
            with self._running(seed=0):
                importing.import_ahead(function.origin.late_imports if function.origin else ())
                if (hook := _warm_up_hook(function.target)) is not None:
                    hook()
            with suppress(TypeError):  # Not every callable object can be held weakly.
                _warm.add(function.target)
        self._ready = True

    def solve(self, instance: Instance, context: Context) -> Outcome:
        if self._search is None:
            return self._answer(instance, context)
        if not instance.items:
            return Outcome(Plan(), evaluations=0, counted=True)
        search = self._search(instance, context, self.objective)
        own = replace(context, report=lambda answer: context.report(search.with_count(answer)))
        try:
            answer = self._answer(instance, own, search.evaluator)
        except (BudgetSpent, RunOver):
            answer = Outcome()
        finally:
            search.finish()
        return search.with_count(answer)

    def _answer(self, instance: Instance, context: Context, evaluator: object = None) -> Outcome:
        """Call the target for one run."""
        faults = []

        def report(
            cuts: object = None,
            bound: object = None,
            evaluations: object = None,
            *,
            plans: object = None,
            statistics: object = None,
        ) -> None:
            answer = {
                "cuts": cuts,
                "plans": plans,
                "bound": bound,
                "evaluations": evaluations,
                "statistics": statistics,
            }
            if isinstance(cuts, dict) and KEYS & cuts.keys():  # It is a whole answer.
                answer["cuts"] = None
                answer.update(cuts)
            try:
                context.report(outcome_of(instance, answer, self.objective))
            except InvalidPlan as fault:
                faults.append(fault)
                raise

        supplied = {
            "seed": context.seed,
            "time_limit": time_limit(context.budget),
            "evaluations": context.budget.evaluations,
            "report": report,
            EVALUATOR: evaluator,
        }
        try:
            with self._running(context.seed), _watching_for_loading(self.name):
                answer = self._call(self._function.target, users_copy(instance), supplied)
                outcome = self._returned(instance, answer)
        finally:
            importing.forget(*self._function.paths)
            if faults:  # A wrong report counts even if the solver caught the exception.
                raise faults[0]
        return replace(outcome, stopped_by="time") if context.budget.out_of_time() else outcome

    def _returned(self, instance: Instance, answer: object) -> Outcome:
        try:
            return outcome_of(instance, answer, self.objective)
        except InvalidPlan as fault:
            if self._search is None:
                raise
            hint = "With the evaluator, it need return nothing"
            raise InvalidPlan(f"what it returned is no plan: {fault}. {hint}") from None

    @contextmanager
    def _running(self, seed: int) -> Iterator[None]:
        try:
            with importing.isolated(self._function.paths, seed):
                yield
        except (Unsupported, Infeasible, InvalidPlan, BudgetSpent, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            raise SolverFailed(importing.describe_error(error, self._function.sources)) from error


def _warm_up_hook(target: Any) -> Callable[[], object] | None:
    hook = inspect.getattr_static(target, "warm_up", None)
    if inspect.isclass(target) and inspect.isfunction(hook):
        return None  # It needs an object, so it is the class's own business.
    return getattr(target, "warm_up", None)


@contextmanager
def _watching_for_loading(name: str) -> Iterator[None]:
    """Warn of work that every run would repeat on its clock, since each starts clean."""
    modules = len(sys.modules)
    compiling: list[float] = []
    with ExitStack() as watching:
        if (events := sys.modules.get("numba.core.event")) is not None:
            watching.enter_context(events.install_timer("numba:compiler_lock", compiling.append))
        yield
    if compiling or len(sys.modules) - modules > _MANY_MODULES:
        log.warning("%s imports or compiles code on the clock; do that in its warm_up", name)


def from_file(file: str | Path, attribute: str) -> UserFunction:
    """Import the function or class named ``attribute`` from a user's Python file."""
    if not (path := user_path(file)).is_file():
        raise InputError(f"there is no file {path}")
    path = Path(os.path.abspath(path))
    module = importing.import_file(path, user_code(path).files)
    if not hasattr(module, attribute):
        own = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", None) == module.__name__
        ]
        raise unknown("function or class", attribute, own)
    code = user_code(path, attribute)  # The import may have added folders to sys.path.
    origin = Origin(path, module, code.late_imports, partial(from_file, path, attribute))
    version = digest(attribute, code.version)
    return UserFunction(getattr(module, attribute), version, code.files, code.files, origin)


def from_entry_point(entry_point: EntryPoint) -> UserFunction:
    """Import the function or class that an installed package names in an entry point."""
    distribution = entry_point.dist
    release = distribution.version if distribution else ""
    with importing.failures_as_input_errors():
        spec = find_spec(entry_point.module)
        if spec is None or not spec.has_location or spec.origin is None:
            return UserFunction(entry_point.load(), digest(entry_point.value, release, ""))
    path = Path(spec.origin)
    attributes = (entry_point.attr or "").split(".")
    code = user_code(path, attributes[0])
    listed = {path}
    if distribution is not None:
        listed.update(Path(file.locate()) for file in distribution.files or ())
    own = [file for file in code.files if file in listed or not is_installed(file)]
    module = importing.import_file(path, own, installed_as=entry_point.module)
    with importing.failures_as_input_errors():
        target = reduce(getattr, filter(None, attributes), module)
    origin = Origin(path, module, code.late_imports, partial(from_entry_point, entry_point))
    version = digest(entry_point.value, release, code.version)
    return UserFunction(target, version, code.files, origin=origin)
