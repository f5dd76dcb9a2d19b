"""A user's own solver: a Python function or class, an entry point, or any executable."""

import os
from collections.abc import Mapping
from importlib import metadata

from ...model.errors import InputError, at
from ...system.commands import join_command
from ..core.protocol import Solver
from .function import FunctionSolver, from_entry_point, from_file
from .program import PREFIX, ProgramSolver, words_of

ENTRY_POINT_GROUP = "cutbench.solvers"


def find_external(name: str, settings: Mapping[str, str]) -> Solver | None:
    """Load the user's solver that ``name`` stands for, with ``settings`` as its parameters.

    Paths start from the current folder. Gives None if the name is no command, file or entry point.
    """
    file, _, attribute = name.rpartition(":")
    with at(f"solver {name}"):
        if name.startswith(PREFIX):
            return ProgramSolver(name, words_of(name), settings)
        if file.endswith(".py"):
            return FunctionSolver(name, from_file(file, attribute), settings)
        for entry_point in metadata.entry_points(group=ENTRY_POINT_GROUP, name=name):
            return FunctionSolver(name, from_entry_point(entry_point), settings)
        path = os.path.abspath(os.path.expanduser(name))
        if name.endswith(".py") and not os.access(path, os.X_OK):
            raise InputError(f"name the function or class too, as in {name}:solve")
        if os.path.isfile(path) or os.path.dirname(name):
            return ProgramSolver(name, [path], settings)
    return None


def installed_names() -> list[str]:
    """The solvers that installed packages offer. None of them is imported."""
    return sorted(metadata.entry_points(group=ENTRY_POINT_GROUP).names)


def with_absolute_paths(name: str) -> str:
    """Give a solver's or an operator's name so that it means the same from any folder."""
    if name.startswith(PREFIX):
        words = [os.path.abspath(word) if os.path.isfile(word) else word for word in words_of(name)]
        return PREFIX + join_command(words)
    is_function_in_file = os.path.isfile(name.rpartition(":")[0])
    is_executable = os.path.isfile(name) and bool(os.path.dirname(name))
    return os.path.abspath(name) if is_function_in_file or is_executable else name
