"""The run store: it only ever adds runs, and remembers which of them each suite asked for."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import Timeout

from ...instances.optima import Provenance, known_bound, provenance
from ...model import InputError
from ...model.metrics import METRICS
from ...model.rules import is_priced
from ...model.serialisation.instance_json import instance_to_json
from ...solvers.packing.bounds import lower_bound
from ...system.locks import locked
from ..run.identity import RunSpec, SuiteInstance, fingerprint
from ..run.record import RunRecord
from .database import connect
from .features import features_of
from .fronts import FrontFacts, decode_points
from .migrations import DETAIL_COLUMNS, RUN_COLUMNS, is_current, migrate

_PLAIN_TYPES = {"float64": float, "Int64": int, "bool": bool, "str": str}
"""For each pandas type of `RUN_COLUMNS`. SQLite would store a numpy integer as bytes."""


@contextmanager
def open_store(folder: Path) -> Iterator["StoreWriter"]:
    """The folder's store, made or migrated if need be, for this command alone to write."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: results need a folder, but this is a file")
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(folder / ".lock"))
        except Timeout:
            raise InputError(
                f"{folder}: in use by another cutbench command that is still running; "
                "wait for it, or choose another folder with --out"
            ) from None
        db = stack.enter_context(connect(folder, create=True))
        if not is_current(db):
            migrate(db)
        yield StoreWriter(db)


