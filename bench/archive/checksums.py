"""An archive's checksums: one for each file and, so that an edit can be named, one for each run."""

import hashlib
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...model import InputError
from ...model.errors import at
from ...system.files import STORE, check_version, write_file
from ..run.identity import fingerprint
from .store_copy import DAMAGE

CHECKSUMS = "checksums.json"
VERSION = 1

_TABLES = ("runs", "details", "cells", "solvers", "instances", "contents")
_JOINED = """
    runs LEFT JOIN details ON run = runs.id LEFT JOIN cells ON cells.id = cell
    LEFT JOIN solvers ON solvers.key = cells.solver
    LEFT JOIN instances ON instances.digest = cells.digest
    LEFT JOIN contents ON contents.digest = cells.digest
"""


class RunName(NamedTuple):
    instance: str
    solver: str
    seed: int

    def __str__(self) -> str:
        return f"{self.solver} on {self.instance}, seed {self.seed}"


class Checksums(NamedTuple):
    files: dict[str, str]
    """The SHA-256 of every file but the store, to which a reader may add runs."""
    columns: list[str]
    """Those that the runs' checksums cover, since a later cutbench may add others."""
    runs: dict[int, tuple[RunName, str]]
    """By the run's number in the store."""


def run_names(db: sqlite3.Connection) -> dict[int, list[RunName]]:
    """All that the store's suites call each run, the latest suite first."""
    labels = defaultdict(list)
    query = "SELECT cell, instance, solver FROM entries JOIN suites s ON s.id = suite"
    for cell, instance, solver in db.execute(f"{query} ORDER BY turn DESC, entries.id"):
        labels[cell].append((instance, solver))
    return {
        run: [RunName(*pair, seed) for pair in labels[cell] or [("no instance", "no solver")]]
        for run, cell, seed in db.execute("SELECT id, cell, seed FROM runs")
    }


def write_checksums(folder: Path, db: sqlite3.Connection) -> None:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    files = {p.relative_to(folder).as_posix(): _sha256(p) for p in paths if p != folder / STORE}
    columns, names = _columns(db), run_names(db)
    runs = [[run, *names[run][0], checksum] for run, checksum in _of_runs(db, columns)]
    content = {"version": VERSION, "files": files, "columns": columns, "runs": runs}
    write_file(folder / CHECKSUMS, json.dumps(content) + "\n")


def read_checksums(folder: Path) -> Checksums | None:
    """The checksums of an unpacked archive, or None for any other folder."""
    if not (folder / CHECKSUMS).is_file():
        return None
    with at(CHECKSUMS):
        try:
            data = json.loads((folder / CHECKSUMS).read_bytes())
            check_version(data["version"], VERSION)
            runs = {run: (RunName(*name), checksum) for run, *name, checksum in data["runs"]}
            return Checksums(dict(data["files"]), list(map(str, data["columns"])), runs)
        except InputError:
            raise
        except DAMAGE:
            raise InputError("it is damaged") from None


def changed_files(folder: Path, checksums: Checksums) -> Iterator[tuple[str, str]]:
    for name, checksum in checksums.files.items():
        if not (folder / name).is_file():
            yield name, "it is missing"
        elif _sha256(folder / name) != checksum:
            yield name, "it has changed since it was archived"


def changed_runs(db: sqlite3.Connection, checksums: Checksums) -> Iterator[tuple[RunName, str]]:
    if lacking := sorted(set(checksums.columns) - set(_columns(db))):
        raise InputError(f"{STORE} has lost the column {lacking[0]!r}")
    now, names = dict(_of_runs(db, checksums.columns)), run_names(db)
    for run, (name, checksum) in checksums.runs.items():
        if run not in now:
            yield name, "it has been removed"
        elif now[run] != checksum:
            yield name, "its record has changed since it was archived"
        elif name not in names[run]:
            yield name, f"it has been renamed to {names[run][0]}"
    for run in sorted(now.keys() - checksums.runs.keys()):
        yield names[run][0], "it has been added since the archive was made"


def _columns(db: sqlite3.Connection) -> list[str]:
    query = "SELECT name FROM pragma_table_info(?)"
    return [f"{table}.{name}" for table in _TABLES for (name,) in db.execute(query, (table,))]


def _of_runs(db: sqlite3.Connection, columns: Sequence[str]) -> Iterator[tuple[int, str]]:
    for run, *values in db.execute(f"SELECT runs.id, {', '.join(columns)} FROM {_JOINED}"):
        yield run, fingerprint([v.hex() if isinstance(v, bytes) else v for v in values])


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
