"""The tables of ``runs.sqlite``, as the numbered steps that make them.

A store's version is the number of steps that it has had. A released step never changes: add one.
Metrics need no step, since `migrate` gives each declared metric a column of ``runs``.

To store more of a run, add its column in a step. A number or a flag goes into `RunFacts` and
`RUN_COLUMNS`, and anything larger into `RunRecord` and `Detail`. A step leaves the values of
released columns as they are, since the checksums of an archive cover them.
"""

import json
import sqlite3
from contextlib import suppress
from functools import cache, lru_cache
from typing import Literal, get_args

from ...model import InputError, Instance, score
from ...model.metrics import METRICS
from ...model.rules import is_priced
from ...model.serialisation.instance_json import instance_from_json
from ..run.identity import SolverInfo
from ..run.record import decode_plan
from .features import features_of
from .fronts import FrontFacts
from .withheld import whole_content

APPLICATION_ID = int.from_bytes(b"CUTB")

MIGRATIONS = (
    # 1. A row of `cells` is a `RunSpec`, and a row of `entries` is one suite's names for it.
    # Of all the suites ever run in the folder, the one with the highest turn is the current one.
    """
    CREATE TABLE instances (
        digest TEXT PRIMARY KEY, family TEXT NOT NULL, stack_limit INTEGER, orders INTEGER NOT NULL,
        pieces INTEGER NOT NULL, optimum REAL, simple_bound REAL NOT NULL, unit TEXT NOT NULL
    );
    CREATE TABLE contents (digest TEXT PRIMARY KEY REFERENCES instances, json TEXT NOT NULL);
    CREATE TABLE solvers (key TEXT PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE cells (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE,
        digest TEXT NOT NULL REFERENCES instances, solver TEXT NOT NULL REFERENCES solvers,
        time_limit REAL, evaluation_limit INTEGER, memory_limit INTEGER
    );
    CREATE TABLE environments (id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE);
    CREATE TABLE runs (
        id INTEGER PRIMARY KEY, cell INTEGER NOT NULL REFERENCES cells, seed INTEGER NOT NULL,
        environment INTEGER NOT NULL REFERENCES environments,
        stored_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
        time_limit REAL, evaluation_limit INTEGER, status TEXT NOT NULL, stopped_by TEXT NOT NULL,
        message TEXT NOT NULL, claimed INTEGER NOT NULL, too_large INTEGER NOT NULL,
        cost_bound REAL, evaluations INTEGER, found_at INTEGER, seconds REAL NOT NULL,
        cpu_seconds REAL NOT NULL, peak_memory INTEGER,
        UNIQUE (cell, seed)
    );
    CREATE TABLE details (
        run INTEGER PRIMARY KEY REFERENCES runs,
        plan TEXT, trace TEXT NOT NULL, history TEXT NOT NULL
    );
    CREATE TABLE suites (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, turn INTEGER NOT NULL, toml TEXT NOT NULL
    );
    CREATE TABLE entries (
        id INTEGER PRIMARY KEY, suite INTEGER NOT NULL REFERENCES suites,
        cell INTEGER NOT NULL REFERENCES cells, instance TEXT NOT NULL, set_name TEXT NOT NULL,
        solver TEXT NOT NULL, spec TEXT NOT NULL, seeds TEXT NOT NULL
    )
    """,
    # 2. An instance has any number of limits, as JSON, and says whether it is priced.
    """
    ALTER TABLE instances ADD COLUMN limits TEXT NOT NULL DEFAULT '{}';
    ALTER TABLE instances ADD COLUMN priced INTEGER NOT NULL DEFAULT 0;
    UPDATE instances SET limits = json_object('max_stacks', stack_limit) WHERE stack_limit;
    UPDATE instances SET priced = 1
    WHERE digest IN (SELECT digest FROM contents WHERE instr(json, '"cost"') AND is_priced(json))
    """,
    # 3. A run has a front, which for the runs so far is their one plan.
    """
    ALTER TABLE instances ADD COLUMN front_facts TEXT;
    ALTER TABLE runs ADD COLUMN front_size INTEGER;
    ALTER TABLE runs ADD COLUMN hypervolume REAL;
    ALTER TABLE runs ADD COLUMN front_points TEXT;
    ALTER TABLE details ADD COLUMN front TEXT
    """,
    # 4. A run has a bound on patterns, its solver's statistics and those of its generations. It
    # says whether cutbench counted its evaluations, and whether its trace is exact. Of the runs so
    # far, those of the built-in solvers were counted, and every trace is sampled.
    # An instance says where its optimum is from, or else has any bound that is on record.
    """
    ALTER TABLE instances ADD COLUMN provenance TEXT;
    ALTER TABLE instances ADD COLUMN recorded_bound REAL;
    ALTER TABLE runs ADD COLUMN patterns_bound INTEGER;
    ALTER TABLE runs ADD COLUMN counted INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE runs ADD COLUMN exact_trace INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE details ADD COLUMN statistics TEXT;
    ALTER TABLE details ADD COLUMN generations TEXT;
    ALTER TABLE instances ADD COLUMN features TEXT;
    UPDATE runs SET counted = 1
    WHERE evaluations IS NOT NULL AND cell IN (
        SELECT id FROM cells WHERE solver IN (SELECT key FROM solvers WHERE is_built_in(json))
    )
    """,
)

