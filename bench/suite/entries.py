"""The entries of a suite's lists of ``instances`` and of ``solvers``."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from ...instances.options import READ_KEYS, ReadOptions
from ...model import InputError, Instance
from ...model.rules import SETTINGS
from ...solvers.core.parameters import as_text, join_spec
from ...solvers.external.operators import ROLES
from ...solvers.registry import SolverSpec
from .keys import Keys, Table, as_list, count, given, only, read_table, text
from .size import check_solvers
from .tuned import TunedSolver, read_tuned

VARIED_RULES = {rule.key: rule for rule in SETTINGS if not rule.is_length}
"""A group may give a list of values for each of these, and runs every combination."""
READING_KEYS = tuple(key for key in READ_KEYS if key not in VARIED_RULES)
"""The other fields of `ReadOptions`, which an instance's own table may set too."""

ParameterValue = bool | int | float | str

_SOURCE_KEYS: Keys = {"every": count("every"), "sample": count("sample"), "set": text("set")}


@dataclass(frozen=True)
class InstanceSource:
    """A reference to instances, how to read them and which of them to take."""

    reference: str | Instance
    options: ReadOptions
    every: int | None = None
    sample: int | None = None
    set: str | None = None

    @classmethod
    def parse(cls, entry: object, inherited: ReadOptions) -> "InstanceSource":
        """Read a name, a path or a table, whose reading keys replace the ``inherited`` ones."""
        table = entry if isinstance(entry, Mapping) else {"source": entry}
        values = read_table(table, _SOURCE_KEYS, others=("source", *READING_KEYS))
        reference = table.get("source")
        if isinstance(reference, os.PathLike):
            path = os.fspath(reference)
            reference = path if os.path.dirname(path) else f"./{path}"  # It is never a name.
        if not isinstance(reference, str | Instance):
            raise InputError(
                f"an instance is a name, a path or a table with a source, not {entry!r}"
            )
        return cls(reference, inherited.updated(only(table, READING_KEYS)), **values)

    def to_entry(self, inherited: ReadOptions) -> object:
        """What `parse` reads back, under the same ``inherited`` options."""
        keys = given({key: getattr(self, key) for key in _SOURCE_KEYS})
        keys |= self.options.to_keys(beside=inherited)
        return {"source": self.reference, **keys} if keys else self.reference

    def is_called(self, name: object) -> bool:
        """Whether ``-i name`` picks this entry."""
        return name is not None and name in (self.reference, self.set)


@dataclass(frozen=True)
class SolverEntry:
    """A solver with fixed parameters, and a grid of further ones whose every point is run."""

    solver: str
    name: str | None = None
    """Its name in tables, if that is not its spec."""
    parameters: tuple[tuple[str, ParameterValue], ...] = ()
    grid: tuple[tuple[str, tuple[ParameterValue, ...]], ...] = ()
    tuning: tuple[TunedSolver, ...] = ()
    """How it was tuned. The suite takes this over, and saves it with its other records."""

    @classmethod
    def parse(cls, entry: object, others: tuple[str, ...] = ()) -> "SolverEntry":
        """Read a spec or a table. The table may also have the keys in ``others``."""
        table = entry if isinstance(entry, Mapping) else {"solver": entry}
        values = read_table(table, _SOLVER_KEYS, others=("solver", *others))
        spec = table.get("solver")
        if not isinstance(spec, str):
            raise InputError(f"a solver is a name or a table with a solver, not {entry!r}")
        return cls(spec, **values)

    def to_entry(self) -> object:
        """What `parse` reads back."""
        keys = given({"name": self.name})
        if self.parameters:
            keys["parameters"] = dict(self.parameters)
        if self.grid:
            keys["grid"] = {key: list(values) for key, values in self.grid}
        return {"solver": self.solver, **keys} if keys else self.solver

    def is_called(self, name: object) -> bool:
        """Whether ``-s name`` picks this entry."""
        return name is not None and name in (self.solver, self.name)

    @property
    def size(self) -> int:
        """How many solvers it stands for, without spelling out its grid."""
        return math.prod(len(values) for _, values in self.grid)

    def choices(self) -> list["SolverEntry"]:
        """An entry for each point of the grid, with all its parameters written into its spec."""
        check_solvers(self.size)
        axes = dict(self.grid)
        choices = []
        for values in product(*axes.values()):
            point = dict(zip(axes, values, strict=True))
            name = None if self.name is None else join_spec(self.name, point)
            choices.append(SolverEntry(self._spec_at(point), name))
        return choices

    def _spec_at(self, point: Mapping[str, ParameterValue]) -> str:
        if not self.parameters and not point:
            return self.solver
        spec = SolverSpec.parse(self.solver)
        settings = dict(spec.settings)
        for key, value in (*self.parameters, *point.items()):
            if key in settings:
                raise InputError(f"{key!r} is set twice for {spec.method}")
            settings[key] = as_text(value)
        return str(spec._replace(settings=settings))


def dotted(table: Table) -> dict[str, Any]:
    """Undo TOML's reading of an operator's ``mutation.strength = 3`` as nested tables."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if key in ROLES and isinstance(value, Mapping):
            flat |= {f"{key}.{inner}": each for inner, each in value.items()}
        else:
            flat[key] = value
    return flat


def _name(value: object) -> str:
    name = text("name")(value)
    if not name.strip():
        raise InputError("a solver's name is empty")
    return name


def _parameters(table: object) -> tuple[tuple[str, ParameterValue], ...]:
    return tuple((key, _parameter(key, value)) for key, value in _by_parameter(table).items())


def _grid(table: object) -> tuple[tuple[str, tuple[ParameterValue, ...]], ...]:
    axes = []
    for key, listed in _by_parameter(table).items():
        values = tuple(_parameter(key, value) for value in as_list(listed))
        if not values:
            raise InputError(f"the grid has no values for {key!r}")
        axes.append((key, values))
    return tuple(axes)


def _by_parameter(table: object) -> Table:
    if not isinstance(table, Mapping):
        raise InputError("parameters and grid must be tables, as in grid = {population = [50, 75]}")
    return dotted(table)


def _parameter(key: str, value: object) -> ParameterValue:
    if not isinstance(value, ParameterValue) or "," in str(value):
        raise InputError(f"{key} must be one number, truth value or word, not {value!r}")
    return value


_SOLVER_KEYS: Keys = {"name": _name, "parameters": _parameters, "grid": _grid, "tuning": read_tuned}
