"""The files of a suite's own solvers, and the place of each in an archive."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from ...model import InputError
from ...solvers.core.protocol import Solver
from ...solvers.registry import SolverSpec, resolve
from ...solvers.versions.user_files import import_root
from ...system.files import user_path

SOLVERS = "solvers"


class _Place(NamedTuple):
    file: Path
    home: Path | None
    """The folder that it goes with. None is the archive's top, where its suite's solvers run."""
    relative: Path


def load_solvers(specs: Iterable[str], folder: Path) -> list[Solver]:
    with chdir(folder):
        return [resolve(spec) for spec in specs]


def place_files(solvers: Sequence[Solver], folder: Path) -> dict[str, Path]:
    """The file for each name in the archive. Files that import one another stay side by side."""
    places = [place for solver in solvers for place in _places(solver, folder)]
    homes = list(dict.fromkeys(place.home for place in places if place.home))
    tops = {h: f"{SOLVERS}/{n}" if len(homes) > 1 else SOLVERS for n, h in enumerate(homes, 1)}
    files: dict[str, Path] = {}
    for file, home, relative in places:
        name = (tops[home] / relative if home else relative).as_posix()
        if files.setdefault(name, file) != file:
            raise InputError(f"{file} and {files[name]} would both be {name} in the archive")
    return files


def _places(solver: Solver, folder: Path) -> Iterator[_Place]:
    files = solver.files
    on_path = {Path(os.path.abspath(entry)) for entry in sys.path}
    home = None
    for file in files:
        root = import_root(file)
        # A file that the spec names comes before the modules that it imports.
        if home is None or str(file) in solver.name or os.path.relpath(file, folder) in solver.name:
            home = root
        # A module from elsewhere on `sys.path` goes where its importer will find it.
        neighbour = file.is_relative_to(home) and root not in on_path
        yield _Place(file, home, file.relative_to(home if neighbour else root))
    for value in SolverSpec.parse(solver.name).settings.values():
        yield from _data_file(user_path(value), files, home, folder)


def _data_file(
    path: Path, declared: Sequence[Path], home: Path | None, folder: Path
) -> Iterator[_Place]:
    """The file that a parameter names, if it names one."""
    if path.is_absolute():
        if os.path.isfile(path) and path not in declared:
            yield _Place(path, path.parent, Path(path.name))
    elif declared and ".." not in path.parts:
        candidates = (base / path for base in (folder, home, Path.cwd()) if base)
        if (file := next(filter(os.path.isfile, candidates), None)) and file not in declared:
            yield _Place(file, None, path)