#: The columns of ``runs`` that are read, beside the metrics, with their pandas types.
#: Each is a field of `RunRecord` or of its budget.
RUN_COLUMNS = {
    "time_limit": "float64",
    "evaluation_limit": "Int64",
    "status": "str",
    "stopped_by": "str",
    "message": "str",
    "claimed": "bool",
    "too_large": "bool",
    "cost_bound": "float64",
    "evaluations": "Int64",
    "found_at": "Int64",
    "seconds": "float64",
    "cpu_seconds": "float64",
    "peak_memory": "Int64",
    "patterns_bound": "Int64",
    "counted": "bool",
    "exact_trace": "bool",
}

Detail = Literal["plan", "trace", "history", "front", "statistics", "generations"]
"""A column of ``details``, which is read only on demand. Each is a JSON field of `RunRecord`."""
DETAIL_COLUMNS: tuple[Detail, ...] = get_args(Detail)


def schema_version(db: sqlite3.Connection) -> int:
    """The number of steps that the store has had."""
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_current(db: sqlite3.Connection) -> bool:
    """Whether the store has had every step, and has every metric of every plan."""
    return schema_version(db) == len(MIGRATIONS) and not _lacking_metrics(db)


def migrate(db: sqlite3.Connection) -> None:
    """Bring an empty or older store up to date, in one transaction."""
    db.create_function("is_priced", 1, _is_priced)
    db.create_function("is_built_in", 1, _is_built_in)
    with db:
        db.execute("BEGIN IMMEDIATE")
        for step in MIGRATIONS[schema_version(db) :]:
            for statement in step.split(";"):  # `executescript` would commit.
                db.execute(statement)
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        if lacking := _lacking_metrics(db):
            _fill_in(db, lacking)
        _fill_in_fronts(db)
        _fill_in_features(db)


def stored_instance(db: sqlite3.Connection, digest: str, name: str = "") -> Instance:
    """The instance that the store has under this digest, given this name."""
    query = "SELECT json, unit FROM contents JOIN instances USING (digest) WHERE digest = ?"
    content, unit = db.execute(query, (digest,)).fetchone()
    return instance_from_json(whole_content(content) | {"name": name, "unit": unit})


def _is_priced(content: str) -> bool:
    return is_priced(instance_from_json(json.loads(content)).problem)


def _is_built_in(solver: str) -> bool:
    """Read in Python, since SQLite may refuse the JSON of an infinite parameter."""
    return SolverInfo.from_json(solver).built_in


def _columns(db: sqlite3.Connection) -> set[str]:
    return {name for (name,) in db.execute("SELECT name FROM pragma_table_info('runs')")}


def _lacking_metrics(db: sqlite3.Connection) -> list[str]:
    """The metrics that have no column, or that an earlier cutbench left out of its runs."""
    columns = _columns(db)
    counts = ", ".join(f"count({name})" if name in columns else "-1" for name in METRICS)
    query = f"SELECT count(*), {counts} FROM runs WHERE status IN ('optimal', 'feasible')"
    plans, *scored = db.execute(query).fetchone()
    return [name for name, count in zip(METRICS, scored, strict=True) if count < plans]


def _fill_in(db: sqlite3.Connection, metrics: list[str]) -> None:
    """Score the stored plans. A value that is stored already is kept."""
    for name in metrics:
        if name not in _columns(db):
            kind = "INTEGER" if METRICS[name].is_count else "REAL"
            db.execute(f"ALTER TABLE runs ADD COLUMN {name} {kind}")
    instance = lru_cache(maxsize=1)(lambda digest: stored_instance(db, digest))
    plans = db.execute(
        "SELECT r.id, digest, plan FROM runs r JOIN cells c ON c.id = r.cell "
        "JOIN details ON run = r.id WHERE plan IS NOT NULL ORDER BY digest"
    )
    rows = []
    for run, digest, plan in plans:
        scores = score(instance(digest), decode_plan(plan))
        rows.append([*(float(getattr(scores, name)) for name in metrics), run])
    changes = ", ".join(f"{name} = coalesce({name}, ?)" for name in metrics)
    db.executemany(f"UPDATE runs SET {changes} WHERE id = ?", rows)


def _fill_in_features(db: sqlite3.Connection) -> None:
    """Give the instances their features, unless an archive left out orders that are not fetched."""
    lacking = db.execute("SELECT digest, simple_bound FROM instances WHERE features IS NULL")
    for digest, bound in lacking.fetchall():
        with suppress(InputError):
            features = json.dumps(features_of(stored_instance(db, digest), bound))
            db.execute("UPDATE instances SET features = ? WHERE digest = ?", (features, digest))


def _fill_in_fronts(db: sqlite3.Connection) -> None:
    """Give the instances that lack them their `FrontFacts`, and their runs a front of one point."""
    lacking = db.execute("SELECT digest FROM instances WHERE front_facts IS NULL").fetchall()
    facts = {digest: FrontFacts.of(stored_instance(db, digest)) for (digest,) in lacking}
    db.executemany(
        "UPDATE instances SET front_facts = ? WHERE digest = ?",
        ((json.dumps(own), digest) for digest, own in facts.items()),
    )
    hypervolume = cache(lambda digest, *point: facts[digest].hypervolume([point]))
    runs = db.execute(
        "SELECT r.id, digest, max_stacks, cost FROM runs r JOIN cells c ON c.id = r.cell "
        "WHERE cost IS NOT NULL AND front_size IS NULL"
    )
    rows = [
        (hypervolume(digest, stacks, cost), run)
        for run, digest, stacks, cost in runs
        if digest in facts
    ]
    db.executemany("UPDATE runs SET front_size = 1, hypervolume = ? WHERE id = ?", rows)