class StoreWriter:
    """Writes the store of one results folder.

    A command first calls `select`, and then `add` for the runs that are `missing`.
    """

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._ids: dict[str, int] = {}
        self._front_facts: dict[str, FrontFacts] = {}

    def select(self, run_specs: Sequence[RunSpec], toml: str) -> None:
        """Make these the folder's current suite."""
        with self._db:
            for suite_instance in dict.fromkeys(run_spec.suite_instance for run_spec in run_specs):
                self._add_instance(suite_instance)
            solvers = {run_spec.solver.key: run_spec.solver.info for run_spec in run_specs}
            for key, info in solvers.items():
                self._add_row("solvers", key=key, json=info.to_json())
            self._add_run_specs(run_specs)
            self._add_suite(run_specs, toml)

    def missing(self, run_specs: Iterable[RunSpec]) -> list[tuple[RunSpec, int]]:
        """The selected runs that are yet to be made. Specs with the same key share theirs."""
        known = set(self._db.execute("SELECT cell, seed FROM runs"))
        missing = []
        for run_spec in run_specs:
            number = self._ids[run_spec.key]
            for seed in run_spec.seeds:
                if (number, seed) not in known:
                    known.add((number, seed))
                    missing.append((run_spec, seed))
        return missing

    def add(self, runs: Iterable[tuple[RunSpec, RunRecord]]) -> None:
        """Store runs in one transaction. A run that is there already is left as it is."""
        with self._db:
            for run_spec, record in runs:
                if run := self._add_row("runs", **self._run_row(run_spec, record)):
                    details = {name: getattr(record, name) for name in DETAIL_COLUMNS}
                    self._add_row("details", run=run, **details)

    def _run_row(self, run_spec: RunSpec, record: RunRecord) -> dict[str, object]:
        """The run's row of ``runs``, by column. Without a plan, it has no metrics and no front."""
        values = vars(record) | {
            "time_limit": record.budget.time_limit,
            "evaluation_limit": record.budget.evaluations,
            "seconds": round(record.seconds, 6),
            "cpu_seconds": round(record.cpu_seconds, 6),
        }
        row: dict[str, object] = {
            name: _PLAIN_TYPES[kind](values[name])
            for name, kind in RUN_COLUMNS.items()
            if values[name] is not None
        }
        row["cell"] = self._ids[run_spec.key]
        row["seed"] = record.seed
        row["environment"] = self._environment_id(record.environment)
        if (metrics := record.metrics) is None:
            return row
        row |= {name: float(getattr(metrics, name)) for name in METRICS}
        points = decode_points(record.front_points, metrics.max_stacks, float(metrics.cost))
        row["front_points"] = record.front_points
        row["front_size"] = len(points)
        row["hypervolume"] = self._front_facts[run_spec.suite_instance.digest].hypervolume(points)
        return row

    def _environment_id(self, environment: str) -> int:
        self._add_row("environments", json=environment)
        query = "SELECT id FROM environments WHERE json = ?"
        return int(self._db.execute(query, (environment,)).fetchone()[0])

    def _add_row(self, table: str, **row: object) -> int | None:
        """Insert a row by its columns' names. Gives its id, or None if it is there already."""
        columns = ", ".join(row)
        places = ", ".join("?" for _ in row)
        statement = f"INSERT OR IGNORE INTO {table} ({columns}) VALUES ({places})"
        cursor = self._db.execute(statement, tuple(row.values()))
        return cursor.lastrowid if cursor.rowcount else None

    def _add_instance(self, suite_instance: SuiteInstance) -> None:
        """Store the instance if it is new, and in any case what is now known of it."""
        instance, digest = suite_instance.instance, suite_instance.digest
        if not self._db.execute("SELECT 1 FROM instances WHERE digest = ?", (digest,)).fetchone():
            self._add_new_instance(suite_instance)
        self._front_facts[digest] = FrontFacts.of(instance)
        known: dict[str, object] = {"unit": instance.unit}
        known["front_facts"] = json.dumps(self._front_facts[digest])
        if suite_instance.optimum is not None:
            known["optimum"] = float(suite_instance.optimum)
            known["provenance"] = json.dumps(provenance(instance) or Provenance("planted"))
        elif (bound := known_bound(instance)) is not None:
            known["recorded_bound"] = float(bound)
        changes = ", ".join(f"{column} = ?" for column in known)
        update = f"UPDATE instances SET {changes} WHERE digest = ?"
        self._db.execute(update, (*known.values(), digest))

    def _add_new_instance(self, suite_instance: SuiteInstance) -> None:
        instance, digest = suite_instance.instance, suite_instance.digest
        bound = float(lower_bound(instance.problem) * instance.problem.cost_unit)
        self._add_row(
            "instances",
            digest=digest,
            family=suite_instance.family,
            limits=json.dumps(suite_instance.limits),
            priced=is_priced(instance.problem),
            orders=len(instance.items),
            pieces=instance.pieces,
            simple_bound=bound,
            unit=instance.unit,
            features=json.dumps(features_of(instance, bound)),
        )
        content = instance_to_json(replace(instance, name="", unit=""))
        self._add_row("contents", digest=digest, json=json.dumps(content))

    def _add_run_specs(self, run_specs: Sequence[RunSpec]) -> None:
        insert = "INSERT OR IGNORE INTO cells VALUES (NULL, ?, ?, ?, ?, ?, ?)"
        for spec in run_specs:
            keys = (spec.key, spec.suite_instance.digest, spec.solver.key)
            limits = (spec.limits.time_limit, spec.limits.evaluations, spec.memory_limit)
            self._db.execute(insert, (*keys, *limits))
        self._ids = dict(self._db.execute("SELECT key, id FROM cells"))

    def _add_suite(self, run_specs: Sequence[RunSpec], toml: str) -> None:
        distinct_seeds = {run_spec.seeds for run_spec in run_specs}
        seeds_json = {seeds: json.dumps(seeds) for seeds in distinct_seeds}
        entries = [
            (
                self._ids[run_spec.key],
                run_spec.instance.name,
                run_spec.suite_instance.set_name,
                run_spec.solver.label,
                run_spec.solver.spec,
                seeds_json[run_spec.seeds],
            )
            for run_spec in run_specs
        ]
        key = fingerprint(entries)
        (turn,) = self._db.execute("SELECT coalesce(max(turn), 0) + 1 FROM suites").fetchone()
        update = "UPDATE suites SET turn = ?, toml = ? WHERE key = ?"
        if not self._db.execute(update, (turn, toml, key)).rowcount:
            suite = self._add_row("suites", key=key, turn=turn, toml=toml)
            self._db.executemany(
                "INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
                ((suite, *entry) for entry in entries),
            )
